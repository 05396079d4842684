"""A running plan changes only where that pays, and not at all in its frozen span."""

from functools import cache

import pytest

from benchmarks.shops import plant, works
from lsdesk import solve
from lsdesk.model.errors import NoPlanError
from lsdesk.model.plan import Plan
from tests.solve.random_problems import random_problem

NOW, DAY = 1, 1440


def planned(problem, iterations=4000, **options):
    return solve(problem, seconds=600, iterations=iterations, threads=1, **options)


@cache
def broken_down(kind):
    """The problem after a breakdown of the machine with the most work ahead, and the plan from before."""
    problem = plant(3, 25, shifts=True, overload=1.5) if kind == "plant" else works(2, 15, overload=1.5)
    plan = planned(problem).plan
    machine = max(plan.by_machine, key=lambda name: sum(op.start < DAY for op in plan.by_machine[name]))
    downtime = [*problem.rows("downtime"), {"machine": machine, "from": 0, "to": 2 * DAY}]
    return problem.with_settings(now=NOW).with_rows("downtime", downtime), plan


def changed(old, new):
    """The operations of `old` with another size or machine."""
    return [op for op in old.operations if new.by_key.get(op.key, ())[3:5] != op[3:5]]


def queues(shop, plan, keys=None):
    kept = {name: ops for name, ops in plan.by_machine.items() if shop.machines[name].kind == "single"}
    found = {name: [op.key for op in ops if keys is None or op.key in keys] for name, ops in kept.items()}
    return {name: queue for name, queue in found.items() if queue}


@pytest.mark.parametrize("kind", ["plant", "works"])
def test_the_steadier_the_fewer_changes_and_the_result_says_what_that_costs(kind):
    problem, old = broken_down(kind)
    keep, steady, afresh = (
        planned(problem.with_settings(steadiness=level), start_from=old) for level in ("keep", "steady", "afresh")
    )
    assert changed(old, keep.plan) == []
    assert queues(keep.shop, keep.plan) == queues(keep.shop, old)
    assert len(changed(old, steady.plan)) < len(changed(old, afresh.plan)) / 2
    assert steady.objective < keep.objective
    assert keep.afresh < keep.objective
    assert afresh.afresh is None


@pytest.mark.parametrize("kind", ["plant", "works"])
@pytest.mark.parametrize("steadiness", ["flexible", "afresh"])
def test_in_the_frozen_span_work_only_slides(kind, steadiness):
    problem, old = broken_down(kind)
    orders = [*problem.rows("orders"), {**problem.rows("orders")[0], "order": "New", "due": 60, "weight": 50}]
    problem = problem.with_rows("orders", orders).with_settings(steadiness=steadiness, frozen=DAY)
    new = planned(problem, start_from=old)
    frozen = Plan(tuple(op for op in old.operations if op.start < NOW + DAY))
    assert changed(frozen, new.plan) == []
    assert queues(new.shop, new.plan, old.by_key) != queues(new.shop, old) or kind == "works"
    for machine, queue in queues(new.shop, frozen).items():
        assert queues(new.shop, new.plan)[machine][: len(queue)] == queue


@pytest.mark.parametrize("steadiness", ["keep", "steady"])
def test_a_new_order_is_fitted_in_and_split_only_if_that_helps(steadiness):
    problem = plant(3, 25, shifts=True, split_penalty=30).with_rows("changeovers", [])
    old, first = planned(problem).plan, {**problem.rows("orders")[0], "release": None}
    orders = [{**first, "order": "Urgent", "due": 4 * DAY, "weight": 20}, {**first, "order": "Later", "due": 300 * DAY}]
    problem = problem.with_rows("orders", [*problem.rows("orders"), *orders])
    new = planned(problem.with_settings(now=NOW, steadiness=steadiness), 20_000, start_from=old)
    assert new.figures.orders["Urgent"].lateness == 0
    assert new.figures.orders["Later"].sublots == 1
    assert steadiness != "keep" or queues(new.shop, new.plan, old.by_key) == queues(new.shop, old)


def test_any_running_plan_is_kept_on_request_and_never_made_worse():
    checked = 0
    for seed in range(60):
        problem = random_problem(seed, works=seed % 2 == 0, begun=False, pins=False).with_settings(now=1e-3)
        try:
            old = planned(problem, 1, method="heuristic")
        except NoPlanError:
            continue
        kept = planned(problem.with_settings(steadiness="keep"), 30, start_from=old.plan)
        assert changed(old.plan, kept.plan) == [], seed
        assert planned(problem, 30, start_from=old.plan).objective <= old.objective + 1e-6, seed
        checked += 1
    assert checked > 40
