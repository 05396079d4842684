"""From priorities and even sizes to a solution that the kernels accept."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lsdesk.model.arrays import Flags
from lsdesk.model.errors import NoPlanError
from lsdesk.model.features import Feature
from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, allocate, floats, ints
from lsdesk.solve.schedule.data import VARIABLE, ProblemData, linked
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.ordering import Ordering, order_by_flow
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.sizes import round_sizes

Pairs = list[tuple[int, int]]


class Turns(NamedTuple):
    """What a plan says about each op's turn, beyond its start."""

    ties: Floats  # decide between equal priorities
    floats: Ints  # see `Ordering`
    is_moved: Flags
    loads: Ints  # the same number for the members of a load, and NONE off batch machines
    ends: Floats  # a floating op leaves its load if it is not there by then
    seniority: Floats | None  # the lowest gets its crews and tools first, as far as machines and flow allow


def make_solution(
    decoder: Decoder, size: Floats, choice: Ints, priority: Floats, turns: Turns | None = None
) -> Solution:
    """Ops come in the order of `priority`, as far as the flow and the units allow. An unused one goes with a sibling.

    With `turns`, the units are ordered so that each machine keeps the order of its ops.
    """
    encoding, number = decoder.encoding, np.arange(len(size))
    leader = np.maximum.accumulate(np.where((size > 0) | (encoding.table("ops")["slot"] == 0), number, 0))
    priority = np.where(np.isin(leader, encoding.begun), -np.inf, priority[leader])
    ranking = np.lexsort((turns.ties[leader] if turns else leader, priority))
    ranking = ranking[~np.isin(ranking, encoding.begun)]
    floating = turns.floats[leader] if turns else ints(len(size))
    joins = _joins(turns.loads, ranking[np.argsort(turns.loads[ranking], kind="stable")]) if turns else ints(len(size))
    seniority = turns.seniority[leader] if turns and turns.seniority is not None else None
    is_timed = bool(floating.any() or (seniority is not None and (choice[size > 0] == NONE).any()))
    ordering = allocate(Ordering, len(size) + 1, ranking=ranking, priority=priority, floats=floating, is_timed=is_timed)
    solution = Solution(ranking.copy(), ints(len(size), NONE), size, choice, joins)
    decoder.run(order_by_flow, solution, decoder.times, ordering)
    if turns and joins.any():
        joins[:] = _loads_kept(encoding, solution, turns, ordering.ready[: len(size)])
    if turns and seniority is not None:
        is_late = (floating > 0) & (ordering.ready[: len(size)] > priority + TINY) & np.isfinite(seniority)
        seniority = _requeued(solution, seniority, (turns.is_moved | is_late) & (size > 0))
        # At first, only the supplies that the plan's own sequence shows are taken to be needed.
        supplies, queues = list(_supplies(encoding.data, solution)), _queues(encoding.data, solution)
        shown = [(a, b) for a, b in supplies if seniority[a] <= seniority[b] or not encoding.data.ops[b].is_pooled]
        trial = _unit_by_unit(encoding.data, solution, shown, queues, seniority)
        is_supplied = len(shown) == len(supplies) or decoder.score(trial).violation < math.inf
        return trial if is_supplied else _unit_by_unit(encoding.data, solution, supplies, queues, seniority)
    if joins.any() or encoding.features & {Feature.SAME_SEQUENCE, Feature.NO_INTERMINGLING}:
        queues = _queues(encoding.data, solution) if turns else []
        return _unit_by_unit(encoding.data, solution, list(_supplies(encoding.data, solution)), queues, None)
    return solution


def with_sequence(solution: Solution, sequence: Ints) -> Solution:
    """The same sizes and machines, with the same ops in another order."""
    place = solution.place.copy()
    place[sequence] = np.arange(len(sequence))
    return solution._replace(sequence=sequence, place=place)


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
                sizes = round_sizes(order.sizing, len(sizes)) if row.round_size else sizes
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


