"""Serial schedule generation around reserved work: each other op runs ahead of it only where that delays none of it.

The other ops take their turns in the order of time, and by their ranking at one time. One that cannot begin yet, or
does not fit, takes a later turn, and so keeps no machine waiting.
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at
from lsdesk.solve.schedule.data import ProblemData, linked
from lsdesk.solve.schedule.decode import rewind
from lsdesk.solve.schedule.placement import choose_mode, earliest_start, place_op, worked_setup_start
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.solution import Solution, Times

_PLACED, _KEPT, _HEIGHT = range(3)


class Filling(NamedTuple):
    """A *group* is a unit or a load, which no other work may cut. It goes by the index of its first op."""

    ranking: Ints  # the used ops: first the reserved ones
    reserved: int  # their number
    rank: Ints  # per op: the index of its group
    turn: Floats  # per group
    is_parked: Ints  # per group: it lacks its units
    heap: Ints  # of groups, by turn
    ready: Floats  # per reserved op, like the next three
    begin: Floats  # of its setup, or of an earlier one further on in the ranking
    worked_start: Floats
    following: Ints  # the next reserved op on its machine
    next_on: Ints  # per machine: the first reserved op that is not placed yet
    counters: Ints  # see the indices above


@entry
def fill_around(data: ProblemData, solution: Solution, times: Times, filling: Filling) -> None:
    """Writes a place for each used op that gets its units. `times` are those of the reserved ops by themselves."""
    ranking, counters = filling.ranking, filling.counters
    _reserve(data, solution, times, filling)
    rewind(data, times, 0)
    for index in range(len(ranking)):
        op = ranking[index]
        solution.place[op], times.arrival[op], times.hold[op] = len(solution.sequence), math.inf, 0.0
        if index >= filling.reserved and filling.rank[op] == index:
            _push(filling, index)
    while counters[_HEIGHT] or counters[_KEPT] < filling.reserved:
        kept, turn = counters[_KEPT], filling.turn[filling.heap[0]] if counters[_HEIGHT] else math.inf
        if kept < filling.reserved and filling.begin[ranking[kept]] <= turn:
            counters[_KEPT] = _place(data, solution, times, filling, kept)
            _commit(data, solution, times, filling, kept, counters[_KEPT])
        else:
            _take_turn(data, solution, times, filling, _pop(filling))


@inline
def _reserve(data: ProblemData, solution: Solution, times: Times, filling: Filling) -> None:
    for machine in range(len(data.machines)):
        filling.next_on[machine] = NONE
    soonest = math.inf
    for index in range(filling.reserved - 1, -1, -1):
        op = filling.ranking[index]
        machine = data.modes[times.mode[op]].machine
        soonest = min(soonest, _begin(data, times, op))
        filling.ready[op], filling.begin[op] = ready_time(data, solution, times, op)[0], soonest
        filling.worked_start[op] = times.worked_start[op]
        filling.following[op], filling.next_on[machine] = filling.next_on[machine], op


@kernel
def _begin(data: ProblemData, times: Times, op: int) -> float:
    return resume_at(data.spans, data.machines[data.modes[times.mode[op]].machine], worked_setup_start(data, times, op))


@inline
def _take_turn(data: ProblemData, solution: Solution, times: Times, filling: Filling, first: int) -> None:
    stop = _place(data, solution, times, filling, first)
    leader, turn, is_blocked = filling.ranking[first], filling.turn[first], False
    for index in range(first, stop):
        op = filling.ranking[index]
        turn = math.inf if times.arrival[op] == math.inf else turn
        rival = _disturbed(data, solution, times, filling, op)
        if rival != NONE:
            turn, is_blocked = max(turn, filling.begin[rival]), True
    turn = max(turn, _begin(data, times, leader))
    if turn <= filling.turn[first] + TINY and not is_blocked:
        _commit(data, solution, times, filling, first, stop)
        return
    rewind(data, times, filling.counters[_PLACED])
    for index in range(first, stop):
        solution.place[filling.ranking[index]], times.arrival[filling.ranking[index]] = len(solution.sequence), math.inf
    if turn == math.inf:
        filling.is_parked[first] = True
    else:
        filling.turn[first] = turn
        _push(filling, first)


@kernel
def _place(data: ProblemData, solution: Solution, times: Times, filling: Filling, first: int) -> int:
    """Puts a group behind all that is placed, and returns the index behind it. What lacks its units never arrives."""
    stop, place = first, filling.counters[_PLACED]
    while stop < len(filling.ranking) and filling.rank[filling.ranking[stop]] == first:
        solution.sequence[place], solution.place[filling.ranking[stop]] = filling.ranking[stop], place
        stop, place = stop + 1, place + 1
    for index in range(first, stop):
        op = filling.ranking[index]
        ready, cause = ready_time(data, solution, times, op)
        since = ready if ready < math.inf else 0.0
        place_op(data, solution, times, op, choose_mode(data, solution, times, op, since), since, cause)
        times.stamp[op], times.arrival[op] = solution.place[op], max(ready, times.arrival[op])
    return stop


@kernel
def _commit(data: ProblemData, solution: Solution, times: Times, filling: Filling, first: int, stop: int) -> None:
    """Keeps the group, and gives those that it supplies another turn."""
    filling.counters[_PLACED] += stop - first
    for index in range(first, stop):
        op = filling.ranking[index]
        solution.choice[op] = times.mode[op]
        if first < filling.reserved:
            filling.next_on[data.modes[times.mode[op]].machine] = filling.following[op]
        for output in range(data.ops[op].first_output, data.ops[op].first_output + data.ops[op].outputs):
            low, high = linked(data.arcs[output], op)
            for user in range(low, high):
                if filling.rank[user] != NONE and filling.is_parked[filling.rank[user]]:
                    filling.is_parked[filling.rank[user]] = False
                    _push(filling, filling.rank[user])


@inline
def _disturbed(data: ProblemData, solution: Solution, times: Times, filling: Filling, op: int) -> int:
    """A reserved op from which `op` might take its units, its machine, a crew or a tool; else NONE."""
    row, kept = data.ops[op], filling.counters[_KEPT]
    for sibling in range(op - row.slot, op - row.slot + data.orders[row.order].slots * row.is_pooled):
        if kept <= filling.rank[sibling] < filling.reserved:
            return int(sibling)
    rival: int = filling.next_on[data.modes[times.mode[op]].machine]
    if rival != NONE:
        start = earliest_start(data, times, solution.choice[rival], filling.ready[rival])[0]
        if start > filling.worked_start[rival] + TINY:
            return rival
    for index in range(kept, filling.reserved if data.modes[times.mode[op]].needs else kept):
        rival = filling.ranking[index]
        if filling.begin[rival] > times.end[op] - TINY:
            break
        if _share_needs(data, times.mode[op], solution.choice[rival]):
            return int(rival)
    return NONE


@inline
def _share_needs(data: ProblemData, one: int, other: int) -> bool:
    is_shared = False
    for first in range(data.modes[one].first_need, data.modes[one].first_need + data.modes[one].needs):
        for second in range(data.modes[other].first_need, data.modes[other].first_need + data.modes[other].needs):
            is_shared |= data.needs[first].resource == data.needs[second].resource
    return is_shared


@inline
def _is_sooner(filling: Filling, one: int, other: int) -> bool:
    return bool(filling.turn[one] < filling.turn[other] or (filling.turn[one] == filling.turn[other] and one < other))


@kernel
def _push(filling: Filling, group: int) -> None:
    node = filling.counters[_HEIGHT]
    filling.counters[_HEIGHT] += 1
    while node and _is_sooner(filling, group, filling.heap[(node - 1) // 2]):
        filling.heap[node], node = filling.heap[(node - 1) // 2], (node - 1) // 2
    filling.heap[node] = group


@inline
def _pop(filling: Filling) -> int:
    filling.counters[_HEIGHT] -= 1
    heap, height, node = filling.heap, filling.counters[_HEIGHT], 0
    top, last = int(heap[0]), heap[height]
    while 2 * node + 1 < height:
        child = 2 * node + 1
        child += child + 1 < height and _is_sooner(filling, heap[child + 1], heap[child])
        if not _is_sooner(filling, heap[child], last):
            break
        heap[node], node = heap[child], child
    heap[node] = last
    return top
