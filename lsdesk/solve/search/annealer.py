"""Runs the annealing kernel in short slices, and cools it between them."""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.solve.native.engine import INTERPRETED, Engine
from lsdesk.solve.native.kernel import Floats
from lsdesk.solve.schedule.data import COMPLETION, CONSISTENT, COST, MAKESPAN, TARDINESS, VARIABLE, ProblemData
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.objective import Score, is_better
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.annealing import BY_WINDOW, IN_FULL, INCREMENTALLY, WITH_BEST_SIZES, AnnealingParameters, Walk
from lsdesk.solve.search.arrays import copied, floats, ints, new_edit, new_incremental, new_simplex, new_tails
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.priority_rules import task_work
from lsdesk.solve.search.incumbent import UNSCORED, Found
from lsdesk.solve.search.moves import choice as moves
from lsdesk.solve.search.partitioned import Partition

_MOST_CUT_SIZES = 40
_CHANGES_STRUCTURE = ~np.isin(range(moves.MOVES), [moves.TRANSFER, moves.RESHAPE, moves.EXCHANGE])
_FROZEN = 1e-11  # a temperature at which only rounding is forgiven
_AIM = 0.7  # the share of moves made on critical ops


class Annealer:
    def __init__(self, decoder: Decoder, seed: int) -> None:
        self._decoder = decoder
        data = decoder.encoding.data
        self._edit = new_edit(data, seed)
        self._incremental, self._tails, self._counters = new_incremental(data), new_tails(data), ints(2)
        self._goal = data.rules.goal
        self._odds = _odds_of_moves(data)
        self._worth = _worth_of_time(data)
        self._step_time = float(task_work(data).mean() or 1)

    @property
    def scale(self) -> float:
        """The unit of heat: what the time of a typical step is worth in the objective."""
        return self._step_time * self._worth

    def cool(
        self,
        solution: Solution,
        budget: Budget,
        heat: tuple[float, float],
        timing: int,
        *,
        makespan_weight: float = 0.0,
        partition: Partition | None = None,
    ) -> Iterator[Found]:
        """Yields each best solution. `heat` is the first and last temperature, in units of `scale`."""
        walk = self._walk(solution, timing)
        for _ in self._cool(walk, budget, heat, makespan_weight, partition):
            yield self._decoder.score(walk.best), copied(walk.best)

    def _cool(
        self,
        walk: Walk,
        budget: Budget,
        heat: tuple[float, float],
        makespan_weight: float = 0.0,
        partition: Partition | None = None,
    ) -> Iterator[None]:
        """Yields whenever `walk.best` has changed."""
        best, (hot, cold) = UNSCORED, heat
        completion_weight = 0.05 * (self._goal == TARDINESS)
        worth = self._worth
        while not budget.is_spent:
            if partition:
                walk.stretch[:] = partition.hand_over(walk.solution, (walk.stretch[0], walk.stretch[1]))
            temperature, penalty = self._step_time * hot * (cold / hot) ** budget.used, 5 + 100 * budget.used
            parameters = AnnealingParameters(
                temperature * worth, penalty * worth, completion_weight * worth, makespan_weight * worth, 0.0, _AIM
            )
            found = self._advance(walk, parameters, budget, best)
            if is_better(found, best):
                best = found
                yield

    def shaken(self, solution: Solution, budget: Budget, heat: tuple[float, float], timing: int) -> Solution:
        """Where a short cooling ends, even if that is worse."""
        walk = self._walk(solution, timing)
        for _ in self._cool(walk, budget, heat):
            pass
        return walk.solution

    def descended(self, found: Found, budget: Budget) -> Found:
        """Makes only moves that gain something worth the upset."""
        walk = self._walk(found[1], quickest_timing(self._decoder.encoding))
        parameters = AnnealingParameters(
            _FROZEN,
            penalty=100 * self._worth,
            completion_weight=0.0,
            makespan_weight=0.0,
            least_gain=0.05 * self.scale,
            aim=_AIM,
        )
        while not budget.is_spent:
            self._advance(walk, parameters, budget, found[0])
        return self._decoder.score(walk.solution), walk.solution

    def tidied(self, found: Found, budget: Budget) -> Found:
        """Merges sublots wherever that costs nothing: each is one more for the shop floor to handle."""
        encoding, (score, solution) = self._decoder.encoding, found
        if score.violation or not self._odds[moves.MERGE]:
            return found
        walk = self._walk(solution, quickest_timing(encoding))
        walk.odds[:] = np.arange(moves.MOVES) >= moves.MERGE
        parameters = AnnealingParameters(
            _FROZEN, penalty=1e9, completion_weight=0.0, makespan_weight=1e-4 * self._worth, least_gain=0.0, aim=0.0
        )
        while not budget.is_spent:
            self._advance(walk, parameters, budget, score)
        return self._decoder.score(walk.solution), walk.solution

    def _walk(self, solution: Solution, timing: int) -> Walk:
        self._incremental.doubt[0] = self._worth * (0.003 if self._goal == MAKESPAN else 0.04)
        return Walk(
            solution=copied(solution),
            kept=copied(solution),
            best=copied(solution),
            focus=ints(len(solution.size)),
            odds=np.cumsum(self._odds * _CHANGES_STRUCTURE if timing == WITH_BEST_SIZES else self._odds),
            counters=self._counters,
            stretch=np.array([0, len(solution.sequence)], np.int64),
            timing=timing,
            incremental=self._incremental,
            tails=self._tails,
            simplex=new_simplex(self._decoder.encoding.data, _MOST_CUT_SIZES),
        )

    def _advance(self, walk: Walk, parameters: AnnealingParameters, budget: Budget, best: Score) -> Score:
        engine, data = self._decoder.kit()
        work = _slice(engine, len(walk.solution.size), budget)
        budget.spend(work)
        return engine.anneal(data, walk, self._decoder.times, self._edit, parameters, work, best)


