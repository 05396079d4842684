"""An error that nobody foresaw is logged and shown, and the window carries on."""

import logging
import platform
import sys
import traceback
from collections.abc import Callable
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from lsdesk.paths import log_folder
from lsdesk.version import __version__

log = logging.getLogger("lsdesk")


def start_log() -> Path | None:
    """The log file, unless its folder cannot be written."""
    path = log_folder() / "lsdesk.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
    except OSError:
        return None
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    log.info("lsdesk %s, Python %s, %s", __version__, platform.python_version(), sys.platform)
    return path


class CrashReporter(QObject):
    _caught = Signal(str)

    def __init__(self, window: QWidget, log_file: Path | None, keep_work: Callable[[], None]) -> None:
        super().__init__(window)
        self._keep_work = keep_work
        where = f"Its details are in {log_file}." if log_file else ""
        self.box = QMessageBox(QMessageBox.Icon.Critical, "lsdesk", "", QMessageBox.StandardButton.Ok, window)
        self.box.setTextFormat(Qt.TextFormat.PlainText)
        self.box.setText(f"lsdesk met an error that it did not expect. Your work is still open: save it.\n\n{where}")
        # Queued, as the error may come from another thread or from the middle of painting.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)
        self._last = ""

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """Takes the place of `sys.excepthook`."""
        details = "".join(traceback.format_exception(kind, error, trace))
        if details != self._last:  # an error in painting comes again each time that the dialog closes
            self._last = details
            log.error("Unexpected error\n%s", details)
            self._caught.emit(details)

    def _show(self, details: str) -> None:
        self.box.setDetailedText(details)
        self.box.open()
        self._keep_work()
