"""Finding one's way on the board."""

from datetime import datetime
from itertools import pairwise

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from lsdesk.charts.gantt.captions import text_width
from lsdesk.files.project import Project
from lsdesk.gui.board import plots
from lsdesk.model.clock import Clock
from tests.adjust.plans import workshop
from tests.gui.desk import LEFT, NONE, click, click_cell, press, shown


def names(table):
    return [text.strip() for text in shown(table, 0)]


def test_the_blank_board_plans_and_shows_the_plan_with_its_figures(scheduler, qtbot):
    scheduler.document.load(Project(workshop({"max_sublots": 1}).shop.problem))
    scheduler.window.workspace.navigation.go_to("board")
    scheduler.window.planner.seconds = 1
    with qtbot.waitSignal(scheduler.window.planner.finished, timeout=30_000):
        click(scheduler.board.blank.button)
    assert scheduler.chart.isVisible()
    assert scheduler.chart.gantt.result.plan is scheduler.result.plan
    assert scheduler.figures[0] == "5 h"


def test_a_live_plan_is_drawn_and_keeps_the_selection(scheduler, qtbot):
    scheduler.click("A20")
    scheduler.document.preview(better := workshop(orders=[{"order": "A", "product": "P", "quantity": 30}]))
    qtbot.waitUntil(lambda: scheduler.chart.gantt.result is better)
    scheduler.document.keep_preview()
    assert (scheduler.state.key, scheduler.figures[0]) == (("A", "20", 1), "1 h 30 min")


def test_a_bar_selects_its_order_in_the_table_and_tells_why_it_is_late(scheduler):
    scheduler.click("C20")
    table = scheduler.board.tabs.orders
    assert names(table)[table.currentIndex().row()] == "C"
    assert "1 h late" in scheduler.details
    assert "2 h waiting for Saw, behind A and B" in scheduler.details
    click(scheduler.chart.viewport(), scheduler.spot("Mill 2", 200))
    assert "The bottleneck is Mill 1" in scheduler.details
    assert not table.currentIndex().isValid()


def test_a_row_selects_its_bar_dims_the_others_and_brings_it_into_sight(scheduler):
    def colour(name):
        return (
            scheduler.chart.viewport()
            .grab()
            .toImage()
            .pixelColor(scheduler.bar(name).bottomRight().toPoint() - QPoint(6, 6))
        )

    before, tabs = (colour("A20"), colour("C20")), scheduler.board.tabs
    click(tabs.tabBar(), tabs.tabBar().tabRect(1).center())
    scheduler.chart.show_range(0, 100)
    click_cell(tabs.sublots, 1)
    assert scheduler.state.key == ("A", "20", 1)
    assert scheduler.chart.begin <= 60 < 180 <= scheduler.chart.end
    scheduler.chart.fit()
    assert (colour("A20") == before[0], colour("C20") == before[1]) == (True, False)


def test_tables_sort_by_value_and_copy(scheduler):
    table = scheduler.board.tabs.orders
    header = table.horizontalHeader()
    assert names(table) == ["C", "A", "B"]  # late orders first
    click(header.viewport(), QPoint(header.sectionPosition(4) + 20, 8))
    assert names(table) == ["A", "B", "C"]
    click_cell(table, 1)
    press("{Ctrl+C}")
    assert QApplication.clipboard().text().splitlines()[1] == "B\tP\t60\t60\t5 h\t6 h\tOn time"


def test_the_wheel_zooms_at_the_pointer_and_the_paper_pans(scheduler):
    chart, spot = scheduler.chart, scheduler.spot("Mill 2", 300)
    whole = (chart.begin, chart.end)
    scheduler.turn_wheel(spot, 5, Qt.KeyboardModifier.ControlModifier)
    assert chart.end - chart.begin < (whole[1] - whole[0]) / 3
    assert chart.view.x(300) == pytest.approx(spot.x(), abs=2)
    QTest.mousePress(chart.viewport(), LEFT, NONE, spot)
    scheduler.move_to(spot - QPoint(100, 0))
    QTest.mouseRelease(chart.viewport(), LEFT, NONE, spot - QPoint(100, 0))
    assert chart.view.x(300) == pytest.approx(spot.x() - 100, abs=2)
    press("0")
    assert (chart.begin, chart.end) == whole


def test_the_overview_moves_the_range(scheduler):
    chart, overview = scheduler.chart, scheduler.board.overview
    x = scheduler.spot("Saw", 300).x()
    chart.show_range(0, 60)
    click(overview, QPoint(x, 15))
    assert (chart.begin, chart.end) == pytest.approx((270, 330), abs=1)


def test_keys_walk_the_bars_find_orders_and_show_the_chain(scheduler):
    press("{Right}{Right}{Down}")
    assert scheduler.state.key == ("A", "20", 1)
    press("{Ctrl+F}c")
    assert scheduler.state.focus.orders == {"C"}
    press("{Return}{Esc}w")
    assert scheduler.state.order == "C"
    assert ("B", "20", 1) in scheduler.state.focus.operations
    press("{Esc}")
    assert scheduler.state.order is None


def test_rows_by_order_and_folded_headings(scheduler):
    click(scheduler.chart.viewport(), QPoint(40, scheduler.spot("Milling", 0).y()))
    assert [lane.title for lane in scheduler.chart.gantt.lanes if lane.title] == ["Saw", "Milling"]
    scheduler.board.controls.rows.menu().actions()[1].trigger()
    assert [lane.title for lane in scheduler.chart.gantt.lanes][:4] == ["A", "Saw", "Mill 1", "B"]
    scheduler.click("B20")
    assert scheduler.state.key == ("B", "20", 1)


