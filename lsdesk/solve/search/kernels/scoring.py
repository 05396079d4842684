"""What a timed draft is worth."""

import math
from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, TINY, Floats, inline, kernel
from lsdesk.solve.search.kernels.placing import worked_begin
from lsdesk.solve.search.kernels.plant import COMPLETION, IDENTICAL, MAKESPAN, MAY_IDLE, TARDINESS, VARIABLE, Plant
from lsdesk.solve.search.kernels.state import Draft, Times
from lsdesk.solve.search.kernels.timing import time_draft
from lsdesk.solve.search.kernels.worktime import finish_at, resume_at, worked_at


class Score(NamedTuple):
    fault: float  # by how much time it breaks the rules; only a draft with none is a plan
    objective: float
    makespan: float
    completion: float


@kernel
def evaluate(plant: Plant, draft: Draft, times: Times, first: int) -> Score:
    """Times the draft from the place `first` on, and scores it."""
    fault = time_draft(plant, draft, times, first, len(draft.sequence))
    if fault == math.inf:
        return Score(math.inf, math.inf, math.inf, math.inf)
    return score_times(plant, draft, times, fault)


@kernel
def score_times(plant: Plant, draft: Draft, times: Times, fault: float) -> Score:
    rules = plant.rules
    makespan = completion = tardiness = 0.0
    for index in range(len(plant.orders)):
        order, done = plant.orders[index], complete(plant, draft, times, index)
        makespan = max(makespan, done)
        completion += order.weight * done / rules.total_weight
        tardiness += order.weight * max(0.0, done - order.due)
    cost = rules.fixed_cost + rules.makespan_cost * makespan + rules.late_cost * tardiness
    if rules.tallies:
        excess, spent = _tally(plant, draft, times)
        fault, cost = fault + excess, cost + spent
    if rules.wip_cost:
        times.work[0] += len(draft.sequence)
        cost += rules.wip_cost * _waiting(plant, draft, times)
    if rules.goal == MAKESPAN:
        return Score(fault, makespan, makespan, completion)
    if rules.goal == COMPLETION:
        return Score(fault, completion, makespan, completion)
    return Score(fault, tardiness if rules.goal == TARDINESS else cost, makespan, completion)


@inline
def is_better(new: Score, old: Score) -> bool:
    if new.fault != old.fault:
        return new.fault < old.fault
    if abs(new.objective - old.objective) > 1e-11 * old.objective:
        return new.objective < old.objective
    return new.makespan < old.makespan - TINY


@kernel
def complete(plant: Plant, draft: Draft, times: Times, index: int) -> float:
    order = plant.orders[index]
    done, closer = -1.0, NONE
    for task in range(order.first_task, order.first_task + order.tasks):
        if not plant.tasks[task].feds:
            for op in range(plant.tasks[task].first_op, plant.tasks[task].first_op + order.slots):
                if draft.size[op] and times.end[op] > done:
                    done, closer = times.end[op], op
    times.completion[index], times.closer[index] = done, closer
    return done


@inline
def _tally(plant: Plant, draft: Draft, times: Times) -> tuple[float, float]:
    """The time by which capacities and pinned starts are missed, and the costs that ops run up."""
    excess = cost = 0.0
    for index in range(len(plant.machines)):
        times.machine_sum[index] = 0.0
    for op in draft.sequence:
        if not draft.size[op]:
            continue
        option = plant.options[times.option[op]]
        machine = plant.machines[option.machine]
        times.machine_sum[option.machine] += times.worked_end[op] - times.worked_start[op] + times.setup[op]
        cost += machine.setup_cost * times.setup[op] + option.sublot_cost + option.unit_cost * draft.size[op]
        excess += missed_pin(plant, times, op)
    for index in range(len(plant.machines)):
        excess += _beyond(times.machine_sum[index], plant.machines[index].capacity)
    for index in range(len(plant.orders) if plant.rules.sublots == IDENTICAL else 0):
        order = plant.orders[index]
        first = plant.tasks[order.first_task].first_op
        cost -= order.holding_cost * order.need
        for op in range(first, first + order.slots):
            cost += order.holding_cost * draft.size[op]
    return excess, cost


