"""What is unsure is asked, each answer works, and the user can say what anything is."""

# ruff: noqa: E501  a sheet's row is one line

import json

import pytest

from lsdesk.files.importing import saved_mappings
from lsdesk.files.importing.choices import Choice, Choices, read_mapping, write_mapping
from lsdesk.files.importing.questions import Confidence
from lsdesk.model.errors import FileError
from tests.files.importing.books import answer, errors, notes, rows, values

ROUTINGS = "Product|Step|Machine|Unit time (min)\nPin|10|Saw|2\nNut|10|Saw|3"
ORDERS = "Order|Product|Quantity\nA|Pin|60\nB|Nut|20"
SHOP = {"Routings": ROUTINGS, "Orders": ORDERS}


def wider(text, title, *cells):
    return "\n".join(f"{line}|{cell}" for line, cell in zip(text.splitlines(), (title, *cells), strict=True))


def flat(title, *times):
    return {"List": wider("Order|Product|Quantity|Machine\nA|Pin|100|Saw\nB|Nut|50|Saw", title, *times)}


@pytest.mark.parametrize(
    ("sheets", "label", "table", "key", "expected"),
    [
        (flat("Processing time (h)", 5, 1), "For the whole order", "routings", "unit_time", [3, 1.2]),
        (flat("Processing time (h)", 5, 1), "For one piece", "routings", "unit_time", [300, 60]),
        (flat("Output (h)", 120, 30), "Pieces an hour", "routings", "unit_time", [0.5, 2]),
        (flat("Run time (min/lot)", 50, 20), "For each sublot", "routings", "sublot_time", [50, 20]),
        ({"Orders": wider(ORDERS, "Balance owed", 5, 6)}, "Remaining quantity", "orders", "quantity", [5, 6]),
        ({"Orders": "Order|Product|Ilość\nA|Pin|7\nB|Nut|8"}, '"Ilość"', "orders", "quantity", [7, 8]),
        ({"Routings": wider(ROUTINGS, "Calc basis", 10, 100)}, "Base quantity", "routings", "unit_time", [0.2, 0.03]),
        ({"Routings": wider(ROUTINGS, "Fix?", "Y", "N")}, "Time is fixed", "routings", "sublot_time", [2, None]),
        (
            {"Routings": wider(ROUTINGS, "Ageing hrs", 2, 0)},
            "Wait after the step",
            "routings",
            "transfer_time",
            [120, None],
        ),
        (
            {"Routings": "Part|Machine|Load time|ZT2\nPin|Saw|5|2\nNut|Saw|5|3"},
            "Unit time",
            "routings",
            "unit_time",
            [2, 3],
        ),
        (flat("Time for the order", 5, 1), "Hours", "routings", "unit_time", [3, 1.2]),
        ({"Routings": "Part|Machine|ZT2\nPin|Saw|2\nNut|Saw|3"}, '"ZT2"', "routings", "unit_time", [2, 3]),
        ({"Machines": "Machine|Count\nSaw|600"}, 'Do not plan with "Count"', "machines", "machine", ["Saw"]),
        (
            {"Routings": "Part|Op|Machine|Unit time\nPin|cut|A|1\nPin|cut|B|2\nNut|cut|A|3"},
            "It is not the step",
            "routings",
            "step",
            ["10", "20", "10"],
        ),
        (
            {"Routings": "Product|Rev|Step|Machine|Unit time\nPin|P1|1|Saw|1\nPin|P2|1|Mill|2\nNut|N1|1|Saw|3"},
            "The first of each product",
            "routings",
            "unit_time",
            [1, 3],
        ),
        ({"Routings": wider(ROUTINGS, "Scrap", 2, 3)}, "3 %", "routings", "scrap", [0.02, 0.03]),
        ({"Routings": wider(ROUTINGS, "Scrap %", 0.02, 0.03)}, "3 %", "routings", "scrap", [0.02, 0.03]),
        ({"Machines": "Machine|Capacity\nSaw|2"}, "The number of machines", "machines", "machine", ["Saw 1", "Saw 2"]),
        ({"Machines": "Machine|Max load\nSaw|50"}, "For a load", "routings", "sublot_time", [2, 3]),
        ({"Tab": "Machine|From|To\nSaw|2027-03-06 06:00|2027-03-06 12:00"}, "Overtime", "overtime", "machine", ["Saw"]),
        (
            {"Routings": "Product|Machine|Run time|Lot size\nPin|Saw|20|10\nNut|Saw|3|1"},
            'For "Lot size" pieces',
            *("routings", "unit_time", [2, 3]),
        ),
        (
            {"Routings": "Machine|Product|Unit time\nM1|Pin|1\nM1|Nut|2\nM2|Pin|3\nM2|Nut|4"},
            "They are a choice of machines for one step",
            *("routings", "step", ["10"] * 4),
        ),
        (
            {"Routings": "Product|Rev|Step|Machine|Unit time\nPin|A|1|Saw|1\nPin|B|1|Mill|2\nNut|B|1|Saw|3"},
            'Only "B"',
            *("routings", "unit_time", [2, 3]),
        ),
        (
            {
                "Routings": "Product|Seq|Op name|Machine|Unit time\nPin|1|Turn CNC|A|1\nPin|1|Turn manual|B|2\nNut|1|Cut|A|3"
            },
            "One of them runs",
            *("routings", "step", ["1"] * 3),
        ),
    ],
)
def test_what_is_unsure_stops_the_import_and_every_answer_settles_it(typed, sheets, label, table, key, expected):
    sheets = sheets if "List" in sheets else SHOP | sheets
    asked = typed(sheets)
    (question,) = [each for each in asked.report.asked if each.is_open]
    assert len(errors(asked)) == 1
    assert [sheet.name for sheet in asked.report.sheets if sheet.confidence is Confidence.UNSURE] == [question.sheet]
    for option in (each for each in question.options if each.label != "Do not use the sheet"):
        settled = typed(sheets, option.choices)
        further = [each for each in settled.report.asked if each.is_open]
        assert (question not in further, len(errors(settled))) == (True, len(further))
    assert values(typed(sheets, answer(asked, label)), table, key) == expected


