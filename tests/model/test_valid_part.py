"""One wrong cell gives findings in its own row alone, although the checks then see less than the whole problem."""

import pytest

from lsdesk import load
from lsdesk.files.examples import examples
from lsdesk.model.tables import TABLES
from lsdesk.model.validation import validate

DONE = {"order": "5104", "sublot": 1, "quantity": 200}


@pytest.fixture(scope="module")
def works():
    problem = load(next(each.path for each in examples() if each.path.stem == "gearbox-works"))
    tables = {
        "progress": [
            DONE | {"step": "10", "machine": "Saw", "start": 0, "end": 200},
            DONE | {"step": "20", "machine": "Lathe 2", "start": 210},
        ],
        "reported": [{"order": "5105", "step": "10", "done": 30}],
        "bookings": [{"order": "5104", "step": "10", "good": 200}],
        "pins": [
            DONE | {"step": "10", "start": 0},
            {"order": "5108", "step": "20", "sublot": 4, "machine": "Lathe 2"},
        ],
    }
    for table, rows in tables.items():
        problem = problem.with_rows(table, rows)
    problem = problem.with_settings(now=240)
    assert validate(problem) == []
    return problem


def changed(problem, table, number, **cells):
    return problem.with_rows(
        table, [{**row, **cells} if n == number else row for n, row in enumerate(problem.rows(table))]
    )


def places(problem):
    return [(finding.table, finding.row, finding.column) for finding in validate(problem)]


@pytest.mark.parametrize("number", [0, 5, 13])
def test_a_mistyped_machine_is_the_only_finding(works, number):
    assert places(changed(works, "routings", number, machine="Asembly")) == [("routings", number, "machine")]


@pytest.mark.parametrize("table", sorted(TABLES.keys() - {"changeovers"}))
def test_an_unreadable_cell_is_the_only_finding(works, table):
    """In each row, one cell that names nothing: without a name, references to it would rightly dangle."""
    keys = [
        column.key
        for column in TABLES[table].columns
        if column.kind.name in ("NUMBER", "DURATION", "MOMENT", "CHOICE", "DATE", "COUNT")
    ]
    assert keys
    assert works.rows(table)
    for number, row in enumerate(works.rows(table)):
        key = ([key for key in keys if key in row] or keys)[-1]
        assert places(changed(works, table, number, **{key: "??"})) == [(table, number, key)]


@pytest.mark.parametrize("key", ["max_sublots", "start", "now", "time_unit"])
def test_an_unreadable_setting_gives_no_finding_that_rests_on_its_default(works, key):
    findings = validate(works.with_settings(**{key: "??"}))
    assert [each.column for each in findings if "needs the plan's start" not in each.message] == [key]


def test_a_wrong_routing_hides_no_mistake_in_another_products_order(works):
    problem = changed(changed(works, "routings", 0, machine="Asembly"), "orders", 17, quantity=150.5)
    assert places(problem) == [("orders", 17, "quantity"), ("routings", 0, "machine")]
