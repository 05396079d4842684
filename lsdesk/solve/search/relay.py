"""Lets several cores anneal one long draft: each works on a stretch of its sequence, and the stretches are joined."""

import threading
from itertools import pairwise

import numpy as np

from lsdesk.solve.search.arrays import copied
from lsdesk.solve.search.kernels.state import Draft

Stretch = tuple[int, int]


class Relay:
    """Every core has to call `hand_over` in turn, until one of them calls `end`."""

    def __init__(self, cores: int, seed: int) -> None:
        self._barrier = threading.Barrier(cores, self._join)
        self._random = np.random.default_rng(abs(seed))
        self._handed: list[tuple[Draft, Stretch]] = []
        self._joined: Draft | None = None
        self._stretches: list[Stretch] = []

    def hand_over(self, draft: Draft, stretch: Stretch) -> Stretch:
        """Turns `draft` into the joint one. Returns the stretch to work on next: all, once the relay has ended."""
        self._handed.append((draft, stretch))
        try:
            turn = self._barrier.wait()
        except threading.BrokenBarrierError:
            return 0, len(draft.sequence)
        for own, joint in zip(draft, self._joined or draft, strict=True):
            own[:] = joint
        return self._stretches[turn]

    def end(self) -> None:
        self._barrier.abort()

    def _join(self) -> None:
        joined = copied(self._handed[0][0])  # at first all stretches are whole, and the last draft is taken
        for draft, (first, stop) in self._handed:
            ops = joined.sequence[first:stop] = draft.sequence[first:stop]
            joined.place[ops], joined.size[ops], joined.choice[ops] = (
                draft.place[ops],
                draft.size[ops],
                draft.choice[ops],
            )
        # No move crosses a border, so the borders have to wander.
        cores = self._barrier.parties
        shares = (np.arange(1, cores) + self._random.uniform(-0.35, 0.35, cores - 1)) / cores
        self._stretches = list(
            pairwise([0, *(shares * len(joined.sequence)).astype(int).tolist(), len(joined.sequence)])
        )
        self._joined, self._handed = joined, []
