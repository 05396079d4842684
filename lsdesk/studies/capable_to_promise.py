"""The earliest that a new order can be ready while the other orders keep a promise."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from lsdesk.model.columns import Row
from lsdesk.model.errors import LsdeskError, suggestion
from lsdesk.model.figures import Figures
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.studies.order_insertion import keeps
from lsdesk.studies.solution_sharing import carried_over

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

    def next_problem(self, shop: Shop, new: str) -> Problem:
        is_first = self.target is None or self.best is None or self.deadlines is None
        if not is_first and self.target is not None and self.ready(new) > self.target + shop.clock.tolerance:
            self.out_of_reach = self.target
        self.target = self.out_of_reach if is_first else (self.out_of_reach + self.ready(new)) / 2
        cells: dict[str, Row] = {}
        if self.deadlines is None:
            cells[new] = {"due": self.target, "weight": _HEAVY * sum(order.weight for order in shop.orders.values())}
        else:
            cells = {name: {"due": self.deadlines.get(name), "weight": _HEAVY} for name in shop.orders}
            cells[new] = {"due": self.target, "weight": 1}
        rows = [{**row, **cells.get(row["order"], {})} for row in shop.problem.rows("orders")]
        return shop.problem.with_rows("orders", rows).with_settings(objective="tardiness")

    def ready(self, new: str) -> float:
        return self.best.figures.orders[new].completion if self.best else math.inf

    def consider(self, result: Result, new: str) -> None:
        def rank(figures: Figures) -> tuple[float, float]:
            return round(figures.orders[new].completion, 6), figures.objective

        is_kept = keeps(result, self.deadlines or {})
        if is_kept and (self.best is None or rank(result.figures) < rank(self.best.figures)):
            self.best = result


class Fitting(NamedTuple):
    today: Result
    shop: Shop  # with the new order
    new: str  # its name
    own: Result  # its plan in an empty shop
    promises: Sequence[Promise]

    def offer(self, plan: Plan, *, retimed: bool = False) -> None:
        if result := carried_over(self.shop, plan, retimed=retimed):
            for promise in self.promises:
                promise.consider(result, self.new)


def promises(today: Result, earliest: float) -> list[Promise]:
    """From the strictest to the loosest."""
    finish = {name: figures.completion for name, figures in today.figures.orders.items()}
    dues = {name: max(o.due, finish[name]) for name, o in today.shop.orders.items() if o.due is not None}
    dated = [Promise("No order becomes late, or more so", dues, earliest)] if dues else []
    return [Promise("No order finishes later", finish, earliest), *dated, Promise("It goes first", None, earliest)]


def with_new_order(shop: Shop, enquiry: Enquiry) -> tuple[Shop, str]:
    """And its name. It takes only the stock that no other order has."""
    known = [name for name, product in shop.products.items() if product.steps]
    if enquiry.product not in known:
        raise LsdeskError(f'No product "{enquiry.product}" has a routing. {suggestion(enquiry.product, known)}'.strip())
    name = next(name for number in count(1) if (name := f"New {number}") not in shop.orders)
    rows = [
        {**row, "from_stock": round(order.quantity - order.need, 9)}
        if order.product.name == enquiry.product and order.product.on_hand
        else row
        for row, order in zip(shop.problem.rows("orders"), shop.orders.values(), strict=True)
    ]
    rows.append({"order": name, "product": enquiry.product, "quantity": enquiry.quantity})
    return checked_shop(shop.problem.with_rows("orders", rows)), name


def alone(shop: Shop, new: str) -> Problem:
    """The new order in an empty shop."""
    order = shop.orders[new]
    row = {"order": new, "product": order.product.name, "quantity": order.need, "from_stock": 0}
    problem = shop.problem.with_rows("orders", [row]).with_rows("pins", ()).with_rows("progress", ())
    return problem.with_settings(objective="makespan")


def insertions(today: Result, own: Plan, tries: int) -> Iterator[Plan]:
    """Wishes with the new order's `own` plan behind all other work, and then ever earlier."""
    begin = min(op.setup_start for op in own.operations)
    for number in range(tries, -1, -1):
        by = (max(begin, today.figures.makespan) - begin) * number / tries
        moved = (
            op._replace(setup_start=op.setup_start + by, start=op.start + by, end=op.end + by) for op in own.operations
        )
        yield Plan((*today.plan.operations, *moved))
