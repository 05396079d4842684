"""From a solution to times: each op in turn, as early as it can run.

No-wait and no-idle rules also bind an op to later ones. Where such a gap opens, the earlier op is held back
and timing resumes from it, which is Bellman and Ford's longest path with the work done near the gap.
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.calendars import finish_at, resume_at, worked_at
from lsdesk.solve.schedule.data import MAY_IDLE, NEVER_IDLE, NO_IDLE_IN_ORDER, ProblemData, is_plain
from lsdesk.solve.schedule.loads import load_begins
from lsdesk.solve.schedule.placement import choose_mode, place_op, set_run, worked_begin
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.resources import unbook
from lsdesk.solve.schedule.solution import Solution, Times

_PASSES = 24  # a gap that timing cannot get past with this many times the work of one pass is taken to be for good


class Trace(NamedTuple):
    start: Floats  # per op, as planned
    ready: Floats
    supplier: Ints


@kernel
def time_solution(data: ProblemData, solution: Solution, times: Times, first: int) -> float:
    """Times the places from `first` on. Returns the length of the forbidden gaps that remain."""
    stop = len(solution.sequence)
    if not data.rules.holds_back:
        times.work[0] += stop - first
        return 0.0 if _advance(data, solution, times, first, False) == stop else math.inf
    for op in solution.sequence:
        times.hold[op] = NONE
    place, farthest, patience = 0, NONE, 1
    while True:
        reached = _advance(data, solution, times, place, patience > 0)
        patience = _PASSES * (len(solution.sequence) + 20) if reached > farthest and patience > 0 else patience
        patience, farthest = patience - (reached - place + 1), max(farthest, reached)
        times.work[0] += 2 * max(0, reached - place) + len(data.machines)
        if reached == NONE:
            return math.inf
        if reached < len(solution.sequence):
            place = _hold_for(data, solution, times, solution.sequence[reached])
            continue
        place = _close_idle_gaps(data, solution, times) if data.rules.never_idle and patience > 0 else reached
        if place == reached:
            return _gaps(data, solution, times)


@entry
def replay(data: ProblemData, solution: Solution, times: Times, trace: Trace, early: float, late: float) -> None:
    """Times each run from its start in `trace`, unless placing it gives a start at most so much off."""
    rewind(data, times, 0)
    for op in solution.sequence:
        if solution.size[op]:
            ready, cause = ready_time(data, solution, times, op)
            trace.ready[op], trace.supplier[op] = ready, cause
            times.hold[op], mode = 0.0, data.modes[times.mode[op]]
            place_op(data, solution, times, op, times.mode[op], ready if ready < math.inf else 0.0, cause)
            given = worked_at(data.spans, data.machines[mode.machine], trace.start[op])
            if not -early - TINY <= times.worked_start[op] - given <= late + TINY:
                set_run(data, times, op, given, times.worked_end[op] - times.worked_start[op])


@inline
def rewind(data: ProblemData, times: Times, first: int) -> None:
    """Takes the ops from the place `first` on off their machines, crews and tools."""
    unbook(times.profiles, first)
    for machine in range(len(data.machines)):
        op = times.last[machine] if first else times.begun[machine]
        while op != NONE and times.stamp[op] >= first:
            op = times.previous[op]
        times.last[machine] = op


@kernel
def _advance(data: ProblemData, solution: Solution, times: Times, first: int, heeds_gaps: bool) -> int:
    """Returns the place of the first gap to heed, else the length of the sequence; NONE if an op lacks its units."""
    if is_plain(data):
        return _place_from(data, solution, times, first, False)
    return _place_from(data, solution, times, first, heeds_gaps)


@inline
def _place_from(data: ProblemData, solution: Solution, times: Times, first: int, heeds_gaps: bool) -> int:
    first = load_begins(data, solution, times, first)
    rewind(data, times, first)
    for place in range(first, len(solution.sequence)):
        op = solution.sequence[place]
        if not solution.size[op]:
            continue
        ready, cause = ready_time(data, solution, times, op)
        if ready == math.inf:
            return NONE
        # An op that is timed again keeps its machine, or the holds would chase a moving target.
        is_again = data.rules.holds_back and times.hold[op] != NONE
        mode = times.mode[op] if is_again else choose_mode(data, solution, times, op, ready)
        if data.rules.holds_back:
            times.hold[op] = max(0.0, times.hold[op])
        place_op(data, solution, times, op, mode, ready, cause)
        times.stamp[op] = place
        if heeds_gaps and _wait(data, times, op) + _idle(data, times, op, NO_IDLE_IN_ORDER) > TINY:
            return place
    return len(solution.sequence)


@inline
def _wait(data: ProblemData, times: Times, op: int) -> float:
    """The longest that an input of `op` waits against the rules."""
    row, longest = data.ops[op], 0.0
    if data.rules.no_wait and row.inputs:
        begin = resume_at(data.spans, data.machines[data.modes[times.mode[op]].machine], worked_begin(data, times, op))
        for index in range(row.first_input, row.first_input + row.inputs):
            source = op + data.arcs[index].shift
            if data.arcs[index].is_direct and times.stamp[source] != NONE:
                longest = max(longest, begin - times.arrival[source])
    return longest


@inline
def _idle(data: ProblemData, times: Times, op: int, strictest: int) -> float:
    """How long the machine idles before `op` against a rule up to `strictest`."""
    rule, previous = data.machines[data.modes[times.mode[op]].machine].no_idle, times.previous[op]
    if rule == MAY_IDLE or rule > strictest or previous == NONE or times.stamp[previous] == NONE:
        return 0.0
    if rule == NO_IDLE_IN_ORDER and data.ops[previous].task != data.ops[op].task:
        return 0.0
    idle: float = times.worked_start[op] - times.setup[op] - times.worked_end[previous]
    return idle


@inline
def _hold_for(data: ProblemData, solution: Solution, times: Times, op: int) -> int:
    """Holds back the ops that end too early for `op`, and returns the first place that this affects."""
    machine = data.machines[data.modes[times.mode[op]].machine]
    first: int = solution.place[op]
    idle, earlier = _idle(data, times, op, NO_IDLE_IN_ORDER), times.previous[op]
    while idle > TINY and earlier != NONE and data.ops[earlier].task == data.ops[op].task:
        if times.stamp[earlier] != NONE:
            times.hold[earlier] = finish_at(data.spans, machine, times.worked_end[earlier] + idle)
            first = solution.place[earlier]
        earlier = times.previous[earlier]
    if not data.rules.no_wait:
        return first
    row, begin = data.ops[op], resume_at(data.spans, machine, worked_begin(data, times, op))
    for index in range(row.first_input, row.first_input + row.inputs):
        source = op + data.arcs[index].shift
        wait = begin - times.arrival[source]
        while (
            data.arcs[index].is_direct and wait > TINY and times.stamp[source] != NONE
        ):  # the steps before it have to move as well
            times.hold[source] = max(times.hold[source], times.end[source] + wait)
            first = min(first, solution.place[source])
            if not (data.ops[source].inputs and data.arcs[data.ops[source].first_input].is_direct):
                break
            source += data.arcs[data.ops[source].first_input].shift
    return first


@inline
def _close_idle_gaps(data: ProblemData, solution: Solution, times: Times) -> int:
    """Holds back all that runs before a gap on a machine that may never idle; returns the first place affected."""
    first = len(solution.sequence)
    for index in range(len(data.machines)):
        op, idle = times.last[index], 0.0
        while data.machines[index].no_idle == NEVER_IDLE and op != NONE and times.stamp[op] != NONE:
            if idle > TINY:
                times.hold[op] = finish_at(data.spans, data.machines[index], times.worked_end[op] + idle)
                first = min(first, solution.place[op])
            idle += _idle(data, times, op, NEVER_IDLE)
            op = times.previous[op]
    return first


@inline
def _gaps(data: ProblemData, solution: Solution, times: Times) -> float:
    total = 0.0
    for op in solution.sequence:
        if not solution.size[op]:
            continue
        gap = _wait(data, times, op) + _idle(data, times, op, NEVER_IDLE)
        if data.rules.no_wait:
            machine, begin = data.machines[data.modes[times.mode[op]].machine], worked_begin(data, times, op)
            gap += times.end[op] - resume_at(data.spans, machine, begin) - (times.worked_end[op] - begin)
        total += gap if gap > TINY else 0.0
    return total
