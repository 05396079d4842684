"""Searches for the dispatching priorities that suit one shop."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from lsdesk.solve.search.arrays import copied, floats, new_floor
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.kernels import Floats
from lsdesk.solve.search.kernels.dispatching import Policy
from lsdesk.solve.search.kernels.plant import COMPLETION, MAKESPAN, NEVER_IDLE, VARIABLE, Plant
from lsdesk.solve.search.kernels.scoring import Score, is_better
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.leader import UNSCORED, Found
from lsdesk.solve.search.openings import Openings
from lsdesk.solve.search.starts import task_work
from lsdesk.solve.search.timetable import Timetable

# The genes: logarithms of the five weights of a Policy and of the lead factor, then four plain exponents.
_USUAL = np.array([-0.9, 0.9, 3.2, 0.8, -3.8, 0.0, 0.8, 0.2, 1.0, 2.0])
_LEAD, _OWN_WORK, _WORK_LEFT, _WEIGHT, _FEEDING = range(5, 10)

WORK_OF_AN_OP = 5  # dispatching one costs as much as timing so many


def can_dispatch(plant: Plant) -> bool:
    return not (plant.rules.same_sequence or plant.rules.no_wait or plant.rules.sublots == VARIABLE)


class Priorities:
    """The best genes so far, which any thread may breed from."""

    def __init__(self, genes: Floats | None = None) -> None:
        self.genes, self._score = genes, UNSCORED

    def fork(self) -> "Priorities":
        return Priorities(self.genes)

    def offer(self, score: Score, genes: Floats) -> None:
        if is_better(score, self._score):
            self.genes, self._score = genes, score


class Dispatcher:
    def __init__(self, timetable: Timetable, priorities: Priorities, seed: int) -> None:
        self._timetable, self._priorities, self._random = timetable, priorities, np.random.default_rng(seed)
        plant = timetable.encoding.plant
        work = task_work(plant)
        self._typical = float(work.mean()) or 1.0
        self._work = work + 0.01 * self._typical
        self._work_left = self._work + _most_ahead(plant, self._work)
        self._feeding = _most_ahead(plant, _on_strict_machines(plant)) if plant.rules.never_idle else 0.0
        self._orders = np.array([task.order for task in plant.tasks])
        self._due, self._weight = np.array([(order.due, order.weight) for order in plant.orders])[self._orders].T
        self._usual = _USUAL.copy()
        if plant.rules.goal in (MAKESPAN, COMPLETION):
            self._due = floats(len(work))
        else:  # orders without a due date come after all that have one
            dated = self._due[np.isfinite(self._due)]
            self._due = np.minimum(self._due, dated.max(initial=0) + work.sum())
        if plant.rules.goal == MAKESPAN:
            self._usual[[_OWN_WORK, _WORK_LEFT, _WEIGHT]] = 0.3, -2, 0
        self._floor = new_floor(plant)
        self._openings = Openings(timetable, self._floor.opens, self._random) if plant.rules.never_idle else None

    @property
    def _genes(self) -> Floats:
        return self._usual if self._priorities.genes is None else self._priorities.genes

    def dispatched(self, draft: Draft, effort: Effort) -> Found:
        """A draft with these sizes, by the best priorities so far."""
        draft = copied(draft)
        self._try(draft, self._genes, effort)
        return self._timetable.score(draft), draft

    def evolve(self, draft: Draft, effort: Effort) -> Iterator[Found]:
        """Yields each best draft with these sizes, by an evolution strategy on the priorities."""
        best, draft = UNSCORED, copied(draft)
        while not effort.is_spent:
            is_changed = self._random.random(len(_USUAL)) < 0.35
            step = math.exp(self._random.uniform(-2, 0.3))
            score = self._try(draft, self._genes + is_changed * self._random.normal(0, step, len(_USUAL)), effort)
            if is_better(score, best):
                best = score
                yield self._timetable.score(draft), copied(draft)

    def _try(self, draft: Draft, genes: Floats, effort: Effort) -> Score:
        if self._openings:
            score = self._openings.fit(draft, partial(self._dispatch, draft, genes, effort), effort)
        else:
            self._dispatch(draft, genes, effort)
            score = self._timetable.score(draft)._replace(fault=0.0)  # pins and capacities are seen to afterwards
        self._priorities.offer(score, genes)
        return score

    def _dispatch(self, draft: Draft, genes: Floats, effort: Effort) -> None:
        engine, plant = self._timetable.kit()
        self._floor.rank[:] = (
            genes[_OWN_WORK] * np.log(self._work)
            + genes[_WORK_LEFT] * np.log(self._work_left)
            - genes[_WEIGHT] * np.log(self._weight + 1e-6)
            - genes[_FEEDING] * self._feeding
        )
        self._floor.latest_start[:] = self._due - math.exp(genes[_LEAD]) * self._work_left
        policy = Policy(*(np.exp(genes[:_LEAD]) / self._typical).tolist())
        engine.dispatch(plant, draft, self._timetable.times, self._floor, policy)
        effort.spend(WORK_OF_AN_OP * len(draft.size))


def _most_ahead(plant: Plant, amounts: Floats) -> Floats:
    """For each task, the highest sum of `amounts` along a path of the tasks that come after it."""
    own, ahead = amounts.tolist(), [0.0] * len(amounts)
    for index, task in reversed(list(enumerate(plant.tasks))):
        ahead[index] = max((own[fed] + ahead[fed] for fed in plant.links[task.first_fed :][: task.feds]), default=0.0)
    return np.array(ahead)


def _on_strict_machines(plant: Plant) -> Floats:
    """1 for each task that can run on a machine that may never idle."""
    is_strict = [plant.machines[option.machine].no_idle == NEVER_IDLE for option in plant.options]
    return np.array(
        [any(is_strict[task.first_option : task.first_option + task.options]) for task in plant.tasks], float
    )