@inline
def missed_pin(plant: Plant, times: Times, op: int) -> float:
    if plant.ops[op].pinned_start < 0:
        return 0.0
    machine = plant.machines[plant.options[times.option[op]].machine]
    return _beyond(resume_at(plant.spans, machine, times.worked_start[op]), plant.ops[op].pinned_start)


@inline
def _beyond(value: float, limit: float) -> float:
    return value - limit if value > limit + TINY else 0.0


@inline
def _waiting(plant: Plant, draft: Draft, times: Times) -> float:
    """The units times the time from step to completion, once every op runs as late as no order minds."""
    waiting = 0.0
    for index in range(len(plant.machines)):
        times.machine_sum[index] = math.inf  # the working time at which its next setup begins
    for place in range(len(draft.sequence) - 1, -1, -1):
        op = draft.sequence[place]
        if not draft.size[op]:
            continue
        row, index = plant.ops[op], plant.options[times.option[op]].machine
        machine, delay = plant.machines[index], 0.0
        if row.pinned_start < 0 and machine.no_idle == MAY_IDLE and not plant.rules.no_wait:
            needed = min(times.completion[row.order], _needed_by(plant, draft, times, op))
            delay = max(
                0.0, min(worked_at(plant.spans, machine, needed), times.machine_sum[index]) - times.worked_end[op]
            )
            if machine.spans and times.worked_end[op] == times.worked_start[op]:
                delay = 0.0  # a run of no length could slip past a break
        times.machine_sum[index] = times.worked_start[op] - times.setup[op] + delay
        times.latest_begin[op] = resume_at(plant.spans, machine, worked_begin(plant, times, op) + delay)
        times.delay[op] = delay
        if row.outputs:
            waiting += draft.size[op] * (times.completion[row.order] - _delayed_end(plant, times, op))
    for op in range(len(plant.ops) if len(draft.sequence) < len(plant.ops) else 0):
        if draft.place[op] == NONE and plant.ops[op].outputs:
            waiting += draft.size[op] * (times.completion[plant.ops[op].order] - times.end[op])
    return waiting


@inline
def _needed_by(plant: Plant, draft: Draft, times: Times, op: int) -> float:
    """The latest end of `op` that keeps the steps that it feeds supplied."""
    row, needed = plant.ops[op], math.inf
    is_pooled = plant.rules.sublots == VARIABLE
    for index in range(row.first_output, row.first_output + row.outputs):
        first = plant.flows[index] - row.slot * is_pooled
        for user in range(first, first + (plant.orders[row.order].slots if is_pooled else 1)):
            is_later = draft.size[user] > 0 and draft.place[user] > draft.place[op]
            if is_later and times.latest_begin[user] >= times.arrival[op] - TINY:
                needed = min(needed, times.latest_begin[user])
    return float(needed - plant.options[times.option[op]].transfer_time)


@inline
def _delayed_end(plant: Plant, times: Times, op: int) -> float:
    machine = plant.machines[plant.options[times.option[op]].machine]
    end: float = times.end[op]
    return finish_at(plant.spans, machine, times.worked_end[op] + times.delay[op]) if times.delay[op] else end


@kernel
def read_clock(plant: Plant, draft: Draft, times: Times, moments: Floats) -> None:
    """Writes each op's setup start, start and end into `moments`, three numbers to an op."""
    for op in draft.sequence:
        if draft.size[op]:
            machine = plant.machines[plant.options[times.option[op]].machine]
            start = times.worked_start[op] + times.delay[op]
            moments[3 * op] = resume_at(plant.spans, machine, start - times.setup[op])
            moments[3 * op + 1] = resume_at(plant.spans, machine, start)
            moments[3 * op + 2] = _delayed_end(plant, times, op)
