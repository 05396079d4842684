"""Works a window as a user does: with keys that go to whatever has the focus, and with the mouse."""

import re
from contextlib import contextmanager

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

LEFT = Qt.MouseButton.LeftButton
NONE = Qt.KeyboardModifier.NoModifier


def activate(widget):
    widget.show()
    widget.activateWindow()
    assert QTest.qWaitForWindowActive(widget)


def _listening():
    """With no window manager, nothing hands the focus back after a dialog."""
    for _ in range(5):
        QApplication.processEvents()
        if (active := QApplication.activeWindow()) and active.isVisible():
            return QApplication.activePopupWidget() or QApplication.focusWidget() or active
        next(each for each in QApplication.topLevelWidgets() if each.isVisible()).activateWindow()
    raise AssertionError("no window takes keys")


def press(keys):
    """Types the text, with other keys in braces: "Saw{Tab}12{Return}{Ctrl+Z}"."""
    for special, letter in re.findall(r"\{(.+?)\}|(.)", keys):
        target = _listening()
        if special:
            combination = QKeySequence(special)[0]
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
        else:
            QTest.keyClicks(target, letter)
        QApplication.processEvents()
    if keys.endswith(("t", "T")):
        QTest.qWait(200)  # it is held back for a moment, as a ticket's code begins so


def scan(code):
    """As a scanner types it."""
    for letter in code:
        QTest.keyClicks(_listening(), letter)
    press("{Return}")


def click(widget, at=None, modifiers=NONE):
    assert widget.isVisible()
    QTest.mouseClick(widget, LEFT, modifiers, at or widget.rect().center())
    QApplication.processEvents()


def tick(box):
    click(box, QPoint(6, box.height() // 2))


def open_dialog():
    """The dialog that has come up."""
    activate(dialog := QApplication.activeModalWidget())
    return dialog


def confirm(dialog):
    click(dialog.confirm)


def click_cell(view, row, column=0, modifiers=NONE):
    click(view.viewport(), view.visualRect(view.model().index(row, column)).center(), modifiers)


def select(view, first, last):
    click_cell(view, *first)
    click_cell(view, *last, Qt.KeyboardModifier.ShiftModifier)


def shown(view, column):
    return [view.model().index(row, column).data() for row in range(view.model().rowCount())]


def go_to(window, title, tab=None):
    """Clicks a page at the side, and one of its tabs. Gives what is then on show."""
    navigation = window.workspace.navigation
    (item,) = navigation.findItems(title, Qt.MatchFlag.MatchExactly)
    click_cell(navigation, navigation.row(item))
    if tab:
        bar = navigation.stack.currentWidget().bar
        click(bar, bar.tabRect([bar.tabText(number) for number in range(bar.count())].index(tab)).center())
    return navigation.page(navigation.current)


def click_tool(window, command):
    click(window.commands.toolbar.widgetForAction(command))


def told(window):
    return window.messages.message.text if window.messages.isVisible() else ""


@contextmanager
def in_dialogs(act):
    """Calls `act` with each modal dialog that comes up."""

    def look():
        if dialog := QApplication.activeModalWidget():
            try:
                activate(dialog)
                act(dialog)
            except Exception:
                dialog.reject()  # or the test would wait for ever
                raise

    window, timer = QApplication.activeWindow(), QTimer(interval=5)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
    if window and isValid(window) and window.isVisible():
        activate(window)


@contextmanager
def answering(*answers):
    """Clicks these buttons in the message boxes that come up, and collects what the boxes said."""
    questions = []

    def answer(box):
        wanted = answers[len(questions)]
        questions.append(box.text())
        QTest.mouseClick(next(button for button in box.buttons() if button.text() == wanted), LEFT)

    with in_dialogs(answer):
        yield questions
    assert len(questions) == len(answers)
