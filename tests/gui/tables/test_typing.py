from datetime import date, datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCalendarWidget, QTableView, QToolButton

from tests.editing.shops import column, small_shop
from tests.gui.desk import click, click_cell, press, select, shown


def test_typing_into_the_last_row_adds_rows(open_table, document):
    view = open_table("orders").editor.view
    click_cell(view, 2, 0)
    press("007{Tab}axle{Tab}1,200{Return}008{Tab}Bush{Tab}5{Return}")
    assert document.problem.rows("orders")[2:] == (
        {"order": "007", "product": "Axle", "quantity": 1200},
        {"order": "008", "product": "Bush", "quantity": 5},
    )
    assert shown(view, 0) == ["A10", "A9", "007", "008", ""]
    assert document.findings == []


@pytest.mark.parametrize("typed", ["90", "1:30", "1.5 h", "1h 30min"])
def test_a_duration_in_any_spelling(open_table, document, typed):
    click_cell(open_table("routings").editor.view, 0, 4)
    press(typed + "{Return}")
    assert document.problem.rows("routings")[0]["setup_time"] == 90


@pytest.mark.parametrize(
    ("start", "due", "text"),
    [("2027-03-01T06:00", 90, "90 (Mon 1 Mar 07:30)"), (None, 90, "90")]
    + [("2027-03-01T06:00", due, str(due)) for due in (10**12, -(10**12))],
)
def test_a_number_that_counts_from_the_start_shows_its_date(open_table, document, start, due, text):
    problem = document.problem.with_settings(start=start)
    document.change("Due", problem=problem.with_rows("orders", [{**problem.rows("orders")[0], "due": due}]))
    view = open_table("orders").editor.view
    assert shown(view, 4)[0] == text
    click_cell(view, 0, 4)
    press("{F2}")
    assert QApplication.focusWidget().text() == str(due)


def test_escape_keeps_the_cell_and_arrows_take_the_entry(open_table, document):
    click_cell(open_table("orders").editor.view, 0, 2)
    press("99{Esc}{Down}7{Up}")
    assert column(document.problem, "orders", "quantity") == [60, 7]


def test_sideways_arrows_leave_a_typed_cell_but_not_one_opened_with_f2(open_table, document):
    click_cell(open_table("orders").editor.view, 0, 1)
    press("Bush{Right}7{Left}{Right}{F2}{End}{Left}1{Return}")
    assert document.problem.rows("orders")[0]["product"] == "Bush"
    assert document.problem.rows("orders")[0]["quantity"] == 17


def test_opening_a_cell_and_leaving_it_changes_nothing(open_table, document):
    document.change("Set", problem=document.problem.with_rows("downtime", [{"from": 1 / 3, "to": 5}]))
    click_cell(open_table("downtime").editor.view, 0, 1)
    press("{F2}{Return}")
    assert (document.undo_stack.count(), document.problem.rows("downtime")[0]["from"]) == (1, 1 / 3)


def test_a_wrong_cell_keeps_its_text_and_is_marked(open_table):
    view = open_table("orders").editor.view
    click_cell(view, 1, 2)
    press("<b>lots{Return}")
    wrong, right = view.model().index(1, 2), view.model().index(0, 2)
    assert wrong.data() == "<b>lots"
    assert "&lt;b&gt;lots&quot; is not a number" in wrong.data(Qt.ItemDataRole.ToolTipRole)
    assert wrong.data(Qt.ItemDataRole.DecorationRole) is not None
    assert right.data(Qt.ItemDataRole.DecorationRole) is None


@pytest.mark.parametrize("with_mouse", [True, False])
def test_a_reference_is_picked_from_its_list(open_table, document, with_mouse):
    view = open_table("routings").editor.view
    click_cell(view, 0, 2)
    if with_mouse:
        click(view.viewport(), view.picker_rect().center())
    else:
        press("{Alt+Down}")
    choices = QApplication.activePopupWidget()
    assert shown(choices, 0) == ["Saw", "Mill 1", "Mill 2", "Milling"]
    click_cell(choices, 2)
    assert document.problem.rows("routings")[0]["machine"] == "Mill 2"


def test_enter_takes_what_was_typed_while_the_list_is_open(open_table, document):
    click_cell(open_table("routings").editor.view, 0, 2)
    press("Mill{Return}mill 2{Return}")
    assert column(document.problem, "routings", "machine")[:2] == ["Mill", "Mill 2"]


def test_a_list_narrows_while_typing(open_table, document):
    click_cell(open_table("routings").editor.view, 0, 2)
    press("ling{Down}{Return}")
    assert document.problem.rows("routings")[0]["machine"] == "Milling"
    assert document.undo_stack.count() == 1


@pytest.mark.parametrize(("typed", "due"), [("", date(2027, 3, 3)), ("2/3/27 14:30", datetime(2027, 3, 3, 14, 30))])
def test_a_date_is_picked_from_a_calendar(open_table, document, typed, due):
    view = open_table("orders").editor.view
    click_cell(view, 0, 4)
    press(typed or "{F2}")
    click(QApplication.focusWidget().findChild(QToolButton))
    days = view.findChild(QCalendarWidget).findChild(QTableView)
    today = days.currentIndex()
    click_cell(days, today.row(), today.column() + 1)
    assert document.problem.rows("orders")[0]["due"] == due
    assert QApplication.activePopupWidget() is None


def test_insert_duplicate_delete_and_their_undo(open_table, document):
    view = open_table("routings").editor.view
    click_cell(view, 1, 0)
    press("{Ins}Cam{Return}{Ctrl+Shift+D}")
    assert shown(view, 0) == ["Axle", "Cam", "Axle", "Axle", "Bush", "Bush", ""]
    select(view, (0, 1), (2, 1))
    press("{Ctrl+-}")
    assert shown(view, 0) == ["Axle", "Bush", "Bush", ""]
    document.undo_stack.setIndex(0)
    assert document.problem == small_shop()
    assert shown(view, 0) == ["Axle", "Axle", "Bush", "Bush", ""]


def test_fill_down_and_clear(open_table, document):
    view = open_table("routings").editor.view
    select(view, (0, 4), (4, 4))
    press("{Ctrl+D}")
    assert column(document.problem, "routings", "setup_time") == [10] * 4
    select(view, (1, 4), (2, 4))
    press("{Del}")
    assert column(document.problem, "routings", "setup_time") == [10, None, None, 10]


def test_a_cleared_row_goes(open_table, document):
    click_cell(open_table("downtime").editor.view, 0, 0)
    press("{Ctrl+A}{Del}")
    assert document.problem.rows("downtime") == ()


def test_ctrl_and_an_arrow_jump_to_the_edge_and_with_shift_select_to_it(open_table):
    view = open_table("orders").editor.view
    click_cell(view, 0, 2)
    press("{Ctrl+Down}{Ctrl+Left}")
    assert view.selected_lines() == ([1], [0])
    press("{Right}{Ctrl+Shift+Up}{Ctrl+Shift+Left}")
    assert view.selected_lines() == ([0, 1], [0, 1])


def test_the_cursor_stays_in_sight_when_the_table_shrinks(open_table, document):
    document.change("Add", problem=document.problem.with_rows("orders", [{"order": n} for n in range(60)]))
    page = open_table("orders")
    view = page.editor.view
    click_cell(view, 0, 0)
    press("{Ctrl+Down}")
    page.resize(page.width(), 400)
    QApplication.processEvents()
    assert view.viewport().rect().contains(view.visualRect(view.currentIndex()))
