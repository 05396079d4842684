"""Runs the tabu kernel in short slices."""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.model.features import JOB_SHOP, SIZE_RULES, Feature
from lsdesk.solve.native.kernel import Ints, allocate, floats, ints
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.solution import Solution, copied
from lsdesk.solve.search.budget import Budget, slice_of
from lsdesk.solve.search.incumbent import Found
from lsdesk.solve.search.parameters import Parameters
from lsdesk.solve.search.rng import new_rng
from lsdesk.solve.search.special.graph import Graph
from lsdesk.solve.search.special.tabu import MEMORY, Tabu, tabu_search

# Under these, the makespan is the longest path of a graph.
SUPPORTED = JOB_SHOP | SIZE_RULES | {Feature.PINS, Feature.SPLIT_PENALTY}
RELAXED = SUPPORTED | {Feature.CREWS, Feature.TOOLS}  # it ignores these, but the core scores what it finds


class TabuSearcher:
    def __init__(self, decoder: Decoder, parameters: Parameters, seed: int) -> None:
        self._decoder, self._parameters, self._rng = decoder, parameters, new_rng(seed)
        has_choice = Feature.ALTERNATIVE_MACHINES in decoder.encoding.features
        self.patience = len(decoder.encoding.packed.ops) * parameters.tabu_patience[has_choice]
        self._graph = allocate(Graph, len(decoder.times.end))

    def improve(self, solution: Solution, budget: Budget, patience: int) -> Iterator[Found]:
        """Yields each best solution, and gives up after `patience` turns without one."""
        solution, ops = self._decoder.frozen(solution), len(solution.size)
        solution = _in_order(solution, np.lexsort((solution.place, solution.size == 0)))
        parameters = self._parameters
        tabu = Tabu(
            *(solution, copied(solution), ints(ops), ints(MEMORY + 1), ints(1), self._rng),
            *(parameters.tenure, parameters.thrift, parameters.sample, ints(3), floats(2)),
        )
        best, idle = math.inf, 0
        while idle < patience and not budget.is_spent:
            turns = max(2, min(patience // 2, slice_of(parameters.slice_work) // ops))
            makespan = self._decoder.run(tabu_search, tabu, self._graph, turns, best)
            budget.spend(2 * turns * ops)
            idle += turns
            if makespan < best:
                best, idle = makespan, 0
                found = self._resequenced(tabu.best)
                yield self._decoder.score(found), found

    def _resequenced(self, solution: Solution) -> Solution:
        """The kernel orders only the ops in use. Here all are put in the order of time, unused ones by a sibling."""
        slots = self._decoder.encoding.table("ops")["slot"]
        firsts = np.arange(len(slots)) - slots
        rank = np.where(solution.size > 0, solution.place, 0)
        last_used = ints(len(slots))
        np.maximum.at(last_used, firsts, rank)
        rank = np.where(solution.size > 0, rank, last_used[firsts])
        ordered = _in_order(solution, np.argsort(rank, kind="stable"))
        self._decoder.score(ordered)
        end = np.where(solution.size > 0, self._decoder.times.end[: len(slots)], 0.0)
        last_end = floats(len(slots))
        np.maximum.at(last_end, firsts, end)
        return _in_order(solution, np.lexsort((ordered.place, np.where(solution.size > 0, end, last_end[firsts]))))


def _in_order(solution: Solution, sequence: Ints) -> Solution:
    return copied(solution)._replace(sequence=sequence, place=np.argsort(sequence))
