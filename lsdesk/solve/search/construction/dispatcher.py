"""Searches for the dispatching priorities that suit one shop."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from operator import itemgetter
from statistics import fmean

import numpy as np

from lsdesk.model.features import FORMAT_1, WORKS, Feature
from lsdesk.solve.native.kernel import Floats, allocate, floats, ints
from lsdesk.solve.schedule.data import MAKESPAN, NEVER_IDLE, ProblemData
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.objective import Score, is_better
from lsdesk.solve.schedule.solution import Solution, copied
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.dispatching import Policy, Queues, dispatch
from lsdesk.solve.search.construction.latest_starts import LatestStarts
from lsdesk.solve.search.construction.openings import Openings
from lsdesk.solve.search.construction.priority_rules import dispatching_work, queue_starts, task_work
from lsdesk.solve.search.construction.rolling_horizon import Dispatching, Pass, RollingHorizon
from lsdesk.solve.search.incumbent import UNSCORED, Found
from lsdesk.solve.search.parameters import Parameters

# The genes: logarithms of the seven numbers of a Policy and of the three of LatestStarts, then four plain exponents.
_USUAL = np.array([-0.9, 0.9, 3.2, 0.8, -3.8, -1.0, -1.0, -9.0, 0.0, 0.0, 0.8, 0.2, 1.0, 2.0])
_USUAL_WITH_NEEDS = np.array([-1.3, 1.4, 2.0, 1.3, -6.0, -1.1, -0.6, -1.8, -1.15, 0.7, 0.0, 0.0, 0.1, 2.0])
_QUEUE, _OWN_WORK, _WORK_LEFT, _WEIGHT, _FEEDING = 7, *range(10, 14)

SUPPORTED = (FORMAT_1 | WORKS) - {Feature.SAME_SEQUENCE, Feature.NO_WAIT}


def can_dispatch(encoding: Encoding, most_work: float) -> bool:
    """A dispatch cannot be interrupted."""
    return encoding.features <= SUPPORTED and dispatching_work(encoding) <= most_work


class Priorities:
    """The best genes so far, which any thread may mutate."""

    def __init__(self, genes: Floats | None = None) -> None:
        self.genes, self._score = genes, UNSCORED
        self.passes: list[Pass] = []  # of the rolling horizon; they hold for one encoding, so a fork has none

    def fork(self) -> "Priorities":
        return Priorities(self.genes)

    def offer(self, score: Score, genes: Floats) -> None:
        if is_better(score, self._score):
            self.genes, self._score = genes, score


class Dispatcher:
    def __init__(self, decoder: Decoder, priorities: Priorities, parameters: Parameters, seed: int) -> None:
        self._decoder, self._priorities, self._random = decoder, priorities, np.random.default_rng(seed)
        data, self._parameters = decoder.encoding.data, parameters
        self.work_of_an_op = 100 if data.needs else 5  # dispatching one costs as much as timing so many
        work = task_work(data)
        self._typical = float(work.mean()) or 1.0
        self._work = work + 0.01 * self._typical
        self._work_left = self._work + _most_ahead(data, self._work)
        self._feeding = _most_ahead(data, _on_strict_machines(data)) if data.rules.never_idle else 0.0
        self._weight = _inherited_weights(data)[decoder.encoding.table("tasks")["order"]]
        self._usual = (_USUAL_WITH_NEEDS if data.needs else _USUAL).copy()
        if data.rules.goal == MAKESPAN:
            self._usual[[_OWN_WORK, _WORK_LEFT, _WEIGHT]] = 0.3, -2, 0
        self._latest_starts = LatestStarts(decoder, self._work)
        pacemaker = self._latest_starts.pacemaker
        firsts = queue_starts(decoder.encoding)
        lengths = {"rank": floats(len(work)), "latest_start": floats(len(work)), "opens": floats(len(data.machines))}
        self._queues = allocate(
            Queues,
            len(decoder.times.end),
            **lengths,
            pacemaker=pacemaker,
            first_waiting=firsts,
            waiting=ints(2 * firsts[-1]),
        )
        self._openings = (
            Openings(decoder, self._queues.opens, parameters, self._random) if data.rules.never_idle else None
        )

    @property
    def _genes(self) -> Floats:
        return self._usual if self._priorities.genes is None else self._priorities.genes

    def dispatched(self, solution: Solution, budget: Budget) -> Found:
        """A solution with these sizes, by the best priorities so far."""
        solution = copied(solution)
        self._try(solution, self._genes, budget)
        return self._decoder.score(solution), solution

    def evolve(self, solution: Solution, budget: Budget) -> Iterator[Found]:
        """Yields each best solution with these sizes, by an evolution strategy on the priorities."""
        best, solution = UNSCORED, copied(solution)
        while not budget.is_spent:
            is_changed = self._random.random(len(_USUAL)) < self._parameters.mutation_odds
            step = math.exp(self._random.uniform(-2, 0.3))
            score = self._try(solution, self._genes + is_changed * self._random.normal(0, step, len(_USUAL)), budget)
            if is_better(score, best):
                best = score
                yield self._decoder.score(solution), copied(solution)

    def rolled(self, solutions: Iterable[Solution], budget: Budget) -> Iterator[Found]:
        """Yields each best solution by a rolling horizon, with the sizes and priorities that do best on average."""
        choice = budget.part(self._parameters.choosing_share)

        def mean_objective(solution: Solution, genes: Floats) -> float:  # one dispatch may be lucky
            samples = genes + self._random.normal(0, 0.02, (self._parameters.samples, len(genes)))
            objectives = [self._try(solution, each, budget).objective for each in samples if not choice.is_spent]
            return fmean(objectives or [math.inf])

        solution = min(map(copied, solutions), key=lambda each: mean_objective(each, self._usual))
        yield self.dispatched(solution, budget)
        yield from self.evolve(solution, choice.part(0.7))
        means = [(mean_objective(solution, genes), genes) for genes in (self._genes, self._usual)]
        mean, genes = min(means, key=itemgetter(0))
        if budget.is_spent:
            return
        self._dispatch(solution, genes, budget)
        resume = partial(self._resume, self._policy(genes))
        dispatching = Dispatching(resume, self._queues.latest_start, self._queues.pacemaker, self._typical)
        horizon = RollingHorizon(self._decoder, dispatching, self._parameters, self._random)
        enough = self._parameters.rolling_gain * mean
        yield from horizon.improve(solution, self._priorities.passes, enough, budget)

    def _try(self, solution: Solution, genes: Floats, budget: Budget) -> Score:
        if self._openings:
            score = self._openings.fit(solution, partial(self._dispatch, solution, genes, budget), budget)
        else:
            self._dispatch(solution, genes, budget)
            score = self._decoder.score(solution)._replace(violation=0.0)  # pins and capacities are seen to afterwards
        self._priorities.offer(score, genes)
        return score

    def _dispatch(self, solution: Solution, genes: Floats, budget: Budget) -> None:
        self._resume(self._policy(genes), solution, self._queues.latest_start, 0, math.inf, budget)

    def _resume(
        self, policy: Policy, solution: Solution, latest_start: Floats, kept: int, until: float, budget: Budget
    ) -> int:
        """Dispatches from the place `kept` up to a moment. Returns the number of ops that have a place then."""
        if kept == len(solution.sequence):
            return kept
        self._queues.latest_start[:] = latest_start
        self._decoder.run(dispatch, solution, self._decoder.times, self._queues, policy, kept, until)
        placed = int(np.count_nonzero((solution.place >= 0) & (solution.place < len(solution.sequence))))
        budget.spend(self.work_of_an_op * (placed - kept) + len(solution.size) - placed + kept)
        return placed

    def _policy(self, genes: Floats) -> Policy:
        """Writes the ranks and latest starts that go with it."""
        rank = (
            genes[_OWN_WORK] * np.log(self._work)
            + genes[_WORK_LEFT] * np.log(self._work_left)
            - genes[_WEIGHT] * np.log(self._weight + 1e-6)
            - genes[_FEEDING] * self._feeding
        )
        self._queues.rank[:] = rank - rank.min()
        self._latest_starts.write(self._queues.latest_start, *np.exp(genes[_QUEUE:_OWN_WORK]).tolist())
        *weights, foresight, load_wait = np.exp(genes[:_QUEUE]).tolist()
        return Policy._make([*(weight / self._typical for weight in weights), foresight * self._typical, load_wait])


def _most_ahead(data: ProblemData, amounts: Floats) -> Floats:
    """For each task, the highest sum of `amounts` along a path of the tasks that come after it in its order."""
    own, ahead = amounts.tolist(), [0.0] * len(amounts)
    for index, task in reversed(list(enumerate(data.tasks))):
        outputs = data.arcs[task.first_output : task.first_output + task.outputs]
        ahead[index] = max((own[arc.task] + ahead[arc.task] for arc in outputs if arc.shift), default=0.0)
    return np.array(ahead)


def _inherited_weights(data: ProblemData) -> Floats:
    """An order that supplies parts weighs as much as any that waits for them."""
    weights = np.array([order.weight for order in data.orders])
    for task in reversed(data.tasks if data.rules.has_parts else ()):
        for arc in data.arcs[task.first_output : task.first_output + task.outputs]:
            weights[task.order] = max(weights[task.order], weights[data.tasks[arc.task].order])
    return weights


def _on_strict_machines(data: ProblemData) -> Floats:
    """1 for each task that can run on a machine that may never idle."""
    is_strict = [data.machines[mode.machine].no_idle == NEVER_IDLE for mode in data.modes]
    return np.array([any(is_strict[task.first_mode : task.first_mode + task.modes]) for task in data.tasks], float)
