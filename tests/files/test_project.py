import json
from dataclasses import replace
from pathlib import Path

import pytest

from lsdesk.files import project as project_file
from lsdesk.files.plans import read_plan
from lsdesk.files.project import Project, Scenario, read_project, write_project
from lsdesk.model.errors import FileError
from lsdesk.model.result import Method
from lsdesk.model.validation import checked_shop, validate
from tests.editing.shops import rows, small_result, small_shop
from tests.model.shops import crew, order, plan_of, problem_with, result_of, route

FORMAT_1 = Path(__file__).parent / "data" / "format-1.lsdesk"
FORMAT_2 = FORMAT_1.with_name("format-2-small.lsdesk")


def full_project():
    progress = rows("order step sublot machine quantity setup_start start end", ("A10", "10", 1, "Saw", 60, 0, 10, 70))
    problem, blocks = small_shop().with_rows("progress", progress), small_shop().with_settings(intermingling=False)
    scenarios = (
        Scenario("In blocks", blocks, small_result(blocks)),
        Scenario("Changed since", small_shop().with_settings(max_sublots=2), small_result()),
        Scenario("Not planned", small_shop()),
    )
    return Project(problem, small_result(problem), scenarios)


def works_project():
    """A run that waits for its operator, with the parts from another order."""
    problem = problem_with(
        {"start": "2027-03-01T06:00", "split_penalty": 2},
        routings=[route("P", "10", "Saw", 1), route("Part", "10", "Mill", 1, scrap=0.5)],
        orders=[order(), order("B", "Part", feeds="A")],
        components=[{"product": "P", "component": "Part"}],
        shifts=[{"calendar": "Late", "day": "Mon", "from": "14:00", "to": "22:00", "first_day": "2027-03-08"}],
        downtime=[{"resource": "Operator", "from": 25, "to": 40}],
        **crew(),
    )
    plan = plan_of("B 10 1 Mill 10 0 20", "A 10 1 Saw 10 20 45", pauses={1: [(25, 40)]})
    return Project(problem, result_of(checked_shop(problem), plan))


def contents(project):
    def of(each):
        result = each.result
        made = result and (result.shop.problem, result.plan, result.figures, result.unsplit)
        return each.problem, made, result and (result.bound, result.ending, result.seconds)

    return of(project), [(each.name, of(each)) for each in project.scenarios], project.notes


def edited(tmp_path, edit):
    data = json.loads(FORMAT_1.read_bytes())
    edit(data)
    (tmp_path / "edited.lsdesk").write_text(json.dumps(data))
    return tmp_path / "edited.lsdesk"


def test_all_that_is_saved_comes_back(tmp_path):
    write_project(full_project(), tmp_path / "a.lsdesk")
    assert contents(read_project(tmp_path / "a.lsdesk")) == contents(full_project())


def test_format_1_stays_readable():
    """Never write this file again: it stands for the projects that users have."""
    assert contents(read_project(FORMAT_1)) == contents(full_project())


def test_format_2_stays_readable():
    """Never write this file again either."""
    assert contents(read_project(FORMAT_2)) == contents(works_project())


@pytest.mark.parametrize(
    ("project", "version"),
    [
        (full_project(), 1),
        (works_project(), 2),
        (Project(small_shop(), scenarios=(Scenario("With people", works_project().problem),)), 2),
        (Project(small_shop(), works_project().result), 2),
    ],
)
def test_a_project_has_the_oldest_format_that_holds_all_its_problems(tmp_path, project, version):
    write_project(project, tmp_path / "a.lsdesk")
    assert json.loads((tmp_path / "a.lsdesk").read_text())["lsdesk_project"] == version
    assert contents(read_project(tmp_path / "a.lsdesk")) == contents(project)


def test_pauses_come_back_from_a_json_plan_and_broken_ones_are_named(tmp_path):
    result, path = works_project().result, tmp_path / "plan.json"
    path.write_text(json.dumps(data := result.to_dict()))
    assert [row.get("pauses") for row in data["operations"]] == [None, [[25, 40]]]
    assert read_plan(path, result.shop) == result.plan
    data["operations"][1]["pauses"] = [25, 40]
    path.write_text(json.dumps(data))
    with pytest.raises(FileError, match='operation 2: "pauses" should be a list of pairs'):
        read_plan(path, result.shop)


def test_what_format_1_did_not_use_stays_unused_under_a_name_of_format_2(tmp_path):
    def add_remarks(data):
        data["problem"]["machines"][0] |= {"kind": "CNC", "efficiency": 85, "efficency": 1}
        data["problem"]["orders"][0]["min_sublot_size"] = 1000
        data["problem"]["resources"] = [{"name": "Hall 2"}]

    project = read_project(edited(tmp_path, add_remarks))
    assert project.result.plan == full_project().result.plan
    assert [finding.is_error for finding in validate(project.problem)] == [False] * 5


