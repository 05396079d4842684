"""Latest starts: how late each op can run in the same sequences, with no order past its deadline."""

import math

from lsdesk.solve.native.kernel import TINY, Floats, entry, inline
from lsdesk.solve.schedule.calendars import finish_at, resume_at, worked_at
from lsdesk.solve.schedule.data import MAY_IDLE, ProblemData, linked
from lsdesk.solve.schedule.placement import worked_begin, worked_setup_start
from lsdesk.solve.schedule.solution import Solution, Times


@entry
def find_slack(data: ProblemData, solution: Solution, times: Times, deadlines: Floats, is_estimate: bool) -> None:
    """Writes `times.delay`. Unless an estimate will do, an op that a rule ties to its neighbours gets none."""
    for index in range(len(data.machines)):
        times.machine_sum[index] = math.inf  # the working time at which its next setup begins
    for place in range(len(solution.sequence) - 1, -1, -1):
        op = solution.sequence[place]
        if not solution.size[op]:
            continue
        row, index = data.ops[op], data.modes[times.mode[op]].machine
        machine, delay = data.machines[index], 0.0
        is_instant = machine.spans and times.worked_end[op] == times.worked_start[op]  # it could slip past a break
        is_tied = (
            machine.no_idle != MAY_IDLE or data.rules.no_wait or is_instant or data.modes[times.mode[op]].is_shared
        )
        if row.pinned_start < 0 and (is_estimate or not is_tied):
            needed = worked_at(data.spans, machine, min(deadlines[row.order], _needed_by(data, solution, times, op)))
            delay = max(0.0, min(needed, times.machine_sum[index], machine.worked_in_all) - times.worked_end[op])
        times.machine_sum[index] = math.inf if machine.is_unlimited else worked_setup_start(data, times, op) + delay
        times.latest_begin[op] = resume_at(data.spans, machine, worked_begin(data, times, op) + delay)
        times.delay[op] = delay


@inline
def _needed_by(data: ProblemData, solution: Solution, times: Times, op: int) -> float:
    """The latest end of `op` that keeps the steps that it feeds supplied."""
    row, needed = data.ops[op], math.inf
    for index in range(row.first_output, row.first_output + row.outputs):
        first, stop = linked(data.arcs[index], op)
        for user in range(first, stop):
            is_later = solution.size[user] > 0 and solution.place[user] > solution.place[op]
            if is_later and times.latest_begin[user] >= times.arrival[op] - TINY:
                needed = min(needed, times.latest_begin[user])
    return float(needed - data.modes[times.mode[op]].transfer_time)


@inline
def delayed_end(data: ProblemData, times: Times, op: int) -> float:
    machine = data.machines[data.modes[times.mode[op]].machine]
    end: float = times.end[op]
    return finish_at(data.spans, machine, times.worked_end[op] + times.delay[op]) if times.delay[op] else end


@entry
def read_clock(data: ProblemData, solution: Solution, times: Times, moments: Floats) -> None:
    """Writes each op's setup start, start and end, with its delay, into `moments`: three numbers to an op."""
    for op in solution.sequence:
        if solution.size[op]:
            machine = data.machines[data.modes[times.mode[op]].machine]
            moments[3 * op] = resume_at(data.spans, machine, worked_setup_start(data, times, op) + times.delay[op])
            moments[3 * op + 1] = resume_at(data.spans, machine, times.worked_start[op] + times.delay[op])
            moments[3 * op + 2] = delayed_end(data, times, op)
