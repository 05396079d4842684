"""How noise is measured, and what a study says when a difference lies within it."""

from dataclasses import replace

import pytest

from lsdesk.studies.catalogue import run_study
from lsdesk.studies.noise import Pair, noise_of
from lsdesk.studies.points import Point, Trial
from lsdesk.studies.runner import StudyRunner
from lsdesk.studies.solution_sharing import SolutionPool
from tests.model.shops import SPLIT, UNSPLIT, order, plan_of, problem_with, result_of, shop_with
from tests.studies.runners import column


def result(objective):
    made = result_of(shop_with(), plan_of(*UNSPLIT))
    return replace(made, figures=replace(made.figures, objective=objective), bound=0.0)


def answer(monkeypatch, name, problem, objectives, noise):
    """The study's words for these figures. Its further variants end like the first."""

    def planned(self, trials, *_, **__):
        found = [*objectives, *[objectives[0]] * len(trials)]
        return [Point(trial.label, result(each), noise) for trial, each in zip(trials, found, strict=False)], True

    monkeypatch.setattr(StudyRunner, "_plan", planned)
    return run_study(name, problem, StudyRunner())


def test_trials_that_keep_a_good_start_do_not_vouch_for_those_that_lose_it():
    kept = [Pair(result(100), 0)] * 20
    upset = [Pair(result(300), spread) for spread in (0, 100, 100, 100, 100)]
    assert noise_of(upset[0], kept + upset) == 160
    assert noise_of(kept[0], kept + upset) == 0


def test_a_far_worse_trial_lends_its_spread_only_in_proportion():
    today, strict = Pair(result(100), 0), Pair(result(1000), 100)
    assert noise_of(today, [today, strict]) == 10


def test_the_last_search_starts_from_a_neighbour_that_is_ahead():
    whole, split = plan_of(*UNSPLIT), plan_of(*SPLIT)
    trials = [Trial("1", problem_with({"max_sublots": 1}), (), whole), Trial("2", problem_with(), (0,), split)]
    pool = SolutionPool(trials, None, bool)
    pool.open()
    assert [pool.start_for(entry) for entry in pool.open_entries()] == [split, split]


@pytest.mark.parametrize(
    ("objectives", "chosen", "words"),
    [
        ((100, 60), None, "No count is clearly best. More sublots gained 40 min (40 %), but that may be luck"),
        ((100, 98), 0, "Allow 1 sublot per order. More sublots gained 2 min (2 %), which is too small to trust."),
        ((100, 20, 0), 2, "Allow 3 sublots per order"),
        ((100, 70, 40, 30), 2, "Allowing 4 gained 10 min more, which may be luck in the search."),
    ],
)
def test_no_count_is_recommended_on_the_strength_of_noise(monkeypatch, objectives, chosen, words):
    found = answer(monkeypatch, "sublots", problem_with(), objectives, noise=50)
    assert (found.chosen, column(found, "Verdict").count("Recommended")) == (chosen, chosen is not None)
    assert words in found.report.sentence


@pytest.mark.parametrize(("objective", "verdict"), [(98, "Too small to trust"), (70, "May be luck")])
def test_a_large_difference_within_the_noise_is_not_called_small(monkeypatch, objective, verdict):
    assert column(answer(monkeypatch, "machines", problem_with(), (100, objective), 50), "Verdict")[1] == verdict


@pytest.mark.parametrize(("noise", "can_spare"), [(1, True), (20, False)])
def test_a_machine_can_be_spared_only_if_today_s_plan_is_near_its_best(monkeypatch, noise, can_spare):
    machines = [{"machine": "Saw"}, *({"machine": name, "group": "Mill"} for name in ("M1", "M2"))]
    sentence = answer(monkeypatch, "machines", problem_with(machines=machines), (100,), noise).report.sentence
    assert ("One machine fewer makes little or no difference in Mill." in sentence) == can_spare


@pytest.mark.parametrize(("noise", "words"), [(1, "One more machine gained nothing"), (20, "No single machine helped")])
def test_equal_figures_show_no_effect_only_where_the_noise_could_hide_none(monkeypatch, noise, words):
    assert answer(monkeypatch, "machines", problem_with(), (100,), noise).report.sentence.startswith(words)


def test_a_machine_is_not_far_ahead_of_one_that_it_cannot_be_told_from(monkeypatch):
    assert answer(monkeypatch, "machines", problem_with(), (100, 88, 97), noise=10).report.sentence == (
        "One more machine helps most in Mill: total time falls by 12 min (12 %). Too close to tell apart from it: Saw."
    )


def test_an_order_is_not_ranked_ahead_of_one_that_it_cannot_be_told_from(monkeypatch):
    problem = problem_with(orders=[order(name) for name in "ABC"])
    sentence = answer(monkeypatch, "orders", problem, (100, 112, 108), noise=10).report.sentence
    assert sentence.startswith("Splitting clearly pays for 1 of 3 orders: A.")
    assert sentence.endswith("but which pays most is too close to tell.")
