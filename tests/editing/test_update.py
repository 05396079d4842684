from datetime import date

from lsdesk.editing.bill import with_part_orders
from lsdesk.editing.update import update_all, update_orders
from lsdesk.model.problem import Problem
from lsdesk.model.validation import validate
from tests.editing.shops import column, rows, small_shop, small_works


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


def test_orders_for_parts_and_reported_work_stay_and_go_with_their_order():
    works = with_part_orders(small_works())
    update = update_orders(works, order_list(("P1", "Pump", 20)))
    assert (update.problem, update.removed) == (works, ())
    for line in (("P2", "Pump", 20), ("P1", "Blade", 20)):
        problem = update_orders(works, order_list(line)).problem
        assert (column(problem, "orders", "order"), problem.rows("reported")) == ([line[0]], ())


def test_an_order_no_longer_feeds_one_that_is_gone():
    orders = rows("order product quantity feeds", ("P1", "Pump", 20), ("R7", "Rotor", 15, "P1"))
    problem = update_orders(small_works().with_rows("orders", orders), order_list(("R7", "Rotor", 15))).problem
    assert column(problem, "orders", "feeds") == [None]


def test_newer_counts_replace_those_of_their_orders():
    update = update_orders(
        small_works(), order_list(("P1", "Pump", 20), reported=rows("order step done", ("P1", "10", 7)))
    )
    assert column(update.problem, "reported", "done") == [7]
    assert update.summary.endswith("Took 1 reported count.")


def test_a_new_product_brings_its_parts_through_all_levels():
    works = small_works()
    current = works.with_rows("orders", rows("order product quantity", ("B1", "Blade", 5)))
    for table in ("routings", "components", "products", "needs"):
        current = current.with_rows(table, [row for row in works.rows(table) if row.get("product", "Blade") == "Blade"])
    problem = update_orders(current, works).problem
    assert all(sorted(map(str, problem.rows(table))) == sorted(map(str, works.rows(table))) for table in works.tables)
