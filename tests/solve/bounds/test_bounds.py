"""Each bound on a shop where it is tight, or nearly so. That none is ever too high is held in test_claims.py."""

from itertools import chain, repeat

import pytest

from lsdesk import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.solve.bounds import lower_bound
from tests.solve.methods import problem_of


def shop_of(routings, orders, machines=None, shifts=(), changeovers=(), **settings):
    rows = [dict(zip(("product", "step", "machine", "unit_time", "setup_time"), row, strict=False)) for row in routings]
    data = {
        "settings": settings,
        "machines": machines or [{"machine": name} for name in {row["machine"] for row in rows}],
        "routings": rows,
        "orders": [{"order": f"O{number}", **order} for number, order in enumerate(orders)],
        "shifts": list(shifts),
        "changeovers": list(changeovers),
    }
    return checked_shop(Problem.from_dict(data))


def bound(*tables, **settings):
    return lower_bound(shop_of(*tables, **settings))


def test_two_machines_in_line_need_the_first_geometric_sublot():
    routings, order = [("P", 1, "A", 1), ("P", 2, "B", 2)], {"product": "P", "quantity": 70}
    assert bound(routings, [order], max_sublots=3, whole_units=False) == pytest.approx(150)


def test_a_machine_needs_its_load_one_setup_a_product_and_the_shortest_tail():
    routings, order = [("P", 1, "A", 2, 15), ("P", 2, "B", 1)], {"product": "P", "quantity": 10}
    assert bound(routings, [order] * 3, max_sublots=1) == 85


def test_late_releases_bound_the_work_behind_them():
    orders = [{"product": "P", "quantity": 10, "release": release} for release in (0, 100, 100)]
    assert bound([("P", 1, "A", 1)], orders) == 120


def test_unlike_machines_share_the_load_by_their_speed():
    orders = [{"product": "P", "quantity": 100}] * 4
    assert 290 < bound([("P", 1, "A", 1), ("P", 1, "B", 3)], orders, max_sublots=1) <= 300


def test_load_counts_working_time_only():
    shifts = [{"calendar": "Day", "day": day, "from": "06:00", "to": "14:00"} for day in ("Mon", "Tue")]
    machines, orders = [{"machine": "A", "calendar": "Day"}], [{"product": "P", "quantity": 300}] * 2
    assert bound([("P", 1, "A", 1)], orders, machines, shifts, start="2027-03-01T06:00") == pytest.approx(1560)


def test_completion_is_bounded_by_the_shortest_first():
    orders = [{"product": "P", "quantity": quantity} for quantity in (30, 10, 20)]
    assert bound([("P", 1, "A", 1)], orders, objective="completion") == pytest.approx(100 / 3)


def test_orders_that_queue_for_a_machine_cannot_all_be_on_time():
    orders = [{"product": "P", "quantity": 10, "due": 10}] * 3
    assert bound([("P", 1, "A", 1)], orders, objective="tardiness") == pytest.approx(30)


def test_the_largest_sublot_has_to_pass_every_step():
    routings = [("P", step, f"M{step}", 1) for step in range(10)]
    assert 200 < bound(routings, [{"product": "P", "quantity": 40}], max_sublots=2) <= 220


def test_a_sublot_waits_for_each_shift_on_its_way():
    shifts = [{"calendar": "Day", "day": day, "from": "06:00", "to": "14:00"} for day in ("Mon", "Tue")]
    machines = [{"machine": name, "calendar": "Day"} for name in "ABC"]
    routings, orders = [("P", step, name, 1) for step, name in enumerate("ABC")], [{"product": "P", "quantity": 200}]
    assert bound(routings, orders, machines, shifts, start="2027-03-01T06:00", max_sublots=1) == pytest.approx(1560)


def test_all_products_but_the_first_need_a_changeover():
    routings, orders = [(name, 1, "A", 1) for name in "PQR"], [{"product": name, "quantity": 10} for name in "PQR"]
    matrix = [{"from": old, "to": new, "time": 7 * (old != new)} for old in "PQR" for new in "PQR"]
    assert bound(routings, orders, changeovers=matrix) == 44
    assert bound(routings, orders, changeovers=matrix[2:]) == 37


