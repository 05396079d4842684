"""How quickly the window answers: at the start, in a long table, and while it plans.

xvfb-run -s "-screen 0 1920x1080x24" python benchmarks/window.py [start] [table] [planning]
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lsdesk.files.examples import examples
from lsdesk.files.project import Project
from lsdesk.gui.app import make_window
from lsdesk.model.problem import Problem
from lsdesk.solve.apart import start_one
from lsdesk.solve.search.engine import compiled_engine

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


def shop(products, orders):
    """Five steps a product, over ten work centres of three machines that work two shifts."""
    draw = random.Random(0)
    days = ("Mon", "Tue", "Wed", "Thu", "Fri")
    routings = [
        {
            "product": f"P{p}",
            "step": 10 * step,
            "machine": f"Centre {centre}",
            "unit_time": draw.randint(2, 20) / 10,
            "setup_time": 20,
        }
        for p in range(products)
        for step, centre in enumerate(draw.sample(range(10), 5), 1)
    ]
    return Problem.from_dict(
        {
            "settings": {"start": "2027-03-01T06:00", "objective": "completion"},
            "machines": [{"machine": f"M{n}", "group": f"Centre {n // 3}", "calendar": "Two"} for n in range(30)],
            "shifts": [{"calendar": "Two", "day": day, "from": "06:00", "to": "22:00"} for day in days],
            "routings": routings,
            "orders": [
                {"order": n, "product": f"P{draw.randrange(products)}", "quantity": draw.randint(20, 200)}
                for n in range(orders)
            ],
        }
    )


def show(what, seconds):
    print(f"{what:<58}{1000 * statistics.median(seconds):>9.0f}{1000 * max(seconds):>9.0f}", flush=True)


def timed(act):
    """Seconds until `act` is done and the window has been painted."""
    began = time.perf_counter()
    act()
    QApplication.processEvents()
    return time.perf_counter() - began


def wait(signal=None, seconds=600):
    loop, timer = QEventLoop(), QTimer(singleShot=True)
    timer.timeout.connect(loop.quit)
    timer.start(round(1000 * seconds))
    if signal:
        signal.connect(loop.quit)
    loop.exec()


@contextmanager
def stalls(what):
    """Shows the gaps between the ticks of a 5 ms timer: how long a click would have had to wait."""
    ticks, timer = [time.perf_counter()], QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    yield
    timer.stop()
    show(what, [after - before for before, after in pairwise([*ticks, time.perf_counter()])])


@contextmanager
def window_with(problem):
    window = make_window()
    window.resize(1366, 700)
    window.activateWindow()
    window.document.load(Project(problem))
    if window.document.is_checking:
        wait(window.document.findings_changed)
    wait(seconds=0.3)
    yield window
    window.document.undo_stack.setClean()
    window.close()
    window.deleteLater()


def start():
    for what, arguments in (("the start page", []), ("an example", [examples()[0].path])):
        command = [sys.executable, "-c", STARTER, *arguments]
        show(f"from the command to {what}", [timed(lambda c=command: subprocess.run(c, check=True)) for _ in range(5)])


def table():
    with window_with(shop(10_000, 300)) as window:
        navigation = window.workspace.navigation
        show("50,000 routing rows: first showing", [timed(lambda: navigation.go_to("routings"))])
        editor = navigation.page("routings").editor
        view, bar = editor.view, editor.view.verticalScrollBar()
        wait(seconds=1)

        def keys(widget, *pressed, modifiers=Qt.KeyboardModifier.NoModifier):
            return [timed(lambda key=key: QTest.keyClick(widget, key, modifiers)) for key in pressed]

        show("  scrolling, a frame", [timed(lambda n=n: bar.setValue(997 * n)) for n in range(1, 50)])
        show("  an arrow key", keys(view, *[Qt.Key.Key_Down] * 40))
        show("  filtering, a key", keys(editor.filter, *"centre 7 p12", *[Qt.Key.Key_Backspace] * 12))
        sort = view.horizontalHeader().setSortIndicator
        show("  sorting", [timed(lambda n=n: sort(n, Qt.SortOrder.DescendingOrder)) for n in (0, 2, 3, -1)])
        show("  selecting all", keys(view, Qt.Key.Key_A, modifiers=Qt.KeyboardModifier.ControlModifier))
        entries = []
        for row in range(5):  # all but the first meet the check of the one before
            view.go_to(row, 3)
            QTest.keyClick(view, "7")
            wait(seconds=0.2)
            entries += keys(view.indexWidget(view.currentIndex()), Qt.Key.Key_Return)
        show("  entering a cell", entries)
        with stalls("  event loop, while the edits are checked and autosaved"):
            wait(window.document.findings_changed)
            wait(seconds=1.5)
        window.document.path = Path(os.environ["LSDESK_DATA"]) / "long.lsdesk"
        with stalls("  event loop, while saving"):
            window.saver.save()


def planning():
    compiled_engine()
    start_one()
    for orders in (30, 300, 3000):
        with window_with(shop(orders // 3, orders)) as window:
            window.planner.seconds = 600
            with stalls(f"planning {orders} orders: event loop"):
                window.planning.plan.trigger()
                wait(window.document.result_changed)  # so that drawing is measured, however late the first plan is
                wait(seconds=10)
            stops = []
            for run in range(5):
                window.planning.plan.trigger()
                wait(seconds=1 + run / 7)
                if window.planner.is_running:
                    stops.append(timed(lambda: (window.planning.stop.trigger(), wait(window.planner.finished))))
            show("  from Stop to the kept plan", stops)


def main():
    parts = {part.__name__: part for part in (start, table, planning)}
    _ = QApplication([])
    print(f"{'milliseconds':<58}{'median':>9}{'worst':>9}")
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(LSDESK_SETTINGS=home, LSDESK_DATA=home)
        for name in sys.argv[1:] or parts:
            parts[name]()


if __name__ == "__main__":
    main()
