"""Painting from a program that has no window, and perhaps no screen."""

import sys
from functools import cache

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QApplication


@cache
def ensure_application() -> QCoreApplication:
    """Fonts need an application. Off screen, Qt finds no fonts on Windows, where there always is a screen."""
    platform = [] if sys.platform == "win32" else ["-platform", "offscreen"]
    return QCoreApplication.instance() or QApplication(["lsdesk", *platform])
