"""Tables are found wherever and however they are laid out."""

from datetime import date, datetime
from itertools import zip_longest

import pytest

from tests.files.importing.books import (
    MACHINES,
    ORDERS,
    PLANT,
    ROUTINGS,
    SETTINGS,
    cell,
    column,
    errors,
    essence,
    notes,
    plant,
    values,
)

TITLES, *STEPS = ROUTINGS
IN_SECONDS = [[*row[:3], row[3] * 60, row[4] * 60] for row in STEPS]
PRINTED = [["Routings, week 9"], ["Printed", datetime(2027, 3, 1)], []]


def beside(*tables):
    return [
        [each for table, row in zip(tables, rows, strict=True) for each in (*(row or [None] * len(table[0])), None)]
        for rows in zip_longest(*tables)
    ]


SAME_PLANT = {
    "sheets without names": {f"Sheet{n}": rows for n, rows in enumerate(PLANT.values())},
    "sheets with misleading names": {"Jobs": ROUTINGS, "Parts": ORDERS, "Data": MACHINES, "Setup": SETTINGS},
    "notes first": {"Read me": [["Order", "Ask planning"], ["Machine", "As on the floor"]], **PLANT},
    "captions and margins": plant(Routings=[*PRINTED, *([None, None, *row] for row in ROUTINGS)]),
    "a caption that is a title": plant(Machines=[["Maschinen"], ["Stand: 1.3.2027"], [], *MACHINES]),
    "a caption over the machines": plant(Machines=[["Our machines"], ["Printed", date(2027, 3, 1)], [], *MACHINES]),
    "a filter over the table": plant(Orders=[["Product", "all"], ["Plant", 12], [], *ORDERS]),
    "empty rows": plant(Routings=[each for row in ROUTINGS for each in (row, [])]),
    "empty columns": plant(Routings=[[each for value in row for each in (value, None)] for row in ROUTINGS]),
    "repeated titles": plant(
        Routings=[*ROUTINGS[:3], TITLES, *ROUTINGS[3:]], Machines=[*MACHINES[:2], *MACHINES[::2], MACHINES[3]]
    ),
    "printed pages": plant(Routings=[*PRINTED, *ROUTINGS[:3], ["Page 1 of 2"], [], *PRINTED, TITLES, *ROUTINGS[3:]]),
    "a ruled line": plant(Routings=[TITLES, ["-----"] * 5, *STEPS]),
    "totals": plant(
        Routings=[
            *ROUTINGS[:4],
            ["00036 Total", None, None, 4.25, 1635],
            *ROUTINGS[4:],
            ["Summe", None, None, 9, 1770],
        ],
        Orders=[*ORDERS, [None, "Grand total:", 1280]],
        Machines=[*MACHINES, [], ["Total: 3 machines"]],
    ),
    "a total without a label": plant(Orders=[*ORDERS, [None, None, 1280]]),
    "a total never calculated": plant(Orders=[*ORDERS, [None, None, "=SUM(C2:C3)"]]),
    "a total that counts": plant(Orders=[*ORDERS, ["Total", 2, 1280]]),
    "footnotes": plant(
        Orders=[*ORDERS, [], ["Ask Sales before moving these"]], Machines=[*MACHINES, ["Note: Mill is new"]]
    ),
    "product on its first row": plant(Routings=column(ROUTINGS, 0, "Product", ["00036", None, '"', "Hub Ø40", None])),
    "product as a heading": plant(
        Routings=[
            TITLES,
            ["00036"],
            *([None, *r[1:]] for r in STEPS[:3]),
            ["Hub Ø40"],
            *([None, *r[1:]] for r in STEPS[3:]),
        ]
    ),
    "columns reversed": plant(Routings=[row[::-1] for row in ROUTINGS], Orders=[row[::-1] for row in ORDERS]),
    "rows reversed": plant(Routings=[TITLES, *STEPS[::-1]]),
    "descriptions beside codes": plant(
        Routings=[
            ["Product name", "Operation", "Setup cost", "Part No.", "Operation No.", *TITLES[2:]],
            *(["x", "Cut", 3, *row] for row in STEPS),
        ],
        Orders=[
            ["Order date", "Customer", "Qty shipped", *ORDERS[0]],
            *([date(2027, 1, 4), "Acme", 0, *row] for row in ORDERS[1:]),
        ],
    ),
    "no steps": plant(Routings=[[row[0], *row[2:]] for row in ROUTINGS]),
    "no machines sheet": plant(Machines=None),
    "no machines sheet, sloppy names": plant(Machines=None, Routings=cell(ROUTINGS, 3, 2, " MILL\xa0")),
    "machines without a title": plant(Machines=MACHINES[1:]),
    "machines under a strange title": plant(Machines=[["Kit"], *MACHINES[1:]]),
    "machines by number and name": plant(Machines=[["No.", "Name"], *([row[0], "x"] for row in MACHINES[1:])]),
    "machines by name, counted": plant(
        Machines=[["No.", "Name"], *([n, row[0]] for n, row in enumerate(MACHINES[1:]))]
    ),
    "machines by code, meant by name": plant(
        Machines=[["Machine ID", "Machine name"], *([f"M{n}", row[0]] for n, row in enumerate(MACHINES[1:]))]
    ),
    "sloppy references": plant(Routings=cell(ROUTINGS, 6, 0, "HUB  ø40 "), Orders=cell(ORDERS, 3, 1, " hub ø40")),
    "stacked on one sheet": {
        "Plan": [*SETTINGS, [], ["Machines"], *MACHINES, [], ["Routings"], *ROUTINGS, [], *ORDERS]
    },
    "stacked, machines last": {"Plan": [*ORDERS, [], *ROUTINGS, [], *MACHINES, [], *SETTINGS]},
    "side by side": {"Plan": beside(ORDERS, ROUTINGS, MACHINES), "Settings": SETTINGS},
    "orders on two sheets": plant(Orders=None, **{"Orders week 9": ORDERS[:2], "Orders week 10": ORDERS[::2]}),
    "an old copy": plant(**{"Orders old": cell(ORDERS, 2, 2, 5), "Sheet9": cell(ORDERS, 2, 2, 6)}),
    "a schedule beside the data": plant(
        Schedule=[["Order", "Step", "Sublot", "Machine", "Start", "End"], ["4711", 10, 1, "Mill", 0, 5]]
    ),
    "one flat list": {
        "Export": [[*ORDERS[0], *TITLES[1:]], *([*o, *s[1:]] for o in ORDERS[1:] for s in STEPS if s[0] == o[1])]
    },
    "units under the titles": plant(Routings=[TITLES, [None, None, None, "s", "[s]"], *IN_SECONDS]),
    "units in a caption": plant(Routings=[["All times are in seconds."], *ROUTINGS[:1], *IN_SECONDS]),
    "units in a footnote": plant(Routings=[TITLES, *IN_SECONDS, [], ["Zeiten in Sekunden"]]),
    "a title over two columns": plant(
        Routings=[[*TITLES[:3], "Times (s)"], [None, None, None, "Run", "Setup"], *IN_SECONDS]
    ),
    "titles over two rows": plant(Routings=[[*TITLES[:3], "Run", "Setup"], [None, None, None, "time", "time"], *STEPS]),
    "one column of units": plant(Routings=[[*TITLES, "Unit"], *([*row, "SEC"] for row in IN_SECONDS)]),
    "a column of units for each time": plant(
        Routings=[
            [*TITLES[:4], "Einheit", "Setup", "Einheit"],
            *([*r[:3], r[3] * 60, "S", r[4] / 60, "H"] for r in STEPS),
        ]
    ),
    "a base quantity": plant(Routings=[[*TITLES, "Basismenge"], *([*r[:3], r[3] * 100, r[4], 100] for r in STEPS)]),
    "known titles within longer ones": plant(
        Routings=[
            [*TITLES[:3], "Actual run time", "Target run time", "Machine setup time"],
            *([*r[:3], 9, *r[3:]] for r in STEPS),
        ],
        Orders=[["Order", "Product", "Qty to make", "Customer due date"], *ORDERS[1:]],
    ),
    "machines that are their own work centres": plant(
        Machines=[["Machine", "Work centre", "Shifts"], *([row[0], row[0], 2] for row in MACHINES[1:])]
    ),
    "a sheet for each product": plant(
        Routings=None, **{name: [TITLES[1:], *(r[1:] for r in STEPS if r[0] == name)] for name in ("00036", "Hub Ø40")}
    ),
    "numbered steps along a row": plant(
        Routings=[
            ["Product", *(f"{title} {n}" for n in (1, 2, 3) for title in ("Machine", "Time", "Setup"))],
            *([name, *(each for r in STEPS if r[0] == name for each in r[2:])] for name in ("00036", "Hub Ø40")),
        ]
    ),
    "a slip in a title": plant(Routings=cell(ROUTINGS, 1, 4, "Setup tme")),
}


