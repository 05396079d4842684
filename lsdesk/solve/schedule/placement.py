"""Placement: one op goes to the end of a machine's queue, as early as it can run. All timing comes through here."""

import math

from lsdesk.solve.native.kernel import NONE, TINY, inline, kernel
from lsdesk.solve.schedule.calendars import finish_at, resume_at, unbroken_from, worked_at
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.loads import gather_load
from lsdesk.solve.schedule.needs import book_work, fit_work, needs_any, tools_free_from
from lsdesk.solve.schedule.resources import releaser
from lsdesk.solve.schedule.setups import run_time, setup_between
from lsdesk.solve.schedule.solution import IS_FULL, IS_TRIAL, NEEDS, SHORT_OF, Solution, Times

THRIFT = 0.5  # how much a choice of machine minds the time spent, besides the end
_WORK_OF_NEEDS = 8  # in ops timed


@inline
def place_op(data: ProblemData, solution: Solution, times: Times, op: int, mode: int, ready: float, cause: int) -> None:
    index = data.modes[mode].machine
    times.mode[op] = mode
    if data.rules.shares and data.modes[mode].is_shared:
        _place_shared(data, solution, times, op, ready, cause)
    else:
        machine, run = data.machines[index], run_time(data, mode, solution.size[op])
        start, setup, queues = earliest_start(data, times, mode, ready)
        if data.ops[op].pinned_start >= 0:
            start = max(start, worked_at(data.spans, machine, data.ops[op].pinned_start))
        if data.rules.holds_back:
            start = _held_start(data, index, start, setup, run, times.hold[op])
        times.setup[op], times.cause[op] = setup, times.last[index] if queues else cause
        set_run(data, times, op, start, run)
    times.previous[op], times.last[index] = times.last[index], op


@kernel
def try_op(data: ProblemData, solution: Solution, times: Times, op: int, mode: int, ready: float) -> None:
    """Gives a shared op the times that it would get by itself, but books nothing."""
    times.mode[op], times.profiles.counters[IS_TRIAL] = mode, True
    _place_shared(data, solution, times, op, ready, NONE)
    times.profiles.counters[IS_TRIAL] = False


@inline
def choose_mode(data: ProblemData, solution: Solution, times: Times, op: int, ready: float) -> int:
    """Its own choice, or else the machine that finishes first, with a bias against spending more time."""
    if solution.choice[op] != NONE:
        return int(solution.choice[op])
    task = data.tasks[data.ops[op].task]
    for sibling in range(task.first_op, task.first_op + data.orders[task.order].slots * task.one_machine):
        if solution.size[sibling] and NONE < solution.place[sibling] < solution.place[op]:
            return int(times.mode[sibling])
    best, lowest = task.first_mode, math.inf
    for mode in range(task.first_mode, task.first_mode + task.modes):
        start, setup, _ = earliest_start(data, times, mode, ready)
        run = run_time(data, mode, solution.size[op])
        end = finish_at(data.spans, data.machines[data.modes[mode].machine], start + run)
        value = end + data.modes[mode].transfer_time + THRIFT * (setup + run)
        if value < lowest and not data.modes[mode].is_unattended:
            best, lowest = mode, value
    return best


@inline
def earliest_start(data: ProblemData, times: Times, mode: int, ready: float) -> tuple[float, float, bool]:
    """By its machine alone: the working time at which the run could start, its setup, and whether it has to queue."""
    index = data.modes[mode].machine
    free, before = _machine_state(data, times, index)
    setup = setup_between(data, before, mode)
    if before != NONE and ready <= times.end[times.last[index]]:  # the usual case, which needs no look at the calendar
        return free + setup, setup, True
    there = worked_at(data.spans, data.machines[index], ready)
    if not data.rules.detached:
        there += setup
    return max(there, free + setup), setup, free + setup >= there and before != NONE


@inline
def _machine_state(data: ProblemData, times: Times, index: int) -> tuple[float, int]:
    """The working time from which the machine is free, and the mode that it is set up for."""
    machine, last = data.machines[index], times.last[index]
    if last == NONE or machine.is_unlimited:
        return machine.worked_by_now, NONE
    return max(machine.worked_by_now, times.worked_end[last]), int(times.mode[last])


@inline
def set_run(data: ProblemData, times: Times, op: int, start: float, run: float) -> None:
    """Both are in the working time of the op's machine."""
    mode = data.modes[times.mode[op]]
    machine = data.machines[mode.machine]
    end = finish_at(data.spans, machine, start + run) if run > 0 else resume_at(data.spans, machine, start)
    times.worked_start[op], times.worked_end[op] = start, start + run
    times.end[op], times.arrival[op] = end, end + mode.transfer_time


