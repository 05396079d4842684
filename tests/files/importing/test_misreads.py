"""Files that would give a plausible plan with the wrong figures, if they were read the obvious way."""

from datetime import date, time

import pytest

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
    "titles",
    [
        "Material|Operation/Activity|Work center|Base Quantity|Setup|Unit|Machine|Unit|Labor|Unit",
        "Material|Vorgang|Arbeitsplatz|Basismenge|Rüstzeit|Einh.|Maschinenzeit|Einh.|Personalzeit|Einh.",
    ],
)
def test_times_each_with_a_unit_beside_it(read, clean, titles):
    steps = routings(titles, lambda *row: (*row[:3], 120, row[4] / 60, "H", row[3] * 2, "STD", 9, "MIN"))
    assert essence(read(plant(Routings=steps))) == clean


def test_a_column_of_rates_and_times_a_piece_is_not_for_the_setup(read):
    steps = column(ROUTINGS, 3, "Run", [40, 2, 30, 1, 1])
    loaded = read(plant(Routings=column(steps, 5, "Given as", ["pcs/hr", "min/pc", "sec", "secs each", "h/hundred"])))
    assert values(loaded, "routings", "unit_time") == [1.5, 2, 0.5, 1 / 60, 0.6]
    assert values(loaded, "routings", "setup_time") == [15, 30, 1590, 45, 90]


@pytest.mark.parametrize(
    ("caption", "minutes"),
    [
        (["Pieces per hour"], 2),
        (["Output in pcs/h"], 2),
        (["Cycle times, seconds"], 0.5),
        (["Seconds per piece"], 0.5),
        (["All values are seconds"], 0.5),
        (["Unit:", "seconds"], 0.5),
        (["Week", 12], 30),
        (["Line D"], 30),
        (["Shift length", 8, "hours"], 30),
        (["Holidays are in days, hours and seconds"], 30),
    ],
)
def test_what_a_caption_says_of_a_matrix(read, caption, minutes):
    loaded = read({"Plan": [caption, [], ["Part", "Qty", "Thickness", "Saw"], ["A", 5, 3, 30]]})
    assert values(loaded, "routings", "unit_time") == [minutes]


def test_the_unit_of_a_matrix_of_changeovers(read):
    matrix = [["Changeover times (h)"], ["From", "00036", "Hub Ø40"], ["00036", "-", 1], ["Hub Ø40", 0.5, "-"]]
    assert values(read(plant(Changeovers=matrix)), "changeovers", "time") == [30, 60]


@pytest.mark.parametrize(
    "titles",
    [
        "Artikel / Part|Vorgang / Operation|Maschine / Machine|Stückzeit / Cycle time (min)|Rüstzeit / Setup",
        "Bill of Material|Operations/Sequence|Operations/Work Center|Operations/Manual Duration|Operations/Setup",
    ],
)
def test_titles_in_two_parts(read, clean, titles):
    assert essence(read(plant(Routings=routings(titles)))) == clean


@pytest.mark.parametrize("machines", [[["Machine"], ["Mill 1"], ["Mill 2"], ["Saw, large"]], None])
def test_several_machines_in_a_cell_are_a_choice(read, machines):
    steps = [ROUTINGS[0], ["00036", 10, "Mill 1 / Mill 2", 1], ["Hub Ø40", 10, "Saw, large", 2]]
    loaded = read(plant(Machines=machines, Routings=steps))
    assert values(loaded, "routings", "machine") == ["Mill 1", "Mill 2", "Saw, large"]


def test_routings_may_name_the_type_of_a_machine(read):
    machines = [["Machine", "Type"], ["S", "Säge 1"], ["M1", "Mill"], ["M2", "Mill"], ["P", "Paint"]]
    assert values(read(plant(Machines=machines)), "machines", "group") == ["Säge 1", "Mill", "Mill", "Paint"]


@pytest.mark.parametrize(("title", "month"), [("Due (MM.DD.YYYY)", 3), ("Termin (TT.MM.JJ)", 4)])
def test_a_title_gives_the_order_of_day_and_month(read, title, month):
    loaded = read(plant(Orders=column(ORDERS, 3, title, ["03.04.2027", "03/04/2027"])))
    assert [due.month for due in values(loaded, "orders", "due")] == [month] * 2


def test_an_end_time_belongs_to_its_end_date(read, clean):
    jobs = orders("Order|Product|Qty|End Date|End Time", lambda *row: (*row[:3], row[3].date(), time(16)))
    assert essence(read(plant(Orders=jobs))) == clean


