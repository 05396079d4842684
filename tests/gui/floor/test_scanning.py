import pytest
from PySide6.QtWidgets import QApplication

from lsdesk.model.ticket_codes import TicketCode, write_code
from tests.editing.shops import column
from tests.gui.desk import activate, click_cell, confirm, go_to, open_dialog, press, scan, told

TICKET = write_code(TicketCode("B", "10", 1, 60, 0))
RELEASED_TICKET = '{"order":"B","step":"10","sublot":1,"quantity":60}'


def on_the_board(window):
    go_to(window, "Board").state.select("A", ("A", "10", 1))


def in_a_cell(window):
    click_cell(go_to(window, "Orders").editor.view, 0, 0)


def in_an_open_cell(window):
    click_cell(go_to(window, "Orders").editor.view, 0, 1)
    press("{F2}{Alt+Down}")


def in_the_filter(window):
    go_to(window, "Orders")
    press("{Ctrl+F}")


@pytest.mark.parametrize(
    ("go", "code"),
    [(on_the_board, RELEASED_TICKET), (in_a_cell, TICKET), (in_an_open_cell, TICKET), (in_the_filter, RELEASED_TICKET)],
)
def test_a_scan_opens_its_booking_from_anywhere_and_types_nothing(monday, go, code):
    go(monday)
    scan(code)
    assert open_dialog().operation.key == ("B", "10", 1)
    QApplication.activeModalWidget().reject()
    assert monday.document.undo_stack.count() == 0
    assert monday.workspace.navigation.page("orders").editor.filter.text() == ""


def test_typing_that_begins_like_a_code_arrives_whole(monday):
    in_a_cell(monday)
    press("TKT-1t{Return}t{Ctrl+Z}")
    press("{Esc}")
    assert column(monday.document.problem, "orders", "order") == ["TKT-1t", "B", "C"]
    press("t{Ctrl+F}t")
    assert monday.workspace.navigation.page("orders").editor.filter.text() == "t"


def test_a_stack_of_tickets_is_booked_in_turn_and_the_next_scan_offers_the_next_step(qtbot, monday):
    first = write_code(TicketCode("A", "10", 1, 60, 0))
    scan(first)
    press("{Return}")  # a scanner that sends two
    form = open_dialog()
    scan(TICKET)
    assert (form.isVisible(), form.good.value()) == (True, 60)
    confirm(form)
    qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None)
    confirm(open_dialog())
    assert set(monday.document.result.shop.begun) == {("A", "10", 1), ("B", "10", 1)}
    activate(monday)
    scan(first)
    assert open_dialog().operation.key == ("A", "20", 1)
    open_dialog().reject()


@pytest.mark.parametrize(
    ("code", "said"), [(TICKET[:-3], "could not be read"), (RELEASED_TICKET.replace("B", "Z"), "not in this plan")]
)
def test_a_ticket_that_cannot_be_booked_says_why(monday, code, said):
    in_a_cell(monday)
    scan(code)
    assert said in told(monday)
    assert monday.document.undo_stack.count() == 0
