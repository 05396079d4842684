"""Matrices, lists of products, calendars and settings: what the importer makes up from them."""

from datetime import date, datetime, time

import pytest

from lsdesk.files.importing.choices import Choices
from lsdesk.files.reading import interpret, open_source
from tests.files.importing.books import (
    MACHINES,
    ORDERS,
    PLANT,
    ROUTINGS,
    cell,
    column,
    errors,
    notes,
    plant,
    save_workbook,
    values,
)

MATRIX = [["Product", "Quantity", "Saw", "Mill", "Paint"], ["Axle", 120, 1, "-", 0.5], ["Hub", 80, 3, 2, None]]
ROUTES = [("Axle", "Saw", 1), ("Axle", "Paint", 0.5), ("Hub", "Saw", 3), ("Hub", "Mill", 2)]


def table(loaded, name, *keys):
    return list(zip(*(values(loaded, name, key) for key in keys), strict=True))


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sheet1": MATRIX},
        {"Routings": MATRIX},
        {"Orders": [["Times in minutes"], [], *MATRIX, ["Total", 200, 4, 2, 0.5], [], ["Ask before you change this"]]},
        {"Products": column(column(MATRIX, 5, "Total", [1.5, 5]), 6, "Price (€)", [9, 8])},
        {"Sheet1": column(MATRIX, 5, "Colour code", ["red", "blue"])},
        {"Sheet1": cell(cell(MATRIX, 1, 0, "Job"), 2, 3, 0)},
        {"Sheet1": cell(MATRIX, 1, 0, None)},
        {"Sheet1": [MATRIX[0], ["-", "pcs", "-", "min", "min"], *MATRIX[1:]]},
        {
            "Blatt": [
                ["Artikel", "Saw (s)", "Mill [h]", "Paint", "Menge"],
                ["Axle", 60, None, "0,5", 120],
                ["Hub", 180, "0:02", "x", 80],
            ]
        },
        {"Times": [[row[0], *row[2:]] for row in MATRIX], "Demand": [row[:2] for row in MATRIX]},
        {"A": [row[:2] for row in MATRIX], "B": [[row[0], *row[2:]] for row in MATRIX]},
        {
            "Times": [[None, "Axle", "Hub"], ["Saw", 1, 3], ["Mill", "-", 2], ["Paint", 0.5]],
            "Orders": [r[:2] for r in MATRIX],
        },
        {"Sheet1": MATRIX, "Machines": [["Machine"], ["Saw"], ["Mill"], ["Paint"]]},
    ],
)
def test_a_matrix_gives_routings_and_orders(read, sheets):
    loaded = read(sheets)
    assert table(loaded, "routings", "product", "machine", "unit_time") == ROUTES
    assert table(loaded, "orders", "order", "product", "quantity") == [("Axle", "Axle", 120), ("Hub", "Hub", 80)]


def test_a_matrix_may_have_setups_and_due_dates(read):
    loaded = read({"S": column(column(MATRIX, 5, "Saw setup (h)", [0.5, 1]), 6, "Due", [date(2027, 3, 9), None])})
    assert values(loaded, "routings", "setup_time") == [30, None, 60, None]
    assert values(loaded, "orders", "due") == [date(2027, 3, 9), None]


def test_one_setup_column_in_a_matrix_holds_for_each_machine(read):
    loaded = read({"S": column(MATRIX, 5, "Setup time", [10, 20])})
    assert values(loaded, "routings", "setup_time") == [10, 10, 20, 20]


@pytest.mark.parametrize("wrong", ["soon", -1, "#N/A"])
def test_a_mistake_in_a_matrix_is_named_by_its_cell(read, wrong):
    assert [error[:4] for error in errors(read({"S": cell(MATRIX, 3, 2, wrong)}))] == ["S C3"]


def test_a_machine_of_a_matrix_is_not_dropped_for_being_unlisted(read):
    loaded = read({"S": MATRIX, "Machines": [["Machine"], ["Saw"], ["Mill"]]})
    assert errors(loaded) == ['S E1 (Machine): no machine "Paint". Add it to Machines.']


def test_products_with_quantities_are_orders(read):
    products = [["Product", "Family", "Quantity", "Weight"], ["00036", "A", 1200, 2.5], ["Hub Ø40", "B", None, 1]]
    loaded = read(plant(Orders=None, Products=products))
    assert [dict(row) for row in loaded.problem.rows("orders")] == [
        {"order": "00036", "product": "00036", "quantity": 1200, "detail:Weight": "2.5"}
    ]
    assert values(loaded, "products", "family") == ["A", "B"]
    assert 'no order was made for "Hub Ø40"' in notes(loaded)


def test_quantities_of_products_are_no_orders_beside_real_ones(read):
    loaded = read(plant(Products=[["Product", "Quantity"], ["00036", 7]]))
    assert values(loaded, "orders", "order") == ["4711", "4712"]


def test_unnamed_orders_of_one_product_are_told_apart(read):
    loaded = read(plant(Orders=[["Product", "Quantity"], ["00036", 1], ["hub ø40", 3], ["00036", 2]]))
    assert values(loaded, "orders", "order") == ["00036", "Hub Ø40", "00036 (2)"]


def test_two_products_may_differ_in_case_alone(read):
    routings = [ROUTINGS[0], ["a", 10, "Mill", 1], ["A", 10, "Paint", 2]]
    loaded = read(plant(Routings=routings, Orders=[ORDERS[0], ["1", "a", 1], ["2", "A", 1]]))
    assert values(loaded, "routings", "product") == values(loaded, "orders", "product") == ["a", "A"]


