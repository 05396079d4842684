import shutil
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog

from lsdesk.gui.preferences import Preferences
from lsdesk.gui.tables.cell_editor import commit_typing
from lsdesk.gui.window import MainWindow
from tests.gui.desk import activate


@pytest.fixture
def open_window(qtbot):
    """Makes the real main window. It closes at the end of the test with no question about unsaved work."""

    def let_go(window):
        commit_typing(window)
        window.planner.stop_now()
        window.document.undo_stack.setClean()

    def open_window():
        windows.append(window := MainWindow(Preferences.load()))
        qtbot.addWidget(window, before_close_func=let_go)
        window.resize(1366, 700)
        activate(window)
        return window

    windows = []
    return open_window


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def choose_files(monkeypatch):
    """Answers the system's file dialogs with these paths, one after the other. None is Cancel."""
    waiting = []
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(p) for p in [waiting.pop(0)] if p], ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(waiting.pop(0) or ""), ""))
    return lambda *paths: waiting.extend(paths)


@pytest.fixture
def workbook(tmp_path):
    return Path(shutil.copy(Path(__file__).parent / "data" / "clean.xlsx", tmp_path))
