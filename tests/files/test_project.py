import json
from pathlib import Path

import pytest

from lsdesk.files.project import Project, Scenario, read_project, write_project
from lsdesk.model.errors import FileError
from tests.editing.shops import rows, small_result, small_shop

FORMAT_1 = Path(__file__).parent / "data" / "format-1.lsdesk"


def full_project():
    progress = rows("order step sublot machine quantity setup_start start end", ("A10", "10", 1, "Saw", 60, 0, 10, 70))
    problem, blocks = small_shop().with_rows("progress", progress), small_shop().with_settings(intermingling=False)
    scenarios = (
        Scenario("In blocks", blocks, small_result(blocks)),
        Scenario("Changed since", small_shop().with_settings(max_sublots=2), small_result()),
        Scenario("Not planned", small_shop()),
    )
    return Project(problem, small_result(problem), scenarios)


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


def test_a_long_table_is_written_as_json_would_write_it_at_once(tmp_path):
    problem = small_shop().with_rows("downtime", [{"from": n, "to": n + 0.5, "ü": [n]} for n in range(2500)])
    write_project(Project(problem, small_result()), tmp_path / "long.lsdesk")
    text = (tmp_path / "long.lsdesk").read_text(encoding="utf-8")
    assert text == json.dumps(json.loads(text))
    assert read_project(tmp_path / "long.lsdesk").problem == problem
