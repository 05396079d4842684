"""Turns priorities into a sequence in which each op comes after those that supply it."""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.data import ProblemData, linked
from lsdesk.solve.schedule.decode import rewind
from lsdesk.solve.schedule.placement import choose_mode, place_op
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.solution import Solution, Times

_UNREACHED, _UNSUPPLIED, _QUEUED, _PLACED = range(4)
_PLACES, _FLOATING = range(2)


class Ordering(NamedTuple):
    ranking: Ints  # the ops, by priority
    priority: Floats  # per op; a moment, if any op floats
    floats: Ints  # per op: it takes its turn once its units have arrived, and keeps no machine waiting for them
    is_timed: bool  # as it has to be if any does; free choices of machine are then made
    state: Ints
    ready: Floats
    stack: Ints  # ops to be placed next
    floating: Ints  # ops that wait for their turn
    counters: Ints  # see the indices above


@entry
def order_by_flow(data: ProblemData, solution: Solution, times: Times, ordering: Ordering) -> None:
    """Writes the sequence: the ranking, but for ops that have to wait for a supplier."""
    rewind(data, times, 0)
    for op in ordering.ranking:
        solution.place[op], times.arrival[op], times.hold[op] = len(ordering.ranking), math.inf, 0.0
    for op in ordering.ranking:
        if ordering.counters[_FLOATING] and not ordering.floats[op]:
            ready, wanted = ready_time(data, solution, times, op)[0], ordering.priority[op]
            _place_floating(data, solution, times, ordering, ready if wanted < ready < math.inf else wanted)
        _place(data, solution, times, ordering, op, False)
    _place_floating(data, solution, times, ordering, math.inf)
    for op in ordering.ranking:  # sizes that do not add up leave some; timing reports them
        if ordering.state[op] != _PLACED:
            _append(solution, ordering, op)


@kernel
def _place_floating(data: ProblemData, solution: Solution, times: Times, ordering: Ordering, moment: float) -> None:
    """Those that are ready by `moment`, the earliest first."""
    while ordering.counters[_FLOATING]:
        first, soonest = 0, math.inf
        for index in range(ordering.counters[_FLOATING]):
            op = ordering.floating[index]
            turn = max(ordering.ready[op], ordering.priority[op])
            if data.ops[op].slot and ordering.state[op - 1] == _PLACED and solution.size[op - 1]:
                goes_on = turn <= times.end[op - 1] and ordering.priority[op] <= ordering.priority[op - 1]
                turn = -math.inf if goes_on else turn  # no other work comes between, with its setup
            if turn < soonest:
                first, soonest = index, turn
        if soonest > moment:
            return
        op = ordering.floating[first]
        ordering.counters[_FLOATING] -= 1
        for index in range(first, ordering.counters[_FLOATING]):
            ordering.floating[index] = ordering.floating[index + 1]
        _place(data, solution, times, ordering, op, True)


@kernel
def _place(data: ProblemData, solution: Solution, times: Times, ordering: Ordering, first: int, is_due: bool) -> None:
    """Places `first` if it is supplied, and then all that have waited for it."""
    ordering.stack[0], height = first, 1
    while height:
        height -= 1
        op = ordering.stack[height]
        ready, cause = ready_time(data, solution, times, op)
        ordering.state[op], ordering.ready[op] = _UNSUPPLIED, ready
        if ready == math.inf:
            continue
        if ordering.floats[op] and not (is_due and op == first):
            ordering.floating[ordering.counters[_FLOATING]], ordering.state[op] = op, _QUEUED
            ordering.counters[_FLOATING] += 1
            continue
        _append(solution, ordering, op)
        times.arrival[op] = 0.0
        if ordering.is_timed and solution.size[op]:
            _time(data, solution, times, op, ready, cause)
        for index in range(data.ops[op].first_output, data.ops[op].first_output + data.ops[op].outputs):
            low, stop = linked(data.arcs[index], op)
            for user in range(stop - 1, low - 1, -1):
                if ordering.state[user] == _UNSUPPLIED:
                    ordering.stack[height], ordering.state[user], height = user, _QUEUED, height + 1


@inline
def _time(data: ProblemData, solution: Solution, times: Times, op: int, ready: float, cause: int) -> None:
    mode = solution.choice[op] = choose_mode(data, solution, times, op, ready)
    member = times.last[data.modes[mode].machine]
    if solution.joins[op] and member != NONE and solution.place[member] != NONE:  # its leader could not see it coming
        times.shared.load_stop[member] = solution.place[op] + 1
    place_op(data, solution, times, op, mode, ready, cause)


@inline
def _append(solution: Solution, ordering: Ordering, op: int) -> None:
    place = ordering.counters[_PLACES]
    solution.sequence[place], solution.place[op], ordering.state[op] = op, place, _PLACED
    ordering.counters[_PLACES] += 1
