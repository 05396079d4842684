"""A large shop is searched under stricter rules first, and its plans still keep its own."""

import pytest

from benchmarks.shops import plant
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import solve
from lsdesk.solve.search.phase import Phase
from lsdesk.solve.search.restriction import AS_GIVEN, Restriction, restriction_for

LARGE = plant(1, 80, overload=1.3)


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (LARGE, Restriction(in_blocks=True)),
        (LARGE.with_settings(sublots="variable"), Restriction(is_consistent=True, in_blocks=True)),
        (LARGE.with_settings(sublots="variable", objective="makespan"), Restriction(is_consistent=True)),
        (LARGE.with_settings(intermingling=False), AS_GIVEN),
        (LARGE.with_settings(max_sublots=1), AS_GIVEN),
        (LARGE.with_rows("routings", [{**row, "setup_time": 0} for row in LARGE.rows("routings")]), AS_GIVEN),
        (LARGE.with_rows("pins", [{"order": "O1", "step": "1", "sublot": 1, "start": 9000}]), AS_GIVEN),
        (plant(1, 20), AS_GIVEN),
    ],
)
def test_which_shops_are_narrowed(problem, expected):
    assert restriction_for(checked_shop(problem)) == expected


@pytest.mark.parametrize("sublots", ["consistent", "variable"])
def test_the_search_ends_under_the_true_rules_and_repeats(sublots, monkeypatch):
    searched, search = [], Phase.search

    def recorded(phase, *arguments, **options):
        searched.append(phase.restriction.in_blocks)
        search(phase, *arguments, **options)

    monkeypatch.setattr(Phase, "search", recorded)
    one, two = (solve(LARGE.with_settings(sublots=sublots), iterations=3000, seconds=600, threads=2) for _ in range(2))
    assert searched == [False, True, False] * 2
    assert one.plan == two.plan
    assert verify(one.shop, one.plan) == []
    assert one.objective < one.unsplit.objective
