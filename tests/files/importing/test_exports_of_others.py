"""The small plant as ERP systems export it and as schedulers lay it out."""

from datetime import date, datetime, time

import pytest

from lsdesk.files.reading import read_problem
from tests.files.importing.books import (
    ORDERS,
    ROUTINGS,
    column,
    errors,
    essence,
    notes,
    orders,
    plant,
    routings,
    values,
)


@pytest.mark.parametrize(
    ("lines", "heads"),
    [
        ("Routing No.|Operation No.|Type|No.|Run Time|Setup Time", "No.|Source No.|Quantity|Due Date"),
        ("Arbeitsplannr.|Arbeitsgangnr.|Art|Nr.|Bearbeitungszeit|Rüstzeit", "Nr.|Herkunftsnr.|Menge|Fälligkeitsdatum"),
        ("N° gamme|N° opération|Type|N°|Temps d'exécution|Tps réglage", "N°|N° origine|Quantité|Date de fin prévue"),
        ("Nº ruta|Nº operación|Tipo|Nº|Tiempo ejecución|Tiempo preparación", "Nº|Cód. procedencia mov.|Cantidad|Plazo"),
        ("PartNum|OprSeq|Kind|ResourceGrpID|CycleTime|EstSetMinutes", "JobNum|PartNum|ProdQty|ReqDueDate"),
        ("Item|Op|Kind|Manufacturing Work Center|Run Rate (Min/Unit)|Setup", "Document Number|Item|Qty|End Date"),
        ("Drawing|Op|Kind|Masch.-Nr.|te|Rüstminuten", "Job|Drawing|Qty|Due"),
    ],
)
def test_titles_of_erp_systems(read, clean, lines, heads):
    steps = routings(lines, lambda product, step, *rest: (product, step, "Work Center", *rest))
    assert essence(read(plant(Routings=None, Orders=None, Lines=steps, Heads=orders(heads)))) == clean


@pytest.mark.parametrize(
    ("title", "minutes"),
    {
        "Run time / s": 0.5,
        "Run time {s}": 0.5,
        "Run hour(s)": 1800,
        "Run time(s)": 0.5,
        "Run time (decimal hours)": 1800,
        "Temps unitaire (ch)": 18,
        "Stücksekunden": 0.5,
        "Hourly output": 2,
        "Run / h": 2,
        "Average seconds cycle time": 0.5,
    }.items(),
)
def test_a_unit_in_a_title_is_never_lost(read, title, minutes):
    loaded = read(plant(Routings=column(ROUTINGS, 3, title, [30] * 5)), accept="size")
    assert values(loaded, "routings", "unit_time") == [minutes] * 5


@pytest.mark.parametrize(
    "note",
    ["Alle Zeitangaben in Stunden", "Gammes – temps exprimés en heures", "Routings (run times in h, setups in h)"],
)
def test_a_unit_in_a_caption(read, note):
    assert values(read(plant(Routings=[[note], *ROUTINGS])), "routings", "unit_time")[0] == 90


def test_a_unit_on_a_sheet_of_notes_counts_unless_settings_give_one(read):
    sheets = plant(Notes=[["All times are in hours."], ["Lead times in days."]])
    assert values(read(sheets), "routings", "unit_time")[0] == 1.5
    del sheets["Settings"]
    assert values(read(sheets), "routings", "unit_time")[0] == 90


def test_the_time_per_piece_beats_a_run_time_and_a_price(read, clean):
    steps = routings("Part|Op|Machine|Rate ($/h)|Run time|Cycle time|Setup", lambda *row: (*row[:3], 85, 999, *row[3:]))
    assert essence(read(plant(Routings=steps))) == clean


@pytest.mark.parametrize("title", ["Sequence", "Pos.", "N°"])
def test_numbers_beside_words_are_the_steps(read, clean, title):
    head, *steps = routings(f"Part|{title}|Operation|Machine|te|tr", lambda *row: (*row[:2], "Machining", *row[2:]))
    assert essence(read(plant(Routings=[head, *reversed(steps)]))) == clean