@pytest.mark.parametrize("priorities", [(1, 3), ("Urgent", "normal")])
def test_a_priority_is_only_offered(typed, priorities):
    sheets = SHOP | {"Orders": wider(ORDERS, "Priority", *priorities)}
    loaded = typed(sheets)
    assert rows(loaded, "orders", "weight", "detail:Priority") == [(None, str(each)) for each in priorities]
    assert loaded.report.sheets[1].confidence is Confidence.ASSUMED
    assert values(typed(sheets, answer(loaded, "1 is the highest")), "orders", "weight") == [3, 1]


def test_closed_orders_are_left_out_and_held_ones_offered(typed):
    sheets = SHOP | {"Orders": wider(f"{ORDERS}\nC|Pin|1", "Status", "On hold", "REL CNF TECO", "Partially completed")}
    loaded = typed(sheets)
    assert values(loaded, "orders", "order") == ["A", "C"]
    assert values(typed(sheets, answer(loaded, "Plan them too")), "orders", "order") == ["A", "B", "C"]
    assert values(typed(sheets, [Choice("omit", "on hold", "", "Status")]), "orders", "order") == ["C"]


@pytest.mark.parametrize(
    ("name", "text", "is_offered"),
    [
        ("Orders old", ORDERS, False),
        ("Sales orders", "Order|Product|Quantity\nS1|Pin|5", True),
        ("Purchase orders", "Order|Product|Quantity\nP1|Pin|5", False),
        ("Overtime", "Machine|Date\nSaw|2027-03-06", False),
    ],
)
def test_a_skipped_sheet_is_offered_only_if_reading_it_works(typed, name, text, is_offered):
    loaded = typed(SHOP | {name: text})
    assert (values(loaded, "orders", "order"), loaded.problem.rows("downtime")) == (["A", "B"], ())
    assert bool(loaded.report.asked) == is_offered


