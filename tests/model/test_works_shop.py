"""How the tables of format 2 are resolved into the shop."""

import math
from datetime import date

import pytest

from lsdesk.model.features import FORMAT_1, Feature
from lsdesk.model.material import Peg
from lsdesk.model.problem import Problem
from lsdesk.model.routes import Need
from lsdesk.model.validation import checked_shop
from tests.model.shops import MONDAY, begun, crew, order, oven, problem_with, route, shifts, shop_with, tool, two_orders
from tests.solve.random_problems import random_problem

HOURS = {"start": MONDAY, "time_unit": "h"}
BILL = {"components": [{"product": "P", "component": "Q"}]}


@pytest.mark.parametrize(
    ("data", "version"),
    [
        ({}, 1),
        ({"settings": {"one_machine": False, "split_penalty": 0}}, 1),
        ({"orders": [order(customer="Acme")]}, 1),
        ({"settings": {"split_penalty": 5}}, 2),
        ({"orders": [order(max_sublots=2)]}, 2),
        (crew(), 2),
    ],
)
def test_a_problem_is_written_in_the_oldest_format_that_holds_it(data, version):
    written = problem_with(**data).to_dict()
    assert written["format"] == version
    assert version == 2 or not written["settings"]


def test_a_shifts_days_are_written_as_dates():
    rows = [{**shifts("Day", "Mon", "06:00", "14:00")[0], "first_day": "2027-03-08T00:00"}]
    written = problem_with(HOURS, shifts=rows).to_dict()
    assert written["shifts"][0]["first_day"] == "2027-03-08"
    assert Problem.from_dict(written).rows("shifts")[0]["first_day"] == date(2027, 3, 8)


def test_scrap_and_efficiency_are_folded_into_the_modes():
    shop = shop_with(
        machines=[{"machine": "Saw", "efficiency": 0.5, "sublot_cost": 3}, {"machine": "Mill"}],
        routings=[
            route("P", "10", "Saw", 1, scrap=0.2, sublot_time=4, setup_time=7, unit_cost=2),
            route("P", "20", "Mill", 2, scrap=0.5),
        ],
    )
    first, second = shop.orders["A"].steps.values()
    mode = first.modes["Saw"]
    assert (first.started, second.started) == (2.5, 2)
    assert (mode.run_time(10), mode.setup_time, mode.unit_cost) == ((4 + 25) / 0.5, 7, 5)
    assert shop.machines["Saw"].sublot_cost * mode.sublot_time == 3 * 4


def test_a_batch_machine_pays_for_each_load_and_is_set_up_by_recipe():
    shop = shop_with(
        {"no_idle": "order"},
        **oven(changeovers=[{"from": "P", "to": "Q", "time": 99}]) | {"orders": [order(quantity=0)]},
    )
    mode = shop.products["P"].steps["10"].modes["Oven"]
    assert [mode.run_time(size) for size in (1, 25, 26)] == [60, 60, 120]
    assert [shop.setup_time("Oven", before, ("Q", "10")) for before in (None, ("P", "10"))] == [8, 0]
    assert (shop.machines["Oven"].no_idle, shop.changeover("Oven", "P", "Q")) == ("off", None)


def test_of_the_needs_that_match_the_largest_counts_in_each_phase():
    needs = [
        {"resource": "Operator", "amount": 0.5},
        {"resource": "Operator", "product": "Steel", "step": "10", "amount": 2, "during": "setup"},
        {"resource": "Operator", "machine": "Cell", "during": "run"},
    ]
    machines = [{"machine": "Saw"}, {"machine": "Mill", "group": "Cell"}]
    shop = shop_with(**crew(2) | {"needs": needs}, machines=machines, products=[{"product": "P", "family": "Steel"}])
    assert [mode.needs for step in shop.orders["A"].steps.values() for mode in step.modes.values()] == [
        (Need("Operator", 2, 0.5),),
        (Need("Operator", 0.5, 1),),
    ]


def test_overtime_beats_a_holiday_and_a_breakdown_beats_overtime():
    shop = shop_with(
        downtime=[{"from": 0, "to": 100}, {"machine": "Saw", "from": 30, "to": 40}], overtime=[{"from": 20, "to": 50}]
    )
    assert shop.machines["Saw"].calendar.spans == ((20, 30), (40, 50), (100, math.inf))
    assert shop.machines["Mill"].calendar.spans == ((20, 50), (100, math.inf))


def saw_on(*rows):
    return shop_with(
        HOURS, machines=[{"machine": "Saw", "calendar": "Day"}, {"machine": "Mill"}], shifts=rows
    ).machines["Saw"]


def test_a_dated_shift_holds_where_it_begins_between_its_days():
    (night,), (day,) = shifts("Day", "Mon", "22:00", "06:00"), shifts("Day", "Wed", "06:00", "14:00")
    calendar = saw_on(night | {"last_day": "2027-03-08"}, day | {"first_day": "2027-03-10"}).calendar
    assert list(calendar.spans_until(600)) == [(22, 30), (190, 198), (222, 230), (390, 398), (558, 566)]
    assert calendar.closes == math.inf
    assert saw_on(night | {"last_day": "2027-03-08"}).calendar.closes == 198


