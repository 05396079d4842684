"""A schedule that was exported, and perhaps edited, is read back and checked."""

import re
from datetime import datetime

import openpyxl
import pytest

import lsdesk
from lsdesk.files.importing.choices import Choices
from lsdesk.files.plans import read_plan
from lsdesk.files.writing import write_result
from lsdesk.model.errors import FileError
from lsdesk.model.verify import verify
from lsdesk.outputs import save_result
from lsdesk.paths import RESOURCES
from lsdesk.solve import solve
from tests.files.results import awkward_problem, dispatched, factory, works
from tests.model.shops import MONDAY, crew, order, plan_of, problem_with, result_of, route, shop_with
from tests.solve.random_problems import random_problem

LAST_ROW = {"order": "A3", "machine": "E3", "quantity": "G3", "setup_start": "H3", "start": "I3", "end": "J3"}


def odd_times(**settings):
    """Its times are no whole seconds."""
    routings = [route("P", "10", "Saw", 1.0037, setup_time=0.71), route("P", "20", "Mill", 2.0141, setup_time=1.013)]
    return problem_with(settings, routings=routings, orders=[order(quantity=11)])


def off_the_second():
    problem = factory()
    return problem.with_rows(
        "routings", [{**row, "unit_time": row["unit_time"] / 0.97} for row in problem.rows("routings")]
    )


@pytest.mark.parametrize("ending", [".xlsx", ".csv", ".json", ".lsdesk"])
@pytest.mark.parametrize(
    "problem",
    [off_the_second(), awkward_problem(), odd_times(), odd_times(start=MONDAY, time_unit="s", whole_units=False)],
    ids=["shifts", "names", "no dates", "seconds"],
)
def test_an_exported_plan_comes_back_as_it_was(tmp_path, problem, ending):
    result = dispatched(problem)
    save_result(result, tmp_path / f"plan{ending}")
    plan = read_plan(tmp_path / f"plan{ending}", result.shop)
    assert verify(result.shop, plan) == []
    assert plan.by_key == {op.key: pytest.approx(op, abs=1e-4) for op in result.plan.operations}


@pytest.mark.parametrize("seed", range(12))
def test_plans_under_any_mix_of_rules_come_back_valid(tmp_path, seed):
    result = solve(random_problem(seed, pins=False), iterations=50, threads=1, method="heuristic")
    for path in (tmp_path / "plan.xlsx", tmp_path / "plan.csv"):
        write_result(result, path)
        assert verify(result.shop, read_plan(path, result.shop)) == []


@pytest.fixture
def edited(tmp_path):
    """Changes cells of the last row, where step 20 is set up from 00:11:45, and gives the plan and its faults."""
    result = dispatched(odd_times(start=MONDAY), sublots=1)

    def edit(**cells):
        write_result(result, tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        for key, value in cells.items():
            book["Schedule"][LAST_ROW[key]] = value
        book.save(tmp_path / "plan.xlsx")
        plan = read_plan(tmp_path / "plan.xlsx", result.shop)
        return plan.by_step["A", "20"][0], verify(result.shop, plan)

    return edit


def at(minute):
    return datetime(2027, 3, 1, 0, minute)


def test_times_typed_to_the_minute_are_good_enough(edited):
    moved, faults = edited(setup_start=at(29), start=at(30), end="2027-03-01 00:52")
    assert faults == []
    assert moved[-3:] == pytest.approx((30 - 1.013, 30, 30 + 11 * 2.0141))


def test_an_empty_setup_start_and_end_follow_from_the_start(edited):
    moved, faults = edited(setup_start=None, start=at(30), end=None)
    assert (faults, moved.end) == ([], pytest.approx(30 + 11 * 2.0141))


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ({"setup_start": None, "start": at(11), "end": None}, "before it has arrived"),
        ({"end": at(37)}, "its run on Mill should take"),
        ({"machine": "Saw"}, "does not allow Saw"),
        ({"machine": "Lathe", "end": None}, "does not allow Lathe"),
        ({"quantity": 10}, "makes 10 units instead of 11"),
    ],
)
def test_an_edit_that_breaks_a_rule_is_named(edited, cells, fault):
    assert fault in edited(**cells)[1][0]


def test_a_name_matches_whatever_its_case_and_spaces(edited):
    assert edited(machine=" mill ", order="a")[1] == []


