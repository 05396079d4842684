"""Calendars, crews, ovens, bills and progress, in the shapes that plants keep them in."""

# ruff: noqa: E501  a sheet's row is one line

from datetime import date, datetime

import pytest

from lsdesk.model.validation import validate
from tests.files.importing.books import errors, rows, values

SHOP = {
    "Routings": "Part|Op|Machine|Unit time\nPin|10|Saw|2\nPin|20|Mill|3\nPin|30|Mill|1\nNut|10|Saw|1",
    "Orders": "Order|Part|Qty\nA|Pin|60",
}
SHIFTS = "Shift|Days|Start|End\nEarly|Mon|6:00|14:00\nLate|Mon|14:00|22:00"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Day|From|To|Lunch start|Lunch end\nMon|8:00|16:00|12:00|12:30", "Mon 08:00 12:00, Mon 12:30 16:00"),
        ("Day|From|To|Break\nMon|22:00|6:00|2:00-2:30", "Mon 22:00 02:00, Tue 02:30 06:00"),
        ("Day|From|To|Break (min)\nMon|8:00|16:00|30", "Mon 08:00 11:45, Mon 12:15 16:00"),
        (
            "Day|From|To|Break 1 start|Break 1 end|Break 2 start|Break 2 end\nMon|6:00|14:00|9:00|9:15|12:00|12:30",
            "Mon 06:00 09:00, Mon 09:15 12:00, Mon 12:30 14:00",
        ),
        ("Start|End|Mon|Tue|Wed\n6:00|14:00|x||Y", "Mon 06:00 14:00, Wed 06:00 14:00"),
        ("Calendar|Mo|Di|Mi\nTag|7:00-15:00|frei|7-12", "Mon 07:00 15:00, Wed 07:00 12:00"),
        ("Calendar|Monday|Tuesday|Wednesday\nDays|7.5|0|24", "Mon 08:00 15:30, Wed 00:00 24:00"),
        ("Days|Hours\n1-2|8:00-12:00", "Mon 08:00 12:00, Tue 08:00 12:00"),
        (
            "Start|End\n9:00|17:00",
            ", ".join(f"{day} 09:00 17:00" for day in ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]),
        ),
    ],
)
def test_shifts(typed, text, expected):
    loaded = typed(SHOP | {"Shifts": text})
    assert ", ".join(map(" ".join, rows(loaded, "shifts", "day", "from", "to"))) == expected
    assert None not in values(loaded, "machines", "calendar")


@pytest.mark.parametrize(
    "text",
    ["Machine|Date|Start|End\nSaw|2027-03-02|6:00|14:00", "Machine|Start|End\nSaw|2027-03-02 06:00|2027-03-02 14:00"],
)
def test_shifts_with_dates(typed, text):
    loaded, day = typed(SHOP | {"Shifts": text}), date(2027, 3, 2)
    assert rows(loaded, "shifts", "day", "from", "to", "first_day", "last_day") == [("Tue", "06:00", "14:00", day, day)]
    assert values(loaded, "machines", "calendar") == ["Saw", None]


def test_breaks_on_a_sheet_of_their_own(typed):
    loaded = typed(SHOP | {"Shifts": SHIFTS, "Breaks": "Shift|From|To\nLate|18:00|18:20"})
    assert values(loaded, "shifts", "to") == ["14:00", "18:00", "22:00"]


def test_the_preview_shows_every_day_of_a_span(typed):
    shifts = typed(SHOP | {"Shifts": "Day|From|To\nMon-Wed|6:00|14:00"}).report.sheets[2]
    assert shifts.columns[0].results == ("Mon, Tue, Wed",)


def test_holidays_include_their_last_day_and_add_to_maintenance(typed):
    sheets = {
        "Holidays": "Name|From|To\nChristmas|2026-12-24|2026-12-27",
        "Planned maintenance": "Machine|Date|Start|End\nSaw|2027-01-05|22:00|2:00",
    }
    assert values(typed(SHOP | sheets), "downtime", "to") == [date(2026, 12, 28), datetime(2027, 1, 6, 2)]


