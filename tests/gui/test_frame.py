"""What all pages share: finding, and messages that shift nothing."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from lsdesk.files.project import Project
from lsdesk.gui.messages import Message
from lsdesk.gui.search import SearchField
from tests.editing.shops import small_result, small_shop
from tests.gui.desk import go_to, press


@pytest.fixture
def planned(window):
    window.document.load(Project(small_shop(), small_result()))
    return window


def test_after_a_click_at_the_side_ctrl_f_finds_on_every_page(planned):
    navigation = planned.workspace.navigation
    for title in [command.text() for command in navigation.actions()]:
        go_to(planned, title)
        press("{Ctrl+F}mill")
        field = QApplication.focusWidget()
        assert isinstance(field, SearchField)
        assert (field.text(), navigation.currentItem().text()) == ("mill", title)


def test_a_page_without_a_filter_steps_through_its_labels_or_cells(planned):
    go_to(planned, "Rules")
    press("{Ctrl+F}wip cost")
    assert planned.workspace.find_bar.count.text() == "1 of 1"
    view = go_to(planned, "Resources", "Changeovers").matrix_view
    press("{Ctrl+F}20")
    assert view.currentIndex().data() == "20"
    press("{Esc}")
    assert view.hasFocus()


def test_a_message_moves_nothing_and_keeps_clear_of_the_cursor(planned):
    problem = planned.document.problem
    orders = [{"order": f"N{n}", "product": "Axle", "quantity": 1} for n in range(99)]
    planned.document.change("Add", problem=problem.with_rows("orders", [*problem.rows("orders"), *orders]))
    view = go_to(planned, "Orders").editor.view

    def on_screen(widget, rect):
        return rect.translated(widget.mapToGlobal(QPoint()))

    before = on_screen(view, view.rect())
    for row in (0, 60):
        view.go_to(row, 3)
        planned.messages.tell(Message("info", "Something worth knowing. " * 6, {"Undo": print}))
        QApplication.processEvents()
        assert on_screen(view, view.rect()) == before
        cursor = on_screen(view.viewport(), view.visualRect(view.currentIndex()))
        assert not cursor.intersects(on_screen(planned.messages, planned.messages.rect()))
