"""The list of changes, with a tick each."""

from collections.abc import Iterable, Sequence
from functools import cache, partial

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from lsdesk.editing.merge import Author, Change
from lsdesk.gui.actions import local_action
from lsdesk.gui.theme import plain_tip, tone
from lsdesk.refresh.wording import line

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_TITLES = ("Change", "Table", "Row", "Values (in the project → in the file)", "Note")
_VALUES, _NOTE = 3, 4
_WIDEST = 380


class _Rows(QAbstractTableModel):
    def __init__(self, ticked: set[Change]) -> None:
        super().__init__()
        self.ticked = ticked
        self.shown: Sequence[Change] = ()
        self._line = cache(partial(line, arrow="→"))

    def rowCount(self, parent: _Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: _Index = QModelIndex()) -> int:  # noqa: B008
        return len(_TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        return _TITLES[section] if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    def flags(self, index: _Index) -> Qt.ItemFlag:
        return super().flags(index) | (Qt.ItemFlag.NoItemFlags if index.column() else Qt.ItemFlag.ItemIsUserCheckable)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        change = self.shown[index.row()]
        if role == _Role.DisplayRole:
            return self._line(change)[index.column()]
        if role == _Role.ToolTipRole and (text := self._line(change)[index.column()]):
            return plain_tip(text)
        if role == _Role.CheckStateRole and index.column() == 0:
            return Qt.CheckState.Checked if change in self.ticked else Qt.CheckState.Unchecked
        if role == _Role.BackgroundRole and change.is_held_back:
            return tone("warning", alpha=36)
        return None

    def setData(self, index: _Index, value: object, role: int = _Role.EditRole) -> bool:
        self.tick([self.shown[index.row()]], Qt.CheckState(value) == Qt.CheckState.Checked)
        return True

    def tick(self, changes: Iterable[Change], is_on: bool) -> None:
        (self.ticked.update if is_on else self.ticked.difference_update)(changes)
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.shown) - 1, 0))


class ChangeList(QTableView):
    ticks_changed = Signal()

    def __init__(self, changes: Sequence[Change]) -> None:
        super().__init__()
        # What needs a decision comes first, and the long list of bookings after all else that the files bring.
        self._changes = sorted(
            changes, key=lambda each: (each.author is Author.USER, each.is_proposed, each.table == "bookings")
        )
        self._rows = _Rows({change for change in changes if change.is_proposed})
        self._rows.setParent(self)
        self._rows.dataChanged.connect(self.ticks_changed)
        self.setModel(self._rows)
        self.setAccessibleName("Changes")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(_VALUES, QHeaderView.ResizeMode.Stretch)
        local_action(self, "Tick or untick", self._toggle_selected, "Space")
        self.show_own(False)

    @property
    def ticked(self) -> list[Change]:
        return [change for change in self._changes if change in self._rows.ticked]

    def show_own(self, is_on: bool) -> None:
        """Also the user's own edits, each of which a tick takes back. What is out of sight has no tick."""
        own = {change for change in self._changes if change.author is Author.USER}
        self._rows.beginResetModel()
        self._rows.shown = [change for change in self._changes if is_on or change not in own]
        self._rows.endResetModel()
        self._rows.tick(own, False)
        self.setColumnHidden(_NOTE, not any(change.remark for change in self._rows.shown))
        for column in set(range(len(_TITLES))) - {_VALUES}:
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(_WIDEST, self.columnWidth(column) + 12))

    def tick_all(self, is_on: bool) -> None:
        self._rows.tick(self._rows.shown, is_on)

    def _toggle_selected(self) -> None:
        selected = [self._rows.shown[index.row()] for index in self.selectionModel().selectedRows()]
        self._rows.tick(selected, not self._rows.ticked.issuperset(selected))
