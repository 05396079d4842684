import pytest

from lsdesk.files.importing import sampling
from tests.files.importing.books import errors, values

COUNT = 30


@pytest.fixture(autouse=True)
def short_is_long(monkeypatch):
    monkeypatch.setattr(sampling, "LONG", 20)
    monkeypatch.setattr(sampling, "SAMPLE", 8)


def sheets(times, machine="Saw"):
    return {
        "Machines": [["Machine"], ["Saw"]],
        "Routings": [["Product", "Machine", "Unit time"], *([f"P{n}", machine, time] for n, time in enumerate(times))],
        "Orders": [["Order", "Product", "Quantity"], *([n, f"P{COUNT - 1 - n}", 5] for n in range(COUNT))],
    }


@pytest.mark.parametrize(("time", "machine"), [("long", "Saw"), (-1, "Saw"), ("1,250", "Saw"), (1, "Sow")])
def test_a_long_sheet_that_is_wrong_throughout_is_refused_by_its_first_rows(read, time, machine):
    loaded = read(sheets([time] * COUNT, machine))
    first, *others = errors(loaded)
    assert loaded.is_partial
    assert first.startswith("Routings: so many of its first 8 rows are wrong")
    assert [error.split()[1][1:] for error in others] == [str(row) for row in range(2, 9)]
    assert errors(loaded.with_settings(max_sublots=2)) == errors(loaded)


def test_what_later_rows_settle_is_no_error(read):
    assert values(read(sheets(["1,250"] * (COUNT - 1) + ["2,5"])), "routings", "unit_time")[0] == 1.25


def test_a_few_errors_are_all_listed(read):
    loaded = read(sheets(["long", *[1] * (COUNT - 2), "long"]))
    assert (len(errors(loaded)), loaded.is_partial) == (2, False)
