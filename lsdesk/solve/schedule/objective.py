"""What a timed solution is worth."""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, entry, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at
from lsdesk.solve.schedule.data import COMPLETION, IDENTICAL, MAKESPAN, TARDINESS, ProblemData
from lsdesk.solve.schedule.decode import time_solution
from lsdesk.solve.schedule.slack import delayed_end, find_slack
from lsdesk.solve.schedule.solution import Solution, Times


class Score(NamedTuple):
    violation: float  # by how much time it breaks the rules; only a solution with none is a plan
    objective: float
    makespan: float
    completion: float


@entry
def evaluate(data: ProblemData, solution: Solution, times: Times, first: int) -> Score:
    """Times the solution from the place `first` on, and scores it."""
    violation = time_solution(data, solution, times, first)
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
        if data.tasks[task].is_last:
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
    for order in data.orders:
        task = data.tasks[order.first_task]
        if order.sublots == IDENTICAL:
            cost -= order.holding_cost * task.need
            for op in range(task.first_op, task.first_op + order.slots):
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
    find_slack(data, solution, times, times.completion, False)
    waiting = 0.0
    for op in range(len(data.ops)):
        if solution.size[op] and not data.ops[op].is_last:
            waiting += solution.size[op] * (times.completion[data.ops[op].order] - delayed_end(data, times, op))
    return waiting
