"""What one core does with its time: it starts well, searches in the way that suits the shop, and polishes."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from lsdesk.solve.search.annealer import Annealer, can_cut, quickest_timing
from lsdesk.solve.search.breeder import Breeder
from lsdesk.solve.search.coarse import can_coarsen, coarsened, refined
from lsdesk.solve.search.dispatcher import WORK_OF_AN_OP, Dispatcher, can_dispatch
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.gap_filler import GapFiller, can_fill_gaps
from lsdesk.solve.search.kernels.annealing import BY_WINDOW, IN_FULL, WITH_BEST_SIZES
from lsdesk.solve.search.kernels.plant import CONSISTENT, MAKESPAN, TARDINESS
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import Found, Leader
from lsdesk.solve.search.line_searcher import LineSearcher, can_rank, is_line
from lsdesk.solve.search.lp_sizing import lp_sized
from lsdesk.solve.search.pins import meet_pins
from lsdesk.solve.search.starts import even_split, rule_drafts
from lsdesk.solve.search.tabu_searcher import TabuSearcher, can_tabu
from lsdesk.solve.search.team import Team
from lsdesk.solve.search.timetable import Timetable

_MOST_DISPATCHES = 400
_GAP_FILLING_SHARE = 0.6
_COARSE_SHARE = 0.25
_SMALL = 100  # ops: many short rounds at random heats do better than a long one, and timing all is quickest
_LARGE = 3000  # ops: there is time for neither a second start nor a herd


class Searcher:
    def __init__(self, encoding: Encoding, team: Team, seed: int) -> None:
        self._encoding, self._team, self._seed = encoding, team, seed
        self._leader, self._relay = team.leader, team.relay
        self._timetable = Timetable(encoding)
        self._annealer = Annealer(self._timetable, seed)
        self._tabu = TabuSearcher(self._timetable, seed) if can_tabu(encoding) else None
        self._random = np.random.default_rng(abs(seed))
        self._ops, self._slots = len(encoding.plant.ops), max(order.slots for order in encoding.plant.orders)
        self._timing = IN_FULL if self._ops <= _SMALL else quickest_timing(encoding)

    def run(self, effort: Effort) -> None:
        self._start(effort)
        if not self._leader.found:
            return
        if self._ops > _SMALL and can_rank(self._encoding):
            self._rank(effort)
        if self._tabu and (_SMALL < self._ops <= _LARGE or self._slots == 1):
            self._breed(effort)
        work = 300.0 * (self._ops + 10) ** 2
        while not effort.is_spent:
            if self._ops <= _SMALL:
                self._round(self._best, effort, work, self._heat(math.inf) * 10 ** self._random.uniform(-1, 1))
                work *= 1.03
            else:
                self._long_round(self._best, effort, work * (self._ops / _SMALL) ** 2)

    def refine(self, effort: Effort) -> None:
        """Anneals the best draft at a heat too low to undo it."""
        while not effort.is_spent:
            self._round(self._best, effort, math.inf, 0.05 * self._heat(effort.work_left))

    @property
    def _best(self) -> Draft:
        assert self._leader.found
        return self._leader.found[1]

    @cached_property
    def _late_share(self) -> float:
        """Of the orders, in the best draft when it is first asked for."""
        self._timetable.score(self._best)
        return float(np.mean(self._timetable.times.completion > [order.due for order in self._encoding.plant.orders]))

    def _breed(self, effort: Effort) -> None:
        breeder = Breeder(self._timetable, self._team.herd, self._seed)
        self._keep(Leader(), breeder.breed(self._best, self._founder, effort.part(1 if self._slots == 1 else 0.95)))
        self._polish(self._leader, effort, math.inf, self._heat(0))

    def _founder(self, effort: Effort) -> Draft:
        if can_coarsen(self._encoding):
            return self._coarse_start(effort.part(0.05, 10 * self._ops**2))
        return self._annealer.shaken(self._best, effort.part(0.05, 3000 * self._ops), (1.0, 0.1), self._timing)

    def _rank(self, effort: Effort) -> None:
        """Where the rules allow more than a ranking, half the time is left to gain from that."""
        lines, share = LineSearcher(self._timetable, self._seed), 0.9 if is_line(self._encoding) else 0.5
        self._keep(Leader(), lines.improve(self._best, effort.part(share)))
        self._anneal(Leader(), self._best, effort.part(share), (0.003, 0.0003))
        self._polish(self._leader, effort, math.inf, self._heat(0))

    def _long_round(self, draft: Draft, effort: Effort, work: float) -> None:
        warmth = self._random.uniform(0.4, 1)  # the best heat differs from shop to shop, so the cores try several
        if effort.used > 0.6:  # too late to start afresh
            warmth = 0.1
        elif can_coarsen(self._encoding):
            draft, warmth = self._coarse_start(effort.part(_COARSE_SHARE, work / 3)), 0.7 * warmth
        self._round(draft, effort, work, warmth * self._heat(min(work, effort.work_left)))

    def shorten(self, effort: Effort) -> None:
        """Once no plan can be less late, looks for one that finishes sooner."""
        if found := self._leader.found:
            self._keep(Leader(), self._annealer.cool(found[1], effort, (0.01, 0.0003), self._timing, haste=0.1))

    def _start(self, effort: Effort) -> None:
        encoding, timetable, best = self._encoding, self._timetable, Leader()
        if can_dispatch(encoding.plant) and not effort.is_spent:
            self._dispatch(best, effort)
        if can_fill_gaps(encoding) and not effort.is_spent:
            self._keep(best, GapFiller(timetable, self._seed).evolve(effort.part(_GAP_FILLING_SHARE, 3 * self._ops**3)))
        for count in sorted({1, min(2, self._slots), self._slots}):
            if self._leader.found and (effort.is_spent or (self._ops > _LARGE and best.found)):
                return
            drafts = rule_drafts(encoding, even_split(encoding, count))
            self._keep(best, ((timetable.score(draft), draft) for draft in drafts))

    def _dispatch(self, best: Leader, effort: Effort) -> None:
        """Tries more and more sublots for as long as that helps, and evolves the priorities for the best count."""
        encoding, own = self._encoding, Leader()
        dispatcher = Dispatcher(self._timetable, self._team.priorities, self._seed)
        # In a large shop better priorities gain far more than annealing, and they are learnt quickest unsplit.
        share = 0.75 if self._slots == 1 and self._ops > _LARGE / 3 else 0.1
        dispatches = _MOST_DISPATCHES
        if encoding.plant.rules.holds_back and self._ops > _SMALL:  # annealing is slow, as each move is timed in full
            share, dispatches = max(share, 0.5), 10 * dispatches
        effort = effort.part(share, dispatches * WORK_OF_AN_OP * self._ops)
        draft = self._best if self._leader.found else next(rule_drafts(encoding, even_split(encoding, 1)))
        for count in sorted({1, min(2, self._slots), min(4, self._slots)}):
            found = dispatcher.dispatched(draft._replace(size=even_split(encoding, count)), effort)
            if not own.offer(*found) or effort.is_spent:
                break
        assert own.found
        self._keep(best, [own.found])
        self._keep(own, dispatcher.evolve(own.found[1], effort))
        self._keep(best, [meet_pins(self._timetable, own.found[1])])

    def _coarse_start(self, effort: Effort) -> Draft:
        coarse, leader, best = coarsened(self._encoding), Leader(), Leader()
        Searcher(coarse, Team(leader), int(self._random.integers(2**31))).run(effort)
        assert leader.found
        for count in sorted({2, min(4, self._slots), self._slots}):
            draft = refined(Timetable(coarse), leader.found[1], self._encoding, count)
            self._keep(best, [(self._timetable.score(draft), draft)])
        assert best.found
        return best.found[1]

    def _round(self, draft: Draft, effort: Effort, work: float, hot: float) -> None:
        best = Leader()
        self._anneal(best, draft, effort.part(0.8 if self._tabu else 0.92, work), (hot, self._cold(hot)))
        self._polish(best, effort, work, hot)

    def _polish(self, best: Leader, effort: Effort, work: float, hot: float) -> None:
        """Improves sequence and sizes by turns, for as long as that gains."""
        cold = self._cold(hot)
        while best.found and not effort.is_spent:
            before = best.score
            if self._tabu:
                self._keep(best, self._tabu.improve(best.found[1], effort, self._tabu.patience))
            if self._slots == 1:
                return
            self._size(best, effort, work, hot)
            if best.score.objective >= before.objective * (1 - 1e-6) and best.score.fault >= before.fault:
                return
            self._anneal(best, best.found[1], effort.part(0.3, work / 8), (cold, cold / 30))

    def _anneal(self, best: Leader, draft: Draft, effort: Effort, heat: tuple[float, float]) -> None:
        self._keep(best, self._annealer.cool(draft, effort, heat, self._timing, relay=self._relay))
        if self._relay:  # it is for the first round, which takes nearly all the time
            self._relay.end()

    def _heat(self, work: float) -> float:
        """The first temperature. The less work there is for each op, the less of a good start may be melted."""
        goal, orders = self._encoding.plant.rules.goal, self._encoding.plant.orders
        if self._timing == BY_WINDOW:
            usual, enough = 0.05, 5e4
        elif goal == TARDINESS and self._ops > _SMALL and all(each.is_block or each.slots == 1 for each in orders):
            # Every move is of a whole step, and costs the more the more orders are late.
            usual, enough = min(1.1, max(0.5, 4 * self._late_share)), 3e4
        else:
            usual, enough = {MAKESPAN: (0.12, 3e5), TARDINESS: (0.5, 3e4)}.get(goal, (0.1, 5e4))
        heat = usual * math.pow(min(1.0, max(1e-3, work / self._ops / enough)), 0.7)
        # Nor is there any use in a heat that shakes the objective by much more than is left to gain.
        room = (self._leader.score.objective - self._leader.bound) / self._annealer.scale
        return min(heat, max(room / 4, heat / 100)) if self._ops > _SMALL and not self._leader.score.fault else heat

    def _cold(self, hot: float) -> float:
        return min(hot, 2 * self._heat(math.inf)) / 10

    def _size(self, best: Leader, effort: Effort, work: float, hot: float) -> None:
        if not best.found or best.score.fault == math.inf or self._encoding.plant.rules.sublots < CONSISTENT:
            return
        if can_cut(self._encoding):
            cooling, heat = effort.part(0.7, 2 * work), (hot / 10, hot / 300)
            self._keep(best, self._annealer.cool(best.found[1], cooling, heat, WITH_BEST_SIZES))
        else:
            draft = lp_sized(self._timetable, best.found[1], effort.seconds_left)
            effort.spend(2000 * self._ops)
            self._keep(best, [(self._timetable.score(draft), draft)] if draft else [])

    def _keep(self, best: Leader, finds: Iterable[Found]) -> None:
        for found in finds:
            if best.offer(*found):
                self._leader.offer(*found)
