"""The changeovers of one machine as a grid: from what ran before, to what runs next."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt

from lsdesk.gui.document import Document
from lsdesk.gui.tables.grid import DISPLAY, ROOT, Cell, Grid, Index
from lsdesk.gui.tables.notation import Notation
from lsdesk.model.columns import Column, Row
from lsdesk.model.tables import CHANGEOVERS

MOST_NAMES = 300
_TIME = CHANGEOVERS.by_key["time"]


class ChangeoverMatrix(Grid):
    def __init__(self, document: Document) -> None:
        super().__init__(document, CHANGEOVERS)
        self.machine: str | None = None  # or a work centre; None for all machines
        self.with_products = False  # whether products that have a family get a line of their own
        self.names: list[str] = []
        self.is_cut_short = False
        self._rows: tuple[Row, ...] = ()
        self._numbers: dict[tuple[object, object], int] = {}
        document.problem_changed.connect(self._follow)
        self._follow()

    def show(self, machine: str | None, with_products: bool) -> None:
        self.machine, self.with_products = machine, with_products
        self._follow()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.names)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.names)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role != DISPLAY or not 0 <= section < len(self.names):
            return None
        return f"{'from' if orientation == Qt.Orientation.Vertical else 'to'} {self.names[section]}"

    def column_at(self, column: int) -> Column:
        return _TIME

    def row_number(self, row: int, column: int) -> int | None:
        return self._numbers.get((self.names[row], self.names[column]))

    def value_at(self, row: int, column: int) -> object:
        number = self.row_number(row, column)
        return None if number is None else self._rows[number].get("time")

    def write(self, action: str, texts: Mapping[Cell, str]) -> None:
        rows: dict[object, Row] = dict(enumerate(self._rows))
        for (row, column), text in texts.items():
            number = self.row_number(row, column)
            key = (row, column) if number is None else number
            if text.strip():
                time = self.notation.value(_TIME, text)
                rows[key] = {"machine": self.machine, "from": self.names[row], "to": self.names[column], "time": time}
            else:
                rows.pop(key, None)
        self.document.change(action, problem=self.document.problem.with_rows("changeovers", rows.values()))

    def _follow(self) -> None:
        problem = self.document.problem
        self.notation = Notation.of(problem)
        self._rows = problem.rows("changeovers")
        own = {number: row for number, row in enumerate(self._rows) if row.get("machine") == self.machine}
        self._numbers = {(str(row.get("from")), str(row.get("to"))): number for number, row in own.items()}
        families = {str(row.get("product")): row["family"] for row in problem.rows("products") if "family" in row}
        products = (row.get("product") for row in problem.rows("routings"))
        listed = (
            *families.values(),
            *(name for name in products if self.with_products or str(name) not in families),
            *(row.get(key) for row in own.values() for key in ("from", "to")),
        )
        names = list(dict.fromkeys(name for name in listed if isinstance(name, str)))
        self.is_cut_short, names = len(names) > MOST_NAMES, names[:MOST_NAMES]
        if names == self.names:
            self.refresh_cells()
        else:
            self.beginResetModel()
            self.names = names
            self.endResetModel()
