from datetime import date

from lsdesk.editing.update import update_all, update_orders
from lsdesk.model.problem import Problem
from lsdesk.model.validation import validate
from tests.editing.shops import column, rows, small_shop


def begun_shop():
    pins = rows("order step sublot machine quantity", ("A10", "20", 1, "Mill 2", 60), ("A9", "10", 1, None, 40))
    progress = rows("order step sublot machine quantity start end", ("A10", "10", 1, "Saw", 60, 10, 70))
    return small_shop().with_rows("pins", pins).with_rows("progress", progress)


def order_list(*lines, **tables):
    return Problem.from_dict({"orders": rows("order product quantity", *lines), **tables})


def test_pins_and_progress_stay_with_their_orders():
    update = update_orders(begun_shop(), order_list(("A10", "Axle", 60), ("A11", "Bush", 5)))
    assert column(update.problem, "orders", "order") == ["A10", "A11"]
    assert column(update.problem, "pins", "order") == column(update.problem, "progress", "order") == ["A10"]
    assert update.summary == "Orders: 1 new, 0 changed, 1 removed (A9). Kept 1 of 2 pins. Kept 1 of 1 progress record."
    assert validate(update.problem) == []


def test_a_column_that_the_list_lacks_keeps_its_values():
    problem = update_orders(begun_shop(), order_list(("A10", "Axle", 60))).problem
    assert column(problem, "orders", "due") == [date(2027, 3, 2)]


def test_a_new_quantity_frees_pinned_sizes_but_not_machines():
    problem = update_orders(begun_shop(), order_list(("A10", "Axle", 90), ("A9", "Bush", 50))).problem
    assert problem.rows("pins") == ({"order": "A10", "step": "20", "sublot": 1, "machine": "Mill 2"},)


def test_an_order_for_another_product_starts_afresh():
    problem = update_orders(begun_shop(), order_list(("A10", "Bush", 60))).problem
    assert not problem.rows("pins") + problem.rows("progress")


def test_work_done_is_never_dropped_for_not_fitting():
    problem = update_orders(begun_shop(), order_list(("A10", "Axle", 30))).problem
    assert [finding.table for finding in validate(problem)] == ["progress"]


def test_unlisted_orders_can_be_kept():
    update = update_orders(begun_shop(), order_list(("A11", "Bush", 5)), keep_unlisted=True)
    assert column(update.problem, "orders", "order") == ["A11", "A10", "A9"]
    assert update.problem.rows("pins") == begun_shop().rows("pins")


def test_a_new_product_brings_its_routing_in_the_right_unit():
    routings = rows("product step machine unit_time", ("Cam", "10", "Saw", 0.5), ("Axle", "10", "Saw", 9))
    newer = order_list(("C1", "Cam", 5), routings=routings, settings={"time_unit": "h"})
    assert column(update_orders(small_shop(), newer).problem, "routings", "unit_time") == [1, 2, 0.5, 1.5, 30]


def test_all_data_replaces_the_tables_that_the_file_has():
    routings = rows("product step machine unit_time", ("Axle", "10", "Saw", 3), ("Axle", "20", "Mill 1", 3))
    problem = update_all(begun_shop(), order_list(("A10", "Axle", 60), routings=routings)).problem
    assert column(problem, "routings", "unit_time") == [3, 3]
    assert problem.rows("machines") == small_shop().rows("machines")
    assert (len(problem.rows("pins")), len(problem.rows("progress"))) == (0, 1)  # Mill 2 no longer does step 20