def test_a_work_centre_stands_in_for_an_empty_machine(read):
    routings = [
        ["Part", "Op", "Work center", "Machine", "Run time"],
        ["A", 1, "Mills", "M1", 1],
        ["A", 2, "Mills", None, 1],
    ]
    loaded = read({"R": routings, "O": [["Part", "Qty"], ["A", 1]]})
    assert values(loaded, "routings", "machine") == ["M1", "Mills"]
    assert table(loaded, "machines", "machine", "group") == [("M1", "Mills")]


def test_changeovers_may_be_a_matrix(read):
    loaded = read(plant(Changeovers=[["From / to (h)", "00036", "Hub Ø40"], ["00036", "-", 0.5], ["Hub Ø40", 1, None]]))
    assert sorted(table(loaded, "changeovers", "from", "to", "time")) == [
        ("00036", "Hub Ø40", 30),
        ("Hub Ø40", "00036", 60),
    ]


def test_shifts_without_a_calendar_hold_for_all_machines(read):
    loaded = read(
        plant(Schichten=[["Tag", "Von", "Bis"], ["Mo-Mi", time(6), "14.30 Uhr"], ["Sa", 22, (1.0, "[h]:mm")]])
    )
    assert table(loaded, "shifts", "day", "from", "to") == [
        *((day, "06:00", "14:30") for day in ("Mon", "Tue", "Wed")),
        ("Sat", "22:00", "24:00"),
    ]
    assert values(loaded, "machines", "calendar") == ["Shifts"] * 3


def test_a_holiday_lasts_its_day(read):
    loaded = read(plant(Holidays=[["Date", "Name"], [date(2027, 3, 26), "Good Friday"]]))
    assert table(loaded, "downtime", "from", "to") == [(date(2027, 3, 26), date(2027, 3, 27))]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Einstellungen": [["Zeiteinheit", "Stunden"], ["Planbeginn", "01.03.2027 06:00"]]},
        {"Settings": [["Time unit", "Start"], ["h", datetime(2027, 3, 1, 6)]]},
        {"Settings": [["Value", "Setting"], ["h", "Time unit"], ["2027-03-01 06:00", "Start"], [None, "Name"]]},
        {"Sheet4": [["time_unit", "hours"], ["start", "2027-03-01T06:00"]]},
        {"Machines": [["Start: 1 March 2027 6 am"], ["Time unit:", "h"], [], *MACHINES]},
    ],
)
def test_settings_are_found(read, sheets):
    assert read(plant(**{"Settings": None, **sheets})).problem.settings == {
        "time_unit": "h",
        "start": datetime(2027, 3, 1, 6),
    }


def test_a_misspelt_setting_is_an_error(read):
    loaded = read(plant(Settings=[["Max sublot", 3], ["No wait", "vielleicht"], ["Whole units", "nein"]]))
    assert [error[:11] for error in errors(loaded)] == ["Settings A1", "Settings B2"]
    assert loaded.problem.setting("whole_units") is False


def test_the_start_is_the_earliest_release_or_today(read):
    released = column(ORDERS, 4, "Release", [date(2027, 3, 3), datetime(2027, 3, 2, 8)])
    assert read(plant(Settings=None, Orders=released)).problem.setting("start") == datetime(2027, 3, 2, 8)
    before = date.today()
    assert before <= read(plant(Settings=None)).problem.setting("start").date() <= date.today()


def test_other_settings_take_the_place_of_an_assumption(read):
    loaded = read(plant(Settings=[["Time unit", "min"], ["Max sublots", "many"]]))
    assert loaded.with_settings(start="2027-03-01", max_sublots=2).findings == ()


def test_a_newer_order_list_uses_the_names_of_the_open_problem(read, tmp_path):
    base = read(PLANT).problem
    path = save_workbook(tmp_path / "new.xlsx", {"Sheet1": [ORDERS[0], ["9", "HUB ø40", 5, 120], ["10", "Nut", 1]]})
    loaded = interpret(open_source(path, None, lambda _: None), Choices(), base)
    assert list(loaded.problem.tables) == ["orders"]
    assert loaded.problem.rows("orders")[0]["product"] == "Hub Ø40"
    assert errors(loaded) == ['Sheet1 B3 (Product): no routing for product "Nut". Add it to Routings.']


def test_a_slip_that_makes_a_machine_is_pointed_out(read):
    routings = [*ROUTINGS, ["Hub Ø40", 30, "Mil", 1], ["Hub Ø40", 40, "Mill 2", 1]]
    said = notes(read(plant(Machines=None, Routings=routings)))
    assert 'Routings C7: "Mil" became a machine of its own. Did you mean "Mill"?' in said
    assert "C8" not in said


def test_machines_are_told_from_other_numbers_in_a_matrix(read):
    machines = ["Machine 1", "Milling machine", "Paint line", "Pack", "Finish", "Press (old)", 4010]
    others = ["Priority", "Drawing no.", "List price", "Weight (kg)", "Total time"]
    loaded = read({"S": [["Part", "Qty", *others, *machines], ["A", *range(1, 14)]]})
    assert values(loaded, "routings", "machine") == list(map(str, machines))
    assert values(loaded, "orders", "weight") == [None]


@pytest.mark.parametrize(
    ("steps", "doubt"),
    [(["Op 20", "Op 10", "Op 30"], '"Op 20" runs before "Op 10"'), (["Cut", "Turn", "Cut"], "comes again in row 4")],
)
def test_steps_that_are_no_numbers_are_doubted(read, steps, doubt):
    assert doubt in notes(read(plant(Routings=column(ROUTINGS, 1, "Operation", [*steps, 1, 2]))))


def test_the_report_shows_what_a_matrix_became(read):
    (sheet,) = read({"S": MATRIX}).report.sheets
    mill = sheet.columns[3]
    assert (sheet.table, mill.key, mill.samples, mill.results) == ("matrix", "unit_time", ("2",), ("2 min",))
