"""Details go through every file and back, appear in the reports, and never touch the plan."""

import csv

import openpyxl
import pytest

import lsdesk
from lsdesk.files.plans import read_plan
from lsdesk.model.details import differ_only_in_details, with_details_of, without_details
from lsdesk.model.validation import validate
from tests.files.results import dispatched
from tests.model.shops import order, problem_with, route


def detailed():
    """Some are called like columns that are planned with."""
    return problem_with(
        orders=[
            {**order("A"), "detail:Customer": "=A1", "detail:Priority": "007", "detail:Due": "soon"},
            {**order("B"), "detail:Customer": " Müller & <Co>\nHall 2", "detail:Priority": 1.0},
        ],
        products=[{"product": "P", "detail:Description": "Shaft", "detail:Drawing": "1e5"}],
        routings=[{**route("P", "10", "Saw", 1), "detail:Description": "Cut", "detail:Sequence": "x"}],
        machines=[{"machine": "Saw", "detail:Work centre": "03/04"}],
    )


def plain():
    return problem_with(
        orders=[order("A"), order("B")], routings=[route("P", "10", "Saw", 1)], machines=[{"machine": "Saw"}]
    )


def test_details_are_text_and_nothing_to_warn_of():
    assert [row["detail:Priority"] for row in detailed().rows("orders")] == ["007", "1"]
    assert (validate(detailed()), detailed().format, without_details(detailed())) == ([], 2, plain())


def test_a_plan_takes_on_other_details_but_no_other_change():
    before = dispatched(plain())
    assert before.plan == dispatched(detailed()).plan
    assert with_details_of(before, detailed()).shop.problem == detailed()
    for changed in (detailed().with_settings(max_sublots=9), detailed().with_rows("orders", [order("A")])):
        assert not differ_only_in_details(plain(), changed)
        assert with_details_of(before, changed) is before


@pytest.mark.parametrize("ending", [".json", ".lsdesk", ".xlsx"])
def test_details_open_again_unchanged(tmp_path, ending):
    lsdesk.save(detailed(), tmp_path / f"data{ending}")
    assert lsdesk.load(tmp_path / f"data{ending}").tables == detailed().tables


def test_the_reports_show_details_and_the_schedule_still_reads_back(tmp_path):
    result = dispatched(detailed())
    lsdesk.save(result, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")

    def first_row(sheet):
        return dict(zip(*list(book[sheet].values)[:2], strict=True))

    assert {"Order: Customer": "=A1", "Product: Description": "Shaft"}.items() < first_row("Order results").items()
    assert {"Order: Priority": "007", "Step: Description": "Cut"}.items() < first_row("Schedule").items()
    assert first_row("Machine load")["Machine: Work centre"] == "03/04"
    assert first_row("Dispatch")["Notes"].startswith("Shaft – Cut. Drawing: 1e5.")
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.rows for cell in row)
    assert "Scrap" not in first_row("Routings")
    assert set(read_plan(tmp_path / "plan.xlsx", result.shop).operations) == set(result.plan.operations)
    assert lsdesk.load(tmp_path / "plan.xlsx").tables == detailed().tables


def test_a_detail_in_a_csv_file_is_no_formula(tmp_path):
    lsdesk.save(dispatched(detailed()), tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file))["Order: Customer"] == "'=A1"