@pytest.mark.parametrize("titles", ["Part|Step|Process|te|tr", "Part|Step|Line|te|tr", "Part|Row|Operation|te|tr"])
def test_routings_without_a_title_for_the_machine(read, clean, titles):
    loaded = read(plant(Machines=None, Routings=routings(titles)))
    assert essence(loaded) == clean
    assert "was taken as the machine" in notes(loaded)


def test_a_sheet_that_nearly_is_a_table_names_what_it_lacks(read):
    steps, jobs = routings("Part|Op|Machine|ZT02|ZT01"), orders("Order|Part|ZMNG|Due")
    assert 'no column was found for "Unit time"' in errors(read(plant(Routings=None, A=steps)))[0]
    assert "which column gives the quantity?" in errors(read(plant(Orders=None, B=jobs)))[0]


@pytest.mark.parametrize("heading", [lambda name: [f"Part: {name}"], lambda name: ["Artikel", name]])
def test_routings_printed_product_by_product(read, clean, heading):
    rows = []
    for name in ("00036", "Hub Ø40"):
        rows += [heading(name), ROUTINGS[0][1:], *(step[1:] for step in ROUTINGS[1:] if step[0] == name), []]
    assert essence(read(plant(Routings=rows))) == clean


def test_the_name_beside_a_work_centre_only_describes_it(read, clean):
    centres = [["Work Center", "Name"], ["Säge 1", "Band saw"], ["Mill", "5-axis mill"], ["Paint", "Booth"]]
    assert essence(read(plant(Machines=centres))) == clean


@pytest.mark.parametrize("title", ["Capacity", "Capacity (h/day)"])
def test_a_capacity_a_day_is_no_limit_for_the_plan(read, title):
    loaded = read(plant(Machines=[["Machine", title], ["Säge 1", 8], ["Mill", 16], ["Paint", 8]]))
    assert values(loaded, "machines", "capacity") == [None] * 3
    assert f'do not change the plan: "{title}"' in notes(loaded)


def test_a_bill_of_materials_is_no_list_of_orders(read, clean):
    parts = [["Artikel", "Komponente", "Menge"], ["00036", "Bar", 1]]
    loaded = read(plant(Orders=None, Stückliste=parts, Tabelle3=[row[1:] for row in ORDERS]))
    assert values(loaded, "orders", "quantity") == [1200, 80]


@pytest.mark.parametrize(
    "titles", ["No.|Product|Name|Lot size|Demand", "Row|Code|Product|Lot size|Qty", "Row|Nr.|Bezeichnung|Los|Menge"]
)
def test_products_with_quantities_name_their_orders(read, titles):
    products = [titles.split("|"), [1, "00036", "Axle", 50, 1200], [2, "Hub Ø40", "Wheel hub", 50, 80]]
    loaded = read(plant(Orders=None, Products=products))
    assert values(loaded, "orders", "order") == ["00036", "Hub Ø40"]
    assert values(loaded, "orders", "quantity") == [1200, 80]


def test_lines_of_an_order_are_orders_but_a_repeated_order_is_not(read):
    def sheets(titles):
        return plant(Orders=[titles.split("|"), ["7", 10, "00036", 5], ["7", 20, "Hub Ø40", 6]])

    assert values(read(sheets("Sales order|Line|Item|Qty")), "orders", "order") == ["7/10", "7/20"]
    assert values(read(sheets("Order|Pos|Item|Qty")), "orders", "order") == ["7/00036", "7/Hub Ø40"]
    assert "listed twice" in errors(read(plant(Orders=[*ORDERS, ORDERS[1]])))[0]


@pytest.mark.parametrize(
    ("day", "clock"), [(lambda due: due.date(), time(16)), (lambda due: f"{due:%d.%m.%Y}", "4:00 PM")]
)
def test_a_time_of_day_beside_its_date(read, clean, day, clock):
    jobs = orders("Order|Product|Qty|Due date|Time", lambda *row: (*row[:3], day(row[3]), clock))
    settings = [["Start date", day(datetime(2027, 3, 1))], ["Start time", clock]]
    stops = [["Machine", "Date", "From", "To"], ["Mill", day(datetime(2027, 3, 2)), time(8), clock]]
    loaded = read(plant(Orders=jobs, Settings=settings, Maintenance=stops))
    assert essence(loaded) == clean
    assert loaded.problem.setting("start") == datetime(2027, 3, 1, 16)
    assert values(loaded, "downtime", "to") == [datetime(2027, 3, 2, 16)]


