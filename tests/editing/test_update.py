from datetime import date
from random import Random

import pytest

from lsdesk.editing.bill import with_part_orders
from lsdesk.editing.merge import Author
from lsdesk.editing.update import Update, tables_of
from lsdesk.model.problem import Problem
from lsdesk.model.validation import validate
from tests.editing.shops import column, rows, small_shop, small_works


def begun_shop():
    pins = rows("order step sublot machine quantity", ("A10", "20", 1, "Mill 2", 60), ("A9", "10", 1, None, 40))
    progress = rows("order step sublot machine quantity start end", ("A10", "10", 1, "Saw", 60, 10, 70))
    return small_shop().with_rows("pins", pins).with_rows("progress", progress)


def order_list(*lines, **tables):
    return Problem.from_dict({"orders": rows("order product quantity weight", *lines), **tables})


def update(current, newer, base=None):
    return Update(current, tables_of(base or Problem()), tables_of(newer))


def proposed(current, newer, base=None):
    made = update(current, newer, base)
    return made.applied(change for change in made.changes if change.is_proposed)[0]


def only(**tables):
    return Problem.from_dict(tables)


@pytest.mark.parametrize(
    ("was", "ours", "theirs", "author", "outcome"),
    [
        (1, 1, 2, Author.FILE, 2),
        (1, 2, 1, Author.USER, 2),
        (1, 2, 3, Author.BOTH, 2),
        (1, 2, 2, None, 2),
        (None, None, 2, Author.FILE, 2),
        (None, 2, None, Author.USER, 2),
        (None, 2, 3, Author.BOTH, 2),
        (1, 1, None, Author.FILE, None),
        (1, None, 1, Author.USER, None),
        (1, None, 2, Author.BOTH, None),
        (1, 2, None, Author.BOTH, 2),
    ],
)
def test_only_what_the_file_alone_has_changed_is_proposed(was, ours, theirs, author, outcome):
    base, current, newer = (
        order_list(("A", "Axle", 5), *[("B", "Bush", each)] * bool(each)) for each in (was, ours, theirs)
    )
    made = update(current, newer, base)
    assert [change.author for change in made.changes] == [author] * bool(author)
    assert column(proposed(current, newer, base), "orders", "quantity") == [5, *[outcome] * bool(outcome)]
    assert made.applied(made.changes)[0] == newer


def test_cells_of_one_row_are_merged_one_by_one():
    base, current, newer = (order_list(("A", "Axle", *cells)) for cells in ((5, 1), (5, 9), (7, 2)))
    assert [(each.columns, each.is_proposed) for each in update(current, newer, base).changes] == [
        (("quantity",), True),
        (("weight",), False),
    ]
    assert proposed(current, newer, base) == order_list(("A", "Axle", 7, 9))


def test_with_nothing_taken_nothing_changes_and_with_all_the_file_wins():
    random = Random(1)

    def some():
        return order_list(*((name, "Axle", random.randint(1, 2)) for name in "ABCDEF" if random.random() < 0.8))

    for _ in range(100):
        base, current, newer = some(), some(), some()
        made = update(current, newer, base)
        assert sorted(map(str, made.applied(())[0].rows("orders"))) == sorted(map(str, current.rows("orders")))
        assert made.applied(made.changes)[0] == newer
        assert not any(each.is_proposed for each in update(proposed(current, newer, base), newer, newer).changes)


def test_named_steps_follow_the_files_new_order_and_that_is_said():
    def routings(*steps):
        return only(routings=rows("product step machine unit_time", *(("P", step, "M", 1) for step in steps)))

    problem, notes = update(routings("cut", "bend"), routings("bend", "cut"), routings("cut", "bend")).applied(())
    assert (problem, notes) == (routings("bend", "cut"), ["The steps of P now come in the order bend, cut."])
    ours, base = routings("cut", "wash", "paint"), routings("cut", "paint")
    assert proposed(ours, routings("saw", "cut", "paint"), base) == routings("saw", "cut", "wash", "paint")


def test_a_setting_is_merged_like_a_cell_but_the_clock_stays():
    base, newer = only(settings={"max_sublots": 2}), only(settings={"max_sublots": 3, "now": 5})
    assert proposed(base.with_settings(no_wait=True), newer, base).settings == {"max_sublots": 3, "no_wait": True}
    assert proposed(base, newer).settings == {"max_sublots": 2}  # it is not known whose the 2 is


