"""A memetic search for the makespan: crossover within a population, and tabu search on each child.

After the path relinking of Peng, Lü and Cheng (2015), with the shrinking distances of Constantino and Segura (2022).
"""

from collections.abc import Generator, Iterator

import numpy as np

from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.annealer import Annealer
from lsdesk.solve.search.annealing import INCREMENTALLY
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.incumbent import Found, Incumbent
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.special.population import Population, crossover
from lsdesk.solve.search.special.tabu_searcher import TabuSearcher


class MemeticSearch:
    def __init__(self, decoder: Decoder, population: Population, parameters: Parameters, seed: int) -> None:
        self._decoder, self._population, self._parameters = decoder, population, parameters
        self._annealer, self._tabu = Annealer(decoder, parameters, seed), TabuSearcher(decoder, parameters, seed)
        self._random, self._ops = np.random.default_rng(abs(seed)), len(decoder.encoding.packed.ops)
        self._is_split = self._ops > len(decoder.encoding.tasks)

    def evolve(self, start: Solution, budget: Budget) -> Iterator[Found]:
        """Yields each solution that is the best of its own descent. The founders are `start` and its perturbations."""
        population, encoding, parameters = self._population, self._decoder.encoding, self._parameters
        population.add_founder((yield from self._improve(start, budget.part(parameters.founding_share / 2))))
        while not budget.is_spent:
            left, is_founding = 1 - budget.used, budget.used < parameters.founding_share
            if len(population) < (parameters.population if is_founding else 2):
                part = budget.part(parameters.founder_share, parameters.founder_work * self._ops)
                founder = self._annealer.perturbed(population.best, part, parameters.founder_heat, INCREMENTALLY)
                population.add_founder((yield from self._improve(founder, budget)))
            else:
                parents, orders = population.parents(self._random, left), encoding.table("ops")["order"]
                child = crossover(*parents, orders, self._random, mixes_sizes=not encoding.data.rules.total_sublots)
                population.admit((yield from self._improve(child, budget)), parameters.diversity * left)

    def _improve(self, solution: Solution, budget: Budget) -> Generator[Found, None, Found]:
        """Tabu search keeps the sizes, so it takes turns with a cool annealing. Returns the best solution."""
        best, parameters = Incumbent(), self._parameters
        best.offer(self._decoder.score(solution), solution)
        while True:
            before, patience = best.score.objective, self._ops * parameters.child_patience[self._is_split]
            yield from (found for found in self._tabu.improve(solution, budget, patience) if best.offer(*found))
            assert best.found
            if self._is_split:
                (hot, cold), part = parameters.child_heat, budget.part(1, parameters.child_work * self._ops)
                heat = hot * self._random.uniform(0.3, 1.5), cold
                solution = self._annealer.perturbed(best.found[1], part, heat, INCREMENTALLY)
                if best.offer(self._decoder.score(solution), solution):
                    yield best.found
            if budget.is_spent or not self._is_split or best.score.objective >= before * (1 - parameters.child_gain):
                return best.found
