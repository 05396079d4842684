"""Timing for shops in which nothing may wait: each sublot's whole route goes into the first gaps that hold it.

A route is laid out from its end back, and put off whenever a step finds no room. The times are exact unless the route
forks or comes to a machine twice; then they only propose a sequence.
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Ints, entry, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at, worked_at
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.objective import Score, score_times
from lsdesk.solve.schedule.placement import place_op, worked_begin
from lsdesk.solve.schedule.setups import setup_between
from lsdesk.solve.schedule.solution import Solution, Times

_LOOK_BACK = 150  # a sublot does not look for gaps ahead of all of so many before it, or the time would be squared


class Bookings(NamedTuple):
    ranking: Ints  # all sublots, each by its op at the first step
    first: Ints  # per machine: where its part of `ops` begins
    booked: Ints
    ops: Ints  # in the order of time
    steady: float  # from then on all weeks are alike
    week: float


@entry
def fill_gaps(data: ProblemData, solution: Solution, times: Times, bookings: Bookings) -> Score:
    """Reads only the solution's sizes. A route that fits between no two breaks counts as a violation."""
    for machine in range(len(data.machines)):
        bookings.booked[machine] = 0
    violation, latest, placed, floor, next_floor = 0.0, bookings.steady, 0, 0.0, math.inf
    for sublot in bookings.ranking:
        if not solution.size[sublot]:
            continue
        order = data.orders[data.ops[sublot].order]
        end, delay, last_try = max(floor, order.release), math.inf, max(latest, order.release) + 2 * bookings.week
        while delay > TINY and end < last_try:
            delay = _lay_out(data, solution, times, bookings, sublot, end, False)
            end += delay
        if delay > TINY:
            violation += _lay_out(data, solution, times, bookings, sublot, end, True)
        for op in range(sublot, sublot + order.tasks * order.slots, order.slots):
            if solution.place[op] != NONE:
                _book(data, times, bookings, op)
        latest, next_floor, placed = max(latest, end), min(next_floor, end), placed + 1
        if placed % _LOOK_BACK == 0:
            floor, next_floor = next_floor, math.inf
    return score_times(data, solution, times, violation)


@kernel
def _lay_out(
    data: ProblemData, solution: Solution, times: Times, bookings: Bookings, sublot: int, end: float, is_forced: bool
) -> float:
    """Returns by how much the first step without room, or if forced all of them, would end too late."""
    order, delay = data.orders[data.ops[sublot].order], 0.0
    for op in range(sublot + (order.tasks - 1) * order.slots, sublot - 1, -order.slots):
        row, needed = data.ops[op], end
        if solution.place[op] == NONE:
            continue
        for index in range(row.first_output, row.first_output + row.outputs):
            user = op + data.arcs[index].shift
            machine = data.machines[data.modes[times.mode[user]].machine]
            needed = min(needed, resume_at(data.spans, machine, worked_begin(data, times, user)))
        delay += _seat(data, solution, times, bookings, op, needed)
        if delay > TINY and not is_forced:
            break
    return delay


@inline
def _seat(data: ProblemData, solution: Solution, times: Times, bookings: Bookings, op: int, needed: float) -> float:
    """Times the op to arrive when it is needed, on the machine that it holds up least. Returns how late it is."""
    row, task = data.ops[op], data.tasks[data.ops[op].task]
    best, least_late, shortest = NONE, math.inf, math.inf
    for mode in range(task.first_mode, task.first_mode + task.modes):
        if row.pinned_mode in (NONE, mode):
            late = _first_gap(data, solution, times, bookings, op, mode, needed)
            length = times.worked_end[op] - times.worked_start[op] + times.setup[op]
            if late < least_late - TINY or (late < least_late + TINY and length < shortest):
                best, least_late, shortest = mode, late, length
    return least_late if times.mode[op] == best else _first_gap(data, solution, times, bookings, op, best, needed)


@kernel
def _first_gap(
    data: ProblemData, solution: Solution, times: Times, bookings: Bookings, op: int, mode: int, needed: float
) -> float:
    row, index = data.ops[op], data.modes[mode].machine
    ready, first, stop = row.release, bookings.first[index], bookings.first[index] + bookings.booked[index]
    for flow in range(row.first_input, row.first_input + row.inputs):
        if solution.place[op + data.arcs[flow].shift] == NONE:
            ready = max(ready, times.arrival[op + data.arcs[flow].shift])
    times.hold[op] = max(0.0, needed - data.modes[mode].transfer_time * (row.outputs > 0))
    position = _first_ending_after(times, bookings, index, worked_at(data.spans, data.machines[index], times.hold[op]))
    while True:
        times.last[index] = bookings.ops[position - 1] if position > first else times.begun[index]
        place_op(data, solution, times, op, mode, ready, NONE)
        times.work[0] += 1
        if position == stop or _leaves_room(data, times, op, bookings.ops[position]):
            return float(max(0.0, (times.arrival[op] if row.outputs else times.end[op]) - needed))
        position += 1


@inline
def _leaves_room(data: ProblemData, times: Times, op: int, after: int) -> bool:
    """An attached setup is part of its sublot's route, so it may not change."""
    setup = setup_between(data, times.mode[op], times.mode[after])
    fits: bool = times.worked_end[op] + setup <= times.worked_start[after] + TINY
    return fits and (data.rules.detached or setup == times.setup[after])


@inline
def _first_ending_after(times: Times, bookings: Bookings, machine: int, worked: float) -> int:
    low, high = int(bookings.first[machine]), int(bookings.first[machine] + bookings.booked[machine])
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if times.worked_end[bookings.ops[middle]] > worked + TINY else (middle + 1, high)
    return low


@inline
def _book(data: ProblemData, times: Times, bookings: Bookings, op: int) -> None:
    machine = data.modes[times.mode[op]].machine
    position = bookings.first[machine] + bookings.booked[machine]
    while (
        position > bookings.first[machine]
        and times.worked_end[bookings.ops[position - 1]] > times.worked_end[op] + TINY
    ):
        bookings.ops[position], position = bookings.ops[position - 1], position - 1
    bookings.ops[position] = op
    bookings.booked[machine] += 1
