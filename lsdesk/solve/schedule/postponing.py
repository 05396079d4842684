"""Right justification: from the last op to the first, each moves to the latest place that all the others leave it.

Every move is a placement like any other, only from a later moment, so it keeps the same rules. The schedule is valid
after each, but for no-wait and no-idle: an op that ends too early for the one tied behind it pulls that one back.
An op may also pass others on its machine, or work that is due late would stay in front of work that is due soon.
"""

import math
from typing import NamedTuple

from lsdesk.model.calendar import ROUNDING
from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at, worked_at
from lsdesk.solve.schedule.data import NEVER_IDLE, NO_IDLE_IN_ORDER, ProblemData, linked
from lsdesk.solve.schedule.placement import place_op, worked_begin, worked_setup_start
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.resources import book
from lsdesk.solve.schedule.setups import setup_between
from lsdesk.solve.schedule.solution import IS_TRIAL, Solution, Times

_PASSES = 200  # ties that have not settled with this many times the work of one pass are given up
_GAPS = 12  # that an op tries behind others
_CANCELLED = -2  # in place of a booking's resource: a pause that no longer holds


class Postponement(NamedTuple):
    ops: Ints  # those in use, in the order of their ends
    turn: Ints  # each op's index in `ops`
    deadlines: Floats  # per order
    earliest: Floats  # per op: its begin before the move
    latest: Floats  # per op: a limit on its begin
    worked_end: Floats  # per op, before the move
    following: Ints  # per op, on its machine
    may_pass: Ints  # per op: it may go behind those that follow it
    first_booking: Ints  # per place, and then the end of the last one's bookings
    step: Floats  # one number: to within this, a place among crews and tools is found


class Window(NamedTuple):
    """Where an op has to lie."""

    begin: float  # at the latest, like the end
    end: float
    setup: float  # at most
    length: float  # in working time, from its begin to its end
    step: float


@entry
def postpone(data: ProblemData, solution: Solution, times: Times, work: Postponement) -> float:
    """Moves the ops of a timed solution. Returns 1, or 0 if their ties do not settle."""
    for turn in range(len(work.ops)):
        op = work.ops[turn]
        work.turn[op], work.earliest[op] = turn, _begin(data, times, op)
        times.delay[op] = times.hold[op] = 0.0
    turn, patience = len(work.ops) - 1, _PASSES * (len(work.ops) + 20)
    while turn >= 0 and patience > 0:
        op, patience = work.ops[turn], patience - 1
        if _is_leader(data, solution, times, op):
            _move(data, solution, times, work, op)
        turn = max(turn - 1, _pull_back(data, solution, times, work, op) if data.rules.holds_back else NONE)
    return 1.0 if turn < 0 else 0.0


@inline
def _move(data: ProblemData, solution: Solution, times: Times, work: Postponement, op: int) -> None:
    """With its whole load."""
    mode, first, previous = data.modes[times.mode[op]], solution.place[op], times.previous[op]
    is_queued = not data.machines[mode.machine].is_unlimited
    stop = times.shared.load_stop[op] if mode.is_shared else first + 1
    end, latest, last = _limits(data, solution, times, work, first, stop)
    run = times.shared.run[op] if mode.is_shared else times.worked_end[op] - times.worked_start[op]
    window = Window(latest, end, times.setup[op], run + times.setup[op] * (not data.rules.detached), work.step[0])
    if data.rules.holds_back and previous != NONE and is_queued:
        times.worked_end[previous] = work.worked_end[previous]  # its turn comes again
    _hold_tools(data, times, work, op, -1.0)
    _cancel_bookings(times, work, first)
    begin = _pass_others(data, solution, times, work, op, window) if work.may_pass[op] else -1.0
    if begin < 0:
        window = before(data, times, work.following[last] if is_queued else NONE, window)
        begin = _latest_fit(data, solution, times, op, work.earliest[op], window)
    for place in range(first, stop):
        if solution.size[solution.sequence[place]]:
            place_again(data, solution, times, solution.sequence[place], begin)
    _hold_tools(data, times, work, op, 1.0)


