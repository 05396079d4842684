"""The plan: which sublot runs where and when."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from lsdesk.model.calendar import Span

if TYPE_CHECKING:
    from lsdesk.model.arrays.plan import PlanArrays

Key = tuple[str, str, int]  # order, step and sublot: what names an operation from one plan to the next


class Operation(NamedTuple):
    """One sublot at one step. Times are in the problem's unit, from moment 0."""

    order: str
    step: str
    sublot: int  # counted from 1
    machine: str
    quantity: float
    setup_start: float
    start: float
    end: float

    @property
    def key(self) -> Key:
        return self.order, self.step, self.sublot

    @property
    def label(self) -> str:
        return f"Order {self.order}, step {self.step}, sublot {self.sublot}"


@dataclass(frozen=True, repr=False)
class Plan:
    """Operations on a batch machine that have the same times are one load."""

    operations: tuple[Operation, ...]  # in the sequence in which they were timed
    pauses: Mapping[Key, tuple[Span, ...]] = field(default_factory=dict, hash=False)  # of those that wait for a crew

    @cached_property
    def arrays(self) -> "PlanArrays":
        from lsdesk.model.arrays.plan import PlanArrays

        return PlanArrays(self.operations)

    @cached_property
    def by_key(self) -> Mapping[Key, Operation]:
        return {operation[:3]: operation for operation in self.operations}

    @cached_property
    def by_step(self) -> Mapping[tuple[str, str], list[Operation]]:
        """The operations of each (order, step), by sublot."""
        rows = self.arrays
        ops = [self.operations[row] for row in rows.by_task.tolist()]
        parts = zip(rows.tasks, rows.first.tolist(), rows.count.tolist(), strict=True)
        return {task: ops[first : first + length] for task, first, length in parts}

    @cached_property
    def by_machine(self) -> Mapping[str, list[Operation]]:
        """The operations on each machine that has any, as they run. At one instant, row order decides."""
        ops = [self.operations[row] for row in self.arrays.by_machine.tolist()]
        return {machine: list(queue) for machine, queue in groupby(ops, attrgetter("machine"))}

    @cached_property
    def sublot_counts(self) -> Mapping[str, int]:
        """For each order with operations, the sublots of its most split step."""
        counts: dict[str, int] = {}
        for (order, _), sublots in zip(self.arrays.tasks, self.arrays.count.tolist(), strict=True):
            if sublots > counts.get(order, 0):
                counts[order] = sublots
        return counts

    def build_indices(self) -> None:
        """Now and on this thread, so that whoever asks for one later does not have to wait."""
        _ = self.by_key, self.by_step, self.by_machine, self.sublot_counts

    def revised(self, rows: Sequence[int], **columns: Sequence[Any]) -> "Plan":
        """With other machines or times in these rows, and the same pauses. It inherits the indices, to save time."""
        if not rows:
            return self
        operations, by_key = list(self.operations), {**self.by_key}
        fields = dict(zip(Operation._fields, zip(*map(operations.__getitem__, rows), strict=True), strict=True))
        for row, values in zip(rows, zip(*(fields | columns).values(), strict=True), strict=True):
            operations[row] = by_key[values[:3]] = tuple.__new__(Operation, values)  # twice as quick as `_make`
        plan = Plan(tuple(operations), self.pauses)
        vars(plan).update(arrays=self.arrays.revised(rows, columns), by_key=by_key, sublot_counts=self.sublot_counts)
        return plan

    def __repr__(self) -> str:
        return f"<Plan of {len(self.operations)} operations>"
