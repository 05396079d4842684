"""Three days of a scheduler's week in the real window, in a past that leaves the wall clock no part."""

from datetime import datetime

import pytest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from lsdesk.adjust.floor import finished_units
from lsdesk.adjust.pins import locked_orders
from lsdesk.gui.importing.preview import Preview
from lsdesk.model.sublots import sublots_of
from lsdesk.model.ticket_codes import code_of, write_code
from lsdesk.model.verify import verify
from tests.gui.desk import activate, click, confirm, go_to, open_dialog, press, scan, tick, told

PLANT = {
    "settings": "Setting,Value\nStart,2021-03-01 06:00\nMin sublot size,20\n",
    "machines": "Machine,Group,Calendar\nSaw,,Days\nMill 1,Milling,Days\nMill 2,Milling,Days\nBench,,Days\n",
    "shifts": "Calendar,Day,From,To\nDays,Mon-Fri,06:00,14:00\n",
    "routings": "Product,Step,Machine,Unit time (min),Setup time (min)\n"
    "Axle,10,Saw,2,10\nAxle,20,Milling,6,20\nAxle,30,Bench,3,0\nBush,10,Saw,2,10\nBush,20,Milling,8,20\n",
    "orders": "Order,Product,Quantity,Due,Customer\n"
    "A1,Axle,100,2021-03-02,Acme\nB1,Bush,60,2021-03-03,Brunel\nA2,Axle,120,2021-03-04,Acme\n"
    "B2,Bush,80,2021-03-12,Cole\n",
}
BOOKINGS = "Order,Step,Good,Scrap\nA1,10,100,0\nA1,20,40,0\nB1,10,58,2\n"


class Week:
    def __init__(self, qtbot, choose_files, folder):
        self.qtbot, self.choose, self.folder = qtbot, choose_files, folder

    def open(self, window, paths):
        self.window, self.document = window, window.document
        window.planner.seconds = 0.3
        window.opener.open(paths)
        self.through_previews(lambda: self.document.problem.rows("orders"))
        activate(window)

    def through_previews(self, is_there):
        """Accepts each import preview that comes up on the way."""

        def look():
            if isinstance(dialog := QApplication.activeModalWidget(), Preview):
                click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
            assert is_there(), told(self.window)

        self.qtbot.waitUntil(look, timeout=20_000)

    @property
    def result(self):
        return self.document.result

    def write(self, name, text):
        (path := self.folder / f"{name}.csv").write_text(text, encoding="utf-8")
        return path

    def at(self, day, hour):
        return self.result.shop.clock.moment(datetime(2021, 3, day, hour))

    def sizes(self, order):
        return sorted(op.quantity for op in self.result.plan.by_step[order, "20"])

    def made(self, order):
        """What is finished and what is planned."""
        known = self.result.shop.orders[order]
        return known.finished + sum(op.quantity for op in self.result.plan.by_step[order, [*known.steps][-1]])

    def settle(self):
        """Waits for any search, after which the plan is valid, for today's data, and has no new work in the past."""
        self.qtbot.waitUntil(lambda: not self.window.planner.is_running, timeout=60_000)
        activate(self.window)
        shop, plan = self.result.shop, self.result.plan
        assert not self.document.is_out_of_date, told(self.window)
        assert verify(shop, plan) == []
        assert all(op.setup_start >= shop.now for op in plan.operations if op.key not in shop.begun)

    def print_tickets(self, name):
        """Gives the orders that got any."""
        self.choose(path := self.folder / name)
        next(each for each in self.window.exporter.actions if "tickets" in each.text()).trigger()
        dialog = open_dialog()
        orders = {ticket.order.name for ticket in dialog.job.tickets}
        with self.qtbot.waitSignal(self.window.exporter.exported, timeout=30_000):
            confirm(dialog)
        activate(self.window)
        assert name in told(self.window)
        assert path.read_bytes().startswith(b"%PDF")
        return orders

    def refresh(self, keys, now):
        """Gives what the dialog found."""
        press(keys)
        self.through_previews(lambda: self.window.refresher.dialog)
        dialog = open_dialog()
        found = dialog.summary.text()
        dialog.now.set_moment(now)
        with self.qtbot.waitSignal(self.window.planner.finished, timeout=60_000):
            confirm(dialog)
        self.settle()
        return found

    def save_and_close(self):
        press("{Ctrl+S}")
        assert self.window.close()


