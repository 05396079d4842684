"""The result sheets of a shop with crews, parts, an oven, a subcontractor and reported work."""

from datetime import datetime

import openpyxl
import pytest

from lsdesk.files.reading import read_problem
from lsdesk.files.writing import write_result
from lsdesk.model.headline import headline
from tests.files.results import works
from tests.model.shops import SPLIT, UNSPLIT, plan_of, result_of, shop_with


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    write_result(works(), path := tmp_path_factory.mktemp("works") / "plan.xlsx")
    return path


@pytest.fixture(scope="module")
def book(path):
    return openpyxl.load_workbook(path)


def cells(sheet, *titles):
    header, *rows = sheet.values
    return [tuple(row[header.index(title)] for title in titles) for row in rows]


def test_the_workbook_opens_with_its_data_unchanged(path):
    assert read_problem(path).problem.tables == works().shop.problem.tables


def test_an_operation_has_its_crews_pauses_parts_and_started_quantity(book):
    lines = cells(book["Schedule"], "Order", "Step", "Put in", "Crews and tools", "Pauses", "Parts")
    rows = {line[:2]: line[2:] for line in lines}
    assert rows["B", "10"] == (
        10,
        "Operator (setup), 0.5 × Operator (run)",
        "2027-03-01 00:10:00 to 2027-03-01 00:20:00",
        "20 × Bar from the delivery of Mon 1 Mar 00:01 or a supply that is not yet ordered",
    )
    assert rows["C", "10"] == (4, "0.5 × Operator (run)", None, None)
    assert rows["A", "10"] == (13, "Die", None, "13 × Shaft from stock or order B #1")


def test_the_members_of_a_load_share_a_turn_and_one_setup(book):
    lines = cells(book["Dispatch"], "Machine", "No.", "Order", "Setup (min)", "Notes")
    load = "Load 1: 2 sublots, recipe Hot, 75 % full"
    assert [line[1:] for line in lines if line[0] == "Oven"] == [(1, "A", 5, load), (1, "C", None, load)]
    assert cells(book["Schedule"], "Load", "Recipe", "Full").count((1, "Hot", 0.75)) == 2


def test_a_row_is_high_enough_for_its_notes(book):
    assert [book["Dispatch"].row_dimensions[row].height for row in (2, 3)] == [75, None]


def test_parts_go_to_the_order_that_takes_them(book):
    assert cells(book["Dispatch"], "Order", "Goes to")[:2] == [("B", "Order A"), ("C", "Oven")]


def test_reported_work_is_not_taken_for_stock(book):
    lines = cells(book["Order results"], "From stock", "Reported done", "Made", "Sublot sizes", "State")
    assert lines[2:] == [(None, None, 10, "4 → 10", "No due date"), (None, 5, 0, None, "Reported done")]
    assert cells(book["Sublots"], "Quantity", "Route")[2:] == [(4, "10 Saw"), (10, "20 Oven → 30 Plater")]


def test_the_summary_has_the_use_of_crews_and_the_shortages(book):
    lines = {line[0]: line[1:] for line in book["Summary"].values}
    assert lines["Operator"] == pytest.approx((12 / 124.5, 12 / 60, 124.5 / 60))
    assert lines["Bar"] == (8, "B", datetime(2027, 3, 1, 0, 2))


def test_the_gantt_chart_shows_pauses_loads_and_overlapping_work(book):
    saw, _, oven, *plater = book["Gantt"].iter_rows(min_row=5, max_row=9)
    assert [cell.fill.fgColor.rgb[2:] for cell in saw[1:]].count("B8C0C8") == 10
    assert [[cell.value for cell in row if cell.value] for row in (oven, *plater)] == [
        ["Oven", "A+"],
        ["Plater", "C"],
        ["A"],
    ]


def test_the_gain_from_splitting_leaves_the_split_penalty_out():
    _, gain, _, room = headline(result_of(shop_with({"split_penalty": 3}), plan_of(*SPLIT), 25, plan_of(*UNSPLIT)))
    assert (gain.value, room.detail) == ("20 % sooner", "total time with split penalty 27 min, never under 25 min")
