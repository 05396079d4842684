import math

import pytest

from lsdesk.model.clock import Clock
from lsdesk.model.workload.backward import required_work
from lsdesk.model.workload.periods import MOST_PERIODS, Length, periods_between
from lsdesk.model.workload.shortages import shortages
from lsdesk.model.workload.table import Workload
from lsdesk.model.workload.work import planned_work
from tests.model.shops import MONDAY, begun, crew, order, plan_of, route, shifts, shop_with
from tests.model.works_plan import planned_works, works


def required(shop, length=Length.DAY):
    return Workload(shop, required_work(shop), length)


def needed(workload, name):
    row = [provider.name for provider in workload.providers].index(name)
    times = {column.title: round(workload.cell(row, n).needed, 6) for n, column in enumerate(workload.columns)}
    return {title: time for title, time in times.items() if time}


def day_shift(settings=None, **tables):
    """The Saw works 8 h a day, and takes 1 h for each unit."""
    usual = {
        "machines": [{"machine": "Saw", "calendar": "Days"}],
        "shifts": shifts("Days", "Mon Tue Wed Thu Fri", "08:00", "16:00"),
        "routings": [route("P", "10", "Saw", 1)],
    }
    return shop_with({"start": MONDAY, "time_unit": "h", **(settings or {})}, **usual | tables)


def test_a_plan_counts_a_load_once_and_a_pause_only_for_the_tool():
    result = planned_works()
    workload = Workload(result.shop, planned_work(result.shop, result.plan), Length.DAY)
    monday = {each.name: workload.cell(row, 1)[:2] for row, each in enumerate(workload.providers)}
    assert monday == {"Lathe": (5, 8), "Oven": (2, 24), "Plater": (8, math.inf), "Operator": (5, 7), "Chuck": (6, 48)}
    assert workload.orders_in(1, 1) == {"S": 1, "T": 1}
    assert workload.cell(0, 0).needed / workload.cell(0, 0).available == result.figures.machines["Lathe"].load


def test_only_what_lies_after_now_counts():
    shop = day_shift({"now": 12}, progress=[begun(start=8)])
    planned = Workload(shop, planned_work(shop, plan_of("A 10 1 Saw 10 8 34")), Length.DAY)
    assert needed(planned, "Saw") == needed(required(shop), "Saw") == {"In all": 6, "Mon 1 Mar": 4, "Tue 2 Mar": 2}
    assert planned.cell(0, 1).available == 4


def test_work_is_needed_in_the_last_working_hours_before_its_due_date():
    workload = required(day_shift(orders=[order(due="2027-03-08T12:00")], **crew(amount=0.5)))
    assert needed(workload, "Saw") == {"In all": 10, "Fri 5 Mar": 6, "Mon 8 Mar": 4}
    assert needed(workload, "Operator") == {"In all": 5, "Fri 5 Mar": 3, "Mon 8 Mar": 2}


@pytest.mark.parametrize(("due", "lacking"), [("2027-03-03", []), ("2027-03-02", [("Saw", 2, "Tue 2 Mar")])])
def test_a_peak_is_a_shortfall_only_if_working_ahead_cannot_take_it(due, lacking):
    workload = required(day_shift(orders=[order(name, quantity=6, due=due) for name in "ABC"]))
    assert workload.cell(0, len(workload.columns) - 1) == (18, 8, True)
    assert [(each.provider.name, each.time, each.period.title) for each in workload.shortfalls()] == lacking


def test_no_work_is_lost_be_it_overdue_far_off_or_without_a_date():
    orders = [order("A", due="2027-03-01"), order("B", due="2031-03-03"), order("C"), order("D", due=-50)]
    times = needed(required(day_shift(orders=orders)), "Saw")
    assert times == {"In all": 40, "Overdue": 12, "Mon 1 Mar": 8, "Later": 10, "No due date": 10}


@pytest.mark.parametrize(("sublots", "sawn"), [(1, ["Hour 1", "Hour 2"]), (2, ["Hour 2", "Hour 3"])])
def test_steps_overlap_as_far_as_sublots_allow(sublots, sawn):
    routings = [route("P", "10", "Saw", 12), route("P", "20", "Mill", 12)]
    shop = shop_with({"max_sublots": sublots}, routings=routings, orders=[order(due=240)])
    assert list(needed(required(shop, None), "Saw")) == ["In all", *sawn]


def test_a_part_is_due_when_its_parent_takes_it():
    orders = [order("S", "Shaft", 20), order("G", "Gear", 20, due="2027-03-03T06:00")]
    workload = required(works(orders=orders))
    assert needed(workload, "Lathe") == {"In all": 5, "Tue 2 Mar": 5}
    assert needed(workload, "Oven")["In all"] == 1  # half a load


def test_alternative_machines_share_a_step_by_their_speed_and_reported_work_is_left_out():
    routings = [route("P", "10", "Saw", 1), route("P", "10", "Mill", 3)]
    shop = shop_with(
        routings=routings, orders=[order(quantity=50)], reported=[{"order": "A", "step": "10", "done": 10}]
    )
    assert needed(required(shop), "Saw")["In all"] == needed(required(shop), "Mill")["In all"] == 30


def test_weeks_begin_on_monday_and_plans_without_dates_count_them():
    clock = day_shift({"start": "2027-03-03T06:00"}).clock
    assert periods_between(clock, 0, 200, Length.WEEK) == [("Week of 1 Mar", 0, 114), ("Week of 8 Mar", 114, 282)]
    assert periods_between(Clock("h"), 30, 72, Length.DAY) == [("Day 2", 30, 48), ("Day 3", 48, 72)]
    assert len(periods_between(clock, 0, 1e5, Length.HOUR)) == MOST_PERIODS


def test_a_shortage_holds_up_its_order_and_those_that_it_supplies():
    ((component, units, (held_up,)),) = shortages(works())
    assert (component, units, held_up.demand.order, held_up.until, held_up.parents) == ("Bar", 10, "S", 6, ["G"])
