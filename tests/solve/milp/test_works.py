"""The corners of format 2 that random problems seldom reach. Each optimum follows by hand."""

import pytest

from lsdesk.model.validation import checked_shop
from lsdesk.solve import milp
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.milp.building import build
from tests.solve.brute_force import best_objective
from tests.solve.methods import context_of, problem_of
from tests.solve.random_problems import random_problem

OVEN = [{"machine": "Oven", "kind": "batch"}]


def proved(problem):
    context = context_of(milp, problem)
    assert context.is_optimal
    assert lower_bound(context.shop) <= context.objective == pytest.approx(best_objective(context.shop))
    return context


def one_of(resource, kind="crew", **need):
    return {"resources": [{"resource": resource, "count": 1, "kind": kind}], "needs": [{"resource": resource, **need}]}


def baking(sublot_time, **cells):
    return [("Oven", 0, {"sublot_time": sublot_time, "load_size": 4, "recipe": "Hot", **cells})]


def test_a_setup_that_runs_ahead_pauses_until_the_sublot_comes():
    """From 12 to 25 the only operator runs B, so the mill has to be set up before."""
    routes = {"A": [("Saw", 20), ("Mill", 1, {"setup_time": 5})], "B": [("Lathe", 13)]}
    needs = [{"resource": "Operator", "machine": machine} for machine in ("Mill", "Lathe")]
    tables = one_of("Operator") | {"needs": needs, "pins": [{"order": "B", "step": "10", "sublot": 1, "start": 12}]}
    context = proved(problem_of(routes, [1, 1], tables, setups="detached"))
    assert context.objective == 26
    assert context.plan.pauses == {("A", "20", 1): ((12, 25),)}


def test_sublots_of_one_order_give_their_tool_to_the_step_before():
    routes = {"A": [("Saw", 5), ("Mill", 1, {"setup_time": 1})]}
    pins = [{"order": "A", "step": "20", "sublot": 1, "start": 6}]
    tables = one_of("Jig", "tool") | {"pins": pins}
    context = proved(problem_of(routes, [2], tables, min_sublots=2, intermingling=False))
    assert [op.start - op.setup_start for op in context.plan.by_machine["Mill"]] == [1, 1]
    assert context.objective == 14


def test_a_load_takes_its_longest_setup_and_its_largest_need_once():
    routes = {"A": baking(10, setup_time=2), "B": baking(10, setup_time=7), "C": [("Saw", 9)]}
    needs = [{"resource": "Operator", "amount": 0.5}, {"resource": "Operator", "product": "B", "during": "run"}]
    tables = one_of("Operator") | {"needs": needs, "machines": [*OVEN, {"machine": "Saw"}]}
    assert proved(problem_of(routes, [1, 1, 1], tables)).objective == 19


def test_a_sublot_that_is_larger_than_a_load_shares_none():
    routes = {"A": baking(10), "B": baking(10)}
    assert proved(problem_of(routes, [5, 1], {"machines": OVEN}, max_sublots=1)).objective == 30


def test_running_work_may_overbook_a_crew_and_the_rest_waits_for_all_of_it():
    routes = {"A": [("Saw", 10)], "B": [("Mill", 20)], "C": [("Lathe", 1)]}
    progress = [
        {"order": name, "step": "10", "sublot": 1, "machine": machine, "quantity": 1, "start": 0}
        for name, machine in (("A", "Saw"), ("B", "Mill"))
    ]
    assert proved(problem_of(routes, [1, 1, 1], one_of("Operator") | {"progress": progress}, now=5)).objective == 21


def test_the_surplus_of_identical_sublots_takes_no_components():
    tables = {
        "components": [{"product": "A", "component": "Bar"}],
        "deliveries": [{"product": "Bar", "quantity": 3, "at": 10}],
        "products": [{"product": "Bar", "lead_time": 99}],
    }
    rules = {"sublots": "identical", "min_sublots": 2, "max_sublots": 2}
    assert proved(problem_of({"A": [("Saw", 1)]}, [3], tables, **rules)).objective == 14


def test_a_shortage_without_lead_time_holds_up_no_sublot_that_stock_covers():
    tables = {
        "components": [{"product": "A", "component": "Bar"}],
        "deliveries": [{"product": "Bar", "quantity": 1, "at": 10}],
        "products": [{"product": "Bar", "on_hand": 2}],
    }
    assert proved(problem_of({"A": [("Saw", 1)]}, [4], tables, max_sublots=2)).objective == 12


def test_loads_that_may_take_no_time_are_refused():
    problem = problem_of({"A": baking(0)}, [2], {"machines": OVEN})
    assert "loads that may take no time, as on Oven" in milp.refusal(checked_shop(problem))


def test_the_estimate_of_binaries_is_near_the_count():
    shops = (checked_shop(random_problem(seed, operations=24, calendars=False, works=True)) for seed in range(30))
    for shop in (shop for shop in shops if not milp.refusal(shop)):
        count = sum(each.isInteger() and each.upBound == 1 for each in build(shop).variables)
        assert count / 2 - 10 <= milp.binaries(shop) <= 4 * count + 10


def test_counted_work_may_have_taken_units_of_a_begun_sublot():
    progress = [{"order": "A", "step": "10", "sublot": 1, "machine": "Saw", "quantity": 60, "start": 0, "end": 60}]
    tables = {"progress": progress, "bookings": [{"order": "A", "step": "20", "good": 20}]}
    context = context_of(milp, problem_of({"A": [("Saw", 1), ("Mill", 2)]}, [60], tables, now=60))
    assert (context.objective, context.is_optimal) == (pytest.approx(60 + 2 * 40), True)
