import json
import os
import signal
import subprocess
import sys

import pytest

import lsdesk
from lsdesk.cli import main, solve
from lsdesk.paths import RESOURCES
from tests.model.shops import MONDAY, order, problem_with, route

QUICKLY = ("--iterations", "300", "--threads", "1", "--method", "heuristic")
# As the Windows launcher does under Wine.
FOR_WINE = "from PySide6.QtGui import QGuiApplication as A; A.setDesktopSettingsAware(False); " * (os.name == "nt")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds shop.json, and gives its exit status, output and error output."""
    monkeypatch.chdir(tmp_path)
    lsdesk.save(problem_with({"max_sublots": 2}, orders=[order(quantity=3)]), "shop.json")

    def run(*words):
        try:
            status = main(words)
        except SystemExit as leaving:
            status = leaving.code
        return status, *capsys.readouterr()

    return run


def in_a_new_process(code, **environment):
    screens = ("QT_", "DISPLAY") if sys.platform == "linux" else ("QT_",)  # Wine needs its display
    without_screen = {key: value for key, value in os.environ.items() if not any(each in key for each in screens)}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=without_screen | environment, capture_output=True, text=True, check=False)


def test_version_and_help(run):
    assert run("--version")[:2] == (0, f"lsdesk {lsdesk.__version__}\n")
    for command in ("solve", "check", "convert"):
        assert command in run("--help")[1]
        assert run(command, "--help")[1].startswith(f"usage: lsdesk {command}")


def test_solve_prints_a_summary_and_writes_a_plan_that_check_accepts(run, tmp_path):
    status, out, errors = run("solve", "shop.json", "-o", "plan.json", *QUICKLY)
    assert (status, errors) == (0, "")
    assert "22 % sooner" in out
    assert out.endswith("Wrote plan.json\n")
    assert json.loads((tmp_path / "plan.json").read_text())["objective"] == 7
    assert run("check", "shop.json", "plan.json")[:2] == (
        0,
        "The data has no errors: 1 order, 1 product, 2 machines.\n"
        "The plan keeps every rule: total time 7 min (objective 7), 0 orders late.\n",
    )


def test_a_model_that_cannot_be_written_is_refused_before_planning(run, tmp_path):
    costly = ("--set", "objective=cost", "--set", "wip_cost=1", "--set", "whole_units=false")
    status, out, errors = run("solve", "shop.json", *costly, "-o", "model.lp")
    assert (status, out) == (2, "")
    assert "Plan without an .lp or .mps file" in errors
    assert [path.name for path in tmp_path.iterdir()] == ["shop.json"]


def test_every_kind_of_file_is_written_with_no_screen(run, tmp_path):
    begins = {"xlsx": b"PK", "csv": b"\xef\xbb\xbfOrder", "pdf": b"%PDF", "png": b"\x89PNG", "lsdesk": b"{", "lp": b""}
    words = ["solve", "shop.json", *QUICKLY, "--papers", "gantt,tickets", *(f"-oplan.{ending}" for ending in begins)]
    done = in_a_new_process(f"{FOR_WINE}from lsdesk.cli import main; raise SystemExit(main({words}))")
    assert (done.returncode, done.stderr) == (0, "")
    for ending, beginning in begins.items():
        assert (tmp_path / f"plan.{ending}").read_bytes().startswith(beginning)
    assert "Minimize" in (tmp_path / "plan.lp").read_text()
    assert run("check", "plan.xlsx", "plan.xlsx")[0] == run("check", "plan.lsdesk", "plan.csv")[0] == 0


def test_starting_loads_no_heavy_library():
    heavy = {"numpy", "numba", "openpyxl", "PySide6", "pulp", "highspy", "rich"}
    code = f"import sys, lsdesk.cli; lsdesk.cli.make_parser(); print(sorted({heavy} & sys.modules.keys()))"
    assert in_a_new_process(code).stdout == "[]\n"


def test_set_changes_a_setting_and_restores_its_default(run):
    assert "Objective 9," in run("solve", "shop.json", "--set", "max_sublots=1", *QUICKLY)[1]
    assert run("convert", "shop.json", "plain.json", "--set", "max_sublots=", "--set", "name=a=b")[0] == 0
    assert lsdesk.load("plain.json").settings == {"name": "a=b"}


def test_send_ahead_quantities_come_with_their_cost(run, tmp_path):
    status, out, _ = run("solve", "shop.json", "--send-ahead", "erp.csv", "--time", "0.5", *QUICKLY)
    assert (status, out.splitlines()[-1]) == (0, "Wrote erp.csv")
    assert "costs 14 %: total time 8 min, against 7 min in the plan." in out
    assert (tmp_path / "erp.csv").read_text(encoding="utf-8").splitlines()[1] == "A,P,3,2,2 + 1,8,1 + 2,7,"


def test_convert_goes_there_and_back(run):
    assert run("convert", "shop.json", "shop.xlsx")[0] == run("convert", "shop.xlsx", "back.json")[0] == 0
    assert lsdesk.load("back.json").tables == lsdesk.load("shop.json").tables


def test_check_names_the_rules_that_a_plan_breaks(run):
    run("solve", "shop.json", "-o", "plan.json", *QUICKLY)
    status, out, _ = run("check", "shop.json", "--set", "total_sublots=1", "plan.json")
    assert (status, out.splitlines()[1:]) == (
        2,
        ["The plan has 2 sublots, and total_sublots allows 1.", "The plan has 1 violation."],
    )


@pytest.mark.parametrize("command", ["check bad.json", "solve bad.json -o out.json", "convert bad.json out.json"])
def test_wrong_data_is_listed_in_one_go_and_nothing_is_written(run, tmp_path, command):
    lsdesk.save(problem_with(orders=[order(quantity="ten")], routings=[route("P", "10", "Mil", 1)]), "bad.json")
    status, out, errors = run(*command.split())
    assert status == 2
    assert 'Error: Orders row 1, Quantity: "ten" is not a number' in out + errors
    assert 'Error: Routings row 1, Machine: no machine "Mil". Did you mean "Mill"?' in out + errors
    assert not (tmp_path / "out.json").exists()


def test_a_warning_is_shown_and_does_not_stop_the_plan(run):
    status, _, errors = run("solve", "shop.json", "--set", "objective=tardiness", *QUICKLY)
    assert (status, errors) == (0, "Warning: Settings, Goal: no order has a due date, so none can be late.\n")


def test_no_plan_is_status_3(run):
    lsdesk.save(problem_with(machines=[{"machine": "Saw", "capacity": 5}, {"machine": "Mill"}]), "tight.json")
    status, _, errors = run("solve", "tight.json", *QUICKLY)
    assert (status, errors[:14]) == (3, "No plan exists")
    assert "Saw" in errors


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve missing.xlsx", "missing.xlsx"),
        ("missing.xlsx", 'no file or command "missing.xlsx"'),
        ("slove", 'Did you mean "solve"?'),
        ("slove shop.json", 'Did you mean "solve"?'),
        ("help", "`lsdesk --help`"),
        ("shop.json -o plan.xlsx", "`lsdesk solve FILE` plans"),
        ("solve", "required: FILE"),
        ("solve shop.json --time 0", "seconds above 0"),
        ("solve shop.json --time nan", "seconds above 0"),
        ("solve shop.json --threads 0", "whole number from 1"),
        ("solve shop.json --seed x", "whole number from 0"),
        ("solve shop.json --method magic", "invalid choice"),
        ("solve shop.json --papers gantt,bills", "gantt, dispatch, tickets"),
        ("solve shop.json --set max_sublots", "KEY=VALUE"),
        ("solve shop.json --set max_sublot=2", 'Did you mean "max_sublots"?'),
        ("solve shop.json --set goal=cost", 'Did you mean "objective"?'),
        ("solve shop.json --set max_sublots=many", '"many" is not a number'),
        ("solve shop.json -o plan.docx", "Use one of: .xlsx"),
        ("solve shop.json -o nowhere/plan.json", "folder does not exist"),
        ("solve shop.json -o ./shop.json", "it is the input"),
        ("solve shop.json -o a.csv --send-ahead a.csv", "twice"),
        ("convert shop.json shop.json", "it is the input"),
        ("check shop.json shop.json", "not a plan"),
    ],
)
def test_bad_usage_is_status_2_before_any_planning(run, monkeypatch, command, message):
    monkeypatch.delattr(solve, "solve")
    status, _, errors = run(*command.split())
    assert status == 2
    assert message in errors
    assert len(errors.splitlines()) <= 2


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve data -o data/orders.csv", "it is the input"),
        ("solve data --send-ahead data/../data/routings.csv", "it is the input"),
        ("solve data/routings.csv data/orders.csv -o data/orders.csv", "it is the input"),
        ("solve data -o data/plan.csv", "would be read as data"),
    ],
)
def test_the_tables_of_a_folder_stay_as_they_are(run, tmp_path, command, message):
    tables = {
        "orders.csv": "Order,Product,Quantity\nA,P,3\n",
        "routings.csv": "Product,Step,Machine,Unit time\nP,10,Saw,1\n",
    }
    (folder := tmp_path / "data").mkdir()
    for name, text in tables.items():
        (folder / name).write_text(text)
    status, _, errors = run(*command.split())
    assert (status, message in errors) == (2, True)
    assert {path.name: path.read_text() for path in folder.iterdir()} == tables


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_the_window_says_when_there_is_no_screen():
    done = in_a_new_process("from lsdesk.cli import main; raise SystemExit(main([]))")
    assert (done.returncode, done.stderr[:18]) == (2, "There is no screen")


def test_ctrl_c_keeps_the_best_plan_so_far(run, tmp_path, monkeypatch):
    def solve_and_interrupt(problem, **options):
        signal.raise_signal(signal.SIGINT)
        return lsdesk.solve(problem, **options)

    monkeypatch.setattr(solve, "solve", solve_and_interrupt)
    status, out, _ = run("solve", str(RESOURCES / "examples" / "flow-shop.json"), "--time", "60", "-o", "plan.json")
    assert (status, (tmp_path / "plan.json").exists()) == (0, True)
    assert "(stopped)" in out


def test_a_terminal_gets_a_progress_bar(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "120")
    assert "Best total time: " in run("solve", "shop.json", *QUICKLY)[2]


def test_a_name_cannot_upset_the_terminal(run):
    lsdesk.save(problem_with({"name": "轴\x1b[2J[bold]", "start": MONDAY}), "odd.json")
    code = f"from lsdesk.cli import main; main({['solve', 'odd.json', *QUICKLY]})"
    assert in_a_new_process(code, PYTHONIOENCODING="ascii").stdout.startswith(r"\u8f74\x1b[2J[bold]")