def test_pins_and_progress_stay_and_go_with_their_orders():
    made = update(begun_shop(), order_list(("A10", "Axle", 60), ("A11", "Bush", 5)))
    problem, notes = made.applied(made.changes)
    assert column(problem, "orders", "order") == ["A10", "A11"]
    assert column(problem, "pins", "order") == column(problem, "progress", "order") == ["A10"]
    assert (notes, validate(problem)) == (["Removed with their orders: 1 pin."], [])


def test_a_column_that_the_list_lacks_keeps_its_values():
    assert column(proposed(begun_shop(), order_list(("A10", "Axle", 60))), "orders", "due") == [date(2027, 3, 2)]


def test_an_order_for_another_product_starts_afresh():
    problem = proposed(begun_shop(), order_list(("A10", "Bush", 60)))
    assert not problem.rows("pins") + problem.rows("progress")


def test_work_done_is_never_dropped_for_not_fitting():
    assert proposed(begun_shop(), order_list(("A10", "Axle", 30))).rows("progress") == begun_shop().rows("progress")


def test_with_no_record_of_the_file_only_orders_go_unasked():
    newer = order_list(("A10", "Axle", 60), downtime=rows("from to", (10, 20)))
    held = [(each.table, each.kind) for each in update(small_shop(), newer).changes if each.is_held_back]
    assert held == [("downtime", "gone")]
    assert len(proposed(small_shop(), newer).rows("downtime")) == 2


def test_the_last_routing_of_an_ordered_product_is_held_back():
    base = only(routings=small_shop().rows("routings"))
    assert proposed(small_shop(), only(routings=base.rows("routings")[:2]), base) == small_shop()


def test_a_files_progress_joins_that_of_the_project():
    keys = "order step sublot machine quantity start end"
    current = begun_shop().with_rows("progress", rows(keys, ("A10", "10", 1, "Saw", 60, 10)))
    newer = only(progress=rows(keys, ("A10", "10", 1, "Saw", 60, 10, 75), ("A9", "10", 1, "Saw", 40, 95, 115)))
    base = only(progress=rows(keys, ("A9", "20", 1, "Mill 1", 40, 0, 0)))
    assert proposed(current, newer, base).rows("progress") == newer.rows("progress")
    assert proposed(proposed(current, newer), base, newer).rows("progress")[-2:] == newer.rows("progress")


def bookings(*lines):
    return only(bookings=rows("order step good end", *lines))


def test_bookings_count_once_and_stay_when_the_file_moves_on():
    monday, tuesday = bookings(*[("A10", "10", 20, 30)] * 2), bookings(("A10", "10", 5, 90))
    problem = proposed(small_shop(), monday)
    assert update(problem, monday, monday).changes == update(problem, monday).changes == ()
    assert column(proposed(problem, tuesday, monday), "bookings", "good") == [20, 20, 5]


def test_a_booking_that_was_deleted_stays_so_and_a_corrected_one_replaces_the_old():
    base = bookings(("A10", "10", 200, 30), ("A9", "10", 7, 50))
    current = small_shop().with_rows("bookings", base.rows("bookings")[:1])
    newer = bookings(("A10", "10", 20, 30), ("A9", "10", 7, 50))
    assert column(proposed(current, newer, base), "bookings", "good") == [20]


def test_orders_for_parts_and_reported_work_stay_and_go_with_their_order():
    works = with_part_orders(small_works())
    assert proposed(works, order_list(("P1", "Pump", 20))) == works
    for line in (("P2", "Pump", 20), ("P1", "Blade", 20)):
        problem = proposed(works, order_list(line))
        assert (column(problem, "orders", "order"), problem.rows("reported")) == ([line[0]], ())


def test_an_order_no_longer_feeds_one_that_is_gone():
    orders = rows("order product quantity feeds", ("P1", "Pump", 20), ("R7", "Rotor", 15, "P1"))
    problem = proposed(small_works().with_rows("orders", orders), order_list(("R7", "Rotor", 15)))
    assert column(problem, "orders", "feeds") == [None]


def test_a_count_stays_unless_the_file_says_anew_how_far_the_order_has_got():
    def reported(*lines):
        return only(reported=rows("order step done complete", *lines))

    base = reported(("A10", "20", 30))
    current = small_shop().with_rows("reported", base.rows("reported"))
    assert column(proposed(current, reported(("A10", "10", 50)), base), "reported", "done") == [50, 30]
    assert column(proposed(current, reported(("A10", "10", None, True)), base), "reported", "step") == ["10"]
