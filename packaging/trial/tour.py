"""Opens the window, plans every example, and chooses every command in the menus.

Whatever asks for a file to write gets one in the current folder. Other dialogs are pictured there, and cancelled.
It fails on a warning in the log, or an export that leaves no file.
"""

import logging
import os
import re
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMenu, QWidget

from lsdesk.cli import main as run_lsdesk
from lsdesk.files.examples import examples
from lsdesk.files.project import Project
from lsdesk.gui.exporting.waiting import WaitingDialog
from lsdesk.gui.jobs import wait_for_jobs
from lsdesk.gui.window import MainWindow

_SEARCH_SECONDS = 2
_PATIENCE_SECONDS = 120
_LEFT_OUT = ("Quit", "Print") if os.name == "nt" else ("Quit",)  # Qt cannot cancel the print dialog of Windows


class Tour(logging.Handler):
    """It is a handler because the window logs each error that it did not expect, and each fallback."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.faults: list[str] = []
        self._doing = ""
        self._promised: list[Path] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.faults.append(f"{self._doing}: {self.format(record)}")

    def go(self) -> None:
        (self.window,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow))
        self.window.planner.seconds = self.window.exporter.send_ahead_seconds = _SEARCH_SECONDS
        dialogs = QTimer(self.window, interval=100)
        dialogs.timeout.connect(self._answer_dialog)
        dialogs.start()
        try:
            planned = [self._plan(example.title, example.path) for example in examples()]
            self._choose_every_command(planned[0])
        except Exception:
            self.faults.append(f"{self._doing}: {traceback.format_exc()}")
        finally:
            self.window.document.load(Project())
            QApplication.quit()

    def _plan(self, title: str, path: Path) -> Project:
        self._doing, window, document = title, self.window, self.window.document
        document.load(Project())
        window.opener.open([path], as_copy=True)
        _wait_until(lambda: document.problem.tables)
        began = time.monotonic()
        window.planning.plan.trigger()
        _wait_until(lambda: document.result)
        window.repaint()
        print(f"{title}: the first plan is on show {time.monotonic() - began:.1f} s after Plan.", flush=True)
        self._settle()
        self._picture(window)
        return document.project

    def _choose_every_command(self, planned: Project) -> None:
        chosen = []
        for command in list(_commands(self.window.menuBar())):
            self._doing = re.sub("[&…]", "", command.text())
            self._show(planned)
            if command.isEnabled() and not self._doing.startswith(_LEFT_OUT):
                command.trigger()
                self._settle()
                chosen.append(self._doing)
        print(f"Chose {len(chosen)} commands, which wrote {len(self._promised)} files: {', '.join(chosen)}.")
        self.faults += [f"{path.name} was not written." for path in self._promised if not path.exists()]

    def _show(self, planned: Project) -> None:
        """With a bar selected, which many commands need."""
        assert planned.result
        self.window.document.load(planned)
        self.window.workspace.navigation.go_to("board").state.select_operation(planned.result.plan.operations[0])

    def _settle(self) -> None:
        _wait_until(lambda: wait_for_jobs(0) and not (self.window.planner.is_running or _modal_dialog()))

    def _answer_dialog(self) -> None:
        dialog = _modal_dialog()
        if isinstance(dialog, QFileDialog) and dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            path = Path(self._doing + Path(dialog.selectedFiles()[0]).suffix).resolve()
            self._promised.append(path)
            dialog.setFocus()  # a name is not put into a field that has the focus
            dialog.selectFile(str(path))
            dialog.accept()
        elif dialog and not isinstance(dialog, WaitingDialog):
            self._picture(dialog)
            dialog.reject()

    def _picture(self, widget: QWidget) -> None:
        widget.grab().save(f"Picture of {self._doing}.png")


def _commands(menu: QWidget) -> Iterator[QAction]:
    for action in menu.actions():
        if submenu := QMenu.menuInAction(action):
            yield from _commands(submenu)
        elif not action.isSeparator():
            yield action


def _modal_dialog() -> QDialog | None:
    widget = QApplication.activeModalWidget()
    return widget if isinstance(widget, QDialog) else None


def _wait_until(condition: Callable[[], object]) -> None:
    deadline, loop = time.monotonic() + _PATIENCE_SECONDS, QEventLoop()
    while time.monotonic() < deadline:
        QTimer.singleShot(50, loop.quit)
        loop.exec()
        if condition():
            return
    raise TimeoutError


def main() -> None:
    QApplication.setDesktopSettingsAware(False)  # as the Windows launcher does under Wine
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    tour, app = Tour(), QApplication(sys.argv[:1])
    logging.getLogger().addHandler(tour)
    QTimer.singleShot(0, app, tour.go)
    run_lsdesk([])
    sys.exit("\n".join(tour.faults) or 0)


if __name__ == "__main__":
    main()
