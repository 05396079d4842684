"""Commands on several rows or bars, and on a selected order."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from lsdesk.adjust.pins import locked_orders
from tests.adjust.plans import pinned, queue, sizes
from tests.gui.desk import click, click_cell, press, select, shown

CONTROL = Qt.KeyboardModifier.ControlModifier


def sublot_table(scheduler):
    tabs = scheduler.board.tabs
    click(tabs.tabBar(), tabs.tabBar().tabRect(1).center())
    return tabs.sublots


def test_split_and_pin_act_on_every_selected_row_as_one_step(scheduler):
    table = sublot_table(scheduler)
    click_cell(table, 0)
    click_cell(table, 2, modifiers=CONTROL)
    assert scheduler.details.startswith("2 sublots selected Orders A and B")
    press("s")
    assert [sizes(scheduler.result, name) for name in "ABC"] == [[30, 30], [30, 30], [60]]
    press("p")
    assert pinned(scheduler.result) == {("A", "10", 1): 0, ("B", "10", 1): 60}
    assert scheduler.document.undo_stack.count() == 2


def test_ctrl_adds_bars_to_the_selection_and_the_menu_moves_them_all(scheduler):
    scheduler.click("B20")
    click(scheduler.chart.viewport(), scheduler.bar("C20").center().toPoint(), CONTROL)
    assert len(scheduler.board.tabs.orders.selectionModel().selectedRows()) == 2
    scheduler.board.commands.show_menu(scheduler.chart.pos())
    menu = QApplication.activePopupWidget()
    (target,) = menu.actions()[0].menu().actions()
    target.trigger()
    menu.close()
    assert queue(scheduler.result, "Mill 2") == "B 120-240, C 240-360"
    assert scheduler.document.undo_stack.count() == 1


def test_released_orders_show_their_locks_and_keep_their_sizes(scheduler):
    table = scheduler.board.tabs.orders
    select(table, (0, 0), (1, 0))
    press("l")
    assert locked_orders(scheduler.result) == {"A", "C"}
    assert [text.strip() for text in shown(table, 7)] == ["Locked", "Locked", ""]
    assert (len(scheduler.chart.gantt.locked), scheduler.chart.gantt.pinned) == (4, frozenset())
    scheduler.click("A10")
    press("s")
    assert scheduler.notice == "Order A is released, so its sizes are locked. Unlock them first."
    press("ls")
    assert (locked_orders(scheduler.result), sizes(scheduler.result, "A")) == ({"C"}, [30, 30])


def test_an_order_says_what_its_split_gains_and_can_be_made_whole(scheduler, qtbot):
    scheduler.click("A10")
    press("s")
    qtbot.waitUntil(lambda: "Its split saves 30 min of total time" in scheduler.details)
    scheduler.follow("Make it whole")
    assert sizes(scheduler.result, "A") == [60]
    assert "split" not in scheduler.details


def test_done_marks_every_selected_row(scheduler):
    select(sublot_table(scheduler), (0, 0), (2, 0))
    press("d")
    assert set(scheduler.result.shop.begun) == {("A", "10", 1), ("A", "20", 1), ("B", "10", 1)}
    assert scheduler.document.undo_stack.count() == 1
    scheduler.board.commands.not_begun.trigger()
    assert not scheduler.result.shop.begun
