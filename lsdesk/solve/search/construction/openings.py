"""Searches for when each machine that may never idle should begin: late enough that its work keeps coming."""

from collections.abc import Callable

import numpy as np

from lsdesk.solve.native.kernel import NONE, TINY, Floats
from lsdesk.solve.schedule.data import NEVER_IDLE
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.objective import Score, is_better
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.incumbent import UNSCORED
from lsdesk.solve.search.parameters import Parameters


class Openings:
    def __init__(self, decoder: Decoder, opens: Floats, parameters: Parameters, random: np.random.Generator) -> None:
        """`opens` is the array that dispatching reads."""
        self._decoder, self._opens, self._random = decoder, opens, random
        data, self._parameters = decoder.encoding.data, parameters
        self._calendars = [machine.calendar for machine in decoder.encoding.shop.machines.values()]
        self._machines = np.array([mode.machine for mode in data.modes])
        self._is_strict = np.array([machine.no_idle == NEVER_IDLE for machine in data.machines])
        self._best = UNSCORED, np.zeros_like(opens)

    def fit(self, solution: Solution, dispatch: Callable[[], None], budget: Budget) -> Score:
        """Dispatches the solution again and again, each time opening machines later by as much as they stood idle."""
        self._opens[:] = self._best[1] * self._random.uniform(self._parameters.opening_kept, 1, len(self._opens))
        for number in range(self._parameters.opening_rounds):
            dispatch()
            begins, idle = self._begins_and_idle(solution)
            score = self._decoder.score(solution)  # holding work back may close the gaps that are left
            if not (score.violation and idle.any()) or budget.is_spent:
                break
            for machine in np.flatnonzero(idle):
                worked = begins[machine] + idle[machine] * self._parameters.opening_overshoot**number
                self._opens[machine] = self._calendars[machine].resume(worked)
        if not score.violation and is_better(score, self._best[0]):
            self._best = score, self._opens.copy()
        return score

    def _begins_and_idle(self, solution: Solution) -> tuple[Floats, Floats]:
        """By machine, in working time: when it began as dispatched, and for how long it then idled against its rule."""
        times, count = self._decoder.times, len(self._opens)
        ops = solution.sequence[solution.size[solution.sequence] > 0]
        machines, previous = self._machines[times.mode[ops]], times.previous[ops]
        begin = times.worked_start[ops] - times.setup[ops]
        is_first = (previous == NONE) | (solution.place[previous] == NONE)
        idle = np.bincount(machines, np.where(is_first, 0, begin - times.worked_end[previous]), count)
        begins = np.zeros(count)
        begins[machines[is_first]] = begin[is_first]
        return begins, idle * (idle > TINY) * self._is_strict
