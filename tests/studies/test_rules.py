"""That "none found" never passes for "impossible", nor a loose plan for a rule's cost."""

from dataclasses import replace

import pytest

from lsdesk.model.errors import NoPlanError
from lsdesk.studies import searches, solution_sharing
from tests.model.shops import problem_with, route
from tests.studies.runners import column, study


def captions(answer):
    chart = answer.report.chart
    return dict(zip(chart.labels, (bar.caption for bar in chart.series["Change"]), strict=True))


@pytest.mark.parametrize(
    ("proven", "caption", "words"),
    [
        (False, "none found", "No plan was found when forbidding waiting between steps: one may exist"),
        (True, "impossible", "No plan exists when forbidding waiting between steps."),
    ],
)
def test_only_a_proof_makes_a_rule_impossible(monkeypatch, proven, caption, words):
    solve = searches.run_search

    def failing(problem, request):
        if problem.setting("no_wait"):
            raise NoPlanError("It waits.", proven=proven)
        return solve(problem, request)

    monkeypatch.setattr(searches, "run_search", failing)
    monkeypatch.setattr(solution_sharing, "carried_over", lambda *_, **__: None)
    answer = study("rules", problem_with())
    assert words in answer.report.sentence
    assert captions(answer)["Forbidding waiting between steps"] == caption
    assert column(answer, "Verdict")[-1] == caption.capitalize()


@pytest.mark.parametrize(
    ("bound", "caption", "words"),
    [
        (34, "+4 min (13 %)", "Forbidding setups ahead of the sublot would add 4 min (13 %) to the total time."),
        (31, "up to +4 min (13 %)", "(13 %) higher. The rule itself may cost less, but not under 1 min."),
        (0, "up to +4 min (13 %)", "(13 %) higher. The rule itself may cost less."),
    ],
)
def test_a_cost_is_the_rule_s_only_as_far_as_it_is_proven(monkeypatch, bound, caption, words):
    solve = searches.run_search

    def with_bound(problem, request):
        return replace(solve(problem, request), bound=bound if problem.setting("setups") == "attached" else 0)

    monkeypatch.setattr(searches, "run_search", with_bound)
    routings = [route("P", "10", "Saw", 1), route("P", "20", "Mill", 2, setup_time=4)]
    answer = study("rules", problem_with({"max_sublots": 1, "setups": "detached"}, routings=routings))
    assert answer.report.sentence.endswith(words)
    assert captions(answer)["Forbidding setups ahead of the sublot"] == caption