def _worth_of_time(data: ProblemData) -> float:
    """Roughly what the objective loses when a critical op ends one unit of time later."""
    rules, weight = data.rules, data.rules.total_weight / len(data.orders)
    if rules.goal == COST:
        units = sum(order.need * order.tasks for order in data.orders) / len(data.orders)
        setup_cost = max(machine.setup_cost for machine in data.machines)
        return rules.makespan_cost + rules.late_cost * weight + rules.wip_cost * units + setup_cost / 4 or 1.0
    return 1.0 if rules.goal == MAKESPAN else len(data.orders) ** -0.5 if rules.goal == COMPLETION else weight or 1.0


def _odds_of_moves(data: ProblemData) -> Floats:
    """Moves that cannot change anything in this plant get none."""
    rules, odds = data.rules, floats(moves.MOVES, 1.0)
    odds[[moves.SHIFT_OP, moves.SHIFT_STEP, moves.REASSIGN_OP]] = 3.0
    odds[[moves.FREE_MACHINES, moves.RESHAPE, moves.EXCHANGE, moves.SWAP_SUBLOTS, moves.MERGE]] = 0.5
    if rules.same_sequence:
        odds[[moves.SHIFT_OP, moves.SHIFT_STEP]] = 0
        odds[[moves.SHIFT_SUBLOT, moves.SWAP_ORDERS]] = 3.0
    if all(task.modes == 1 for task in data.tasks):
        odds[moves.REASSIGN_OP : moves.FREE_MACHINES + 1] = 0
    if not any(mode.setup_time for mode in data.modes) and not len(data.changeovers):
        odds[moves.JOIN_TWIN] = 0
    if not any(order.is_block for order in data.orders):
        odds[moves.SWAP_SUBLOTS] = 0
    if rules.sublots < CONSISTENT:
        odds[[moves.TRANSFER, moves.RESHAPE]] = 0.3, 0
    if all(order.slots == 1 for order in data.orders):
        odds[moves.TRANSFER :] = odds[moves.SWAP_SUBLOTS] = 0
    return odds


def _slice(engine: Engine, ops: int, budget: Budget) -> int:
    """The work of one call of the kernel: little enough to cool smoothly and to notice a stop."""
    usual = 2000 if engine is INTERPRETED else max(400_000, 30 * ops)
    return int(max(1, min(usual, (budget.spent + budget.allowance) / 20, budget.allowance)))


def can_cut(encoding: Encoding) -> bool:
    """Whether the sizes are few and fractional, and the objective is convex in them."""
    data, rules = encoding.data, encoding.data.rules
    return (
        rules.sublots == CONSISTENT
        and not (rules.holds_back or rules.tallies)
        and not any(order.grain or order.is_pinned for order in data.orders)
        and not encoding.has_calendars
        and len(data.orders) < sum(order.slots for order in data.orders) <= _MOST_CUT_SIZES
    )


def quickest_timing(encoding: Encoding) -> int:
    """The quickest way of timing a move that is exact under this shop's rules."""
    data, rules = encoding.data, encoding.data.rules
    is_capped = any(machine.capacity < math.inf for machine in data.machines)
    if rules.holds_back or rules.sublots == VARIABLE or rules.goal == COST or is_capped:
        return IN_FULL
    if not rules.same_sequence:
        return INCREMENTALLY
    has_own_setups = not any(mode.setup_time for mode in data.modes) or (
        all(order.is_block or order.slots == 1 for order in data.orders)
        and len({order.product.name for order in encoding.orders}) == len(data.orders)
    )
    is_plain = not (rules.tallies or len(data.changeovers) or encoding.shop.begun or encoding.shop.now)
    always_works = not encoding.has_calendars
    return BY_WINDOW if rules.goal == MAKESPAN and has_own_setups and is_plain and always_works else IN_FULL
