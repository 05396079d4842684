"""The verifier, the figures and the usage under the rules of format 2."""

import pytest

from lsdesk.model.usage import loads_of, pauses_of, started_quantity, taken_over_time, uses_of
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from tests.model.shops import (
    MONDAY,
    SPLIT,
    begun,
    crew,
    order,
    oven,
    plan_of,
    result_of,
    route,
    shifts,
    shop_with,
    tool,
    two_orders,
)

TOGETHER, IN_TURN = ("A 10 1 Saw 10 0 10", "B 10 1 Mill 10 0 10"), ("A 10 1 Saw 10 0 10", "B 10 1 Mill 10 10 20")
SET_UP = {"on_saw": {"setup_time": 3}}
AWAY = crew() | {"orders": [order()], "downtime": [{"resource": "Operator", "from": 4, "to": 9}]}
STOPPED = crew() | {"orders": [order()], "downtime": [{"machine": "Saw", "from": 4, "to": 9}]}
BILL = {"components": [{"product": "P", "component": "Q"}]}
BOUGHT = BILL | {"orders": [order()], "deliveries": [{"product": "Q", "quantity": 4, "at": 20}]}
SHORT = BOUGHT | {"products": [{"product": "Q", "lead_time": 30}]}
SHARED_LOAD = ("A 10 1 Oven 10 0 8 73", "B 10 1 Oven 10 0 8 73")
OUTSIDE = {
    "machines": [{"machine": "Saw", "kind": "unlimited"}, {"machine": "Mill"}],
    "orders": [order(intermingling=False), order("B")],
    **SET_UP,
}
EITHER = {"routings": [route("P", "10", "Saw", 1), route("P", "10", "Mill", 1)], "orders": [order(one_machine=True)]}
REPORTED = {
    "routings": [route("P", "10", "Saw", 1), route("P", "20", "Mill", 1)],
    "orders": [order()],
    "reported": [{"order": "A", "step": "10", "done": 6}],
}
LAST_SHIFT = {
    "settings": {"start": MONDAY},
    "machines": [{"machine": "Saw", "calendar": "Day"}, {"machine": "Mill"}],
    "shifts": [shifts("Day", "Mon", "00:00", "01:00")[0] | {"last_day": "2027-03-01"}],
    "orders": [order()],
}

