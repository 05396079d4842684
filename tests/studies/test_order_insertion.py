"""A new order takes the slack of a plan, and no more."""

import pytest

from benchmarks.shops import plant
from lsdesk.model.errors import DataError, NoPlanError
from lsdesk.model.verify import verify
from lsdesk.solve import solve
from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.new_order import with_new_order
from lsdesk.studies.order_insertion import OrderInsertion
from tests.model.shops import crew, order, problem_with, route
from tests.solve.methods import problem_of
from tests.solve.random_problems import random_problem


def inserted(today, enquiry, deadlines):
    shop, new, _ = new_order = with_new_order(today.shop, enquiry)
    result = OrderInsertion(new_order, today.plan, deadlines).inserted(1, lambda: False)
    in_gaps = OrderInsertion(new_order, today.plan, deadlines).inserted_in_gaps(2, bool) if shop.resources else ()
    for each in filter(None, (result, *in_gaps)):
        assert verify(shop, each.plan) == []
        assert all(each.figures.orders[name].completion <= last + 1e-4 for name, last in deadlines.items())
    return result and result.figures.orders[new].completion


def finishes(result):
    return {name: figures.completion for name, figures in result.figures.orders.items()}


@pytest.mark.parametrize(("slack", "ready"), [(0, 32), (1, 32), (2, 6)])
def test_it_goes_ahead_only_where_the_other_order_can_wait(slack, ready):
    today = solve(problem_of({"A": [("Saw", 1), ("Mill", 1), ("Drill", 1)]}, [10], max_sublots=1))
    assert finishes(today) == {"A": 30}
    assert inserted(today, Enquiry("A", 2), {"A": 30 + slack}) == ready


def test_it_finds_the_gaps_of_a_plant():
    today = solve(plant(1, 60, shifts=True), iterations=500, seconds=600, threads=1)
    dues = {name: max(today.shop.orders[name].due, end) for name, end in finishes(today).items()}
    enquiry = Enquiry(today.shop.orders["O0"].product.name, 20)
    assert inserted(today, enquiry, dues) <= inserted(today, enquiry, finishes(today)) < today.figures.makespan


def test_other_work_makes_room_for_it_in_a_busy_crew():
    """Its machines are free all along, and the one operator never is."""
    tables = {"resources": [{"resource": "Operator", "count": 1}], "needs": [{"resource": "Operator"}]}
    routes = {"A": [("Saw", 1)] * 4, "B": [("Mill", 1), ("Drill", 1)]}
    today = solve(problem_of(routes, [10, 1], tables, max_sublots=1), iterations=5, threads=1)
    new = with_new_order(today.shop, Enquiry("B", 3))
    *_, result = OrderInsertion(new, today.plan, {"A": 48, "B": 48}).inserted_in_gaps(1, bool)
    assert result.figures.orders[new.name].completion == 6


def test_more_sublots_than_the_budget_has_left_give_no_plan():
    today = solve(problem_with({"total_sublots": 3, "max_sublots": 2}), iterations=20, threads=1)
    assert OrderInsertion(with_new_order(today.shop, Enquiry("P", 4)), today.plan, {}).inserted(2, bool) is None


def test_the_orders_for_its_parts_take_the_gaps_too():
    routings = [route("Gear", "10", "Mill", 1), route("Shaft", "10", "Saw", 1), route("P", "10", "Saw", 1)]
    bill = [{"product": "Gear", "component": "Shaft"}]
    problem = problem_with({"max_sublots": 1}, routings=routings, components=bill, orders=[order(release=50)], **crew())
    today = solve(problem, iterations=5, threads=1)
    assert inserted(today, Enquiry("Gear", 10), finishes(today)) == 20


@pytest.mark.parametrize(("works", "shops"), [(False, 150), (True, 45)])
def test_under_any_rules_it_gives_a_valid_plan_or_none(works, shops):
    fitted = 0
    for seed in range(shops):
        try:
            today = solve(random_problem(seed, works=works), iterations=5, seconds=600, threads=1)
            first = next(iter(today.shop.orders.values()))
            enquiry = Enquiry(first.product.name, first.quantity + first.product.on_hand + 1)
            fitted += inserted(today, enquiry, finishes(today)) is not None
        except (DataError, NoPlanError):
            continue
    assert fitted > shops / 3
