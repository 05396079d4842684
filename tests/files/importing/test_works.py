"""The tables and columns of format 2 are read where a file means them, and nowhere else."""

import csv
from datetime import date

import openpyxl
import pytest

from lsdesk.files.reading import read_problem
from lsdesk.files.writing import write_problem
from lsdesk.model.details import without_details
from tests.editing.shops import small_works
from tests.files.importing.books import (
    MACHINES,
    ORDERS,
    ROUTINGS,
    column,
    errors,
    essence,
    plant,
    values,
)

CREW = [["Resource", "Count"], ["Setter", 2]]


def test_a_workbook_saved_as_csv_files_is_the_same_works(tmp_path):
    write_problem(works := small_works().with_settings(time_unit="min"), tmp_path / "works.xlsx")
    for sheet in openpyxl.load_workbook(tmp_path / "works.xlsx").worksheets[1:]:
        with (tmp_path / f"{sheet.title}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(
                [cell.value.date() if cell.number_format.endswith("dd") else cell.value for cell in row]
                for row in sheet
            )
    assert read_problem(tmp_path).problem == works


@pytest.mark.parametrize(
    "sheets",
    [
        {"Machines": None, "Resources": column([["Resource"], *MACHINES[1:]], 1, "Count", [1, 1, 1])},
        {"Machines": column(MACHINES, 1, "Kind", ["CNC", "CNC", "Booth"])},
        {"Overtime": [["Employee", "From", "To"], ["K", date(2027, 3, 6), date(2027, 3, 7)]]},
        {"Deliveries": [["Product", "Quantity", "Date"], ["00036", 5, date(2027, 3, 6)]]},
        {"Labour": [["Employee", "Hourly wage"], ["K", 21]]},
        {"Routings": column(ROUTINGS, 5, "Operator", ["Ann", "Bo", "Ann", "Bo", "Bo"])},
        {"Orders": column(ORDERS, 4, "Parent", ["Acme group", "Brandt"])},
    ],
)
def test_the_same_titles_in_another_sense_change_nothing(read, clean, sheets):
    loaded = read(plant(**sheets))
    assert (essence(loaded), without_details(loaded.problem).format) == (clean, 1)


def test_shares_may_be_percentages(read):
    loaded = read(plant(Routings=column(ROUTINGS, 5, "Scrap", ["2,5 %", (0.03, "0%"), 0.01, None, "-"])))
    assert values(loaded, "routings", "scrap") == [0.025, 0.03, 0.01, None, None]


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        ({"Routings": column(ROUTINGS, 5, "Scrap", [0.01, 0.02, 3, None, None])}, "Routings F4 (Scrap)"),
        ({"Machines": column(MACHINES, 1, "Efficiency", [None, "about 0.8", None])}, "Machines B3 (Efficiency)"),
        ({"Machines": column(MACHINES, 1, "Kind", [None, None, "bacth"])}, "Machines B4 (Kind)"),
        (
            {"Needs": [["Machine", "Step", "During"], ["Mill", 10, "Setup"]]},
            'Needs: no column was found for "Resource"',
        ),
    ],
)
def test_a_slip_is_an_error_and_costs_no_rule(read, sheets, place):
    (error,) = errors(read(plant(**sheets)))
    assert error.startswith(place)


def test_a_choice_may_have_any_kind_of_space(read):
    loaded = read(plant(Machines=column(MACHINES, 1, "Kind", [None, "no\xa0limit", "Unlimited"])))
    assert values(loaded, "machines", "kind") == [None, "unlimited", "unlimited"]


def test_any_sheet_and_column_can_be_chosen(read):
    bill = [["Part", "Child", "Qty"], ["Hub Ø40", "00036", 2]]
    loaded = read(plant(BOM=bill), sheets={"BOM": "components"}, columns={("BOM", "Child"): "component"})
    assert loaded.problem.rows("components") == ({"product": "Hub Ø40", "component": "00036", "quantity": 2},)


def test_names_match_whatever_their_case(read):
    loaded = read(
        plant(
            Resources=[*CREW, ["SETTER", 1]],
            Needs=[["Resource", "Machine"], ["setter ", "mill"]],
            Components=[["Product", "Component"], ["00036", "HUB Ø40"], ["00036", "Bolt"], ["Hub Ø40", "BOLT"]],
        )
    )
    assert loaded.problem.rows("needs") == ({"resource": "Setter", "machine": "Mill"},)
    assert values(loaded, "resources", "resource") == ["Setter", "Setter"]
    assert values(loaded, "components", "component") == ["Hub Ø40", "Bolt", "Bolt"]


def test_the_shifts_and_absences_of_a_crew_are_not_given_to_the_machines(read):
    loaded = read(
        plant(
            Resources=column(CREW, 2, "Calendar", ["Early"]),
            Shifts=[["Calendar", "Day", "From", "To", "Last day"], ["Early", "Mon", "6:00", "14:00", "31.3.2027"]],
            Downtime=[["Resource", "From", "To"], ["Setter", 0, 60], ["Mill", 0, 60]],
        )
    )
    assert (values(loaded, "machines", "calendar"), errors(loaded)) == ([None] * 3, [])
    assert values(loaded, "shifts", "last_day") == [date(2027, 3, 31)]
    assert values(loaded, "downtime", "resource") == ["Setter", None]
    assert values(loaded, "downtime", "machine") == [None, "Mill"]
