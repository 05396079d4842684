import threading
from dataclasses import replace

import pytest

from lsdesk.files.examples import examples
from lsdesk.files.project import Project, read_project
from lsdesk.files.reading import read_problem
from lsdesk.gui import planner as planner_module
from lsdesk.gui.document import Document
from lsdesk.gui.planner import Planner
from lsdesk.model.errors import NoPlanError
from lsdesk.model.result import Ending, Progress
from lsdesk.solve import worker
from tests.editing.shops import small_result, small_shop
from tests.gui.desk import answering, click_tool, press, told


@pytest.fixture
def deaf_search(monkeypatch):
    """A search that reports one plan, and then does not hear Stop until the test lets it."""
    release = threading.Event()

    def search(_solve, problem, on_progress, **_):
        on_progress(Progress(0.1, 0.5, False, small_result(problem)))
        release.wait(20)
        return replace(small_result(problem), bound=1)

    monkeypatch.setattr(planner_module, "call_in_worker", search)
    yield release
    release.set()


@pytest.fixture
def running(qtbot, deaf_search):
    document = Document(small_shop())
    planner = Planner(document)
    with qtbot.waitSignal(document.result_changed):
        planner.start()
    return document, planner


def test_stop_keeps_the_best_plan_without_waiting_for_the_search(qtbot, running):
    document, planner = running
    assert document.undo_stack.count() == 0
    with qtbot.waitSignal(planner.finished):
        planner.stop()
    assert (document.result.ending, document.undo_stack.count(), planner.is_running) == (Ending.STOPPED, 1, False)


def test_an_edit_ends_the_run_and_its_late_answer_is_dropped(qtbot, running, deaf_search):
    document, planner = running
    document.change("Edit", problem=small_shop().with_settings(max_sublots=2))
    assert not planner.is_running
    with qtbot.assertNotEmitted(document.result_changed, wait=100):
        deaf_search.set()
    assert document.is_out_of_date
    document.undo_stack.undo()
    assert (document.result.bound, document.is_out_of_date) == (150, False)


def test_a_run_says_so_if_the_search_was_still_being_prepared(qtbot, window, monkeypatch):
    def search(_solve, problem, on_progress, **_):
        on_progress(Progress(0.1, 0.5, True, None))
        heard.wait(20)
        return replace(small_result(problem), ending=Ending.TIME_LIMIT)

    heard = threading.Event()
    monkeypatch.setattr(planner_module, "call_in_worker", search)
    window.document.load(Project(small_shop()))
    window.planner.progressed.connect(lambda _: heard.set())
    with qtbot.waitSignal(window.planner.finished):
        press("{F5}")
    assert "still being prepared" in window.planning.status.text()


def test_a_run_names_a_failure_to_compile(qtbot, window, monkeypatch):
    def search(_solve, problem, on_progress, **_):
        on_progress(Progress(0.1, 0.5, True, None, "The search could not be compiled."))
        heard.wait(20)
        return replace(small_result(problem), ending=Ending.TIME_LIMIT)

    heard = threading.Event()
    monkeypatch.setattr(planner_module, "call_in_worker", search)
    window.document.load(Project(small_shop()))
    window.planner.progressed.connect(lambda _: heard.set())
    with qtbot.waitSignal(window.planning.told) as told:
        press("{F5}")
    assert told.args[0].text == "The search could not be compiled."
    assert "being prepared" not in window.planning.status.text()


def test_no_plan_is_explained(qtbot, window):
    window.document.load(
        Project(
            small_shop()
            .with_rows("pins", [])
            .with_rows("machines", [{**row, "capacity": 1} for row in small_shop().rows("machines")])
        )
    )
    window.planner.seconds = 0.5
    with qtbot.waitSignal(window.planner.failed, timeout=60_000) as failure:
        press("{F5}")
    assert isinstance(failure.args[0], NoPlanError)
    assert told(window).startswith("No plan")
    assert window.planning.plan.isEnabled()


@pytest.fixture
def planning_processes(monkeypatch):
    taken, take = [], worker.take
    monkeypatch.setattr(worker, "take", lambda: taken.append(take()) or taken[-1])
    return taken


@pytest.fixture
def busy(qtbot, window):
    window.document.load(Project(read_problem(examples()[0].path).problem.with_settings(objective="completion")))
    window.planner.seconds = 600
    with qtbot.waitSignal(window.document.result_changed, timeout=60_000):
        press("{F5}")
    assert window.planner.is_running
    return window


def test_the_plan_shows_while_the_search_runs_and_stop_keeps_it(qtbot, busy):
    assert busy.workspace.navigation.page("board").chart.isVisible()
    assert busy.planning.bar.isVisible()
    first = busy.document.result
    with qtbot.waitSignal(busy.planner.finished):
        click_tool(busy, busy.planning.stop)
    assert busy.document.result.objective <= first.objective
    assert busy.planning.status.text().startswith("Stopped")


def test_the_plan_outlives_a_planning_process_that_dies(qtbot, planning_processes, busy):
    with qtbot.waitSignal(busy.planner.failed):
        planning_processes[-1]._child.kill()
    assert told(busy).startswith("The search broke off")
    assert (busy.document.undo_stack.undoText(), busy.document.is_previewing) == ("Plan", False)
    with qtbot.waitSignal(busy.planner.progressed, timeout=60_000):
        press("{F5}")
    assert told(busy) == ""


def test_undo_during_a_run_takes_back_that_run_alone(qtbot, busy):
    busy.planner.stop_now()
    busy.document.change("Edit", problem=busy.document.problem.with_settings(max_sublots=3))
    with qtbot.waitSignal(busy.document.result_changed, timeout=60_000):
        press("{F5}")
    press("{Ctrl+Z}")
    assert (busy.planner.is_running, busy.document.problem.setting("max_sublots")) == (False, 3)
    press("{Ctrl+Y}")
    assert not busy.document.is_out_of_date


def test_closing_while_planning_offers_to_save_the_best_plan(busy, choose_files, tmp_path):
    choose_files(tmp_path / "kept")
    with answering("Save"):
        assert busy.close()
    assert read_project(tmp_path / "kept.lsdesk").result.plan == busy.document.result.plan