def test_a_table_of_numbers_is_a_matrix_only_if_something_shows_it(typed):
    sheets = {"Orders": ORDERS, "Data": "Item|Piła|Frezarka\nPin|1|2\nNut|3|4"}
    refused = typed(sheets)
    assert "no sheet was found to have the routings" in errors(refused)[0]
    chosen = answer(refused, "They are machines, with the time for a piece")
    assert values(typed(sheets, chosen), "machines", "machine") == ["Piła", "Frezarka"]
    assert errors(typed(sheets | {"Machines": "Machine\nPiła\nFrezarka"})) == []


def test_any_file_comes_in_by_choices_and_they_survive_a_mapping_file(typed, tmp_path):
    sheets = {
        "Czasy": "Trasa|Gniazdo|Czas\nT1|Piła|6\nT2|Piła|12\nT9|Piła|1",
        "Wyroby": "Indeks|Nr trasy\nPin|T1\nNut|T2\nBolt|T9",
        "Zlecenia": "Zlec|Wyrób|Zakład\nZ1|Pin|1\nZ2|Nut|1\nZ3|Nut|2",
    }
    meanings = {
        "Wyroby.Indeks": "product",
        "Gniazdo": "machine",
        "Czas": "unit_time",
        "Zlec": "order",
        "Wyrób": "product",
    }
    choices = Choices().choosing(
        [
            *(Choice("column", key, "", title) for title, key in meanings.items()),
            Choice("lookup", "Wyroby!Nr trasy", "Czasy", "Trasa"),
            Choice("unit", "min/dozen", "", "Czas"),
            Choice("constant", "25", "Zlecenia", "quantity"),
            Choice("only", "1", "Zlecenia", "Zakład"),
            Choice("omit", "Bolt", "Czasy", "Wyroby.Indeks"),
        ]
    )
    write_mapping(tmp_path / "erp.json", choices)
    assert read_mapping(tmp_path / "erp.json") == choices
    loaded = typed(sheets, choices)
    assert rows(loaded, "routings", "product", "unit_time") == [("Pin", 0.5), ("Nut", 1)]
    assert rows(loaded, "orders", "order", "quantity") == [("Z1", 25), ("Z2", 25)]


@pytest.mark.parametrize(
    "data", [[], {"mapping": 9}, {"mapping": 1, "dates": "ymd"}, {"mapping": 1, "sheets": {"A": {"units": {"B": 1}}}}]
)
def test_a_wrong_mapping_is_refused(data):
    with pytest.raises(FileError, match="mapping"):
        Choices.from_dict(data)


def test_choices_that_the_first_release_remembered_are_recalled(tmp_path, monkeypatch):
    monkeypatch.setattr(saved_mappings, "settings_folder", lambda: tmp_path)
    sheet = {"table": "routings", "columns": {"Z": "unit_time"}, "units": {"Z": "h"}}
    entry = {"decimal": "comma", "dates": None, "encoding": None, "sheets": {"0:a|z": sheet}}
    (tmp_path / "imports.json").write_text(json.dumps({"0:a|z": entry}))
    recalled = saved_mappings.recall({"New": "0:a|z"})
    assert recalled == Choices(
        "comma", None, None, {"New": "routings"}, {("New", "Z"): "unit_time"}, {("New", "Z"): "h"}
    )
    assert saved_mappings.carried_over(recalled, {"New": "0:a|z"}, {"Newer": "0:a|z"}).sheets == {"Newer": "routings"}


def test_other_columns_are_details_of_what_they_describe(typed):
    text = "Order|Product|Quantity|Step|Machine|Unit time|Customer|Note\nA|Pin|5|10|Saw|1|007|cut\nA|Pin|5|20|Mill|1|007|face"
    loaded = typed({"List": text})
    assert values(loaded, "orders", "detail:Customer") == ["007"]
    assert values(loaded, "routings", "detail:Note") == ["cut", "face"]
    assert '"Customer" and "Note"' in notes(loaded)
    assert (
        values(typed({"List": text}, [Choice("column", "skip", "", "Note")]), "routings", "detail:Note") == [None] * 2
    )


def test_a_mapping_file_names_only_what_there_is(tmp_path):
    write_mapping(tmp_path / "m.json", Choices(sheets={"A": "routing"}))
    with pytest.raises(FileError, match='Did you mean "routings"'):
        read_mapping(tmp_path / "m.json")
