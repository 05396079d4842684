"""Sets of machines, crews and tools, each taken as one fast machine on which work may be interrupted."""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from lsdesk.model.calendar import Calendar
from lsdesk.model.features import FORMAT_1, WORKS
from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.tasks import Task, free_from

Vector = NDArray[np.float64]

SUPPORTED = FORMAT_1 | WORKS  # by the pools, and the bounds on makespan and lateness from their load
_MOST_POOLS = 200
_ROUNDS = 150  # of the search for shares; any shares give a bound


class Pool(ABC):
    """Tasks that draw on a supply of work, of which no more than one unit is done in a unit of time."""

    # By task: its run, its setup, both together, and the part of the run that is `repeats_time`.
    runs: Vector
    setups: Vector
    loads: Vector
    repeats: Vector

    def __init__(self, shop: Shop, tasks: Sequence[Task]) -> None:
        self.shop, self.tasks = shop, tasks
        # These tails reach to the makespan.
        self.heads, self.tails = np.array([(task.head, task.tail + task.beyond) for task in tasks], dtype=float).T
        self.opens = float(self.heads.min()) if shop.settings.setups == "attached" else shop.now

    @property
    def work(self) -> Vector:
        """What cannot be done before the heads."""
        return self.loads if self.shop.settings.setups == "attached" else self.runs

    @abstractmethod
    def worked_by(self, moments: Vector) -> Vector:
        """The work that the pool can do until each of these rising moments."""

    @abstractmethod
    def finish(self, begin: float, work: float) -> float:
        """No sooner is `work` done that begins at `begin`."""


class MachinePool(Pool):
    """Machines, and the tasks that cannot run elsewhere.

    Each machine has a share of the pool, and the shares add up to 1. A task's work is its time on the machine where
    time × share is least, so the work done in any span is at most the machines' working time, weighed by share.
    """

    def __init__(self, shop: Shop, machines: frozenset[str], tasks: Sequence[Task], rounds: int) -> None:
        super().__init__(shop, tasks)
        self.machines = sorted(machines)
        runs = np.array(
            [
                [task.work(o) if (o := task.step.modes.get(name)) else math.inf for name in self.machines]
                for task in tasks
            ]
        )
        setups = np.array([[task.setups.get(name, math.inf) for name in self.machines] for task in tasks])
        self.shares = _shares(runs + setups, rounds)
        self.runs, self.setups = _cheapest(runs, self.shares), _cheapest(setups, self.shares)
        self.loads = _cheapest(runs + setups, self.shares)
        self.repeats = _cheapest(np.where(runs < math.inf, [[task.repeats_time] for task in tasks], runs), self.shares)
        # The machines' shares, by their calendar and the moment from which they are free.
        self._availability: dict[tuple[Calendar, float], float] = defaultdict(float)
        for name, share in zip(self.machines, self.shares.tolist(), strict=True):
            self._availability[shop.machines[name].calendar, free_from(shop, name)] += share

    def _worked(self, moment: float) -> float:
        return sum(
            share * max(0.0, each.working_time(free, moment)) for (each, free), share in self._availability.items()
        )

    def worked_by(self, moments: Vector) -> Vector:
        total = np.zeros(len(moments))
        for (calendar, free), share in self._availability.items():
            end = max(free, float(moments[-1]))
            edges = [free, *(edge for span in calendar.breaks(free, end) for edge in span), end]
            total += share * np.interp(moments, edges, [calendar.working_time(free, edge) for edge in edges])
        return total

    def finish(self, begin: float, work: float) -> float:
        if len(self._availability) == 1:
            ((calendar, free),) = self._availability
            return calendar.finish(max(begin, free), work)
        target, low, high = self._worked(begin) + work - 1e-9, begin, begin + work
        while self._worked(high) < target:
            low, high = high, 2 * high
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if self._worked(middle) < target else (low, middle)
        return low


def machine_pools(shop: Shop, tasks: Sequence[Task]) -> Iterator[MachinePool]:
    """Each set of machines that a step may use, and each set that such sets join up to."""
    by_machines = defaultdict(list)
    unlimited = {name for name, each in shop.machines.items() if each.kind == "unlimited"}
    for task in tasks if shop.features <= SUPPORTED else ():
        if unlimited.isdisjoint(task.step.modes):
            by_machines[frozenset(task.step.modes)].append(task)
    joined: list[frozenset[str]] = []
    for machines in by_machines:
        touching = [each for each in joined if each & machines]
        joined = [each for each in joined if not each & machines] + [machines.union(*touching)]
    usual = Counter({machines: len(each) for machines, each in by_machines.items()}).most_common(_MOST_POOLS)
    for machines in dict.fromkeys([*joined, *(machines for machines, _ in usual)]):
        inside = [task for own, each in by_machines.items() if own <= machines for task in each]
        rounds = _ROUNDS if machines in joined else min(_ROUNDS, 2 * _ROUNDS * len(inside) // len(tasks) + 10)
        yield MachinePool(shop, machines, inside, rounds)


def _cheapest(times: Vector, shares: Vector) -> Vector:
    cheapest: Vector = (times * shares).min(axis=1)
    return cheapest


def _shares(times: Vector, rounds: int) -> Vector:
    """A price for each machine's time that makes the total of the tasks' cheapest choices high."""
    shares = best = np.full(times.shape[1], 1 / times.shape[1])
    highest = _cheapest(times, best).sum()
    if (times == times[:, :1]).all() or not highest:
        return best
    for step in np.geomspace(0.3, 0.3 / rounds, rounds):
        choices = (times * shares).argmin(axis=1)
        loads = np.bincount(choices, times[np.arange(len(times)), choices], len(shares))
        if loads @ shares > highest:
            highest, best = loads @ shares, shares
        shares = shares * np.exp(step * np.minimum(1, loads / highest - 1))
        shares /= shares.sum()
    return best
