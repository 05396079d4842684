import json
from dataclasses import replace
from pathlib import Path

import pytest

import lsdesk
from lsdesk.cli import main, solve
from lsdesk.files.project import Scenario, read_project, write_project
from tests.refresh.plant import BOOKINGS, ORDERS, project_in, quantities, write

QUICKLY = ("--iterations", "20", "--threads", "1", "--method", "heuristic")
PROJECT = Path("week.lsdesk")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command on a planned project that has a scenario. Gives its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)
    project = project_in(tmp_path)
    write_project(
        replace(project, scenarios=(Scenario("Other", project.problem, project.result),), assumed={"max_sublots": 1}),
        PROJECT,
    )

    def run(command, *words):
        return main([command, str(PROJECT), *words, *QUICKLY * (command in ("solve", "refresh"))]), "".join(
            capsys.readouterr()
        )

    return run


def kept(project):
    return [(each.name, each.problem, each.result.plan) for each in project.scenarios], project.assumed


def test_a_night_refreshes_replans_exports_and_keeps_the_scenarios(run):
    before = read_project(PROJECT)
    write(Path("tue.csv"), ORDERS.replace("B,Bush,40", "C,Bush,5"))
    write(Path("booked.csv"), BOOKINGS)
    status, said = run("refresh", "tue.csv", "booked.csv", "--now", "500", "-o", "week.lsdesk", "-o", "plan.json")
    assert status == 0
    assert "Orders: 1 new, 1 gone. Bookings: 1 new." in said
    assert "Gone    Orders B" in said
    after = read_project(PROJECT)
    assert (quantities(after), kept(after)) == ({"A": 60, "C": 5}, kept(before))
    operations = json.loads(Path("plan.json").read_text())["operations"]
    assert {(op["order"], op["step"]) for op in operations if op["start"] >= 500} == {("A", "20"), ("C", "10")}
    assert "Nothing was taken from the files." in run("refresh")[1]


def test_a_new_order_is_free_to_move_even_where_all_else_is_kept(run, monkeypatch):
    def solve_and_tell(problem, start_from, **options):
        started_with.update(start_from.sublot_counts)
        return lsdesk.solve(problem, start_from=start_from, **options)

    started_with = set()
    monkeypatch.setattr(solve, "solve", solve_and_tell)
    write(Path("orders.csv"), f"{ORDERS}C,Bush,5,1\n")
    assert (run("refresh", "--now", "5", "--set", "steadiness=keep")[0], started_with) == (0, {"A", "B"})


def test_without_being_named_the_project_is_not_written(run):
    before = PROJECT.read_bytes()
    status, said = run("refresh", "--now", "90", "--as-planned")
    assert (status, PROJECT.read_bytes()) == (0, before)
    assert "add -o week.lsdesk" in said


def test_a_job_is_told_of_a_flag_that_fits_nothing_and_of_work_that_nobody_recorded(run):
    assert run("refresh", "--column", "Wieght=skip") == (2, 'No file has a sheet or title "Wieght".\n')
    assert "add --as-planned" in run("refresh", "--now", "90")[1]


def test_no_source_is_written_over(run):
    write(Path("tue.csv"), ORDERS)
    for words in (("-o", "orders.csv"), ("tue.csv", "-o", "tue.csv")):
        status, said = run("refresh", *words)
        assert (status, "it is the input" in said) == (2, True)
    assert Path("orders.csv").read_text() == Path("tue.csv").read_text() == ORDERS


def test_a_project_that_was_saved_meanwhile_is_not_written_over(run, monkeypatch):
    def solve_while_someone_saves(problem, **options):
        write_project(theirs, PROJECT)
        return theirs.result

    theirs = replace(read_project(PROJECT), scenarios=())
    monkeypatch.setattr(solve, "solve", solve_while_someone_saves)
    status, said = run("refresh", "-o", "week.lsdesk")
    assert (status, "someone has saved it" in said, read_project(PROJECT).scenarios) == (2, True, ())


