"""A long day at the real window: random edits, planning, Stop, undo, saving and reopening.

xvfb-run -s "-screen 0 1366x768x24" python benchmarks/soak.py [--rounds 200] [--seed 0]

It fails on an unexpected error, a plan that breaks a rule, a lost edit, or memory that keeps growing (Linux only).
"""

import argparse
import faulthandler
import gc
import logging
import os
import random
import statistics
import sys
import tempfile
import threading
import time
import traceback
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lsdesk.files.examples import examples
from lsdesk.files.project import Project, write_project
from lsdesk.files.reading import read_problem
from lsdesk.gui.app import make_window
from lsdesk.gui.jobs import wait_for_jobs
from lsdesk.gui.tables.view import GridView
from lsdesk.gui.window import MainWindow
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve.native.engine import compiled_engine

STEPS_A_ROUND = 8
ROUNDS_A_PROJECT = 5
PATIENCE_SECONDS = 60
MOST_GROWTH = 0.05  # of memory, from the second quarter of the rounds to the last; caches fill during the first
PARENT, RESIDENT = 1, 21  # the fields of /proc/PID/stat that follow the name
CELLS = {  # (table, column): the values that are typed there
    ("orders", "quantity"): range(20, 301, 20),
    ("orders", "weight"): range(1, 6),
    ("routings", "unit_time"): range(1, 6),
    ("routings", "setup_time"): range(5, 41, 5),
}
BOARD_KEYS = [
    *((key, Qt.KeyboardModifier.NoModifier) for key in (Qt.Key.Key_P, Qt.Key.Key_S, Qt.Key.Key_M)),
    *((key, Qt.KeyboardModifier.ControlModifier) for key in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Down)),
]


class Fault(Exception):
    pass


def expect(condition: object, fault: str) -> None:
    if not condition:
        raise Fault(fault)


def pause(seconds: float) -> None:
    """In a real event loop, which alone carries out Qt's deferred deletions."""
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        expect(time.monotonic() < deadline, f"waited in vain for {what}")
        pause(0.01)


def essence(project: Project) -> object:
    """What the user would miss if it changed."""
    return project.problem, project.result and sorted(project.result.plan.operations)


