"""Partitioned search: each core anneals one stretch of a long sequence, and the stretches are joined."""

import threading
from itertools import pairwise

import numpy as np

from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.arrays import copied

Stretch = tuple[int, int]


class Partition:
    """Every core has to call `hand_over` in turn, until one of them calls `end`."""

    def __init__(self, cores: int, seed: int) -> None:
        self._barrier = threading.Barrier(cores, self._join)
        self._random = np.random.default_rng(abs(seed))
        self._handed: list[tuple[Solution, Stretch]] = []
        self._joined: Solution | None = None
        self._stretches: list[Stretch] = []

    def hand_over(self, solution: Solution, stretch: Stretch) -> Stretch:
        """Turns `solution` into the joint one. Returns the stretch to work on next, or all after `end`."""
        self._handed.append((solution, stretch))
        try:
            turn = self._barrier.wait()
        except threading.BrokenBarrierError:
            return 0, len(solution.sequence)
        for own, joint in zip(solution, self._joined or solution, strict=True):
            own[:] = joint
        return self._stretches[turn]

    def end(self) -> None:
        self._barrier.abort()

    def _join(self) -> None:
        joined = copied(self._handed[0][0])  # at first all stretches are whole, and the last solution is taken
        for solution, (first, stop) in self._handed:
            ops = joined.sequence[first:stop] = solution.sequence[first:stop]
            joined.place[ops], joined.size[ops], joined.choice[ops] = (
                solution.place[ops],
                solution.size[ops],
                solution.choice[ops],
            )
        # No move crosses a border, so the borders have to wander.
        cores = self._barrier.parties
        shares = (np.arange(1, cores) + self._random.uniform(-0.35, 0.35, cores - 1)) / cores
        self._stretches = list(
            pairwise([0, *(shares * len(joined.sequence)).astype(int).tolist(), len(joined.sequence)])
        )
        self._joined, self._handed = joined, []