def test_a_name_that_looks_like_markup_stays_text(scheduler):
    scheduler.open(workshop(orders=[{"order": "<b>A</b>", "product": "P", "quantity": 60}]))
    scheduler.click("<b>A</b>20")
    point = scheduler.bar("<b>A</b>20").center().toPoint()
    QApplication.sendEvent(scheduler.chart.viewport(), QHelpEvent(QEvent.Type.ToolTip, point, point))
    tip = " ".join(QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText().split())
    QToolTip.hideText()
    assert tip.startswith("Order <b>A</b> Product P Step 20 on Mill 1 Sublot 1 of 1, 60 units")
    assert scheduler.details.startswith("Order <b>A</b>")


def test_the_plots_show_load_and_output(scheduler, qtbot):
    tabs = scheduler.board.tabs
    tabs.setCurrentWidget(tabs.load)
    qtbot.waitUntil(lambda: tabs.load.plot is not None, timeout=20_000)
    run, setup, idle = (list(bars.opts["height"]) for bars in tabs.load.plot.getPlotItem().items)
    assert (run, setup, idle) == ([180, 360, 0], [0, 0, 0], [240, 60, 420])
    tabs.setCurrentWidget(tabs.output)
    scheduler.click("B10")
    qtbot.waitUntil(lambda: "order B" in tabs.output.key.text())
    curves = [curve.getData() for curve in tabs.output.plot.getPlotItem().items]
    assert [(times[1], units[1]) for times, units in curves] == [(120, 60), (300, 60)]


def test_a_plan_with_nothing_to_make_is_shown_as_such(scheduler, qtbot):
    scheduler.open(workshop(products=[{"product": "P", "on_hand": 500}]))
    assert "nothing to make" in scheduler.details
    for number in range(scheduler.board.tabs.count()):
        scheduler.board.tabs.setCurrentIndex(number)
        qtbot.wait(50)
    scheduler.state.select("A", reveal=True)
    press("{Right}zf")
    assert "From stock" in scheduler.details
    assert not scheduler.board.grab().isNull()


def long_plan():
    """100 orders, which keep the mill busy for over eight days."""
    orders = [{"order": f"WO-{n:03}", "product": "P", "quantity": 60} for n in range(100)]
    return workshop({"start": "2021-03-01T06:00", "now": "2021-03-02T10:00"}, orders=orders)


def test_a_long_plan_opens_at_now_with_room_for_labels_and_has_three_ranges(scheduler):
    scheduler.open(long_plan())
    chart, ranges = scheduler.chart, scheduler.board.controls.ranges
    assert chart.begin < 28 * 60 < chart.begin + 120
    assert scheduler.bar("WO-00120").width() > text_width("WO-001")
    ends = []
    for command in ranges.values():
        command.trigger()
        assert [each for each in ranges.values() if each.isChecked()] == [command]
        ends.append(chart.end)
    assert ends == pytest.approx([42 * 60, (42 + 6 * 24) * 60, chart.gantt.span[1]])


def test_the_banner_of_an_outdated_plan_shifts_nothing(scheduler):
    def place():
        QApplication.processEvents()
        return scheduler.chart.mapToGlobal(QPoint()), scheduler.bar("C20")

    before = place()
    scheduler.document.change("Edit", problem=scheduler.document.problem.with_settings(max_sublots=2))
    assert (place(), scheduler.board.banner.isVisible()) == (before, True)


@pytest.mark.parametrize("hours", [0.1, 5, 30, 200, 700, 5000])
def test_the_dates_under_the_output_plot_do_not_overlap(qapp, hours):
    ticks = plots.spaced_ticks(Clock("h", datetime(2027, 12, 20, 6)), 0, hours, 600)
    assert ticks
    for left, right in pairwise(ticks):
        assert (right.moment - left.moment) / hours * 600 > (text_width(left.label) + text_width(right.label)) / 2


def test_what_the_import_assumed_shows_until_it_is_changed(scheduler):
    result = workshop({"objective": "tardiness"})
    scheduler.document.load(Project(result.shop.problem, result, assumed={"objective": "tardiness"}))
    assert scheduler.details.startswith("Assumed at the import: The orders have due dates")
    scheduler.document.change("Edit", problem=result.shop.problem.with_settings(objective="completion"))
    assert "Assumed" not in scheduler.details


def test_an_order_that_is_left_out_shows_and_can_be_taken_back(scheduler):
    orders = [{"order": name, "product": "P", "quantity": 60, "left_out": name == "B"} for name in "AB"]
    scheduler.open(workshop(orders=orders))
    assert scheduler.board.headline.cards[4].fact[:3] == ("Left out", "1 order", "B")
    press("{Ctrl+F}b")
    assert scheduler.board.controls.found.text().strip() == "0 found, 1 left out"
    scheduler.follow("Take back")
    assert not any(row.get("left_out") for row in scheduler.document.problem.rows("orders"))
    assert scheduler.board.banner.isVisible()


def test_a_warning_from_the_floor_shows_on_its_order(scheduler):
    scheduler.open(workshop(bookings=[{"order": "B", "step": "10", "good": 70}]))
    assert "⚠" in shown(scheduler.board.tabs.orders, 6)[names(scheduler.board.tabs.orders).index("B")]
    scheduler.follow("Show")
    assert "Order B: step 10 has made 70 units, and 60 are needed." in scheduler.details
