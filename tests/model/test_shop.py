"""What a problem's rows come to mean."""

import pytest

from lsdesk.model.problem import Problem
from tests.model.shops import MONDAY, order, problem_with, route, shop_with


def needs(orders, on_hand):
    shop = shop_with(orders=orders, products=[{"product": "P", "on_hand": on_hand}])
    return {name: each.need for name, each in shop.orders.items()}


def test_stock_goes_to_the_orders_due_first():
    assert needs([order("A"), order("B", due=90), order("C", due=50)], 14) == {"A": 10, "B": 6, "C": 0}


def test_an_order_that_states_its_stock_is_served_first():
    assert needs([order("A", due=5), order("B", from_stock=6)], 8) == {"A": 8, "B": 4}


def test_a_due_date_alone_is_the_end_of_the_day_and_a_release_its_beginning():
    made = shop_with({"start": MONDAY, "time_unit": "h"}, orders=[order(release="2027-03-02", due="2027-03-02")])
    assert (made.orders["A"].release, made.orders["A"].due) == (24, 48)


@pytest.mark.parametrize(
    ("listed", "run"), [(["100", "20", "007"], ["007", "20", "100"]), (["cut", "20", "10"], ["cut", "20", "10"])]
)
def test_steps_run_in_numeric_order_only_if_all_are_numbers(listed, run):
    assert list(shop_with(routings=[route("P", step, "Saw", 1) for step in listed]).orders["A"].steps) == run


@pytest.mark.parametrize("direction", [1, -1])
def test_a_machines_own_row_beats_its_work_centres(direction):
    machines = [{"machine": "Old", "group": "Mills"}, {"machine": "New", "group": "Mills"}]
    rows = [route("P", "10", "Mills", 3), route("P", "10", "New", 1)][::direction]
    modes = shop_with(machines=machines, routings=rows).orders["A"].steps["10"].modes
    assert {name: mode.unit_time for name, mode in modes.items()} == {"Old": 3, "New": 1}


def test_the_most_specific_changeover_wins():
    ranked = [("Saw", "Light", "Dark"), ("Saws", "P", "Q"), (None, "P", "Q"), (None, "P", "Dark"), (None, "Light", "Q")]
    rows = [{"machine": machine, "from": a, "to": b, "time": rank} for rank, (machine, a, b) in enumerate(ranked)]
    data = {
        "machines": [{"machine": "Saw", "group": "Saws"}],
        "routings": [route(product, "10", "Saw", 1, setup_time=len(rows)) for product in "PQ"],
        "products": [{"product": "P", "family": "Light"}, {"product": "Q", "family": "Dark"}],
    }
    shops = [shop_with(changeovers=rows[rank:], **data) for rank in range(len(rows) + 1)]
    assert [shop.setup_time("Saw", ("P", "10"), ("Q", "10")) for shop in shops] == [0, 1, 2, 3, 4, 5]


def test_a_problem_survives_its_json_layout():
    problem = problem_with({"start": MONDAY}, orders=[order("007", due="2027-03-02", release="2027-03-01T06:00:30")])
    assert Problem.from_dict(problem.to_dict()) == problem
    assert problem.to_dict()["orders"] == [order("007", due="2027-03-02", release="2027-03-01T06:00:30")]
