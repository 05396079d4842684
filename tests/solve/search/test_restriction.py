"""A large shop is searched under stricter rules first, and its plans still keep its own."""

import pytest

from benchmarks.shops import plant
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import solve
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.phase import Phase
from lsdesk.solve.search.restriction import first_restriction, loosest_restriction

LARGE = plant(1, 80, overload=1.3)


@pytest.mark.parametrize(
    ("problem", "is_consistent", "in_blocks"),
    [
        (LARGE, False, True),
        (LARGE.with_settings(sublots="variable"), True, True),
        (LARGE.with_settings(sublots="variable", objective="makespan"), True, False),
        (LARGE.with_settings(intermingling=False), False, False),
        (LARGE.with_settings(max_sublots=1), False, False),
        (LARGE.with_rows("routings", [{**row, "setup_time": 0} for row in LARGE.rows("routings")]), False, False),
        (LARGE.with_rows("pins", [{"order": "O1", "step": "1", "sublot": 1, "start": 9000}]), False, False),
        (plant(1, 20), False, False),
    ],
)
def test_which_shops_are_restricted(problem, is_consistent, in_blocks):
    restriction = first_restriction(checked_shop(problem), Parameters())
    assert (restriction.is_consistent, restriction.in_blocks) == (is_consistent, in_blocks)


@pytest.mark.parametrize("sublots", ["consistent", "variable"])
def test_the_search_ends_under_the_true_rules_and_repeats(sublots, monkeypatch):
    searched, search = [], Phase.search

    def recorded(phase, *arguments, **options):
        searched.append(phase.encoding.restriction.in_blocks)
        search(phase, *arguments, **options)

    monkeypatch.setattr(Phase, "search", recorded)
    one, two = (solve(LARGE.with_settings(sublots=sublots), iterations=3000, seconds=600, threads=2) for _ in range(2))
    assert searched == [False, True, False] * 2  # unsplit, in blocks, true rules
    assert one.plan == two.plan
    assert verify(one.shop, one.plan) == []
    assert one.objective < one.unsplit.objective


def test_many_allowed_sublots_are_searched_as_few_at_first():
    few, many = (checked_shop(LARGE.with_settings(max_sublots=count)) for count in (4, 200))
    assert first_restriction(many, Parameters()) == first_restriction(few, Parameters())
    assert loosest_restriction(many, Parameters()).most_sublots > 8


def test_many_required_sublots_are_dispatched_in_blocks():
    problem = LARGE.with_settings(objective="makespan", min_sublots=50, max_sublots=50, min_sublot_size=None)
    assert first_restriction(checked_shop(problem), Parameters()).in_blocks


def test_the_first_plan_of_a_large_shop_is_near_the_later_ones():
    compiled_engine()
    problem, reports = plant(1, 400, shifts=True, overload=1.5), []
    result = solve(problem, iterations=500, seconds=600, threads=1, on_progress=reports.append)
    assert reports[0].best.objective < 2 * result.objective
