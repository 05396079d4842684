"""Starting the window."""

import signal
import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from lsdesk.gui.crashes import CrashReporter, start_log
from lsdesk.gui.garbage import GarbageCollector
from lsdesk.gui.jobs import wait_for_jobs
from lsdesk.gui.preferences import Preferences
from lsdesk.gui.theme import app_icon, apply_theme
from lsdesk.gui.window import MainWindow
from lsdesk.solve import prepare
from lsdesk.solve.worker import start_one

# How long a busy thread may keep the window waiting for the interpreter, once for each cell that it paints. It is 5 ms
# by default, and Windows would round less than 1 ms down to nothing.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0002
_PREPARE_AFTER_MS = 300


def make_window() -> MainWindow:
    """Sets the application up, if there is none yet, and shows the main window."""
    app = QApplication.instance() or QApplication(sys.argv[:1])
    app.setApplicationName("lsdesk")
    QApplication.setWindowIcon(app_icon())
    sys.setswitchinterval(_SWITCH_SECONDS)
    preferences = Preferences.load()
    apply_theme(preferences.theme)
    window = MainWindow(preferences)
    GarbageCollector(window)
    window.show()
    return window


def _prepare_when_idle(window: MainWindow) -> None:
    """Loading the search competes for the interpreter, so a file that is being opened goes first."""
    if wait_for_jobs(0):
        start_one()
        prepare()  # changes by hand are timed in this process
    else:
        QTimer.singleShot(_PREPARE_AFTER_MS, window, partial(_prepare_when_idle, window))


def run(path: Path | str | None = None) -> int:
    log_file = start_log()
    window = make_window()
    sys.excepthook = CrashReporter(window, log_file, window.autosave.write).report
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C in the terminal ends it; the autosave keeps the work
    if path:
        window.opener.open([Path(path)])
    QTimer.singleShot(_PREPARE_AFTER_MS, window, partial(_prepare_when_idle, window))
    status = QApplication.exec()
    wait_for_jobs(2)
    return status
