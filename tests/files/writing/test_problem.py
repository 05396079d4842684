"""Data that is written opens again unchanged."""

import openpyxl
import pytest

from lsdesk.editing.bill import with_part_orders
from lsdesk.files.examples import examples
from lsdesk.files.reading import read_problem
from lsdesk.files.writing import write_problem, write_result, write_template
from lsdesk.model.errors import FileError
from lsdesk.model.tables import TABLES
from tests.editing.shops import small_works
from tests.files.results import awkward_problem, dispatched, factory
from tests.model.shops import order, problem_with, route, shifts


def everything():
    """Every column filled, with the values that a workbook is most likely to bend."""
    settings = {
        "name": "007",
        "time_unit": "h",
        "start": "2027-03-01T00:00",
        "now": "2027-03-01T09:30:15",
        "objective": "cost",
        "sublots": "equal",
        "whole_units": False,
        "min_sublots": 1,
        "max_sublots": 7,
        "min_sublot_size": 0.5,
        "intermingling": False,
        "setups": "detached",
        "no_idle": "off",
        "wip_cost": 1e-7,
    }
    return problem_with(
        settings,
        orders=[
            order("00036", "1.0", 1250, release="2027-03-01", due="2027-03-04T00:00", weight=0, from_stock=1.25),
            order("36", "1.0", 0.1 + 0.2, release=1.5, due="2027-03-04"),
            order("Total", "p", due=46000),
            order("total ", "P", due=-3),
        ],
        products=[{"product": "1.0", "family": "1e5", "on_hand": 2, "holding_cost": 0, "intermingling": True}],
        machines=[
            {"machine": "Saw", "group": "Saws", "calendar": "3-1", "capacity": 1e4, "no_idle": "order"},
            {"machine": "saw", "group": "Saws", "setup_cost": 2, "sublot_cost": 3},
        ],
        routings=[
            route("1.0", "010", "Saws", 1 / 3, setup_time=0, sublot_time=1e-5, transfer_time=26.5, unit_cost=1.25),
            route("1.0", "1,5", "saw", 0.001, after=[]),
            route("1.0", "30", "Saw", 0, after=["010", "1,5"]),
            route("p", "none", "Saw", 2),
            route("p", "b", "Saw", 2, after=["none"]),
            route("P", "10", "Saw", 2),
        ],
        changeovers=[{"from": "p", "to": "1e5", "time": 0}, {"machine": "Saws", "from": "P", "to": "p", "time": 1}],
        shifts=[*shifts("3-1", "Mon", "22:00", "06:00"), *shifts("3-1", "Sat", "00:00", "24:00")],
        downtime=[{"from": "2027-03-02", "to": "2027-03-03"}, {"machine": "saw", "from": 1, "to": 2.5}],
        pins=[{"order": "Total", "step": "b", "sublot": 1, "machine": "Saw", "quantity": 5, "start": 200}],
        progress=[{"order": "total ", "step": "10", "sublot": 1, "machine": "Saw", "quantity": 5, "start": 1}],
    )


def whole_works():
    """Every column of format 2 filled."""
    works = with_part_orders(small_works().with_settings(one_machine=True))
    limits = {"min_sublots": 1, "max_sublots": 3, "min_sublot_size": 2, "max_sublot_size": 50, "pack_size": 2}
    more = {
        "orders": {**limits, "intermingling": False, "one_machine": False, "feeds": "none"},
        "products": {"one_machine": True},
        "routings": {"recipe": "007"},
        "machines": {"efficiency": 12.5},
        "components": {"step": "10"},
        "needs": {"step": "10", "amount": 0.5},
        "shifts": {"first_day": "2027-03-01", "last_day": "2027-12-31"},
        "overtime": {"count": 2},
        "reported": {"complete": False},
    }
    for table, cells in more.items():
        works = works.with_rows(table, [{**works.rows(table)[0], **cells}, *works.rows(table)[1:]])
    return works.with_rows("overtime", [*works.rows("overtime"), {"machine": "Mill", "from": 0, "to": "2027-03-07"}])


def assert_opens_as(path, problem):
    loaded = read_problem(path)
    assert [str(finding) for finding in loaded.findings if finding.is_error] == []
    stated = {"time_unit": problem.setting("time_unit")}
    assert loaded.problem.with_settings(**stated).to_dict() == problem.with_settings(**stated).to_dict()
    assert loaded.problem.setting("time_unit") == stated["time_unit"]


@pytest.mark.parametrize("ending", [".xlsx", ".json"])
@pytest.mark.parametrize("make", [everything, awkward_problem, whole_works])
def test_written_data_opens_unchanged(tmp_path, make, ending):
    write_problem(make(), tmp_path / f"data{ending}")
    assert_opens_as(tmp_path / f"data{ending}", make())


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.title)
def test_every_example_is_valid_and_survives_a_workbook(tmp_path, example):
    loaded = read_problem(example.path)
    assert (loaded.findings, loaded.problem.setting("name")) == ((), example.title)
    write_problem(loaded.problem, tmp_path / "data.xlsx")
    assert_opens_as(tmp_path / "data.xlsx", loaded.problem)


def test_a_results_workbook_opens_as_its_data_with_no_remark(tmp_path):
    write_result(dispatched(factory()), tmp_path / "plan.xlsx")
    assert_opens_as(tmp_path / "plan.xlsx", factory())
    assert read_problem(tmp_path / "plan.xlsx").findings == ()


def test_a_workbook_has_the_sheets_and_columns_of_format_2_only_if_its_data_needs_that(tmp_path):
    def words_in(problem):
        write_problem(problem, tmp_path / "data.xlsx")
        book = openpyxl.load_workbook(tmp_path / "data.xlsx")
        return {*book.sheetnames, *(cell for sheet in book for row in sheet.values for cell in row)}

    newer = {"Needs", "Overtime", "Scrap", "Feeds", "Split penalty"}
    assert newer.isdisjoint(words_in(everything()))
    assert newer < words_in(everything().with_settings(split_penalty=1))


def test_the_template_can_be_filled_in(tmp_path):
    write_template(tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    assert {table.title for table in TABLES.values()} < set(book.sheetnames)
    book["Machines"].append(["Saw"])
    book["Routings"].append(["P", "10", "Saw", 1])
    book["Orders"].append(["A", "P", 10])
    book.save(tmp_path / "shop.xlsx")
    filled = problem_with(machines=[{"machine": "Saw"}], routings=[route("P", "10", "Saw", 1)])
    assert_opens_as(tmp_path / "shop.xlsx", filled)


def test_the_template_offers_lists_and_help(tmp_path):
    write_template(tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")

    def rule(sheet, cell):
        return next(each for each in book[sheet].data_validations.dataValidation if cell in each)

    assert "Machines!$A" in rule("Routings", "C2").formula1
    assert rule("Shifts", "B9").formula1.startswith('"Monday,Tuesday')
    assert rule("Routings", "D1").prompt == "Run time per unit."


def test_an_unknown_ending_is_refused(tmp_path):
    with pytest.raises(FileError, match=r"Use one of: \.xlsx, \.json"):
        write_problem(factory(), tmp_path / "data.docx")
    assert not list(tmp_path.iterdir())
