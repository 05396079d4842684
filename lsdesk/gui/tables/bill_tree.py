"""The bill of material as a tree."""

from collections import defaultdict, deque
from collections.abc import Iterator

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from lsdesk.editing.names import names_in
from lsdesk.gui.tables.grid import LEFT, RIGHT
from lsdesk.gui.tables.notation import Notation
from lsdesk.gui.theme import icon
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.tables import COMPONENTS

PART, EACH, IN_ALL, STEP, SOURCE = range(5)

_ALIGNMENTS = {EACH: RIGHT, IN_ALL: RIGHT, STEP: Qt.AlignmentFlag.AlignCenter, SOURCE: LEFT}
_LOOP = "Goes into itself"
_MOST_OPENED = 300  # items. A part that many products share is under each of them, so a whole tree can be huge.


class _Item(QTreeWidgetItem):
    def __init__(self, path: tuple[str, ...], units: float | None, number: int | None) -> None:
        super().__init__([path[-1]])
        self.path = path  # from the end product down to this part
        self.units = units  # in one end product; None below a quantity that is wrong
        self.number = number  # its row of the table; an end product has none


class BillTree(QTreeWidget):
    """It shows wrong data too. An item gets its parts when it is first opened."""

    row_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setAccessibleName("The bill as a tree")
        self.setHeaderLabels(["Product and parts", "Each", "In all", "Step", "Source"])
        self.headerItem().setToolTip(EACH, "How many go into one of the part above")
        self.headerItem().setToolTip(IN_ALL, "How many go into one end product, before scrap")
        self.header().setStretchLastSection(False)
        for column, widest in ((EACH, "00000"), (IN_ALL, "000000"), (STEP, "00000"), (SOURCE, _LOOP)):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance(widest) + 20)
            self.headerItem().setTextAlignment(column, _ALIGNMENTS[column])
        self.header().setSectionResizeMode(PART, QHeaderView.ResizeMode.Stretch)
        self._rows: tuple[Row, ...] = ()
        self._made: set[str] = set()
        self._numbers: dict[str, list[int]] = {}  # each product's rows
        self._notation = Notation.of(Problem())
        self.itemExpanded.connect(self._add_parts)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_bill(self, problem: Problem) -> None:
        rows, made = problem.rows("components"), names_in(problem, ("routings", "product"))
        if rows is self._rows and made == self._made:
            return
        self._rows, self._made, self._numbers = rows, made, defaultdict(list)
        for number, row in enumerate(rows):
            if "product" in row and "component" in row:
                self._numbers[str(row["product"])].append(number)
        scrolled = self.verticalScrollBar().value()
        self.clear()
        waiting = deque(self._finished(_Item((name,), 1, None)) for name in self._end_products())
        self.addTopLevelItems(list(waiting))
        count = len(waiting)
        while waiting and count < _MOST_OPENED:
            (item := waiting.popleft()).setExpanded(True)
            count += item.childCount()
            waiting += filter(None, map(item.child, range(item.childCount())))
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _end_products(self) -> Iterator[str]:
        """Those that go into nothing, and then one from each loop that would otherwise not be shown."""
        parts, reached = {str(row.get("component")) for row in self._rows}, set[str]()
        for name in sorted(self._numbers, key=parts.__contains__):
            waiting = [] if name in reached else [name]
            yield from waiting
            while waiting:
                reached.add(product := waiting.pop())
                below = {str(self._rows[number]["component"]) for number in self._numbers.get(product, ())} - reached
                reached |= below
                waiting += below

    def _add_parts(self, parent: _Item) -> None:
        if parent.childCount() or parent.path[-1] in parent.path[:-1]:
            return
        for number in self._numbers.get(parent.path[-1], ()):
            row, quantity = self._rows[number], COMPONENTS.by_key["quantity"]
            each = row.get("quantity", quantity.default)
            units = parent.units * each if parent.units is not None and isinstance(each, int | float) else None
            item = _Item((*parent.path, str(row["component"])), units, number)
            for column, value in ((EACH, each), (IN_ALL, units and round(units, 6))):
                item.setText(column, self._notation.text(quantity, value))
            item.setText(STEP, str(row.get("step", "first")))
            parent.addChild(self._finished(item))

    def _finished(self, item: _Item) -> QTreeWidgetItem:
        *above, name = item.path
        item.setSizeHint(PART, QSize(0, self.fontMetrics().height() + 10))
        for column, alignment in _ALIGNMENTS.items():
            item.setTextAlignment(column, alignment)
        if name in above:
            item.setText(SOURCE, _LOOP)
            item.setIcon(PART, icon("mdi6.alert-circle", "error"))
            return item
        item.setText(SOURCE, "Made here" if name in self._made else "Bought")
        item.setIcon(PART, icon("mdi6.cog-outline" if name in self._made else "mdi6.truck-outline"))
        if name in self._numbers:
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        return item

    def _choose(self, item: _Item) -> None:
        self.row_chosen.emit(self._numbers[item.path[0]][0] if item.number is None else item.number)
