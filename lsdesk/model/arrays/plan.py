"""What a plan says by itself, as arrays."""

from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from lsdesk.model.arrays import Indices

Name = TypeVar("Name", bound=Hashable)


class PlanArrays:
    """A task is one step of one order. Tasks and machines are numbered as they first come."""

    def __init__(self, operations: Sequence[tuple[Any, ...]]) -> None:
        orders, steps, sublots, machines, *numbers = zip(*operations, strict=True) if operations else [()] * 8
        self.tasks: list[tuple[str, str]]
        self.machines: list[str]
        self.tasks, self.task = numbered(zip(orders, steps, strict=True))
        self.machines, self.machine = numbered(machines)
        # Unlike numpy, `array` does not take text for a number.
        self.sublot, self.quantity, self.setup_start, self.start, self.end = (
            np.asarray(array("d", column)) for column in (sublots, *numbers)
        )
        self.count = np.bincount(self.task)  # of each task's sublots
        self.first = np.cumsum(self.count) - self.count  # where each task's rows begin in `by_task`

    @cached_property
    def by_task(self) -> Indices:
        """The rows, task by task, and then by sublot."""
        return np.lexsort((self.sublot, self.task))

    @cached_property
    def by_machine(self) -> Indices:
        """The rows, machine by machine, as they run. At one instant, row order decides."""
        return np.lexsort((self.end.round(7), self.setup_start.round(7), self.machine))

    def revised(self, rows: Sequence[int], columns: Mapping[str, Sequence[Any]]) -> "PlanArrays":
        """With other machines or times in these rows."""
        revised, places = copy(self), np.array(rows)
        vars(revised).pop("by_machine", None)
        for name in columns.keys() - {"machine"}:
            setattr(revised, name, column := getattr(self, name).copy())
            column[places] = columns[name]
        if "machine" in columns:
            (names, numbers), machine = numbered([*self.machines, *columns["machine"]]), self.machine.copy()
            machine[places] = numbers[len(self.machines) :]
            used, revised.machine = np.unique(machine, return_inverse=True)
            revised.machines = [names[number] for number in used.tolist()]
        return revised


def numbered(names: Iterable[Name]) -> tuple[list[Name], Indices]:
    """The different names as they first come, and each name's place among them."""
    places: dict[Name, int] = {}
    numbers = [places.setdefault(name, len(places)) for name in names]
    return list(places), np.array(numbers, dtype=np.intp)
