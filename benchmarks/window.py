"""How quickly the window answers: at the start, in a long table, while it plans and in a study.

xvfb-run -a -s "-screen 0 1920x1080x24" python -m benchmarks.window [start] [table] [planning] [study]
"""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from benchmarks.shops import plant
from benchmarks.stopwatch import report, rest, show, stalls, timed, wait, window_with
from lsdesk.files.examples import examples
from lsdesk.files.project import Project
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.solve.worker import start_one

# Runs in a new process, and ends it once the window has been painted with what it was to show.
STARTER = """
import os, sys
from PySide6.QtCore import QTimer
from lsdesk.gui import app

def watched(make=app.make_window):
    window = make()
    def look():
        if window.windowHandle().isExposed() and (window.document.path or not sys.argv[1:]):
            window.repaint()
            os._exit(0)
    timer = QTimer(window, interval=5)
    timer.timeout.connect(look)
    timer.start()
    return window

app.make_window = watched
from lsdesk.cli import main
main()
"""


def start() -> None:
    for what, arguments in (("the start page", []), ("an example", [examples()[0].path])):
        run = partial(subprocess.run, [sys.executable, "-c", STARTER, *arguments], check=True)
        show(f"from the command to {what}", [timed(run) for _ in range(5)])


def keys(
    widget: QWidget, *pressed: Qt.Key | str, modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
) -> list[float]:
    return [timed(partial(QTest.keyClick, widget, key, modifiers)) for key in pressed]


def table() -> None:
    problem = plant(0, 20_100, shifts=True)
    with window_with(Project(problem.with_rows("orders", problem.rows("orders")[:300]))) as window:
        navigation, rows = window.workspace.navigation, len(problem.rows("routings"))
        show(f"{rows:,} routing rows: first showing", [timed(partial(navigation.go_to, "routings"))])
        editor = navigation.page("routings").editor
        view, bar = editor.view, editor.view.verticalScrollBar()
        rest(window)
        show("  scrolling, a frame", [timed(partial(bar.setValue, 997 * n)) for n in range(1, 50)])
        show("  an arrow key", keys(view, *[Qt.Key.Key_Down] * 40))
        show("  filtering, a key", keys(editor.filter, *"wc7 p12", *[Qt.Key.Key_Backspace] * 7))
        sort = view.horizontalHeader().setSortIndicator
        show("  sorting", [timed(partial(sort, n, Qt.SortOrder.DescendingOrder)) for n in (0, 2, 3, -1)])
        show("  selecting all", keys(view, Qt.Key.Key_A, modifiers=Qt.KeyboardModifier.ControlModifier))
        entries = []
        for row in range(10):  # all but the first meet the check of the one before
            view.go_to(row, 3)
            QTest.keyClick(view, "9")
            wait(seconds=0.2)
            entries += keys(view.indexWidget(view.currentIndex()), Qt.Key.Key_Return)
        show("  entering a cell", entries)
        with stalls("  event loop, while the edits are checked and autosaved"):
            wait(seconds=1.5)
            rest(window)
        window.document.path = Path(os.environ["LSDESK_DATA"]) / "long.lsdesk"
        with stalls("  event loop, while saving"):
            window.saver.save()


def planning() -> None:
    compiled_engine()
    start_one()
    for orders in (30, 300, 3000):
        with window_with(Project(plant(0, orders, shifts=True, objective="completion"))) as window:
            window.planner.seconds = 600
            with stalls(f"planning {orders:,} orders: event loop"):
                window.planning.plan.trigger()
                wait(window.document.result_changed)  # so that drawing is measured, however late the first plan is
                wait(seconds=10)
            stops = []
            for run in range(5):
                window.planning.plan.trigger()
                wait(seconds=1 + run / 7)
                if window.planner.is_running:
                    stops.append(timed(window.planning.stop.trigger, until=window.planner.finished))
            show("  from Stop to the kept plan", stops)


def study() -> None:
    compiled_engine()
    start_one()
    with window_with(Project(plant(0, 30, shifts=True))) as window:
        page = window.workspace.navigation.go_to("what-if")
        with stalls("a study of 30 orders: event loop"):
            page.studies["sublots"].run.click()
            wait(seconds=10)
        show("  from Stop to its answer", [timed(page.runner.stop, until=page.runner.running_changed)])


def main() -> None:
    parts = {part.__name__: part for part in (start, table, planning, study)}
    with report():
        for name in sys.argv[1:] or parts:
            parts[name]()


if __name__ == "__main__":
    main()
