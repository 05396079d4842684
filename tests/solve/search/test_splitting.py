"""Every split saves something, and sizes are round."""

from itertools import pairwise

import pytest

from benchmarks.shops import plant, works
from lsdesk import Problem, solve
from lsdesk.model.figures import measure
from lsdesk.model.plan import Plan
from lsdesk.model.settings import Settings
from lsdesk.model.sizing import Sizing
from lsdesk.solve.schedule.retime import retime
from lsdesk.solve.sizes import round_size, round_sizes
from tests.solve.test_solve import line


def planned(problem, iterations=2000, **options):
    return solve(problem, seconds=600, iterations=iterations, threads=1, **options)


def sizes(result):
    return [op.quantity for op in result.plan.by_step["A", "1"]]


def merged(plan, order, sublot):
    """With the next sublot, in its own place."""
    extra = {op.step: op.quantity for op in plan.operations if (op.order, op.sublot) == (order, sublot + 1)}
    operations = [
        op._replace(
            quantity=op.quantity + extra[op.step] * (op.sublot == sublot), sublot=op.sublot - (op.sublot > sublot)
        )
        if op.order == order
        else op
        for op in plan.operations
        if (op.order, op.sublot) != (order, sublot + 1)
    ]
    return Plan(tuple(operations))


@pytest.mark.parametrize("iterations", [50, 5000])
def test_an_order_that_needs_no_split_has_none(iterations):
    problem = line(1, 1, objective="tardiness")
    orders = [{"order": name, "product": "P", "quantity": 100, "due": due} for name, due in (("A", 150), ("B", 900))]
    result = planned(problem.with_rows("orders", orders), iterations)
    assert (result.objective, result.plan.sublot_counts) == (0, {"A": 2, "B": 1})


def test_among_equal_plans_less_setup_time_beats_the_earlier_finish():
    problem = Problem.from_dict(
        {
            "settings": {"objective": "tardiness"},
            "machines": [{"machine": "M1"}, {"machine": "M2"}],
            "routings": [
                {"product": "P", "step": 1, "machine": name, "unit_time": 1, "setup_time": 5} for name in ("M1", "M2")
            ],
            "orders": [{"order": name, "product": "P", "quantity": 50, "due": 500} for name in "AB"],
        }
    )
    figures = planned(problem).figures
    assert (figures.sublots, figures.setup_time, figures.makespan) == (2, 5, 105)


@pytest.mark.parametrize("method", ["auto", "heuristic"])
def test_sizes_are_round_unless_that_costs_more_than_a_split_has_to_save(method):
    problem = line(1, 2, quantity=120, max_sublots=3)
    assert all(size % 10 == 0 for size in sizes(planned(problem.with_settings(split_penalty=10), method=method)))
    assert sizes(planned(problem.with_settings(split_penalty=0.5), method=method)) in (
        [17, 34, 69],
        [18, 34, 68],
        [18, 36, 66],
    )


def test_the_exact_method_gives_the_optimum_whatever_its_sizes():
    assert solve(line(1, 2, quantity=120, max_sublots=3, split_penalty=10), method="exact").status == "optimal"


def test_a_sliver_has_to_save_twice_as_much():
    problem = line(1, 60, quantity=200, max_sublots=2)
    assert sizes(planned(problem.with_settings(split_penalty=5))) == [4, 196]
    assert sizes(planned(problem.with_settings(split_penalty=30))) == [20, 180]


@pytest.mark.parametrize(
    ("need", "settings", "step", "even"),
    [
        (12, {}, 1, [3, 3, 3, 3]),
        (48, {}, 5, [15, 13, 10, 10]),
        (1250, {}, 100, [350, 300, 300, 300]),
        (130, {"pack_size": 12}, 12, [36, 36, 34, 24]),
        (0.9, {"whole_units": False}, 0.1, [0.3, 0.2, 0.2, 0.2]),
        (100, {"max_sublot_size": 26}, 10, [25, 25, 25, 25]),
    ],
)
def test_what_is_round(need, settings, step, even):
    sizing = Sizing.of(need, Settings(**settings))
    assert (round_size(sizing), round_sizes(sizing, 4)) == (step, pytest.approx(even))


@pytest.mark.parametrize("problem", [plant(1, 30, shifts=True, overload=1.3), works(1, 20, overload=2)])
def test_merging_two_neighbours_costs_more_than_it_saves(problem):
    result = planned(problem.with_settings(split_penalty=30), 20_000)
    pairs = [(order, n) for order, count in result.plan.sublot_counts.items() for n, _ in pairwise(range(1, count + 1))]
    assert len(pairs) > 2
    for pair in pairs:
        assert measure(result.shop, retime(result.shop, merged(result.plan, *pair))).objective > result.objective, pair