def test_work_centres_with_a_count_an_efficiency_and_shifts(typed):
    centres = "Work centre|No. of machines|Efficiency|Shifts\nSaw|1|90|Early\nMill|2|85|Early + Late"
    loaded = typed(SHOP | {"Work centres": centres, "Shifts": SHIFTS})
    assert rows(loaded, "machines", "machine", "group", "efficiency", "calendar") == [
        ("Saw", None, 0.9, "Early"),
        *((f"Mill {number}", "Mill", 0.85, "Early + Late") for number in (1, 2)),
    ]
    assert values(loaded, "shifts", "calendar").count("Early + Late") == 2


def test_work_centres_give_their_machines_a_calendar(typed):
    sheets = {
        "Work centres": "No.|Calendar\nSaw|Early\nMill|Late",
        "Machines": "No.|Work centre\nM1|Mill",
        "Shifts": SHIFTS,
    }
    assert rows(typed(SHOP | sheets), "machines", "machine", "calendar") == [("Saw", "Early"), ("M1", "Late")]


@pytest.mark.parametrize(
    "labour",
    [
        "Trade|Early shift|Lates\nOperator|2|0\nSetters|0|1",
        "Skill|Shift|Headcount\nOperator|Early|2\nSetters|Late|1",
        "Employee|Skill|Shift\nAnn|Operator|Early\nBo|Operator|Early\nCy|Setters|Late",
    ],
)
def test_crews_by_shift(typed, labour):
    sheets = {
        "Routings": "Part|Op|Machine|Unit time|Setup|Setter required|Tool no\nPin|10|Saw|2|5|Yes|J1\nPin|20|Mill|3|5|No|",
        "Machines": "Machine|Operator skill|Crew size\nSaw|operator|1\nMill|Operator|0.5",
        "Tooling": "Tool no|Description\nJ1|Jig",
    }
    loaded = typed(SHOP | sheets | {"Shifts": SHIFTS, "Staff": labour})
    heads = {}
    for name, calendar, count in rows(loaded, "resources", "resource", "calendar", "count"):
        heads[name, calendar] = heads.get((name, calendar), 0) + count
    assert heads == {("Operator", "Early"): 2, ("Setters", "Late"): 1, ("J1", None): 1}
    assert values(loaded, "machines", "calendar") == ["Shifts"] * 2
    assert rows(loaded, "needs", "resource", "machine", "step", "during", "amount") == [
        ("J1", "Saw", "10", None, None),
        ("Setters", "Saw", "10", "setup", None),
        ("Operator", "Saw", None, "run", None),
        ("Operator", "Mill", None, None, 0.5),
    ]


def test_ovens_and_subcontractors_need_no_unit_time(typed):
    sheets = {
        "Routings": "Part|Op|Work centre|Cycle (s)|Furnace hours|Outside days\nPin|1|HT||4|\nPin|2|Plater|||2\nPin|3|Paint|||",
        "Machines": "Machine|Work centre|Furnace capacity (pcs)\nF1|HT|100\nF2|HT|300",
        "Outside processing": "Work centre|Vendor|Lead time\nPaint|Acme|5",
    }
    loaded = typed(SHOP | sheets)
    assert rows(loaded, "routings", "machine", "unit_time", "sublot_time", "load_size") == [
        ("HT", 0, 240, 100),
        ("Plater", 0, 2880, None),
        ("Paint", 0, 7200, None),
        ("F2", 0, 240, 300),
    ]
    assert values(loaded, "machines", "kind") == ["batch", "batch", "unlimited", "unlimited"]


