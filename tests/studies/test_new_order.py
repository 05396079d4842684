"""An enquiry gets its missing parts, and takes nothing from the existing orders."""

import pytest

from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.new_order import with_new_order
from tests.model.shops import order, route, shop_with

ROUTINGS = [route("Gearbox", "10", "Mill", 1), route("Shaft", "10", "Saw", 2), route("Blank", "10", "Saw", 1)]
BILL = [
    {"product": "Gearbox", "component": "Shaft", "quantity": 2},
    {"product": "Shaft", "component": "Blank"},
    {"product": "Blank", "component": "Bar"},
]


def gearboxes(**tables):
    return shop_with(
        **{"routings": ROUTINGS, "components": BILL, "orders": [order("A", "Gearbox", 5, due=500)], **tables}
    )


def quantities(new):
    return [(new.shop.orders[name].product.name, new.shop.orders[name].need) for name in new.orders]


def pegs(shop):
    return {each.order: each.pegs for each in shop.demands if not each.order.startswith("New")}


def test_the_bill_is_exploded_through_all_levels_less_the_spare_stock():
    shop = gearboxes(products=[{"product": "Shaft", "on_hand": 14}])
    new = with_new_order(shop, Enquiry("Gearbox", 20))
    assert quantities(new) == [("Blank", 36), ("Shaft", 36), ("Gearbox", 20)]
    assert pegs(new.shop) == pegs(shop)


def test_a_quoted_part_takes_only_spare_stock_and_feeds_no_one():
    shop = gearboxes(products=[{"product": "Shaft", "on_hand": 14}])
    assert quantities(with_new_order(shop, Enquiry("Shaft", 6))) == [("Blank", 2), ("Shaft", 2)]
    assert pegs(with_new_order(gearboxes(), Enquiry("Shaft", 6)).shop) == {"A": ()}


def test_an_order_keeps_its_stock_when_its_product_becomes_a_component():
    shop = gearboxes(orders=[order("S", "Shaft", 8, feeds="none")], products=[{"product": "Shaft", "on_hand": 8}])
    new = with_new_order(shop, Enquiry("Gearbox", 3))
    assert (new.shop.orders["S"].need, quantities(new)[1]) == (0, ("Shaft", 6))


def test_no_existing_order_waits_for_what_rounding_a_part_order_leaves_over():
    shop = gearboxes(
        components=[BILL[0] | {"quantity": 0.5}],
        orders=[order("A", "Gearbox", 4, due=50), order("S", "Shaft", 2, due=40)],
    )
    new = with_new_order(shop, Enquiry("Gearbox", 3))
    assert (quantities(new), pegs(new.shop)) == ([("Shaft", 2), ("Gearbox", 3)], pegs(shop))


@pytest.mark.parametrize(("theirs", "ready", "due"), [(500, 400, 500), (500, 600, 600), (None, 400, None)])
def test_behind_the_others_it_gets_no_due_date_that_would_win_it_their_delivery(theirs, ready, due):
    deliveries = [{"product": "Bar", "quantity": 5, "at": at} for at in (10, 300)]
    bill, orders = [{"product": "Gearbox", "component": "Bar"}], [order("A", "Gearbox", 5, due=theirs)]
    new = with_new_order(gearboxes(components=bill, deliveries=deliveries, orders=orders), Enquiry("Gearbox", 5))
    assert new.due_behind_others(ready).orders[new.name].due == due


@pytest.mark.parametrize(("now", "release"), [(None, 0), (20, 80)])
def test_it_and_its_parts_stay_out_of_the_frozen_span_of_a_running_plan(now, release):
    new = with_new_order(gearboxes(settings={"now": now, "frozen": 60}), Enquiry("Gearbox", 5))
    assert [new.shop.orders[name].release for name in new.orders] == [release] * 3
