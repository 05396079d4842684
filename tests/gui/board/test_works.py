import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QTextDocumentFragment

from lsdesk.gui.board.descriptions import tooltip
from tests.gui.desk import click, press, shown
from tests.model.shops import plan_of, result_of, shop_with
from tests.model.works_plan import planned_works


@pytest.fixture
def works(scheduler):
    scheduler.open(planned_works())
    return scheduler


def tip(scheduler, point):
    return " ".join(QTextDocumentFragment.fromHtml(tooltip(scheduler.chart, QPointF(point))).toPlainText().split())


@pytest.mark.parametrize(
    ("bar", "facts"),
    [
        ("S10", ["Start with 25 units", "Pauses 1 h", "Needs Operator, Chuck", "Takes 25 × Bar from stock or a"]),
        ("T10", ["recipe Hot, 75 % full", "With S #1 ×20"]),
        ("G10", ["Takes 10 × Shaft from order S #1"]),
    ],
)
def test_the_tooltip_and_the_inspector_name_what_a_sublot_takes(works, bar, facts):
    works.click(bar)
    for text in (tip(works, works.bar(bar).center()), works.details):
        assert [fact for fact in facts if fact not in text] == []


def test_the_row_of_a_crew_tells_and_selects_who_has_it(works):
    assert tip(works, works.spot("Operator", 12.5)).endswith("In use 1 of 1 Lathe 1, running S step 10")
    click(works.chart.viewport(), works.spot("Operator", 12.5))
    assert works.state.key == ("S", "10", 1)
    assert "Parts 25 × Bar: 10 short and 15 in stock Goes into G" in works.details


def test_the_arrow_keys_reach_each_member_of_a_load(works):
    works.click("S10")
    for key, selected in (("Down", ("S", "20", 1)), ("Right", ("T", "10", 1)), ("Down", ("G", "10", 1))):
        press(f"{{{key}}}")
        assert works.state.key == selected


def test_the_sublots_table_gains_columns_only_in_a_works(scheduler):
    tabs = scheduler.board.tabs
    tabs.setCurrentWidget(tabs.sublots)
    assert tabs.sublots.model().columnCount() == 8
    scheduler.open(planned_works())
    first_three = ([text.strip() for text in shown(tabs.sublots, column)[:3]] for column in (4, 9, 10))
    assert list(first_three) == [["25", "20", "10"], ["", "1: 75 % full", "1: 75 % full"], ["Operator, Chuck", "", ""]]


def test_an_order_with_reported_work_shows_what_each_step_has_left(scheduler, qtbot):
    shop = shop_with(reported=[{"order": "A", "step": "10", "done": 4}])
    scheduler.open(result_of(shop, plan_of("A 10 1 Saw 6 0 6", "A 20 1 Mill 4 0 8", "A 20 2 Mill 6 8 20")))
    scheduler.click("A10")
    assert "Left at step 10: 6 · 20: 10" in scheduler.details
    output = scheduler.board.tabs.output
    scheduler.board.tabs.setCurrentWidget(output)
    qtbot.waitUntil(lambda: output.plot is not None)
    assert [list(curve.yData) for curve in output.plot.listDataItems()] == [[4, 10], [0, 4, 10]]
