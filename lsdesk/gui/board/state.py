"""What the parts of the board share: the plan on show, what is selected in it, and what is searched for."""

import time

from PySide6.QtCore import QObject, QTimer, Signal

from lsdesk.adjust.changes import Changes, compare
from lsdesk.adjust.explaining import Explanation, explain_finish, explain_order
from lsdesk.adjust.flow import operations_of
from lsdesk.charts.gantt import Focus
from lsdesk.gui.document import Document
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result

_REST_FACTOR = 4  # after showing a live plan, the window rests this many times as long as that took


class BoardState(QObject):
    plan_changed = Signal()
    focus_changed = Signal()  # the selection, the search or what is drawn over the chart; also after `plan_changed`
    reveal = Signal(object)  # a list of operations that should be brought into sight

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.result = document.result
        self.order: str | None = None
        self.key: Key | None = None  # of an operation of `order`
        self.matches: list[str] | None = None  # the orders that the search finds; None without a search
        self.shows_chain = False
        self.shows_changes = False
        self._query = ""
        self._kept = document.result  # the latest that is an undo step
        self._before: Result | None = None
        self._explanation: Explanation | None = None
        self._changes: Changes | None = None
        self._resting = QTimer(self, singleShot=True)
        self._resting.timeout.connect(self._follow)
        document.result_changed.connect(self._follow)
        document.changed.connect(self._keep)
        document.loaded.connect(self._forget)

    @property
    def operation(self) -> Operation | None:
        return self.result.plan.by_key[self.key] if self.result and self.key else None

    @property
    def order_operations(self) -> list[Operation]:
        return operations_of(self.result.shop, self.result.plan, self.order) if self.result and self.order else []

    @property
    def explanation(self) -> Explanation | None:
        """Of the selected order, or else of the whole plan."""
        if self._explanation is None and self.result:
            has_work = self.order in self.result.plan.sublot_counts
            self._explanation = (
                explain_order(self.result, self.order) if self.order and has_work else explain_finish(self.result)
            )
        return self._explanation

    @property
    def changes(self) -> Changes | None:
        """Since before the last step, or the search that is running."""
        before = self._before if self.result is self._kept else self._kept
        if self._changes is None and before and self.result and before.shop.clock == self.result.shop.clock:
            self._changes = compare(before, self.result)
        return self._changes

    @property
    def focus(self) -> Focus:
        orders = frozenset([self.order]) if self.order else None if self.matches is None else frozenset(self.matches)
        if self.shows_chain and (why := self.explanation):
            ops = (*(link.operation for link in why.chain), *why.blockers)
            return Focus(orders or frozenset(), frozenset(op.key for op in ops))
        return Focus(orders)

    def select(self, order: str | None, key: Key | None = None, *, reveal: bool = False) -> None:
        if order != self.order:
            self._explanation = None
        if (order, key) != (self.order, self.key):
            self.order, self.key = order, key
            self.focus_changed.emit()
        if reveal:
            self.reveal.emit([self.operation] if key else self.order_operations)

    def select_operation(self, operation: Operation, *, reveal: bool = True) -> None:
        self.select(operation.order, operation.key, reveal=reveal)

    def search(self, query: str) -> None:
        self._query, self.order, self.key, self._explanation = query.strip().casefold(), None, None, None
        self._match()
        self.focus_changed.emit()

    def select_next_match(self) -> None:
        if matches := self.matches:
            place = matches.index(self.order) + 1 if self.order in matches else 0
            self.select(matches[place % len(matches)], reveal=True)

    def show_chain(self, shown: bool) -> None:
        self.shows_chain = shown
        self.focus_changed.emit()

    def show_changes(self, shown: bool) -> None:
        self.shows_changes = shown
        self.focus_changed.emit()

    def _match(self) -> None:
        orders = self.result.shop.orders.values() if self.result else ()
        found = (each.name for each in orders if self._query in f"{each.name}\n{each.product.name}".casefold())
        self.matches = list(found) if self._query else None

    def _follow(self) -> None:
        if not self._resting.isActive() and self.result is not self.document.result:
            began = time.perf_counter()
            self._show()
            self._resting.start(round(1000 * _REST_FACTOR * (time.perf_counter() - began)))

    def _keep(self) -> None:
        if self._kept is not self.document.result:
            self._before, self._kept, self._changes = self._kept, self.document.result, None
        if self.result is not self.document.result:
            self._show()

    def _forget(self) -> None:
        self._before = self.order = self.key = None
        self._show()

    def _show(self) -> None:
        result = self.result = self.document.result
        if result is None or self.order not in result.shop.orders:
            self.order = self.key = None
        elif self.key and self.key not in result.plan.by_key:
            siblings = result.plan.by_step.get(self.key[:2])
            self.key = siblings[-1].key if siblings else None
        self._explanation = self._changes = None
        self._match()
        self.plan_changed.emit()
        self.focus_changed.emit()
