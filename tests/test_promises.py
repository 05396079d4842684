"""What every later release has to keep. Add to these lists; change nothing that is in them."""

import inspect
import re
import warnings
from pathlib import Path

import pytest

import lsdesk
from lsdesk.cli import main, make_parser
from lsdesk.files.project import read_project
from lsdesk.paths import DOCS
from scripts import workbook_reference
from tests.model.shops import order, problem_with

DATA = Path(__file__).parent / "files" / "data"
READING = "--help -h --set --decimal --dates --encoding --sheet --column --unit"
READING += " --stock --constant --omit --only --lookup --accept --mapping --save-mapping"
PLANNING = "-o --output --method --time --threads --seed --iterations --papers --send-ahead"
FLAGS = {
    "solve": f"{READING} {PLANNING}",
    "refresh": f"{READING} {PLANNING} --now --as-planned --prefer-files --leave-out --skip-missing",
    "study": f"{READING} -o --output --time --threads --seed --iterations --up-to --combine --product --quantity",
    "check": f"{READING} --all",
    "convert": READING,
    "doctor": "--help -h",
}
SIGNATURES = {
    "load": "(source, *, decimal=None, dates=None, encoding=None, mapping=None)",
    "solve": "(problem, *, seconds=10.0, method='auto', threads=None, seed=0, iterations=None, stop=None, "
    "start_from=None, on_progress=None)",
    "save": "(what, path)",
}
ERRORS = ("LsdeskError", "FileError", "DataError", "NoPlanError")


def test_the_public_names():
    assert set(lsdesk.__all__) == {*SIGNATURES, *ERRORS, "Problem", "Result", "__version__"}
    assert all(issubclass(getattr(lsdesk, name), lsdesk.LsdeskError) for name in ERRORS)


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    parameters = inspect.signature(getattr(lsdesk, name)).parameters.values()
    assert str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters])) == SIGNATURES[name]


def test_the_members_of_a_problem_and_a_result():
    problem = problem_with().with_settings(max_sublots=2).with_rows("orders", [order(quantity=3, due=5)])
    assert (problem.setting("max_sublots"), problem.rows("orders")[0]["quantity"]) == (2, 3)
    assert lsdesk.Problem.from_dict(problem.to_dict()) == problem

    reports = []
    result = lsdesk.solve(problem, on_progress=reports.append)
    assert all(each.seconds >= 0 <= each.fraction <= 1 and hasattr(each, "best") for each in reports)
    assert (result.objective, result.bound, result.gap, result.gain) == pytest.approx((7, 7, 0, 2 / 9))
    assert (result.status, list(result.to_dict())) == (
        "optimal",
        ["format", "status", "objective", "bound", "operations"],
    )
    fields = ("order", "step", "sublot", "machine", "quantity", "setup_start", "start", "end")
    assert result.plan.operations[0]._fields == fields
    figures, made, mill = result.figures, result.figures.orders["A"], result.figures.machines["Mill"]
    assert (figures.makespan, figures.completion, figures.tardiness, figures.cost) == (7, 7, 2, 0)
    assert (made.completion, made.lateness, made.sublots) == (7, 2, 2)
    assert (mill.run_time, mill.setup_time, mill.load) == (6, 0, 6 / 7)


def test_the_errors_and_warnings(tmp_path):
    with pytest.raises(lsdesk.FileError):
        lsdesk.load(tmp_path / "shop.json")
    lsdesk.save(problem_with(orders=[order(quantity=0)]), tmp_path / "shop.json")
    with pytest.warns(UserWarning, match="nothing is made"):
        lsdesk.load(tmp_path / "shop.json")
    lsdesk.save(problem_with(orders=[order(quantity=-1)]), tmp_path / "shop.json")
    with pytest.raises(lsdesk.DataError) as wrong:
        lsdesk.load(tmp_path / "shop.json")
    (finding,) = wrong.value.findings
    assert (finding.table, finding.row, finding.column, finding.is_error) == ("orders", 0, "quantity", True)
    assert finding.message in str(wrong.value)
    with pytest.raises(lsdesk.NoPlanError) as impossible:
        lsdesk.solve(problem_with(machines=[{"machine": "Saw", "capacity": 1}, {"machine": "Mill"}]))
    assert impossible.value.proven


def test_a_mapping_file_answers_for_load(tmp_path):
    (tmp_path / "routings.csv").write_text("Product,Machine,Unit time (min)\nP,Saw,1\n")
    (tmp_path / "machines.csv").write_text("Machine\nSaw\n")
    (tmp_path / "orders.csv").write_text("Order,Product,Zork\nA,P,7\n")
    (tmp_path / "map.json").write_text('{"mapping": 1, "sheets": {"orders": {"columns": {"Zork": "quantity"}}}}')
    with warnings.catch_warnings(action="ignore"):
        assert lsdesk.load(tmp_path, mapping=tmp_path / "map.json").rows("orders")[0]["quantity"] == 7


def test_a_problem_may_be_saved_where_it_was_loaded_from(tmp_path):
    lsdesk.save(problem_with(), path := tmp_path / "shop.json")
    assert main(["convert", str(path), str(tmp_path / "copy.json")]) == 0
    lsdesk.save(lsdesk.load(path).with_settings(max_sublots=2), path)
    assert lsdesk.load(path).setting("max_sublots") == 2


def test_the_commands_and_their_flags():
    _, commands = make_parser()
    flags = {
        name: {flag for each in parser._actions for flag in each.option_strings} for name, parser in commands.items()
    }
    assert flags == {name: set(words.split()) for name, words in FLAGS.items()}
    assert "{auto,heuristic,exact,columns}" in commands["solve"].format_usage()


def test_a_workbook_exported_in_format_1_still_opens_and_its_schedule_is_checked(capsys):
    workbook = str(DATA / "format-1.xlsx")
    assert lsdesk.load(workbook) == lsdesk.load(DATA / "format-1.json")
    assert main(["check", workbook, workbook]) == 0
    assert "(objective 2247)" in capsys.readouterr().out


def test_a_workbook_and_a_project_of_format_2_still_open_whole(capsys):
    """Never write these files again: they stand for those that users have."""
    workbook, works = str(DATA / "format-2.xlsx"), lsdesk.load(DATA / "format-2.json")
    project = read_project(DATA / "format-2.lsdesk")
    assert lsdesk.load(workbook) == project.problem == works
    assert (project.notes, project.result.objective, len(project.result.plan.pauses)) == ((), 354.375, 1)
    assert main(["check", workbook, workbook]) == 0
    assert "(objective 354.375)" in capsys.readouterr().out


def test_the_example_in_the_manual_runs(tmp_path, monkeypatch, capsys):
    code = re.search(r"```python\n(.*?)```", (DOCS / "python-api.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert f"# {capsys.readouterr().out.splitlines()[0]}\n" in code


def test_the_workbook_reference_is_current():
    written = workbook_reference.PAGE.read_text(encoding="utf-8")
    assert written == workbook_reference.reference(), "run scripts/workbook_reference.py"
