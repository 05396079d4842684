"""The studies in shops with crews, tools, parts, ovens and reported work."""

import pytest

from lsdesk.model.sublots import send_ahead_quantity
from lsdesk.model.validation import checked_shop
from lsdesk.solve import solve
from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.limits import SublotLimits, with_transfer_quantities
from lsdesk.studies.points import Lack
from lsdesk.studies.send_ahead import _resized, plan_with_send_ahead
from tests.files.results import works
from tests.model.shops import MONDAY, crew, order, problem_with, route, shifts, shop_with, tool, two_orders
from tests.studies.runners import study, values
from tests.studies.test_new_order import gearboxes

REPORTED = [{"order": "A", "step": "10", "done": 4}]


@pytest.mark.parametrize(("tables", "name"), [(crew(), "Operator"), (tool(), "Die")])
def test_one_more_person_or_tool_helps_where_a_machine_does_not(tables, name):
    answer = study("machines", two_orders({"max_sublots": 1}, **tables))
    assert list(values(answer).values()) == [20, 10, 20, 20]
    assert answer.report.sentence == f"One more {name} helps most, by far: total time falls by 10 min (50 %)."


def test_a_saturday_s_overtime_comes_with_its_crew():
    problem = problem_with(
        {"start": MONDAY, "time_unit": "h", "max_sublots": 1},
        machines=[{"machine": "Saw", "calendar": "Days"}],
        routings=[route("P", "10", "Saw", 1)],
        shifts=shifts("Days", "Fri", "06:00", "14:00"),
        resources=[{"resource": "Operator", "count": 1, "calendar": "Days"}],
        needs=[{"resource": "Operator"}],
    )
    found = values(study("machines", problem))
    assert (found["As today"], found["Overtime on Sat 6 Mar"], found["+1 shift everywhere"]) == (272, 128, 112)


def test_a_limit_yields_to_the_rules_of_single_orders():
    orders = [order(), order("B", max_sublots=2), order("C", max_sublot_size=3), order("D", min_sublots=3)]
    limits = SublotLimits(shop_with(orders=orders))
    counts = {
        limit: [each.sizing.counts for each in checked_shop(limits.at_most(limit)).orders.values()] for limit in (1, 3)
    }
    assert counts[1] == [range(1, 2), range(1, 2), range(4, 5), range(1, 2)]
    assert counts[3] == [range(1, 4), range(1, 3), range(4, 5), range(1, 4)]


def test_a_fixed_transfer_quantity_fits_the_rules_of_single_orders():
    problem, _ = with_transfer_quantities(shop_with(orders=[order(quantity=12), order("B", quantity=8, pack_size=2)]))
    assert {(each.sizing.pack, each.sizing.max_size) for each in checked_shop(problem).orders.values()} == {(4, 4)}


def test_an_order_with_reported_work_is_kept_whole_at_each_step():
    whole = study("orders", problem_with(reported=REPORTED)).points[1].result
    assert ([op.quantity for op in whole.plan.operations], whole.objective) == ([6, 10], 26)


def test_a_send_ahead_quantity_holds_for_what_each_step_has_left():
    best = solve(problem_with({"max_sublots": 3}, reported=REPORTED), iterations=20, threads=1)
    simple = plan_with_send_ahead(best, seconds=0.5, threads=1)
    assert send_ahead_quantity(simple.shop.orders["A"], simple.plan) == 4
    assert [[op.quantity for op in ops] for ops in simple.plan.by_step.values()] == [[4, 2], [4, 4, 2]]


def test_longer_setups_leave_an_oven_s_time_alone():
    routings = [route("P", "10", "Saw", 1, setup_time=2), route("P", "20", "Mill", 0, sublot_time=50, load_size=10)]
    problem = problem_with(machines=[{"machine": "Saw"}, {"machine": "Mill", "kind": "batch"}], routings=routings)
    assert list(values(study("setups", problem)).values()) == [60, 61, 62, 64, 68]


def test_rules_that_crews_exclude_are_skipped_and_an_order_s_own_rule_is_varied():
    answer = study("rules", two_orders(orders=[order(intermingling=False), order("B", "Q")], **crew()))
    assert sum(point.lack is Lack.REFUSED for point in answer.points) == 4
    allowed = next(point for point in answer.points if point.label == "Allowing intermingling")
    assert allowed.result.shop.orders["A"].rules.intermingling


def quoted(**tables):
    """20 gearboxes take 40 blanks at 1 min and 40 shafts at 2 min on the Saw, and then 20 min on the Mill."""
    problem = gearboxes(orders=[order("A", "Gearbox", 5)], **tables).problem.with_settings(max_sublots=1)
    answer = study("quote", problem, enquiry=Enquiry("Gearbox", 20))
    return answer.report, answer.points[0].result


def test_a_quote_waits_for_its_parts_and_says_which_delivery_sets_the_date():
    products = [{"product": "Shaft", "on_hand": 10}]
    report, result = quoted(products=products, deliveries=[{"product": "Bar", "quantity": 40, "at": 60}])
    assert result.figures.orders["New 1"].completion == result.shop.orders["New 1"].due == 60 + 40 + 80 + 20
    assert report.sentence.endswith(
        "The date is set by Shaft from order New 1-1 (there after 3 h), which waits for Blank from order New 1-1-1 "
        "(there after 1 h 40 min), which waits for the delivery of Bar (after 1 h)."
    )
    assert "It comes with orders for its missing parts: 40 × Shaft and 40 × Blank." in report.notes


@pytest.mark.parametrize(
    ("lead_time", "words"), [(0, "too little Bar, and no lead time is set"), (90, "Bar that is still to be")]
)
def test_a_quote_says_what_has_to_be_bought(lead_time, words):
    report, result = quoted(products=[{"product": "Shaft", "on_hand": 10}, {"product": "Bar", "lead_time": lead_time}])
    assert (result.figures.orders["New 1"].completion, report.notes[-1]) == (lead_time + 140, "To be bought: 40 × Bar.")
    assert words in report.sentence


def test_new_sublots_keep_the_rows_and_loads_of_the_old_ones():
    result = works()
    resized = _resized(result.shop, result.plan, {"A": ((6, 4),) * 3})
    assert "".join(op.order for op in resized.operations) == "BCAAAACAAC"
    assert {op[5:] for op in resized.by_machine["Oven"]} == {(39.5, 44.5, 74.5)}