def test_orders_that_stay_together_hold_a_machine_while_they_stream_in():
    routings = [(name, step, machine, time) for name in "PQ" for step, machine, time in ((1, "A", 1), (2, "B", 2))]
    orders = [{"product": name, "quantity": 30} for name in "PQ"]
    assert bound(routings, orders, max_sublots=2, intermingling=False) == 130


def test_the_queues_of_all_machines_add_up():
    routings = [(name, 1, name.lower(), 1) for name in "PQR"]
    orders = [{"product": name, "quantity": 10, "due": 10} for name in "PQR" for _ in range(2)]
    assert 25 < bound(routings, orders, objective="tardiness") <= 30


def test_orders_that_can_wait_hide_no_lateness():
    orders = [{"product": "P", "quantity": 10, "due": due} for due in (10, 10, 1000)]
    assert 8.5 < bound([("P", 1, "A", 1)], orders, objective="tardiness") <= 10


def test_orders_that_are_released_late_cannot_use_the_idle_time_before():
    orders = [{"product": "P", "quantity": 10, "release": at, "due": at + 10} for at in (0, 100, 100)]
    assert 8.5 < bound([("P", 1, "A", 1)], orders, objective="tardiness") <= 10


def test_units_wait_for_the_slower_step_that_follows():
    routings, orders = [("P", 1, "A", 1), ("P", 2, "B", 2)], [{"product": "P", "quantity": 40}]
    rules = {"sublots": "equal", "max_sublots": 4, "whole_units": False}
    assert bound(routings, orders, objective="cost", wip_cost=1, **rules) == pytest.approx(10 * (20 + 40 + 60 + 80))


def test_an_order_that_supplies_another_has_that_ones_way_as_its_tail():
    routes = {"Pump": [("Bench", 2)], "Fan": [("Rig", 2)], "Shaft": [("Lathe", 1)], "Hub": [("Lathe", 1)]}
    bill = [{"product": "Pump", "component": "Shaft"}, {"product": "Fan", "component": "Hub"}]
    assert lower_bound(checked_shop(problem_of(routes, [10] * 4, {"components": bill}, max_sublots=1))) == 40


def test_orders_that_queue_for_a_crew_cannot_all_be_on_time():
    tables = {"resources": [{"resource": "Operator", "count": 1}], "needs": [{"resource": "Operator"}]}
    tables["orders"] = [{"order": name, "product": name, "quantity": 10, "due": 10} for name in "PQR"]
    problem = problem_of({name: [(name.lower(), 1)] for name in "PQR"}, [10] * 3, tables, objective="tardiness")
    assert lower_bound(checked_shop(problem)) == pytest.approx(30)


def test_a_load_that_could_go_elsewhere_may_save_the_setup_of_its_recipe():
    oven = {"machine": "Oven", "unit_time": 0, "load_size": 10, "recipe": "Hot"}
    data = {
        "machines": [{"machine": "Oven", "kind": "batch"}, {"machine": "Torch"}],
        "routings": [
            {"product": "P", "step": "10", "sublot_time": 1, **oven},
            {"product": "P", "step": "10", "machine": "Torch", "unit_time": 1},
            {"product": "Q", "step": "10", "setup_time": 50, "sublot_time": 10, **oven},
        ],
        "orders": [{"order": name, "product": name, "quantity": 10} for name in "PQ"],
    }
    assert lower_bound(checked_shop(Problem.from_dict({"format": 2, **data}))) <= 1 + 10


def test_sublots_that_the_rules_force_pay_the_split_penalty():
    assert bound([("P", 1, "A", 1)], [{"product": "P", "quantity": 10}], max_sublot_size=4, split_penalty=0.5) == 11


def test_stopping_at_any_point_leaves_a_bound():
    shop = shop_of([("P", 1, "A", 1)], [{"product": "P", "quantity": 10, "due": 10}] * 3, objective="tardiness")
    bounds = [lower_bound(shop, chain(repeat(False, calls), repeat(True)).__next__) for calls in range(0, 60, 7)]
    assert (min(bounds), max(bounds)) == (0, pytest.approx(30))
