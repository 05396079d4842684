"""Changing the plan by hand."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from tests.adjust.plans import pinned, queue, sizes
from tests.gui.desk import NONE, click, press, shown


def test_a_drag_to_another_machine_changes_the_figures_and_can_be_undone(scheduler):
    before = scheduler.result
    scheduler.drag("B20", "Mill 2", 120)
    assert queue(scheduler.result, "Mill 2") == "B 120-240"
    assert (scheduler.figures[0], scheduler.figures[2], scheduler.chart.ghost) == ("5 h", "None", None)
    assert scheduler.notice.endswith("The plan finishes 2 h sooner. Late orders: 0 instead of 1.")
    scheduler.board.tabs.setCurrentWidget(scheduler.board.tabs.changes)
    assert [text.strip() for text in shown(scheduler.board.tabs.changes, 3)] == ["1 h sooner", "2 h sooner"]
    press("{Ctrl+Z}")
    assert scheduler.result is before
    assert scheduler.figures[0] == "7 h"


def test_a_drag_into_free_time_pins_it_there(scheduler):
    scheduler.drag("C10", "Saw", 240)
    assert pinned(scheduler.result) == {("C", "10", 1): 240}
    assert not scheduler.document.is_out_of_date


def test_shift_drags_the_whole_order(scheduler):
    scheduler.drag("C10", "Saw", 0, Qt.KeyboardModifier.ShiftModifier)
    assert queue(scheduler.result, "Mill 1") == "C 60-180, A 180-300, B 300-420"


@pytest.mark.parametrize("modifiers", [NONE, Qt.KeyboardModifier.ShiftModifier])
def test_a_drop_that_cannot_work_says_why_and_leaves_no_undo_step(scheduler, modifiers):
    scheduler.carry("B10", "Mill 2", 200, modifiers)
    assert not scheduler.chart.ghost.is_allowed
    scheduler.let_go()
    assert scheduler.notice.startswith("Mill 2 cannot do step 10")
    assert (scheduler.document.undo_stack.count(), scheduler.chart.ghost) == (0, None)


def test_escape_calls_a_drag_off(scheduler):
    scheduler.carry("B20", "Mill 2", 200)
    press("{Esc}")
    scheduler.let_go()
    assert scheduler.document.undo_stack.count() == 0


def test_keys_split_resize_move_and_merge(scheduler):
    scheduler.click("A20")
    press("s")
    dialog = scheduler.dialog("r")
    press("20")
    scheduler.confirm(dialog)
    assert sizes(scheduler.result, "A") == [20, 40]
    press("{Ctrl+Down}")
    assert queue(scheduler.result, "Mill 2") == "A 20-60"
    press("m")
    assert queue(scheduler.result, "Mill 2") == "A 60-180"
    assert scheduler.document.undo_stack.count() == 4


def test_the_context_menu_moves_it_to_another_machine(scheduler):
    scheduler.click("C20")
    point = scheduler.bar("C20").center().toPoint()
    QApplication.sendEvent(scheduler.chart.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    press("{Down}{Right}{Return}")
    assert queue(scheduler.result, "Mill 2") == "C 180-300"


def test_plan_works_around_a_pin(scheduler, qtbot):
    scheduler.click("C10")
    press("p")
    held = scheduler.state.operation
    scheduler.window.planner.seconds = 1
    with qtbot.waitSignal(scheduler.window.planner.finished, timeout=30_000):
        press("{F5}")
    assert scheduler.result.plan.by_key[held.key] == held
    assert scheduler.result.objective < 420
    scheduler.click("C10")
    press("p")
    assert scheduler.document.problem.rows("pins") == ()


def test_a_plan_that_is_out_of_date_is_marked_and_is_not_adjusted(scheduler):
    scheduler.document.change("Edit", problem=scheduler.document.problem.with_settings(max_sublots=2))
    assert "out of date" in scheduler.board.banner.message.text
    scheduler.drag("B20", "Mill 2", 120)
    assert "Press Plan" in scheduler.notice
    assert (queue(scheduler.result, "Mill 2"), scheduler.chart.ghost) == ("", None)
    click(scheduler.board.banner.buttons["Replan from now…"])
    assert scheduler.board.banner.isVisible()  # the dialog may yet be cancelled
    scheduler.confirm(QApplication.activeModalWidget())
    assert not scheduler.board.banner.isVisible()
    assert not scheduler.document.is_out_of_date


def test_pins_can_be_cleared_while_the_plan_is_out_of_date(scheduler):
    scheduler.click("C10")
    press("p")
    scheduler.document.change("Edit", problem=scheduler.document.problem.with_settings(max_sublots=2))
    scheduler.board.commands.unpin_all.trigger()
    assert scheduler.document.problem.rows("pins") == ()
    assert not scheduler.board.commands.unpin_all.isEnabled()
