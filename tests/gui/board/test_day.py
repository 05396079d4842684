"""A day on the shop floor: progress, a rush order at ten and a breakdown at two."""

from datetime import datetime, timedelta

import pytest
from PySide6.QtCore import QPoint

from lsdesk.charts.style import Style
from lsdesk.model.headline import headline
from tests.adjust.plans import queue, workshop
from tests.gui.desk import click, go_to, press, shown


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
    press(f"{hour:02}")


def test_done_work_stays_and_the_rest_runs_from_now(monday):
    monday.click("A10")
    press("d")
    dialog = monday.dialog("{Ctrl+R}")
    set_hour(monday, dialog.now, 10)
    assert dialog.as_recorded.isChecked()
    monday.confirm(dialog)
    assert monday.document.problem.setting("now") == datetime(2021, 3, 1, 10)
    assert queue(monday.result, "Saw") == "A 0-60, B 120-180, C 180-240"
    assert monday.notice.startswith("Of 6 operations: 5 only moved in time. The plan finishes 1 h later.")
    assert monday.board.tabs.changes.isVisible()


@pytest.mark.parametrize(("is_in_turn", "saw"), [(True, "A 0-60, B 60-120, C 120-180"), (False, "B 60-120, A 120-180")])
def test_done_asks_about_the_work_ahead_on_its_machine(monday, is_in_turn, saw):
    monday.click("B10")
    dialog = monday.dialog("d")
    assert "1 operation" in dialog.is_in_turn.text()
    if not is_in_turn:
        tick(dialog.is_in_turn)
    monday.confirm(dialog)
    assert queue(monday.result, "Saw").startswith(saw)


def test_a_count_on_running_work_moves_its_end(monday):
    monday.click("A20")
    dialog = monday.dialog("{Shift+D}")
    tick(dialog.running)
    dialog.good.setValue(10)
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
    assert monday.details.startswith("Order Rush 1")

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
    press("{Ctrl+Z}{Ctrl+Z}")
    assert len(monday.document.problem.rows("orders")) == 3


def test_a_rush_order_that_makes_the_plan_worse_is_followed_by_a_search(monday, qtbot):
    monday.window.planner.seconds = 0.5
    dialog = monday.dialog("{Ctrl+U}")
    dialog.quantity.setValue(240)
    with qtbot.waitSignal(monday.window.planner.finished, timeout=30_000):
        monday.confirm(dialog)
    assert monday.result.objective == 720
    assert shown(monday.board.tabs.changes, 4)[0].strip() == "New"  # they count from before the rush order
    assert monday.notice.startswith("Rush 1 finishes")
    assert " operations: " in monday.notice


def test_news_from_another_page_leads_to_the_board(monday):
    go_to(monday.window, "Orders")
    assert not any(command.isEnabled() for command in monday.board.view_actions)
    monday.confirm(monday.dialog("{Ctrl+R}"))
    assert monday.notice == "Nothing in the plan had to move."
    assert all(command.isEnabled() for command in monday.board.view_actions if command.isVisible())


def test_a_rush_order_needs_a_name_of_its_own(monday):
    dialog = monday.dialog("{Ctrl+U}")
    press("B")
    click(dialog.confirm)
    assert dialog.isVisible()
    assert 'an order "B" already' in dialog.complaint.text()
    dialog.reject()


def test_news_that_the_old_sequence_cannot_take_starts_a_search(monday, qtbot):
    monday.click("C20")
    press("{Ctrl+Down}")
    press("p")
    monday.window.planner.seconds = 0.5
    dialog = monday.dialog("{Ctrl+R}")
    set_hour(monday, dialog.now, 9)
    tick(dialog.as_recorded)
    with qtbot.waitSignal(monday.window.planner.finished, timeout=30_000):
        monday.confirm(dialog)
    assert not monday.document.is_out_of_date
    assert monday.result.plan.by_key["C", "20", 1].start == 180
    assert min(op.start for op in monday.result.plan.operations) == 60


def test_the_gain_from_splitting_is_found_again_after_a_replan(scheduler, qtbot):
    scheduler.open(workshop({"start": "2021-03-01T08:00"}))
    scheduler.window.planner.seconds = 1
    scheduler.click("A20")
    press("s")
    dialog = scheduler.dialog("{Ctrl+B}")
    tick(dialog.searches)
    scheduler.confirm(dialog)
    plan, steps, changes = scheduler.result.plan, scheduler.document.undo_stack.count(), scheduler.state.changes
    assert scheduler.figures[1] == "Comparing…"
    qtbot.waitUntil(lambda: scheduler.result.unsplit is not None, timeout=30_000)
    assert scheduler.figures[1] == headline(scheduler.result)[1].value
    assert {order.sublots for order in scheduler.result.unsplit.orders.values()} == {1}
    assert (scheduler.result.plan, scheduler.document.undo_stack.count()) == (plan, steps)
    assert scheduler.state.changes == changes


def test_a_line_shows_the_time_of_day_while_the_plan_covers_it(scheduler):
    def is_marked(start):
        scheduler.open(workshop({"start": start.isoformat(timespec="minutes")}))
        picture, view = scheduler.chart.viewport().grab().toImage(), scheduler.chart.view
        x, accent = round(view.x(90)), Style.of(scheduler.chart.palette()).accent
        return any(picture.pixelColor(x + aside, round(view.plot.top()) - 16) == accent for aside in (-8, 8))

    assert is_marked(datetime.now() - timedelta(minutes=90))
    assert not is_marked(datetime.now() - timedelta(days=9))
