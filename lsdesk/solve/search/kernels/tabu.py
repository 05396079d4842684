"""Tabu search for the makespan of a job shop with fixed sizes.

It moves ops of a critical path within their blocks (the N7 moves of Zhang, Li, Rao and Guan, 2008) or to other
machines (Mastrolilli and Gambardella, 2000), and judges each move from heads and tails without making it
(Balas and Vazacopoulos, 1998).
"""

import math
from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.graph import Graph, end_after, link_graph, relocate, resequence, time_graph
from lsdesk.solve.search.kernels.placing import run_time
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.state import Draft, chance, copy_draft, pick

MEMORY = 2**16 - 1


class Tabu(NamedTuple):
    draft: Draft  # all its machines are fixed, and its unused ops come last
    best: Draft
    path: Ints
    banned: Ints  # by a hash of two ops, or of an op and an option: the turn until which they may not pair up again
    turn: Ints  # one number
    dice: Ints
    tenure: int  # a ban lasts from this many turns to twice as many
    thrift: float  # how much a move to another machine minds the extra run time
    sample: int  # about so many ops of a path are tried on other machines in a turn
    move: Ints  # the best so far: an op, its new option, and the op to follow
    value: Floats  # that move's estimate, and the best makespan


@kernel
def tabu_search(plant: Plant, tabu: Tabu, graph: Graph, turns: int, best: float) -> float:
    """Walks on from `tabu.draft`. Returns the makespan of `tabu.best`, which was `best`."""
    draft = tabu.draft
    used = link_graph(plant, draft, graph)
    makespan = time_graph(plant, draft, graph, 0, used - 1, used)
    for _ in range(turns):
        if makespan < best - TINY:
            best = makespan
            copy_draft(draft, tabu.best)
        tabu.turn[0] += 1
        tabu.move[0], tabu.value[0], tabu.value[1] = NONE, math.inf, best
        _survey(plant, tabu, graph, _critical_path(plant, tabu, graph, makespan))
        op, option, leader = tabu.move[0], tabu.move[1], tabu.move[2]
        if op == NONE:
            continue
        old_option, old_leader, old_place = draft.choice[op], graph.previous[op], draft.place[op]
        _ban_return(tabu, graph, op, option, leader)
        relocate(plant, draft, graph, op, option, leader)
        first = min(old_place, _place_of(draft, graph.following[op], used))
        if not resequence(plant, draft, graph, op):  # only runs of no length let a loop through
            relocate(plant, draft, graph, op, old_option, old_leader)
            continue
        last = max(_place_of(draft, graph.following[old_leader], 0), _place_of(draft, graph.following[op], 0))
        makespan = time_graph(plant, draft, graph, first, max(last, old_place, draft.place[op]), used)
    return best


@inline
def _place_of(draft: Draft, entry: int, otherwise: int) -> int:
    return int(draft.place[entry]) if entry < len(draft.place) else otherwise


@inline
def _critical_path(plant: Plant, tabu: Tabu, graph: Graph, makespan: float) -> int:
    """Writes one of the longest paths, drawn at random, from its end back. Returns its length."""
    op, seen, length = NONE, 0, 0
    for machine in range(len(plant.machines)):
        last = graph.previous[len(plant.ops) + machine]
        if last < len(plant.ops) and graph.end[last] >= makespan - TINY:
            seen += 1
            op = last if pick(tabu.dice, seen) == 0 else op
    while op != NONE:
        tabu.path[length], length = op, length + 1
        row, before = plant.ops[op], graph.previous[op]
        lead = graph.end[op] - graph.run[op] - graph.setup[op] - TINY
        ready = graph.end[op] - graph.run[op] - graph.setup[op] * (not plant.rules.detached) - TINY
        op = before if before < len(plant.ops) and graph.end[before] >= lead else NONE
        for index in range(row.first_input, row.first_input + row.inputs):
            source = plant.flows[index]
            arrival = graph.end[source] + plant.options[tabu.draft.choice[source]].transfer_time
            op = source if arrival >= ready and (op == NONE or pick(tabu.dice, 2)) else op
    return length


@inline
def _survey(plant: Plant, tabu: Tabu, graph: Graph, length: int) -> None:
    """Weighs all moves of the path. A block is a stretch of it on one machine."""
    last = 0
    for first in range(length):
        op = tabu.path[first]
        if plant.tasks[plant.ops[op].task].options > 1 and pick(tabu.dice, length) < tabu.sample:
            _weigh_other_machines(plant, tabu, graph, op)
        if first + 1 < length and graph.previous[op] == tabu.path[first + 1]:
            continue
        for inner in range(last, first + 1):
            if inner > last:
                _weigh_shift(plant, tabu, graph, inner, last, inner < first)
            if last < inner < first - 1:
                _weigh_shift(plant, tabu, graph, first, inner, False)
            if inner < first and (inner > last or first > last + 1):
                _weigh_shift(plant, tabu, graph, inner, first, inner > last)
            if last + 1 < inner < first:
                _weigh_shift(plant, tabu, graph, last, inner, False)
        last = first + 1


