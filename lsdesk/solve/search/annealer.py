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
from lsdesk.solve.schedule.solution import Edit, Solution, copied
from lsdesk.solve.search.annealing import IN_FULL, INCREMENTALLY, WITH_BEST_SIZES, Acceptance, Walk, anneal, begin_walk
from lsdesk.solve.search.budget import Budget, slice_of
from lsdesk.solve.search.construction.priority_rules import task_work
from lsdesk.solve.search.incumbent import UNSCORED, Found
from lsdesk.solve.search.moves import choice as moves
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.rng import new_rng
from lsdesk.solve.search.sizing.cutting_planes import Simplex
from lsdesk.solve.search.sorting import sorted_by_start

_CHANGES_STRUCTURE = ~np.isin(range(moves.MOVES), [moves.TRANSFER, moves.RESHAPE, moves.EXCHANGE, moves.ROUND_OFF])
_MAY_SORT = JOB_SHOP | SIZE_RULES | GOALS | {Feature.CREWS, Feature.TOOLS}


def quickest_timing(encoding: Encoding) -> int:
    return INCREMENTALLY if encoding.features <= incremental.SUPPORTED else IN_FULL


def search_timing(encoding: Encoding, parameters: Parameters) -> int:
    """Following a move costs more than it saves in a small shop, and more so where sublots draw on a pool."""
    is_pooled = Feature.VARIABLE_SUBLOTS in encoding.features and not encoding.packed.rules.shares
    is_small = len(encoding.packed.ops) <= (parameters.pooled_small if is_pooled else parameters.small)
    return IN_FULL if is_small else quickest_timing(encoding)


