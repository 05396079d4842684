"""A memetic search for the makespan: drafts of a herd are blended, and each blend is settled by tabu search.

After the path relinking of Peng, Lü and Cheng (2015), with the shrinking distances of Constantino and Segura (2022).
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from lsdesk.solve.search.annealer import Annealer
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.herd import Herd, blend
from lsdesk.solve.search.kernels.annealing import BY_RIPPLE
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import Found, Leader
from lsdesk.solve.search.tabu_searcher import TabuSearcher
from lsdesk.solve.search.timetable import Timetable

_MOST_FOUNDERS, _FOUNDING_SHARE = 12, 0.3
_WORTH_ANOTHER_TRIP = 3e-4  # the share of the makespan that the last one gained


class Breeder:
    def __init__(self, timetable: Timetable, herd: Herd, seed: int) -> None:
        self._timetable, self._herd = timetable, herd
        self._annealer, self._tabu = Annealer(timetable, seed), TabuSearcher(timetable, seed)
        self._random = np.random.default_rng(abs(seed))
        plant = timetable.encoding.plant
        self._ops, self._is_split = len(plant.ops), len(plant.ops) > len(plant.tasks)

    def breed(self, start: Draft, new_draft: Callable[[Effort], Draft], effort: Effort) -> Iterator[Found]:
        """Yields each draft that is the best of its own descent. The founders are `start` and new drafts."""
        herd, encoding = self._herd, self._timetable.encoding
        herd.add_founder((yield from self._settle(start, effort.part(_FOUNDING_SHARE / 2))))
        while not effort.is_spent:
            if len(herd) < 2 or (effort.used < _FOUNDING_SHARE and len(herd) < _MOST_FOUNDERS):
                herd.add_founder((yield from self._settle(new_draft(effort), effort)))
            else:
                parents, orders = herd.parents(self._random, 1 - effort.used), encoding.packed_ops["order"]
                child = blend(*parents, orders, self._random, mixes_sizes=not encoding.plant.rules.budget)
                herd.admit((yield from self._settle(child, effort)), 1 - effort.used)

    def _settle(self, draft: Draft, effort: Effort) -> Generator[Found, None, Found]:
        """Tabu search keeps the sizes, so it takes turns with a cool annealing. Returns the best draft."""
        best, patience = Leader(), self._ops * (4 if self._is_split else 30)
        best.offer(self._timetable.score(draft), draft)
        while True:
            before = best.score.objective
            yield from (found for found in self._tabu.improve(draft, effort, patience) if best.offer(*found))
            assert best.found
            if self._is_split:
                heat = 0.02 * self._random.uniform(0.3, 1.5), 0.003
                draft = self._annealer.shaken(best.found[1], effort.part(1, 1500 * self._ops), heat, BY_RIPPLE)
                if best.offer(self._timetable.score(draft), draft):
                    yield best.found
            if effort.is_spent or not self._is_split or best.score.objective >= before * (1 - _WORTH_ANOTHER_TRIP):
                return best.found
