"""Typing into a cell: free text, helped by a drop-down list or a calendar."""

from datetime import date, datetime
from functools import partial

from PySide6.QtCore import QAbstractItemModel, QDate, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QCompleter,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
    QWidgetAction,
)

from lsdesk.gui.date_picker import date_picker
from lsdesk.gui.tables.grid import EDIT, Grid, Index
from lsdesk.gui.tables.notation import Notation
from lsdesk.gui.theme import icon
from lsdesk.model.columns import Column, Kind
from lsdesk.model.problem import Problem
from lsdesk.model.validation.links import known_names

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_DATED = (Kind.MOMENT, Kind.DATETIME, Kind.DATE)


def offered(problem: Problem, column: Column) -> list[str]:
    if column.kind is Kind.FLAG:
        return ["Yes", "No"]
    return list(column.choices.values()) or known_names(problem, column)


def picker_symbol(column: Column) -> str | None:
    """The icon of the calendar or list from which a cell can be filled."""
    if column.kind in _DATED:
        return "mdi6.calendar-month-outline"
    return "mdi6.menu-down" if column.kind is Kind.FLAG or column.choices or column.refers_to else None


class CellEditor(QLineEdit):
    entered = Signal()  # with the Enter key
    picked = Signal()  # the entry is final: it came from the list or the calendar, or a command needs it

    def __init__(self, column: Column, notation: Notation, names: list[str], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.column = column
        self.notation = notation
        self._names = names
        self.arrows_leave = False  # as they do in Excel, unless the cell was opened with F2 or the mouse
        if names:
            completer = QCompleter(names, self, maxVisibleItems=12)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            self.setCompleter(completer)
            completer.activated.connect(self.picked)
        if symbol := picker_symbol(column):
            self.addAction(icon(symbol), QLineEdit.ActionPosition.TrailingPosition).triggered.connect(self.drop_down)

    def entry(self) -> str:
        """The text, spelt like the known name if it differs from just one in case alone."""
        typed = self.text().strip()
        alike = [name for name in self._names if name.casefold() == typed.casefold()]
        return alike[0] if len(alike) == 1 else self.text()

    def drop_down(self) -> None:
        if self.column.kind in _DATED:
            self._show_calendar()
        elif completer := self.completer():
            completer.setCompletionPrefix("")
            completer.complete()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.drop_down()
        elif event.key() in ENTER:
            self._hide_list()
            self.entered.emit()
        elif self.arrows_leave and event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._hide_list()
            QApplication.sendEvent(self.parent() or self, event)
        else:
            self.arrows_leave &= event.key() != Qt.Key.Key_F2
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            is_undo = event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
            if is_undo and not (self.isUndoAvailable() or self.isRedoAvailable()):
                return False  # there is no typing to undo, so the key is for the document
        return super().event(event)

    def _hide_list(self) -> None:
        if (completer := self.completer()) and (choices := completer.popup()):
            choices.hide()

    def _show_calendar(self) -> None:
        typed = self.notation.value(self.column, self.text())
        day = typed if isinstance(typed, date) else self.notation.clock.start or date.today()
        menu = QMenu(self)
        calendar = date_picker()
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        calendar.clicked.connect(self._take_day)
        calendar.activated.connect(self._take_day)
        self.picked.connect(menu.close)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()

    def _take_day(self, picked: QDate) -> None:
        day, typed = date(picked.year(), picked.month(), picked.day()), self.notation.value(self.column, self.text())
        moment = datetime.combine(day, typed.time()) if isinstance(typed, datetime) else day
        self.setText(self.notation.text(self.column, moment))
        self.picked.emit()


class CellDelegate(QStyledItemDelegate):
    def __init__(self, grid: Grid, parent: QWidget) -> None:
        super().__init__(parent)
        self._grid = grid

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._grid.column_at(index.column())
        editor = CellEditor(column, self._grid.notation, offered(self._grid.document.problem, column), parent)
        editor.picked.connect(partial(self._finish, editor, QAbstractItemDelegate.EndEditHint.NoHint))
        editor.entered.connect(partial(self._finish, editor, QAbstractItemDelegate.EndEditHint.SubmitModelCache))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, CellEditor)
        if not editor.isModified():  # a check that ends in the background must not wipe what is being typed
            editor.setText(index.data(EDIT))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, CellEditor)
        if editor.text() != index.data(EDIT):
            model.setData(index, editor.entry())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt would act on Enter a moment later, and a fast typist's next key would still land in this cell.
        is_enter = isinstance(event, QKeyEvent) and event.key() in ENTER
        return not is_enter and super().eventFilter(editor, event)

    def _finish(self, editor: CellEditor, hint: QAbstractItemDelegate.EndEditHint) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, hint)


def commit_typing(window: QWidget) -> None:
    """Takes in what is being typed, which a key such as F5 would otherwise leave out."""
    if isinstance(editor := window.focusWidget(), CellEditor):
        editor.picked.emit()
