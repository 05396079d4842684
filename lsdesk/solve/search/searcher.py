"""What one core does with its budget: construction, the search that suits the shop, and polishing."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lsdesk.solve.schedule.data import MAKESPAN, TARDINESS
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.sequencing import even_split
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.annealer import Annealer, search_timing
from lsdesk.solve.search.annealing import WITH_BEST_SIZES
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.dispatcher import Dispatcher, Priorities, can_dispatch
from lsdesk.solve.search.construction.feasibility import FeasibilitySearch
from lsdesk.solve.search.construction.pins import meet_pins
from lsdesk.solve.search.construction.priority_rules import rule_solutions
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.sizing.cutting_planes import can_cut
from lsdesk.solve.search.sizing.lp import lp_sized
from lsdesk.solve.search.special import tabu_searcher as tabu
from lsdesk.solve.search.special.flow_line_searcher import LineSearcher, can_rank, is_line
from lsdesk.solve.search.special.gap_filler import GapFiller, can_fill_gaps
from lsdesk.solve.search.special.memetic import MemeticSearch
from lsdesk.solve.search.special.population import Population
from lsdesk.solve.search.special.tabu_searcher import TabuSearcher


@dataclass(frozen=True)
class SharedState:
    incumbent: Incumbent = field(default_factory=Incumbent)
    priorities: Priorities = field(default_factory=Priorities)
    population: Population = field(default_factory=Population)


class Searcher:
    def __init__(self, encoding: Encoding, shared: SharedState, parameters: Parameters, seed: int) -> None:
        self._encoding, self._shared, self._parameters, self._seed = encoding, shared, parameters, seed
        self._incumbent, self._decoder = shared.incumbent, Decoder(encoding)
        self._annealer = Annealer(self._decoder, parameters, seed)
        self._tabu = TabuSearcher(self._decoder, parameters, seed) if encoding.features <= tabu.SUPPORTED else None
        self._random = np.random.default_rng(seed)
        self._ops, self._slots = len(encoding.data.ops), max(order.slots for order in encoding.data.orders)
        self._is_small = self._ops <= parameters.small
        self._timing = search_timing(encoding, parameters)

    def run(self, budget: Budget) -> None:
        parameters = self._parameters
        self._construct(budget)
        if not self._incumbent.found:
            return
        self._make_feasible(self._incumbent.found, budget)
        if not self._is_small and can_rank(self._encoding):
            self._rank(budget)
        if self._tabu and (parameters.small < self._ops <= parameters.large or self._slots == 1):
            self._evolve_population(budget)
        if self._encoding.data.needs and self._encoding.features <= tabu.RELAXED and self._ops > parameters.few:
            self._relax(budget)
        work = parameters.round_work * (self._ops + 10) ** 2 * max(1, self._ops / parameters.small) ** 2
        while not budget.is_spent:
            if self._is_small:
                self._round(budget, work, self._heat(math.inf) * 10 ** self._random.uniform(-1, 1))
                work *= parameters.round_growth
            else:
                is_late = budget.used > parameters.last_restart
                warmth = parameters.late_warmth if is_late else self._random.uniform(*parameters.warmth)
                self._round(budget, work, warmth * self._heat(min(work, budget.work_left)))

    def refine(self, budget: Budget) -> None:
        """Anneals the best solution at a heat too low to undo it."""
        if self._incumbent.score.violation and not len(self._encoding.packed.planned):
            self.run(budget)
        while not budget.is_spent:
            self._round(budget, math.inf, self._parameters.refining_warmth * self._heat(budget.work_left))

    def repair(self, budget: Budget) -> None:
        """Anneals a running plan, at a heat too low to make many changes that do not pay."""
        parameters = self._parameters
        warmth = parameters.steadiness[self._encoding.shop.settings.steadiness][1]
        work = parameters.round_work * (self._ops + 10) ** 2
        while not budget.is_spent:
            hot = warmth * self._usual_heat[0] * self._random.uniform(*parameters.warmth)
            self._anneal(Incumbent(), self._best, budget.part(1, work), (hot, hot / 10))

    @property
    def _best(self) -> Solution:
        assert self._incumbent.found
        return self._incumbent.found[1]

    def _construct(self, budget: Budget) -> None:
        encoding, decoder, parameters, best = self._encoding, self._decoder, self._parameters, Incumbent()
        if not budget.is_spent and can_dispatch(encoding, max(parameters.quick_dispatch, budget.work_left / 4)):
            self._dispatch(best, budget)
        if can_fill_gaps(encoding) and not budget.is_spent:
            filling = budget.part(parameters.gap_filling_share, 3 * self._ops**3)
            self._keep(best, GapFiller(decoder, parameters, self._seed).evolve(filling))
        for count in sorted({1, min(2, self._slots), self._slots}):
            if self._incumbent.found and (budget.is_spent or (self._ops > parameters.large and best.found)):
                return
            solutions = rule_solutions(decoder, even_split(encoding, count))
            self._keep(best, ((decoder.score(solution), solution) for solution in solutions))

    def _dispatch(self, best: Incumbent, budget: Budget) -> None:
        """Tries more and more sublots for as long as that helps, and evolves the priorities for the best count."""
        encoding, parameters, own = self._encoding, self._parameters, Incumbent()
        dispatcher = Dispatcher(self._decoder, self._shared.priorities, parameters, self._seed)
        is_learning = self._slots == 1 and self._ops > parameters.medium  # priorities are learnt quickest unsplit
        share = parameters.unsplit_dispatching_share if is_learning else parameters.dispatching_share
        dispatches = parameters.dispatches
        if encoding.data.rules.holds_back and not self._is_small:  # each move of annealing is timed in full
            share, dispatches = max(share, parameters.slow_dispatching_share), 10 * dispatches
        solution = self._best if self._incumbent.found else next(rule_solutions(self._decoder, even_split(encoding, 1)))
        starts = [
            solution._replace(size=even_split(encoding, count))
            for count in sorted({1, min(2, self._slots), min(4, self._slots)})
        ]
        if encoding.data.needs and encoding.data.rules.goal == TARDINESS and not (self._is_small or is_learning):
            self._keep(own, dispatcher.rolled(starts[::-1], budget.part(parameters.rolling_share)))
        whole, budget = budget, budget.part(share, dispatches * dispatcher.work_of_an_op * self._ops)
        for start in starts * (not own.found):
            if not own.offer(*dispatcher.dispatched(start, budget)) or budget.is_spent:
                break
        assert own.found
        self._keep(best, [own.found])
        self._keep(own, dispatcher.evolve(own.found[1], budget))
        self._keep(best, [meet_pins(self._decoder, own.found[1], parameters.pin_rounds)])
        self._make_feasible(own.found, whole)

    def _make_feasible(self, found: Found, budget: Budget) -> None:
        """It may take most of the budget, unless there is a plan already."""
        parameters = self._parameters
        if found[0].violation and not budget.is_spent:
            share = parameters.feasibility_share if self._incumbent.score.violation else parameters.repair_share
            search = FeasibilitySearch(self._decoder, parameters, self._seed)
            self._keep(Incumbent(), search.repaired(found[1], budget.part(share)))

    def _rank(self, budget: Budget) -> None:
        parameters, line = self._parameters, LineSearcher(self._decoder, self._parameters, self._seed)
        share = parameters.line_share if is_line(self._encoding) else parameters.ranking_share
        self._keep(Incumbent(), line.improve(self._best, budget.part(share)))
        self._anneal(Incumbent(), self._best, budget.part(share), parameters.ranking_heat)
        self._polish(self._incumbent, budget, math.inf, self._heat(0))

    def _evolve_population(self, budget: Budget) -> None:
        memetic = MemeticSearch(self._decoder, self._shared.population, self._parameters, self._seed)
        share = 1 if self._slots == 1 else self._parameters.population_share
        self._keep(Incumbent(), memetic.evolve(self._best, budget.part(share)))
        self._polish(self._incumbent, budget, math.inf, self._heat(0))

    def _relax(self, budget: Budget) -> None:
        """Tabu search orders the machines' work as if there were crews enough, and annealing then fits the crews in."""
        parameters, searcher = self._parameters, TabuSearcher(self._decoder, self._parameters, self._seed)
        starts = budget.part(parameters.relaxed_share)
        for number, hot in enumerate(parameters.relaxed_heats):
            part = starts.part(1 / (len(parameters.relaxed_heats) - number), parameters.relaxed_work * self._ops**2)
            finds = list(searcher.improve(self._best, part.part(parameters.relaxed_tabu_share), searcher.patience))
            self._anneal(Incumbent(), finds[-1][1] if finds else self._best, part, (hot, hot / 4))
        hot = min(parameters.relaxed_heats) * 2
        self._round(budget, parameters.relaxed_work * self._ops**2, hot)

    def _round(self, budget: Budget, work: float, hot: float) -> None:
        best, share = (
            Incumbent(),
            self._parameters.round_share_before_tabu if self._tabu else self._parameters.round_share,
        )
        self._anneal(best, self._best, budget.part(share, work), (hot, self._cold(hot)))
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
            cooling = budget.part(self._parameters.polishing_share, work / 8)
            self._anneal(best, best.found[1], cooling, (cold, cold / 30))

    def _anneal(self, best: Incumbent, solution: Solution, budget: Budget, heat: tuple[float, float]) -> None:
        self._keep(best, self._annealer.cool(solution, budget, heat, self._timing))

    @cached_property
    def _usual_heat(self) -> tuple[float, float]:
        parameters, data = self._parameters, self._encoding.data
        if data.rules.goal == MAKESPAN:
            is_permutation = data.rules.same_sequence and not self._is_small
            return parameters.permutation_heat if is_permutation else parameters.makespan_heat
        if data.rules.goal != TARDINESS:
            return parameters.heat
        (usual, enough), (factor, most) = parameters.tardiness_heat, parameters.block_heat
        if self._is_small or not all(order.is_block or order.slots == 1 for order in data.orders):
            return usual, enough
        # Every move is of a whole step, and costs the more the more orders are late.
        self._decoder.score(self._best)
        late_share = float(np.mean(self._decoder.times.completion > self._encoding.table("orders")["due"]))
        return min(most, max(usual, factor * late_share)), enough

    def _heat(self, work: float) -> float:
        """The first temperature. The less work there is for each op, the less of a good start may be melted."""
        (usual, enough), score = self._usual_heat, self._incumbent.score
        heat = usual * math.pow(min(1.0, max(1e-3, work / self._ops / enough)), self._parameters.heat_exponent)
        # Nor is there any use in a heat that shakes the objective by much more than is left to gain.
        room = (score.objective - self._incumbent.bound) / self._annealer.scale
        return heat if self._is_small or score.violation else min(heat, max(room / 4, heat / 100))

    def _cold(self, hot: float) -> float:
        return min(hot, 2 * self._heat(math.inf)) / 10

    def _size(self, best: Incumbent, budget: Budget, work: float, hot: float) -> None:
        encoding, parameters = self._encoding, self._parameters
        if not best.found or best.score.violation == math.inf:
            return
        if can_cut(encoding, parameters.most_cut_sizes):
            cooling, heat = budget.part(parameters.cutting_share, 2 * work), (hot / 10, hot / 300)
            self._keep(best, self._annealer.cool(best.found[1], cooling, heat, WITH_BEST_SIZES))
        elif solution := lp_sized(self._decoder, best.found[1], parameters, budget.seconds_left):
            budget.spend(parameters.lp_work * self._ops)
            self._keep(best, [(self._decoder.score(solution), solution)])

    def _keep(self, best: Incumbent, finds: Iterable[Found]) -> None:
        for found in finds:
            if best.offer(*found):
                self._incumbent.offer(*found)
