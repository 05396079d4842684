"""A day on the shop floor: progress, a rush order at ten and a breakdown at two."""

from datetime import datetime

import pytest
from PySide6.QtCore import QPoint

from tests.adjust.plans import queue, workshop
from tests.gui.desk import click, shown


@pytest.fixture
def monday(scheduler):
    """The plan begins at 08:00 on a day that is long past, so that the wall clock plays no part."""
    scheduler.open(workshop({"start": "2021-03-01T08:00", "max_sublots": 1}))
    return scheduler


def tick(box):
    click(box, QPoint(6, box.height() // 2))


def set_hour(scheduler, field, hour):
    field.editor.setFocus()
    field.editor.setSelectedSection(field.editor.Section.HourSection)
    scheduler.press(f"{hour:02}")


def test_done_work_stays_and_the_rest_runs_from_now(monday):
    monday.click("A10")
    monday.press("d")
    dialog = monday.dialog("{Ctrl+R}")
    set_hour(monday, dialog.now, 10)
    assert dialog.as_recorded.isChecked()
    monday.confirm(dialog)
    assert monday.document.problem.setting("now") == datetime(2021, 3, 1, 10)
    assert queue(monday.result, "Saw") == "A 0-60, B 120-180, C 180-240"
    assert monday.notice.startswith("5 of 6 operations changed. The plan finishes 1 h later.")
    assert monday.board.tabs.changes.isVisible()


def test_a_count_on_running_work_moves_its_end(monday):
    monday.click("A20")
    dialog = monday.dialog("{Shift+D}")
    tick(dialog.running)
    tick(dialog.is_counted)
    dialog.units.setValue(10)
    set_hour(monday, dialog.counted_at, 10)
    monday.confirm(dialog)
    assert queue(monday.result, "Mill 1").startswith("A 60-220")
    assert "State Running" in monday.details


def test_a_rush_order_at_ten_and_a_breakdown_at_two(monday):
    dialog = monday.dialog("{Ctrl+U}")
    tick(dialog.searches)
    set_hour(monday, dialog.now, 10)
    monday.confirm(dialog)
    assert queue(monday.result, "Saw") == "A 0-60, B 60-120, Rush 1 120-180, C 180-240"
    assert shown(monday.board.tabs.changes, 4)[0].strip() == "New"

    monday.click("C20")
    dialog = monday.dialog("{Ctrl+B}")
    tick(dialog.searches)
    set_hour(monday, dialog.now, 14)
    assert dialog.as_planned.isChecked()
    monday.confirm(dialog)
    assert monday.document.problem.rows("downtime") == (
        {"machine": "Mill 1", "from": datetime(2021, 3, 1, 14), "to": datetime(2021, 3, 1, 18)},
    )
    assert queue(monday.result, "Mill 2").endswith("C 360-480")
    monday.press("{Ctrl+Z}{Ctrl+Z}")
    assert len(monday.document.problem.rows("orders")) == 3


def test_a_rush_order_that_makes_the_plan_worse_is_followed_by_a_search(monday, qtbot):
    monday.window.planner.seconds = 0.5
    dialog = monday.dialog("{Ctrl+U}")
    dialog.quantity.setValue(240)
    with qtbot.waitSignal(monday.window.planner.finished, timeout=30_000):
        monday.confirm(dialog)
    assert monday.result.objective == 720
    assert shown(monday.board.tabs.changes, 4)[0].strip() == "New"  # they count from before the rush order
    assert "operations changed" in monday.notice


def test_a_rush_order_needs_a_name_of_its_own(monday):
    dialog = monday.dialog("{Ctrl+U}")
    monday.press("B")
    click(dialog.confirm)
    assert dialog.isVisible()
    assert 'an order "B" already' in dialog.complaint.text()
    dialog.reject()


def test_news_that_the_old_sequence_cannot_take_starts_a_search(monday, qtbot):
    monday.click("C20")
    monday.press("{Ctrl+Down}")
    monday.press("p")
    monday.window.planner.seconds = 0.5
    dialog = monday.dialog("{Ctrl+R}")
    set_hour(monday, dialog.now, 9)
    tick(dialog.as_recorded)
    with qtbot.waitSignal(monday.window.planner.finished, timeout=30_000):
        monday.confirm(dialog)
    assert not monday.document.is_out_of_date
    assert monday.result.plan.by_key["C", "20", 1].start == 180
    assert min(op.start for op in monday.result.plan.operations) == 60
