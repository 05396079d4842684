"""The content of each table's tab, and what some of them add to it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QHBoxLayout, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from lsdesk.editing.names import names_in
from lsdesk.gui.actions import action, button_for, local_action, separator
from lsdesk.gui.document import Document
from lsdesk.gui.exporting import release_orders, unlock_orders
from lsdesk.gui.messages import Message
from lsdesk.gui.tables.bill_tree import BillTree
from lsdesk.gui.tables.editor import TableEditor
from lsdesk.gui.tables.flow import FlowDiagram
from lsdesk.gui.tables.matrix import MOST_NAMES, ChangeoverMatrix
from lsdesk.gui.tables.part_orders import part_orders_command
from lsdesk.gui.tables.view import GridView
from lsdesk.gui.theme import label
from lsdesk.model.columns import Table
from lsdesk.model.left_out import leave_out, take_back
from lsdesk.model.problem import Problem
from lsdesk.model.validation.links import known_names

_TALLEST_DIAGRAM = 170


class TablePage(QWidget):
    told = Signal(object)  # a Message

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__()
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(8)
        self.document = document
        self.editor = TableEditor(document, table)
        self.editor.told.connect(self.told)
        self.setFocusProxy(self.editor)
        self._fill()

    def show_cell(self, row: int | None, column: str | None) -> None:
        self.editor.show_cell(row, column)

    def _fill(self) -> None:
        self.body.addWidget(self.editor, stretch=1)


class _ProductsPage(TablePage):
    def _fill(self) -> None:
        super()._fill()
        command = action(self, "List all products", self._list_all, symbol="playlist-plus")
        command.setToolTip("Adds a row for each product or part that is not listed yet")
        self.editor.tools.addWidget(button_for(command))

    def _list_all(self) -> None:
        problem, grid = self.document.problem, self.editor.grid
        listed = names_in(problem, ("products", "product"))
        missing = [{"product": name} for name in known_names(problem, grid.column_at(0)) if name not in listed]
        grid.insert_rows("List all products", grid.rowCount() - 1, missing)


class _RoutingsPage(TablePage):
    def _fill(self) -> None:
        super()._fill()
        self.caption = label(bold=True)
        self.diagram = FlowDiagram()
        self._frame = QScrollArea()
        self._frame.setFrameShape(QFrame.Shape.NoFrame)
        self._frame.setWidget(self.diagram)
        self.body.addWidget(self.caption)
        self.body.addWidget(self._frame)
        self.editor.view.selectionModel().currentRowChanged.connect(self._draw)
        self.document.problem_changed.connect(self._draw)
        self._draw()

    def _draw(self) -> None:
        grid = self.editor.grid
        row = grid.row_at(min(max(self.editor.view.currentIndex().row(), 0), grid.rowCount() - 2))
        self.caption.setText(f"Routing of {row['product']}" if "product" in row else "")
        self.diagram.show_routing(self.document.problem, row.get("product", ""), row.get("step"))
        bar = self._frame.horizontalScrollBar().sizeHint().height()
        # It only grows: a table that changed its height from row to row would move under the pointer.
        self._frame.setFixedHeight(max(self._frame.minimumHeight(), min(self.diagram.height() + bar, _TALLEST_DIAGRAM)))


class _OrdersPage(TablePage):
    def _fill(self) -> None:
        super()._fill()
        self._for_parts = button_for(part_orders_command(self, self.document, self.told.emit))
        self.editor.tools.addWidget(self._for_parts)
        self.document.problem_changed.connect(self._offer_part_orders)
        self._offer_part_orders()
        view = self.editor.view
        view.addAction(separator(view))
        local_action(view, "Release (lock &sizes)", partial(self._set_locks, release_orders), symbol="lock-outline")
        local_action(view, "Unloc&k sizes", partial(self._set_locks, unlock_orders))
        local_action(view, "Lea&ve out", partial(self._change, "Leave out", leave_out), symbol="playlist-remove")
        local_action(view, "Take &back", partial(self._change, "Take back", take_back))

    def _set_locks(self, command: Callable[[Document, list[str]], str]) -> None:
        if orders := self.editor.selected_values("order"):
            self.told.emit(Message("info", command(self.document, orders)))

    def _change(self, title: str, change: Callable[[Problem, list[str]], Problem]) -> None:
        orders = self.editor.selected_values("order")
        self.document.change(title, problem=change(self.document.problem, orders))

    def _offer_part_orders(self) -> None:
        self._for_parts.setVisible(bool(self.document.problem.rows("components")))


class _ComponentsPage(TablePage):
    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _fill(self) -> None:
        self.tree = BillTree()
        self.editor.tools.addWidget(button_for(part_orders_command(self, self.document, self.told.emit)))
        self.editor.add_beside(self.tree)
        self.tree.row_chosen.connect(lambda number: self.show_cell(number, "component"))
        self.document.problem_changed.connect(self._draw)
        super()._fill()

    def _draw(self) -> None:
        if self.isVisible():
            self.tree.show_bill(self.document.problem)


class _ChangeoversPage(TablePage):
    def show_cell(self, row: int | None, column: str | None) -> None:
        self.tabs.setCurrentWidget(self.editor)
        super().show_cell(row, column)

    def _fill(self) -> None:
        self.matrix = ChangeoverMatrix(self.document)
        self.matrix_view = GridView(self.matrix)
        self.machine = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.machine.setAccessibleName("Machine")
        self.with_products = QCheckBox("Also the products in each family")
        self._note = label(quiet=True, wrap=True)
        bar = QHBoxLayout()
        bar.setSpacing(12)
        for widget in (self.machine, self.with_products):
            bar.addWidget(widget)
        bar.addWidget(self._note, stretch=1)
        sheet = QWidget()
        layout = QVBoxLayout(sheet)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addLayout(bar)
        layout.addWidget(self.matrix_view)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(sheet, "Matrix")
        self.tabs.addTab(self.editor, "List")
        self.body.addWidget(self.tabs, stretch=1)
        self.setFocusProxy(self.matrix_view)

        self.matrix.told.connect(self.told)
        self.matrix.modelReset.connect(self.matrix_view.fit_columns)
        self.machine.activated.connect(self._show_matrix)
        self.with_products.toggled.connect(self._show_matrix)
        self.document.problem_changed.connect(self._list_machines)
        self.document.loaded.connect(self._show_first_used)
        self._list_machines()
        self._show_first_used()
        self.matrix_view.fit_columns()

    def _list_machines(self) -> None:
        problem, chosen = self.document.problem, self.machine.currentData()
        used = [row.get("machine") for row in problem.rows("changeovers")]
        self.machine.clear()
        for name in (None, *known_names(problem, self.editor.grid.column_at(0))):
            count = used.count(name)
            self.machine.addItem(f"{name or 'All machines'}{f' ({count})' if count else ''}", name)
        self.machine.setCurrentIndex(max(0, self.machine.findData(chosen)))
        self._explain()
        if self.machine.currentData() != self.matrix.machine:
            self._show_matrix()

    def _show_first_used(self) -> None:
        rows = self.document.problem.rows("changeovers")
        self.machine.setCurrentIndex(max(0, self.machine.findData(rows[0].get("machine"))) if rows else 0)
        self._show_matrix()

    def _show_matrix(self) -> None:
        self.matrix.show(self.machine.currentData(), self.with_products.isChecked())
        self._explain()

    def _explain(self) -> None:
        text = f"Times in {self.matrix.notation.clock.unit}. An empty cell leaves the routing's setup time."
        self._note.setText(
            f"{text} Only {MOST_NAMES} names fit here: the list has all." if self.matrix.is_cut_short else text
        )


def table_page(document: Document, table: Table) -> TablePage:
    special = {
        "orders": _OrdersPage,
        "products": _ProductsPage,
        "routings": _RoutingsPage,
        "components": _ComponentsPage,
        "changeovers": _ChangeoversPage,
    }
    return special.get(table.key, TablePage)(document, table)
