"""Builds the table of arcs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from lsdesk.model.shop import Order
from lsdesk.solve.schedule.data import VARIABLE, ArcRow, OrderRow


class Arcs:
    """Iterating gives the table: for each task its inputs, and then its outputs."""

    def __init__(self, orders: Sequence[Order], rows: Sequence[OrderRow], tasks: Mapping[tuple[str, str], int]) -> None:
        self._slots = [row.slots for row in rows for _ in range(row.tasks)]
        self.first_ops = [0, *accumulate(self._slots)]
        self._inputs: list[list[ArcRow]] = [[] for _ in tasks]
        self._outputs: list[list[ArcRow]] = [[] for _ in tasks]
        for order, row in zip(orders, rows, strict=True):
            for task, step in enumerate(order.steps.values(), row.first_task):
                for feeder in step.after:
                    self._add_flow(tasks[order.name, feeder], task, row)
        self._firsts = [0, *accumulate(len(a) + len(b) for a, b in zip(self._inputs, self._outputs, strict=True))]

    def __iter__(self) -> Iterator[ArcRow]:
        return (arc for pair in zip(self._inputs, self._outputs, strict=True) for arcs in pair for arc in arcs)

    def span(self, task: int) -> tuple[int, int, int, int]:
        """The first and the number of its inputs, and the same of its outputs."""
        first, inputs = self._firsts[task], len(self._inputs[task])
        return first, inputs, first + inputs, len(self._outputs[task])

    def is_pooled(self, task: int) -> bool:
        return not all(arc.is_direct for arc in self._inputs[task])

    def _add_flow(self, source: int, target: int, order: OrderRow) -> None:
        shift = (target - source) * order.slots
        supply, use = ArcRow(source, -shift), ArcRow(target, shift)
        if order.sublots == VARIABLE and order.slots > 1:
            supply, use = self._pooled(supply)._replace(most=math.inf, units=math.inf), self._pooled(use)
        self._inputs[target].append(supply)
        self._outputs[source].append(use)

    def _pooled(self, arc: ArcRow) -> ArcRow:
        return arc._replace(is_direct=False, first_op=self.first_ops[arc.task], slots=self._slots[arc.task])
