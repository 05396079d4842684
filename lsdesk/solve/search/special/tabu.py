"""Tabu search for the makespan of a job shop with fixed sizes.

It moves ops of a critical path within their blocks (the N7 moves of Zhang, Li, Rao and Guan, 2008) or to other
machines (Mastrolilli and Gambardella, 2000), and judges each move from heads and tails without making it
(Balas and Vazacopoulos, 1998).
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.setups import run_time
from lsdesk.solve.schedule.solution import Solution, copy_solution
from lsdesk.solve.search.rng import chance, pick
from lsdesk.solve.search.special.graph import Graph, end_after, link_graph, relocate, resequence, time_graph

MEMORY = 2**16 - 1


class Tabu(NamedTuple):
    solution: Solution  # all its machines are fixed, and its unused ops come last
    best: Solution
    path: Ints
    banned: Ints  # by a hash of two ops, or of an op and a mode: the turn until which they may not pair up again
    turn: Ints  # one number
    rng: Ints
    tenure: int  # a ban lasts from this many turns to twice as many
    thrift: float  # how much a move to another machine minds the extra run time
    sample: int  # about so many ops of a path are tried on other machines in a turn
    move: Ints  # the best so far: an op, its new mode, and the op to follow
    value: Floats  # that move's estimate, and the best makespan


@entry
def tabu_search(data: ProblemData, tabu: Tabu, graph: Graph, turns: int, best: float) -> float:
    """Walks on from `tabu.solution`. Returns the makespan of `tabu.best`, which was `best`."""
    solution = tabu.solution
    used = link_graph(data, solution, graph)
    makespan = time_graph(data, solution, graph, 0, used - 1, used)
    for _ in range(turns):
        if makespan < best - TINY:
            best = makespan
            copy_solution(solution, tabu.best)
        tabu.turn[0] += 1
        tabu.move[0], tabu.value[0], tabu.value[1] = NONE, math.inf, best
        _survey(data, tabu, graph, _critical_path(data, tabu, graph, makespan))
        op, mode, leader = tabu.move[0], tabu.move[1], tabu.move[2]
        if op == NONE:
            continue
        old_mode, old_leader, old_place = solution.choice[op], graph.previous[op], solution.place[op]
        _ban_return(tabu, graph, op, mode, leader)
        relocate(data, solution, graph, op, mode, leader)
        first = min(old_place, _place_of(solution, graph.following[op], used))
        if not resequence(data, solution, graph, op):  # only runs of no length let a loop through
            relocate(data, solution, graph, op, old_mode, old_leader)
            continue
        last = max(_place_of(solution, graph.following[old_leader], 0), _place_of(solution, graph.following[op], 0))
        makespan = time_graph(data, solution, graph, first, max(last, old_place, solution.place[op]), used)
    return best


@inline
def _place_of(solution: Solution, op: int, otherwise: int) -> int:
    return int(solution.place[op]) if op < len(solution.place) else otherwise


@inline
def _critical_path(data: ProblemData, tabu: Tabu, graph: Graph, makespan: float) -> int:
    """Writes one of the longest paths, drawn at random, from its end back. Returns its length."""
    op, seen, length = NONE, 0, 0
    for machine in range(len(data.machines)):
        last = graph.previous[len(data.ops) + machine]
        if last < len(data.ops) and graph.end[last] >= makespan - TINY:
            seen += 1
            op = last if pick(tabu.rng, seen) == 0 else op
    while op != NONE:
        tabu.path[length], length = op, length + 1
        row, user, before = data.ops[op], op, graph.previous[op]
        lead = graph.end[op] - graph.run[op] - graph.setup[op] - TINY
        ready = graph.end[op] - graph.run[op] - graph.setup[op] * (not data.rules.detached) - TINY
        op = before if before < len(data.ops) and graph.end[before] >= lead else NONE
        for index in range(row.first_input, row.first_input + row.inputs):
            source = user + data.arcs[index].shift
            arrival = graph.end[source] + data.modes[tabu.solution.choice[source]].transfer_time
            op = source if arrival >= ready and (op == NONE or pick(tabu.rng, 2)) else op
    return length


@inline
def _survey(data: ProblemData, tabu: Tabu, graph: Graph, length: int) -> None:
    """Weighs all moves of the path. A block is a stretch of it on one machine."""
    last = 0
    for first in range(length):
        op = tabu.path[first]
        if data.tasks[data.ops[op].task].modes > 1 and pick(tabu.rng, length) < tabu.sample:
            _weigh_other_machines(data, tabu, graph, op)
        if first + 1 < length and graph.previous[op] == tabu.path[first + 1]:
            continue
        for inner in range(last, first + 1):
            if inner > last:
                _weigh_shift(data, tabu, graph, inner, last, inner < first)
            if last < inner < first - 1:
                _weigh_shift(data, tabu, graph, first, inner, False)
            if inner < first and (inner > last or first > last + 1):
                _weigh_shift(data, tabu, graph, inner, first, inner > last)
            if last + 1 < inner < first:
                _weigh_shift(data, tabu, graph, last, inner, False)
        last = first + 1


@kernel
def _weigh_shift(data: ProblemData, tabu: Tabu, graph: Graph, source: int, target: int, is_inner: bool) -> None:
    """Weighs moving the op at `source` of the path past all up to the one at `target`."""
    op, passed, choice = tabu.path[source], tabu.path[target], tabu.solution.choice
    is_later = target < source
    if _least_path(graph, op, passed, is_later, is_inner) > tabu.value[0]:
        return
    if not (_may_follow(data, graph, op, passed) if is_later else _may_precede(data, graph, op, passed)):
        return
    first, last = max(source, target), min(source, target)
    before = graph.previous[tabu.path[first]]
    end, mode, longest, is_banned = graph.end[before], graph.mode[before], 0.0, False
    for step in range(first - last + 1):
        index = first - step - 1 if is_later else first - step + 1
        each = tabu.path[index] if last <= index <= first else op
        if each != op:
            if data.ops[each].order == data.ops[op].order and data.ops[each].slot == data.ops[op].slot:
                return
            is_banned |= tabu.banned[_pair(each, op) if is_later else _pair(op, each)] > tabu.turn[0]
        end, mode = end_after(data, graph, each, choice[each], graph.run[each], mode, end), choice[each]
        longest = max(longest, end + graph.flow_tail[each])
        if longest > tabu.value[0]:
            return
    longest = max(longest, _through(data, graph, graph.following[tabu.path[last]], mode, end))
    _consider(tabu, longest, longest, is_banned, op, choice[op], passed if is_later else before)


@inline
def _least_path(graph: Graph, op: int, passed: int, is_later: bool, is_inner: bool) -> float:
    """What the longest path through `op` is bound to be after a shift, if it is taken from inside its block."""
    saved = graph.setup[op] + graph.setup[graph.following[op]] + graph.setup[passed]
    if is_later:
        return float(graph.end[passed] + graph.flow_tail[op] - saved) * is_inner
    return float(graph.ready[op] + graph.run[passed] + graph.tail[passed] - saved) * is_inner


@inline
def _weigh_other_machines(data: ProblemData, tabu: Tabu, graph: Graph, op: int) -> None:
    task, own = data.tasks[data.ops[op].task], tabu.solution.choice[op]
    if data.ops[op].pinned_mode != NONE:
        return
    before = graph.previous[op]
    left_behind = _through(data, graph, graph.following[op], graph.mode[before], graph.end[before])
    for mode in range(task.first_mode, task.first_mode + task.modes):
        run, leader = run_time(data, mode, tabu.solution.size[op]), len(data.ops) + data.modes[mode].machine
        extra = tabu.thrift * (run - graph.run[op])
        if mode == own or max(left_behind, graph.ready[op] + run + graph.flow_tail[op]) + extra > tabu.value[0]:
            continue
        is_banned = tabu.banned[_pair(op, -1 - mode)] > tabu.turn[0]
        while graph.following[leader] < len(data.ops) and graph.end[graph.following[leader]] < graph.ready[op]:
            leader = graph.following[leader]  # what is done before the op is ready had better stay ahead
        while leader >= len(data.ops) or _may_follow(data, graph, op, leader):
            after = graph.following[leader]
            if graph.end[leader] + run + graph.flow_tail[op] + extra > tabu.value[0]:
                break
            if after >= len(data.ops) or _may_precede(data, graph, op, after):
                end = end_after(data, graph, op, mode, run, graph.mode[leader], graph.end[leader])
                longest = max(left_behind, end + graph.flow_tail[op], _through(data, graph, after, mode, end))
                _consider(tabu, longest + extra, longest, is_banned, op, mode, leader)
            if after >= len(data.ops):
                break
            leader = after


@inline
def _may_follow(data: ProblemData, graph: Graph, op: int, other: int) -> bool:
    """No path can lead from what `op` feeds to an op with a longer way to go."""
    for index in range(data.ops[op].first_output, data.ops[op].first_output + data.ops[op].outputs):
        user = op + data.arcs[index].shift
        if user == other or graph.tail[other] + graph.run[other] < graph.tail[user] + graph.run[user]:
            return False
    return True


@inline
def _may_precede(data: ProblemData, graph: Graph, op: int, other: int) -> bool:
    """No path can lead to what feeds `op` from an op that ends later."""
    for index in range(data.ops[op].first_input, data.ops[op].first_input + data.ops[op].inputs):
        source = op + data.arcs[index].shift
        if source == other or graph.end[other] < graph.end[source]:
            return False
    return True


@inline
def _through(data: ProblemData, graph: Graph, op: int, mode_before: int, free: float) -> float:
    """The longest path through `op` behind a new predecessor."""
    if op >= len(data.ops):
        return 0.0
    tail: float = graph.tail[op]
    return end_after(data, graph, op, graph.mode[op], graph.run[op], mode_before, free) + tail


@inline
def _consider(tabu: Tabu, value: float, longest: float, is_banned: bool, op: int, mode: int, leader: int) -> None:
    if value > tabu.value[0]:
        return
    # A banned move ranks behind all others, at random, unless it promises a record.
    is_barred = is_banned and longest >= tabu.value[1] - TINY
    value = 1e15 * (1 + chance(tabu.rng)) if is_barred else value + 1e-4 * chance(tabu.rng)
    if value < tabu.value[0]:
        tabu.value[0], tabu.move[0], tabu.move[1], tabu.move[2] = value, op, mode, leader


@inline
def _ban_return(tabu: Tabu, graph: Graph, op: int, mode: int, leader: int) -> None:
    until = tabu.turn[0] + tabu.tenure + pick(tabu.rng, tabu.tenure + 1)
    if mode != graph.mode[op]:
        tabu.banned[_pair(op, -1 - graph.mode[op])] = until
    elif leader < len(tabu.path) and tabu.solution.place[leader] > tabu.solution.place[op]:
        passed = leader
        while passed != op:
            tabu.banned[_pair(op, passed)], passed = until, graph.previous[passed]
    else:
        passed = graph.following[leader]
        while passed != op:
            tabu.banned[_pair(passed, op)], passed = until, graph.following[passed]


@inline
def _pair(first: int, second: int) -> int:
    return (first * 7919 + second * 104729 + (first * second >> 3)) & MEMORY
