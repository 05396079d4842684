"""From a priority for when each op should run to a sequence that the kernels accept."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints
from lsdesk.solve.schedule.data import VARIABLE, ProblemData
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.arrays import ints


def make_solution(
    encoding: Encoding, size: Floats, choice: Ints, priority: Floats, *, keeps_queues: bool = False
) -> Solution:
    """Ops come in the order of `priority`, as far as the flow and the units allow.

    With `keeps_queues`, the units are ordered so that each machine keeps the order of its ops, where they can be.
    """
    data = encoding.data
    begun = {encoding.op(key) for key in encoding.shop.begun}
    ops = [op for op in range(len(data.ops)) if op not in begun]
    when, sizes = priority.tolist(), size.tolist()
    for op in begun:
        when[op] = -math.inf
    _follow_flow(data, sizes, when, begun)
    ops.sort(key=when.__getitem__)
    if data.rules.same_sequence or any(order.is_block for order in data.orders):
        queues = _queues(data, [op for op in ops if sizes[op]], choice) if keeps_queues else []
        ops = _unit_by_unit(data, ops, queues)
    place = ints(len(data.ops), NONE)
    place[ops] = np.arange(len(ops))
    return Solution(np.array(ops, dtype=np.int64), place, size, choice)


def _follow_flow(data: ProblemData, sizes: list[float], when: list[float], begun: set[int]) -> None:
    """Moves each op behind those that supply it, and an unused one to its sibling."""
    flows, is_pooled = data.flows.tolist(), data.rules.sublots == VARIABLE
    for task in data.tasks:
        ops = range(task.first_op, task.first_op + data.orders[task.order].slots)
        for op in ops:
            if not sizes[op] and op > task.first_op:
                when[op] = when[op - 1]
            row = data.ops[op]
            if op not in begun and not (is_pooled and sizes[op]):
                for source in flows[row.first_input : row.first_input + row.inputs]:
                    when[op] = max(when[op], when[source])
        for link in range(task.first_feeder, task.first_feeder + task.feeders * is_pooled):
            first = data.tasks[data.links[link]].first_op
            _follow_pool(sizes, when, range(first, first + len(ops)), ops)


def _follow_pool(sizes: list[float], when: list[float], sources: Iterable[int], ops: Iterable[int]) -> None:
    sources = sorted(sources, key=when.__getitem__)
    made = list(accumulate(sizes[source] for source in sources))
    drawn = -TINY
    for op in sorted(ops, key=when.__getitem__):
        drawn += sizes[op]
        enough = next((source for source, total in zip(sources, made, strict=True) if total >= drawn), sources[-1])
        when[op] = max(when[op], when[enough]) if when[op] > -math.inf else when[op]


def _queues(data: ProblemData, ops: list[int], choice: Ints) -> list[list[int]]:
    queues = defaultdict(list)
    for op in ops:
        if choice[op] != NONE:
            queues[data.modes[choice[op]].machine].append(op)
    return list(queues.values())


def _unit_by_unit(data: ProblemData, ops: list[int], queues: list[list[int]]) -> list[int]:
    members = defaultdict(list)
    for op in ops:
        members[data.ops[op].unit].append(op)
    queued = [(data.ops[one].unit, data.ops[two].unit) for queue in queues for one, two in pairwise(queue)]
    fed = [
        (data.ops[source].unit, row.unit)
        for row in map(data.ops.__getitem__, ops)
        if row.unit < 0 or data.rules.sublots != VARIABLE
        for source in data.flows[row.first_input : row.first_input + row.inputs]
    ]
    units = _ordered(list(members), fed, queued)
    if not data.rules.same_sequence:
        return [op for unit in units for op in members[unit]]
    # Within an order, the steps follow each other, and all take the sublots in one order.
    passes = defaultdict(list)
    for one, two in (pair for queue in queues for pair in pairwise(queue)):
        if data.ops[one].unit == data.ops[two].unit:
            passes[data.ops[one].unit].append((data.ops[one].slot, data.ops[two].slot))
    sequence = []
    for unit in units:
        slots = _ordered(list(dict.fromkeys(data.ops[op].slot for op in members[unit])), [], passes[unit])
        rank = {slot: index * (data.rules.sublots != VARIABLE) for index, slot in enumerate(slots)}
        sequence += sorted(members[unit], key=lambda op: (data.ops[op].task, rank[data.ops[op].slot]))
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
