"""What one core does with its time: it starts well, then anneals in rounds, polishing what each round finds."""

import math
from collections.abc import Iterable

import numpy as np

from lsdesk.solve.search.annealer import Annealer, quickest_timing
from lsdesk.solve.search.dispatcher import Dispatcher, can_dispatch
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.kernels.annealing import IN_FULL
from lsdesk.solve.search.kernels.plant import CONSISTENT
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import Found, Leader
from lsdesk.solve.search.lp_sizing import lp_sized
from lsdesk.solve.search.starts import even_split, rule_drafts
from lsdesk.solve.search.tabu_searcher import TabuSearcher, can_tabu
from lsdesk.solve.search.timetable import Timetable

P = {"hot": 0.1, "cold": 0.003, "disp": 0.1, "w": 300, "sa": 0.7, "pat": 100}
_LP_OPS = 1500  # a larger program takes longer than it is worth


class Searcher:
    def __init__(self, encoding: Encoding, leader: Leader, seed: int) -> None:
        self._encoding, self._leader, self._seed = encoding, leader, seed
        self._timetable = Timetable(encoding)
        self._annealer = Annealer(self._timetable, seed)
        self._tabu = TabuSearcher(self._timetable, seed) if can_tabu(encoding) else None
        self._random = np.random.default_rng(seed)
        self._timing = quickest_timing(encoding)
        plant = encoding.plant
        self._ops, self._slots = len(plant.ops), max(order.slots for order in plant.orders)
        self._has_free_sizes = self._slots > 1 and plant.rules.sublots >= CONSISTENT

    def run(self, effort: Effort) -> None:
        best = Leader()
        self._start(best, effort)
        work = P["w"] * (self._ops + 10) ** 2
        while not effort.is_spent and self._leader.found:
            self._round(self._leader.found[1], effort, work)
            work *= 1.2

    def shorten(self, effort: Effort) -> None:
        """Once no plan can be less late, looks for one that finishes sooner."""
        if found := self._leader.found:
            self._keep(Leader(), self._annealer.cool(found[1], effort, (0.01, 0.0003), self._timing, haste=0.1))

    def _start(self, best: Leader, effort: Effort) -> None:
        counts = sorted({1, min(2, self._slots), self._slots})
        if can_dispatch(self._encoding.plant):
            dispatcher = Dispatcher(self._timetable, self._seed)
            for count in counts[:1]:
                draft = next(rule_drafts(self._encoding, even_split(self._encoding, count)))
                self._keep(best, dispatcher.evolve(draft, effort.part(P["disp"], 5 * self._ops * (self._ops + 100))))
        for count in counts if self._ops < 3000 or not best.found else ():
            drafts = rule_drafts(self._encoding, even_split(self._encoding, count))
            self._keep(best, ((self._timetable.score(draft), draft) for draft in drafts))

    def _round(self, draft: Draft, effort: Effort, work: float) -> None:
        best, is_small = Leader(), self._ops <= 100
        hot = P["hot"] * (10 ** self._random.uniform(-1, 1) if is_small else 1)
        timing = IN_FULL if is_small else self._timing
        share = P["sa"] if self._tabu else 0.97
        if self._tabu and self._slots == 1:
            work = work / 100
        self._keep(
            best,
            self._annealer.cool(draft, effort.part(share, work), (hot, P["cold"] * min(1, hot / P["hot"])), timing),
        )
        while best.found and not effort.is_spent:
            before = best.score
            if self._tabu:
                self._keep(best, self._tabu.improve(best.found[1], effort, int(P["pat"] * self._ops)))
            if self._has_free_sizes:
                self._size(best, effort)
            if best.score.objective >= before.objective * (1 - 1e-6) and best.score.fault >= before.fault:
                break
            self._keep(
                best,
                self._annealer.cool(best.found[1], effort.part(0.3, work / 8), (P["cold"], P["cold"] / 30), timing),
            )

    def _size(self, best: Leader, effort: Effort) -> None:
        if best.found and np.count_nonzero(best.found[1].size) <= _LP_OPS and best.score.fault < math.inf:
            draft = lp_sized(self._timetable, best.found[1], effort.seconds_left)
            effort.spend(5000 * self._ops)
            self._keep(best, [(self._timetable.score(draft), draft)] if draft else [])

    def _keep(self, best: Leader, finds: Iterable[Found]) -> None:
        for found in finds:
            if best.offer(*found):
                self._leader.offer(*found)
