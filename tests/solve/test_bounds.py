"""Each bound on a shop where it is tight. That none is ever too high is held in test_properties.py."""

import pytest

from lsdesk import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.solve.bounds import lower_bound


def bound(routings, orders, machines=None, shifts=(), **settings):
    rows = [dict(zip(("product", "step", "machine", "unit_time", "setup_time"), row, strict=False)) for row in routings]
    data = {
        "settings": settings,
        "machines": machines or [{"machine": name} for name in {row["machine"] for row in rows}],
        "routings": rows,
        "orders": [{"order": f"O{number}", **order} for number, order in enumerate(orders)],
        "shifts": list(shifts),
    }
    return lower_bound(checked_shop(Problem.from_dict(data)))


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
