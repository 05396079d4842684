"""Journeys through the real window."""

import json

import openpyxl
import pytest
from PySide6.QtCore import QLibraryInfo, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from lsdesk.files.examples import examples
from lsdesk.files.project import Project
from lsdesk.gui.start_page import Card
from lsdesk.model.errors import FileError, Finding
from lsdesk.model.tables import TABLES
from lsdesk.model.verify import verify
from tests.editing.shops import column, small_result, small_shop, small_works
from tests.gui.desk import LEFT, NONE, answering, click, click_cell, click_tool, go_to, press, shown, told


def card(window, title):
    return next(each for each in window.findChildren(Card) if each.accessibleName() == title)


def colours(widget):
    image = widget.grab().toImage()
    return {image.pixel(x, y) for x in range(0, image.width(), 7) for y in range(0, image.height(), 7)}


@pytest.fixture
def planned(window):
    window.document.load(Project(small_shop(), small_result()))
    return window


def test_from_a_workbook_to_a_gantt_chart_and_back(qtbot, window, workbook, choose_files, tmp_path):
    choose_files(workbook, tmp_path / "plan.xlsx")
    with qtbot.waitSignal(window.document.loaded):
        click(card(window, "Open a workbook or project"))
    assert shown(window.workspace.navigation.page("orders").editor.view, 0) == ["4711", "4712", "4713", "4714", ""]

    window.planning.goal.setFocus()
    press("{Home}")  # the earliest finish: every order is on time without a split
    window.planner.seconds = 2
    with qtbot.waitSignal(window.planner.finished, timeout=60_000):
        click_tool(window, window.planning.plan)
    result = window.document.result
    assert verify(result.shop, result.plan) == []
    assert result.objective < result.unsplit.objective
    assert not window.document.is_out_of_date
    chart = window.workspace.navigation.page("board").chart
    assert chart.isVisible()
    assert len(colours(chart)) > 20

    with qtbot.waitSignal(window.exporter.exported, timeout=30_000):
        press("{Ctrl+E}")
    exported = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {"Summary", "Schedule", "Sublots"} <= set(exported.sheetnames)
    rows = [row for row in exported["Schedule"].values if {"4711", "4712", "4713", "4714"} & set(row)]
    assert len(rows) == len(result.plan.operations)
    assert "plan.xlsx" in told(window)

    press("{Ctrl+Z}")
    assert window.document.result is None
    press("{Ctrl+Y}")
    assert window.document.result is result


def test_an_example_opens_as_a_copy_and_every_page_shows(qtbot, window):
    with qtbot.waitSignal(window.document.loaded):
        click(card(window, examples()[0].title))
    assert (window.document.path, window.document.findings) == (None, [])
    navigation = window.workspace.navigation
    titles = [command.text() for command in navigation.actions()]
    assert len({go_to(window, title) for title in titles}) == len(titles) >= 9
    assert set(TABLES) < {key for key in navigation.keys if navigation.go_to(key).isVisible()}
    press("{Ctrl+3}{Ctrl+PgDown}{Ctrl+PgDown}")
    assert navigation.current == "resources"  # from the last tab, which was on show, round to the second
    assert navigation.page("resources").editor.view.hasFocus()


def test_a_problem_marks_its_tab_and_leads_to_its_cell_even_in_a_hidden_column(planned):
    problem = small_works()
    planned.document.load(Project(problem.with_rows("needs", [{"resource": "Seter"}])))
    go_to(planned, "Resources")
    bar = planned.workspace.navigation.stack.currentWidget().bar
    assert [bar.tabText(n) for n in range(bar.count()) if not bar.tabIcon(n).isNull()] == ["Needs"]
    press("{F8}Setter{Return}")
    assert column(planned.document.problem, "needs", "resource") == ["Setter"]
    planned.workspace.problems.chosen.emit(Finding("machines", 0, "efficiency", "it is missing."))
    press("90 %{Return}")
    assert column(planned.document.problem, "machines", "efficiency") == [0.9, None, None]


def _drag_point():
    """Older versions of Qt take only whole pixels, and newer ones warn of them."""
    return (QPointF if QLibraryInfo.version().minorVersion() >= 12 else QPoint)(200, 200)


def test_a_dropped_file_opens_and_is_offered_next_time(qtbot, open_window, workbook):
    window, dragged = open_window(), QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(workbook)])
    how = Qt.DropAction.CopyAction, dragged, LEFT, NONE
    with qtbot.waitSignal(window.document.loaded):
        QApplication.sendEvent(window, QDragEnterEvent(_drag_point(), *how))
        QApplication.sendEvent(window, QDropEvent(QPointF(200, 200), *how))
    later = open_window()
    with qtbot.waitSignal(later.document.loaded):
        click(card(later, "clean.xlsx"))
    assert later.document.problem == window.document.problem