# The tables, a plan, its pauses, and a part of its only violation if it has one.
# fmt: off
CASES = [
    (crew(), IN_TURN, {}, None),
    (crew(), TOGETHER, {}, "its run needs Operator at 0 s. With order A on Saw, that takes 2, and there is only 1."),
    (crew(amount=0.5), TOGETHER, {}, None),
    (crew(during="setup") | SET_UP, ("A 10 1 Saw 10 0 3 13", "B 10 1 Mill 10 0 10"), {}, None),
    (crew(during="run") | SET_UP, ("A 10 1 Saw 10 7 10 20", "B 10 1 Mill 10 0 10"), {}, None),
    (crew() | SET_UP, ("A 10 1 Saw 10 7 10 20", "B 10 1 Mill 10 0 10"), {}, "its setup needs Operator at 7 min"),
    (STOPPED | {"orders": [order(), order("B", "Q", 5)]}, ("A 10 1 Saw 10 0 15", "B 10 1 Mill 5 4 9"), {}, None),

    (AWAY, ("A 10 1 Saw 10 0 10",), {}, "needs Operator at 4 min, and none is there then"),
    (AWAY, ("A 10 1 Saw 10 0 15",), {0: [(4, 9)]}, None),
    (AWAY, ("A 10 1 Saw 10 0 26",), {0: [(4, 20)]}, None),
    (AWAY, ("A 10 1 Saw 10 0 16",), {0: [(3, 9)]}, "it pauses at 3 min, where its crew does not shrink"),
    (AWAY, ("A 10 1 Saw 10 0 14",), {0: [(4, 9)]}, "its run on Saw should take 10 min"),
    (AWAY, ("A 10 1 Saw 10 4 19",), {0: [(4, 9)]}, "does not lie between its setup's start and its end"),
    (AWAY, ("A 10 1 Saw 10 0 20",), {0: [(4, 9), (4, 9)]}, "its pauses overlap"),
    (AWAY, ("A 10 1 Saw 10 0 15",), {0: [(4, float("nan"))]}, "its pauses must be numbers"),
    (AWAY, ("A 10 1 Saw 10 1e15 1000000000000010",), {}, "years from the start"),
    (STOPPED, ("A 10 1 Saw 10 0 17",), {0: [(9, 11)]}, None),
    (STOPPED | tool(), ("A 10 1 Saw 10 0 17",), {0: [(9, 11)]}, "only work that needs a crew may pause"),
    (AWAY | SET_UP, ("A 10 1 Saw 10 0 9 19",), {0: [(3, 9)]}, None),
    (AWAY | SET_UP, ("A 10 1 Saw 10 0 10 20",), {0: [(2, 9)]}, "and no setup ends"),
    (AWAY | SET_UP, ("A 10 1 Saw 10 0 3 19",), {0: [(3, 9)]}, "its run starts or ends in its pause"),

    (tool(), IN_TURN, {}, None),
    (STOPPED | tool() | {"orders": [order(), order("B", "Q", 5)]}, ("A 10 1 Saw 10 0 15", "B 10 1 Mill 5 4 9"), {},
     "it needs Die at 4 min. With order A on Saw"),
    (tool() | SET_UP, ("A 10 1 Saw 5 0 3 8", "B 10 1 Mill 10 8 18", "A 10 2 Saw 5 18 23"), {}, "needs Die at 8 min"),
    (tool() | SET_UP, ("A 10 1 Saw 5 0 3 8", "B 10 1 Mill 10 8 18", "A 10 2 Saw 5 18 21 26"), {}, None),
    (tool(), ("A 10 1 Saw 5 0 5", "B 10 1 Mill 10 5 15", "A 10 2 Saw 5 15 20"), {}, None),
    (SET_UP, ("A 10 1 Saw 5 0 3 8", "B 10 1 Mill 10 8 18", "A 10 2 Saw 5 18 21 26"), {}, "should take 0 min"),

    (BILL, ("B 10 1 Mill 4 0 4", "B 10 2 Mill 6 4 10", "A 10 1 Saw 4 4 8", "A 10 2 Saw 6 10 16"), {}, None),
    (BILL, ("B 10 1 Mill 4 0 4", "B 10 2 Mill 6 4 10", "A 10 1 Saw 5 4 9", "A 10 2 Saw 5 10 15"), {},
     "it begins before it has its Q, which order B has yet to deliver"),
    (BOUGHT, ("A 10 1 Saw 6 0 6", "A 10 2 Saw 4 20 24"), {}, "its Q, which is delivered at 20 min"),
    (SHORT, ("A 10 1 Saw 4 20 24", "A 10 2 Saw 6 30 36"), {}, None),
    (SHORT, ("A 10 1 Saw 4 20 24", "A 10 2 Saw 6 24 30"), {}, "which is short, and cannot be there before 30 min"),

    (oven(), SHARED_LOAD, {}, None),
    (oven(), ("A 10 1 Oven 10 0 5 65", "B 10 1 Oven 10 65 110"), {}, None),
    (oven("Cold"), ("A 10 1 Oven 10 0 5 65", "B 10 1 Oven 10 65 110"), {}, "its setup on Oven should take 8 min"),
    (oven("Cold"), SHARED_LOAD, {}, "with order A, which has another recipe"),
    (oven(orders=[order(quantity=20), order("B", "Q")]), ("A 10 1 Oven 20 0 8 73", SHARED_LOAD[1]), {}, "130 % full"),
    (oven(orders=[order(quantity=60)]), ("A 10 1 Oven 60 0 5 185",), {}, None),
    (oven(), ("A 10 1 Oven 10 0 5 65", "B 10 1 Oven 10 10 55"), {}, "it overlaps order A on Oven"),
    (oven(**crew()), SHARED_LOAD, {}, None),
    (oven(machines=[{"machine": "Oven", "kind": "batch", "capacity": 73}]), SHARED_LOAD, {}, None),

    (OUTSIDE, ("A 10 1 Saw 5 0 3 8", "B 10 1 Saw 10 1 4 14", "A 10 2 Saw 5 2 5 10"), {}, None),
    (OUTSIDE, ("A 10 1 Saw 10 0 3 13", "B 10 1 Saw 10 13 23"), {}, "its setup on Saw should take 3 min"),
    (EITHER, ("A 10 1 Mill 5 0 5", "A 10 2 Mill 5 5 10"), {}, None),
    (EITHER, ("A 10 1 Saw 5 0 5", "A 10 2 Mill 5 0 5"), {}, "it runs on Mill and Saw, and one_machine"),
    (REPORTED, ("A 10 1 Saw 4 0 4", "A 20 1 Mill 6 0 6", "A 20 2 Mill 4 6 10"), {}, None),
    (REPORTED, ("A 10 1 Saw 4 0 4", "A 20 1 Mill 7 0 7", "A 20 2 Mill 3 7 10"), {}, "not yet arrived from step 10"),
    (REPORTED, ("A 10 1 Saw 10 0 10", "A 20 1 Mill 10 10 20"), {}, "makes 10 units instead of 4"),
    (REPORTED | {"reported": [{"order": "A", "step": "10", "complete": True}]},
     ("A 10 1 Saw 10 0 10", "A 20 1 Mill 10 10 20"), {}, "the step is reported as done"),
    (LAST_SHIFT, ("A 10 1 Saw 10 50 60",), {}, None),
    (LAST_SHIFT, ("A 10 1 Saw 10 52570080 52570090",), {}, "Saw has no shifts after Mon 1 Mar 01:00"),

    # Recorded work is a fact, and only other work can be at fault.
    (crew() | {"progress": [begun(), begun("B", machine="Mill")]}, TOGETHER, {}, None),
    (crew() | {"progress": [begun("B", machine="Mill")]}, TOGETHER, {}, "Order A, step 10, sublot 1: its run needs"),
    (AWAY | {"progress": [begun()]}, ("A 10 1 Saw 10 0 15",), {}, None),
    (SHORT | {"progress": [begun(quantity=6)]}, ("A 10 1 Saw 6 0 6", "A 10 2 Saw 4 30 34"), {}, None),
    (SHORT | {"progress": [begun(quantity=6)]}, ("A 10 1 Saw 6 0 6", "A 10 2 Saw 4 20 24"), {}, "which is short"),
    (OUTSIDE | {"progress": [begun()]}, ("A 10 1 Saw 10 0 10", "B 10 1 Saw 10 1 4 14"), {}, None),
    (oven(progress=[begun(machine="Oven", end=9)]), ("A 10 1 Oven 10 0 9", "B 10 1 Oven 10 9 54"), {}, None),
    (EITHER | {"progress": [begun(quantity=5)]}, ("A 10 1 Saw 5 0 5", "A 10 2 Mill 5 0 5"), {}, "one_machine"),
    (EITHER | {"progress": [begun(quantity=3), begun(sublot=2, machine="Mill", quantity=3)]},
     ("A 10 1 Saw 3 0 3", "A 10 2 Mill 3 0 3", "A 10 3 Mill 4 3 7"), {}, None),
    (tool() | SET_UP | {"progress": [begun(quantity=5, end=5)]},
     ("A 10 1 Saw 5 0 5", "B 10 1 Mill 10 5 15", "A 10 2 Saw 5 15 20"), {}, "needs Die at 5 min"),
]
# fmt: on


