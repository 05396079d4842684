"""That a study keeps its time or says that it needs more, and that Stop waits for no search."""

import threading

import pytest

from lsdesk.studies import searches
from lsdesk.studies.allowance import Allowance, needed_seconds
from lsdesk.studies.lab import Lab
from lsdesk.studies.points import Lack
from tests.model.shops import SPLIT, order, plan_of, problem_with
from tests.studies.labs import column, study, values


@pytest.fixture
def stuck(monkeypatch):
    """Searches that heed neither clock nor Stop until the test is over. Yields what is set once one has begun."""
    begun, released = threading.Event(), threading.Event()

    def deaf(*_, **__):
        begun.set()
        released.wait()

    monkeypatch.setattr(searches, "solve", deaf)
    yield begun
    released.set()


@pytest.mark.parametrize(
    ("variants", "orders", "threads", "seconds"),
    [(2, 3, 2, 15), (31, 30, 2, 15), (8, 300, 2, 30), (31, 300, 2, 120), (31, 300, 16, 60), (31, 9000, 2, 600)],
)
def test_the_time_needed_grows_with_the_shop(variants, orders, threads, seconds):
    assert needed_seconds(3 * variants, orders, threads) == seconds


@pytest.mark.parametrize(
    ("given", "needed", "ending"),
    [
        (None, 15, None),
        (5, 15, None),
        (300, 120, None),
        (None, 120, "about 2 min."),
        (15, 120, "15 s it may not tell."),
    ],
)
def test_a_study_that_needs_longer_than_usual_says_so(given, needed, ending):
    warning = Allowance(given, needed, bool).warning
    assert warning.endswith(ending) if ending else warning is None


def test_the_warning_comes_before_any_search(stuck):
    seen, problem = [], problem_with(orders=[order(f"A{number}") for number in range(300)])
    study("sublots", problem, Lab(threads=2, on_interim=seen.append, stop=lambda: any(each.warning for each in seen)))
    assert seen[-1].warning == "For a shop of this size, the study needs about 30 s."
    assert not stuck.is_set()


def test_stop_answers_while_searches_still_run(stuck):
    lab = Lab(threads=2, start_from=plan_of(*SPLIT), stop=stuck.is_set)
    answer = study("sublots", problem_with(), lab, up_to=2)
    assert (values(answer), answer.points[0].lack, answer.chosen) == ({"2": 24}, Lack.UNTRIED, None)
    assert answer.report.sentence.startswith("The study was stopped early. The figures are the best found so far")
    assert "Recommended" not in column(answer, "Verdict")


def test_the_time_limit_holds_whatever_the_searches_do(stuck):
    answer = study("rules", problem_with(), Lab(0.05))
    assert {point.lack for point in answer.points} == {Lack.UNTRIED}
    assert answer.report.sentence.startswith("The time was too short for this study.")
