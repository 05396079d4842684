"""Builds the table of arcs: from step to step, and from stock, deliveries and other orders to a step."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from lsdesk.model.shop import Demand, Order, Shop
from lsdesk.solve.native.kernel import NONE
from lsdesk.solve.schedule.data import VARIABLE, ArcRow, OrderRow


class Arcs:
    """Iterating gives the table: for each task its inputs, and then its outputs."""

    def __init__(
        self, shop: Shop, orders: Sequence[Order], rows: Sequence[OrderRow], tasks: Mapping[tuple[str, str], int]
    ) -> None:
        self._shop, self._tasks = shop, tasks
        self._slots = [row.slots for row in rows for _ in range(row.tasks)]
        self.first_ops = [0, *accumulate(self._slots)]
        self._inputs: list[list[ArcRow]] = [[] for _ in tasks]
        self._outputs: list[list[ArcRow]] = [[] for _ in tasks]
        for order, row in zip(orders, rows, strict=True):
            for step in order.steps.values():
                for feeder in step.after:
                    self._add_flow(order, feeder, step.name, is_direct=row.sublots != VARIABLE or row.slots == 1)
        for demand in shop.demands:
            self._add_demand(demand)
        self._firsts = [0, *accumulate(len(a) + len(b) for a, b in zip(self._inputs, self._outputs, strict=True))]

    def __iter__(self) -> Iterator[ArcRow]:
        return (arc for pair in zip(self._inputs, self._outputs, strict=True) for arcs in pair for arc in arcs)

    def span(self, task: int) -> tuple[int, int, int, int]:
        """The first and the number of its inputs, and the same of its outputs."""
        first, inputs = self._firsts[task], len(self._inputs[task])
        return first, inputs, first + inputs, len(self._outputs[task])

    def is_pooled(self, task: int) -> bool:
        return not all(arc.is_direct for arc in self._inputs[task])

    def _add_flow(self, order: Order, feeder: str, step: str, *, is_direct: bool) -> None:
        source, target = self._tasks[order.name, feeder], self._tasks[order.name, step]
        shift = self.first_ops[target] - self.first_ops[source]
        supply, use = ArcRow(source, -shift), ArcRow(target, shift)
        if not is_direct:
            waiting = order.sizing_at(step).need - order.sizing_at(feeder).need
            supply = self._pooled(source)._replace(shift=-shift, most=math.inf, units=math.inf, before=-waiting)
            use = self._pooled(target)._replace(shift=shift)
        self._inputs[target].append(supply)
        self._outputs[source].append(use)

    def _add_demand(self, demand: Demand) -> None:
        """What is short is a second demand: the units beyond the pegged ones wait for the lead time as well."""
        target, supplies = self._tasks[demand.order, demand.step], list[ArcRow]()
        begins, pegged = max(self._shop.orders[demand.order].release, self._shop.now), demand.units - demand.short
        for peg in demand.pegs:
            if peg.order is None:
                supplies.append(_dated(peg.units, peg.at))
                continue
            maker = self._shop.orders[peg.order]
            for number, step in enumerate(step.name for step in maker.steps.values() if not step.feeds):
                source, ahead = self._tasks[maker.name, step], maker.need - maker.sizing_at(step).need
                supplies.append(
                    self._pooled(source)._replace(units=peg.units, before=peg.before - ahead, is_joint=number > 0)
                )
                self._outputs[source].append(self._pooled(target))
        bought = [_dated(pegged, 0.0), _dated(demand.short, demand.short_from)] if demand.short else []
        for arcs, most in ((supplies, pegged), (bought, demand.units)):
            if any(arc.task != NONE or arc.at > begins for arc in arcs):
                # Rounding must not leave the last sublot a hair short.
                self._inputs[target] += (
                    arc._replace(arcs=len(arcs), rate=demand.per_unit, most=most * (1 - 1e-12)) for arc in arcs
                )

    def _pooled(self, task: int) -> ArcRow:
        return ArcRow(task, 0, is_direct=False, first_op=self.first_ops[task], slots=self._slots[task])


def _dated(units: float, at: float) -> ArcRow:
    return ArcRow(NONE, 0, is_direct=False, at=at, units=units, before=-units)