@pytest.mark.parametrize(("data", "lines", "pauses", "words"), CASES)
def test_each_rule_passes_what_keeps_it_and_names_what_breaks_it(data, lines, pauses, words):
    violations = verify(checked_shop(two_orders(**data)), plan_of(*lines, pauses=pauses))
    assert len(violations) == bool(words), violations
    assert not words or words in violations[0]


def test_a_crew_is_checked_in_later_weeks_too():
    setters = {"resources": [{"resource": "Operator", "count": 1, "calendar": "Day"}]}
    data = crew() | setters | {"shifts": shifts("Day", "Mon", "06:00", "14:00"), "orders": [order()]}
    shop, monday = checked_shop(two_orders({"start": MONDAY, "time_unit": "h"}, **data)), 30 * 168
    paused = plan_of(f"A 10 1 Saw 10 {monday + 6} {monday + 176}", pauses={0: [(monday + 14, monday + 174)]})
    assert verify(shop, paused) == []
    assert "none is there" in verify(shop, plan_of(f"A 10 1 Saw 10 {monday + 6} {monday + 16}"))[0]


def test_a_load_counts_once_in_the_figures():
    shop, plan = checked_shop(two_orders({"objective": "cost"}, **oven())), plan_of(*SHARED_LOAD)
    figures = result_of(shop, plan).figures
    assert figures.machines["Oven"] == (65, 8, 1, 73)
    assert figures.objective == 8 + 2 * 60
    assert loads_of(shop, plan) == [(list(plan.operations), "Hot", pytest.approx(0.9))]