@pytest.fixture
def week(qtbot, choose_files, tmp_path):
    return Week(qtbot, choose_files, tmp_path)


def test_three_days(week, open_window):
    project = week.folder / "week.lsdesk"

    # Monday: import, plan, print the tickets, save.
    week.open(open_window(), [week.write(*each) for each in PLANT.items()])
    assert week.document.problem.setting("split_penalty") > 0
    press("{F5}")
    week.settle()
    assert week.print_tickets("monday.pdf") == locked_orders(week.result) == {"A1", "B1", "A2", "B2"}
    printed = {order: week.sizes(order) for order in ("A2", "B2")}
    tickets = sublots_of(week.result.shop, week.result.plan)
    ticket = next(write_code(code_of(each, week.result.plan)) for each in tickets if each.order.name == "A2")
    week.choose(project)
    week.save_and_close()

    # Tuesday: the ERP's bookings, with scrap, and an order list with a new order. One command takes both.
    week.open(open_window(), [project])
    week.write("orders", PLANT["orders"] + "B3,Bush,30,2021-03-12,Dee\n")
    week.choose(week.write("bookings", BOOKINGS))
    assert week.refresh("{Ctrl+I}", week.at(2, 6)) == "Orders: 1 new. Bookings: 3 new."
    assert week.made("B1") == 60  # until someone decides otherwise
    go_to(week.window, "Shop floor").attention.shrink.trigger()
    week.settle()
    assert (week.made("A1"), week.made("B1"), week.sizes("B3")) == (100, 58, [30])
    again = week.print_tickets("tuesday.pdf")
    assert "B3" in again
    assert not again & printed.keys()

    # At ten, all has gone as planned when a mill breaks down.
    page = go_to(week.window, "Shop floor")
    page.now.set_moment(week.at(2, 10))
    tick(page.tick_all)
    click(page.replan)
    week.settle()
    press("{Ctrl+B}")
    dialog = open_dialog()
    dialog.machine.setCurrentText("Mill 1")
    dialog.now.set_moment(week.at(2, 10))
    confirm(dialog)
    week.settle()
    starts = [op.start for op in week.result.plan.by_machine.get("Mill 1", ())]
    assert not any(week.at(2, 10) < start < week.at(2, 14) for start in starts)
    assert {order: week.sizes(order) for order in printed} == printed
    week.save_and_close()

    # Wednesday: Monday's ticket still scans. The bookings file has grown, and its old rows count once.
    week.open(open_window(), [project])
    go_to(week.window, "Orders")
    scan(ticket)
    form = open_dialog()
    booked = form.operation.key
    confirm(form)
    week.settle()
    assert (booked[0], booked in week.result.shop.begun, QApplication.activeModalWidget()) == ("A2", True, None)
    week.write("bookings", BOOKINGS + "A1,20,60,0\nA1,30,100,0\n")
    assert week.refresh("{Ctrl+Shift+R}", week.at(3, 6)) == "Bookings: 2 new."
    assert finished_units(week.result.shop, "A1") == 100
    assert [week.made(order) for order in ("B1", "A2", "B2", "B3")] == [58, 120, 80, 30]
    assert {order: week.sizes(order) for order in printed} == printed

    last = week.document.project
    week.save_and_close()
    week.open(open_window(), [project])
    assert (week.document.problem, week.result.plan) == (last.problem, last.result.plan)
    assert week.document.problem.rows("orders")[0]["detail:Customer"] == "Acme"