@pytest.mark.parametrize(
    ("name", "content"),
    [("gone.xlsx", None), ("gone.lsdesk", None), ("cut.xlsx", b"PK\x03\x04"), ("cut.lsdesk", b"{"), ("a.json", b"[1]")],
)
def test_a_bad_file_leaves_what_is_open_untouched(qtbot, planned, choose_files, tmp_path, name, content):
    before = planned.document.project
    if content:
        (tmp_path / name).write_bytes(content)
    choose_files(tmp_path / name)
    with qtbot.waitSignal(planned.opener.told):
        press("{Ctrl+O}")
    assert planned.messages.message.tone == "error"
    assert name in told(planned)
    assert planned.document.project is before


def test_wrong_data_is_named_and_can_be_fixed_in_the_window(qtbot, planned, workbook, choose_files):
    book = openpyxl.load_workbook(workbook)
    cell = next(cell for row in book["Routings"] for cell in row if cell.value == "Mill")
    cell.value = "Mil"
    book.save(workbook)
    choose_files(workbook)
    with qtbot.waitSignal(planned.opener.told):
        press("{Ctrl+O}")
    assert f"Routings {cell.coordinate}" in told(planned)
    assert planned.document.problem == small_shop()

    click(planned.messages.buttons["Open it and fix them here"])
    press("{F5}")
    assert not planned.planner.is_running
    assert "Fix the 1 error" in told(planned)
    go_to(planned, "Orders")
    click_cell(planned.workspace.problems, 0)
    press("Mill{Return}")
    assert planned.document.findings == []
    assert not planned.workspace.problems.isVisible()


def test_an_edit_puts_the_plan_out_of_date_until_it_is_undone(planned):
    click_cell(go_to(planned, "Orders").editor.view, 1, 2)
    press("45{Return}")
    assert planned.document.is_out_of_date
    assert planned.isWindowModified()
    press("{Ctrl+Z}")
    assert not planned.document.is_out_of_date
    assert not planned.isWindowModified()


def test_the_edit_menu_has_the_commands_of_the_table_on_show(planned):
    for titles in (("Products", "Routings"), ("Calendar", "Downtime")):
        click_cell(go_to(planned, *titles).editor.view, 0, 0)
        press("{Alt+E}{D}")
    press("{Ctrl+Z}{Ctrl+-}")
    assert [len(planned.document.problem.rows(table)) for table in ("routings", "downtime")] == [3, 0]


def test_plan_takes_what_is_still_being_typed(qtbot, planned):
    planned.planner.seconds = 0.5
    click_cell(go_to(planned, "Orders").editor.view, 1, 2)
    with qtbot.waitSignal(planned.planner.finished, timeout=60_000):
        press("45{F5}")
    assert planned.document.result.shop.orders["A9"].quantity == 45


def test_every_page_fits_a_shop_floor_screen(planned):
    planned.show_error(FileError("A long message. " * 20))
    for key in planned.workspace.navigation.keys:
        planned.workspace.navigation.go_to(key)
    assert planned.minimumSizeHint().width() <= 1366
    assert planned.minimumSizeHint().height() <= 700
    assert planned.commands.toolbar.sizeHint().width() <= 1366


def test_the_board_and_the_tables_fit_a_full_hd_screen_at_200_percent(planned):
    planned.document.change("Edit", problem=small_works())
    for key in (*TABLES, "settings", "board"):
        planned.workspace.navigation.go_to(key)
    planned.document.change("Edit", problem=small_shop().with_settings(max_sublots="many", min_sublots="few"))
    press("{F5}")  # which opens a message and the list of problems, beside the board's own banner
    assert planned.minimumSizeHint().width() <= 960
    assert planned.minimumSizeHint().height() <= 490


def test_unsaved_work_is_not_replaced_without_asking(planned):
    planned.document.change("Edit", problem=small_shop().with_settings(max_sublots=2))
    with answering("Cancel"):
        press("{Ctrl+N}")
    assert planned.document.result is not None
    with answering("Don't save"):
        press("{Ctrl+N}")
    assert not planned.document.problem.tables


def test_the_template_is_written_where_the_user_says(qtbot, window, choose_files, tmp_path):
    choose_files(tmp_path / "shop")
    with qtbot.waitSignal(window.exporter.exported, timeout=30_000):
        click(card(window, "Get the template"))
    assert "Orders" in openpyxl.load_workbook(tmp_path / "shop.xlsx").sheetnames


@pytest.mark.parametrize("saved", ["{", "[1]", json.dumps({"seconds": "long", "recent": [1], "theme": "pink"})])
def test_damaged_preferences_do_not_stop_the_window(open_window, settings_folder, saved):
    (settings_folder / "window.json").write_text(saved)
    assert open_window().preferences.recent == []


def test_no_two_commands_share_a_key(planned):
    keys = [
        key.toString()
        for each in planned.findChildren(type(planned.planning.plan))
        for key in each.shortcuts()
        if each.shortcutContext() == Qt.ShortcutContext.WindowShortcut
    ]
    assert sorted(keys) == sorted(set(keys))
