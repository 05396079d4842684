"""From priorities and even sizes to a solution that the kernels accept."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from lsdesk.model.errors import NoPlanError
from lsdesk.model.features import Feature
from lsdesk.solve.native.kernel import NONE, Floats, Ints, allocate, floats, ints
from lsdesk.solve.schedule.data import VARIABLE, ProblemData, linked
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.ordering import Ordering, order_by_flow
from lsdesk.solve.schedule.solution import Solution


def make_solution(
    decoder: Decoder,
    size: Floats,
    choice: Ints,
    priority: Floats,
    *,
    ties: Floats | None = None,
    floating: np.ndarray | None = None,
) -> Solution:
    """Ops come in the order of `priority`, as far as the flow and the units allow. An unused one goes with a sibling.

    With `ties`, which decide between equals, the units are ordered so that each machine keeps the order of its ops.
    """
    encoding, number = decoder.encoding, np.arange(len(size))
    leader = np.maximum.accumulate(np.where((size > 0) | (encoding.table("ops")["slot"] == 0), number, 0))
    priority = np.where(np.isin(leader, decoder.begun), -np.inf, priority[leader])
    ranking = np.lexsort((leader if ties is None else ties[leader], priority))
    ranking = ranking[~np.isin(ranking, decoder.begun)]
    floating = ints(len(size)) if floating is None else floating[leader].astype(np.int64)
    ordering = allocate(
        Ordering, len(size) + 1, ranking=ranking, priority=priority, floats=floating, is_timed=bool(floating.any())
    )
    solution = Solution(ranking.copy(), ints(len(size), NONE), size, choice)
    decoder.run(order_by_flow, solution, decoder.times, ordering)
    if encoding.features & {Feature.SAME_SEQUENCE, Feature.NO_INTERMINGLING}:
        queues = [] if ties is None else _queues(encoding.data, solution)
        solution.sequence[:] = _unit_by_unit(encoding.data, solution, queues)
        solution.place[solution.sequence] = np.arange(len(ranking))
    return solution


def even_split(encoding: Encoding, count: int) -> Floats:
    """Sizes with up to `count` sublots to an order. Under a budget, the largest orders are split first."""
    data = encoding.data
    size, spare = floats(len(data.ops)), data.rules.total_sublots or math.inf

    def write(index: int, count: int) -> int:
        order, row, most = encoding.orders[index], data.orders[index], 0
        sizes: list[float] = []
        for task, step in enumerate(order.steps, row.first_task):
            if not sizes or row.sublots == VARIABLE:
                sizes = encoding.even_sizes.of(order, step, min(count, row.slots))
            first, most = data.tasks[task].first_op, max(most, len(sizes))
            size[first : first + row.slots] = sizes + [0] * (row.slots - len(sizes))
        return most

    fewest = [write(index, 1) if data.rules.total_sublots else 0 for index in range(len(data.orders))]
    spare -= sum(fewest)
    if spare < 0:
        reason = f"Pinned and begun work needs {sum(fewest)} sublots, more than total_sublots allows."
        raise NoPlanError(reason, proven=True)
    for index in sorted(range(len(data.orders)), key=lambda index: -encoding.orders[index].need):
        spare -= write(index, int(min(count, fewest[index] + spare))) - fewest[index]
    return size


def _queues(data: ProblemData, solution: Solution) -> list[list[int]]:
    queues, sequence = defaultdict(list), solution.sequence
    for op in sequence[(solution.size[sequence] > 0) & (solution.choice[sequence] != NONE)].tolist():
        queues[data.modes[solution.choice[op]].machine].append(op)
    return list(queues.values())


def _supplies(data: ProblemData, solution: Solution) -> Iterator[tuple[int, int]]:
    """The pairs of ops whose order decides whether the second gets its units."""
    place, drawing = solution.place.tolist(), dict[int, int]()
    for op in solution.sequence.tolist():
        row = data.ops[op]
        for arc in data.arcs[row.first_input : row.first_input + row.inputs]:
            yield from ((source, op) for source in range(*linked(arc, op)) if NONE < place[source] < place[op])
        if row.is_pooled:
            yield drawing.get(row.task, op), op
            drawing[row.task] = op


def _unit_by_unit(data: ProblemData, solution: Solution, queues: list[list[int]]) -> list[int]:
    members, rows = defaultdict(list), data.ops
    for op in solution.sequence.tolist():
        members[rows[op].unit].append(op)
    queued = [pair for queue in queues for pair in pairwise(queue)]
    musts, shoulds = ([(rows[a].unit, rows[b].unit) for a, b in pairs] for pairs in (_supplies(data, solution), queued))
    units = _ordered(list(members), musts, shoulds)
    if not data.rules.same_sequence:
        return [op for unit in units for op in members[unit]]
    # Within an order, the steps follow each other, and all take the sublots in one order.
    passes = defaultdict(list)
    for one, two in queued:
        if rows[one].unit == rows[two].unit:
            passes[rows[one].unit].append((rows[one].slot, rows[two].slot))
    sequence = []
    for unit in units:
        slots = _ordered(list(dict.fromkeys(rows[op].slot for op in members[unit])), [], passes[unit])
        is_variable = data.orders[rows[members[unit][0]].order].sublots == VARIABLE
        rank = {slot: index * (not is_variable) for index, slot in enumerate(slots)}
        sequence += sorted(members[unit], key=lambda op: (rows[op].task, rank[rows[op].slot]))
    return sequence


def _ordered(items: list[int], musts: Sequence[tuple[int, int]], shoulds: Sequence[tuple[int, int]]) -> list[int]:
    """The items as near their order as the pairs allow. Where those form a loop, a `should` gives way."""
    rank = {item: index for index, item in enumerate(items)}
    waits = [[0, 0] for _ in items]
    later = defaultdict(list)
    for kind, pairs in enumerate((musts, shoulds)):
        for one, two in {(rank[one], rank[two]) for one, two in pairs if one != two and one in rank}:
            waits[two][kind] += 1
            later[one].append((two, kind))
    ready = [(bool(soft), index) for index, (hard, soft) in enumerate(waits) if not hard]
    heapq.heapify(ready)
    placed: dict[int, None] = {}
    while ready:
        _, index = heapq.heappop(ready)
        placed[index] = None
        for other, kind in later.pop(index, ()):
            waits[other][kind] -= 1
            if not waits[other][0]:
                heapq.heappush(ready, (bool(waits[other][1]), other))
    return [items[index] for index in placed]
