"""Columns that are carried but not planned with."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QApplication

from lsdesk.charts.gantt.colouring import GREY
from lsdesk.gui.board.descriptions import tooltip
from tests.adjust.plans import workshop
from tests.gui.desk import press, shown


@pytest.fixture
def described(scheduler):
    customers = {"A": {"detail:Customer": "<b>Acme</b>"}, "B": {"detail:Customer": "Borg & Co"}, "C": {}}
    orders = [{"order": name, "product": "P", "quantity": 60, **cells} for name, cells in customers.items()]
    routings = [
        {"product": "P", "step": "10", "machine": "Saw", "unit_time": 1, "detail:Text": "Cut to length"},
        {"product": "P", "step": "20", "machine": "Milling", "unit_time": 2},
    ]
    scheduler.open(workshop(orders=orders, routings=routings))
    return scheduler


def listed(table, column=0):
    return [text.strip() for text in shown(table, column)]


def choose(menu, *path):
    menu.aboutToShow.emit()
    for text in path:
        entry = next(each for each in menu.actions() if each.text() == text)
        menu = entry.menu()
    entry.trigger()


def test_a_shop_without_details_has_no_filter(scheduler):
    assert not scheduler.board.controls.filter.isVisible()


def test_details_are_plain_text_in_the_table_the_tooltip_and_the_panel(described):
    assert listed(described.board.tabs.orders, 7) == ["<b>Acme</b>", "Borg & Co", ""]
    tip = QTextDocumentFragment.fromHtml(tooltip(described.chart, described.bar("A10").center())).toPlainText()
    described.click("A10")
    for text in (" ".join(tip.split()), described.details):
        assert "Customer <b>Acme</b>" in text
        assert "Text Cut to length" in text


@pytest.mark.parametrize(
    ("text", "orders", "steps"),
    [("borg", "B", set()), ("length", "ABC", {"10"}), ("mill 1", "ABC", {"20"}), ("x", "", set())],
)
def test_find_looks_in_details_and_then_at_machines(described, text, orders, steps):
    press("{Ctrl+F}" + text)
    assert listed(described.board.tabs.orders) == list(orders)
    assert {key[1] for key in described.state.focus.operations} == steps


def test_filters_narrow_the_tables_and_dim_the_rest(described):
    menu, tabs = described.board.controls.filter.menu(), described.board.tabs
    choose(menu, "Customer", "Borg && Co")
    choose(menu, "Customer (1)", "(empty)")
    assert (listed(tabs.orders), described.state.focus.orders) == (["B", "C"], {"B", "C"})
    choose(menu, "Text", "Cut to length")
    tabs.setCurrentWidget(tabs.sublots)
    assert (listed(tabs.sublots), listed(tabs.sublots, 1)) == (["B", "C"], ["10", "10"])
    choose(menu, "Show everything")
    assert len(listed(tabs.sublots)) == 6


def test_bars_take_their_colour_and_label_from_a_detail_for_as_long_as_it_exists(described):
    controls = described.board.controls
    choose(controls.colours.menu(), "Customer")
    choose(controls.labels.menu(), "Text")
    gantt = described.chart.gantt
    assert gantt.shades.of_orders.tolist() == [0, 1, GREY]
    assert [gantt.name_of(gantt.result.plan.by_key["A", step, 1]) for step in ("10", "20")] == ["Cut to length", "A"]
    assert not described.board.grab().isNull()
    described.open(workshop())
    assert (controls.colours.text().strip(), described.chart.gantt.label) == ("Colour: order", None)


def test_the_header_hides_a_column(described):
    table = described.board.tabs.orders
    table.horizontalHeader().customContextMenuRequested.emit(QPoint())
    choose(menu := QApplication.activePopupWidget(), "Customer")
    menu.close()
    assert table.isColumnHidden(7)
