"""A plan's rows beside what the shop says about each."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lsdesk.model.arrays import Flags, Floats, Indices, ranges
from lsdesk.model.arrays.calendars import Calendars
from lsdesk.model.arrays.spans import Spans
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.model.shop import Shop


class Queues(NamedTuple):
    """The rows of the work that has not begun. A load is its leading row."""

    heads: Indices  # the first on each machine
    later: Indices  # all others, as they run
    earlier: Indices  # what runs before each of those


class Needs(NamedTuple):
    """One entry for each row and each crew or tool that it needs, by row. A load is its leading row."""

    row: Indices
    resource: Indices
    setup: Floats
    run: Floats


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

    def is_on(self, kind: str) -> Flags:
        """For each row, whether its machine is of this kind."""
        return np.asarray((self.tasks.machine_kind == kind)[self.machine])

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
        return self.rows.by_task[ranges(first[these], count[these])], self.rows.by_task[
            ranges(first[those], count[these])
        ]

    def rows_of(self, order: str, step: str) -> list[int]:
        """By sublot."""
        task = self.tasks.task_numbers.get((order, step))
        by_task, first, count = self._listed
        return [] if task is None else by_task[first[task] : first[task] + count[task]]

    def row_of(self, key: Key) -> int | None:
        return next((row for row in self.rows_of(*key[:2]) if self.plan.operations[row].sublot == key[2]), None)

    @cached_property
    def _listed(self) -> tuple[list[int], list[int], list[int]]:
        return self.rows.by_task.tolist(), self.sublots[0].tolist(), self.sublots[1].tolist()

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
    def leader(self) -> Indices:
        """For each row, the first row of its load. Off batch machines that is the row itself."""
        rows, slack = self.rows, self.shop.clock.tolerance
        leader = np.arange(len(rows.end))
        if self.tasks.has_loads:
            batched = rows.by_machine[self.is_on("batch")[rows.by_machine]]
            begun = batched[~self.is_free[batched]]
            begun = begun[np.lexsort((rows.end[begun], rows.start[begun], self.machine[begun]))]
            # The floor may book a load's setup on only one of its members.
            for queue, times in ((batched[self.is_free[batched]], [rows.setup_start]), (begun, [])):
                moments = np.array([*times, rows.start, rows.end])[:, queue]
                opens = np.diff(self.machine[queue], prepend=-1) != 0
                opens[1:] |= (abs(np.diff(moments)) > slack).any(axis=0)
                leader[queue] = queue[opens][np.cumsum(opens) - 1]
        return leader

    @cached_property
    def is_leader(self) -> Flags:
        return np.asarray(self.leader == np.arange(len(self.leader)))

    def load_totals(self, values: Floats) -> Floats:
        """For each row, the sum over its load."""
        return np.bincount(self.leader, values)[self.leader].astype(float) if self.tasks.has_loads else values

    def load_maxima(self, values: Floats) -> Floats:
        """For each row, the largest value in its load."""
        if not self.tasks.has_loads:
            return values
        largest = values.copy()
        np.maximum.at(largest, self.leader, values)
        return largest[self.leader]

    @cached_property
    def sublot_time(self) -> Floats:
        """What the row, or its load, pays whatever its size."""
        if not self.tasks.has_loads:
            return self.routing("sublot_time")
        loads = np.ceil(self.routing("load_share") * self.rows.quantity - LOAD_TOLERANCE).clip(min=1)
        return self.load_maxima(self.routing("sublot_time") * loads)

    @cached_property
    def run_time(self) -> Floats:
        """Of the row, or its load."""
        return np.asarray(self.sublot_time + self.load_totals(self.routing("unit_time") * self.rows.quantity))

    @cached_property
    def queues(self) -> Queues:
        running = self.rows.by_machine[(self.is_free & self.is_leader)[self.rows.by_machine]]
        is_head = np.diff(self.rows.machine[running], prepend=-1) != 0
        return Queues(running[is_head], running[~is_head], running[:-1][~is_head[1:]])

    @cached_property
    def previous(self) -> Indices:
        """For each row in `queues`, the row that its machine comes from, begun or not; else -1."""
        (heads, later, earlier), previous = self.queues, np.full(len(self.rows.end), -1)
        previous[later] = earlier
        for head, op in zip(heads.tolist(), self.operations(heads), strict=True):
            if (last := self.shop.last_begun.get(op.machine)) and (row := self.row_of(last.key)) is not None:
                previous[head] = row if self.machine[row] == self.machine[head] else -1
        return previous

    @cached_property
    def repeats_work(self) -> Flags:
        """Whether the row follows the same product and step on a single machine."""
        kind = self.tasks.kind[self.task]
        return np.asarray((self.previous >= 0) & (kind == kind[self.previous]) & self.is_on("single"))

    @cached_property
    def needs(self) -> Needs:
        tasks, resources = self.tasks, max(1, len(self.tasks.is_tool))
        counts = tasks.need_count[self._mode]
        resource, setup, run = tasks.needs[ranges(tasks.first_need[self._mode], counts)].T
        codes, entry = np.unique(np.repeat(self.leader, counts) * resources + resource.astype(int), return_inverse=True)
        largest = np.zeros((2, len(codes)))
        np.maximum.at(largest[0], entry, setup)
        np.maximum.at(largest[1], entry, run)
        return Needs(codes // resources, codes % resources, *largest)

    @cached_property
    def calendars(self) -> Calendars:
        return Calendars(self.tasks.calendars, self.tasks.calendar[self.machine])

    @cached_property
    def worked(self) -> Floats:
        """The machine's working time until the setup's start, until the start, and until the end."""
        return self.calendars.worked(np.array([self.rows.setup_start, self.rows.start, self.rows.end]))

    @cached_property
    def pauses(self) -> Spans:
        """Those of begun work are the shop's, whatever the plan lists."""
        planned = {key: spans for key, spans in self.plan.pauses.items() if key not in self.shop.begun}
        listed = {**planned, **self.shop.begun_pauses}
        return Spans.of({row: spans for key, spans in listed.items() if (row := self.row_of(key)) is not None})

    @cached_property
    def paused(self) -> Floats:
        """For each pause, the working time that it takes from the setup, and from the run."""
        rows, calendars = self.rows, self.calendars.of(self.pauses.row)
        parts = self.pauses.within(rows.setup_start, rows.start), self.pauses.within(rows.start, rows.end)
        return np.array([calendars.worked(part.end) - calendars.worked(part.begin) for part in parts])

    @cached_property
    def took(self) -> Floats:
        """For how long the setup is really under way, and the run."""
        took = np.diff(self.worked, axis=0)
        if self.plan.pauses or self.shop.begun_pauses:
            took -= [np.bincount(self.pauses.row, part, len(self.rows.end)) for part in self.paused]
        return took
