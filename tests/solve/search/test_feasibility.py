"""Where a plan exists, the search finds one."""

import random
from contextlib import suppress

import pytest

from benchmarks.shops import flow_line, plant, works
from lsdesk.model.errors import LsdeskError, NoPlanError
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import solve
from lsdesk.solve.native.engine import compiled_engine
from tests.solve.random_problems import random_problem

SHOPS = {
    "shifts": lambda seed: plant(seed, 20, shifts=True),
    "works": lambda seed: works(seed, 8),
    "blocks": lambda seed: plant(seed, 10, shifts=True, intermingling=False),
    "variable": lambda seed: plant(seed, 10, sublots="variable"),
}


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    compiled_engine()


def planned(problem, iterations, seed=0):
    return solve(problem, method="heuristic", threads=1, iterations=iterations, seconds=600, seed=seed)


def first_plan(problem, iterations=40_000):
    """Stops as soon as there is one."""
    reports = []
    options = {"on_progress": reports.append, "stop": lambda: bool(reports and reports[-1].best)}
    return solve(problem, method="heuristic", threads=1, iterations=iterations, seconds=600, **options).plan


def pinned(problem, plan, seed):
    """A few operations, an order, or a machine's first ones; with all that the plan says of them, or a part of it."""
    dice, begun = random.Random(seed), checked_shop(problem).begun
    ops = sorted((op for op in plan.operations if op.key not in begun), key=lambda op: op.start)
    if not ops:
        return problem
    one, share = dice.choice(ops), dice.choice((1, 0.7))
    chosen = dice.choice(
        (
            dice.sample(ops, min(len(ops), dice.randint(1, 10))),
            [op for op in ops if op.order == one.order],
            [op for op in ops if op.machine == one.machine][:10],
        )
    )
    rows = [
        {"order": op.order, "step": op.step, "sublot": op.sublot}
        | {key: getattr(op, key) for key in ("machine", "quantity", "start") if dice.random() < share}
        for op in chosen
    ]
    problem = problem.with_rows("pins", rows)
    assert verify(checked_shop(problem), plan) == []
    return problem


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shop", SHOPS)
def test_pins_from_a_plan_are_met_from_nothing(shop, seed):
    problem = SHOPS[shop](seed)
    problem = pinned(problem, planned(problem, 500, seed=7).plan, seed)
    assert verify(checked_shop(problem), first_plan(problem)) == []


def test_the_same_under_random_rules():
    tried = 0
    for seed in range(24):
        problem, plan = random_problem(seed, operations=20, pins=False, works=seed % 2 == 1), None
        with suppress(NoPlanError):
            plan = planned(problem, 50, seed=7).plan
        if plan:
            problem, tried = pinned(problem, plan, seed), tried + 1
            assert verify(checked_shop(problem), planned(problem, 300).plan) == [], seed
    assert tried > 18


def test_other_work_runs_before_a_pinned_order_too():
    problem = plant(2, 60, shifts=True, overload=1.3)
    free = planned(problem, 2000)
    last = max(free.plan.operations, key=lambda op: op.end).order
    keys = ("order", "step", "sublot", "machine", "quantity", "start")
    rows = [{key: getattr(op, key) for key in keys} for op in free.plan.operations if op.order == last]
    assert planned(problem.with_rows("pins", rows), 2000).objective < 1.5 * free.objective


def test_work_is_sized_to_fit_between_two_pins_on_a_machine_that_may_never_idle():
    times = {"A": 1, "B": 1, "C": 2.03, "D": 1.92}
    problem = Problem.from_dict(
        {
            "settings": {"no_idle": "machine", "max_sublots": 2},
            "machines": [{"machine": "M"}],
            "routings": [{"product": name, "step": 1, "machine": "M", "unit_time": times[name]} for name in times],
            "orders": [{"order": name, "product": name, "quantity": 1 if name < "C" else 150} for name in times],
            "pins": [
                {"order": "A", "step": 1, "sublot": 1, "start": 0},
                {"order": "B", "step": 1, "sublot": 1, "start": 1 + 61 * 2.03 + 88 * 1.92},
            ],
        }
    )
    assert verify(checked_shop(problem), first_plan(problem, 20_000)) == []


def test_a_machine_that_may_never_idle_is_left_out_where_another_can_do_its_work():
    problem = plant(3, 60, shifts=True, same_sequence=True)
    rows = problem.rows("machines")
    spare = next(row for row in rows if row["machine"].endswith("-1"))
    problem = problem.with_rows("machines", [{**row, "no_idle": "machine"} if row is spare else row for row in rows])
    assert verify(checked_shop(problem), planned(problem, 300).plan) == []


def test_a_line_of_machines_that_may_never_idle_is_planned_stage_by_stage():
    problem = flow_line(1, 40, 5, 3, no_idle="machine")
    assert verify(checked_shop(problem), planned(problem, 300).plan) == []


def test_under_no_wait_orders_are_split_until_they_fit_between_two_breaks():
    problem = plant(1, 200, shifts=True, no_wait=True, max_sublots=100, min_sublot_size=None)
    problem = problem.with_rows(
        "orders", [{**row, "quantity": 1000 if row["order"] == "O0" else 2} for row in problem.rows("orders")]
    )
    assert first_plan(problem, 3000).sublot_counts["O0"] > 8


def test_a_run_may_spill_a_hair_into_the_next_shift():
    problem = Problem.from_dict(
        {
            "settings": {"start": "2027-03-01T06:00"},
            "machines": [{"machine": "M", "calendar": "Day"}],
            "shifts": [{"calendar": "Day", "day": "Mon", "from": "06:00", "to": "07:00"}],
            "routings": [{"product": "P", "step": 1, "machine": "M", "unit_time": 60, "setup_time": 1e-6}],
            "orders": [{"order": "A", "product": "P", "quantity": 1}],
        }
    )
    assert planned(problem, 10).objective == pytest.approx(7 * 24 * 60)


def test_a_negative_seed_works_and_a_fraction_is_refused():
    assert planned(plant(1, 6), 20, seed=-1).plan == planned(plant(1, 6), 20, seed=1).plan
    with pytest.raises(LsdeskError, match="seed should be a whole number"):
        planned(plant(1, 6), 20, seed=0.5)