class Scheduler:
    """Each step is something that a user does, and checks what it should lead to."""

    def __init__(self, window: MainWindow, folder: Path, draw: random.Random) -> None:
        self.window, self.document, self.planner, self.draw = window, window.document, window.planner, draw
        self.navigation = window.workspace.navigation
        self.paths = [folder / f"{example.path.stem}.lsdesk" for example in examples()]
        for example, path in zip(examples(), self.paths, strict=True):
            write_project(Project(read_problem(example.path).problem), path)
        self.steps = [self.edit, self.mistype, self.set_goal, self.plan, self.stop, self.interrupt, self.adjust]
        self.steps += [self.undo_and_redo, self.look_around]
        self.counts: Counter[str] = Counter()
        self.planner.seconds = 0.6
        self.document.result_changed.connect(self.verify_plan)

    def work_a_round(self, number: int) -> None:
        if number % ROUNDS_A_PROJECT == 0:
            self.open(self.paths[number // ROUNDS_A_PROJECT % len(self.paths)])
        for step in (*self.draw.choices(self.steps, k=STEPS_A_ROUND), self.save_and_reopen):
            step()
            self.counts[step.__name__] += 1
            pause(0.02)

    def edit(self) -> None:
        (table, column), values = self.draw.choice(list(CELLS.items()))
        self.enter(table, self.draw.randrange(len(self.document.problem.rows(table))), column, self.draw.choice(values))

    def mistype(self) -> None:
        before = essence(self.document.project)
        self.enter("orders", 0, "quantity", "many")
        self.window.planning.plan.trigger()
        expect(not self.planner.is_running, "wrong data was planned")
        self.window.commands.undo.trigger()
        expect(essence(self.document.project) == before, "undo did not take back a wrong cell")

    def set_goal(self) -> None:
        goal = self.window.planning.goal
        goal.setCurrentIndex(self.draw.randrange(goal.count()))
        goal.activated.emit(goal.currentIndex())
        expect(self.document.problem.setting("objective") == goal.currentData(), "the goal was lost")

    def plan(self) -> None:
        problem = self.start_planning()
        wait_until(lambda: not self.planner.is_running, "planning to end")
        expect(self.document.problem == problem, "planning changed the data")
        if self.document.result is None or self.document.is_out_of_date:
            expect(self.window.messages.message, "planning gave neither a plan nor a reason")
            expect(problem.rows("pins"), f"no plan, and no pin to blame: {self.window.messages.message.text}")
            self.clear_pins()
            self.plan()

    def clear_pins(self) -> None:
        """Edits can make a pin impossible."""
        view = self.navigation.go_to("pins").findChild(GridView)
        view.setFocus()
        view.selectAll()
        QTest.keyClick(view, Qt.Key.Key_Delete)
        expect(not self.document.problem.rows("pins"), "the pins were not cleared")
        self.counts["pins cleared"] += 1

    def stop(self) -> None:
        problem = self.start_planning()
        pause(self.draw.uniform(0, 0.3))
        self.window.planning.stop.trigger()
        wait_until(lambda: not self.planner.is_running, "Stop")
        expect(self.document.problem == problem, "Stop changed the data")

    def interrupt(self) -> None:
        """An edit in the middle of a search must outlast it."""
        self.start_planning()
        pause(self.draw.uniform(0, 0.3))
        self.edit()
        edited = self.document.problem
        self.settle()
        expect(self.document.problem == edited, "a search took an edit back")

    def adjust(self) -> None:
        if self.document.result is None or self.document.is_out_of_date:
            self.plan()
        if result := self.document.result:
            board = self.navigation.go_to("board")
            board.chart.setFocus()
            board.state.select_operation(self.draw.choice(result.plan.operations))
            QTest.keyClick(board.chart, *self.draw.choice(BOARD_KEYS))
            self.settle()
            self.counts["adjustments taken"] += self.document.result is not result

    def undo_and_redo(self) -> None:
        commands, states = self.window.commands, []
        for _ in range(min(self.draw.randint(1, 4), self.document.undo_stack.index())):
            states.append(essence(self.document.project))
            commands.undo.trigger()
        for state in reversed(states):
            commands.redo.trigger()
            expect(essence(self.document.project) == state, "redo did not bring back what undo took")

    def look_around(self) -> None:
        self.navigation.go_to(self.draw.choice(self.navigation.keys))

    def save_and_reopen(self) -> None:
        before = essence(self.document.project)
        self.window.commands.save.trigger()
        expect(not self.document.is_modified, "saving left unsaved work")
        self.open(self.document.path)
        expect(essence(self.document.project) == before, "the reopened project differs from the saved one")

    def open(self, path: Path) -> None:
        loads = []
        self.document.loaded.connect(lambda: loads.append(path), Qt.ConnectionType.SingleShotConnection)
        self.window.opener.open([path])
        wait_until(lambda: loads, f"{path.name} to open")

    def enter(self, table: str, row: int, column: str, value: object) -> None:
        view = self.navigation.go_to(table).findChild(GridView)
        view.go_to(row, view.grid.screen_column(column))
        view.edit(view.currentIndex())
        editor = view.indexWidget(view.currentIndex())
        QTest.keyClick(editor, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClicks(editor, f"{value}\r")
        pause(0.01)
        held = self.document.problem.rows(table)[row].get(column)
        expect(held == value, f"{value!r} was typed in {table}, row {row + 1}, {column}, which holds {held!r}")

    def start_planning(self) -> Problem:
        self.draw.choice([self.window.planning.plan, self.window.planning.plan_afresh]).trigger()
        return self.document.problem

    def settle(self) -> None:
        wait_until(lambda: not self.planner.is_running and wait_for_jobs(0), "the work to end")

    def verify_plan(self) -> None:
        if result := self.document.result:
            faults = verify(checked_shop(result.shop.problem), result.plan)
            expect(not faults, f"a plan on show breaks a rule: {faults[:3]}")
            self.counts["plans verified"] += 1


class ErrorTrap(logging.Handler):
    """Catches what would otherwise be shown or logged, from any thread, and questions that nobody would answer."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(logging.ERROR)
        self.errors: list[str] = []
        logging.getLogger().addHandler(self)
        sys.excepthook = lambda _, error, __: self.errors.append("".join(traceback.format_exception(error)))
        threading.excepthook = lambda caught: sys.excepthook(None, caught.exc_value, None)
        timer = QTimer(window, interval=200)
        timer.timeout.connect(self.dismiss_dialog)
        timer.start()

    def emit(self, record: logging.LogRecord) -> None:
        self.errors.append(self.format(record))

    def dismiss_dialog(self) -> None:
        if dialog := QApplication.activeModalWidget():
            self.errors.append(f"an unexpected dialog: {dialog.windowTitle()}")
            dialog.reject()


def resident_megabytes() -> float:
    """Of the window, and of the processes in which it plans."""
    gc.collect()
    pages, me = 0, str(os.getpid())
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):  # the process has just ended
            fields = stat.read_text().rpartition(")")[2].split()
            if me in (stat.parent.name, fields[PARENT]):
                pages += int(fields[RESIDENT])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def soak(window: MainWindow, rounds: int, seed: int, folder: Path) -> list[float]:
    window.activateWindow()
    trap, scheduler, memory = ErrorTrap(window), Scheduler(window, folder, random.Random(seed)), []
    for number in range(rounds):
        try:
            scheduler.work_a_round(number)
        except Exception:
            trap.errors.append(traceback.format_exc())
        if trap.errors:
            sys.exit("\n".join([f"Round {number + 1} of seed {seed} failed:", *trap.errors]))
        scheduler.settle()
        memory.append(resident_megabytes())
        widgets, threads = len(QApplication.allWidgets()), threading.active_count()
        print(f"round {number + 1:3}: {memory[-1]:4.0f} MB, {widgets} widgets, {threads} threads", flush=True)
    print(", ".join(f"{name} {count}" for name, count in sorted(scheduler.counts.items())))
    return memory


def judge(memory: list[float]) -> None:
    print("No unexpected error, no invalid plan, no lost edit.")
    quarter = len(memory) // 4
    if quarter < ROUNDS_A_PROJECT * len(examples()):
        print("Memory is not judged: the first quarter of the rounds has not been through every example.")
        return
    early, late = statistics.median(memory[quarter : 2 * quarter]), statistics.median(memory[-quarter:])
    print(f"Memory: {early:.0f} MB in the second quarter and {late:.0f} MB in the last ({late / early - 1:+.1%}).")
    if late > early * (1 + MOST_GROWTH):
        sys.exit("Memory keeps growing.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    faulthandler.enable()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(LSDESK_SETTINGS=home, LSDESK_DATA=home)
        compiled_engine()
        window = make_window()
        try:
            judge(soak(window, args.rounds, args.seed, Path(home)))
        finally:  # PySide crashes on a window that is still open when Python ends
            window.document.load(Project())
            window.close()


if __name__ == "__main__":
    main()
