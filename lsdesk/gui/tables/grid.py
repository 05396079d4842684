"""What a list of rows and a matrix have in common: cells that are read and written as text."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from lsdesk.gui.document import Document
from lsdesk.gui.tables.notation import Notation
from lsdesk.gui.theme import icon, plain_tip, sentence, tone
from lsdesk.model.columns import Column, Kind, Table
from lsdesk.model.errors import Finding
from lsdesk.model.wording import format_duration

Index = QModelIndex | QPersistentModelIndex
Cell = tuple[int, int]  # row and column, as on screen

ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_NUMERIC = (Kind.NUMBER, Kind.COUNT, Kind.DURATION)
LEFT, RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)

# Qt asks with plain integers, thousands of times a second, and those compare much faster than enums.
DISPLAY, EDIT, TOOLTIP, ALIGNMENT, FOREGROUND, BACKGROUND, DECORATION, FONT = (
    role.value
    for role in (
        _Role.DisplayRole,
        _Role.EditRole,
        _Role.ToolTipRole,
        _Role.TextAlignmentRole,
        _Role.ForegroundRole,
        _Role.BackgroundRole,
        _Role.DecorationRole,
        _Role.FontRole,
    )
)


class Grid(QAbstractTableModel):
    told = Signal(object)  # a Message on what an edit did beyond the obvious

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__()
        self.document = document
        self.table = table
        self.notation = Notation.of(document.problem)
        self._findings: dict[tuple[int | None, str | None], Finding] = {}
        self._marks = {True: icon("mdi6.alert-circle", "error"), False: icon("mdi6.alert", "warning")}
        self._take_findings()
        document.findings_changed.connect(self._show_findings)

    def column_at(self, column: int) -> Column:
        raise NotImplementedError

    def row_number(self, row: int, column: int) -> int | None:
        """The row of the problem's table that holds this cell, if any does."""
        raise NotImplementedError

    def value_at(self, row: int, column: int) -> object:
        raise NotImplementedError

    def write(self, action: str, texts: Mapping[Cell, str]) -> None:
        """Sets the cells in one undo step, called `action`."""
        raise NotImplementedError

    def paste_targets(self, first_line: Sequence[str], left: int, width: int) -> tuple[list[int | None], bool]:
        """The column for each column of a block that is pasted at `left`, and whether its first line is titles."""
        return [*range(left, min(left + width, self.columnCount()))], False

    def text_at(self, row: int, column: int) -> str:
        return self.notation.text(self.column_at(column), self.value_at(row, column))

    def shown_at(self, row: int, column: int) -> str:
        return self.notation.shown(self.column_at(column), self.value_at(row, column))

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == DISPLAY:
            return self.shown_at(index.row(), index.column())
        if role == EDIT:
            return self.text_at(index.row(), index.column())
        if role == ALIGNMENT:
            return RIGHT if self.column_at(index.column()).kind in _NUMERIC else LEFT
        if role == TOOLTIP:
            return self._tooltip(index.row(), index.column())
        if role in (BACKGROUND, DECORATION) and (finding := self.finding_at(index.row(), index.column())):
            if role == DECORATION:
                return self._marks[finding.is_error]
            return tone("error" if finding.is_error else "warning", alpha=45)
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if value != self.text_at(index.row(), index.column()):
            self.write(f"Edit {self.column_at(index.column()).title}", {(index.row(), index.column()): value})
        return True

    def finding_at(self, row: int, column: int) -> Finding | None:
        if not self._findings or (number := self.row_number(row, column)) is None:
            return None
        return self._findings.get((number, self.column_at(column).key))

    def refresh_cells(self) -> None:
        if self.rowCount() and self.columnCount():
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def _tooltip(self, row: int, column: int) -> str | None:
        if finding := self.finding_at(row, column):
            return plain_tip(sentence(finding.message))
        value = self.value_at(row, column)
        if self.column_at(column).kind is Kind.DURATION and isinstance(value, int | float):
            return format_duration(self.notation.clock, value)
        return None

    def _take_findings(self) -> None:
        findings = reversed(self.document.findings)  # errors come first, and are to win over warnings
        self._findings = {(each.row, each.column): each for each in findings if each.table == self.table.key}

    def _show_findings(self) -> None:
        self._take_findings()
        self.refresh_cells()
