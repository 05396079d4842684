"""Searches for when each machine that may never idle should begin: late enough that its work keeps coming."""

from collections.abc import Callable

import numpy as np

from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.kernels import NONE, TINY, Floats
from lsdesk.solve.search.kernels.plant import NEVER_IDLE
from lsdesk.solve.search.kernels.scoring import Score, is_better
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import UNSCORED
from lsdesk.solve.search.timetable import Timetable

_ROUNDS = 12
_OVERSHOOT = 1.15  # it grows with each round, since a machine that opens later also starves those that it feeds
_LEAST_KEPT = 0.3  # of the best openings so far, in the first round


class Openings:
    def __init__(self, timetable: Timetable, opens: Floats, random: np.random.Generator) -> None:
        """`opens` is the array that dispatching reads."""
        self._timetable, self._opens, self._random = timetable, opens, random
        plant = timetable.encoding.plant
        self._calendars = [machine.calendar for machine in timetable.encoding.shop.machines.values()]
        self._machines = np.array([option.machine for option in plant.options])
        self._is_strict = np.array([machine.no_idle == NEVER_IDLE for machine in plant.machines])
        self._best = UNSCORED, np.zeros_like(opens)

    def fit(self, draft: Draft, dispatch: Callable[[], None], effort: Effort) -> Score:
        """Dispatches the draft again and again, each time opening machines later by as much as they stood idle."""
        self._opens[:] = self._best[1] * self._random.uniform(_LEAST_KEPT, 1, len(self._opens))
        for number in range(_ROUNDS):
            dispatch()
            begins, idle = self._begins_and_idle(draft)
            score = self._timetable.score(draft)  # holding work back may close the gaps that are left
            if not (score.fault and idle.any()) or effort.is_spent:
                break
            for machine in np.flatnonzero(idle):
                worked = begins[machine] + idle[machine] * _OVERSHOOT**number
                self._opens[machine] = self._calendars[machine].resume(worked)
        if not score.fault and is_better(score, self._best[0]):
            self._best = score, self._opens.copy()
        return score

    def _begins_and_idle(self, draft: Draft) -> tuple[Floats, Floats]:
        """By machine, in working time: when it began as dispatched, and for how long it then idled against its rule."""
        times, count = self._timetable.times, len(self._opens)
        ops = draft.sequence[draft.size[draft.sequence] > 0]
        machines, previous = self._machines[times.option[ops]], times.previous[ops]
        begin = times.worked_start[ops] - times.setup[ops]
        is_first = (previous == NONE) | (draft.place[previous] == NONE)
        idle = np.bincount(machines, np.where(is_first, 0, begin - times.worked_end[previous]), count)
        begins = np.zeros(count)
        begins[machines[is_first]] = begin[is_first]
        return begins, idle * (idle > TINY) * self._is_strict
