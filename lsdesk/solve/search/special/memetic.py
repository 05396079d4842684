"""A memetic search for the makespan: solutions of a population are blended, and each blend is settled by tabu search.

After the path relinking of Peng, Lü and Cheng (2015), with the shrinking distances of Constantino and Segura (2022).
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.annealer import Annealer
from lsdesk.solve.search.annealing import INCREMENTALLY
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.special.population import Population, crossover
from lsdesk.solve.search.special.tabu_searcher import TabuSearcher

_MOST_FOUNDERS, _FOUNDING_SHARE = 12, 0.3
_WORTH_ANOTHER_TRIP = 3e-4  # the share of the makespan that the last one gained


class MemeticSearch:
    def __init__(self, decoder: Decoder, population: Population, seed: int) -> None:
        self._decoder, self._population = decoder, population
        self._annealer, self._tabu = Annealer(decoder, seed), TabuSearcher(decoder, seed)
        self._random = np.random.default_rng(abs(seed))
        data = decoder.encoding.data
        self._ops, self._is_split = len(data.ops), len(data.ops) > len(data.tasks)

    def evolve(self, start: Solution, new_solution: Callable[[Budget], Solution], budget: Budget) -> Iterator[Found]:
        """Yields each solution that is the best of its own descent. The founders are `start` and new solutions."""
        population, encoding = self._population, self._decoder.encoding
        population.add_founder((yield from self._settle(start, budget.part(_FOUNDING_SHARE / 2))))
        while not budget.is_spent:
            if len(population) < 2 or (budget.used < _FOUNDING_SHARE and len(population) < _MOST_FOUNDERS):
                population.add_founder((yield from self._settle(new_solution(budget), budget)))
            else:
                parents, orders = population.parents(self._random, 1 - budget.used), encoding.packed_ops["order"]
                child = crossover(*parents, orders, self._random, mixes_sizes=not encoding.data.rules.total_sublots)
                population.admit((yield from self._settle(child, budget)), 1 - budget.used)

    def _settle(self, solution: Solution, budget: Budget) -> Generator[Found, None, Found]:
        """Tabu search keeps the sizes, so it takes turns with a cool annealing. Returns the best solution."""
        best, patience = Incumbent(), self._ops * (4 if self._is_split else 30)
        best.offer(self._decoder.score(solution), solution)
        while True:
            before = best.score.objective
            yield from (found for found in self._tabu.improve(solution, budget, patience) if best.offer(*found))
            assert best.found
            if self._is_split:
                heat = 0.02 * self._random.uniform(0.3, 1.5), 0.003
                solution = self._annealer.shaken(best.found[1], budget.part(1, 1500 * self._ops), heat, INCREMENTALLY)
                if best.offer(self._decoder.score(solution), solution):
                    yield best.found
            if budget.is_spent or not self._is_split or best.score.objective >= before * (1 - _WORTH_ANOTHER_TRIP):
                return best.found