def test_a_missing_file_stops_the_job_unless_it_may_be_skipped(run):
    Path("orders.csv").unlink()
    status, said = run("refresh", "-o", "plan.json")
    assert (status, "orders.csv is missing" in said, Path("plan.json").exists()) == (2, True, False)
    assert run("refresh", "--skip-missing")[0] == 0


def test_an_answer_to_a_question_is_remembered(run):
    write(Path("tue.csv"), "Order;Product;Quantity;Weight\nA;Axle;60;1,250\n")
    status, said = run("refresh", "tue.csv")
    assert (status, "--decimal comma" in said) == (2, True)
    assert run("refresh", "tue.csv", "--decimal", "comma", "-o", "week.lsdesk")[0] == run("refresh")[0] == 0
    assert read_project(PROJECT).problem.rows("orders")[0]["weight"] == 1.25


def test_a_change_by_hand_wins_unless_the_files_are_preferred(run):
    project = read_project(PROJECT)
    orders = [{**row, "quantity": 50} for row in project.problem.rows("orders")]
    write_project(replace(project, problem=project.problem.with_rows("orders", orders)), PROJECT)
    write(Path("orders.csv"), ORDERS.replace("60", "70"))
    assert "Held back: 1 change" in run("refresh", "-o", "kept.lsdesk")[1]
    run("refresh", "--prefer-files", "-o", "taken.lsdesk")
    assert [quantities(read_project(f"{name}.lsdesk")) for name in ("kept", "taken")] == [
        {"A": 50, "B": 50},
        {"A": 70, "B": 50},
    ]


def test_a_faulty_order_is_left_out_on_request_and_returns_once_it_is_fixed(run):
    write(Path("orders.csv"), f"{ORDERS}C,Cam,5,1\n")
    status, said = run("refresh")
    assert (status, "--leave-out" in said) == (2, True)
    status, said = run("refresh", "--leave-out", "-o", "week.lsdesk")
    assert (status, "Left out, and not planned: C." in said) == (0, True)
    assert set(read_project(PROJECT).result.shop.orders) == {"A", "B"}
    write(Path("orders.csv"), f"{ORDERS}C,Bush,5,1\n")
    run("refresh", "-o", "week.lsdesk")
    assert set(read_project(PROJECT).result.shop.orders) == {"A", "B", "C"}


@pytest.mark.parametrize("now", ["-5", "2027-03-01T06:00"])
def test_a_now_that_the_plan_cannot_place_is_refused(run, now):
    status, said = run("refresh", f"--now={now}")
    assert (status, "--now" in said) == (2, True)


@pytest.mark.parametrize("words", [("solve", "-o", "copy.lsdesk"), ("convert", "copy.lsdesk")])
def test_a_project_keeps_all_that_it_has_through_the_other_commands(run, words):
    assert run(*words)[0] == 0
    assert kept(read_project("copy.lsdesk")) == kept(read_project(PROJECT))
    assert read_project("copy.lsdesk").sources == read_project(PROJECT).sources


def test_a_project_that_is_made_on_the_command_line_remembers_its_files(run):
    assert main(["solve", "routings.csv", "orders.csv", "--set", "max_sublots=2", "-o", "week.lsdesk", *QUICKLY]) == 0
    write(Path("orders.csv"), ORDERS.replace("60", "70"))
    assert "Orders: 1 changed.\n" in run("refresh", "-o", "week.lsdesk")[1]
    assert read_project(PROJECT).problem.setting("max_sublots") == 2


@pytest.mark.parametrize("command", ["solve", "refresh", "check"])
def test_a_damaged_plan_is_mentioned(run, command):
    data = json.loads(PROJECT.read_text())
    data["plan"]["operations"].pop()
    PROJECT.write_text(json.dumps(data))
    status, said = run(command)
    assert (status, said.count("The saved plan is damaged")) == (0, 1)