def test_a_crews_rows_add_up_and_its_week_repeats():
    shop = shop_with(
        HOURS,
        shifts=shifts("Early", "Mon", "06:00", "14:00") + shifts("Late", "Mon", "14:00", "22:00"),
        resources=[{"resource": "Setter", "count": n, "calendar": name} for name, n in (("Early", 3), ("Late", 1))],
        overtime=[{"resource": "Setter", "from": 20, "to": 24}],
        downtime=[{"resource": "Setter", "from": 8, "to": 9, "count": 1}, {"resource": "Setter", "from": 21, "to": 23}],
    )
    setters = shop.resources["Setter"].availability
    first_day = [(0, 0), (6, 3), (8, 2), (9, 3), (14, 1), (20, 2), (21, 0), (23, 1), (24, 0)]
    assert [(since, there) for since, _, there in setters.spans(0, 100)] == first_day
    assert [setters.count_at(50 * 168 + hour) for hour in (5, 6, 8, 14, 22)] == [0, 3, 3, 1, 0]
    assert setters.total(10 * 168) - setters.total(168) == 9 * (3 * 8 + 8)
    assert shop.machines["Saw"].calendar.always_works


def test_demands_go_by_due_date_and_take_their_own_orders_then_stock_then_the_rest():
    orders = [
        order("Late", due=90),
        order("Soon", due=50),
        order("Meant", "Q", 4, feeds="Late"),
        order("Free", "Q", 5, due=30),
        order("Spares", "Q", 50, feeds="none"),
    ]
    deliveries = [{"product": "Q", "quantity": 4, "at": 20}]
    products = [{"product": "Q", "on_hand": 3, "lead_time": 70}]
    shop = checked_shop(two_orders({"now": 5}, orders=orders, deliveries=deliveries, products=products, **BILL))
    assert [(each.order, each.pegs, each.short, each.short_from) for each in shop.demands] == [
        ("Soon", (Peg(3, 0), Peg(4, 20), Peg(3, 0, "Free")), 0, 75),
        ("Late", (Peg(4, 0, "Meant"), Peg(2, 0, "Free", before=3)), 4, 75),
    ]
    assert shop.orders["Free"].need == 5


def test_reported_work_leaves_each_step_its_own_rest():
    shop = shop_with(
        {"min_sublots": 2, "pack_size": 5},
        routings=[route("P", "10", "Saw", 1), route("P", "20", "Mill", 1), route("P", "30", "Saw", 1, scrap=0.5)],
        orders=[order(), order("B")],
        products=[{"product": "P", "on_hand": 5}],
        components=[{"product": "P", "component": "Bar"}, {"product": "P", "component": "Nut", "step": "30"}],
        reported=[
            {"order": "A", "step": "10", "complete": True},
            {"order": "A", "step": "20", "done": 13},
            {"order": "A", "step": "30", "done": 2},
        ],
    )
    a, b = shop.orders.values()
    assert {name: (step.after, a.sizing_at(name).need) for name, step in a.steps.items()} == {
        "20": ((), 4),
        "30": (("20",), 8),
    }
    assert (a.need, a.sizing.kind, a.sizing.pack, a.sizing_at("20").counts) == (8, "variable", 0, range(1, 5))
    assert (b.need, b.sizing.kind) == (7, "consistent")  # two of the five on hand are A's
    assert [(each.component, each.units) for each in shop.demands if each.order == "A"] == [("Nut", 16)]


def test_an_orders_own_rules_beat_its_products():
    products = [{"product": "P", "max_sublots": 2, "one_machine": True}]
    shop = shop_with(products=products, orders=[order(), order("B", max_sublots=3, one_machine=False)])
    assert [(each.sizing.max_count, each.rules.one_machine) for each in shop.orders.values()] == [(2, True), (3, False)]


def test_running_work_waits_where_its_crew_is_away():
    shop = shop_with({"now": 2}, progress=[begun()], downtime=[{"resource": "Operator", "from": 4, "to": 30}], **crew())
    assert (shop.begun["A", "10", 1].end, shop.begun_pauses) == (36, {("A", "10", 1): ((4, 30),)})


def test_a_running_load_ends_as_one():
    shop = shop_with({"now": 9}, **oven(progress=[begun(name, machine="Oven", start=8) for name in "AB"]))
    assert [op.end for op in shop.begun.values()] == [8 + 60 + 5] * 2


@pytest.mark.parametrize(
    ("data", "features"),
    [
        (crew(), {Feature.CREWS}),
        (crew(step="99"), set()),
        (tool() | {"downtime": [{"resource": "Die", "from": 1, "to": 2}]}, {Feature.TOOLS, Feature.RESOURCE_CALENDARS}),
        (BILL, {Feature.PARTS}),
        (BILL | {"products": [{"product": "Q", "on_hand": 10}]}, set()),
        (BILL | {"deliveries": [{"product": "Q", "quantity": 10, "at": 0}]}, set()),
        (BILL | {"orders": [order()], "products": [{"product": "Q", "lead_time": 1}]}, {Feature.MATERIAL}),
        (oven(), {Feature.BATCH_MACHINES}),
        ({"machines": [{"machine": "Saw", "kind": "unlimited"}, {"machine": "Mill"}]}, {Feature.UNLIMITED_MACHINES}),
        ({"reported": [{"order": "A", "step": "10", "done": 1}]}, {Feature.REPORTED_WORK}),
        ({"reported": [{"order": "A", "step": "10", "complete": True}]}, set()),
        ({"settings": {"split_penalty": 1, "one_machine": True}}, {Feature.SPLIT_PENALTY}),
    ],
)
def test_only_what_open_orders_can_meet_is_a_feature(data, features):
    assert checked_shop(two_orders(**data)).features - FORMAT_1 == features


def test_random_works_draw_every_rule_also_with_pins_and_progress():
    drawn = [checked_shop(random_problem(seed, works=True)).features for seed in range(150)]
    new = set(Feature) - FORMAT_1
    for other in (Feature.CALENDARS, Feature.PINS, Feature.REPLANNING):
        assert len(new & set().union(*(features for features in drawn if other in features))) > len(new) / 2
    assert new <= set().union(*drawn)
