"""A plan's rows beside what the shop says about each."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from lsdesk.model.arrays import Flags, Floats, Indices
from lsdesk.model.arrays.calendars import Calendars
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop


class Ledger:
    """Raises KeyError if the plan names an order, a step or a machine that the shop does not allow."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self.shop, self.plan, self.rows, self.tasks = shop, plan, plan.arrays, shop.arrays
        # Unlike those of `rows`, these numbers are the shop's.
        self.task_numbers = np.array([self.tasks.task_numbers[task] for task in self.rows.tasks], dtype=np.intp)
        machine_numbers = np.array([self.tasks.machine_numbers[name] for name in self.rows.machines], dtype=np.intp)
        self.task, self.machine = self.task_numbers[self.rows.task], machine_numbers[self.rows.machine]
        self._mode = self.tasks.modes(self.task, self.machine)

    def routing(self, column: str) -> Floats:
        """For each row, this column of the routing row that it runs on."""
        return self.tasks.routing[column][self._mode]

    def of_machines(self, values: Iterable[float]) -> Floats:
        """From one value for each of the shop's machines to one for each row."""
        return np.fromiter(values, float)[self.machine]

    def machine_totals(self, values: Floats | Flags) -> list[float]:
        totals: list[float] = np.bincount(self.machine, values, len(self.shop.machines)).tolist()
        return totals

    @cached_property
    def order_spans(self) -> tuple[Floats, Floats]:
        """For each of the shop's orders, its first setup start and its last end."""
        first, last = np.full(len(self.shop.orders), np.inf), np.zeros(len(self.shop.orders))
        np.minimum.at(first, self.tasks.order[self.task], self.rows.setup_start)
        np.maximum.at(last, self.tasks.order[self.task], self.rows.end)
        return first, last

    @cached_property
    def sublots(self) -> tuple[Indices, Indices]:
        """For each of the shop's tasks, where its rows begin in `rows.by_task`, and how many they are."""
        first, count = np.zeros((2, len(self.tasks.tasks)), dtype=np.intp)
        first[self.task_numbers], count[self.task_numbers] = self.rows.first, self.rows.count
        return first, count

    def side_by_side(self, these: Indices, those: Indices) -> tuple[Indices, Indices]:
        """The rows of pairs of tasks that have as many sublots as each other, sublot by sublot."""
        first, count = self.sublots
        counts = count[these]
        sublot = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        ours, theirs = (self.rows.by_task[np.repeat(first[tasks], counts) + sublot] for tasks in (these, those))
        return ours, theirs

    def operations(self, rows: Indices) -> Iterator[Operation]:
        return map(self.plan.operations.__getitem__, rows.tolist())

    @cached_property
    def begin(self) -> Floats:
        """The moment from which the sublot has to be at the machine."""
        return self.rows.setup_start if self.shop.settings.setups == "attached" else self.rows.start

    @cached_property
    def is_free(self) -> Flags:
        """Begun work is a fact: no rule of timing is held against it."""
        if not (begun := self.shop.begun):
            return np.ones(len(self.plan.operations), dtype=bool)
        return np.array([op[:3] not in begun for op in self.plan.operations], dtype=bool)

    @cached_property
    def run_time(self) -> Floats:
        return np.asarray(self.routing("sublot_time") + self.routing("unit_time") * self.rows.quantity)

    @cached_property
    def calendars(self) -> Calendars:
        return Calendars([machine.calendar for machine in self.shop.machines.values()], self.machine)

    @cached_property
    def worked(self) -> Floats:
        """The machine's working time until the setup's start, until the start, and until the end."""
        return self.calendars.worked(np.array([self.rows.setup_start, self.rows.start, self.rows.end]))
