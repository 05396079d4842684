"""Runs the annealing kernel in short slices, and cools it between them."""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.solve.search.arrays import copied, floats, ints, new_edit, new_ripple, new_simplex, new_tails
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.engine import INTERPRETED, Engine
from lsdesk.solve.search.kernels import Floats, moves
from lsdesk.solve.search.kernels.annealing import BY_RIPPLE, BY_WINDOW, IN_FULL, WITH_BEST_SIZES, Climate, Walk
from lsdesk.solve.search.kernels.plant import COMPLETION, CONSISTENT, COST, MAKESPAN, TARDINESS, VARIABLE, Plant
from lsdesk.solve.search.kernels.scoring import Score, is_better
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import UNSCORED, Found
from lsdesk.solve.search.relay import Relay
from lsdesk.solve.search.starts import task_work
from lsdesk.solve.search.timetable import Timetable

_MOST_CUT_SIZES = 40
_CHANGES_STRUCTURE = ~np.isin(range(moves.MOVES), [moves.TRANSFER, moves.RESHAPE, moves.EXCHANGE])
_FROZEN = 1e-11  # a temperature at which only rounding is forgiven
_AIM = 0.7  # the share of moves made on critical ops


class Annealer:
    def __init__(self, timetable: Timetable, seed: int) -> None:
        self._timetable = timetable
        plant = timetable.encoding.plant
        self._edit = new_edit(plant, seed)
        self._ripple, self._tails, self._counters = new_ripple(plant), new_tails(plant), ints(2)
        self._goal = plant.rules.goal
        self._odds = _odds_of_moves(plant)
        self._worth = _worth_of_time(plant)
        self._step_time = float(task_work(plant).mean() or 1)

    @property
    def scale(self) -> float:
        """The unit of heat: what the time of a typical step is worth in the objective."""
        return self._step_time * self._worth

    def cool(
        self,
        draft: Draft,
        effort: Effort,
        heat: tuple[float, float],
        timing: int,
        *,
        haste: float = 0.0,
        relay: Relay | None = None,
    ) -> Iterator[Found]:
        """Yields each best draft. `heat` is the first and last temperature, in units of `scale`."""
        walk = self._walk(draft, timing)
        for _ in self._cool(walk, effort, heat, haste, relay):
            yield self._timetable.score(walk.best), copied(walk.best)

    def _cool(
        self, walk: Walk, effort: Effort, heat: tuple[float, float], haste: float = 0.0, relay: Relay | None = None
    ) -> Iterator[None]:
        """Yields whenever `walk.best` has changed."""
        best, (hot, cold) = UNSCORED, heat
        pull = 0.05 * (self._goal == TARDINESS)
        worth = self._worth
        while not effort.is_spent:
            if relay:
                walk.stretch[:] = relay.hand_over(walk.draft, (walk.stretch[0], walk.stretch[1]))
            temperature, penalty = self._step_time * hot * (cold / hot) ** effort.used, 5 + 100 * effort.used
            climate = Climate(temperature * worth, penalty * worth, pull * worth, haste * worth, 0.0, _AIM)
            found = self._advance(walk, climate, effort, best)
            if is_better(found, best):
                best = found
                yield

    def shaken(self, draft: Draft, effort: Effort, heat: tuple[float, float], timing: int) -> Draft:
        """Where a short cooling ends, even if that is worse."""
        walk = self._walk(draft, timing)
        for _ in self._cool(walk, effort, heat):
            pass
        return walk.draft

    def descended(self, found: Found, effort: Effort) -> Found:
        """Makes only moves that gain something worth the upset."""
        walk = self._walk(found[1], quickest_timing(self._timetable.encoding))
        climate = Climate(_FROZEN, penalty=100 * self._worth, pull=0.0, haste=0.0, toll=0.05 * self.scale, aim=_AIM)
        while not effort.is_spent:
            self._advance(walk, climate, effort, found[0])
        return self._timetable.score(walk.draft), walk.draft

    def tidied(self, found: Found, effort: Effort) -> Found:
        """Merges sublots wherever that costs nothing: each is one more for the shop floor to handle."""
        encoding, (score, draft) = self._timetable.encoding, found
        if score.fault or not self._odds[moves.MERGE]:
            return found
        walk = self._walk(draft, quickest_timing(encoding))
        walk.odds[:] = np.arange(moves.MOVES) >= moves.MERGE
        climate = Climate(_FROZEN, penalty=1e9, pull=0.0, haste=1e-4 * self._worth, toll=0.0, aim=0.0)
        while not effort.is_spent:
            self._advance(walk, climate, effort, score)
        return self._timetable.score(walk.draft), walk.draft

    def _walk(self, draft: Draft, timing: int) -> Walk:
        self._ripple.doubt[0] = self._worth * (0.003 if self._goal == MAKESPAN else 0.04)
        return Walk(
            draft=copied(draft),
            kept=copied(draft),
            best=copied(draft),
            focus=ints(len(draft.size)),
            odds=np.cumsum(self._odds * _CHANGES_STRUCTURE if timing == WITH_BEST_SIZES else self._odds),
            counters=self._counters,
            stretch=np.array([0, len(draft.sequence)], np.int64),
            timing=timing,
            ripple=self._ripple,
            tails=self._tails,
            simplex=new_simplex(self._timetable.encoding.plant, _MOST_CUT_SIZES),
        )

    def _advance(self, walk: Walk, climate: Climate, effort: Effort, best: Score) -> Score:
        engine, plant = self._timetable.kit()
        work = _slice(engine, len(walk.draft.size), effort)
        effort.spend(work)
        return engine.anneal(plant, walk, self._timetable.times, self._edit, climate, work, best)


