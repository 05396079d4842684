"""Finds a solution that keeps the rules where the quick constructions do not, with no regard for the objective."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from lsdesk.model.features import Feature
from lsdesk.solve.schedule.data import TARDINESS
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.sequencing import even_split
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.annealer import Annealer, quickest_timing
from lsdesk.solve.search.annealing import IN_FULL
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.construction.fitting import fitted_between_pins, is_pinned_twice
from lsdesk.solve.search.construction.pins import filled_around, meet_pins, only, pinned_orders
from lsdesk.solve.search.construction.priority_rules import rule_solutions, staged_solutions
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.parameters import Parameters

_BINDS_ALL_ORDERS = {Feature.NEVER_IDLE, Feature.TOTAL_SUBLOTS}  # the pinned ones cannot be planned by themselves


class FeasibilitySearch:
    def __init__(self, decoder: Decoder, parameters: Parameters, seed: int) -> None:
        self._decoder, self._parameters, self._random = decoder, parameters, np.random.default_rng(seed)
        self._blind = Decoder(_without_objective(decoder.encoding))
        level = replace(parameters, completion_weight=0, sublot_weight=0, penalty=(parameters.penalty[0],) * 2)
        self._annealer = Annealer(self._blind, level, seed)

    def repaired(self, solution: Solution, budget: Budget) -> Iterator[Found]:
        """Yields solutions that keep as much of this one as they can, until one is a plan or the budget is spent."""
        best = Incumbent()
        for each in self._candidates(solution, best, budget):
            best.offer(score := self._decoder.score(each), each)
            yield score, each
            if not score.violation:
                return

    def _candidates(self, solution: Solution, best: Incumbent, budget: Budget) -> Iterator[Solution]:
        decoder, features = self._decoder, self._decoder.encoding.features
        yield solution
        is_pinned = pinned_orders(decoder.encoding)
        if Feature.PINNED_STARTS in features and not features & _BINDS_ALL_ORDERS:
            starts = (only(start, is_pinned) for start in self._starts(solution))
            core = self._annealed(starts, budget.part(1 if is_pinned.all() else self._parameters.pinned_share))
            yield from filled_around(decoder, core, solution)
        assert best.found
        yield self._annealed(self._starts(best.found[1]), budget)

    def _starts(self, solution: Solution) -> Iterator[Solution]:
        decoder, encoding = self._decoder, self._decoder.encoding
        slots = int(encoding.table("orders")["slots"].max())
        yield meet_pins(decoder, solution, self._parameters.pin_rounds)[1]
        for count in sorted({1, min(2, slots), min(4, slots), slots}):
            size = even_split(encoding, count)
            yield from staged_solutions(decoder, size) if encoding.packed.rules.never_idle else ()
            yield from rule_solutions(decoder, size)

    def _annealed(self, starts: Iterator[Solution], budget: Budget) -> Solution:
        """The first start that is a plan. Else rounds of annealing go on from the best, as hot as its violation."""
        best, parameters = Incumbent(), self._parameters
        for start in starts:
            best.offer(self._blind.score(start), start)
            budget.spend(len(start.size))
            if not best.score.violation or budget.is_spent:
                break
        assert best.found
        ops = len(best.found[1].sequence)
        timing = IN_FULL if ops <= parameters.medium else quickest_timing(self._blind.encoding)
        work, growth = parameters.feasibility_work
        while 0 < best.score.violation < math.inf and not budget.is_spent:
            hot, part = 10 ** self._random.uniform(*parameters.feasibility_heat), budget.part(1, work * (ops + 20))
            for found in self._annealer.cool(best.found[1], part, (hot, hot / 10), timing):
                best.offer(*found)
                if not best.score.violation:
                    break
            if is_pinned_twice(self._blind, best.found[1]):
                self._fit_between_pins(best, budget.part(1, part.spent), timing)
            work *= growth
        return best.found[1]

    def _fit_between_pins(self, best: Incumbent, budget: Budget, timing: int) -> None:
        """Annealing seldom hits the exact amount of work by itself, so it walks, and sizes are fitted at each stop."""
        assert best.found
        solution, (work, heat) = best.found[1], self._parameters.fitting_walk
        while best.score.violation and not budget.is_spent:
            part = budget.part(1, work * len(solution.sequence))
            solution = self._blind.frozen(self._annealer.perturbed(solution, part, (heat, heat), timing))
            fitted = fitted_between_pins(self._blind, solution)
            best.offer(self._blind.score(fitted), fitted)


def _without_objective(encoding: Encoding) -> Encoding:
    """Tardiness, with no due dates and no prices."""
    orders, rules = encoding.table("orders").copy(), encoding.packed.rules
    orders["due"], orders["round_size"] = math.inf, 0
    rules = rules._replace(goal=TARDINESS, split_penalty=0.0, wip_cost=0.0)
    tables: dict[str, Any] = {"orders": orders, "rules": rules}
    return replace(encoding, packed=encoding.packed._replace(**tables))
