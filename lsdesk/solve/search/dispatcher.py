"""Searches for the dispatching priorities that suit one shop."""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.solve.search.arrays import copied, floats, new_floor
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.kernels import Floats
from lsdesk.solve.search.kernels.dispatching import Policy
from lsdesk.solve.search.kernels.plant import COMPLETION, MAKESPAN, VARIABLE, Plant
from lsdesk.solve.search.kernels.scoring import is_better
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import UNSCORED, Found
from lsdesk.solve.search.starts import task_work
from lsdesk.solve.search.timetable import Timetable

# The genes: logarithms of the five weights of a Policy and of the lead factor, then three plain exponents.
_USUAL = np.array([-1.5, 0.7, 1.5, 0.7, -4.0, 0.7, 0.5, 0.5, 1.0])
_LEAD, _OWN_WORK, _WORK_LEFT, _WEIGHT = range(5, 9)


def can_dispatch(plant: Plant) -> bool:
    return not (plant.rules.same_sequence or plant.rules.holds_back or plant.rules.sublots == VARIABLE)


class Dispatcher:
    def __init__(self, timetable: Timetable, seed: int) -> None:
        self._timetable, self._random = timetable, np.random.default_rng(seed)
        plant = timetable.encoding.plant
        work = task_work(plant)
        self._typical = float(work.mean()) or 1.0
        self._work = work + 0.01 * self._typical
        left = self._work.tolist()
        for index, task in reversed(list(enumerate(plant.tasks))):
            left[index] += max((left[fed] for fed in plant.links[task.first_fed :][: task.feds]), default=0)
        self._work_left = np.array(left)
        self._orders = np.array([task.order for task in plant.tasks])
        self._due, self._weight = np.array([(order.due, order.weight) for order in plant.orders])[self._orders].T
        self._genes = _USUAL.copy()
        if plant.rules.goal in (MAKESPAN, COMPLETION):
            self._due = floats(len(left))
        else:  # orders without a due date come after all that have one
            dated = self._due[np.isfinite(self._due)]
            self._due = np.minimum(self._due, dated.max(initial=0) + work.sum())
        if plant.rules.goal == MAKESPAN:
            self._genes[[_OWN_WORK, _WORK_LEFT, _WEIGHT]] = 0.3, -2, 0
        self._floor = new_floor(plant)

    def evolve(self, draft: Draft, effort: Effort) -> Iterator[Found]:
        """Yields each best draft with these sizes, by a (1+1) evolution strategy on the weights."""
        best, genes, draft = UNSCORED, self._genes, copied(draft)
        while True:
            self._dispatch(draft, genes)
            score = self._timetable.score(draft)._replace(fault=0.0)  # pins and capacities are seen to afterwards
            effort.spend(5 * len(draft.size))
            if is_better(score, best):
                best, self._genes = score, genes
                yield self._timetable.score(draft), copied(draft)
            if effort.is_spent:
                return
            is_changed = self._random.random(len(genes)) < 0.35
            step = math.exp(self._random.uniform(-2.5, 0.3))
            genes = self._genes + is_changed * self._random.normal(0, step, len(genes))

    def _dispatch(self, draft: Draft, genes: Floats) -> None:
        engine, plant = self._timetable.kit()
        self._floor.rank[:] = (
            genes[_OWN_WORK] * np.log(self._work)
            + genes[_WORK_LEFT] * np.log(self._work_left)
            - genes[_WEIGHT] * np.log(self._weight + 1e-6)
        )
        self._floor.latest_start[:] = self._due - math.exp(genes[_LEAD]) * self._work_left
        policy = Policy(*(np.exp(genes[:_LEAD]) / self._typical).tolist())
        engine.dispatch(plant, draft, self._timetable.times, self._floor, policy)