@pytest.mark.parametrize(
    "dues",
    [(9032027, 25032027), ("03092027", "03252027"), ("9 3 2027", "25 03 2027"), ("9/3/27 (Tue)", "25/3/27, Thu")],
)
def test_dates_without_marks_or_with_their_weekday(read, dues):
    loaded = read(plant(Orders=column(ORDERS, 3, "Due", dues)))
    assert values(loaded, "orders", "due") == [date(2027, 3, 9), date(2027, 3, 25)]


def test_figures_that_may_be_a_date_are_never_minutes_without_a_word(read):
    assert '"270309" is not a date' in errors(read(plant(Orders=column(ORDERS, 3, "Due", [270309, 270325]))))[0]
    assert "minutes from the start" in notes(read(plant(Settings=None, Orders=column(ORDERS, 3, "Due", [10, 12]))))
    assert values(read(plant(Orders=column(ORDERS, 3, "Due", ["00.00.0000", 90]))), "orders", "due") == [None, 90]


def test_early_and_late_shifts_make_one_calendar_but_rival_calendars_do_not(read):
    def sheets(begin):
        return plant(
            Shifts=[["Shift", "Day", "From", "To"], ["A", "Mon", "6:00", "14:00"], ["B", "Mon", begin, "22:00"]]
        )

    assert values(read(sheets("14:00")), "machines", "calendar") == ["Shifts"] * 3
    assert values(read(sheets("6:00")), "machines", "calendar") == [None] * 3


TIMES = [["A", 10, 1, 2], ["B", 20, 3, 4]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Plan": [["Part", "Qty", "Saw", "Line D"], *TIMES, ["Setup (h)", None, 0.25, 0.5]]},
        {
            "Setup times": [["Part", "Saw", "Line D"], ["A", 15, 30], ["B", 15, 30]],
            "Plan": [["Part", "Qty", "Saw", "Line D"], *TIMES],
        },
        {
            "Plan": [["Part", "Qty", "Minutes per piece"], [None, None, "Saw", "Line D"], *TIMES],
            "Machines": [["Machine", "Setup"], ["Saw", 15], ["Line D", 30]],
        },
        {
            "Plan": [
                ["Part", "Name", "Qty", "Saw", None, "Line D"],
                [None, None, None, "Setup", "Run", "Setup", "Run"],
                *([part, "Axle", quantity, 15, saw, 30, line] for part, quantity, saw, line in TIMES),
            ]
        },
    ],
)
def test_a_matrix_with_setups_wherever_they_stand(read, sheets):
    loaded = read(sheets)
    assert values(loaded, "orders", "order") == ["A", "B"]
    rows = {
        (row["product"], row["machine"], row["unit_time"], row["setup_time"]) for row in loaded.problem.rows("routings")
    }
    assert rows == {("A", "Saw", 1, 15), ("A", "Line D", 2, 30), ("B", "Saw", 3, 15), ("B", "Line D", 4, 30)}


def test_a_bad_setup_apart_is_named_at_its_own_cell(read):
    loaded = read({"Plan": [["Part", "Qty", "Saw", "Mill"], *TIMES, ["Setup time", None, "long", 5]]})
    assert [error.partition(" (")[0] for error in errors(loaded)] == ["Plan C4"]


@pytest.mark.parametrize(("name", "titles"), [("Plan", ["Saw s", "Mill, s"]), ("Cycle times (s)", ["Saw", "Mill"])])
def test_units_of_a_matrix(read, name, titles):
    loaded = read({name: [["Part", "Qty", *titles], ["A", 5, 30, 90]]})
    assert values(loaded, "routings", "unit_time") == [0.5, 1.5]
    assert values(loaded, "routings", "machine") == ["Saw", "Mill"]


def test_a_list_with_ruled_lines(tmp_path):
    rows = ["Liste vom 1. März", "-" * 20, "|Material|Menge|ArbPlatz|te |", "|------|", "|A       |   5 |Saw     |1,5|"]
    (tmp_path / "list.txt").write_text("\n".join(rows), encoding="cp1252")
    assert values(read_problem(tmp_path / "list.txt"), "routings", "unit_time") == [1.5]
