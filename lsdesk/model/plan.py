"""The plan: which sublot runs where and when."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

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
    operations: tuple[Operation, ...]

    @cached_property
    def by_key(self) -> Mapping[Key, Operation]:
        return {operation.key: operation for operation in self.operations}

    @cached_property
    def by_step(self) -> Mapping[tuple[str, str], list[Operation]]:
        """The operations of each (order, step), by sublot."""
        steps = defaultdict(list)
        for operation in sorted(self.operations, key=lambda each: each.sublot):
            steps[operation.order, operation.step].append(operation)
        return dict(steps)

    @cached_property
    def by_machine(self) -> Mapping[str, list[Operation]]:
        """The operations on each machine that has any, as they run. At one instant, row order decides."""
        machines = defaultdict(list)
        for operation in sorted(self.operations, key=lambda each: (round(each.setup_start, 7), round(each.end, 7))):
            machines[operation.machine].append(operation)
        return dict(machines)

    @cached_property
    def sublot_counts(self) -> Mapping[str, int]:
        """For each order with operations, the sublots of its most split step."""
        counts: dict[str, int] = {}
        for (order, _), operations in self.by_step.items():
            counts[order] = max(counts.get(order, 0), len(operations))
        return counts

    def __repr__(self) -> str:
        return f"<Plan of {len(self.operations)} operations>"
