"""What one core does with its time: it starts well, searches in the way that suits the shop, and polishes."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from lsdesk.solve.schedule.data import CONSISTENT, MAKESPAN, TARDINESS
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.annealer import Annealer, can_cut, quickest_timing
from lsdesk.solve.search.annealing import BY_WINDOW, IN_FULL, WITH_BEST_SIZES
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.coarse import can_coarsen, coarsened, refined
from lsdesk.solve.search.construction.dispatcher import WORK_OF_AN_OP, Dispatcher, can_dispatch
from lsdesk.solve.search.construction.pins import meet_pins
from lsdesk.solve.search.construction.priority_rules import even_split, rule_solutions
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.shared import SharedState
from lsdesk.solve.search.sizing.lp import lp_sized
from lsdesk.solve.search.special.flow_line_searcher import LineSearcher, can_rank, is_line
from lsdesk.solve.search.special.gap_filler import GapFiller, can_fill_gaps
from lsdesk.solve.search.special.memetic import MemeticSearch
from lsdesk.solve.search.special.tabu_searcher import TabuSearcher, can_tabu

_MOST_DISPATCHES = 400
_GAP_FILLING_SHARE = 0.6
_COARSE_SHARE = 0.25
_SMALL = 100  # ops: many short rounds at random heats do better than a long one, and timing all is quickest
_LARGE = 3000  # ops: there is time for neither a second start nor a population


class Searcher:
    def __init__(self, encoding: Encoding, shared: SharedState, seed: int) -> None:
        self._encoding, self._shared, self._seed = encoding, shared, seed
        self._incumbent, self._partition = shared.incumbent, shared.partition
        self._decoder = Decoder(encoding)
        self._annealer = Annealer(self._decoder, seed)
        self._tabu = TabuSearcher(self._decoder, seed) if can_tabu(encoding) else None
        self._random = np.random.default_rng(abs(seed))
        self._ops, self._slots = len(encoding.data.ops), max(order.slots for order in encoding.data.orders)
        self._timing = IN_FULL if self._ops <= _SMALL else quickest_timing(encoding)

    def run(self, budget: Budget) -> None:
        self._start(budget)
        if not self._incumbent.found:
            return
        if self._ops > _SMALL and can_rank(self._encoding):
            self._rank(budget)
        if self._tabu and (_SMALL < self._ops <= _LARGE or self._slots == 1):
            self._evolve_population(budget)
        work = 300.0 * (self._ops + 10) ** 2
        while not budget.is_spent:
            if self._ops <= _SMALL:
                self._round(self._best, budget, work, self._heat(math.inf) * 10 ** self._random.uniform(-1, 1))
                work *= 1.03
            else:
                self._long_round(self._best, budget, work * (self._ops / _SMALL) ** 2)

    def refine(self, budget: Budget) -> None:
        """Anneals the best solution at a heat too low to undo it."""
        while not budget.is_spent:
            self._round(self._best, budget, math.inf, 0.05 * self._heat(budget.work_left))

    @property
    def _best(self) -> Solution:
        assert self._incumbent.found
        return self._incumbent.found[1]

    @cached_property
    def _late_share(self) -> float:
        """Of the orders, in the best solution when it is first asked for."""
        self._decoder.score(self._best)
        return float(np.mean(self._decoder.times.completion > [order.due for order in self._encoding.data.orders]))

    def _evolve_population(self, budget: Budget) -> None:
        memetic = MemeticSearch(self._decoder, self._shared.population, self._seed)
        self._keep(Incumbent(), memetic.evolve(self._best, self._founder, budget.part(1 if self._slots == 1 else 0.95)))
        self._polish(self._incumbent, budget, math.inf, self._heat(0))

    def _founder(self, budget: Budget) -> Solution:
        if can_coarsen(self._encoding):
            return self._coarse_start(budget.part(0.05, 10 * self._ops**2))
        return self._annealer.shaken(self._best, budget.part(0.05, 3000 * self._ops), (1.0, 0.1), self._timing)

    def _rank(self, budget: Budget) -> None:
        """Where the rules allow more than a ranking, half the time is left to gain from that."""
        lines, share = LineSearcher(self._decoder, self._seed), 0.9 if is_line(self._encoding) else 0.5
        self._keep(Incumbent(), lines.improve(self._best, budget.part(share)))
        self._anneal(Incumbent(), self._best, budget.part(share), (0.003, 0.0003))
        self._polish(self._incumbent, budget, math.inf, self._heat(0))

    def _long_round(self, solution: Solution, budget: Budget, work: float) -> None:
        warmth = self._random.uniform(0.4, 1)  # the best heat differs from shop to shop, so the cores try several
        if budget.used > 0.6:  # too late to start afresh
            warmth = 0.1
        elif can_coarsen(self._encoding):
            solution, warmth = self._coarse_start(budget.part(_COARSE_SHARE, work / 3)), 0.7 * warmth
        self._round(solution, budget, work, warmth * self._heat(min(work, budget.work_left)))

    def shorten(self, budget: Budget) -> None:
        """Once no plan can be less late, looks for one that finishes sooner."""
        if found := self._incumbent.found:
            self._keep(
                Incumbent(), self._annealer.cool(found[1], budget, (0.01, 0.0003), self._timing, makespan_weight=0.1)
            )

    def _start(self, budget: Budget) -> None:
        encoding, decoder, best = self._encoding, self._decoder, Incumbent()
        if can_dispatch(encoding.data) and not budget.is_spent:
            self._dispatch(best, budget)
        if can_fill_gaps(encoding) and not budget.is_spent:
            self._keep(best, GapFiller(decoder, self._seed).evolve(budget.part(_GAP_FILLING_SHARE, 3 * self._ops**3)))
        for count in sorted({1, min(2, self._slots), self._slots}):
            if self._incumbent.found and (budget.is_spent or (self._ops > _LARGE and best.found)):
                return
            solutions = rule_solutions(encoding, even_split(encoding, count))
            self._keep(best, ((decoder.score(solution), solution) for solution in solutions))

    def _dispatch(self, best: Incumbent, budget: Budget) -> None:
        """Tries more and more sublots for as long as that helps, and evolves the priorities for the best count."""
        encoding, own = self._encoding, Incumbent()
        dispatcher = Dispatcher(self._decoder, self._shared.priorities, self._seed)
        # In a large shop better priorities gain far more than annealing, and they are learnt quickest unsplit.
        share = 0.75 if self._slots == 1 and self._ops > _LARGE / 3 else 0.1
        dispatches = _MOST_DISPATCHES
        if encoding.data.rules.holds_back and self._ops > _SMALL:  # annealing is slow, as each move is timed in full
            share, dispatches = max(share, 0.5), 10 * dispatches
        budget = budget.part(share, dispatches * WORK_OF_AN_OP * self._ops)
        solution = self._best if self._incumbent.found else next(rule_solutions(encoding, even_split(encoding, 1)))
        for count in sorted({1, min(2, self._slots), min(4, self._slots)}):
            found = dispatcher.dispatched(solution._replace(size=even_split(encoding, count)), budget)
            if not own.offer(*found) or budget.is_spent:
                break
        assert own.found
        self._keep(best, [own.found])
        self._keep(own, dispatcher.evolve(own.found[1], budget))
        self._keep(best, [meet_pins(self._decoder, own.found[1])])

    def _coarse_start(self, budget: Budget) -> Solution:
        coarse, incumbent, best = coarsened(self._encoding), Incumbent(), Incumbent()
        Searcher(coarse, SharedState(incumbent), int(self._random.integers(2**31))).run(budget)
        assert incumbent.found
        for count in sorted({2, min(4, self._slots), self._slots}):
            solution = refined(Decoder(coarse), incumbent.found[1], self._encoding, count)
            self._keep(best, [(self._decoder.score(solution), solution)])
        assert best.found
        return best.found[1]

    def _round(self, solution: Solution, budget: Budget, work: float, hot: float) -> None:
        best = Incumbent()
        self._anneal(best, solution, budget.part(0.8 if self._tabu else 0.92, work), (hot, self._cold(hot)))
        self._polish(best, budget, work, hot)

    def _polish(self, best: Incumbent, budget: Budget, work: float, hot: float) -> None:
        """Improves sequence and sizes by turns, for as long as that gains."""
        cold = self._cold(hot)
        while best.found and not budget.is_spent:
            before = best.score
            if self._tabu:
                self._keep(best, self._tabu.improve(best.found[1], budget, self._tabu.patience))
            if self._slots == 1:
                return
            self._size(best, budget, work, hot)
            if best.score.objective >= before.objective * (1 - 1e-6) and best.score.violation >= before.violation:
                return
            self._anneal(best, best.found[1], budget.part(0.3, work / 8), (cold, cold / 30))

    def _anneal(self, best: Incumbent, solution: Solution, budget: Budget, heat: tuple[float, float]) -> None:
        self._keep(best, self._annealer.cool(solution, budget, heat, self._timing, partition=self._partition))
        if self._partition:  # it is for the first round, which takes nearly all the time
            self._partition.end()

    def _heat(self, work: float) -> float:
        """The first temperature. The less work there is for each op, the less of a good start may be melted."""
        goal, orders = self._encoding.data.rules.goal, self._encoding.data.orders
        if self._timing == BY_WINDOW:
            usual, enough = 0.05, 5e4
        elif goal == TARDINESS and self._ops > _SMALL and all(each.is_block or each.slots == 1 for each in orders):
            # Every move is of a whole step, and costs the more the more orders are late.
            usual, enough = min(1.1, max(0.5, 4 * self._late_share)), 3e4
        else:
            usual, enough = {MAKESPAN: (0.12, 3e5), TARDINESS: (0.5, 3e4)}.get(goal, (0.1, 5e4))
        heat = usual * math.pow(min(1.0, max(1e-3, work / self._ops / enough)), 0.7)
        # Nor is there any use in a heat that shakes the objective by much more than is left to gain.
        room = (self._incumbent.score.objective - self._incumbent.bound) / self._annealer.scale
        return (
            min(heat, max(room / 4, heat / 100)) if self._ops > _SMALL and not self._incumbent.score.violation else heat
        )

    def _cold(self, hot: float) -> float:
        return min(hot, 2 * self._heat(math.inf)) / 10

    def _size(self, best: Incumbent, budget: Budget, work: float, hot: float) -> None:
        if not best.found or best.score.violation == math.inf or self._encoding.data.rules.sublots < CONSISTENT:
            return
        if can_cut(self._encoding):
            cooling, heat = budget.part(0.7, 2 * work), (hot / 10, hot / 300)
            self._keep(best, self._annealer.cool(best.found[1], cooling, heat, WITH_BEST_SIZES))
        else:
            solution = lp_sized(self._decoder, best.found[1], budget.seconds_left)
            budget.spend(2000 * self._ops)
            self._keep(best, [(self._decoder.score(solution), solution)] if solution else [])

    def _keep(self, best: Incumbent, finds: Iterable[Found]) -> None:
        for found in finds:
            if best.offer(*found):
                self._incumbent.offer(*found)
