import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from lsdesk.files.project import Project
from lsdesk.gui.load.survey import Basis
from tests.adjust.plans import workshop
from tests.gui.desk import click, click_cell, go_to, press, select, shown
from tests.model.shops import order, problem_with, route
from tests.model.works_plan import planned_works


@pytest.fixture
def open_load(window, qtbot):
    def open_load(problem, result=None):
        window.document.load(Project(problem, result))
        page = go_to(window, "Load")
        qtbot.waitUntil(lambda: not page.is_busy)
        return page

    return open_load


def titles(page, orientation=Qt.Orientation.Horizontal):
    model = page.grid.model()
    count = model.columnCount() if orientation == Qt.Orientation.Horizontal else model.rowCount()
    return [model.headerData(number, orientation).strip() for number in range(count)]


def test_a_shop_with_only_machines_has_no_headings_and_no_shortages(open_load):
    result = workshop()
    page = open_load(result.shop.problem, result)
    assert titles(page, Qt.Orientation.Vertical) == ["Saw", "Milling"]
    assert titles(page)[:3] == ["In all", "Hour 1", "Hour 2"]
    assert shown(page.grid, 0) == ["3 / 7", "6 / 14"]
    assert page.sentence.text() == "Busiest: work centre Saw, at 43 %."
    assert not page.material.isVisible()


def test_before_there_is_a_plan_the_due_dates_show_the_overload(open_load):
    routings = [route("P", "10", "Saw", 0.5), route("P", "20", "Mill", 2)]
    page = open_load(problem_with(routings=routings, orders=[order(name, quantity=30, due=120) for name in "ABC"]))
    assert not page.bases[Basis.PLAN].isEnabled()
    assert shown(page.grid, 2)[1] == "▲ 3 / 1"
    assert page.sentence.text() == "Even if it works ahead, Mill is about 1 h short by the end of Hour 2."
    click_cell(page.grid, 1, 2)
    assert page.detail.text() == "Mill, Hour 2: 3 h needed, 1 h available, 2 h over. For A (1 h), B (1 h) and C (1 h)."
    click(page.only_overloaded)
    assert titles(page, Qt.Orientation.Vertical) == ["Mill"]


@pytest.mark.parametrize(
    ("orders", "words"),
    [([order(quantity=60)], "Busiest: work centre Mill, with 2 h."), ([order(product="X")], "problems in the data")],
)
def test_without_due_dates_or_valid_data_it_says_what_is_known(open_load, orders, words):
    assert words in open_load(problem_with(orders=orders)).sentence.text()


def test_a_works_by_day_is_copied_and_follows_the_data(open_load, window, qtbot):
    result = planned_works()
    page = open_load(result.shop.problem, result)
    page.lengths.setFocus()
    press("{Down}")
    qtbot.waitUntil(lambda: titles(page) == ["In all", "Mon 1 Mar"])
    assert shown(page.grid, 1) == [None, "5 / 8", "2 / 24", "8", None, "5 / 7", None, "6 / 48"]
    select(page.grid, (3, 1), (5, 1))
    press("{Ctrl+C}")
    assert QGuiApplication.clipboard().text().splitlines() == [
        "\tHours\tMon 1 Mar",
        *("Plater\tNeeded\t8", "Plater\tAvailable\t", "Operator\tNeeded\t5", "Operator\tAvailable\t7"),
    ]
    window.document.change("Edit", problem=result.shop.problem.with_rows("components", ()))
    qtbot.waitUntil(lambda: "out of date" in page.sentence.text())
    assert not page.material.isVisible()
    click(page.bases[Basis.DUE_DATES])
    qtbot.waitUntil(lambda: titles(page)[-1] == "No due date")


def test_a_shortage_leads_to_its_order_on_the_board(open_load, window):
    result = planned_works()
    shortages = open_load(result.shop.problem, result).shortages
    part = shortages.topLevelItem(0)
    texts = [[item.text(column).strip() for column in range(7)] for item in (part, part.child(0))]
    assert texts[0][:4] == ["Bar", "10", "", "lead time 6 h"]
    assert texts[1] == ["S", "10", "10", "Mon 1 Mar 06:00", "", "No due date", "G"]
    shortages.setFocus()
    press("{Down}{Return}")
    navigation = window.workspace.navigation
    assert (navigation.current, navigation.page("board").state.order) == ("board", "S")


def test_find_goes_to_a_work_centre(open_load):
    result = workshop()
    page = open_load(result.shop.problem, result)
    press("{Ctrl+F}mill")
    assert page.detail.text().startswith("Milling")
