import pytest

from lsdesk.model.left_out import leave_out, left_out, orders_at_fault, supplied_by, take_back, without_faulty_orders
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop, validate

ROUTINGS = [{"product": name, "step": "10", "machine": "Saw", "unit_time": 1} for name in "PQR"]
ORDERS = [{"order": order, "product": product, "quantity": 10} for order, product in ("AP", "BQ", "CR")]


def problem(**tables):
    return Problem.from_dict({"machines": [{"machine": "Saw"}], "routings": ROUTINGS, "orders": ORDERS, **tables})


def with_b(**cells):
    return {"orders": [ORDERS[0], ORDERS[1] | cells, ORDERS[2]]}


@pytest.mark.parametrize(
    "fault",
    [
        with_b(quantity="many"),
        with_b(quantity=2.5),
        with_b(product="Unknown"),
        {"routings": [ROUTINGS[0], ROUTINGS[1] | {"machine": "Mill"}, ROUTINGS[2]]},
        {"components": [{"product": "Q", "component": "Bar", "step": "5"}]},
        {"pins": [{"order": "B", "step": "5", "sublot": 1}]},
        {"progress": [{"order": "B", "step": "10", "sublot": 1, "machine": "Saw", "quantity": 1}]},
        {"bookings": [{"order": "B", "step": "10", "good": "some"}]},
    ],
)
def test_the_others_are_planned_without_a_faulty_order_and_say_so(fault):
    faulty = problem(**fault)
    without, reasons = without_faulty_orders(faulty)
    shop = checked_shop(without)
    assert (list(reasons), left_out(without), list(shop.orders), shop.problem) == (["B"], ["B"], ["A", "C"], without)
    messages = [each.message for each in validate(without)]
    assert "order B is left out of the plan. Clear this cell to plan it." in messages
    assert take_back(without, ["B"]) == faulty


def test_a_fault_of_the_whole_shop_blames_no_order():
    faulty = problem(downtime=[{"from": 5, "to": 1}])
    assert orders_at_fault(faulty, validate(faulty)) == {}


def test_leaving_one_out_hides_no_error_of_another_and_not_all_can_be():
    faulty = leave_out(problem(**with_b(quantity=2.5)), ["A"])
    assert [(each.row, each.column) for each in validate(faulty) if each.is_error] == [(1, "quantity")]
    assert validate(leave_out(problem(), "ABC"))[0].is_error


def test_the_orders_that_it_supplies_are_named_through_all_levels():
    bill = problem(components=[{"product": "P", "component": "Q"}, {"product": "Q", "component": "R"}])
    assert supplied_by(bill, ["C"]) == ["B", "A"]
    assert "Without it, B will be short of R." in validate(leave_out(bill, ["C"]))[0].message
