"""Collecting garbage on the window's thread, at moments when it is not felt.

Left to itself, Python collects on whichever thread happens to allocate. That may destroy a widget on the wrong
thread, and with a large plan each full collection holds up the window for several tenths of a second.
"""

import gc
import time

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

from lsdesk.gui.jobs import wait_for_jobs

_YOUNG_EVERY_MS = 50
_FULL_DUE_SECONDS = 30  # if the user is in another program
_FULL_OVERDUE_SECONDS = 600


class GarbageCollector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._last_full = time.monotonic()
        timer = QTimer(self, interval=_YOUNG_EVERY_MS)
        timer.timeout.connect(self._collect)
        timer.start()
        gc.disable()

    def _collect(self) -> None:
        is_away = QGuiApplication.applicationState() != Qt.ApplicationState.ApplicationActive
        is_due = time.monotonic() - self._last_full > (_FULL_DUE_SECONDS if is_away else _FULL_OVERDUE_SECONDS)
        young, _, aged = gc.get_count()
        if is_due and aged and wait_for_jobs(0):
            gc.collect()
            self._last_full = time.monotonic()
        elif young > gc.get_threshold()[0]:
            gc.collect(1)
