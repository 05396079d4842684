"""That the luck of the search does not pass for an effect."""

from dataclasses import replace
from itertools import pairwise

import pytest

from lsdesk.studies import searches
from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.catalogue import STUDIES
from lsdesk.studies.formatting import verdict
from lsdesk.studies.points import Point
from tests.model.shops import SPLIT, UNSPLIT, plan_of, result_of, shop_with
from tests.solve.random_problems import random_problem
from tests.studies.runners import column, flow_shop_3_4_10, runner, study, values

LOOSER = ("Allowing", "+1 machine")


def open_problem(seed):
    """A random shop in which every study has something to vary, and no rule that could leave it without a plan."""
    problem = random_problem(seed, operations=12, pins=False, begun=False)
    limits = dict.fromkeys(("min_sublots", "min_sublot_size", "max_sublot_size", "pack_size", "total_sublots"))
    return (
        problem.with_settings(**limits, max_sublots=3, no_wait=False, no_idle="off")
        .with_rows(
            "products", [{"product": row["product"], "family": row.get("family")} for row in problem.rows("products")]
        )
        .with_rows("machines", [{**row, "capacity": None, "no_idle": None} for row in problem.rows("machines")])
        .with_rows("routings", [{"setup_time": 1, **row} for row in problem.rows("routings")])
        .with_rows(
            "orders", [{**row, "quantity": row["quantity"] + 3, "from_stock": None} for row in problem.rows("orders")]
        )
    )


@pytest.mark.parametrize("seed", range(4))
def test_in_any_shop_a_looser_rule_is_never_worse(seed):
    """The searches are far too short to agree by themselves."""
    problem = open_problem(seed)
    options = {"up_to": 3, "enquiry": Enquiry(problem.rows("orders")[0]["product"], 4)}
    found = {name: values(study(name, problem, runner(2, seed=seed), **options)) for name in STUDIES}
    kinds = [found["splitting"][f"{kind} sublots"] for kind in ("Equal", "Consistent", "Variable")]
    for series in (list(found["sublots"].values()), list(found["budget"].values()), kinds):
        assert len(series) >= 3
        assert all(later <= earlier + 1e-6 for earlier, later in pairwise(series))
    for variants in (found["machines"], found["rules"]):
        assert len(variants) > 1
        looser = [value for label, value in variants.items() if any(map(label.count, LOOSER))]
        assert all(value <= variants["As today"] + 1e-6 for value in looser)
    assert any(word in label for label in {**found["machines"], **found["rules"]} for word in LOOSER)


def test_a_study_repeats_exactly_on_any_number_of_threads():
    one, three = (study("rules", flow_shop_3_4_10(), runner(20, threads=threads)) for threads in (1, 3))
    assert one.report == three.report


def test_all_variants_get_the_same_effort_and_the_last_search_starts_from_the_best(monkeypatch):
    calls, solve = [], searches.run_search

    def listening(problem, request):
        calls.append(
            (problem.setting("max_sublots"), request.iterations, request.threads, request.start_from is not None)
        )
        return replace(solve(problem, request), bound=0.0)  # or a proof would end its search early

    monkeypatch.setattr(searches, "run_search", listening)
    study("sublots", flow_shop_3_4_10(), runner(5, threads=1), up_to=2)
    assert calls == [(limit, 5, 1, is_last) for is_last in (False, False, True) for limit in (1, 2)]


@pytest.mark.parametrize(("start", "unaided"), [(None, 1), (plan_of(*UNSPLIT), 0)])
def test_the_variants_of_machines_all_start_from_one_plan_for_today(monkeypatch, start, unaided):
    starts, solve = [], searches.run_search
    monkeypatch.setattr(searches, "run_search", lambda *call: starts.append(call[1].start_from) or solve(*call))
    study("machines", shop_with().problem, runner(5, threads=1, start_from=start))
    assert starts.count(None) == unaided
    assert starts[unaided] is starts[unaided + 1] is starts[unaided + 2]


def test_figures_come_one_by_one_and_stop_keeps_them():
    seen = []
    stopping = runner(5, threads=1, on_interim=seen.append, stop=lambda: any(each.fraction for each in seen))
    answer = study("sublots", flow_shop_3_4_10(), stopping, up_to=3)
    assert not any(row[1].text for row in seen[0].report.rows)
    assert values(answer)["1"] == 1512
    assert "stopped early" in answer.report.sentence
    assert not {"Likely better", "Recommended"} & set(column(answer, "Verdict"))


@pytest.mark.parametrize(
    ("bound", "noise", "expected"),
    [
        (0, 5, "Likely better"),
        (0, 7, "May be luck"),
        (0, float("inf"), "Too early to tell"),
        (25, float("inf"), "Better, proven"),
    ],
)
def test_a_difference_counts_if_the_worse_plan_cannot_make_it_up(bound, noise, expected):
    worse = Point("30", result_of(shop_with(), plan_of(*UNSPLIT), bound), noise)
    assert verdict(Point("24", result_of(shop_with(), plan_of(*SPLIT)), 100), worse) == expected