def _worth_of_time(plant: Plant) -> float:
    """Roughly what the objective loses when a critical op ends one unit of time later."""
    rules, weight = plant.rules, plant.rules.total_weight / len(plant.orders)
    if rules.goal == COST:
        units = sum(order.need * order.tasks for order in plant.orders) / len(plant.orders)
        setup_cost = max(machine.setup_cost for machine in plant.machines)
        return rules.makespan_cost + rules.late_cost * weight + rules.wip_cost * units + setup_cost / 4 or 1.0
    return 1.0 if rules.goal == MAKESPAN else len(plant.orders) ** -0.5 if rules.goal == COMPLETION else weight or 1.0


def _odds_of_moves(plant: Plant) -> Floats:
    """Moves that cannot change anything in this plant get none."""
    rules, odds = plant.rules, floats(moves.MOVES, 1.0)
    odds[[moves.SHIFT_OP, moves.SHIFT_STEP, moves.REASSIGN_OP]] = 3.0
    odds[[moves.FREE_MACHINES, moves.RESHAPE, moves.EXCHANGE, moves.SWAP_SUBLOTS, moves.MERGE]] = 0.5
    if rules.same_sequence:
        odds[[moves.SHIFT_OP, moves.SHIFT_STEP]] = 0
        odds[[moves.SHIFT_SUBLOT, moves.SWAP_ORDERS]] = 3.0
    if all(task.options == 1 for task in plant.tasks):
        odds[moves.REASSIGN_OP : moves.FREE_MACHINES + 1] = 0
    if not any(option.setup_time for option in plant.options) and not len(plant.changeovers):
        odds[moves.JOIN_TWIN] = 0
    if not any(order.is_block for order in plant.orders):
        odds[moves.SWAP_SUBLOTS] = 0
    if rules.sublots < CONSISTENT:
        odds[[moves.TRANSFER, moves.RESHAPE]] = 0.3, 0
    if all(order.slots == 1 for order in plant.orders):
        odds[moves.TRANSFER :] = odds[moves.SWAP_SUBLOTS] = 0
    return odds


def _slice(engine: Engine, ops: int, effort: Effort) -> int:
    """The work of one call of the kernel: little enough to cool smoothly and to notice a stop."""
    usual = 2000 if engine is INTERPRETED else max(400_000, 30 * ops)
    return int(max(1, min(usual, (effort.spent + effort.allowance) / 20, effort.allowance)))


def can_cut(encoding: Encoding) -> bool:
    """Whether the sizes are few and fractional, and the objective is convex in them."""
    plant, rules = encoding.plant, encoding.plant.rules
    return (
        rules.sublots == CONSISTENT
        and not (rules.holds_back or rules.tallies)
        and not any(order.grain or order.is_pinned for order in plant.orders)
        and not encoding.has_calendars
        and len(plant.orders) < sum(order.slots for order in plant.orders) <= _MOST_CUT_SIZES
    )


def quickest_timing(encoding: Encoding) -> int:
    """The quickest way of timing a move that is exact under this shop's rules."""
    plant, rules = encoding.plant, encoding.plant.rules
    is_capped = any(machine.capacity < math.inf for machine in plant.machines)
    if rules.holds_back or rules.sublots == VARIABLE or rules.goal == COST or is_capped:
        return IN_FULL
    if not rules.same_sequence:
        return BY_RIPPLE
    has_own_setups = not any(option.setup_time for option in plant.options) or (
        all(order.is_block or order.slots == 1 for order in plant.orders)
        and len({order.product.name for order in encoding.orders}) == len(plant.orders)
    )
    is_plain = not (rules.tallies or len(plant.changeovers) or encoding.shop.begun or encoding.shop.now)
    always_works = not encoding.has_calendars
    return BY_WINDOW if rules.goal == MAKESPAN and has_own_setups and is_plain and always_works else IN_FULL