@kernel
def _place_shared(data: ProblemData, solution: Solution, times: Times, op: int, ready: float, cause: int) -> None:
    """For an op that shares crews, tools or a load with others."""
    shared, mode = times.shared, data.modes[times.mode[op]]
    machine, last = data.machines[mode.machine], times.last[mode.machine]
    shared.since[op], shared.checksum[op], shared.shortfall[op], shared.short_of[op] = math.inf, 0.0, 0.0, NONE
    if mode.recipe != NONE and last != NONE and shared.load_stop[last] > solution.place[op]:
        join_load(data, times, op, last)
        return
    ready, cause, longest_setup, pinned = gather_load(data, solution, times, op, ready, cause)
    if ready == math.inf:  # a member lacks its units, which its own turn will show
        ready = 0.0
    free, before = _machine_state(data, times, mode.machine)
    is_set_up = before != NONE and data.modes[before].recipe == mode.recipe
    setup = setup_between(data, before, times.mode[op]) if mode.recipe == NONE else longest_setup * (not is_set_up)
    there = worked_at(data.spans, machine, ready)
    earliest = free if data.rules.detached else max(free, there)
    runs_from = max(earliest, there, worked_at(data.spans, machine, pinned))
    times.cause[op] = last if before != NONE and free + setup * data.rules.detached >= there else cause
    times.setup[op], shared.paused[op] = setup, 0.0
    set_run(data, times, op, max(earliest + setup, runs_from), shared.run[op])
    if times.profiles.counters[NEEDS]:
        saves_setup = before == times.mode[op] and mode.recipe == NONE and mode.setup_time > 0
        keeps_tools = saves_setup and needs_any(data, times.profiles, True)
        kept_since = max(data.rules.now, times.end[last]) if keeps_tools else math.inf
        _take_needs(data, solution, times, op, earliest, runs_from, kept_since)


@inline
def join_load(data: ProblemData, times: Times, op: int, member: int) -> None:
    shared = times.shared
    times.setup[op], shared.paused[op] = 0.0, times.setup[member] + shared.paused[member]
    shared.load_stop[op], shared.fill[op] = shared.load_stop[member], shared.fill[member]
    shared.loading[op], shared.run[op], times.cause[op] = 0.0, 0.0, member
    set_run(data, times, op, times.worked_start[member], times.worked_end[member] - times.worked_start[member])


@inline
def _take_needs(
    data: ProblemData, solution: Solution, times: Times, op: int, earliest: float, runs_from: float, kept_since: float
) -> None:
    """Times the op again, now with its crews and tools. A setup is saved only if the tools can stay in the machine."""
    shared, profiles, mode = times.shared, times.profiles, data.modes[times.mode[op]]
    machine, run = data.machines[mode.machine], shared.run[op]
    earliest, runs_from = resume_at(data.spans, machine, earliest), resume_at(data.spans, machine, runs_from)
    shared.since[op], profiles.counters[SHORT_OF] = min(earliest, kept_since), NONE
    times.work[0] += _WORK_OF_NEEDS
    setup_start, start, end = fit_work(data, profiles, mode.machine, times.setup[op], run, earliest, runs_from)
    if kept_since < end < math.inf and tools_free_from(data, profiles, kept_since, end) > kept_since:
        times.setup[op], kept_since = mode.setup_time, math.inf
        setup_start, start, end = fit_work(data, profiles, mode.machine, times.setup[op], run, earliest, runs_from)
    shared.short_of[op] = profiles.counters[SHORT_OF]
    if end < math.inf:
        held_from = min(kept_since, setup_start)
        if not profiles.counters[IS_TRIAL]:
            place = NONE if shared.short_of[op] == NONE else releaser(profiles, shared.short_of[op], start)
            times.cause[op] = times.cause[op] if place == NONE else solution.sequence[place]
            shared.checksum[op] = book_work(data, profiles, mode.machine, solution.place[op], held_from, end)
        worked = worked_at(data.spans, machine, start)
        shared.paused[op] = worked - worked_at(data.spans, machine, setup_start) - times.setup[op]
        set_run(data, times, op, worked, max(run, worked_at(data.spans, machine, end) - worked) if run else 0.0)
    if end == math.inf or profiles.counters[IS_FULL]:
        shared.shortfall[op] = 1 + times.setup[op] + run


@inline
def _held_start(data: ProblemData, index: int, start: float, setup: float, run: float, hold: float) -> float:
    machine = data.machines[index]
    worked = worked_at(data.spans, machine, hold)
    start = max(start, worked - run)
    if not (data.rules.no_wait and machine.spans):
        return start
    lead = 0.0 if data.rules.detached else setup
    length = lead + max(run, TINY)  # even a run of no length has to start before the break
    if run > 0 and finish_at(data.spans, machine, start + run) < hold - TINY:  # the hold falls in a break
        start = worked + lead
    return unbroken_from(data.spans, machine, start - lead, length) + lead


@inline
def worked_setup_start(data: ProblemData, times: Times, op: int) -> float:
    paused: float = times.shared.paused[op] if data.modes[times.mode[op]].is_shared else 0.0
    return float(times.worked_start[op] - times.setup[op] - paused)


@inline
def worked_begin(data: ProblemData, times: Times, op: int) -> float:
    """The working time from which the sublot has to be at its machine."""
    return float(times.worked_start[op]) if data.rules.detached else worked_setup_start(data, times, op)
