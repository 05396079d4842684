"""A plan as the shop floor meets it: sublots that travel from machine to machine."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from lsdesk.model.figures import OrderFigures
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.shop import Order, Shop


class Sublot(NamedTuple):
    order: Order
    number: int
    out_of: int
    operations: Sequence[Operation]  # in the routing's order

    @property
    def quantity(self) -> float:
        return self.operations[0].quantity

    @property
    def begins(self) -> float:
        return min(op.setup_start for op in self.operations)

    @property
    def ends(self) -> float:
        return max(op.end for op in self.operations)


def sublots_of(shop: Shop, plan: Plan) -> Iterator[Sublot]:
    """Every sublot, by order. A variable sublot lasts only as far as its step's sizes stay the same."""
    for order in shop.orders_to_make:
        steps = [plan.by_step[order.name, step] for step in order.steps]
        legs = [list(leg) for _, leg in groupby(steps, _sizes)] if order.sizing.kind == "variable" else [steps]
        for leg in legs:
            for number, operations in enumerate(zip(*leg, strict=True), 1):
                yield Sublot(order, number, len(leg[0]), operations)


def done_keys(shop: Shop) -> set[Key]:
    """The operations that are recorded as done."""
    return shop.begun.keys() - shop.running


def send_ahead_quantity(order: Order, plan: Plan) -> float | None:
    """The size of all the order's sublots but a smaller last one at each step, if there is such a size."""
    steps = [_sizes(plan.by_step[order.name, step]) for step in order.steps]
    quantity = max(map(max, steps))
    return quantity if all(size == quantity for sizes in steps for size in sizes[:-1]) else None


def order_state(order: Order, figures: OrderFigures) -> str:
    if not order.need:
        return "Reported done" if order.finished else "From stock" if order.quantity else "Nothing to make"
    if order.due is None:
        return "No due date"
    return "Late" if figures.lateness else "On time"


def _sizes(operations: Sequence[Operation]) -> list[float]:
    return [round(op.quantity, 4) for op in operations]
