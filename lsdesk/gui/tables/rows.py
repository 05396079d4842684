"""One table of the problem as a grid, with an empty last row to type into."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont

from lsdesk.editing.names import follow_rename, uses_of_lost_names
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import chore
from lsdesk.gui.messages import Message
from lsdesk.gui.tables.arrangement import Arrangement, Arranger
from lsdesk.gui.tables.clipboard import titled_columns
from lsdesk.gui.tables.grid import DISPLAY, FONT, ROOT, TOOLTIP, Cell, Grid, Index
from lsdesk.gui.tables.notation import Notation
from lsdesk.gui.theme import plain_tip
from lsdesk.model.columns import Column, Kind, Row, Table
from lsdesk.model.details import detail_column, is_detail, with_detail_columns
from lsdesk.model.problem import Problem, rows_unlike
from lsdesk.model.tables import TABLES
from lsdesk.model.values import is_empty
from lsdesk.model.wording import format_count

_NAMES_LISTED = 3
_LONG_TABLE = 5000


class RowGrid(Grid):
    """As in a spreadsheet, an edit neither sorts nor filters again: no row jumps away from under the cursor."""

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__(document, table)
        self.arrangement = Arrangement()
        self._arranger = Arranger(table.columns)
        self._declared = table  # `self.table` also has the details
        self._put_away: set[str] = set()  # details that the user has hidden
        self._rows = document.problem.rows(table.key)
        self.columns = [column for column in table.columns if not column.is_rare]  # those on show
        self._shown = list(range(len(self._rows)))  # for each row on screen, its number in the table
        self._shown_after_edit: list[int] | None = None
        document.problem_changed.connect(self._follow)
        document.findings_changed.connect(self._reveal_findings)
        document.loaded.connect(self._start_afresh)
        self._start_afresh()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._shown) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def column_at(self, column: int) -> Column:
        return self.columns[column]

    def row_number(self, row: int, column: int = 0) -> int | None:
        return self._shown[row] if 0 <= row < len(self._shown) else None

    def screen_row(self, number: int) -> int | None:
        return self._shown.index(number) if number in self._shown else None

    def screen_column(self, key: str | None) -> int | None:
        return next((number for number, column in enumerate(self.columns) if column.key == key), None)

    def row_at(self, row: int) -> Row:
        return self._rows[self._shown[row]] if 0 <= row < len(self._shown) else {}

    def value_at(self, row: int, column: int) -> object:
        return self.row_at(row).get(self.columns[column].key)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == FONT and self.row_at(index.row()).get("left_out") is True:
            font = QFont()
            font.setStrikeOut(self.column_at(index.column()).key != "left_out")
            return font
        return super().data(index, role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TOOLTIP):
            return None
        if orientation == Qt.Orientation.Vertical:
            number = self.row_number(section)
            return None if role == TOOLTIP else "+" if number is None else str(number + 1)
        column, clock = self.column_at(section), self.notation.clock
        if role == TOOLTIP:
            return plain_tip(column.help)
        has_unit = column.kind is Kind.DURATION or (column.kind is Kind.MOMENT and not clock.start)
        return f"{column.title} ({clock.unit})" if has_unit else column.title

    def reveal(self, keys: Collection[str | None]) -> None:
        """Shows these columns too, each in its place among the others. A new detail goes to the end."""
        new = [key for key in keys if key and key not in self.table.by_key and is_detail(self.table.key, key)]
        if new:
            self.table = replace(self.table, columns=(*self.table.columns, *map(detail_column, new)))
        self._put_away.difference_update(keys)
        place = 0
        for column in self.table.columns:
            if column.key in keys and column not in self.columns:
                self.beginInsertColumns(ROOT, place, place)
                self.columns.insert(place, column)
                self.endInsertColumns()
            place += column in self.columns

    def conceal(self, keys: Collection[str]) -> None:
        self._put_away.update(key for key in keys if is_detail(self.table.key, key))
        for place, column in reversed(list(enumerate(self.columns))):
            if column.key in keys:
                self.beginRemoveColumns(ROOT, place, place)
                del self.columns[place]
                self.endRemoveColumns()

    def unused_keys(self) -> set[str]:
        """Of the rare columns that are empty throughout. Only these and details may be hidden."""
        rare = {column.key for column in self.table.columns if column.is_rare}
        return rare and rare.difference(*self._rows)

    def paste_targets(self, first_line: Sequence[str], left: int, width: int) -> tuple[list[int | None], bool]:
        """Also shows the columns that the block's titles name, or into which it runs on."""
        declared = self.table.columns
        if titled := titled_columns(first_line, declared):
            keys = [None if number is None else declared[number].key for number in titled]
        else:
            onwards = (*self.columns[left:], *declared[declared.index(self.columns[-1]) + 1 :])
            keys = [column.key for column in onwards[:width]]
        self.reveal(keys)
        return list(map(self.screen_column, keys)), bool(titled)

    def arrange(self, **changes: Any) -> None:
        self.arrangement = replace(self.arrangement, **changes)
        self.beginResetModel()
        self._shown = self._arranger.shown(self._rows, self.arrangement)
        self.endResetModel()

    def write(self, action: str, texts: Mapping[Cell, str]) -> None:
        rows, shown = list(self._rows), list(self._shown)
        edited: dict[int, dict[str, object]] = {}
        for (row, column), text in texts.items():
            while row >= len(shown):
                shown.append(len(rows))
                edited[len(rows)] = {}
                rows.append({})
            cells = edited.setdefault(shown[row], dict(rows[shown[row]]))
            cells[self.column_at(column).key] = self.notation.value(self.column_at(column), text)
        emptied = {number for number, cells in edited.items() if all(map(is_empty, cells.values()))}
        for number, cells in edited.items():
            rows[number] = cells
        rows, shown = _without(emptied, rows, shown)
        problem = self.document.problem.with_rows(self.table.key, rows)
        renamed, notice = self._with_rename(problem, texts)
        self._commit(action, renamed, shown)
        if notice:
            self._tell("info", notice)

    def insert_rows(self, action: str, row: int, added: Sequence[Row]) -> None:
        """Puts `added` above the screen row `row`."""
        at = self._shown[row] if row < len(self._shown) else len(self._rows)
        shown = [number + len(added) if number >= at else number for number in self._shown]
        shown[row:row] = range(at, at + len(added))
        rows = [*self._rows[:at], *added, *self._rows[at:]]
        self._commit(action, self.document.problem.with_rows(self.table.key, rows), shown)

    def duplicate_rows(self, rows: Sequence[int]) -> None:
        if copies := [dict(self._rows[number]) for number in self._numbers(rows)]:
            self.insert_rows(
                f"Duplicate {format_count(len(copies), 'row')}", min(rows[-1] + 1, len(self._shown)), copies
            )

    def delete_rows(self, rows: Iterable[int]) -> None:
        gone = set(self._numbers(rows))
        kept, shown = _without(gone, self._rows, self._shown)
        problem = self.document.problem.with_rows(self.table.key, kept)
        self._commit(f"Delete {format_count(len(gone), 'row')}", problem, shown)

    def _start_afresh(self) -> None:
        unused = self.unused_keys()
        self.conceal(unused | (self.table.by_key.keys() - self._declared.by_key.keys()))
        self.table = with_detail_columns(self._declared, self.document.problem)
        self._put_away.clear()
        self.reveal(self.table.by_key.keys() - unused)
        self._reveal_findings()
        self._prepare_filter()

    def _reveal_findings(self) -> None:
        self.reveal({key for _, key in self._findings})

    def _prepare_filter(self) -> None:
        arranger, rows = self._arranger, self._rows
        if len(rows) > _LONG_TABLE:
            chore(lambda: arranger.texts(rows), self)

    def _numbers(self, rows: Iterable[int]) -> list[int]:
        return [self._shown[row] for row in rows if row < len(self._shown)]

    def _with_rename(self, problem: Problem, texts: Mapping[Cell, str]) -> tuple[Problem, str | None]:
        """Only one name turned into one other is a rename. A block pasted over a list replaces it."""
        changes = {(column, self.text_at(row, column), text.strip()) for (row, column), text in texts.items()}
        changes = {(column, old, new) for column, old, new in changes if old != new}
        if len(changes) != 1:
            return problem, None
        column, old, new = changes.pop()
        place = self.table.key, self.column_at(column).key
        renamed = follow_rename(self.document.problem, problem, place, old, new) if old and new else problem
        return renamed, None if renamed == problem else f'Renamed "{old}" to "{new}" everywhere.'

    def _commit(self, action: str, problem: Problem, shown: list[int]) -> None:
        before = self.document.problem
        self._shown_after_edit = shown
        self.document.change(action, problem=problem)
        self._shown_after_edit = None
        if uses := list(uses_of_lost_names(before, problem, self.table.key)):
            names = list(dict.fromkeys(f'"{use.name}"' for use in uses))
            listed = ", ".join(names[:_NAMES_LISTED]) + (" and more" if len(names) > _NAMES_LISTED else "")
            counts = Counter(table for table, _ in {(use.table, use.row) for use in uses})
            where = ", ".join(f"{format_count(counts[key], 'row')} of {TABLES[key].title}" for key in sorted(counts))
            self._tell("warning", f"{listed} {'is' if len(names) == 1 else 'are'} gone, but still used in {where}.")

    def _tell(self, tone: str, text: str) -> None:
        self.told.emit(Message(tone, text, {"Undo": self.document.undo_stack.undo}))

    def _follow(self) -> None:
        rows, notation = self.document.problem.rows(self.table.key), Notation.of(self.document.problem)
        if notation != self.notation:
            self.notation = notation
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
        if rows is self._rows:
            return
        shapes = dict.fromkeys(tuple(rows[number]) for number in rows_unlike(rows, self._rows))
        self.reveal(dict.fromkeys(key for shape in shapes for key in shape if key not in self._put_away))
        shown = (
            self._arranger.shown(rows, self.arrangement) if self._shown_after_edit is None else self._shown_after_edit
        )
        # Rows come and go at the end and all cells are refreshed: unlike a reset, that keeps the cursor in place.
        old, new = len(self._shown), len(shown)
        if new != old:
            (self.beginInsertRows if new > old else self.beginRemoveRows)(ROOT, min(old, new) + 1, max(old, new))
        self._rows, self._shown = rows, shown
        if new != old:
            (self.endInsertRows if new > old else self.endRemoveRows)()
        self.refresh_cells()
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, new)


def _without(gone: set[int], rows: Sequence[Row], shown: list[int]) -> tuple[list[Row], list[int]]:
    if not gone:
        return list(rows), shown
    kept = [number for number in range(len(rows)) if number not in gone]
    renumbered = {old: new for new, old in enumerate(kept)}
    return [rows[number] for number in kept], [renumbered[number] for number in shown if number not in gone]
