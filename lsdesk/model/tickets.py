"""The travel tickets that were printed, and which of them a plan still bears out.

A ticket stays valid while its product, size, due date and machines do. Times shift with every replan, and do not count.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, Self

from lsdesk.model.orders import Order
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.sublots import Sublot, done_keys, sublots_of
from lsdesk.model.ticket_codes import code_of, units_behind
from lsdesk.model.wording import format_due, format_number


@dataclass(frozen=True)
class PrintedTicket:
    order: str
    product: str
    due: str  # as printed
    sublot: int
    quantity: float
    behind: float  # the units in the order's later sublots
    route: tuple[tuple[str, str], ...]  # steps with their machines
    printed_at: datetime

    @classmethod
    def of(cls, sublot: Sublot, shop: Shop, plan: Plan, printed_at: datetime) -> Self:
        code, order = code_of(sublot, plan), sublot.order
        route = tuple((op.step, op.machine) for op in sublot.operations)
        due = due_text(shop, order)
        return cls(order.name, order.product.name, due, code.sublot, code.quantity, code.behind or 0, route, printed_at)

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> Self:
        """Raises ValueError, TypeError or KeyError if it is damaged."""
        return cls(
            order=str(saved["order"]),
            product=str(saved["product"]),
            due=str(saved["due"]),
            sublot=int(str(saved["sublot"])),
            quantity=float(str(saved["quantity"])),
            behind=float(str(saved["behind"])),
            route=tuple((str(step), str(machine)) for step, machine in saved["route"]),
            printed_at=datetime.fromisoformat(saved["printed_at"]).replace(tzinfo=None),
        )

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "route": list(map(list, self.route)), "printed_at": self.printed_at.isoformat()}


class VoidTicket(NamedTuple):
    ticket: PrintedTicket
    reason: str


class TicketReview:
    """The printed tickets held against a plan. Those whose work is all done are neither valid nor void."""

    def __init__(self, shop: Shop, plan: Plan, printed: Iterable[PrintedTicket]) -> None:
        self._shop, self._plan, self._done = shop, plan, done_keys(shop)
        self.valid: dict[Key, PrintedTicket] = {}  # by each operation on it that is not done
        self.void: list[VoidTicket] = []
        for ticket in printed:
            if reason := self._fault(ticket):
                self.void.append(VoidTicket(ticket, reason))
            else:
                ops = (self._operation(ticket, step) for step, _ in ticket.route)
                self.valid |= {op.key: ticket for op in ops if op and op.key not in self._done}

    @cached_property
    def unfinished(self) -> list[Sublot]:
        """The sublots that need a ticket."""
        sublots = sublots_of(self._shop, self._plan)
        return [sublot for sublot in sublots if any(op.key not in self._done for op in sublot.operations)]

    def has_ticket(self, sublot: Sublot) -> bool:
        return all(op.key in self.valid or op.key in self._done for op in sublot.operations)

    def after_printing(
        self, sublots: Sequence[Sublot], announced: Container[VoidTicket], printed_at: datetime
    ) -> tuple[PrintedTicket, ...]:
        """What to remember once these tickets are out, and the floor has been told of the `announced` void ones."""
        reprinted = {op.key for sublot in sublots for op in sublot.operations}
        kept = dict.fromkeys(ticket for key, ticket in self.valid.items() if key not in reprinted)
        new = (PrintedTicket.of(sublot, self._shop, self._plan, printed_at) for sublot in sublots)
        return (*(void.ticket for void in self.void if void not in announced), *kept, *new)

    def _fault(self, ticket: PrintedTicket) -> str | None:
        order = self._shop.orders.get(ticket.order)
        if order is None or not (order.need or order.finished):
            return "The order is no longer planned"
        if order.product.name != ticket.product or any(step not in order.product.steps for step, _ in ticket.route):
            return "The product or its routing has changed"
        stops = [
            (self._operation(ticket, step), machine)
            for step, machine in ticket.route
            if not _has_passed(ticket, order, step)
        ]
        ahead = [(op, machine) for op, machine in stops if op is None or op.key not in self._shop.begun]
        for op, machine in ahead:
            if op is None:
                return "The order is split differently"
            if not _holds(ticket, order, op):
                return f"Its quantity is now {format_number(op.quantity, 3)}"
            if op.machine != machine:
                return f"Step {op.step} has moved from {machine} to {op.machine}"
        return "The due date has changed" if ahead and ticket.due != due_text(self._shop, order) else None

    def _operation(self, ticket: PrintedTicket, step: str) -> Operation | None:
        """The one that stands in the ticket's place at that step."""
        if not self._shop.orders[ticket.order].left:
            return self._plan.by_key.get((ticket.order, step, ticket.sublot))
        ops = self._plan.by_step.get((ticket.order, step), ())
        return next((op for op in ops if abs(units_behind(self._plan, op) - ticket.behind) <= SIZE_TOLERANCE), None)


def due_text(shop: Shop, order: Order) -> str:
    return "" if order.due is None else format_due(shop.clock, order.due)


def _has_passed(ticket: PrintedTicket, order: Order, step: str) -> bool:
    """Whether reported work takes in all of its units at that step."""
    if order.is_reported_done(step):
        return True
    return bool(order.left) and order.left[step] <= ticket.behind + SIZE_TOLERANCE


def _holds(ticket: PrintedTicket, order: Order, op: Operation) -> bool:
    """Whether `op` has the ticket's units, less any that are reported as done."""
    units = min(ticket.quantity, order.left[op.step] - ticket.behind) if order.left else ticket.quantity
    return abs(op.quantity - units) <= SIZE_TOLERANCE
