"""What the bounds claim of every plan, held against the search's plans for small shops in which orders queue.

A wrong claim seldom lifts a bound above the optimum, so each is checked by itself as well.
"""

import numpy as np
import pytest

from lsdesk.model.errors import NoPlanError
from lsdesk.model.validation import checked_shop, validate
from lsdesk.solve import solve
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.bounds.cost import mean_wait
from lsdesk.solve.bounds.demand import ERAS, demand_on
from lsdesk.solve.bounds.heads import open_tasks
from lsdesk.solve.bounds.pools import machine_pools
from lsdesk.solve.bounds.resources import resource_pools
from lsdesk.solve.bounds.setups import Setups
from lsdesk.solve.native.engine import compiled_engine
from tests.solve.random_problems import Dice, random_problem

WORKS = range(40, 100)  # these draw the rules of format 2 as well
SEEDS = range(WORKS.stop)
CLOSE = 1e-3


def crowded_problem(seed):
    """A random problem with some repeat orders, and now and then a full changeover matrix."""
    dice, problem = Dice(seed), random_problem(seed, operations=16, works=seed in WORKS)
    orders, products = problem.rows("orders"), [row["product"] for row in problem.rows("products")]
    more = [
        {**dice.choice(orders), "order": f"X{number}", "quantity": dice.randint(1, 12), "from_stock": None}
        | {"release": dice.maybe(0.5, 3, 9, 20), "due": dice.choice((5, 10, 20, 30)), "weight": dice.randint(1, 3)}
        for number in range(dice.randint(0, 3))
    ]
    crowded = problem.with_rows("orders", [*orders, *more]).with_settings(total_sublots=None)
    if dice.chance(0.25):
        matrix = [{"from": a, "to": b, "time": dice.choice((2, 5, 9)) * (a != b)} for a in products for b in products]
        crowded = crowded.with_rows("changeovers", matrix)
    return problem if any(finding.is_error for finding in validate(crowded)) else crowded


@pytest.fixture(scope="module")
def results():
    compiled_engine()
    found = {}
    for seed in SEEDS:
        try:
            found[seed] = solve(crowded_problem(seed), method="heuristic", threads=1, iterations=100, seconds=60)
        except NoPlanError:
            continue
    assert len(found) > 0.7 * len(SEEDS)
    return found


def tasks_of(result):
    """Each task with its operations and its order's completion."""
    shop = result.shop
    for task in open_tasks(shop, Setups(shop)):
        ops = [op for op in result.plan.by_step[task.order.name, task.step.name] if op.key not in shop.begun]
        yield task, ops, result.figures.orders[task.order.name].completion


@pytest.mark.parametrize("goal", ["makespan", "completion", "tardiness", "cost"])
def test_no_bound_exceeds_a_plan(results, goal):
    for seed, result in results.items():
        shop = checked_shop(result.shop.problem.with_settings(objective=goal, split_penalty=0))
        assert lower_bound(shop) <= getattr(result.figures, goal) + CLOSE, seed


def test_tasks_keep_to_their_heads_ends_and_tails(results):
    for seed, result in results.items():
        for task, ops, completion in tasks_of(result):
            assert min(op.start for op in ops) >= task.head - CLOSE, seed
            assert task.end - CLOSE <= max(op.end for op in ops) <= completion - task.tail + CLOSE, seed
            assert max(op.end for op in ops) + task.tail + task.beyond <= result.figures.makespan + CLOSE, seed


def test_units_wait_at_least_their_mean_wait(results):
    for seed, result in results.items():
        for task, ops, completion in tasks_of(result):
            count = len(ops) + task.begun
            waited = sum(op.quantity * (completion - op.end) for op in ops)
            assert waited >= task.units * mean_wait(task, range(count, count + 1)) - CLOSE, seed


def test_the_completions_of_a_plan_overdraw_no_account(results):
    for seed, result in results.items():
        shop = result.shop
        tasks = open_tasks(shop, Setups(shop))
        if not (loaded := [*machine_pools(shop, tasks), *resource_pools(shop, tasks)]):
            continue
        demand = demand_on(loaded, {name: number for number, name in enumerate(shop.orders)})
        completions = np.array([order.completion for order in result.figures.orders.values()])
        work, lags = demand.slices(12, 0.0)
        deadlines = completions[demand.orders, None] - lags
        for (place, era), opens in np.ndenumerate(demand.opens):
            own = (demand.accounts // ERAS == place) & (demand.accounts % ERAS >= era)
            for deadline in deadlines[own].flat:
                before, by_then = loaded[place].worked_by(np.array([min(opens, deadline), deadline]))
                supply = by_then - before
                assert work[own][deadlines[own] <= deadline].sum() <= supply + CLOSE, seed
