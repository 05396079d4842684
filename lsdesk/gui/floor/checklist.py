"""The operations that should have begun or ended, as a table with a tick for each."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal

from lsdesk.adjust.floor import due
from lsdesk.adjust.records import Records
from lsdesk.gui.tables.grid import ALIGNMENT, DISPLAY, FOREGROUND, LEFT, RIGHT, ROOT, TOOLTIP, Index
from lsdesk.gui.theme import plain_tip, tone
from lsdesk.model.details import Details
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.wording import format_moment, format_number

_CHECK = Qt.ItemDataRole.CheckStateRole.value
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class _Field(NamedTuple):
    title: str
    text: Callable[[Operation], str]
    is_number: bool = False
    value: Callable[[Operation], float] | None = None  # what it sorts by, if not by its text


class Checklist(QAbstractTableModel):
    """A search looks through the whole plan, so that work which is early or already booked can be reached too."""

    ticks_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.operations: list[Operation] = []  # those on show
        self.due: dict[Key, str] = {}  # what should have happened to each
        self.ticked: set[Key] = set()
        self._fields: Sequence[_Field] = ()
        self._sorting = -1, Qt.SortOrder.AscendingOrder

    @property
    def tickable(self) -> set[Key]:
        return {op.key for op in self.operations} & self.due.keys()

    def fill(self, result: Result | None, now: float, words: Sequence[str]) -> None:
        self.beginResetModel()
        entries = due(result, now) if result else []
        self.due = {each.operation.key: "Ended" if each.should_have_ended else "Begun" for each in entries}
        self.ticked &= self.due.keys()
        self._fields = self._fields_for(result) if result else ()
        self.operations = _found(result, words) if result and words else [each.operation for each in entries]
        self.endResetModel()
        self.sort(*self._sorting)
        self.ticks_changed.emit()

    def tick(self, keys: Iterable[Key], is_ticked: bool) -> None:
        self.ticked = (self.ticked.union(keys) if is_ticked else self.ticked.difference(keys)) & self.due.keys()
        if self.operations:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.operations) - 1, 0))
        self.ticks_changed.emit()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        if 0 <= column < len(self._fields):
            field = self._fields[column]
            self.beginResetModel()
            self.operations.sort(key=field.value or field.text, reverse=order == Qt.SortOrder.DescendingOrder)
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.operations)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        is_title = orientation == Qt.Orientation.Horizontal and role == DISPLAY
        return self._fields[section].title if is_title else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS | Qt.ItemFlag.ItemIsUserCheckable if self._has_tick(index) else _FLAGS

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        op, field = self.operations[index.row()], self._fields[index.column()]
        if role == DISPLAY:
            return field.text(op)
        if role == ALIGNMENT:
            return RIGHT if field.is_number else LEFT
        if role == _CHECK and self._has_tick(index):
            return Qt.CheckState.Checked if op.key in self.ticked else Qt.CheckState.Unchecked
        if role == FOREGROUND and op.key not in self.due:
            return tone("plain", alpha=170)
        return plain_tip(field.text(op)) if role == TOOLTIP and field.text(op) else None

    def setData(self, index: Index, value: Any, role: int = _CHECK) -> bool:
        self.tick([self.operations[index.row()].key], Qt.CheckState(value) == Qt.CheckState.Checked)
        return True

    def _has_tick(self, index: Index) -> bool:
        return index.column() == 0 and self.operations[index.row()].key in self.due

    def _fields_for(self, result: Result) -> list[_Field]:
        shop, records, details = result.shop, Records(result.shop.problem, result), Details(result.shop.problem)

        def state(op: Operation) -> str:
            return "Done" if records.is_done(op.key) else "Running" if records.of(op.key) else "Not begun"

        def detail(title: str) -> _Field:
            return _Field(title, lambda op: details.of_order(op.order).get(title, ""))

        return [
            _Field("Should have", lambda op: self.due.get(op.key, "")),
            _Field("Machine", lambda op: op.machine),
            _Field("Order", lambda op: op.order),
            _Field("Product", lambda op: shop.orders[op.order].product.name),
            _Field("Step", lambda op: op.step),
            _Field("Sublot", lambda op: str(op.sublot), True, lambda op: op.sublot),
            _Field("Units", lambda op: format_number(op.quantity), True, lambda op: op.quantity),
            _Field("Begin", lambda op: format_moment(shop.clock, op.setup_start), value=lambda op: op.setup_start),
            _Field("End", lambda op: format_moment(shop.clock, op.end), value=lambda op: op.end),
            _Field("Recorded", state),
            *map(detail, details.titles("orders")),
        ]


def _found(result: Result, words: Sequence[str]) -> list[Operation]:
    details = Details(result.shop.problem)
    about = {
        name: "\n".join((name, order.product.name, *details.of_order(name).values()))
        for name, order in result.shop.orders.items()
    }
    texts = ((op, f"{about[op.order]}\n{op.step}\n{op.machine}".casefold()) for op in result.plan.operations)
    return sorted((op for op, text in texts if all(word in text for word in words)), key=lambda op: op.setup_start)
