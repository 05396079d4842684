"""The plan: which sublot runs where and when."""

from bisect import insort
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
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
        for operation in sorted(self.operations, key=_running_order):
            machines[operation.machine].append(operation)
        return dict(machines)

    @cached_property
    def sublot_counts(self) -> Mapping[str, int]:
        """For each order with operations, the sublots of its most split step."""
        counts: dict[str, int] = {}
        for (order, _), operations in self.by_step.items():
            counts[order] = max(counts.get(order, 0), len(operations))
        return counts

    def revised(self, operations: Iterable[Operation]) -> "Plan":
        """With these in place of those with the same keys. It inherits the indices that they leave as they are."""
        new = {operation.key: operation for operation in operations}
        by_key = {**self.by_key, **new}
        by_step = {**self.by_step, **{key[:2]: [by_key[op.key] for op in self.by_step[key[:2]]] for key in new}}
        by_machine = dict(self.by_machine)
        gone, come = {id(self.by_key[key]) for key in new}, Plan(tuple(new.values())).by_machine
        for machine in {*come, *(self.by_key[key].machine for key in new)}:
            queue = [op for op in by_machine.pop(machine, ()) if id(op) not in gone]
            for operation in come.get(machine, ()):
                insort(queue, operation, key=_running_order)
            by_machine |= {machine: queue} if queue else {}
        plan = Plan(tuple(by_key.values()))
        if all(op.end - op.setup_start > 1e-6 for op in new.values()):  # else row order has a say
            vars(plan).update(by_key=by_key, by_step=by_step, by_machine=by_machine, sublot_counts=self.sublot_counts)
        return plan

    def orders_unlike(self, other: "Plan") -> set[str]:
        steps = self.by_step.keys() | other.by_step.keys()
        return {step[0] for step in steps if self.by_step.get(step) != other.by_step.get(step)}

    def of_orders(self, orders: Container[str]) -> "Plan":
        return Plan(tuple(op for (order, _), ops in self.by_step.items() if order in orders for op in ops))

    def __repr__(self) -> str:
        return f"<Plan of {len(self.operations)} operations>"


def _running_order(operation: Operation) -> tuple[float, float]:
    return round(operation.setup_start, 7), round(operation.end, 7)
