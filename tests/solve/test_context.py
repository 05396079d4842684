"""A claim that a valid plan disproves is dropped, and whatever does not know a rule stands aside."""

from enum import StrEnum
from itertools import permutations

import pytest

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.result import checked_bound
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.solve import milp
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.bounds.blocks import blocks_makespan
from lsdesk.solve.bounds.cost import least_making_cost
from lsdesk.solve.bounds.heads import open_tasks
from lsdesk.solve.bounds.impossible import why_impossible
from lsdesk.solve.bounds.pools import machine_pools
from lsdesk.solve.bounds.resources import resource_pools
from lsdesk.solve.bounds.rounding import rounded_up
from lsdesk.solve.bounds.setups import Setups
from lsdesk.solve.context import SolveContext
from lsdesk.solve.special import columns, two_stage
from tests.solve.methods import problem_of


def sawing(until):
    return Plan((Operation("A", "10", 1, "Saw", 10, 0, 0, until),))


@pytest.fixture
def context():
    return SolveContext(checked_shop(problem_of({"A": [("Saw", 1)]}, [10])), 60)


@pytest.mark.parametrize("events", list(permutations([sawing(10), 8, 11])))
def test_a_disproved_bound_gives_way_to_the_best_other(context, events, solver_faults):
    for event in events:
        (context.offer if isinstance(event, Plan) else context.raise_bound)(event)
    assert (context.result().bound, context.result().status, context.is_over) == (8, "feasible", False)
    assert solver_faults.pop() == "The bound 11 was dropped: a valid plan reaches 10."


@pytest.mark.parametrize("events", list(permutations([sawing(10), "The saw is too slow."])))
def test_a_plan_disproves_that_none_exists(context, events, solver_faults):
    for event in events:
        (context.offer if isinstance(event, Plan) else context.prove_impossible)(event)
    assert (context.impossible, context.is_ended) == (None, False)
    assert "The saw is too slow." in solver_faults.pop()


def test_rounding_disproves_no_bound():
    assert (checked_bound(10 + 1e-8, 10), checked_bound(1e-9, 0), checked_bound(9, 10)) == (10, 0, 9)


def test_an_invalid_plan_is_a_fault_only_from_a_method(context, solver_faults):
    assert not context.offer(sawing(9), may_be_invalid=True)
    assert not solver_faults
    assert not context.offer(sawing(9))
    assert "turned down" in solver_faults.pop()


def test_a_feature_that_nobody_knows_switches_off_every_method_and_bound(monkeypatch):
    route = [("Saw", 1, {"unit_cost": 1}), ("Mill", 2)]
    problem = problem_of({"A": route, "B": route}, [6, 6], intermingling=False)
    shop, overloaded = checked_shop(problem), [{"machine": "Saw", "capacity": 1}, {"machine": "Mill"}]
    crew = {"resources": [{"resource": "Operator", "count": 1}], "needs": [{"resource": "Operator"}]}
    crewed = checked_shop(problem_of({"A": route}, [6], crew))
    tasks = open_tasks(shop, Setups(shop))
    loaded = list(machine_pools(shop, tasks))

    def at_work():
        return [
            *(not method.refusal(shop) for method in (milp, columns, two_stage)),
            lower_bound(shop) > 0,
            any(machine_pools(shop, tasks)),
            any(resource_pools(crewed, open_tasks(crewed, Setups(crewed)))),
            blocks_makespan(loaded) > 0,
            least_making_cost(shop, tasks, {}) > 0,
            rounded_up(shop, 0.5) == 1,
            bool(why_impossible(checked_shop(problem.with_rows("machines", overloaded)))),
        ]

    assert all(at_work())
    known, unknown = Shop.features.func, StrEnum("Later", {"TELEPORTS": "teleports"}).TELEPORTS
    monkeypatch.setattr(Shop, "features", property(lambda self: known(self) | {unknown}))
    assert not any(at_work())
    assert all("teleports" in method.refusal(shop) for method in (milp, columns, two_stage))
