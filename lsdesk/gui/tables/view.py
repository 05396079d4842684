"""A grid on screen, with the keys, copying and pasting of a spreadsheet."""

from collections.abc import Iterable

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QRect, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractItemDelegate, QMenu, QTableView, QWidget

from lsdesk.gui.actions import local_action
from lsdesk.gui.messages import Message
from lsdesk.gui.tables.cell_editor import ENTER, CellDelegate, CellEditor, picker_symbol
from lsdesk.gui.tables.clipboard import block_text, text_block
from lsdesk.gui.tables.grid import Cell, Grid
from lsdesk.gui.tables.rows import RowGrid
from lsdesk.gui.theme import icon
from lsdesk.model.columns import Kind
from lsdesk.model.wording import format_count

_Hint = QAbstractItemDelegate.EndEditHint
_ROWS_MEASURED = 60
_WIDEST = 340
_ROOM = {Kind.MOMENT: "2027-03-01 06:00", Kind.DATE: "2027-03-01", Kind.TEXT: "Abcdefghij"}
_ARROWS = {Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0), Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1)}


class GridView(QTableView):
    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self._first_tabbed: int | None = None  # Enter goes back to the column in which a run of Tabs began
        self.setModel(grid)
        self.setItemDelegate(CellDelegate(grid, self))
        triggers = self.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.verticalHeader().setMinimumWidth(36)
        # To draw a title, Qt would ask every cell below it whether it is selected.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(grid, self))
        local_action(self, "Cu&t", self.cut, "Ctrl+X", symbol="content-cut")
        local_action(self, "&Copy", self.copy, "Ctrl+C", symbol="content-copy")
        local_action(self, "&Paste", self.paste, "Ctrl+V", symbol="content-paste")
        local_action(self, "C&lear cells", self.clear_cells, "Del", symbol="eraser")
        self.fill_action = local_action(self, "&Fill down", self.fill_down, "Ctrl+D", symbol="arrow-expand-down")

    def selected_lines(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that the selection touches."""
        ranges = self._ranges()
        return sorted({n for rows, _ in ranges for n in rows}), sorted({n for _, columns in ranges for n in columns})

    def go_to(self, row: int, column: int) -> None:
        index = self.grid.index(max(0, min(row, self.grid.rowCount() - 1)), max(0, column))
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def picker_rect(self) -> QRect:
        """The button that opens the current cell's list or calendar. It is empty if the cell has neither."""
        current = self.currentIndex()
        if not current.isValid() or not picker_symbol(self.grid.column_at(current.column())):
            return QRect()
        cell = self.visualRect(current).adjusted(0, 2, -2, -2)
        return cell.adjusted(cell.width() - cell.height(), 0, 0, 0)

    def fit_columns(self, columns: Iterable[int] | None = None) -> None:
        measure, grid = self.fontMetrics().horizontalAdvance, self.grid
        for column in columns or range(min(grid.columnCount(), _ROWS_MEASURED)):
            texts = [grid.shown_at(row, column) for row in range(min(grid.rowCount(), _ROWS_MEASURED))]
            texts += grid.column_at(column).choices.values()
            room = _ROOM.get(grid.column_at(column).kind, "00000")
            title = measure(grid.headerData(column, Qt.Orientation.Horizontal)) + 30
            self.setColumnWidth(column, min(_WIDEST, max(title, *(measure(text) + 42 for text in (room, *texts)))))

    def copy(self) -> None:
        (rows, columns), chosen = self.selected_lines(), set(self._cells())
        block = ([self.grid.text_at(r, c) if (r, c) in chosen else "" for c in columns] for r in self._filled(rows))
        QGuiApplication.clipboard().setText(block_text(block))

    def cut(self) -> None:
        self.copy()
        self.grid.write("Cut", dict.fromkeys(self._cells(), ""))

    def clear_cells(self) -> None:
        self.grid.write("Clear cells", dict.fromkeys(self._cells(), ""))

    def fill_down(self) -> None:
        """Repeats the top row of the selection, or in a single row the one above."""
        rows, _ = self.selected_lines()
        if rows and (source := rows[0] if len(rows) > 1 else rows[0] - 1) >= 0:
            self.grid.write(
                "Fill down", {(r, c): self.grid.text_at(source, c) for r, c in self._cells() if r != source}
            )

    def paste(self) -> None:
        block, (rows, columns) = text_block(QGuiApplication.clipboard().text()), self.selected_lines()
        if not block:
            return
        top, left = (rows[0], columns[0]) if rows else (max(0, self.grid.rowCount() - 1), 0)
        if rows and len(block) == len(block[0]) == 1:
            self.grid.write("Paste", dict.fromkeys(self._cells(), block[0][0]))
            return
        grows = isinstance(self.grid, RowGrid)
        targets, titled = self.grid.paste_targets(block[0], left, max(map(len, block)))
        texts, left_out = {}, 0
        for row, line in enumerate(block[1:] if titled else block, top):
            for number, text in enumerate(line):
                column = targets[number] if number < len(targets) else None
                if column is not None and (grows or row < self.grid.rowCount()):
                    texts[row, column] = text
                elif text.strip():
                    left_out += 1
        self.grid.write("Paste", texts)
        self._select(list(texts))
        if left_out:
            self.grid.told.emit(
                Message("warning", f"Not pasted: {format_count(left_out, 'cell')} that this table has no place for.")
            )

    def commit_edit(self) -> None:
        """Takes what is being typed, as a command such as Plan or Save should see it."""
        if editor := self._editor():
            self.commitData(editor)
            self.closeEditor(editor, _Hint.NoHint)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in ENTER:
            self.commit_edit()
            self._next_row()
        elif key == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self._drop_down()
        elif key in _ARROWS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._jump(*_ARROWS[Qt.Key(key)], extends=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif key == Qt.Key.Key_Backspace:
            self.clear_cells()
        else:
            if key == Qt.Key.Key_Tab:
                self._note_tab()
            elif Qt.Key.Key_Home <= key <= Qt.Key.Key_PageDown:
                self._first_tabbed = None
            was_editing = self._editor() is not None
            super().keyPressEvent(event)
            if not was_editing and event.text() and (editor := self._editor()):
                editor.arrows_leave = True

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._first_tabbed = None
        if event.button() == Qt.MouseButton.LeftButton and self.picker_rect().contains(event.position().toPoint()):
            self._drop_down()
        else:
            super().mousePressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, _Hint.NoHint)
        current = self.currentIndex()
        if hint == _Hint.SubmitModelCache:
            self._next_row()
        elif hint == _Hint.EditNextItem:
            self._note_tab()
            wraps = current.column() + 1 == self.grid.columnCount()
            self.go_to(current.row() + wraps, 0 if wraps else current.column() + 1)
        elif hint == _Hint.EditPreviousItem:
            self.go_to(current.row(), current.column() - 1)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addActions(self.actions())
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A message that opens above or below must not push the cursor out of sight."""
        was_in_sight = 0 <= self.visualRect(self.currentIndex()).top() < event.oldSize().height()
        super().resizeEvent(event)
        if was_in_sight and event.size().height() < event.oldSize().height():
            self.scrollTo(self.currentIndex())

    def paintEvent(self, event: QPaintEvent) -> None:
        # Called from Python, Qt keeps the interpreter lock for the whole paint. Otherwise it would queue
        # for the lock behind the planner each time that it asks for a cell.
        super().paintEvent(event)
        if (place := self.picker_rect()).isValid():
            with QPainter(self.viewport()) as painter:
                painter.fillRect(place, self.palette().button())
                symbol = picker_symbol(self.grid.column_at(self.currentIndex().column()))
                icon(str(symbol)).paint(painter, place.adjusted(2, 2, -2, -2))

    def _drop_down(self) -> None:
        if self.currentIndex().isValid() and not self._editor():
            self.edit(self.currentIndex())
        if editor := self._editor():
            editor.drop_down()

    def _editor(self) -> CellEditor | None:
        editor = self.indexWidget(self.currentIndex())
        return editor if isinstance(editor, CellEditor) else None

    def _jump(self, down: int, across: int, *, extends: bool) -> None:
        """To the first or last row or column. Qt would move the cursor by one, and leave the selection behind."""
        current, rows, self._first_tabbed = self.currentIndex(), self.grid.rowCount(), None
        last = max(current.row(), self._filled(list(range(rows)))[-1] if rows else 0)
        row = (0, current.row(), last)[down + 1]
        column = (0, current.column(), self.grid.columnCount() - 1)[across + 1]
        kept = [(r[n], c[n]) for r, c in self._ranges() for n in (0, -1)] if extends else []
        self.go_to(row, column)
        self._select([*kept, (row, column)])

    def _note_tab(self) -> None:
        if self._first_tabbed is None:
            self._first_tabbed = self.currentIndex().column()

    def _next_row(self) -> None:
        current, column, self._first_tabbed = self.currentIndex(), self._first_tabbed, None
        self.go_to(current.row() + 1, current.column() if column is None else column)

    def _ranges(self) -> list[tuple[range, range]]:
        selection = self.selectionModel().selection()
        parts = [selection.at(number) for number in range(selection.count())]
        return [(range(part.top(), part.bottom() + 1), range(part.left(), part.right() + 1)) for part in parts]

    def _cells(self) -> list[Cell]:
        filled = set(self._filled(self.selected_lines()[0]))
        return [(r, c) for rows, columns in self._ranges() for r in rows if r in filled for c in columns]

    def _filled(self, rows: list[int]) -> list[int]:
        """Selecting a whole column does not mean the empty last row."""
        is_blank = isinstance(self.grid, RowGrid) and len(rows) > 1 and self.grid.row_number(rows[-1]) is None
        return rows[:-1] if is_blank else rows

    def _select(self, cells: list[Cell]) -> None:
        if cells:
            rows, columns = zip(*cells, strict=True)
            bottom = min(max(rows), self.grid.rowCount() - 1)
            block = QItemSelection(self.grid.index(min(rows), min(columns)), self.grid.index(bottom, max(columns)))
            self.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)
