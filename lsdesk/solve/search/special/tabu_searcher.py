"""Runs the tabu kernel in short slices."""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.solve.native.engine import INTERPRETED
from lsdesk.solve.native.kernel import Ints
from lsdesk.solve.schedule.data import MAKESPAN, VARIABLE
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.arrays import copied, floats, ints, new_graph, new_rng
from lsdesk.solve.search.budget import Budget
from lsdesk.solve.search.incumbent import Found
from lsdesk.solve.search.special.tabu import MEMORY, Tabu


def can_tabu(encoding: Encoding) -> bool:
    """Whether the makespan is the longest path of a graph, whatever the machines' queues."""
    data, rules = encoding.data, encoding.data.rules
    return (
        rules.goal == MAKESPAN
        and not (rules.same_sequence or rules.holds_back or rules.tallies or rules.sublots == VARIABLE)
        and not (encoding.shop.begun or encoding.shop.now)
        and not encoding.has_calendars
        and not any(order.is_block and order.slots > 1 for order in data.orders)
    )


class TabuSearcher:
    def __init__(self, decoder: Decoder, seed: int) -> None:
        self._decoder = decoder
        self._rng = new_rng(seed)
        tasks = decoder.encoding.data.tasks
        # With a choice of machines a turn costs more, and a fresh start pays sooner.
        self.patience = len(decoder.encoding.data.ops) * (50 if any(task.modes > 1 for task in tasks) else 200)
        self._graph = new_graph(decoder.encoding.data)

    def improve(self, solution: Solution, budget: Budget, patience: int) -> Iterator[Found]:
        """Yields each best solution, and gives up after `patience` turns without one."""
        solution, ops = self._decoder.frozen(solution), len(solution.size)
        solution = _in_order(solution, np.lexsort((solution.place, solution.size == 0)))
        tabu = Tabu(
            solution=solution,
            best=copied(solution),
            path=ints(ops),
            banned=ints(MEMORY + 1),
            turn=ints(1),
            rng=self._rng,
            tenure=5,
            thrift=0.3,
            sample=30,
            move=ints(3),
            value=floats(2),
        )
        best, idle = math.inf, 0
        while idle < patience and not budget.is_spent:
            engine, data = self._decoder.kit()
            turns = max(2, min(patience // 2, (2000 if engine is INTERPRETED else 400_000) // ops))
            makespan = engine.tabu_search(data, tabu, self._graph, turns, best)
            budget.spend(2 * turns * ops)
            idle += turns
            if makespan < best:
                best, idle = makespan, 0
                found = self._resequenced(tabu.best)
                yield self._decoder.score(found), found

    def _resequenced(self, solution: Solution) -> Solution:
        """The kernel orders only the ops in use. Here all are put in the order of time, unused ones by a sibling."""
        slots = self._decoder.encoding.packed_ops["slot"]
        firsts = np.arange(len(slots)) - slots
        rank = np.where(solution.size > 0, solution.place, 0)
        last_used = ints(len(slots))
        np.maximum.at(last_used, firsts, rank)
        rank = np.where(solution.size > 0, rank, last_used[firsts])
        ordered = _in_order(solution, np.argsort(rank, kind="stable"))
        self._decoder.score(ordered)
        end = np.where(solution.size > 0, self._decoder.times.end, 0.0)
        last_end = floats(len(slots))
        np.maximum.at(last_end, firsts, end)
        return _in_order(solution, np.lexsort((ordered.place, np.where(solution.size > 0, end, last_end[firsts]))))


def _in_order(solution: Solution, sequence: Ints) -> Solution:
    return Solution(sequence, np.argsort(sequence), solution.size.copy(), solution.choice.copy())