@inline
def _pass_others(
    data: ProblemData, solution: Solution, times: Times, work: Postponement, op: int, window: Window
) -> float:
    """Queues `op` in the latest gap on its machine where no other setup changes, and returns its begin; else -1."""
    previous, following = times.previous[op], work.following[op]
    if following == NONE or not keeps_setup(data, times, following, previous):
        return -1.0
    ahead, tries = following, _GAPS
    while work.following[ahead] != NONE and times.end[work.following[ahead]] < window.end:
        ahead = work.following[ahead]
    while ahead != op and tries:
        behind = work.following[ahead]
        gap = before(data, times, behind, window)
        has_room = _latest_begin(data, times, op, gap) >= times.end[ahead]
        if has_room and (behind == NONE or keeps_setup(data, times, behind, op)):
            times.previous[op], tries = ahead, tries - 1
            if fits(data, solution, times, op, times.end[ahead], gap):
                times.previous[following], work.following[ahead], work.following[op] = previous, op, behind
                if previous != NONE:
                    work.following[previous] = following
                if behind != NONE:
                    times.previous[behind] = op
                return _latest_fit(data, solution, times, op, times.end[ahead], gap)
        ahead = times.previous[ahead]
    times.previous[op] = previous
    return -1.0


@kernel
def keeps_setup(data: ProblemData, times: Times, op: int, newcomer: int) -> bool:
    """Whether `op` has the same setup right after `newcomer`. Its like may neither leave nor come, if that matters."""
    mode, other = times.mode[op], NONE if newcomer == NONE else times.mode[newcomer]
    meets_like = other == mode or (times.previous[op] != NONE and times.mode[times.previous[op]] == mode)
    if meets_like and (data.modes[mode].setup_time > 0 or data.orders[data.ops[op].order].is_block):
        return False
    return bool(setup_between(data, other, mode) == times.setup[op])


@inline
def before(data: ProblemData, times: Times, op: int, window: Window) -> Window:
    """The part of `window` before `op`, if there is one, takes its machine."""
    if op == NONE:
        return window
    taken = resume_at(
        data.spans, data.machines[data.modes[times.mode[op]].machine], worked_setup_start(data, times, op)
    )
    return Window(window.begin, min(window.end, taken), window.setup, window.length, window.step)


@kernel
def _latest_begin(data: ProblemData, times: Times, op: int, window: Window) -> float:
    """By the calendar of its machine alone."""
    machine = data.machines[data.modes[times.mode[op]].machine]
    worked = min(worked_at(data.spans, machine, window.end), machine.worked_in_all) - window.length
    return min(window.begin, resume_at(data.spans, machine, worked)) if worked >= 0 else -1.0


@kernel
def _latest_fit(data: ProblemData, solution: Solution, times: Times, op: int, begin: float, window: Window) -> float:
    """The latest moment from which it fits, as it does from `begin`. Crews, tools and no-wait call for bisection."""
    latest = _latest_begin(data, times, op, window)
    if latest <= begin + TINY:
        return begin
    if fits(data, solution, times, op, latest, window):
        return latest
    low, high = math.floor(begin / window.step), math.ceil(latest / window.step)
    middle = low + 1  # in a busy shop, much cannot move at all
    while low < middle < high:
        if fits(data, solution, times, op, middle * window.step, window):
            begin = middle * window.step
            low = max(middle, math.floor(_begin(data, times, op) / window.step))
        else:
            high = middle
        middle = (low + high) // 2
    return begin


@inline
def _limits(
    data: ProblemData, solution: Solution, times: Times, work: Postponement, first: int, stop: int
) -> tuple[float, float, int]:
    """The latest end and the latest begin of the load in these places, and its last member."""
    end = begin = math.inf
    last = solution.sequence[first]
    for place in range(first, stop):  # whoever is then left waiting needs its units
        times.arrival[solution.sequence[place]] = math.inf
    for place in range(first, stop):
        op = solution.sequence[place]
        if solution.size[op]:
            row, last = data.ops[op], op
            end = min(end, work.deadlines[row.order], _needed_by(data, solution, times, op))
            begin = min(begin, work.earliest[op] if row.pinned_start >= 0 else work.latest[op])
    for place in range(first, stop):
        op = solution.sequence[place]
        times.arrival[op] = times.end[op] + data.modes[times.mode[op]].transfer_time
    return end, begin, int(last)


