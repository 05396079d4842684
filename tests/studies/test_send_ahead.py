import openpyxl
import pytest

from lsdesk.files.writing import write_send_ahead
from lsdesk.model.sublots import send_ahead_quantity
from lsdesk.model.verify import verify
from lsdesk.studies.send_ahead import plan_with_send_ahead
from tests.files.results import dispatched, factory
from tests.model.shops import SPLIT, order, plan_of, problem_with, result_of, route, shop_with


def simplified(problem, sublots=3):
    best = dispatched(problem, sublots)
    simple = plan_with_send_ahead(best, seconds=1, threads=1)
    assert verify(simple.shop, simple.plan) == []
    return best, simple, {each.name: send_ahead_quantity(each, simple.plan) for each in simple.shop.orders_to_make}


@pytest.mark.parametrize(
    ("settings", "quantity"),
    [
        ({}, 25),
        ({"max_sublots": 3}, 34),
        ({"max_sublots": 3, "sublots": "equal"}, 34),
        ({"max_sublots": 3, "sublots": "identical"}, 34),
        ({"max_sublots": 3, "whole_units": False}, 33.334),
        ({"sublots": "variable"}, 25),
        ({"pack_size": 20}, 40),
        ({"min_sublot_size": 40}, 50),
    ],
)
def test_a_quick_machine_sends_the_least_that_the_rules_allow_ahead_to_a_slow_one(settings, quantity):
    _, simple, quantities = simplified(problem_with(settings, orders=[order(quantity=100)]), sublots=2)
    assert quantities == {"A": quantity}
    assert simple.objective == pytest.approx(quantity + 2 * simple.figures.orders["A"].made)


def test_a_slow_machine_is_better_off_with_a_small_last_sublot():
    routings = [route("P", "10", "Saw", 2), route("P", "20", "Mill", 1)]
    _, simple, quantities = simplified(problem_with({"max_sublots": 2}, routings=routings, orders=[order(quantity=90)]))
    assert (quantities, simple.objective) == ({"A": 60}, 210)


def test_a_pinned_size_becomes_the_quantity():
    pins = [{"order": "A", "step": "20", "sublot": 1, "quantity": 4}]
    best = result_of(shop_with(pins=pins), plan_of(*SPLIT))
    assert send_ahead_quantity(best.shop.orders["A"], plan_with_send_ahead(best, seconds=1).plan) == 4


def test_an_order_that_no_quantity_fits_keeps_its_sublots_and_says_so(tmp_path):
    limits = {"min_sublot_size": 25, "max_sublot_size": 26}
    best, simple, quantities = simplified(problem_with(limits, orders=[order(quantity=101), order("B", quantity=50)]))
    assert quantities == {"A": None, "B": 25}
    write_send_ahead(best, simple, tmp_path / "erp.xlsx")
    book = openpyxl.load_workbook(tmp_path / "erp.xlsx")
    _, first, second = book["Send-ahead"].values
    assert (first[3], first[-1][:18], second[3], second[-1]) == (None, "No single quantity", 25, None)
    assert "costs nothing here" in book["What it costs"]["A2"].value


def test_every_order_of_a_factory_gets_a_quantity():
    best, simple, quantities = simplified(factory())
    assert None not in quantities.values()
    assert verify(best.shop, simple.plan) == []