@pytest.mark.parametrize("name", SAME_PLANT)
def test_the_layout_does_not_matter(read, clean, name):
    assert essence(read(SAME_PLANT[name])) == clean


@pytest.mark.parametrize(
    "titles",
    [
        "Item No.|Operation No.|Work Center|Run Time|Setup Time|Prod. Order No.|Item No.|Quantity|Due Date",
        "part_number|op_seq|workstation|cycle_time|SetupTime|WO #|SKU|QTY|Deadline",
        "Artikelnummer|Vorgang|Arbeitsplatz|Bearbeitungszeit|Rüstzeit|Auftragsnr.|Artikel-Nr.|Stückzahl|Fällig am",
        "MATERIAL|ARBEITSGANG|MASCHINE|STUECKZEIT|RUESTZEIT|FERTIGUNGSAUFTRAG|MATERIAL|MENGE|ENDTERMIN",
        "Référence|N° opération|Poste de charge|Temps d’exécution|Temps de préparation|"
        "N° OF|Article|Qté|Date d'échéance",
        "Nº producto|Nº operación|Centro trabajo|Tiempo ejecución|Tiempo preparación|"
        "Nº pedido|Artículo|Cantidad|Fecha entrega",
    ],
)
def test_the_titles_of_the_trade_are_known(read, clean, titles):
    titles = titles.split("|")
    assert essence(read({"A": [titles[:5], *STEPS], "B": [titles[5:], *ORDERS[1:]]})) == clean


