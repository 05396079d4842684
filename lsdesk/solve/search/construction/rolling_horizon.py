"""Dispatches stage by stage, each time with the best of many slightly different priorities.

Crews pass any change on to all later work, so a whole plan that is dispatched anew is late somewhere by bad luck. Here
each stage gets its own chances, and is judged by a look some way beyond it.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lsdesk.solve.native.kernel import Floats, floats
from lsdesk.solve.schedule.data import ModeRow, ProblemData
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.objective import Score, is_better
from lsdesk.solve.schedule.solution import Solution, copied
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.outlook import Outlook, expected_lateness
from lsdesk.solve.search.incumbent import Found
from lsdesk.solve.search.parameters import Parameters


class Dispatching(NamedTuple):
    run: Callable[[Solution, Floats, int, float, Budget], int]  # as `Dispatcher._resume`
    latest_start: Floats
    pacemaker: int
    typical: float  # the work of a task


class Pass(NamedTuple):
    score: Score
    solution: Solution
    places: list[int]  # at which its stages begin


class RollingHorizon:
    def __init__(
        self, decoder: Decoder, dispatching: Dispatching, parameters: Parameters, random: np.random.Generator
    ) -> None:
        self._decoder, self._dispatch, self._parameters, self._random = decoder, dispatching.run, parameters, random
        self._typical, self._orders = dispatching.typical, decoder.encoding.table("tasks")["order"]
        self._supplies = _supplies(decoder.encoding.data)
        self._outlook = Outlook(
            latest_start=dispatching.latest_start.copy(),
            pacemaker=dispatching.pacemaker,
            unit_work=_unit_work(decoder.encoding.data),
            behind=floats(len(decoder.encoding.orders)),
            doubt=parameters.doubt * self._typical,
            work_cost=parameters.work_cost,
        )

    def improve(self, solution: Solution, passes: list[Pass], enough: float, budget: Budget) -> Iterator[Found]:
        """Adds each pass that beats the last of `passes`, which threads may share, and yields its solution.

        A later pass begins shortly before a late order is due, and hurries the orders that have been late. It stops
        after one pass unless the objective is then below `enough`: overload is left to annealing.
        """
        parameters, decoder, orders = self._parameters, self._decoder, self._decoder.encoding.table("orders")
        starts = decoder.moments(solution)[(solution.size > 0) & (solution.place >= 0), 1]
        shares = (np.arange(parameters.stages) + np.array([[1], [parameters.lookahead]])) / parameters.stages
        ends, horizons = np.where(shares < 1, np.quantile(starts, np.minimum(shares, 1)), math.inf)
        places, unhurried = [0], self._outlook.latest_start.copy()
        while not budget.is_spent:
            found = self._roll(copied(solution), places, ends, horizons, budget)
            lateness = self._passed_on(np.clip(decoder.times.completion - orders["due"], 0, self._typical))
            hurry = (
                parameters.hurry_kept * (unhurried - self._outlook.latest_start)
                + parameters.hurry * lateness[self._orders]
            )
            self._outlook.latest_start[:] = unhurried - hurry
            if not passes or is_better(found.score, passes[-1].score):
                passes.append(found)
                yield found.score, found.solution
            score, solution, places = passes[-1]
            decoder.score(solution)
            costs = orders["weight"] * np.maximum(0, decoder.times.completion - orders["due"])
            if score.objective >= enough or not costs.any():
                return
            stage = np.searchsorted(ends, self._random.choice(orders["due"], p=costs / costs.sum()))
            places = places[: max(1, stage + 1 - self._random.integers(*parameters.stages_back))]

    def _roll(self, solution: Solution, places: list[int], ends: Floats, horizons: Floats, budget: Budget) -> Pass:
        """Goes on from the last of `places`, each of which begins a stage."""
        parameters, shifts = self._parameters, floats(len(self._decoder.encoding.orders))
        for stage in range(len(places) - 1, parameters.stages):
            part = budget.part(min(1.0, parameters.pass_share / parameters.stages / max(1e-9, 1 - budget.used)))
            shifts = self._best_shifts(solution, parameters.shift_kept * shifts, places[-1], horizons[stage], part)
            until = math.inf if budget.is_spent else ends[stage]
            places = [*places, self._dispatch(solution, self._shifted(shifts), places[-1], until, budget)]
        return Pass(self._decoder.score(solution), solution, places)

    def _best_shifts(self, solution: Solution, shifts: Floats, kept: int, horizon: float, budget: Budget) -> Floats:
        """By how much to shift each order's latest starts in one stage."""
        parameters, random, lowest, trial, behind = (
            self._parameters,
            self._random,
            math.inf,
            shifts,
            floats(len(shifts)),
        )
        for _ in range(parameters.trials):
            if budget.is_spent:
                break
            self._dispatch(solution, self._shifted(trial), kept, horizon, budget)
            lateness = self._decoder.run(expected_lateness, solution, self._decoder.times, self._outlook, horizon)
            if lateness < lowest:
                lowest, shifts, behind = lateness, trial, self._outlook.behind.copy()
            spread = self._typical * math.exp(random.uniform(*np.log(parameters.shift_spread)))
            trial = random.normal(0, spread, len(shifts))
            if behind.any() and random.random() < parameters.hurry_odds:
                hurry = self._typical * random.random() * (behind > random.random(len(behind)) * behind.max())
                trial = parameters.hurry_noise * trial - self._passed_on(hurry)
            trial += shifts
        return shifts

    def _passed_on(self, hurry: Floats) -> Floats:
        """To the orders that supply the parts."""
        for supplier, user in self._supplies:
            hurry[supplier] = max(hurry[supplier], hurry[user])
        return hurry

    def _shifted(self, shifts: Floats) -> Floats:
        return np.asarray(self._outlook.latest_start + shifts[self._orders])


def _supplies(data: ProblemData) -> list[tuple[int, int]]:
    """Pairs of an order and one that it supplies, from the top of the bills down."""
    outputs = ((task, data.arcs[task.first_output : task.first_output + task.outputs]) for task in reversed(data.tasks))
    return [(task.order, data.tasks[arc.task].order) for task, arcs in outputs for arc in arcs if not arc.shift]


def _unit_work(data: ProblemData) -> Floats:
    def of(mode: ModeRow) -> float:
        return mode.unit_time * sum(need.run for need in data.needs[mode.first_need : mode.first_need + mode.needs])

    return np.array([min(map(of, data.modes[task.first_mode : task.first_mode + task.modes])) for task in data.tasks])
