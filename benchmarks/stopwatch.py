"""Timing the real window."""

import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

from PySide6.QtCore import QEventLoop, Qt, QTimer, SignalInstance
from PySide6.QtWidgets import QApplication

from lsdesk.files.project import Project
from lsdesk.gui.app import make_window
from lsdesk.gui.jobs import wait_for_jobs
from lsdesk.gui.window import MainWindow

clock = time.perf_counter


@contextmanager
def report() -> Iterator[None]:
    """The head of the table that `show` fills. Meanwhile the user's own settings and recovery files are left alone."""
    _ = QApplication([])
    print(f"{'milliseconds':<62}{'median':>9}{'worst':>9}")
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(LSDESK_SETTINGS=home, LSDESK_DATA=home)
        yield


def show(what: str, seconds: Sequence[float]) -> None:
    print(f"{what:<62}{1000 * statistics.median(seconds):>9.0f}{1000 * max(seconds):>9.0f}", flush=True)


def timed(act: Callable[[], object], until: SignalInstance | None = None) -> float:
    """Seconds until `act` is done, the signal has come, and the window has been painted."""
    began = clock()
    act()
    if until:
        wait(until)
    QApplication.processEvents()
    return clock() - began


def wait(signal: SignalInstance | None = None, seconds: float = 600) -> None:
    loop, timer = QEventLoop(), QTimer(singleShot=True)
    timer.timeout.connect(loop.quit)
    timer.start(round(1000 * seconds))
    if signal:
        signal.connect(loop.quit)
    loop.exec()


def rest(window: MainWindow) -> None:
    """Until what the last action set off is over, so that it does not run into the next."""
    wait(seconds=0.2)
    while window.document.is_checking or not wait_for_jobs(0):
        wait(seconds=0.05)
    wait(seconds=0.05)


@contextmanager
def stalls(what: str) -> Iterator[None]:
    """Shows the gaps between the ticks of a 5 ms timer: how long a click would have had to wait."""
    ticks, timer = [clock()], QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(clock()))
    timer.start()
    yield
    timer.stop()
    show(what, [after - before for before, after in pairwise([*ticks, clock()])])


@contextmanager
def window_with(project: Project) -> Iterator[MainWindow]:
    window = make_window()
    window.resize(1366, 700)
    window.activateWindow()
    window.document.load(project)
    rest(window)
    yield window
    window.document.undo_stack.setClean()
    window.close()
    window.deleteLater()