def test_merged_cells_hold_for_all_their_rows(read):
    routings = [TITLES, ["A", 10, "Mill", 1], [None, None, "Paint", 2]]

    def merge(book):
        book["Routings"].merge_cells("A2:A3")
        book["Routings"].merge_cells("B2:B3")

    loaded = read({"Routings": routings, "Orders": [["Product", "Quantity"], ["A", 5]]}, merge)
    assert values(loaded, "routings", "step") == ["10", "10"]


def test_a_forgotten_product_does_not_join_the_one_above(read):
    routings = column(ROUTINGS, 0, "Product", ["00036", None, None, None, None])
    assert "Routings A5 (Product): it is empty" in errors(read(plant(Routings=routings)))[0]


@pytest.mark.parametrize(
    ("row", "place"),
    [
        (["4713", None, 5], "B4"),
        (["4713", "00036"], "C4"),
        ([None, "00036", 5], "A4"),
        ([None, None, 7], "A4"),
        (["4713"], "B4"),
    ],
)
def test_half_an_order_is_an_error_not_a_note(read, row, place):
    assert errors(read(plant(Orders=[*ORDERS, row])))[0].startswith(f"Orders {place} ")


def test_a_product_may_be_called_like_a_total(read):
    sheets = {"Sheet": [["Product", "Quantity", "Mill"], ["Total Care", 5, 1], ["Sum 41", 6, 2], ["Total", 11, 3]]}
    assert values(read(sheets), "orders", "order") == ["Total Care", "Sum 41"]


def test_all_that_is_skipped_or_assumed_is_said(read):
    orders = [*column(ORDERS, 4, "Customer", "ab"), ["Total", None, 1280]]
    said = notes(read(plant(Settings=None, Machines=None, Orders=orders, Notes=[["Hello"]])))
    for words in ('"Customer"', "total: row 4", "Notes: skipped", "minutes were assumed", "starts today", '"Mill"'):
        assert words in said


def test_a_clean_workbook_needs_no_words(read):
    assert read(PLANT).findings == ()


def test_a_missing_column_is_named_once(read):
    sheets = plant(Routings=cell(ROUTINGS, 1, 3, "ZT02"))
    (error,) = errors(read(sheets))
    assert error.startswith('Routings: no column was found for "Unit time"')
    assert '"ZT02"' in error


def test_choices_overrule_the_importer(read, clean):
    sheets = plant(Routings=None, Z1=[["A", "B", "C", "D", "E"], *IN_SECONDS], Z2=ROUTINGS[:2])
    keys = ("product", "step", "machine", "unit_time", "setup_time")
    loaded = read(
        sheets,
        sheets={"z1": "routings", "Z2": "skip"},
        columns={("Z1", title): key for title, key in zip("ABCDE", keys, strict=True)},
        units={("", "d"): "s", ("Z1", "E"): "s"},
    )
    assert essence(loaded) == clean


def test_a_hidden_sheet_yields_to_a_visible_one(read, clean):
    def hide(book):
        book["Orders"].sheet_state = "hidden"

    assert essence(read(plant(Orders=cell(ORDERS, 2, 2, 1), Current=ORDERS), hide)) == clean