@kernel
def _weigh_shift(plant: Plant, tabu: Tabu, graph: Graph, source: int, target: int, is_inner: bool) -> None:
    """Weighs moving the op at `source` of the path past all up to the one at `target`."""
    op, passed, choice = tabu.path[source], tabu.path[target], tabu.draft.choice
    is_later = target < source
    if _least_path(graph, op, passed, is_later, is_inner) > tabu.value[0]:
        return
    if not (_may_follow(plant, graph, op, passed) if is_later else _may_precede(plant, graph, op, passed)):
        return
    first, last = max(source, target), min(source, target)
    before = graph.previous[tabu.path[first]]
    end, option, longest, is_banned = graph.end[before], graph.option[before], 0.0, False
    for step in range(first - last + 1):
        index = first - step - 1 if is_later else first - step + 1
        each = tabu.path[index] if last <= index <= first else op
        if each != op:
            if plant.ops[each].order == plant.ops[op].order and plant.ops[each].slot == plant.ops[op].slot:
                return
            is_banned |= tabu.banned[_pair(each, op) if is_later else _pair(op, each)] > tabu.turn[0]
        end, option = end_after(plant, graph, each, choice[each], graph.run[each], option, end), choice[each]
        longest = max(longest, end + graph.flow_tail[each])
        if longest > tabu.value[0]:
            return
    longest = max(longest, _through(plant, graph, graph.following[tabu.path[last]], option, end))
    _consider(tabu, longest, longest, is_banned, op, choice[op], passed if is_later else before)


@inline
def _least_path(graph: Graph, op: int, passed: int, is_later: bool, is_inner: bool) -> float:
    """What the longest path through `op` is bound to be after a shift, if it is taken from inside its block."""
    saved = graph.setup[op] + graph.setup[graph.following[op]] + graph.setup[passed]
    if is_later:
        return float(graph.end[passed] + graph.flow_tail[op] - saved) * is_inner
    return float(graph.ready[op] + graph.run[passed] + graph.tail[passed] - saved) * is_inner


@inline
def _weigh_other_machines(plant: Plant, tabu: Tabu, graph: Graph, op: int) -> None:
    task, own = plant.tasks[plant.ops[op].task], tabu.draft.choice[op]
    if plant.ops[op].pinned_option != NONE:
        return
    before = graph.previous[op]
    left_behind = _through(plant, graph, graph.following[op], graph.option[before], graph.end[before])
    for option in range(task.first_option, task.first_option + task.options):
        run, leader = run_time(plant, option, tabu.draft.size[op]), len(plant.ops) + plant.options[option].machine
        extra = tabu.thrift * (run - graph.run[op])
        if option == own or max(left_behind, graph.ready[op] + run + graph.flow_tail[op]) + extra > tabu.value[0]:
            continue
        is_banned = tabu.banned[_pair(op, -1 - option)] > tabu.turn[0]
        while graph.following[leader] < len(plant.ops) and graph.end[graph.following[leader]] < graph.ready[op]:
            leader = graph.following[leader]  # what is done before the op is ready had better stay ahead
        while leader >= len(plant.ops) or _may_follow(plant, graph, op, leader):
            after = graph.following[leader]
            if graph.end[leader] + run + graph.flow_tail[op] + extra > tabu.value[0]:
                break
            if after >= len(plant.ops) or _may_precede(plant, graph, op, after):
                end = end_after(plant, graph, op, option, run, graph.option[leader], graph.end[leader])
                longest = max(left_behind, end + graph.flow_tail[op], _through(plant, graph, after, option, end))
                _consider(tabu, longest + extra, longest, is_banned, op, option, leader)
            if after >= len(plant.ops):
                break
            leader = after


@inline
def _may_follow(plant: Plant, graph: Graph, op: int, other: int) -> bool:
    """No path can lead from what `op` feeds to an op with a longer way to go."""
    for index in range(plant.ops[op].first_output, plant.ops[op].first_output + plant.ops[op].outputs):
        user = plant.flows[index]
        if user == other or graph.tail[other] + graph.run[other] < graph.tail[user] + graph.run[user]:
            return False
    return True


@inline
def _may_precede(plant: Plant, graph: Graph, op: int, other: int) -> bool:
    """No path can lead to what feeds `op` from an op that ends later."""
    for index in range(plant.ops[op].first_input, plant.ops[op].first_input + plant.ops[op].inputs):
        if plant.flows[index] == other or graph.end[other] < graph.end[plant.flows[index]]:
            return False
    return True


@inline
def _through(plant: Plant, graph: Graph, op: int, option_before: int, free: float) -> float:
    """The longest path through `op` behind a new predecessor."""
    if op >= len(plant.ops):
        return 0.0
    tail: float = graph.tail[op]
    return end_after(plant, graph, op, graph.option[op], graph.run[op], option_before, free) + tail


@inline
def _consider(tabu: Tabu, value: float, longest: float, is_banned: bool, op: int, option: int, leader: int) -> None:
    if value > tabu.value[0]:
        return
    # A banned move ranks behind all others, at random, unless it promises a record.
    is_barred = is_banned and longest >= tabu.value[1] - TINY
    value = 1e15 * (1 + chance(tabu.dice)) if is_barred else value + 1e-4 * chance(tabu.dice)
    if value < tabu.value[0]:
        tabu.value[0], tabu.move[0], tabu.move[1], tabu.move[2] = value, op, option, leader


@inline
def _ban_return(tabu: Tabu, graph: Graph, op: int, option: int, leader: int) -> None:
    until = tabu.turn[0] + tabu.tenure + pick(tabu.dice, tabu.tenure + 1)
    if option != graph.option[op]:
        tabu.banned[_pair(op, -1 - graph.option[op])] = until
    elif leader < len(tabu.path) and tabu.draft.place[leader] > tabu.draft.place[op]:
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
