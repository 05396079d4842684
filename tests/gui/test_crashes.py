import logging
import sys

import pytest
from PySide6.QtCore import QTimer

from lsdesk.files.project import Project, read_project
from lsdesk.gui.crashes import CrashReporter, start_log
from lsdesk.paths import data_folder
from tests.editing.shops import small_shop


@pytest.fixture
def log_file():
    log = logging.getLogger("lsdesk")
    level, path = log.level, start_log()
    yield path
    log.handlers.pop().close()
    log.setLevel(level)


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_shown_and_logged_and_the_work_survives(qtbot, window, log_file, monkeypatch):
    reporter = CrashReporter(window, log_file, window.autosave.write)
    monkeypatch.setattr(sys, "excepthook", reporter.report)
    window.document.load(Project())
    window.document.change("Edit", problem=small_shop())
    QTimer.singleShot(0, lambda: 1 / 0)
    qtbot.waitUntil(reporter.box.isVisible)
    assert "ZeroDivisionError" in reporter.box.detailedText()
    assert "ZeroDivisionError" in log_file.read_text()
    qtbot.waitUntil(lambda: any(data_folder().glob("recovery/*/work.lsdesk")))
    assert read_project(next(data_folder().glob("recovery/*/work.lsdesk"))).problem == small_shop()
    reporter.box.accept()
