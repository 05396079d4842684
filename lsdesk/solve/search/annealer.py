"""Runs the annealing kernel in short slices, and cools it between them."""

from collections.abc import Iterator

import numpy as np

from lsdesk.model.features import GOALS, JOB_SHOP, SIZE_RULES, Feature
from lsdesk.solve.native.kernel import Floats, allocate, floats, ints
from lsdesk.solve.schedule import incremental
from lsdesk.solve.schedule.begun import new_times
from lsdesk.solve.schedule.data import COMPLETION, CONSISTENT, COST, MAKESPAN, TARDINESS, ProblemData
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.incremental import Incremental
from lsdesk.solve.schedule.objective import Score, is_better
from lsdesk.solve.schedule.sequencing import make_solution
from lsdesk.solve.schedule.solution import Edit, Solution, copied
from lsdesk.solve.search.annealing import IN_FULL, INCREMENTALLY, WITH_BEST_SIZES, Acceptance, Walk, anneal, begin_walk
from lsdesk.solve.search.budget import Budget, slice_of
from lsdesk.solve.search.construction.priority_rules import task_work
from lsdesk.solve.search.incumbent import UNSCORED, Found
from lsdesk.solve.search.moves import choice as moves
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.rng import new_rng
from lsdesk.solve.search.sizing.cutting_planes import Simplex

_CHANGES_STRUCTURE = ~np.isin(range(moves.MOVES), [moves.TRANSFER, moves.RESHAPE, moves.EXCHANGE])
_MAY_SORT = JOB_SHOP | SIZE_RULES | GOALS | {Feature.CREWS, Feature.TOOLS}
_FROZEN = 1e-11  # a temperature at which only rounding is forgiven


def quickest_timing(encoding: Encoding) -> int:
    return INCREMENTALLY if encoding.features <= incremental.SUPPORTED else IN_FULL


class Annealer:
    def __init__(self, decoder: Decoder, parameters: Parameters, seed: int) -> None:
        self._decoder, self._parameters = decoder, parameters
        data, ops = decoder.encoding.data, len(decoder.encoding.packed.ops)
        touched = ints(12 * ops)  # no move passes over an op more often
        self.edit = allocate(Edit, ops, extent=np.array([ops, -1, 0], np.int64), touched=touched, rng=new_rng(seed))
        self._odds, self._worth = _odds_of_moves(decoder.encoding), _worth_of_time(data)
        self.scale = self._worth * float(task_work(data).mean() or 1)  # the unit of heat
        drift_cost = parameters.makespan_drift_cost if data.rules.goal == MAKESPAN else parameters.drift_cost
        self._incremental = allocate(
            Incremental,
            len(decoder.times.end) + 5,
            log=new_times(decoder.encoding, 0),
            drift_cost=self._worth * drift_cost,
            patience=parameters.patience,
        )

    def cool(
        self, solution: Solution, budget: Budget, heat: tuple[float, float], timing: int, makespan_weight: float = 0.0
    ) -> Iterator[Found]:
        """Yields each best solution. `heat` is the first and last temperature, in units of `scale`."""
        walk = self.walk(solution, timing)
        for _ in self._cool(walk, budget, heat, makespan_weight):
            yield self._decoder.score(walk.best), copied(walk.best)

    def perturbed(self, solution: Solution, budget: Budget, heat: tuple[float, float], timing: int) -> Solution:
        """Where a short cooling ends, even if that is worse."""
        walk = self.walk(solution, timing)
        for _ in self._cool(walk, budget, heat, 0.0):
            pass
        return walk.solution

    def descended(self, found: Found, budget: Budget) -> Found:
        """Makes only moves that gain enough to be worth a change of plan."""
        penalty, least_gain = self._parameters.penalty[1] * self._worth, self._parameters.repair_gain * self.scale
        rule = Acceptance(_FROZEN, penalty, least_gain=least_gain, critical_odds=self._parameters.critical_odds)
        return self._descend(self.walk(found[1], quickest_timing(self._decoder.encoding)), rule, budget, found[0])

    def merged(self, found: Found, budget: Budget) -> Found:
        """Merges sublots wherever that costs nothing: each is one more for the shop floor to handle."""
        if found[0].violation or not self._odds[moves.MERGE]:
            return found
        walk = self.walk(found[1], quickest_timing(self._decoder.encoding))
        walk.odds[:] = np.arange(moves.MOVES) >= moves.MERGE
        return self._descend(walk, Acceptance(_FROZEN, 1e9, makespan_weight=1e-4 * self._worth), budget, found[0])

    def walk(self, solution: Solution, timing: int) -> Walk:
        unknowns = self._parameters.most_cut_sizes + 2
        return Walk(
            *(copied(solution), copied(solution), copied(solution)),
            score=floats(len(UNSCORED)),
            focus=ints(len(solution.size)),
            odds=np.cumsum(self._odds * _CHANGES_STRUCTURE if timing == WITH_BEST_SIZES else self._odds),
            timed_up_to=ints(1),
            timing=timing,
            incremental=self._incremental,
            simplex=allocate(Simplex, unknowns**2, unknown=ints(len(solution.size))),
        )

    def _cool(self, walk: Walk, budget: Budget, heat: tuple[float, float], makespan_weight: float) -> Iterator[None]:
        """Yields whenever `walk.best` has changed."""
        best, (hot, cold), parameters = UNSCORED, heat, self._parameters
        completion_weight = parameters.completion_weight * (self._decoder.encoding.packed.rules.goal == TARDINESS)
        while not budget.is_spent:
            penalty = float(np.interp(budget.used, (0, 1), parameters.penalty))
            weights = (self._worth * each for each in (penalty, completion_weight, makespan_weight))
            rule = Acceptance(self.scale * hot * (cold / hot) ** budget.used, *weights)
            found = self._advance(walk, rule._replace(critical_odds=parameters.critical_odds), budget, best)
            if is_better(found, best):
                best = found
                yield
            if self._decoder.encoding.data.needs and self._decoder.encoding.features <= _MAY_SORT:
                self._sort(walk.solution)

    def _sort(self, solution: Solution) -> None:
        """By starts, unless that is worse. Ops that compete for a crew are then near each other in the sequence."""
        score, starts = self._decoder.score(solution), self._decoder.moments(solution, is_timed=True)[:, 1]
        by_start = make_solution(self._decoder, solution.size, solution.choice, starts)
        if not is_better(score, self._decoder.score(by_start)):
            solution.sequence[:], solution.place[:] = by_start.sequence, by_start.place

    def _descend(self, walk: Walk, rule: Acceptance, budget: Budget, score: Score) -> Found:
        while not budget.is_spent:
            self._advance(walk, rule, budget, score)
        return self._decoder.score(walk.solution), walk.solution

    def _advance(self, walk: Walk, rule: Acceptance, budget: Budget, best: Score) -> Score:
        """One call of the kernel: short enough to cool smoothly and to notice a stop."""
        usual = slice_of(max(self._parameters.slice_work, 30 * len(walk.solution.size)))
        work = int(max(1, min(usual, (budget.spent + budget.allowance) / 20, budget.allowance)))
        budget.spend(work)
        times = None
        while times is not self._decoder.times:  # it takes larger ones if the bookings do not fit
            self._decoder.run(begin_walk, walk, times := self._decoder.times)
        return self._decoder.run(anneal, walk, times, self.edit, rule, work, best)


