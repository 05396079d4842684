import csv
import json
from datetime import datetime

import openpyxl
import pytest

from lsdesk.files.progress import Cancelled
from lsdesk.files.writing import listing, write_result
from tests.files.results import AWKWARD_NAMES, awkward_problem, dispatched, factory
from tests.model.shops import MONDAY, SPLIT, UNSPLIT, order, plan_of, problem_with, result_of, shop_with


def at(minute):
    return datetime(2027, 3, 1, 0, minute)


def workbook_of(result, folder):
    write_result(result, folder / "plan.xlsx")
    return openpyxl.load_workbook(folder / "plan.xlsx")


@pytest.fixture(scope="module")
def result():
    shop = shop_with({"start": MONDAY}, orders=[order(due=18)])
    return result_of(shop, plan_of(*SPLIT), bound=21, unsplit=plan_of(*UNSPLIT))


@pytest.fixture(scope="module")
def book(result, tmp_path_factory):
    return workbook_of(result, tmp_path_factory.mktemp("book"))


def rows(sheet):
    return list(sheet.values)[1:]


def test_the_summary_gives_the_gain_from_splitting(book):
    lines = list(book["Summary"].values)
    assert book.active.title == "Summary"
    assert ("Mon 1 Mar 00:24", "20 % sooner", "1 of 1", "At most 13 %") in lines
    assert ("Total time (h)", 0.4, 0.5, pytest.approx(-0.1)) in lines
    assert ("A", at(24), at(18), 0.1) in lines


def test_orders_have_their_finish_and_lateness(book):
    assert rows(book["Order results"]) == [("A", "P", 10, 2, "4 + 6", at(0), at(24), at(18), 0.1, "Late")]


def test_stock_has_its_columns_where_some_is_used(tmp_path):
    sheet = workbook_of(dispatched(problem_with(products=[{"product": "P", "on_hand": 4}])), tmp_path)["Order results"]
    assert [row[2:5] for row in sheet.values] == [("Quantity", "From stock", "Made"), (10, 4, 6)]


def test_the_sublot_plan(book):
    route = "10 Saw → 20 Mill"
    assert rows(book["Sublots"]) == [("A", "P", 1, 4, at(0), at(12), route), ("A", "P", 2, 6, at(4), at(24), route)]


def test_the_schedule_has_real_dates_and_numbers(book):
    assert rows(book["Schedule"])[-1] == ("A", "P", "20", 2, "Mill", None, 6, at(12), at(12), at(24))


def test_each_machines_dispatch_list_has_its_own_page(book):
    lines = [(row[0], row[1], row[5], row[-1]) for row in rows(book["Dispatch"])]
    assert lines[1:3] == [("Saw", 2, "2 of 2", "Mill"), ("Mill", 1, "1 of 2", "Finished")]
    assert [each.id for each in book["Dispatch"].row_breaks.brk] == [3]


def test_machine_load(book):
    assert rows(book["Machine load"])[1] == pytest.approx(("Mill", None, 20 / 24, 0.4, 1 / 3, 0, 4 / 60, 0, 2))


def test_the_gantt_chart_is_to_scale(book):
    lanes = {row[0].value: row[1:] for row in book["Gantt"].iter_rows(min_row=5, max_row=6)}
    filled = {name: [n for n, cell in enumerate(cells) if cell.fill.fill_type] for name, cells in lanes.items()}
    assert book["Gantt"]["A2"].value.startswith("A cell is 15 s")
    assert filled == {"Saw": list(range(40)), "Mill": list(range(16, 96))}


@pytest.mark.parametrize("name", ["Order results", "Sublots", "Schedule", "Dispatch", "Machine load", "Orders"])
def test_a_table_is_ready_to_filter_scroll_and_print(book, name):
    sheet = book[name]
    assert (sheet.auto_filter.ref, sheet.freeze_panes, sheet.print_title_rows) == (sheet.dimensions, "B2", "$1:$1")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_a_due_day_is_shown_as_that_day(tmp_path):
    result = dispatched(problem_with({"start": MONDAY}, orders=[order(due="2027-03-02")]))
    due = workbook_of(result, tmp_path)["Order results"]["H2"]
    assert (due.value, due.number_format) == (datetime(2027, 3, 2), "ddd yyyy-mm-dd")


def test_moments_without_a_date_are_numbers_in_the_unit(tmp_path):
    schedule = list(workbook_of(dispatched(problem_with()), tmp_path)["Schedule"].values)
    assert (schedule[0][-1], schedule[-1][-1]) == ("End (min)", 24)


def test_a_plan_with_nothing_to_make(tmp_path):
    book = workbook_of(dispatched(problem_with(products=[{"product": "P", "on_hand": 10}])), tmp_path)
    assert (rows(book["Schedule"]), rows(book["Order results"])[0][-1]) == ([], "From stock")


def test_no_name_becomes_a_formula_or_an_error_in_any_sheet(tmp_path):
    book = workbook_of(dispatched(awkward_problem()), tmp_path)
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}
    assert [row[0] for row in rows(book["Order results"])][:10] == AWKWARD_NAMES[:10]


def test_the_csv_schedule(result, tmp_path):
    write_result(result, tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text(encoding="utf-8").splitlines()[:2] == [
        "\ufeffOrder,Product,Step,Sublot,Machine,Work centre,Quantity,Setup start,Start,End",
        "A,P,10,1,Saw,,4,2027-03-01 00:00:00,2027-03-01 00:00:00,2027-03-01 00:04:00",
    ]


def test_no_name_becomes_a_formula_in_csv(tmp_path):
    write_result(dispatched(awkward_problem(), sublots=1), tmp_path / "plan.csv")
    lines = list(csv.reader((tmp_path / "plan.csv").read_text(encoding="utf-8").splitlines()))
    assert [line[0] for line in lines[1:6]] == ["'=1+1", "<b>A</b>", "'+1", "'-2", "'@SUM(A1)"]
    assert not [cell for line in lines for cell in line if cell.startswith(tuple("=+-@"))]


def test_the_json_plan(result, tmp_path):
    write_result(result, tmp_path / "plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))
    first = {"order": "A", "step": "10", "sublot": 1, "machine": "Saw", "quantity": 4}
    assert plan.pop("operations")[0] == {**first, "setup_start": 0, "start": 0, "end": 4}
    assert plan == {"format": 1, "status": "feasible", "objective": 24, "bound": 21}


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_writing_tells_its_progress_and_stops_where_it_is_cancelled(tmp_path, monkeypatch, name):
    monkeypatch.setattr(listing, "ROWS_AT_ONCE", 10)
    shares = []

    def cancel_on_the_way(share):
        shares.append(share)
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        write_result(dispatched(factory(), sublots=12), tmp_path / name, cancel_on_the_way)
    assert 0 < shares[-1] < 1
    assert not list(tmp_path.iterdir())
