"""What a timed solution is worth."""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, inline, kernel
from lsdesk.solve.schedule.calendars import finish_at, resume_at, worked_at
from lsdesk.solve.schedule.data import COMPLETION, IDENTICAL, MAKESPAN, MAY_IDLE, TARDINESS, VARIABLE, ProblemData
from lsdesk.solve.schedule.decode import time_solution
from lsdesk.solve.schedule.placement import worked_begin
from lsdesk.solve.schedule.solution import Solution, Times


class Score(NamedTuple):
    violation: float  # by how much time it breaks the rules; only a solution with none is a plan
    objective: float
    makespan: float
    completion: float


@kernel
def evaluate(data: ProblemData, solution: Solution, times: Times, first: int) -> Score:
    """Times the solution from the place `first` on, and scores it."""
    violation = time_solution(data, solution, times, first, len(solution.sequence))
    if violation == math.inf:
        return Score(math.inf, math.inf, math.inf, math.inf)
    return score_times(data, solution, times, violation)


@kernel
def score_times(data: ProblemData, solution: Solution, times: Times, violation: float) -> Score:
    rules = data.rules
    makespan = completion = tardiness = 0.0
    for index in range(len(data.orders)):
        order, done = data.orders[index], complete(data, solution, times, index)
        makespan = max(makespan, done)
        completion += order.weight * done / rules.total_weight
        tardiness += order.weight * max(0.0, done - order.due)
    cost = rules.fixed_cost + rules.makespan_cost * makespan + rules.late_cost * tardiness
    if rules.tallies:
        excess, spent = _tally(data, solution, times)
        violation, cost = violation + excess, cost + spent
    if rules.wip_cost:
        times.work[0] += len(solution.sequence)
        cost += rules.wip_cost * _waiting(data, solution, times)
    if rules.goal == MAKESPAN:
        return Score(violation, makespan, makespan, completion)
    if rules.goal == COMPLETION:
        return Score(violation, completion, makespan, completion)
    return Score(violation, tardiness if rules.goal == TARDINESS else cost, makespan, completion)


@inline
def is_better(new: Score, old: Score) -> bool:
    if new.violation != old.violation:
        return new.violation < old.violation
    if abs(new.objective - old.objective) > 1e-11 * old.objective:
        return new.objective < old.objective
    return new.makespan < old.makespan - TINY


@kernel
def complete(data: ProblemData, solution: Solution, times: Times, index: int) -> float:
    order = data.orders[index]
    done, closer = -1.0, NONE
    for task in range(order.first_task, order.first_task + order.tasks):
        if not data.tasks[task].feds:
            for op in range(data.tasks[task].first_op, data.tasks[task].first_op + order.slots):
                if solution.size[op] and times.end[op] > done:
                    done, closer = times.end[op], op
    times.completion[index], times.closer[index] = done, closer
    return done


@inline
def _tally(data: ProblemData, solution: Solution, times: Times) -> tuple[float, float]:
    """The time by which capacities and pinned starts are missed, and the costs that ops run up."""
    excess = cost = 0.0
    for index in range(len(data.machines)):
        times.machine_sum[index] = 0.0
    for op in solution.sequence:
        if not solution.size[op]:
            continue
        mode = data.modes[times.mode[op]]
        machine = data.machines[mode.machine]
        times.machine_sum[mode.machine] += times.worked_end[op] - times.worked_start[op] + times.setup[op]
        cost += machine.setup_cost * times.setup[op] + mode.sublot_cost + mode.unit_cost * solution.size[op]
        excess += missed_pin(data, times, op)
    for index in range(len(data.machines)):
        excess += _beyond(times.machine_sum[index], data.machines[index].capacity)
    for index in range(len(data.orders) if data.rules.sublots == IDENTICAL else 0):
        order = data.orders[index]
        first = data.tasks[order.first_task].first_op
        cost -= order.holding_cost * order.need
        for op in range(first, first + order.slots):
            cost += order.holding_cost * solution.size[op]
    return excess, cost


@inline
def missed_pin(data: ProblemData, times: Times, op: int) -> float:
    if data.ops[op].pinned_start < 0:
        return 0.0
    machine = data.machines[data.modes[times.mode[op]].machine]
    return _beyond(resume_at(data.spans, machine, times.worked_start[op]), data.ops[op].pinned_start)


@inline
def _beyond(value: float, limit: float) -> float:
    return value - limit if value > limit + TINY else 0.0


@inline
def _waiting(data: ProblemData, solution: Solution, times: Times) -> float:
    """The units times the time from step to completion, once every op runs as late as no order minds."""
    waiting = 0.0
    for index in range(len(data.machines)):
        times.machine_sum[index] = math.inf  # the working time at which its next setup begins
    for place in range(len(solution.sequence) - 1, -1, -1):
        op = solution.sequence[place]
        if not solution.size[op]:
            continue
        row, index = data.ops[op], data.modes[times.mode[op]].machine
        machine, delay = data.machines[index], 0.0
        if row.pinned_start < 0 and machine.no_idle == MAY_IDLE and not data.rules.no_wait:
            needed = min(times.completion[row.order], _needed_by(data, solution, times, op))
            delay = max(
                0.0, min(worked_at(data.spans, machine, needed), times.machine_sum[index]) - times.worked_end[op]
            )
            if machine.spans and times.worked_end[op] == times.worked_start[op]:
                delay = 0.0  # a run of no length could slip past a break
        times.machine_sum[index] = times.worked_start[op] - times.setup[op] + delay
        times.latest_begin[op] = resume_at(data.spans, machine, worked_begin(data, times, op) + delay)
        times.delay[op] = delay
        if row.outputs:
            waiting += solution.size[op] * (times.completion[row.order] - _delayed_end(data, times, op))
    for op in range(len(data.ops) if len(solution.sequence) < len(data.ops) else 0):
        if solution.place[op] == NONE and data.ops[op].outputs:
            waiting += solution.size[op] * (times.completion[data.ops[op].order] - times.end[op])
    return waiting


@inline
def _needed_by(data: ProblemData, solution: Solution, times: Times, op: int) -> float:
    """The latest end of `op` that keeps the steps that it feeds supplied."""
    row, needed = data.ops[op], math.inf
    is_pooled = data.rules.sublots == VARIABLE
    for index in range(row.first_output, row.first_output + row.outputs):
        first = data.flows[index] - row.slot * is_pooled
        for user in range(first, first + (data.orders[row.order].slots if is_pooled else 1)):
            is_later = solution.size[user] > 0 and solution.place[user] > solution.place[op]
            if is_later and times.latest_begin[user] >= times.arrival[op] - TINY:
                needed = min(needed, times.latest_begin[user])
    return float(needed - data.modes[times.mode[op]].transfer_time)


@inline
def _delayed_end(data: ProblemData, times: Times, op: int) -> float:
    machine = data.machines[data.modes[times.mode[op]].machine]
    end: float = times.end[op]
    return finish_at(data.spans, machine, times.worked_end[op] + times.delay[op]) if times.delay[op] else end


@kernel
def read_clock(data: ProblemData, solution: Solution, times: Times, moments: Floats) -> None:
    """Writes each op's setup start, start and end into `moments`, three numbers to an op."""
    for op in solution.sequence:
        if solution.size[op]:
            machine = data.machines[data.modes[times.mode[op]].machine]
            start = times.worked_start[op] + times.delay[op]
            moments[3 * op] = resume_at(data.spans, machine, start - times.setup[op])
            moments[3 * op + 1] = resume_at(data.spans, machine, start)
            moments[3 * op + 2] = _delayed_end(data, times, op)
