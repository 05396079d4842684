"""What the parts of the board share: the plan on show, what is selected in it, and what is searched for."""

from PySide6.QtCore import QObject, Signal

from lsdesk.adjust.changes import Changes, compare
from lsdesk.adjust.explaining import Explanation, explain_finish, explain_order
from lsdesk.charts.gantt import Focus
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Job
from lsdesk.model.errors import LsdeskError
from lsdesk.model.flow import operations_of
from lsdesk.model.instructions import Instructions
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result

_EXPLAINED_AT_ONCE = 1000  # operations: the finish of a larger plan takes long enough to be felt


def _explained(result: Result, order: str | None) -> Explanation:
    """A plan that cannot be explained can still be looked at."""
    try:
        return explain_order(result, order) if order else explain_finish(result)
    except LsdeskError as error:
        return Explanation("No explanation", str(error), [], [], [], None)


class BoardState(QObject):
    result_changed = Signal()  # be it only in its bound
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
        self.baseline: Result | None = None  # while set, changes count from it, over more than one step
        self._query = ""
        self._kept, self._before = document.result, document.result  # the last two that were undo steps
        self._explanations: dict[str | None, Explanation] = {}  # by order
        self._explaining: Job | None = None
        self._changes: tuple[Result, Changes] | None = None  # with what they count from
        self._instructions: Instructions | None = None
        document.result_changed.connect(self._show)
        document.changed.connect(self._keep)
        document.loaded.connect(self._forget)

    @property
    def is_live(self) -> bool:
        """Whether the plan is that of a search which is still running."""
        return self.result is not self._kept

    @property
    def operation(self) -> Operation | None:
        return self.result.plan.by_key[self.key] if self.result and self.key else None

    @property
    def order_operations(self) -> list[Operation]:
        return operations_of(self.result.shop, self.result.plan, self.order) if self.result and self.order else []

    @property
    def instructions(self) -> Instructions:
        """There has to be a plan."""
        assert self.result
        self._instructions = self._instructions or Instructions(self.result.shop, self.result.plan)
        return self._instructions

    @property
    def explanation(self) -> Explanation | None:
        """Of the selected order, or else of the whole plan. If None, `focus_changed` tells when it is ready."""
        if (result := self.result) is None:
            return None
        order = self.order if self.order in result.plan.sublot_counts else None
        if order not in self._explanations:
            if order or len(result.plan.operations) <= _EXPLAINED_AT_ONCE:
                self._explanations[order] = _explained(result, order)
            elif not self._explaining and not self.is_live:
                self._explaining = Job(lambda _: _explained(result, None), self)
                self._explaining.succeeded.connect(self._take_explanation)
        return self._explanations.get(order)

    @property
    def changes(self) -> Changes | None:
        """Since before the last step, or before the search that is running."""
        before = self.baseline or (self._kept if self.is_live else self._before)
        if not before or not self.result or before is self.result or before.shop.clock != self.result.shop.clock:
            return None
        if self._changes is None or self._changes[0] is not before:
            self._changes = before, compare(before, self.result)
        return self._changes[1]

    @property
    def focus(self) -> Focus:
        orders = frozenset([self.order]) if self.order else None if self.matches is None else frozenset(self.matches)
        if self.shows_chain and (why := self.explanation):
            ops = (*(link.operation for link in why.chain), *why.blockers)
            return Focus(orders or frozenset(), frozenset(op.key for op in ops))
        return Focus(orders)

    def select(self, order: str | None, key: Key | None = None, *, reveal: bool = False) -> None:
        if (order, key) != (self.order, self.key):
            self.order, self.key = order, key
            self.focus_changed.emit()
        if reveal:
            self.reveal.emit([self.operation] if key else self.order_operations)

    def select_operation(self, operation: Operation, *, reveal: bool = True) -> None:
        self.select(operation.order, operation.key, reveal=reveal)

    def search(self, query: str) -> None:
        self._query, self.order, self.key = query.strip().casefold(), None, None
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

    def compare_with_last_step(self) -> None:
        """Changes go on counting from before the last step, through the search that follows it."""
        self.baseline = self._before

    def _match(self) -> None:
        orders = self.result.shop.orders.values() if self.result else ()
        found = (each.name for each in orders if self._query in f"{each.name}\n{each.product.name}".casefold())
        self.matches = list(found) if self._query else None

    def _take_explanation(self, explanation: Explanation) -> None:
        self._explanations[None], self._explaining = explanation, None
        self.focus_changed.emit()

    def _keep(self) -> None:
        if self._kept is not self.result:
            self._before, self._kept, self.baseline = self.baseline or self._kept, self.result, None
            self.focus_changed.emit()

    def _forget(self) -> None:
        self._before = self.order = self.key = None
        self.plan_changed.emit()
        self.focus_changed.emit()

    def _show(self) -> None:
        old, result = self.result, self.document.result
        self.result = result
        self.result_changed.emit()
        if old and result and old.plan is result.plan and old.shop is result.shop:
            if old is self._kept and not self.document.is_previewing:
                self._kept = result
            return
        if result is None or self.order not in result.shop.orders:
            self.order = self.key = None
        elif self.key and self.key not in result.plan.by_key:
            siblings = result.plan.by_step.get(self.key[:2])
            self.key = siblings[-1].key if siblings else None
        if self._explaining:
            self._explaining.abandon()
        self._explanations, self._explaining, self._changes, self._instructions = {}, None, None, None
        self._match()
        self.plan_changed.emit()
        self.focus_changed.emit()
