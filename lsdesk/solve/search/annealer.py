"""Runs the annealing kernel in short slices: cools it, and learns which moves pay."""

from collections.abc import Iterator

import numpy as np

from lsdesk.solve.search.arrays import copied, floats, ints, new_edit
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.kernels import Floats, moves
from lsdesk.solve.search.kernels.annealing import Climate, Walk
from lsdesk.solve.search.kernels.plant import COMPLETION, CONSISTENT, COST, MAKESPAN, Plant
from lsdesk.solve.search.kernels.scoring import Score
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import UNSCORED
from lsdesk.solve.search.starts import task_work
from lsdesk.solve.search.timetable import Timetable

P = dict(pull=0.05, aim=0.7, adapt=0.7)


class Annealer:
    def __init__(self, timetable: Timetable, seed: int) -> None:
        self._timetable = timetable
        plant = timetable.encoding.plant
        self._edit = new_edit(plant, seed)
        self._prior = _usual_odds(plant)
        self._tried, self._gained = floats(moves.MOVES), floats(moves.MOVES)
        self._worth = _worth_of_time(plant)
        self.scale = self._worth * float(task_work(plant).mean() or 1)

    def cool(self, draft: Draft, effort: Effort, hot: float, cold: float) -> Iterator[tuple[Score, Draft]]:
        """Yields each best draft. Temperatures are in units of what a typical step's time is worth."""
        ops = len(draft.size)
        walk = Walk(copied(draft), copied(draft), copied(draft), ints(ops), self._odds(), self._tried, self._gained)
        best = UNSCORED
        while not effort.is_spent:
            engine, plant = self._timetable.kit()
            temperature = self.scale * hot * (cold / hot) ** effort.used
            pull = P["pull"] * self._worth * (plant.rules.goal != COMPLETION)
            climate = Climate(temperature, 5 * self._worth * (1 + 20 * effort.used), pull, P["aim"])
            tries = self._slice(engine, ops, effort)
            found = engine.anneal(plant, walk, self._timetable.times, self._edit, climate, tries, best)
            effort.spend(tries)
            walk.odds[:] = self._odds()
            if found != best:
                best = found
                yield best, copied(walk.best)

    def _slice(self, engine: object, ops: int, effort: Effort) -> int:
        from lsdesk.solve.search.engine import INTERPRETED

        work = 3_000 if engine is INTERPRETED else 1_000_000
        return int(max(1, min(work / (ops + 20), effort.tries_left / 8 + 50, effort.tries_left)))

    def _odds(self) -> Floats:
        self._tried *= 0.97
        self._gained *= 0.97
        pay = self._prior * (self._gained + 0.01) / (self._tried + 0.01 * self._tried.sum() + 1)
        return np.cumsum((1 - P["adapt"]) * self._prior + P["adapt"] * pay / pay.sum())


def _worth_of_time(plant: Plant) -> float:
    """Roughly what the objective loses when a critical op ends one unit of time later."""
    rules, weight = plant.rules, plant.rules.total_weight / len(plant.orders)
    if rules.goal == COST:
        units = sum(order.need * order.tasks for order in plant.orders) / len(plant.orders)
        setup_cost = max(machine.setup_cost for machine in plant.machines)
        return rules.makespan_cost + rules.late_cost * weight + rules.wip_cost * units + setup_cost / 4 or 1.0
    return 1.0 if rules.goal == MAKESPAN else len(plant.orders) ** -0.5 if rules.goal == COMPLETION else weight or 1.0


def _usual_odds(plant: Plant) -> Floats:
    """Moves that cannot change anything in this plant get none."""
    rules, odds = plant.rules, floats(moves.MOVES, 1.0)
    odds[[moves.SHIFT_OP, moves.SHIFT_STEP, moves.REASSIGN_OP, moves.TRANSFER]] = 3.0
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
    return odds / odds.sum()
