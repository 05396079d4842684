"""Runs the tabu kernel in short slices."""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.solve.search.arrays import copied, floats, ints, new_dice, new_graph
from lsdesk.solve.search.effort import Effort
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.engine import INTERPRETED
from lsdesk.solve.search.kernels import Ints
from lsdesk.solve.search.kernels.plant import MAKESPAN, VARIABLE
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.kernels.tabu import MEMORY, Tabu
from lsdesk.solve.search.leader import Found
from lsdesk.solve.search.timetable import Timetable


def can_tabu(encoding: Encoding) -> bool:
    """Whether the makespan is the longest path of a graph, whatever the machines' queues."""
    plant, rules = encoding.plant, encoding.plant.rules
    return (
        rules.goal == MAKESPAN
        and not (rules.same_sequence or rules.holds_back or rules.tallies or rules.sublots == VARIABLE)
        and not (encoding.shop.begun or encoding.shop.now)
        and not encoding.has_calendars
        and not any(order.is_block and order.slots > 1 for order in plant.orders)
    )


class TabuSearcher:
    def __init__(self, timetable: Timetable, seed: int) -> None:
        self._timetable = timetable
        self._dice = new_dice(seed)
        tasks = timetable.encoding.plant.tasks
        # With a choice of machines a turn costs more, and a fresh start pays sooner.
        self.patience = len(timetable.encoding.plant.ops) * (50 if any(task.options > 1 for task in tasks) else 200)
        self._graph = new_graph(timetable.encoding.plant)

    def improve(self, draft: Draft, effort: Effort, patience: int) -> Iterator[Found]:
        """Yields each best draft, and gives up after `patience` turns without one."""
        draft, ops = self._timetable.frozen(draft), len(draft.size)
        draft = _in_order(draft, np.lexsort((draft.place, draft.size == 0)))
        tabu = Tabu(
            draft=draft,
            best=copied(draft),
            path=ints(ops),
            banned=ints(MEMORY + 1),
            turn=ints(1),
            dice=self._dice,
            tenure=5,
            thrift=0.3,
            sample=30,
            move=ints(3),
            value=floats(2),
        )
        best, idle = math.inf, 0
        while idle < patience and not effort.is_spent:
            engine, plant = self._timetable.kit()
            turns = max(2, min(patience // 2, (2000 if engine is INTERPRETED else 400_000) // ops))
            makespan = engine.tabu_search(plant, tabu, self._graph, turns, best)
            effort.spend(2 * turns * ops)
            idle += turns
            if makespan < best:
                best, idle = makespan, 0
                found = self._resequenced(tabu.best)
                yield self._timetable.score(found), found

    def _resequenced(self, draft: Draft) -> Draft:
        """The kernel orders only the ops in use. Here all are put in the order of time, unused ones by a sibling."""
        slots = self._timetable.encoding.packed_ops["slot"]
        firsts = np.arange(len(slots)) - slots
        rank = np.where(draft.size > 0, draft.place, 0)
        last_used = ints(len(slots))
        np.maximum.at(last_used, firsts, rank)
        rank = np.where(draft.size > 0, rank, last_used[firsts])
        ordered = _in_order(draft, np.argsort(rank, kind="stable"))
        self._timetable.score(ordered)
        end = np.where(draft.size > 0, self._timetable.times.end, 0.0)
        last_end = floats(len(slots))
        np.maximum.at(last_end, firsts, end)
        return _in_order(draft, np.lexsort((ordered.place, np.where(draft.size > 0, end, last_end[firsts]))))


def _in_order(draft: Draft, sequence: Ints) -> Draft:
    return Draft(sequence, np.argsort(sequence), draft.size.copy(), draft.choice.copy())
