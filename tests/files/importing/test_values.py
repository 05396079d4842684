"""Cells mean what their writer meant, and what is in doubt is asked."""

from datetime import date, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.files.importing.books import ORDERS, ROUTINGS, cell, column, errors, essence, notes, plant, values

RUNS = [row[3] for row in ROUTINGS[1:]]
SETUPS = [row[4] for row in ROUTINGS[1:]]


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Unit time", ["1,5", "2,250", ",5", "4", "0,75"]),
        ("Unit time", ["90 s", "2min 15s", "0.5 min/pc", "15 pcs/h", "0:00:45"]),
        ("Unit time", [(run * 60, '0" s"') for run in RUNS]),
        ("Unit time", [(timedelta(minutes=run), "mm:ss") for run in RUNS]),
        ("Cycle time (mm:ss)", ["1:30", "2:15", "0:30", "4:00", "0:45"]),
        ("Cycle time (mm:ss)", [(run / 24, "h:mm") for run in RUNS]),
        ("Seconds per piece", [run * 60 for run in RUNS]),
        ("Zeit je 100 Stück in min", [run * 100 for run in RUNS]),
        ("Run time per 100", [run * 100 for run in RUNS]),
        ("Pieces per hour", [40, "26,666666666666666667", 120, 15, 80]),
        ("Cadence (pièces/h)", [40, "2,25 min", 120, 15, 80]),
    ],
)
def test_unit_times(read, title, cells):
    assert values(read(plant(Routings=column(ROUTINGS, 3, title, cells))), "routings", "unit_time") == RUNS


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Setup", ["0:15", "00:30", "26:30", "0:45:00", "1h30"]),
        ("Setup", [(setup / 1440, "hh:mm") for setup in SETUPS]),
        ("Setup", [(setup / 1440, "dd/mm/yyyy hh:mm") for setup in SETUPS]),
        ("Setup (min)", [timedelta(minutes=setup) for setup in SETUPS]),
        *(
            (title, [setup / 60 for setup in SETUPS])
            for title in ("Rüstzeit (Std.)", "Rüstzeit Std", "setup_hrs", "Setup, h")
        ),
        ("Setup (d)", ["15 min", "30 min", "1 d 2 h 30 min", 0.03125, 0.0625]),
    ],
)
@pytest.mark.parametrize("is_1904", [False, True])
def test_setups_and_dates_in_both_date_systems(read, clean, title, cells, is_1904):
    def edit(book):
        book.epoch = CALENDAR_MAC_1904 if is_1904 else book.epoch

    assert essence(read(plant(Routings=column(ROUTINGS, 4, title, cells)), edit)) == clean


@pytest.mark.parametrize("tiny", [0.001, (0.001, "0.00"), "0,001", "0.001", "0.06 s", (0.06 / 86400, "mm:ss.00")])
def test_a_tiny_time_is_kept_exactly(read, tiny):
    assert values(read(plant(Routings=cell(ROUTINGS, 2, 3, tiny))), "routings", "unit_time")[0] == 0.001


@pytest.mark.parametrize(
    ("cells", "due"),
    [
        (["09/03/2027 16:00", "25/03/2027 16:00"], datetime(2027, 3, 9, 16)),
        (["3/9/27 4:00 PM", "3/25/27"], datetime(2027, 3, 9, 16)),
        (["09.03.2027", "04.03.2027"], date(2027, 3, 9)),
        ([(datetime(2027, 3, 9), "d-mmm"), None], date(2027, 3, 9)),
        ([(datetime(2027, 3, 9, 8), "dd/mm/yyyy"), None], date(2027, 3, 9)),
        ([datetime(2027, 3, 9), "-"], datetime(2027, 3, 9)),
        ([46455, 46471], date(2027, 3, 9)),
        ([46455.5, "46471,5"], datetime(2027, 3, 9, 12)),
        ([20270309, "20270325"], date(2027, 3, 9)),
        ([480, 960.5], 480),
        (["8 h", "2 days"], 480),
    ],
)
def test_due_dates(read, cells, due):
    found = values(read(plant(Orders=column(ORDERS, 3, "Due", cells))), "orders", "due")[0]
    assert (found, type(found)) == (due, type(due))


def test_codes_stay_as_they_are_shown(read):
    routings = column(ROUTINGS, 0, "Product", [(36, "00000")] * 3 + [36, 36.0])
    orders = [ORDERS[0], [4711.0, "00036", 1], [(12, '"WO-"0000'), "36", 1], [123456789012345, 36, 1]]
    loaded = read(plant(Routings=routings, Orders=orders))
    assert values(loaded, "orders", "order") == ["4711", "WO-0012", "123456789012345"]
    assert values(loaded, "orders", "product") == ["00036", "36", "36"]


