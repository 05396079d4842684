"""A read-only table that sorts by value, writes only the cells in sight, and copies to a spreadsheet."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import groupby
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QMenu, QTableView

from lsdesk.gui.actions import action, local_action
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
        self.rows: dict[Any, int] = {}  # by item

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

    WHEN_EMPTY = "Nothing matches the search and the filter."

    menu_wanted = Signal(QPoint)

    def __init__(self, state: BoardState) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self._state = state
        self._model = _Model(self)
        self._is_stale, self._is_following = True, False
        self._hidden: set[str] = set()  # the titles of columns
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
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._offer_columns)
        self.selectionModel().selectionChanged.connect(self._choose_rows)
        self.clicked.connect(self._choose_rows)
        local_action(self, "Copy", self._copy, "Ctrl+C")
        state.matches_changed.connect(self._outdate)  # also with every new plan
        state.focus_changed.connect(self._follow)
        state.document.loaded.connect(self.scrollToTop)

    def content(self, result: Result) -> tuple[Sequence[Field[Item]], list[Item]]:
        raise NotImplementedError

    def selected(self) -> Sequence[Item]:
        """The items that stand for the board's selection."""
        raise NotImplementedError

    def choose(self, items: Sequence[Item]) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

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
        rows = sorted(row for item in self.selected() if (row := self._model.rows.get(item)) is not None)
        if rows != self._selected_rows():
            self._select_rows(rows)
        self._is_following = False

    def _selected_rows(self) -> list[int]:
        spans = self.selectionModel().selection()
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})  # type: ignore[attr-defined]

    def _select_rows(self, rows: list[int]) -> None:
        model, selection, flag = self._model, QItemSelection(), QItemSelectionModel.SelectionFlag
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            neighbours = [row for _, row in run]
            selection.select(model.index(neighbours[0], 0), model.index(neighbours[-1], len(model.fields) - 1))
        self.selectionModel().setCurrentIndex(model.index(rows[0] if rows else -1, 0), flag.NoUpdate)
        self.selectionModel().select(selection, flag.ClearAndSelect)

    def _fill(self) -> None:
        fields, items = self.content(self._state.result) if self._state.result else ((), [])
        header, scrolled = self.horizontalHeader(), self.verticalScrollBar().value()
        if 0 <= (column := header.sortIndicatorSection()) < len(fields):
            descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            items = sorted(items, key=fields[column].value or fields[column].text, reverse=descending)
        widths = {field.title: self.columnWidth(column) for column, field in enumerate(self._model.fields[:-1])}
        self._model.beginResetModel()
        self._model.fields, self._model.items, self._is_stale = fields, items, False
        self._model.rows = {item: row for row, item in enumerate(items)}
        self._model.endResetModel()
        header.setStretchLastSection(False)  # or a column that was once the last keeps the width that it had there
        for column, field in enumerate(fields):  # columns only grow, or they would twitch with every live plan
            is_measured = field.title not in widths or not self._state.is_live or len(items) < _FEW
            needed = max(self.sizeHintForColumn(column) + 14, header.sectionSizeHint(column)) if is_measured else 0
            self.setColumnWidth(column, max(min(needed, 260), widths.get(field.title, 0)))
            self.setColumnHidden(column, field.title in self._hidden)
        header.setStretchLastSection(True)
        self.verticalScrollBar().setValue(scrolled)

    def _choose_rows(self) -> None:
        if not self._is_following:
            self.choose([self._model.items[row] for row in self._selected_rows()])

    def _offer_columns(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for field in self._model.fields[1:]:
            option = action(menu, field.title.replace("&", "&&"), partial(self._toggle_column, field.title))
            option.setCheckable(True)
            option.setChecked(field.title not in self._hidden)
            menu.addAction(option)
        menu.popup(self.horizontalHeader().mapToGlobal(point))

    def _toggle_column(self, title: str) -> None:
        self._hidden ^= {title}
        self._outdate()

    def _copy(self) -> None:
        fields = [field for field in self._model.fields if field.title not in self._hidden]
        lines = [[field.text(self._model.items[row]) for field in fields] for row in self._selected_rows()]
        QGuiApplication.clipboard().setText(block_text([[field.title for field in fields], *lines]))