@pytest.mark.parametrize("title", ["Due week", "Liefertermin (KW)"])
def test_a_week_of_the_calendar_is_no_time_from_the_start(read, title):
    assert "12 is a week of the calendar" in errors(read(plant(Orders=column(ORDERS, 3, title, [12, 13]))))[0]


def test_the_last_day_of_all_is_no_due_date(read):
    jobs = column(ORDERS, 3, "Due", ["31.12.9999", date(9999, 12, 31)])
    assert values(read(plant(Orders=jobs)), "orders", "due") == [None, None]


def test_di_is_sunday_among_french_days(read):
    shifts = [["Jour", "Début", "Fin"], ["lu", "8h", "17h"], ["di", "8h", "12h"]]
    assert values(read(plant(Horaires=shifts)), "shifts", "day") == ["Mon", "Sun"]


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        ({"Routings": column(ROUTINGS, 3, "Output (pcs/day)", [300] * 5)}, "24 hours of work"),
        ({"Routings": column(ROUTINGS, 3, "Cycle time (min)", [(time(1, 30), "h:mm")] * 5)}, "hours and minutes"),
        ({"Routings": column(ROUTINGS, 4, "Setup (hh:mm)", ["0:15", 45, 0, 0, 0])}, "was read as hours"),
        ({"Routings": column(ROUTINGS, 1, "Op", [10, 20, "10A", 10, 20])}, '"20" runs before "10A"'),
        ({"Orders": column(ORDERS, 4, "Weight", [250.5, 1200])}, "how much each order matters"),
        ({"Orders": column(ORDERS, 4, "Stock", [100, 0])}, "takes 100 pieces off"),
    ],
)
def test_what_may_be_meant_otherwise_is_pointed_out(read, sheets, doubt):
    loaded = read(plant(**sheets))
    assert errors(loaded) == []
    assert doubt in notes(loaded)


def test_routings_with_unknown_titles_are_no_list_of_products(read):
    (error, *_) = errors(read(plant(Routings=routings("Material|VORNR|Work center|ZT02|ZT01"))))
    assert 'no column was found for "Unit time"' in error


@pytest.mark.parametrize("name", ["Stand 2", "Note pad", "# 5 bolt", "Bracket for the left front door of model 7"])
def test_an_order_that_looks_like_a_note_is_kept(read, name):
    jobs = [["Product", "Quantity"], ["A", 5], [name, 80], ["Page", 1]]
    loaded = read({"Times": [["Product", "Saw", "Mill"], ["A", 1, 2], [name, 3, 4]], "Orders": jobs})
    assert values(loaded, "orders", "quantity") == [5, 80]


def test_a_name_that_the_routings_use_is_no_note(read):
    steps = [ROUTINGS[0], ["Axle", 10, "Saw", 1], ["Wheel hub", 10, "Stand 2", 1]]
    jobs = [["Product", "Quantity"], ["Axle", 5], ["Wheel hub"]]
    loaded = read(plant(Machines=[["Machine"], ["Saw"], ["Stand 2"]], Routings=steps, Orders=jobs))
    assert [error.partition(".")[0] for error in errors(loaded)] == ["Orders B3 (Quantity): it is empty"]


def test_a_unit_over_two_titles_is_for_both(read, clean):
    _, *steps = routings("", lambda *row: (*row[:3], row[3] * 60, row[4] * 60))
    titles = [["Artikel", "AG", "Maschine", "Vorgabezeiten [s]"], [None, None, None, "te", "tr"]]
    assert essence(read(plant(Routings=titles + steps))) == clean


@pytest.mark.parametrize(
    ("title", "cells"), [("Delivery", ["DHL", "Pickup"]), ("Released", [1, 0]), ("Amount due", [9, 8])]
)
def test_what_only_sounds_like_a_date_is_skipped(read, title, cells):
    loaded = read(plant(Orders=column(ORDERS, 3, title, cells)))
    assert values(loaded, "orders", "due") == values(loaded, "orders", "release") == [None, None]


def test_a_column_of_units_before_a_time_is_pointed_out_and_yields_to_a_choice(read):
    sheets = plant(Routings=routings("Part|Op|Machine|Run|Unit|Setup", lambda *row: (*row[:4], "sec", 30)))
    assert '"Setup" was read in the units of column E' in notes(read(sheets))
    assert values(read(sheets), "routings", "setup_time") == [0.5] * 5
    assert values(read(sheets, units={("", "Setup"): "min"}), "routings", "setup_time") == [30] * 5
