"""Capable to promise: the earliest that a new order can be ready while the other orders keep their deadlines."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from lsdesk.model.figures import Figures
from lsdesk.model.plan import Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop

_HEAVY = 10  # the weight of whichever side must not give way


class Enquiry(NamedTuple):
    product: str
    quantity: float


@dataclass
class Promise:
    """Narrows the new order's date by bisection: each search tries to meet one date with nothing else overdue."""

    label: str
    deadlines: Mapping[str, float] | None  # of the other orders; None if they all give way
    out_of_reach: float  # no search has met this date
    best: Result | None = None
    target: float | None = None

    def next_shop(self, shop: Shop, new: str) -> Shop:
        """With the deadlines as due dates. It is not resolved again, so stock and parts stay pegged as they are."""
        is_first = self.target is None or self.best is None or self.deadlines is None
        if not is_first and self.target is not None and self.ready(new) > self.target + shop.clock.tolerance:
            self.out_of_reach = self.target
        self.target = self.out_of_reach if is_first else (self.out_of_reach + self.ready(new)) / 2
        orders = dict(shop.orders)
        if self.deadlines is not None:
            orders = {name: replace(each, due=self.deadlines.get(name), weight=_HEAVY) for name, each in orders.items()}
        weight = _HEAVY * sum(order.weight for order in orders.values()) if self.deadlines is None else 1
        orders[new] = replace(orders[new], due=self.target, weight=weight)
        penalty = 0 if shop.settings.objective == "cost" else shop.settings.split_penalty  # money is no lateness
        return replace(
            shop, orders=orders, settings=replace(shop.settings, objective="tardiness", split_penalty=penalty)
        )

    def ready(self, new: str) -> float:
        return self.best.figures.orders[new].completion if self.best else math.inf

    def consider(self, result: Result, new: str) -> None:
        def rank(figures: Figures) -> tuple[float, float]:
            return round(figures.orders[new].completion, 6), figures.objective

        is_kept = keeps(result, self.deadlines or {})
        if is_kept and (self.best is None or rank(result.figures) < rank(self.best.figures)):
            self.best = result


def keeps(result: Result, deadlines: Mapping[str, float]) -> bool:
    orders, slack = result.figures.orders, result.shop.clock.tolerance / 100
    return all(orders[name].completion <= last + slack for name, last in deadlines.items())


def promises(today: Result, earliest: float) -> list[Promise]:
    """From the strictest to the loosest."""
    finish = {name: figures.completion for name, figures in today.figures.orders.items()}
    dues = {name: max(o.due, finish[name]) for name, o in today.shop.orders.items() if o.due is not None}
    dated = [Promise("No order becomes late, or more so", dues, earliest)] if dues else []
    return [Promise("No order finishes later", finish, earliest), *dated, Promise("It goes first", None, earliest)]


def insertions(today: Result, own: Plan, tries: int) -> Iterator[Plan]:
    """Sequences to time, with the new order's `own` plan behind all other work, and then ever earlier."""
    begin = min(op.setup_start for op in own.operations)
    for number in range(tries, -1, -1):
        by = (max(begin, today.figures.makespan) - begin) * number / tries
        moved = (
            op._replace(setup_start=op.setup_start + by, start=op.start + by, end=op.end + by) for op in own.operations
        )
        yield Plan((*today.plan.operations, *moved))