@inline
def _needed_by(data: ProblemData, solution: Solution, times: Times, op: int) -> float:
    """The latest end of an op that is taken never to arrive: other sublots may cover the first ones that it feeds."""
    row, needed = data.ops[op], math.inf
    for index in range(row.first_output, row.first_output + row.outputs):
        first, stop = linked(data.arcs[index], op)
        for user in range(first, stop):
            if solution.size[user] and solution.place[user] > solution.place[op]:
                begin = _begin(data, times, user)
                if begin < needed and ready_time(data, solution, times, user)[0] > begin + TINY:
                    needed = begin
    return float(needed - data.modes[times.mode[op]].transfer_time)


@kernel
def fits(data: ProblemData, solution: Solution, times: Times, op: int, ready: float, window: Window) -> bool:
    """Gives it the times that it would get from `ready` on, but books nothing."""
    times.profiles.counters[IS_TRIAL], times.profiles.give_up[0] = True, window.end + TINY
    place_again(data, solution, times, op, ready)
    times.profiles.counters[IS_TRIAL], times.profiles.give_up[0] = False, 0.0
    mode = data.modes[times.mode[op]]
    if (mode.is_shared and times.shared.shortfall[op] > 0) or times.setup[op] > window.setup:
        return False
    closes = data.machines[mode.machine].worked_in_all
    is_open = times.worked_start[op] < closes - TINY and times.worked_end[op] <= closes + TINY
    is_timely = times.end[op] <= window.end + ROUNDING and _begin(data, times, op) <= window.begin + ROUNDING
    return bool(is_open and is_timely)


@kernel
def place_again(data: ProblemData, solution: Solution, times: Times, op: int, ready: float) -> None:
    """Behind the op that `times.previous` names."""
    times.last[data.modes[times.mode[op]].machine] = times.previous[op]
    place_op(data, solution, times, op, times.mode[op], ready, NONE)


@inline
def _cancel_bookings(times: Times, work: Postponement, place: int) -> None:
    profiles = times.profiles
    for index in range(work.first_booking[place], work.first_booking[place + 1]):
        resource = profiles.resource[index]
        if resource == NONE:
            profiles.resource[index] = _CANCELLED
        else:
            book(profiles, resource, -profiles.amount[index], profiles.begin[index], profiles.end[index], NONE)


@kernel
def _hold_tools(data: ProblemData, times: Times, work: Postponement, op: int, sign: float) -> None:
    """Books, or with a `sign` of -1 releases, the tools that stay in the machine after `op` to save the next setup."""
    mode, following = data.modes[times.mode[op]], work.following[op]
    if following == NONE or times.mode[following] != times.mode[op] or mode.recipe != NONE:
        return
    until = resume_at(data.spans, data.machines[mode.machine], times.worked_start[following])
    if times.setup[following] < mode.setup_time and until > times.end[op] + TINY:
        for index in range(mode.first_need, mode.first_need + mode.needs):
            need = data.needs[index]
            if data.resources[need.resource].is_tool:
                book(times.profiles, need.resource, sign * need.run, times.end[op], until, NONE)


@inline
def _pull_back(data: ProblemData, solution: Solution, times: Times, work: Postponement, op: int) -> int:
    """Limits the ops that may not lag behind `op` and do. Returns the last of their turns, or NONE."""
    row, following, turn = data.ops[op], work.following[op], NONE
    machine = data.machines[data.modes[times.mode[op]].machine]
    if following != NONE and not machine.is_unlimited:
        is_tied = machine.no_idle == NO_IDLE_IN_ORDER and data.ops[following].task == row.task
        idle = worked_setup_start(data, times, following) - times.worked_end[op]
        if (is_tied or machine.no_idle == NEVER_IDLE) and idle > TINY:
            work.latest[following] = resume_at(data.spans, machine, worked_begin(data, times, following) - idle)
            turn = work.turn[following]
    for index in range(row.first_output, row.first_output + row.outputs * data.rules.no_wait):
        user = op + data.arcs[index].shift
        if solution.place[user] != NONE and _begin(data, times, user) > times.arrival[op] + TINY:
            work.latest[user], turn = min(work.latest[user], times.arrival[op]), max(turn, work.turn[user])
    return turn


@inline
def _is_leader(data: ProblemData, solution: Solution, times: Times, op: int) -> bool:
    previous = times.previous[op]
    is_loaded = previous != NONE and data.modes[times.mode[op]].recipe != NONE
    return not (is_loaded and times.shared.load_stop[previous] > solution.place[op])


@kernel
def _begin(data: ProblemData, times: Times, op: int) -> float:
    return resume_at(data.spans, data.machines[data.modes[times.mode[op]].machine], worked_begin(data, times, op))