def test_an_unlimited_machine_is_never_more_than_full():
    plan = plan_of("A 10 1 Saw 10 0 3 13", "B 10 1 Saw 10 7 10 20")
    assert result_of(checked_shop(two_orders(**OUTSIDE)), plan).figures.machines["Saw"].load == 26 / 40


def test_each_split_adds_its_penalty():
    figures = result_of(shop_with({"split_penalty": 5}), plan_of(*SPLIT)).figures
    assert (figures.makespan, figures.objective) == (24, 29)


def test_pegged_stock_costs_no_holding():
    products = [{"product": "Q", "on_hand": 13, "holding_cost": 2}]
    shop = checked_shop(two_orders(products=products, **BILL))
    assert result_of(shop, plan_of(*TOGETHER)).figures.costs["Holding"] == 6


def test_a_pause_is_neither_setup_time_nor_a_use_of_the_crew():
    shop, plan = checked_shop(two_orders(**AWAY | SET_UP)), plan_of("A 10 1 Saw 10 2 10 20", pauses={0: [(4, 9)]})
    uses = uses_of(shop, plan)["Operator"]
    assert result_of(shop, plan).figures.setup_time == 3
    assert [use[1:] for use in uses] == [(2, 4, 1, "setup"), (9, 10, 1, "setup"), (10, 20, 1, "run")]
    assert taken_over_time(uses) == [(0, 0), (2, 1), (4, 0), (9, 1), (20, 0)]
    assert pauses_of(shop, plan.revised([0], end=[21]), plan.operations[0]) == ((4, 9),)


def test_a_tool_is_in_use_through_the_gap_that_saves_a_setup():
    shop = checked_shop(two_orders(orders=[order()], **tool() | SET_UP))
    uses = uses_of(shop, plan_of("A 10 1 Saw 5 0 3 8", "A 10 2 Saw 5 18 23"))["Die"]
    assert [use[1:] for use in uses] == [(0, 8, 1, "held"), (8, 23, 1, "held")]


@pytest.mark.parametrize(("scrap", "whole", "started"), [(0.3, True, 15), (0.9, True, 100), (0.2, False, 12.5)])
def test_started_quantities_are_rounded_up(scrap, whole, started):
    shop = checked_shop(two_orders({"whole_units": whole}, on_saw={"scrap": scrap}))
    assert started_quantity(shop, plan_of(*TOGETHER).operations[0]) == started