@pytest.mark.parametrize(
    "bill",
    [
        "Assembly|Child part|Usage\nPin|Nut|2\nNut|Bar|0.5",
        "Part No|Material|Qty\nPin|Nut|2\nNut|Bar|0.5",
        "Level|Part No|Qty\n0|Pin|1\n.1|Nut|2\n..2|Bar|0.5",
        "Part|Base qty|Component|Qty\nPin|10|Nut|20\nNut|100|Bar|50",
    ],
)
def test_bills_stock_and_purchase_orders(typed, bill):
    sheets = {
        "Bill of materials": bill,
        "Stock": "Item|Store|Qty\nBar|A|3\nBar|B|4\nPaper|A|9",
        "Open POs": "PO|Item|Vendor|Qty ordered|Qty received|Due date\n1|Bar|X|50|20|2027-03-02\n2|Paper|X|5|0|2027-03-02",
    }
    loaded = typed(SHOP | sheets)
    assert rows(loaded, "components", "product", "component", "quantity") == [("Pin", "Nut", 2), ("Nut", "Bar", 0.5)]
    assert rows(loaded, "products", "product", "on_hand") == [("Bar", 7)]
    assert rows(loaded, "deliveries", "product", "quantity", "at") == [("Bar", 30, date(2027, 3, 2))]


@pytest.mark.parametrize(("title", "cell"), [("Scrap %", 4), ("Yield", 96), ("Yield", "96 %")])
def test_a_products_scrap_is_lost_at_its_last_step(typed, title, cell):
    assert values(typed(SHOP | {"Parts": f"Part|{title}\nPin|{cell}"}), "routings", "scrap") == [None, None, 0.04, None]


@pytest.mark.parametrize(
    ("titles", "cells", "expected"),
    [
        ("Last operation completed|Qty done at next op", "0010|25", [("10", None, True), ("20", 25, None)]),
        ("Current op|Qty complete", "30|5", [("20", None, True), ("30", 5, None)]),
        ("Last op|Qty complete", "0|0", []),
    ],
)
def test_an_order_list_reports_progress_also_as_an_update(typed, titles, cells, expected):
    orders = {"Orders": f"Order|Part|Qty|{titles}\nA|Pin|60|{cells}"}
    for loaded in (typed(SHOP | orders), typed(orders, base=typed(SHOP).problem)):
        assert rows(loaded, "reported", "step", "done", "complete") == expected


def test_a_wrong_last_step_is_named_at_its_cell(typed):
    assert errors(typed(SHOP | {"Orders": "Order|Part|Qty|Last op\nA|Pin|60|15"}))[0].startswith("Orders D2")


def test_parent_orders_material_dates_and_remaining_quantities(typed):
    text = """Job|Part|Qty|Qty made|Qty remaining|Release|Material due|Parent job
        A|Pin|80|30|50|2027-03-01|2027-03-04|
        B|Nut|9|0|9|2027-03-01||a"""
    loaded = typed(SHOP | {"Orders": text})
    assert rows(loaded, "orders", "quantity", "release", "feeds") == [
        (50, date(2027, 3, 4), None),
        (9, date(2027, 3, 1), "A"),
    ]
    assert (loaded.report.is_quantity_remaining, loaded.problem.rows("reported")) == (True, ())


def test_bookings_are_known_by_their_titles(typed):
    loaded = typed({"x": "WO|Op No|Qty Good|Qty Scrap\nA|10|12|3"}, base=typed(SHOP).problem)
    assert rows(loaded, "bookings", "order", "step", "good", "scrap") == [("A", "10", 12, 3)]


def test_operations_that_share_a_sequence_number_run_side_by_side(typed):
    text = "Part|Operation|Sequence|Machine|Unit time\nPin|Cut|1|Saw|3\nPin|Mould|1|Press|2\nPin|Join|2|Bench|1"
    loaded = typed(SHOP | {"Routings": text})
    assert rows(loaded, "routings", "step", "after") == [("1.1", ()), ("1.2", ()), ("2", ("1.1", "1.2"))]