def _joins(loads: Ints, ops: Ints) -> Ints:
    """Per op, whether the one before it in `ops` is of the same load."""
    joins = ints(len(loads))
    joins[ops[1:]] = (np.diff(loads[ops]) == 0) & (loads[ops[1:]] != NONE)
    return joins


def _loads_kept(encoding: Encoding, solution: Solution, turns: Turns, ready: Floats) -> Ints:
    """The joins for the sequence as it has come out. Members that have left a load form another."""
    has_left = (turns.floats > 0) & (ready > turns.ends + TINY)
    used = solution.sequence[solution.size[solution.sequence] > 0]
    machines = encoding.table("modes")["machine"][solution.choice[used]]
    loads = np.where((turns.loads == NONE) | (solution.choice == NONE), NONE, 2 * turns.loads + has_left)
    return _joins(loads, used[np.argsort(machines, kind="stable")])


def _requeued(solution: Solution, seniority: Floats, is_requeued: Flags) -> Floats:
    """Such an op is junior to all before it in the sequence, and senior to all behind. Others keep their order."""
    if not is_requeued.any():
        return seniority
    ops, ranks = solution.sequence, floats(len(seniority), -np.inf)  # begun work is the most senior
    keys = (seniority[ops], ~is_requeued[ops], np.cumsum(is_requeued[ops]), np.isinf(seniority[ops]))
    ranks[ops[np.lexsort(keys)]] = np.arange(len(ops))
    return ranks


def _queues(data: ProblemData, solution: Solution) -> Pairs:
    """The pairs of ops that follow each other on a machine."""
    queues, sequence = defaultdict(list), solution.sequence
    used = sequence[(solution.size[sequence] > 0) & (solution.choice[sequence] != NONE)]
    for op, mode in zip(used.tolist(), solution.choice[used].tolist(), strict=True):
        queues[data.modes[mode].machine].append(op)
    return [pair for index, ops in queues.items() if not data.machines[index].is_unlimited for pair in pairwise(ops)]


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


def _unit_by_unit(
    data: ProblemData, solution: Solution, supplies: Pairs, queues: Pairs, seniority: Floats | None
) -> Solution:
    """Orders the units, and makes one of each load."""
    unit, members, joins = [row.unit for row in data.ops], defaultdict(list), solution.joins.tolist()
    for before, op in queues:
        unit[op] = unit[before] if joins[op] and unit[op] >= 0 else unit[op]
    for op in solution.sequence.tolist():
        members[unit[op]].append(op)
    musts, shoulds = ([(unit[a], unit[b]) for a, b in pairs] for pairs in (supplies, queues))
    units = _ordered(list(members), musts, shoulds)
    if seniority is not None:  # what a senior op waits for is as senior
        rank, place = {each: seniority[members[each][0]] for each in units}, {each: n for n, each in enumerate(units)}
        for before, after in sorted([*musts, *shoulds], key=lambda pair: -place[pair[1]]):
            rank[before] = min(rank[before], rank[after])
        units = _ordered(sorted(units, key=rank.__getitem__), musts, shoulds)
    if data.rules.same_sequence:
        members |= _in_common_order(data, members, queues)
    return with_sequence(solution, np.array([op for each in units for op in members[each]], np.int64))


def _in_common_order(data: ProblemData, members: dict[int, list[int]], queues: Pairs) -> dict[int, list[int]]:
    """Within a unit, the steps follow each other, and all take the sublots in one order."""
    passes, rows, ordered = defaultdict(list), data.ops, {}
    for one, two in queues:
        if rows[one].unit == rows[two].unit:
            passes[rows[one].unit].append((rows[one].slot, rows[two].slot))
    for unit, ops in members.items():
        slots = _ordered(list(dict.fromkeys(rows[op].slot for op in ops)), [], passes[unit])
        is_variable = data.orders[rows[ops[0]].order].sublots == VARIABLE
        rank = {slot: index * (not is_variable) for index, slot in enumerate(slots)}
        ordered[unit] = sorted(ops, key=lambda op: (rows[op].task, rank[rows[op].slot]))
    return ordered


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
    return [items[index] for index in placed] + [item for index, item in enumerate(items) if index not in placed]