class Annealer:
    def __init__(self, decoder: Decoder, parameters: Parameters, seed: int) -> None:
        self._decoder, self._parameters = decoder, parameters
        data, ops = decoder.encoding.data, len(decoder.encoding.packed.ops)
        touched = ints(12 * ops)  # no move passes over an op more often
        self.edit = allocate(Edit, ops, extent=np.array([ops, -1, 0], np.int64), touched=touched, rng=new_rng(seed))
        self._odds, self._worth = _odds_of_moves(decoder.encoding), _worth_of_time(data)
        self.scale = heat_unit(data)
        drift_cost = parameters.makespan_drift_cost if data.rules.goal == MAKESPAN else parameters.drift_cost
        self._incremental = allocate(
            Incremental,
            len(decoder.times.end) + 5,
            log=new_times(decoder.encoding, 0),
            drift_cost=self._worth * drift_cost,
            patience=parameters.patience,
        )

    def cool(self, solution: Solution, budget: Budget, heat: tuple[float, float], timing: int) -> Iterator[Found]:
        """Yields each best solution. `heat` is the first and last temperature, in units of `scale`."""
        walk = self.walk(solution, timing)
        for _ in self._cool(walk, budget, heat, self._usual_rule):
            yield self._decoder.score(walk.best), copied(walk.best)

    def perturbed(self, solution: Solution, budget: Budget, heat: tuple[float, float], timing: int) -> Solution:
        """Where a short cooling ends, even if that is worse."""
        walk = self.walk(solution, timing)
        for _ in self._cool(walk, budget, heat, self._usual_rule):
            pass
        return walk.solution

    def break_ties(self, solution: Solution, budget: Budget, merging_odds: float) -> Iterator[Found]:
        """Yields each best solution of a walk that never gets worse. So many of its moves merge, round or restore."""
        parameters, walk = self._parameters, self.walk(solution, quickest_timing(self._decoder.encoding))
        merging = np.cumsum(self._odds * np.isin(range(moves.MOVES), [moves.MERGE, moves.ROUND_OFF, moves.RESTORE]))
        odds = merging_odds * merging / (merging[-1] or 1) + (1 - merging_odds) * walk.odds / walk.odds[-1]
        # A merge delays much work that has time to spare, so no delay is taken for a loss.
        exact = walk.incremental._replace(drift_cost=0.0)
        walk = walk._replace(odds=odds, reach=0, has_preferences=True, incremental=exact)
        sublot, setup, makespan = parameters.tie_weights
        rule = Acceptance(0, 0, 0, sublot * self.scale, setup * self._worth, makespan * self._worth, breaks_ties=True)
        for _ in self._cool(walk, budget, parameters.tie_heat, rule) if odds[-1] else ():
            yield self._decoder.score(walk.best), copied(walk.best)

    def walk(self, solution: Solution, timing: int) -> Walk:
        unknowns, data = self._parameters.most_cut_sizes + 2, self._decoder.encoding.packed
        is_far_reaching = (
            bool(len(data.needs)) and data.rules.goal == TARDINESS and len(solution.size) > self._parameters.medium
        )
        return Walk(
            *(copied(solution), copied(solution), copied(solution)),
            score=floats(len(UNSCORED)),
            focus=ints(len(solution.size)),
            reach=self._parameters.crew_reach * is_far_reaching,
            odds=np.cumsum(self._odds * _CHANGES_STRUCTURE if timing == WITH_BEST_SIZES else self._odds),
            timed_up_to=ints(1),
            timing=timing,
            has_preferences=bool(len(data.planned) or (data.rules.split_penalty and timing != INCREMENTALLY)),
            incremental=self._incremental,
            simplex=allocate(Simplex, unknowns**2, unknown=ints(len(solution.size))),
        )

    @property
    def _usual_rule(self) -> Acceptance:
        parameters, is_tardiness = self._parameters, self._decoder.encoding.packed.rules.goal == TARDINESS
        rule = Acceptance(0, 0, critical_odds=parameters.critical_odds)
        completion, sublot = self._worth * parameters.completion_weight, self.scale * parameters.sublot_weight
        return rule._replace(completion_weight=completion, sublot_weight=sublot) if is_tardiness else rule

    def _cool(self, walk: Walk, budget: Budget, heat: tuple[float, float], rule: Acceptance) -> Iterator[None]:
        """Yields whenever `walk.best` has changed."""
        best, (hot, cold) = UNSCORED, heat
        while not budget.is_spent:
            penalty = self._worth * float(np.interp(budget.used, (0, 1), self._parameters.penalty))
            rule = rule._replace(temperature=self.scale * hot * (cold / hot) ** budget.used, penalty=penalty)
            found = self._advance(walk, rule, budget, best)
            if is_better(found, best):
                best = found
                yield
            if self._is_sorted(walk):
                self._sort(walk.solution)

    def _is_sorted(self, walk: Walk) -> bool:
        """Where shifts, loads or parts bind the crews too, the order of their turns is worth more."""
        encoding = self._decoder.encoding
        return encoding.features <= _MAY_SORT if encoding.data.needs else walk.timing == INCREMENTALLY

    def _sort(self, solution: Solution) -> None:
        """By starts, unless that is worse. It can be only where ops share crews, tools or loads."""
        score = self._decoder.score(solution) if self._decoder.encoding.packed.rules.shares else None
        by_start = sorted_by_start(self._decoder, solution)
        if not (score and is_better(score, self._decoder.score(by_start))):
            solution.sequence[:], solution.place[:] = by_start.sequence, by_start.place

    def _advance(self, walk: Walk, rule: Acceptance, budget: Budget, best: Score) -> Score:
        """One call of the kernel: short enough to cool smoothly and to notice a stop."""
        usual = slice_of(max(self._parameters.slice_work, 30 * len(walk.solution.size)))
        work = int(max(1, min(usual, (budget.spent + budget.allowance) / 20, budget.allowance)))
        budget.spend(work)
        times = None
        while times is not self._decoder.times:  # it takes larger ones if the bookings do not fit
            self._decoder.run(begin_walk, walk, times := self._decoder.times)
        return self._decoder.run(anneal, walk, times, self.edit, rule, work, best)


def heat_unit(data: ProblemData) -> float:
    """What a typical task's time is worth in the objective."""
    return _worth_of_time(data) * float(task_work(data).mean() or 1)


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
    odds[moves.ROUND_OFF] = 0.3 * encoding.table("orders")["round_size"].any()
    odds[moves.RESTORE] = 2 * bool(len(encoding.packed.planned))
    odds[moves.TRANSFER :] *= len(encoding.packed.ops) > len(encoding.tasks)
    odds[[moves.JOIN_LOAD, moves.TOGGLE_JOIN]] *= Feature.BATCH_MACHINES in features
    odds[moves.FILL_LOAD] *= Feature.BATCH_MACHINES in features
    odds[moves.SHIFT_PRIORITY] *= 3 * bool(features & {Feature.CREWS, Feature.TOOLS})
    return odds