def test_a_saved_plan_opens_although_its_problem_is_past_a_limit(tmp_path):
    problem = problem_with(orders=[order(quantity=1e8)])
    plan = plan_of("A 10 1 Saw 1e8 0 1e8", "A 20 1 Mill 1e8 1e8 3e8")
    write_project(Project(problem, result_of(checked_shop(problem, with_limits=False), plan)), tmp_path / "a.lsdesk")
    project = read_project(tmp_path / "a.lsdesk")
    assert project.result.plan == plan
    assert "within 100 years" in validate(project.problem)[0].message


def test_an_outsize_project_is_neither_saved_nor_opened(tmp_path, monkeypatch):
    monkeypatch.setattr(project_file, "MOST_BYTES", 1000)
    with pytest.raises(FileError, match=r"Cannot save.*the limit is"):
        write_project(full_project(), tmp_path / "a.lsdesk")
    with pytest.raises(FileError, match=r"Cannot open.*the limit is"):
        read_project(FORMAT_1)


def test_wrong_cells_are_saved_as_typed(tmp_path):
    problem = small_shop().with_rows("orders", [{"order": "Ø\ud83d", "quantity": "many"}, {}])
    write_project(Project(problem), tmp_path / "a.lsdesk")
    assert read_project(tmp_path / "a.lsdesk").problem == problem


def test_a_newer_format_is_refused_by_name(tmp_path):
    with pytest.raises(FileError, match=r"saved by lsdesk 9\.1 in project format 3.*Update lsdesk"):
        read_project(edited(tmp_path, lambda data: data.update(lsdesk_project=3, written_by="9.1", problem=0)))


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"7", b"{}", b"\xff\x00", b'{"lsdesk_project": 1}', pytest.param(b"[" * 10**5, id="deep")]
)
def test_a_damaged_file_is_refused(tmp_path, content):
    (tmp_path / "a.lsdesk").write_bytes(content)
    with pytest.raises(FileError, match="damaged"):
        read_project(tmp_path / "a.lsdesk")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"gone\.lsdesk: there is no such file"):
        read_project(tmp_path / "gone.lsdesk")


@pytest.mark.parametrize("change", [{"end": 171}, {"machine": "Lathe"}, {"start": "soon"}, {"sublot": None}])
def test_a_plan_that_breaks_a_rule_is_left_out_and_the_data_opens(tmp_path, change):
    project = read_project(edited(tmp_path, lambda data: data["plan"]["operations"][3].update(change)))
    assert (project.problem, project.result) == (full_project().problem, None)
    assert "left out" in project.notes[0]


@pytest.mark.parametrize(
    "edit",
    [lambda data: data["plan"].update(bound=190), lambda data: data["problem"]["settings"].update(max_sublots=9)],
)
def test_a_bound_does_not_outlive_an_edit_outside_lsdesk(tmp_path, edit):
    result = read_project(edited(tmp_path, edit)).result
    assert (result.bound, result.status, result.unsplit) == (0, "feasible", None)


def test_a_stored_bound_that_the_plan_disproves_is_dropped(tmp_path, solver_faults):
    result = small_result()
    stored = replace(result, bound=result.objective + 1)
    write_project(Project(result.shop.problem, stored), tmp_path / "false.lsdesk")
    read = read_project(tmp_path / "false.lsdesk").result
    assert (read.plan, read.bound, read.status) == (result.plan, 0, "feasible")
    assert "was dropped" in solver_faults.pop()


def test_a_long_table_is_written_as_json_would_write_it_at_once(tmp_path):
    problem = small_shop().with_rows("downtime", [{"from": n, "to": n + 0.5, "ü": [n]} for n in range(2500)])
    write_project(Project(problem, small_result()), tmp_path / "long.lsdesk")
    text = (tmp_path / "long.lsdesk").read_text(encoding="utf-8")
    assert text == json.dumps(json.loads(text))
    assert read_project(tmp_path / "long.lsdesk").problem == problem


def test_what_a_result_says_of_its_search_is_kept(tmp_path):
    said = {"method": Method.EXACT, "bound_method": Method.COLUMNS, "afresh": 160, "noise": 4, "stock_saved": 0.5}
    said["obstacles"] = "The saw is overloaded."
    write_project(Project(small_shop(), replace(small_result(), **said)), tmp_path / "a.lsdesk")
    result = read_project(tmp_path / "a.lsdesk").result
    assert {key: getattr(result, key) for key in said} == said
