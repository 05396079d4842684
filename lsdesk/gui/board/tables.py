"""The tables under the chart. Selecting in one selects on the chart, and the other way round."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from lsdesk.adjust.changes import OrderChange, shift_in_words
from lsdesk.charts.gantt.loads import format_fill
from lsdesk.gui.board.descriptions import sizes, states, verdict
from lsdesk.gui.board.listing import Field, Item, Listing
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.theme import sentence
from lsdesk.model.clock import Clock
from lsdesk.model.flow import operations_of
from lsdesk.model.lateness import is_finished
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.usage import started_quantity
from lsdesk.model.wording import format_due, format_moment, format_number


def _moment(
    result: Result,
    title: str,
    value: Callable[[Item], float | None],
    words: Callable[[Clock, float], str] = format_moment,
) -> Field[Item]:
    def text(item: Item) -> str:
        return "" if (moment := value(item)) is None else words(result.shop.clock, moment)

    return Field(title, text, lambda item: math.inf if (moment := value(item)) is None else moment)


def _number(title: str, value: Callable[[Item], float]) -> Field[Item]:
    return Field(title, lambda item: format_number(value(item)), value, is_number=True)


class OrderTable(Listing[str]):
    def content(self, result: Result) -> tuple[Sequence[Field[str]], list[str]]:
        orders, figures, details = result.shop.orders, result.figures.orders, self._state.details

        def urgency(name: str) -> float:
            """Finished orders come last, however late they were."""
            return math.inf if is_finished(result, name) else -figures[name].lateness

        fields: list[Field[str]] = [
            Field("Order", str),
            Field("Product", lambda name: orders[name].product.name),
            _number("Quantity", lambda name: orders[name].quantity),
            Field("Sublots", lambda name: sizes(result, name), lambda name: figures[name].sublots),
            _moment(result, "Finishes", lambda name: figures[name].completion if orders[name].need else None),
            _moment(result, "Due", lambda name: orders[name].due, format_due),
            Field(
                "State",
                lambda name: "⚠ " * bool(orders[name].remarks) + verdict(result, name),
                urgency,
                is_alarming=lambda name: urgency(name) < 0,
            ),
        ]
        if released := self._state.released:
            fields.append(Field("Sizes", lambda name: "Locked" if name in released else ""))
        if any(order.remarks for order in orders.values()):
            fields.append(Field("Warning", lambda name: " ".join(map(sentence, orders[name].remarks))))
        fields += [Field(each.label, partial(details.text, each)) for each in details.columns if each.is_of_order]
        return fields, sorted(self._state.matches.orders if self._state.matches else orders, key=urgency)

    def selected(self) -> Sequence[str]:
        return self._state.orders

    def choose(self, items: Sequence[str]) -> None:
        _select_orders(self._state, items)


class SublotTable(Listing[Operation]):
    def content(self, result: Result) -> tuple[Sequence[Field[Operation]], list[Operation]]:
        state = states(result)
        fields: list[Field[Operation]] = [
            Field("Order", lambda op: op.order),
            Field("Step", lambda op: op.step),
            _number("Sublot", lambda op: op.sublot),
            _number("Quantity", lambda op: op.quantity),
            Field("Machine", lambda op: op.machine),
            _moment(result, "Starts", lambda op: op.start),
            _moment(result, "Ends", lambda op: op.end),
            Field("State", lambda op: state.get(op.key, "")),
        ]
        shop, instructions = result.shop, self._state.instructions
        if loads := instructions.loads:
            fills = Field[Operation](
                "Load",
                lambda op: f"{loads[op.key][0]}: {format_fill(loads[op.key][1].fill)}" if op.key in loads else "",
                lambda op: loads[op.key][1].fill if op.key in loads else 0,
            )
            fields.append(fills)
        if shop.arrays.has_needs:
            fields.append(Field("Needs", instructions.resources))
        if instructions.has_scrap:
            fields.insert(4, _number("Start with", partial(started_quantity, shop)))
        details, matches = self._state.details, self._state.matches
        own_first = sorted(details.columns, key=lambda each: each.is_of_order)
        fields += [Field(each.label, partial(details.text_at, each)) for each in own_first]
        ops = (op for name in shop.orders for op in operations_of(shop, result.plan, name))
        return fields, list(filter(matches.has, ops) if matches else ops)

    def selected(self) -> Sequence[Operation]:
        return self._state.operations

    def choose(self, items: Sequence[Operation]) -> None:
        self._state.select_many(keys=[op.key for op in items])
        if len(items) == 1:
            self._state.reveal.emit(list(items))


class ChangeTable(Listing[OrderChange]):
    WHEN_EMPTY = "No order differs from the plan before."

    def content(self, result: Result) -> tuple[Sequence[Field[OrderChange]], list[OrderChange]]:
        fields: list[Field[OrderChange]] = [
            Field("Order", lambda each: each.order),
            _moment(result, "Was to finish", lambda each: each.was),
            _moment(result, "Finishes", lambda each: each.becomes),
            Field(
                "Difference",
                lambda each: shift_in_words(result.shop, each.delay),
                lambda each: -each.delay,
                is_alarming=lambda each: each.delay > 0,
            ),
            Field("What changed", lambda each: each.what),
        ]
        return fields, changes.orders if (changes := self._state.changes) else []

    def selected(self) -> Sequence[OrderChange]:
        changes, orders = self._state.changes, set(self._state.orders)
        return [each for each in changes.orders if each.order in orders] if changes else []

    def choose(self, items: Sequence[OrderChange]) -> None:
        _select_orders(self._state, [each.order for each in items if each.becomes is not None])


def _select_orders(state: BoardState, orders: Sequence[str]) -> None:
    state.select_many(orders)
    if len(orders) == 1:
        state.reveal.emit(state.operations)
