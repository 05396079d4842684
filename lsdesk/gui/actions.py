"""Making a menu or toolbar command in one line."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolButton, QWidget

from lsdesk.gui.theme import icon


def action(owner: QWidget, text: str, run: Callable[[], object], *keys: str, symbol: str | None = None) -> QAction:
    made = QAction(text, owner)
    made.setShortcuts([QKeySequence(key) for key in keys])
    made.triggered.connect(lambda: run())
    if symbol:
        made.setIcon(icon(f"mdi6.{symbol}"))
    if keys:
        made.setToolTip(f"{made.iconText()} ({made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
    return made


def local_action(
    owner: QWidget, text: str, run: Callable[[], object], *keys: str, symbol: str | None = None
) -> QAction:
    """Its keys work only while the focus is in `owner`."""
    made = action(owner, text, run, *keys, symbol=symbol)
    made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    owner.addAction(made)
    return made


def separator(owner: QWidget) -> QAction:
    line = QAction(owner)
    line.setSeparator(True)
    return line


def button_for(command: QAction) -> QToolButton:
    button = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setDefaultAction(command)
    command.visibleChanged.connect(lambda: button.setVisible(command.isVisible()))
    if not command.isVisible():
        button.hide()
    return button