def _worth_of_time(data: ProblemData) -> float:
    """Roughly what the objective loses when a critical op ends one unit of time later."""
    rules, weight = data.rules, data.rules.total_weight / len(data.orders)
    if rules.goal == COST:
        units = sum(task.need for task in data.tasks) / len(data.orders)
        setup_cost = max(machine.setup_cost for machine in data.machines)
        return rules.makespan_cost + rules.late_cost * weight + rules.wip_cost * units + setup_cost / 4 or 1.0
    return 1.0 if rules.goal == MAKESPAN else len(data.orders) ** -0.5 if rules.goal == COMPLETION else weight or 1.0


def _odds_of_moves(encoding: Encoding) -> Floats:
    """Moves that cannot change anything in this shop get none."""
    features, odds = encoding.features, floats(moves.MOVES, 1.0)
    odds[[moves.SHIFT_OP, moves.SHIFT_STEP, moves.REASSIGN_OP]] = 3.0
    odds[[moves.FREE_MACHINES, moves.RESHAPE, moves.EXCHANGE, moves.SWAP_SUBLOTS, moves.MERGE]] = 0.5
    if Feature.SAME_SEQUENCE in features:
        odds[[moves.SHIFT_OP, moves.SHIFT_STEP, moves.SHIFT_SUBLOT, moves.SWAP_ORDERS]] = 0, 0, 3, 3
    odds[moves.REASSIGN_OP : moves.FREE_MACHINES + 1] *= Feature.ALTERNATIVE_MACHINES in features
    odds[moves.JOIN_TWIN] *= bool(features & {Feature.SETUPS, Feature.CHANGEOVERS})
    odds[moves.SWAP_SUBLOTS] *= Feature.NO_INTERMINGLING in features
    if (encoding.table("orders")["sublots"] < CONSISTENT).all():
        odds[[moves.TRANSFER, moves.RESHAPE]] = 0.3, 0
    odds[moves.TRANSFER :] *= len(encoding.packed.ops) > len(encoding.tasks)
    odds[[moves.JOIN_LOAD, moves.TOGGLE_JOIN]] *= Feature.BATCH_MACHINES in features
    odds[moves.FILL_LOAD] *= Feature.BATCH_MACHINES in features
    odds[moves.SHIFT_PRIORITY] *= 3 * bool(features & {Feature.CREWS, Feature.TOOLS})
    return odds