@pytest.mark.parametrize(
    ("cells", "quantity"),
    [(["1,250", "80.5e1"], 1250), (["1.250", "80,00"], 1250), (["1 250", 1], 1250), (["1'250 pcs", "1 Stk."], 1250)],
)
def test_a_column_settles_its_own_numbers(read, cells, quantity):
    assert values(read(plant(Orders=column(ORDERS, 2, "Quantity", cells))), "orders", "quantity")[0] == quantity


def test_other_columns_settle_what_a_column_cannot(read):
    sheets = plant(Routings=cell(ROUTINGS, 2, 3, "1,5"), Orders=cell(ORDERS, 2, 2, "1.200"))
    loaded = read(sheets)
    assert values(loaded, "orders", "quantity") == [1200, 80]
    assert notes(loaded) == "Orders C1: read with a decimal comma, like the other numbers."


@pytest.mark.parametrize(
    ("sheets", "topic", "choice", "table", "key", "value"),
    [
        (plant(Orders=cell(ORDERS, 2, 2, "1,250")), "decimal", "point", "orders", "quantity", 1250),
        (plant(Routings=cell(ROUTINGS, 2, 3, "1.250")), "decimal", "point", "routings", "unit_time", 1.25),
        (
            plant(Orders=column(ORDERS, 3, "Due", ["03/04/2027", "05/04/2027"])),
            "dates",
            "mdy",
            "orders",
            "due",
            date(2027, 3, 4),
        ),
        (
            plant(Routings=column(ROUTINGS, 3, "Run (min)", ["2:30"] * 5)),
            "units",
            {("", "Run (min)"): "m:ss"},
            "routings",
            "unit_time",
            2.5,
        ),
        (plant(Routings=cell(ROUTINGS, 1, 3, "Rate")), "units", {("", "Rate"): "pcs/h"}, "routings", "unit_time", 40),
        (
            plant(Routings=cell(ROUTINGS, 1, 4, "Setup (IM)")),
            "units",
            {("", "Setup (IM)"): "cmin"},
            "routings",
            "setup_time",
            0.15,
        ),
    ],
)
def test_what_is_ambiguous_is_asked(read, sheets, topic, choice, table, key, value):
    asked = read(sheets, names_options=True)
    assert asked.report.questions == {topic.replace("units", "unit")}
    assert f"--{topic.removesuffix('s')}" in errors(asked)[0]
    assert values(read(sheets, **{topic: choice}), table, key)[0] == value


def test_an_unsettled_number_stays_wrong_in_the_problem(read):
    assert read(plant(Routings=cell(ROUTINGS, 2, 3, "1.250"))).problem.rows("routings")[0]["unit_time"] == "1.250 ?"


def test_dates_that_excel_may_have_swapped_are_pointed_out(read):
    assert "swapped" in notes(read(plant(Orders=column(ORDERS, 3, "Due", [date(2027, 9, 3), "25/03/2027"]))))


def test_all_mistakes_are_named_in_one_go(read):
    routings = [
        ROUTINGS[0],
        ["00036", 10, "Mil", -1, "#N/A"],
        ["00036", 20, "#REF!", "=B2*2", "soon"],
        ["Hub Ø40", 10, "Mill", date(2027, 5, 1), True],
    ]
    orders = [ORDERS[0], ["1", "36", "12%", time(16)], ["1", "36", "1-2", "31.02.2027"]]
    said = errors(read(plant(Routings=routings, Orders=orders)))
    places = "R:C2 R:D2 R:E2 R:C3 R:D3 R:E3 R:D4 R:E4 O:B2 O:C2 O:D2 O:A3 O:B3 O:C3 O:D3"
    assert [f"{error[0]}:{error.split()[1]}" for error in said] == places.split()
    assert said[0] == 'Routings C2 (Machine): no machine "Mil". Did you mean "Mill"?'
    assert "#N/A" in said[2]
    assert "never calculated" in said[4]


def test_a_dash_is_nothing_but_not_available_is_not(read):
    loaded = read(plant(Routings=column(ROUTINGS, 4, "Setup time", ["-", "NULL", "n/a", "NaN", "tbd"])))
    assert [error.split()[1] for error in errors(loaded)] == ["E4", "E5", "E6"]
