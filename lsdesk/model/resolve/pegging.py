"""Pegging: which stock, deliveries and orders serve which demands for components. First due, first served."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.material import NO_PARENT, Demand, Peg
from lsdesk.model.orders import Order, Product
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.rows import grouped
from lsdesk.model.routes import feeders_by_step

_NOTHING = 1e-9


@dataclass
class _Supply:
    left: float
    at: float = 0.0
    order: str | None = None
    given: float = 0.0


@dataclass
class _OpenDemand:
    order: str
    step: str
    component: str
    per_unit: float
    units: float
    short: float
    pegs: list[Peg] = field(default_factory=list)

    def take(self, supplies: deque[_Supply]) -> None:
        while supplies and self.short:
            supply = supplies[0]
            if (units := min(self.short, supply.left)) > _NOTHING:
                self.pegs.append(Peg(units, supply.at, supply.order, supply.given if supply.order else 0.0))
                supply.left, supply.given = supply.left - units, supply.given + units
            self.short = self.short - units if self.short - units > _NOTHING * max(1, self.units / 1000) else 0
            if supply.left <= _NOTHING:
                supplies.popleft()

    def closed(self, short_from: float) -> Demand:
        what = self.order, self.step, self.component
        return Demand(*what, self.per_unit, self.units, tuple(self.pegs), self.short, short_from)


def peg(
    problem: Problem,
    products: Mapping[str, Product],
    orders: Mapping[str, Order],
    stock: Mapping[str, float],
    clock: Clock,
    now: float,
) -> tuple[tuple[Demand, ...], Mapping[str, float]]:
    """The demands in the order in which they were served, and the stock that is left after them."""
    if not problem.rows("components"):
        return (), stock
    rows = {row["order"]: row for row in problem.rows("orders")}
    dues = _inherited_dues(orders, rows)
    by_due = sorted(orders.values(), key=lambda order: dues.get(order.name, math.inf))
    spent = list(_demands(problem, [order for order in by_due if order.record], _spent))
    demands = list(_demands(problem, by_due, _left))

    ranked: list[tuple[float, str, _Supply, str | None]] = []  # with the order that each is meant for
    for row in problem.rows("deliveries"):
        at = clock.moment(row["at"])
        ranked.append((at, row["product"], _Supply(row["quantity"], max(0.0, at)), None))
    for name, order in orders.items():
        if not feeds_nothing(rows[name]):
            rank = dues.get(name, clock.moment(rows[name].get("release", 0)))
            if order.finished_unstated:
                ranked.append((rank, order.product.name, _Supply(order.finished_unstated), rows[name].get("feeds")))
            ranked.append((rank, order.product.name, _Supply(order.need, order=name), rows[name].get("feeds")))
    on_hand = {demand.component: _Supply(stock[demand.component]) for demand in (*spent, *demands)}
    pools = defaultdict(deque[_Supply], {component: deque([supply]) for component, supply in on_hand.items()})
    meant_for = defaultdict[tuple[str, str], deque[_Supply]](deque)
    for _, product, supply, parent in sorted(ranked, key=lambda each: each[0]):
        pools[product].append(supply)
        if parent is not None:
            meant_for[parent, product].append(supply)

    for group in (spent, demands):
        for demand in group:
            demand.take(meant_for[demand.order, demand.component])
        for demand in group:
            demand.take(pools[demand.component])
    closed = tuple(demand.closed(now + products[demand.component].lead_time) for demand in demands)
    return closed, {**stock, **{component: supply.left for component, supply in on_hand.items()}}


def feeds_nothing(order: Row) -> bool:
    return str(order.get("feeds", "")).strip().casefold() == NO_PARENT


def _inherited_dues(orders: Mapping[str, Order], rows: Mapping[str, Row]) -> dict[str, float]:
    """An order without a due date takes that of the order that it feeds."""
    dues = {name: order.due for name, order in orders.items() if order.due is not None}
    feeders, waiting = grouped(rows.values(), "feeds"), list(dues)
    for parent in waiting:
        for name in (row["order"] for row in feeders.get(parent, ()) if row["order"] not in dues):
            dues[name] = dues[parent]
            waiting.append(name)
    return dues


def _left(order: Order, step: str) -> float:
    return order.sizing_at(step).need if step in order.steps else 0


def _spent(order: Order, step: str) -> float:
    """The units that have taken their components, although the stock on hand does not show that yet."""
    return order.record.unstated[step] + order.record.scrap.get(step, 0) if order.record else 0


def _demands(problem: Problem, orders: list[Order], units_at: Callable[[Order, str], float]) -> Iterator[_OpenDemand]:
    bills, routings = grouped(problem.rows("components"), "product"), grouped(problem.rows("routings"), "product")
    first_steps = {name: next(iter(feeders_by_step(routings[name]))) for name in bills.keys() & routings.keys()}
    for order in orders:
        for row in bills.get(order.product.name, ()):
            step = order.product.steps.get(row.get("step", first_steps.get(order.product.name, "")))
            if step and (units := (per_unit := row.get("quantity", 1) * step.started) * units_at(order, step.name)):
                yield _OpenDemand(order.name, step.name, row["component"], per_unit, units, short=units)
