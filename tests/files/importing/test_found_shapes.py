"""Shapes that public scheduling files have, each in a small sheet of our own."""

from datetime import date, datetime

import pytest

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.parsing.dates import parse_date
from lsdesk.files.reading import read_problem
from tests.files.importing.books import ORDERS, ROUTINGS, errors, notes, plant, save_workbook, values

TWINS = {
    "Machine order": [["Job", "Op 1", "Op 2"], ["J1", 1, 2], ["J2", 2, 1]],
    "Processing times": [["Job", "Op 1", "Op 2"], ["J1", 5, 7], ["J2", 3, 4]],
}


@pytest.mark.parametrize("more", [{}, {"Dates": [["Job", "Due"], ["J1", 20], ["J2", 30]]}])
def test_a_matrix_of_machines_beside_one_of_times(read, more):
    loaded = read(TWINS | more)
    steps = [(row["product"], row["machine"], row["unit_time"]) for row in loaded.problem.rows("routings")]
    assert steps == [("J1", "1", 5), ("J1", "2", 7), ("J2", "2", 3), ("J2", "1", 4)]
    assert values(loaded, "orders", "quantity") == [1, 1]
    assert values(loaded, "orders", "due") == ([20, 30] if more else [None, None])


def availability(*rows):
    titles = ["StartDate", "StartTime", "EndDate", "EndTime"]
    cells = [[date(2022, 3, first), opens, date(2022, 3, last), closes] for first, opens, last, closes in rows]
    return plant(Settings=None, Orders=[["Product", "Quantity"], ["Hub Ø40", 1]], Shifts=[titles, *cells])


def test_a_night_with_both_its_dates_is_one_shift(read):
    loaded = read(availability((7, "22:00", 8, "06:00"), (9, "XXX", 10, "XXX"), (10, "06:00", 10, "14:00")))
    assert values(loaded, "shifts", "day") == ["Mon", "Thu"]
    assert "row 3: taken as days without work" in notes(loaded)


def test_rows_that_each_end_on_the_next_day_do_not_add_a_day(read):
    loaded = read(availability(*((day, "08:00", day + 1, "16:00") for day in range(7, 12))))
    assert values(loaded, "shifts", "last_day") == [date(2022, 3, day) for day in range(7, 12)]


def test_shifts_that_are_over_give_the_start(read):
    loaded = read(availability((7, "06:00", 7, "14:00"))).for_first_plan(date.today())
    assert (errors(loaded), loaded.problem.setting("start")) == ([], datetime(2022, 3, 7))


@pytest.mark.parametrize(("title", "hours"), [("Hours per day", 8), ("Weekly hours", 40), ("Capacity (h/day)", 8)])
def test_a_machines_hours_are_offered_as_its_shifts(read, title, hours):
    sheets = plant(Machines=[["Machine", title], ["Säge 1", hours], ["Mill", 2 * hours], ["Paint", hours]])
    (question,) = read(sheets).report.asked
    chosen = Choices().choosing(question.options[1].choices)
    loaded = read(sheets, columns=chosen.columns, constants=chosen.constants)
    assert values(loaded, "shifts", "to") == ["16:00"] * 5 + ["24:00"] * 5 + ["16:00"] * 5
    assert values(loaded, "machines", "calendar") == ["Säge 1", "Mill", "Paint"]


def test_changeovers_between_grades(read):
    loaded = read(plant(Wheel=[["grade_from", "grade_to", "hour"], ["00036", "Hub Ø40", 2]]))
    assert values(loaded, "changeovers", "time") == [120]


def test_midnight_as_zero_am():
    assert parse_date("2023-01-01  00:00:00 AM") == datetime(2023, 1, 1)


@pytest.mark.parametrize(("name", "chosen"), [("Demand", {}), ("Zyx", {"Zyx": "orders"})])
def test_quantities_under_their_dates_are_orders(read, name, chosen):
    days = [date(2027, 3, day) for day in (8, 15, 22)]
    loaded = read(
        plant(Orders=None, **{name: [["Article", *days], ["00036", 10, None, 30], ["Hub Ø40", 0, 5]]}), sheets=chosen
    )
    assert list(zip(values(loaded, "orders", "quantity"), values(loaded, "orders", "due"), strict=True)) == [
        (10, days[0]),
        (5, days[1]),
        (30, days[2]),
    ]


def test_workbooks_with_a_lone_sheet_are_known_by_their_names(tmp_path):
    bought = [["Item", "Due date", "Qty"], ["00036", date(2027, 3, 9), 5]]
    for name, rows in {"a receipts": bought, "orders": ORDERS, "routings": ROUTINGS}.items():
        save_workbook(tmp_path / f"{name}.xlsx", {"Sheet1": rows})
    assert values(read_problem(tmp_path), "orders", "order") == ["4711", "4712"]
    as_before = Choices(sheets={"Sheet1": "skip"}, columns={("Sheet1 [orders.xlsx]", "Due"): "skip"})
    assert values(read_problem(tmp_path, as_before), "orders", "due") == [None, None]


def test_receipts_are_not_the_orders(read):
    days = [date(2027, 3, day) for day in (8, 15, 22)]
    sheets = {
        "Receipts": [["Item", "Due", "Qty"], ["00036", days[0], 99]],
        "Sales plan": [["Item", *days], ["00036", 7]],
    }
    assert values(read(plant(Orders=None, **sheets)), "orders", "quantity") == [7]


def test_time_per_unit_beats_a_vaguer_time(read):
    sheet = [
        ["Product", "Machine", "machine time", "time_per_unit"],
        ["00036", "Mill", 9, 2],
        ["Hub Ø40", "Mill", 9, 3],
    ]
    assert [row["unit_time"] for row in read(plant(Routings=sheet)).problem.rows("routings")] == [2, 3]
