"""That a study keeps its time or says that it needs more, and that Stop waits for no search."""

import threading

import pytest

from lsdesk.studies import searches
from lsdesk.studies.points import Lack
from lsdesk.studies.runner import StudyRunner
from lsdesk.studies.time_budget import TimeBudget, needed_seconds
from tests.model.shops import SPLIT, UNSPLIT, plan_of, problem_with, result_of, shop_with
from tests.studies.runners import column, study, values


@pytest.fixture
def stuck(monkeypatch):
    """Searches that heed neither clock nor Stop until the test is over. Yields what is set once one has begun."""
    begun, released = threading.Event(), threading.Event()

    def deaf(*_, **__):
        begun.set()
        released.wait()

    monkeypatch.setattr(searches, "run_search", deaf)
    yield begun
    released.set()


def budget(given, needed):
    made = TimeBudget(given, bool)
    made.needed = needed
    return made


@pytest.mark.parametrize(
    ("searches", "getting_ready", "threads", "seconds"),
    [(6, 0.01, 2, 15), (93, 0.05, 2, 15), (24, 0.5, 2, 45), (93, 0.5, 2, 180), (93, 0.5, 16, 60), (93, 9, 2, 600)],
)
def test_the_time_grows_with_the_shop(searches, getting_ready, threads, seconds):
    assert budget(None, needed_seconds(searches, getting_ready, threads)).seconds == seconds


@pytest.mark.parametrize(
    ("given", "needed", "ending"),
    [(None, 15, None), (5, 4, None), (300, 120, None), (None, 120, "about 2 min."), (15, 120, "only rough figures.")],
)
def test_a_study_that_needs_longer_than_usual_says_so(given, needed, ending):
    warning = budget(given, needed).warning
    assert warning.endswith(ending) if ending else warning is None


def test_with_no_limit_given_a_slow_study_goes_on_past_its_estimate():
    assert (budget(None, 15).allows(30), budget(15, 15).allows(30)) == (True, False)
    assert not budget(None, 600).allows(700)


def test_with_too_little_time_it_warns_before_any_figure_and_gives_no_advice(monkeypatch):
    monkeypatch.setattr(searches, "needed_seconds", lambda *_: 10_000)
    monkeypatch.setattr(searches, "run_search", lambda *_: result_of(shop_with(), plan_of(*UNSPLIT)))
    seen = []
    answer = study("splitting", problem_with(), StudyRunner(600, on_interim=seen.append))
    assert not any(row[1].text for row in next(each for each in seen if each.warning).report.rows)
    assert (values(answer)["Unsplit"], answer.chosen) == (30, None)
    assert answer.report.sentence.startswith("The time was too short")
    assert not any(verdict.startswith("No difference") for verdict in column(answer, "Verdict"))


def test_stop_answers_while_searches_still_run(stuck):
    runner = StudyRunner(threads=2, start_from=plan_of(*SPLIT), stop=stuck.is_set)
    answer = study("sublots", problem_with(), runner, up_to=2)
    assert (values(answer), answer.points[0].lack, answer.chosen) == ({"2": 24}, Lack.UNTRIED, None)
    assert answer.report.sentence.startswith("The study was stopped early. The figures are the best found so far")
    assert "Recommended" not in column(answer, "Verdict")


def test_the_time_limit_holds_whatever_the_searches_do(stuck):
    answer = study("rules", problem_with(), StudyRunner(0.05))
    assert {point.lack for point in answer.points} == {Lack.UNTRIED}
    assert answer.report.sentence.startswith("The time was too short for this study.")
