"""A table with the commands that work on its rows: insert, duplicate, delete, rename, sort and filter."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QMenu, QSplitter, QToolButton, QVBoxLayout, QWidget

from lsdesk.editing.names import home_of, is_taken, renamed
from lsdesk.gui.actions import action, button_for, local_action, separator
from lsdesk.gui.document import Document
from lsdesk.gui.messages import Message
from lsdesk.gui.search import SearchField
from lsdesk.gui.tables.arrangement import search_words
from lsdesk.gui.tables.rows import RowGrid
from lsdesk.gui.tables.view import GridView
from lsdesk.gui.theme import icon, label, plain_tip
from lsdesk.model.columns import Table
from lsdesk.model.details import DESCRIBED, detail_key, is_detail
from lsdesk.model.wording import format_count


class TableEditor(QWidget):
    told = Signal(object)  # a Message

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__()
        self.document = document
        self.grid = RowGrid(document, table)
        self.view = GridView(self.grid)
        self.view.setAccessibleName(table.title)
        self.filter = SearchField("Filter")
        self.count = label(quiet=True)
        self.tools = QHBoxLayout()
        self._lay_out(self._make_commands())

        self.view.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        header = self.view.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sectionPressed.disconnect()  # a click on a title sorts, and does not select the column as well
        header.sortIndicatorChanged.connect(self._sort)
        self.filter.textChanged.connect(self._filter)
        self.filter.returnPressed.connect(self.view.setFocus)
        self.grid.told.connect(self.told)
        self.grid.columnsInserted.connect(self._fit_new_columns)
        for signal in (self.grid.modelReset, self.grid.rowsInserted, self.grid.rowsRemoved):
            signal.connect(self._show_count)
        document.loaded.connect(self._reset)
        self.setFocusProxy(self.view)
        self._reset()

    def show_cell(self, number: int | None, key: str | None) -> None:
        """Goes to a row of the table, lifting a filter that hides it."""
        if number is not None and self.grid.screen_row(number) is None:
            self.show_all()
        self.grid.reveal([key])
        row = None if number is None else self.grid.screen_row(number)
        self.view.go_to(row or 0, self.grid.screen_column(key) or 0)
        self.view.setFocus()

    def show_all(self) -> None:
        self.filter.clear()
        self.grid.arrange(values=())

    def show_only(self, key: str, value: object) -> None:
        self.filter.clear()
        self.grid.arrange(values=((key, value),))
        self.view.go_to(0, 0)
        self.view.setFocus()

    def selected_values(self, key: str) -> list[str]:
        return [row[key] for row in map(self.grid.row_at, self._selected_rows()) if key in row]

    def add_beside(self, pane: QWidget) -> None:
        self._panes.addWidget(pane)
        self._panes.setSizes([1000, 1000])  # equal shares

    def _make_commands(self) -> list[QAction]:
        view = self.view
        view.addAction(separator(view))
        on_bar = [
            local_action(view, "&Insert row", self._insert, "Ctrl++", "Ins", symbol="table-row-plus-before"),
            local_action(view, "D&uplicate", self._duplicate, "Ctrl+Shift+D", symbol="content-duplicate"),
            local_action(view, "&Delete row", self._delete, "Ctrl+-", "Ctrl+Del", symbol="table-row-remove"),
            view.fill_action,
        ]
        view.addAction(separator(view))
        local_action(view, "&Rename everywhere…", self._rename, "Shift+F2", symbol="rename-box")
        local_action(view, "Show &only rows with this value", self._only_this, "Ctrl+Shift+L", symbol="filter-outline")
        self._show_all = local_action(view, "Show &all rows", self.show_all, symbol="filter-off-outline")
        return on_bar

    def _lay_out(self, commands: list[QAction]) -> None:
        for command in commands:
            self.tools.addWidget(button_for(command))
        if self.grid.table.key in DESCRIBED or any(column.is_rare for column in self.grid.table.columns):
            self.tools.addWidget(self._more_columns_button())
        bar = QHBoxLayout()
        bar.addLayout(self.tools)
        bar.addStretch()
        self._show_all_button = button_for(self._show_all)
        for widget in (self.count, self._show_all_button, self.filter):
            bar.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(bar)
        self._panes = QSplitter(childrenCollapsible=False, handleWidth=10)
        self._panes.addWidget(self.view)
        layout.addWidget(self._panes, stretch=1)

    def _more_columns_button(self) -> QToolButton:
        self.more_columns = QMenu("More columns", self, toolTipsVisible=True)
        self.more_columns.setIcon(icon("mdi6.table-column-plus-after"))
        self.more_columns.aboutToShow.connect(self._offer_columns)
        button = button_for(self.more_columns.menuAction())
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def _offer_columns(self) -> None:
        self.view.commit_edit()
        self.more_columns.clear()
        table = self.grid.table
        hideable = self.grid.unused_keys() | {key for key in table.by_key if is_detail(table.key, key)}
        for column in (each for each in table.columns if each.is_rare or each.key in hideable):
            choice = action(
                self.more_columns, column.title.replace("&", "&&"), partial(self._toggle_column, column.key)
            )
            choice.setCheckable(True)
            choice.setChecked(column in self.grid.columns)
            choice.setEnabled(column.key in hideable)  # a rule that is in force is never out of sight
            choice.setToolTip(plain_tip(column.help))
            self.more_columns.addAction(choice)
        if table.key in DESCRIBED:
            self.more_columns.addSeparator()
            self.more_columns.addAction(action(self.more_columns, "A column of your own…", self._add_detail))

    def _add_detail(self) -> None:
        prompt = "Its title, such as Customer or Drawing. It is shown and printed, and never changes the plan."
        title, accepted = QInputDialog.getText(self, "A column of your own", prompt)
        if accepted and title.strip():
            self.show_cell(self.grid.row_number(self.view.currentIndex().row()), detail_key(title))

    def _toggle_column(self, key: str) -> None:
        if self.grid.screen_column(key) is None:
            self.show_cell(self.grid.row_number(self.view.currentIndex().row()), key)
        else:
            self.grid.conceal([key])

    def _fit_new_columns(self, _: object, first: int, last: int) -> None:
        self.view.fit_columns(range(first, last + 1))

    def _reset(self) -> None:
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.show_all()
        self.view.fit_columns()
        self.view.go_to(0, 0)

    def _selected_rows(self) -> list[int]:
        self.view.commit_edit()
        return self.view.selected_lines()[0]

    def _insert(self) -> None:
        rows = self._selected_rows() or [self.grid.rowCount() - 1]
        self.grid.insert_rows(f"Insert {format_count(len(rows), 'row')}", rows[0], [{} for _ in rows])
        self.view.go_to(rows[0], 0)

    def _duplicate(self) -> None:
        if rows := self._selected_rows():
            self.grid.duplicate_rows(rows)
            self.view.go_to(rows[-1] + 1, self.view.currentIndex().column())

    def _delete(self) -> None:
        if rows := self._selected_rows():
            column = self.view.currentIndex().column()
            self.grid.delete_rows(rows)
            self.view.go_to(rows[0], column)

    def _current(self) -> tuple[str, object]:
        """The column's key and the value under the cursor."""
        index = self.view.currentIndex()
        return self.grid.column_at(index.column()).key, self.grid.value_at(index.row(), index.column())

    def _rename(self) -> None:
        key, old = self._current()
        problem = self.document.problem
        home = home_of(problem, (self.grid.table.key, key), old) if isinstance(old, str) else None
        if home is None:
            names = "a machine, work centre, crew, tool, product, part, family, order or calendar"
            self.told.emit(Message("info", f"First go to the name of {names}."))
            return
        new, accepted = QInputDialog.getText(self, "Rename everywhere", "New name:", text=str(old))
        if not accepted or (new := new.strip()) in ("", old):
            return
        if is_taken(problem, home, new):
            self.told.emit(Message("warning", f'Nothing was renamed: the name "{new}" is taken.'))
        else:
            self.document.change("Rename", problem=renamed(problem, home, str(old), new))

    def _only_this(self) -> None:
        if self.view.currentIndex().isValid():
            column = self.view.currentIndex().column()
            self.grid.arrange(values=(*self.grid.arrangement.values, self._current()))
            self.view.go_to(0, column)

    def _filter(self, text: str) -> None:
        self.grid.arrange(words=search_words(text))

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        sort_by = self.grid.column_at(column) if column >= 0 else None
        self.grid.arrange(sort_by=sort_by, descending=order == Qt.SortOrder.DescendingOrder)

    def _show_count(self) -> None:
        total = format_count(len(self.document.problem.rows(self.grid.table.key)), "row")
        is_filtered = bool(self.grid.arrangement.words or self.grid.arrangement.values)
        self.count.setText(f"{self.grid.rowCount() - 1} of {total}" if is_filtered else total)
        self._show_all.setEnabled(is_filtered)
        self._show_all_button.setVisible(is_filtered)
