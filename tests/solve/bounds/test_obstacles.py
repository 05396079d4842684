"""What is said of lateness where its bound says nothing."""

from dataclasses import replace

import pytest

from lsdesk.model.headline import headline
from lsdesk.solve import solve
from lsdesk.solve.bounds.obstacles import obstacles
from tests.model.shops import order, route, shop_with

HOURS = {"time_unit": "h", "start": "2027-03-01T00:00", "objective": "tardiness", "max_sublots": 1}


@pytest.mark.parametrize(
    ("orders", "words"),
    [
        ([order(due=100)], "no week is overloaded, and no order is sure to be late"),
        ([order(due=60, release=55), order("B", due=500)], "1 order late even in an empty shop: A"),
        ([order(name, quantity=100, due=168) for name in "AB"], "overloaded: Saw by 32 h up to the week of 1 Mar"),
    ],
)
def test_it_names_the_orders_that_are_late_alone_and_the_overloaded_weeks(orders, words):
    assert obstacles(shop_with(HOURS, routings=[route("P", "10", "Saw", 1)], orders=orders)) == words


def test_the_headline_shows_them_only_where_the_bound_says_nothing():
    orders = [order(name, quantity=100, due=168) for name in "AB"]
    result = solve(shop_with(HOURS, routings=[route("P", "10", "Saw", 1)], orders=orders).problem, iterations=5)
    assert headline(replace(result, bound=0.0))[3].detail.startswith("overloaded: Saw by 32 h")
    assert "overloaded" not in headline(result)[3].detail