def test_every_unreadable_cell_is_named(edited):
    with pytest.raises(FileError) as refusal:
        edited(machine=None, quantity="#N/A", start="soon")
    assert [line[:11] for line in str(refusal.value).splitlines()] == ["Schedule E3", "Schedule G3", "Schedule I3"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("plan.json", "{", "not valid JSON"),
        ("plan.json", "[]", "not a plan"),
        ("plan.json", '{"operations": [{"order": "A", "step": 10}]}', 'operation 1: "step" should be a name'),
        ("plan.json", '{"format": 3, "operations": []}', "Update lsdesk"),
        ("plan.csv", "Order,Product\nA,P\n", "holds no schedule"),
        ("plan.xlsx", "PK", "damaged"),
    ],
)
def test_what_is_no_plan_is_refused(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(FileError, match=message):
        read_plan(tmp_path / name, dispatched(odd_times()).shop)


def sorted_backwards(path):
    """By order, as a spreadsheet would."""
    if path.suffix == ".csv":
        titles, *lines = path.read_text(encoding="utf-8").splitlines()
        path.write_text("\n".join([titles, *sorted(lines, reverse=True)]), encoding="utf-8")
        return path
    book = openpyxl.load_workbook(path)
    rows = list(book["Schedule"].iter_rows(min_row=2))
    for row, values in zip(rows, sorted(([cell.value for cell in row] for row in rows), key=str)[::-1], strict=True):
        for cell, value in zip(row, values, strict=True):
            cell.value = value
    book.save(path)
    return path


@pytest.mark.parametrize("ending", [".xlsx", ".csv"])
def test_a_sorted_schedule_comes_back_with_its_pauses_loads_and_sequence(tmp_path, ending):
    result = works()
    write_result(result, path := tmp_path / f"plan{ending}")
    plan = read_plan(sorted_backwards(path), result.shop)
    assert list(plan.operations) == [pytest.approx(op) for op in result.plan.operations]
    assert plan.pauses == result.plan.pauses


def test_a_pause_that_cannot_be_read_is_named(tmp_path):
    write_result(works(), path := tmp_path / "plan.csv")
    path.write_text(path.read_text(encoding="utf-8").replace(":00 to ", ":00 until "), encoding="utf-8")
    with pytest.raises(FileError, match='P2: a pause is typed as "FROM to TO"'):
        read_plan(path, works().shop)


@pytest.mark.parametrize("seed", range(12))
def test_the_plan_of_any_works_comes_back_valid_after_sorting(tmp_path, seed):
    problem = random_problem(seed, pins=False, works=True)
    odd = [{**row, "unit_time": row["unit_time"] / 0.97} for row in problem.rows("routings")]
    problem = problem.with_rows("routings", odd).with_settings(start=problem.setting("start") or MONDAY)
    result = solve(problem, iterations=20, threads=1, method="heuristic")
    write_result(result, path := tmp_path / "plan.csv")
    assert verify(result.shop, read_plan(sorted_backwards(path), result.shop)) == []


def test_a_csv_file_that_has_lost_its_seconds_comes_back(tmp_path):
    """The first step ends at 00:09:59.4, which is all but a minute after 00:09."""
    result = dispatched(
        problem_with({"start": MONDAY}, routings=[route("P", s, "Saw", 0.999) for s in "12"]), sublots=1
    )
    write_result(result, path := tmp_path / "plan.csv")
    path.write_text(re.sub(r"(\d\d:\d\d):\d\d", r"\1", path.read_text(encoding="utf-8")), encoding="utf-8")
    assert list(read_plan(path, result.shop).operations) == [pytest.approx(op) for op in result.plan.operations]


def test_loads_and_pauses_follow_where_every_end_is_cleared(tmp_path):
    result = works()
    write_result(result, path := tmp_path / "plan.csv")
    path.write_text(path.read_text(encoding="utf-8").replace(",End,", ",Old end,"), encoding="utf-8")
    assert read_plan(path, result.shop) == result.plan


def test_a_moved_row_pauses_where_it_now_misses_its_crew(tmp_path):
    away = [{"resource": "Operator", "from": 25, "to": 30}]
    shop = shop_with(routings=[route("P", "10", "Saw", 1)], downtime=away, **crew())
    (path := tmp_path / "plan.csv").write_text("Order,Step,Sublot,Machine,Quantity,Start\nA,10,1,Saw,10,20\n")
    assert read_plan(path, shop) == result_of(shop, plan_of("A 10 1 Saw 10 20 35", pauses={0: [(25, 30)]})).plan


def test_a_works_schedule_comes_back_without_its_sequence(tmp_path):
    problem = lsdesk.load(RESOURCES / "examples" / "gearbox-works.json")
    result = solve(problem, iterations=20, threads=1, method="heuristic")
    write_result(result, path := tmp_path / "plan.csv")
    path.write_text(path.read_text(encoding="utf-8").replace(",Sequence", ",Old sequence"), encoding="utf-8")
    assert verify(result.shop, read_plan(sorted_backwards(path), result.shop)) == []


@pytest.mark.parametrize(
    "regional", ["{0.month}/{0.day}/{0:%Y %H:%M}", "{0:%d/%m/%Y %H:%M}", "{0:%d.%m.%y %H:%M}", "{0:%m/%d/%Y %I:%M %p}"]
)
def test_a_csv_file_with_regional_dates_comes_back(tmp_path, regional):
    result = dispatched(odd_times(start=MONDAY))
    write_result(result, path := tmp_path / "plan.csv")
    text = path.read_text(encoding="utf-8")
    path.write_text(re.sub(r"2027[-\d :]+", lambda m: regional.format(datetime.fromisoformat(m[0])), text), "utf-8")
    assert read_plan(path, result.shop).by_key == {op.key: pytest.approx(op) for op in result.plan.operations}


def test_dates_that_fit_neither_way_are_asked_about(tmp_path):
    shop = shop_with({"start": "2027-06-01T00:00"}, routings=[route("P", "10", "Saw", 1)])
    (path := tmp_path / "plan.csv").write_text(
        "Order,Step,Sublot,Machine,Quantity,Start\nA,10,1,Saw,10,3/4/2027 0:00\n"
    )
    with pytest.raises(FileError, match="--dates dmy"):
        read_plan(path, shop, Choices(names_options=True))
    assert read_plan(path, shop, Choices(dates="dmy")).operations[0].start == -59 * 1440


def test_a_wrong_end_in_a_works_schedule_is_not_put_right(tmp_path):
    shop = shop_with({"start": MONDAY}, routings=[route("P", "10", "Saw", 1)], **crew())
    times = "2027-03-01 00:00,2027-03-01 00:00,2027-03-01 00:05"
    (path := tmp_path / "plan.csv").write_text(
        f"Order,Step,Sublot,Machine,Quantity,Setup start,Start,End\nA,10,1,Saw,10,{times}\n"
    )
    assert "should take" in verify(shop, read_plan(path, shop))[0]
