"""What the parts of the board share: the plan on show, what is selected in it, and what is searched for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from lsdesk.adjust.changes import Changes, compare
from lsdesk.adjust.explaining import Explanation, explain_finish, explain_order
from lsdesk.adjust.pins import locked_orders
from lsdesk.charts.details import Detail, ShopDetails
from lsdesk.charts.gantt import Focus
from lsdesk.gui.board.finding import Matches, Query, find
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


def _surviving(result: Result, key: Key) -> Key | None:
    """Itself, or else the last sublot of its step."""
    siblings = result.plan.by_step.get(key[:2])
    return key if key in result.plan.by_key else siblings[-1].key if siblings else None


class BoardState(QObject):
    result_changed = Signal()  # be it only in its bound
    plan_changed = Signal()
    focus_changed = Signal()  # the selection, the search or what is drawn over the chart; also after `plan_changed`
    matches_changed = Signal()  # before `focus_changed`
    reveal = Signal(object)  # a list of operations that should be brought into sight

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.result = document.result
        self.orders: tuple[str, ...] = ()  # those that are selected
        self.keys: tuple[Key, ...] = ()  # the selected operations of those orders; none if they are selected whole
        self.query = Query()
        self.matches: Matches | None = None  # None without a search or a filter
        self.shows_chain = False
        self.shows_changes = False
        self.baseline: Result | None = None  # while set, changes count from it, over more than one step
        self._kept, self._before = document.result, document.result  # the last two that were undo steps
        self._explanations: dict[str | None, Explanation] = {}  # by order
        self._explaining: Job | None = None
        self._changes: tuple[Result, Changes] | None = None  # with what they count from
        self._instructions: Instructions | None = None
        self._details: ShopDetails | None = None
        self._released: set[str] | None = None
        document.result_changed.connect(self._show)
        document.changed.connect(self._keep)
        document.loaded.connect(self._forget)

    @property
    def is_live(self) -> bool:
        """Whether the plan is that of a search which is still running."""
        return self.result is not self._kept

    @property
    def order(self) -> str | None:
        """If it is the only one that is selected."""
        return self.orders[0] if len(self.orders) == 1 else None

    @property
    def key(self) -> Key | None:
        """If it is the only one that is selected."""
        return self.keys[0] if len(self.keys) == 1 else None

    @property
    def operation(self) -> Operation | None:
        return self.result.plan.by_key[self.key] if self.result and self.key else None

    @property
    def order_operations(self) -> list[Operation]:
        """All those of the selected orders."""
        result = self.result
        return [op for name in self.orders for op in operations_of(result.shop, result.plan, name)] if result else []

    @property
    def operations(self) -> list[Operation]:
        """What a command acts on: the selected operations, or else all those of the selected orders."""
        return (
            [self.result.plan.by_key[key] for key in self.keys] if self.result and self.keys else self.order_operations
        )

    @property
    def details(self) -> ShopDetails:
        """There has to be a plan."""
        assert self.result
        self._details = self._details or ShopDetails(self.result.shop)
        return self._details

    @property
    def released(self) -> set[str]:
        """The orders whose sizes are locked."""
        if self._released is None:
            self._released = locked_orders(self.result) if self.result else set()
        return self._released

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
        focus = Focus(frozenset(self.orders) or None)
        if self.matches and not self.orders:
            focus = Focus(self.matches.whole, self.matches.keys)
        if self.shows_chain and (why := self.explanation):
            ops = (*(link.operation for link in why.chain), *why.blockers)
            return Focus(focus.orders or frozenset(), frozenset(op.key for op in ops))
        return focus

    def select(self, order: str | None, key: Key | None = None, *, reveal: bool = False) -> None:
        self.select_many([order] if order else [], [key] if key else [])
        if reveal:
            self.reveal.emit(self.operations)

    def select_operation(self, operation: Operation, *, reveal: bool = True) -> None:
        self.select(operation.order, operation.key, reveal=reveal)

    def select_many(self, orders: Iterable[str] = (), keys: Sequence[Key] = ()) -> None:
        """The orders of the `keys` need not be named."""
        selection = tuple(dict.fromkeys([*orders, *(key[0] for key in keys)])), tuple(keys)
        if selection != (self.orders, self.keys):
            self.orders, self.keys = selection
            self.focus_changed.emit()

    def toggle(self, key: Key) -> None:
        self.select_many(keys=[each for each in self.keys if each != key] if key in self.keys else [*self.keys, key])

    def search(self, text: str) -> None:
        self._ask(replace(self.query, text=text.strip().casefold()))

    def filter(self, detail: Detail, values: frozenset[str]) -> None:
        """Keeps only these values of that detail, or with none of them, all."""
        filters = {**self.query.values, detail: values}
        self._ask(replace(self.query, values={each: kept for each, kept in filters.items() if kept}))

    def clear_filter(self) -> None:
        self._ask(replace(self.query, values={}))

    def select_next_match(self) -> None:
        if self.matches and (orders := self.matches.orders):
            place = orders.index(self.order) + 1 if self.order in orders else 0
            order = orders[place % len(orders)]
            self.select(order, min((key for key in self.matches.keys if key[0] == order), default=None), reveal=True)

    def show_chain(self, shown: bool) -> None:
        self.shows_chain = shown
        self.focus_changed.emit()

    def show_changes(self, shown: bool) -> None:
        self.shows_changes = shown
        self.focus_changed.emit()

    def compare_with_last_step(self) -> None:
        """Changes go on counting from before the last step, through the search that follows it."""
        self.baseline = self._before

    def _ask(self, query: Query) -> None:
        self.query, self.orders, self.keys = query, (), ()
        self._match()
        self.focus_changed.emit()

    def _match(self) -> None:
        self.matches = find(self.result, self.details, self.query) if self.result and self.query else None
        self.matches_changed.emit()

    def _take_explanation(self, explanation: Explanation) -> None:
        self._explanations[None], self._explaining = explanation, None
        self.focus_changed.emit()

    def _keep(self) -> None:
        if self._kept is not self.result:
            self._before, self._kept, self.baseline = self.baseline or self._kept, self.result, None
            self.focus_changed.emit()

    def _forget(self) -> None:
        self._before, self.orders, self.keys, self.query = None, (), (), Query()
        self._match()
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
        self.orders = tuple(name for name in self.orders if result and name in result.shop.orders)
        self.keys = tuple(dict.fromkeys(filter(None, (_surviving(result, key) for key in self.keys if result))))
        if self._explaining:
            self._explaining.abandon()
        self._explanations, self._explaining, self._changes = {}, None, None
        self._instructions = self._details = self._released = None
        self._match()
        self.plan_changed.emit()
        self.focus_changed.emit()
