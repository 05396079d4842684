"""What a timed solution is worth."""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at
from lsdesk.solve.schedule.data import COMPLETION, COST, IDENTICAL, MAKESPAN, VARIABLE, ProblemData
from lsdesk.solve.schedule.decode import time_solution
from lsdesk.solve.schedule.slack import delayed_end, find_slack
from lsdesk.solve.schedule.solution import Solution, Times


class Score(NamedTuple):
    violation: float  # by how much time it breaks the rules; only a solution with none is a plan
    objective: float
    makespan: float
    completion: float
    price: float  # this and the rest are 0 unless `preferences` has filled them in
    sublots: float
    setup: float


@inline
def hopeless() -> Score:
    return Score(math.inf, math.inf, math.inf, math.inf, 0.0, 0.0, 0.0)


@kernel
def evaluate(data: ProblemData, solution: Solution, times: Times, first: int) -> Score:
    """Times the solution from the place `first` on, and scores it."""
    violation = time_solution(data, solution, times, first)
    if violation == math.inf:
        return hopeless()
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
    goal = makespan if rules.goal == MAKESPAN else completion if rules.goal == COMPLETION else tardiness
    penalty = rules.split_penalty * (all_sublots(data, solution) - len(data.orders)) if rules.split_penalty else 0.0
    return Score(violation, (cost if rules.goal == COST else goal) + penalty, makespan, completion, 0.0, 0.0, 0.0)


@kernel
def all_sublots(data: ProblemData, solution: Solution) -> int:
    total = 0
    for index in range(len(data.orders)):
        total += sublots_of(data, solution, index)
    return total


@inline
def sublots_of(data: ProblemData, solution: Solution, index: int) -> int:
    """An order counts its most split step."""
    order, most = data.orders[index], 0
    for task in range(order.first_task, order.first_task + (order.tasks if order.sublots == VARIABLE else 1)):
        count = 0
        for op in range(data.tasks[task].first_op, data.tasks[task].first_op + order.slots):
            count += solution.size[op] > 0
        most = max(most, count)
    return most


@inline
def is_better(new: Score, old: Score) -> bool:
    """Among equally good solutions: fewer sublots, then less setup time, then the earlier finish."""
    if new.violation != old.violation:
        return new.violation < old.violation
    if not is_tie(new, old):
        return new.objective + new.price < old.objective + old.price
    if new.sublots != old.sublots:
        return new.sublots < old.sublots
    if abs(new.setup - old.setup) > TINY:
        return new.setup < old.setup
    return new.makespan < old.makespan - TINY


@inline
def is_tie(new: Score, old: Score) -> bool:
    return abs(new.objective + new.price - old.objective - old.price) <= 1e-11 * old.objective + 1e-9


@kernel
def complete(data: ProblemData, solution: Solution, times: Times, index: int) -> float:
    order = data.orders[index]
    done, closer = -1.0, NONE
    for task in range(order.first_last, order.first_task + order.tasks):
        if data.tasks[task].is_last:
            for op in range(data.tasks[task].first_op, data.tasks[task].first_op + order.slots):
                if solution.size[op] and times.end[op] > done:
                    done, closer = times.end[op], op
    times.completion[index], times.closer[index] = done, closer
    return done


@inline
def _tally(data: ProblemData, solution: Solution, times: Times) -> tuple[float, float]:
    """The time by which capacities and other limits are missed, and the costs that ops run up."""
    excess = cost = 0.0
    for index in range(len(data.machines)):
        times.machine_sum[index] = 0.0
    for op in solution.sequence:
        if not solution.size[op]:
            continue
        mode = data.modes[times.mode[op]]
        machine = data.machines[mode.machine]
        loading = times.shared.loading[op] if mode.is_shared else mode.sublot_time
        run = times.shared.run[op] if mode.is_shared else loading + mode.unit_time * solution.size[op]
        times.machine_sum[mode.machine] += times.setup[op] + run
        cost += machine.setup_cost * times.setup[op] + machine.sublot_cost * loading
        cost += mode.transfer_cost + mode.unit_cost * solution.size[op]
        excess += overrun(data, times, op)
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
def overrun(data: ProblemData, times: Times, op: int) -> float:
    """The time by which it misses its pinned start, the end of its machine's shifts, or that of its crew's."""
    return _overrun(data, times, op) if data.rules.tallies else 0.0


@kernel
def _overrun(data: ProblemData, times: Times, op: int) -> float:
    mode, pinned = data.modes[times.mode[op]], data.ops[op].pinned_start
    machine = data.machines[mode.machine]
    late = _beyond(resume_at(data.spans, machine, times.worked_start[op]), pinned) if pinned >= 0 else 0.0
    is_closed = times.worked_start[op] >= machine.worked_in_all - TINY  # even a run of no length needs a shift
    late += max(_beyond(times.worked_end[op], machine.worked_in_all), 1.0 * is_closed)
    return late + (times.shared.shortfall[op] if mode.is_shared else 0.0)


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