def test_a_list_of_each_orders_operations(typed):
    text = """Order|Material|Qty|Op|Machine|Duration (h)|Component|Qty per|Op status|Start date
        1|Pin|100|10|Saw|1|Bar|2|Complete|2027-03-01
        1|Pin|100|10|Saw|1|Box|1|Complete|2027-03-01
        1|Pin|100|20|Mill|2||||2027-03-02
        2|Pin|150|10|Saw|1.5|Bar|2||2027-03-03
        2|Pin|150|20|Mill|3||||2027-03-04
        3|Pin|50|20|Lathe|5||||2027-03-05"""
    loaded = typed({"Export": text})
    assert rows(loaded, "routings", "product", "machine", "unit_time") == [
        ("Pin", "Saw", 0.6),
        ("Pin", "Mill", 1.2),
        ("Pin (3)", "Lathe", 6),
    ]
    assert rows(loaded, "orders", "product", "release") == [
        (product, date(2027, 3, day)) for product, day in (("Pin", 1), ("Pin", 3), ("Pin (3)", 5))
    ]
    assert rows(loaded, "components", "product", "component", "step") == [("Pin", "Bar", "10"), ("Pin", "Box", "10")]
    assert rows(loaded, "reported", "order", "step", "complete") == [("1", "10", True)]


def test_jobs_are_one_piece_each(typed):
    loaded = typed({"Jobs": "Job|Operation|Machine|Duration\n1|1|Saw|4\n1|2|Mill|2\n2|1|Mill|3"})
    assert rows(loaded, "orders", "order", "quantity") == [("1", 1), ("2", 1)]


def test_an_order_of_one_two_three_is_the_step(typed):
    loaded = typed(SHOP | {"Routings": "Part|Order|Machine|Unit time\nPin|2|Mill|3\nPin|1|Saw|2\nNut|1|Saw|1"})
    assert rows(loaded, "routings", "product", "step") == [("Pin", "2"), ("Pin", "1"), ("Nut", "1")]


def test_orders_with_a_supplier_are_purchases_whatever_their_sheet_is_called(typed):
    sheets = {
        "Routings": SHOP["Routings"],
        "Stückliste": "Baugruppe|Pos.|Komponente|Menge\nPin|5|Bar|2",
        "Aufträge KW 9": SHOP["Orders"],
        "Bestellungen": "Bestellung|Artikel|Lieferant|Menge|Liefertermin\n1|Bar|X|10|22.03.2027",
    }
    loaded = typed(sheets)
    assert (values(loaded, "orders", "order"), values(loaded, "deliveries", "quantity")) == (["A"], [10])


def test_a_markdown_fence_is_no_machine(typed):
    assert values(typed(SHOP | {"Machines": "```csv\nMachine\nSaw\nMill\n```"}), "machines", "machine") == [
        "Saw",
        "Mill",
    ]


def test_a_percent_sign_under_its_title(typed):
    loaded = typed(SHOP | {"Routings": "Part|Machine|Unit time|Scrap\n|||%\nPin|Saw|2|4"})
    assert values(loaded, "routings", "scrap") == [0.04]


def test_a_newer_matrix_is_known_by_the_machines_of_its_problem(typed):
    sheets = {"Sheet1": "Product|Quantity|Saw|Mill\nAxle|120|1|2"}
    first = typed(sheets).problem
    newer = typed(sheets, base=first).problem
    assert (newer.rows("routings"), newer.rows("orders")) == (first.rows("routings"), first.rows("orders"))


@pytest.mark.parametrize("name", ["Delivery schedule", "Tool orders", "WIP"])
def test_orders_on_a_sheet_that_sounds_like_something_else(typed, name):
    loaded = typed({"Routings": SHOP["Routings"], name: "Order|Part|Qty|Due|Name\nA|Pin|60|2027-03-09|x"})
    assert values(loaded, "orders", "quantity") == [60]


def test_a_crews_dated_shifts_without_a_start_are_an_error(typed):
    sheets = {"Shifts": "Shift|Date|From|To\nEarly|2027-03-01|6:00|14:00", "Labour": "Skill|Early\nSetter|1"}
    problem = typed(SHOP | sheets | {"Needs": "Resource\nSetter"}).problem.with_settings(start=None)
    assert "start" in [finding.column for finding in validate(problem) if finding.is_error]
