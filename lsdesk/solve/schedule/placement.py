"""Placement: one op goes to the end of a machine's queue, as early as it can run. All timing comes through here."""

import math

from lsdesk.solve.native.kernel import NONE, TINY, inline
from lsdesk.solve.schedule.calendars import finish_at, resume_at, unbroken_from, worked_at
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.solution import Times

THRIFT = 0.5  # how much a choice of machine minds the time spent, besides the end


@inline
def setup_between(data: ProblemData, before: int, after: int) -> float:
    """The setup for the mode `after` on a machine that last ran the mode `before`."""
    if before == after:
        return 0.0
    new = data.modes[after]
    if before != NONE and new.changeover_to != NONE and data.modes[before].product != new.product:
        changeover: float = data.changeovers[data.modes[before].changeover_from + new.changeover_to]
        if changeover >= 0:
            return changeover
    return new.setup_time


@inline
def run_time(data: ProblemData, mode: int, size: float) -> float:
    return data.modes[mode].sublot_time + data.modes[mode].unit_time * size


@inline
def earliest_start(data: ProblemData, times: Times, mode: int, ready: float) -> tuple[float, float, bool]:
    """The working time at which the run could start, its setup, and whether the machine is what it waits for."""
    index = data.modes[mode].machine
    machine, previous = data.machines[index], times.last[index]
    free, before = machine.worked_by_now, NONE
    if previous != NONE:
        free, before = max(free, times.worked_end[previous]), times.mode[previous]
    setup, there = setup_between(data, before, mode), worked_at(data.spans, machine, ready)
    if not data.rules.detached:
        there += setup
    return max(there, free + setup), setup, free + setup >= there


@inline
def best_mode(data: ProblemData, times: Times, op: int, size: float, ready: float) -> int:
    """The machine that finishes first, with a bias against spending more time."""
    task = data.tasks[data.ops[op].task]
    best, lowest = task.first_mode, math.inf
    for mode in range(task.first_mode, task.first_mode + task.modes):
        start, setup, _ = earliest_start(data, times, mode, ready)
        run = run_time(data, mode, size)
        end = finish_at(data.spans, data.machines[data.modes[mode].machine], start + run)
        value = end + data.modes[mode].transfer_time + THRIFT * (setup + run)
        if value < lowest:
            best, lowest = mode, value
    return best


@inline
def place_op(data: ProblemData, times: Times, op: int, mode: int, size: float, ready: float, cause: int) -> None:
    index = data.modes[mode].machine
    machine, run = data.machines[index], run_time(data, mode, size)
    start, setup, queues = earliest_start(data, times, mode, ready)
    if data.ops[op].pinned_start >= 0:
        start = max(start, worked_at(data.spans, machine, data.ops[op].pinned_start))
    if data.rules.holds_back:
        start = _held_start(data, index, start, setup, run, times.hold[op])
    times.mode[op], times.setup[op] = mode, setup
    set_run(data, times, op, start, run)
    times.cause[op] = times.last[index] if queues else cause
    times.previous[op], times.last[index] = times.last[index], op


@inline
def set_run(data: ProblemData, times: Times, op: int, start: float, run: float) -> None:
    """Both are in the working time of the op's machine."""
    mode = data.modes[times.mode[op]]
    machine = data.machines[mode.machine]
    end = finish_at(data.spans, machine, start + run) if run > 0 else resume_at(data.spans, machine, start)
    times.worked_start[op], times.worked_end[op] = start, start + run
    times.end[op], times.arrival[op] = end, end + mode.transfer_time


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
def worked_begin(data: ProblemData, times: Times, op: int) -> float:
    """The working time from which the sublot has to be at its machine."""
    begin: float = times.worked_start[op] - (0.0 if data.rules.detached else times.setup[op])
    return begin
