"""A read-only table that sorts by value, writes only the cells in sight, and copies to a spreadsheet."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QTableView

from lsdesk.gui.actions import local_action
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.tables.clipboard import block_text
from lsdesk.gui.tables.grid import ALIGNMENT, DISPLAY, FOREGROUND, LEFT, RIGHT, TOOLTIP, Index
from lsdesk.gui.theme import plain_tip, tone
from lsdesk.model.result import Result

Item = TypeVar("Item", bound=Hashable)
_SURELY_FITS = 24  # letters
_FEW = 200  # rows: a plan this small leaves time to spare while it is live


class Field(NamedTuple, Generic[Item]):
    title: str
    text: Callable[[Item], str]
    value: Callable[[Item], float] | None = None  # what it sorts by, if not by its text
    is_number: bool = False
    is_alarming: Callable[[Item], bool] | None = None


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.fields: Sequence[Field[Any]] = ()
        self.items: list[Any] = []

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.items)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if orientation != Qt.Orientation.Horizontal:
            return None
        field = self.fields[section]
        return {DISPLAY: _padded(field.title), ALIGNMENT: _alignment(field)}.get(role)

    def data(self, index: Index, role: int = DISPLAY) -> object:
        field, item = self.fields[index.column()], self.items[index.row()]
        if role == DISPLAY:
            return _padded(field.text(item))
        if role == ALIGNMENT:
            return _alignment(field)
        if role == FOREGROUND and field.is_alarming and field.is_alarming(item):
            return tone("error")
        if role == TOOLTIP and len(text := field.text(item)) > _SURELY_FITS:
            return plain_tip(text)
        return None


def _padded(text: str) -> str:
    return f" {text} "


def _alignment(field: Field[Any]) -> Qt.AlignmentFlag:
    return RIGHT if field.is_number else LEFT


class Listing(QTableView, Generic[Item]):
    """It follows the board's plan and selection while it is in sight. A subclass says what it lists."""

    WHEN_EMPTY = ""

    def __init__(self, state: BoardState) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self._state = state
        self._model = _Model(self)
        self._is_stale, self._is_following = True, False
        self.setModel(self._model)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(0)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._outdate)
        self.selectionModel().currentRowChanged.connect(self._choose_row)
        local_action(self, "Copy", self._copy, "Ctrl+C")
        state.plan_changed.connect(self._outdate)
        state.focus_changed.connect(self._follow)

    def content(self, result: Result) -> tuple[Sequence[Field[Item]], list[Item]]:
        raise NotImplementedError

    def selected(self) -> Item | None:
        """The item that stands for the board's selection."""
        raise NotImplementedError

    def choose(self, item: Item) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._model.items:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.WHEN_EMPTY)

    def _outdate(self) -> None:
        self._is_stale = True
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        self._is_following = True
        if self._is_stale:
            self._fill()
        items, item, current = self._model.items, self.selected(), self.currentIndex()
        if item is None or item not in items:
            self.selectionModel().clear()
        elif not current.isValid() or items[current.row()] != item:
            self.setCurrentIndex(self._model.index(items.index(item), 0))
        self._is_following = False

    def _fill(self) -> None:
        fields, items = self.content(self._state.result) if self._state.result else ((), [])
        header, scrolled = self.horizontalHeader(), self.verticalScrollBar().value()
        if 0 <= (column := header.sortIndicatorSection()) < len(fields):
            descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            items = sorted(items, key=fields[column].value or fields[column].text, reverse=descending)
        widths = [self.columnWidth(column) for column in range(len(self._model.fields))]
        self._model.beginResetModel()
        self._model.fields, self._model.items, self._is_stale = fields, items, False
        self._model.endResetModel()
        for column in range(len(fields) - 1):  # columns only grow, or they would twitch with every live plan
            is_measured = not widths or not self._state.is_live or len(items) < _FEW
            needed = max(self.sizeHintForColumn(column) + 14, header.sectionSizeHint(column)) if is_measured else 0
            self.setColumnWidth(column, max([min(needed, 260), *widths[column : column + 1]]))
        self.verticalScrollBar().setValue(scrolled)

    def _choose_row(self, current: QModelIndex) -> None:
        if current.isValid() and not self._is_following:
            self.choose(self._model.items[current.row()])

    def _copy(self) -> None:
        fields, items = self._model.fields, self._model.items
        spans = sorted((span.top(), span.bottom() + 1) for span in self.selectionModel().selection())  # type: ignore[attr-defined]
        lines = [[field.text(item) for field in fields] for first, past in spans for item in items[first:past]]
        QGuiApplication.clipboard().setText(block_text([[field.title for field in fields], *lines]))
