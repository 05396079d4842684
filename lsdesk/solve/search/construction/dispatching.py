"""Builds a sequence by dispatching: whenever a machine comes free, it takes the most pressing op that waits.

The priority extends the apparent tardiness cost of Vepsalainen and Morton (1987) by setups (Lee, Bhaskaran and
Pinedo, 1997) and by the work in the next queue. The weights of its terms are searched for, shop by shop.
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at, worked_at
from lsdesk.solve.schedule.data import ProblemData, linked
from lsdesk.solve.schedule.decode import rewind
from lsdesk.solve.schedule.placement import best_mode, place_op, run_time, setup_between
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.solution import Solution, Times


class Policy(NamedTuple):
    """What each unit of time counts against an op."""

    slack: float
    setup: float
    wait: float  # until it arrives
    detour: float  # by which this machine is slower than its quickest
    next_queue: float


class Queues(NamedTuple):
    rank: Floats  # per task: the part of its priority that does not change; the lowest goes first
    latest_start: Floats  # per task
    opens: Floats  # per machine: it takes nothing sooner
    first_waiting: Ints  # per machine: where its part of `waiting` begins
    waiting_count: Ints
    waiting: Ints  # pairs of an op and its mode
    wake: Floats  # per machine: the earliest moment at which it could start something
    ready: Floats  # per op
    quickest: Floats  # per op: its shortest run
    lacking: Ints  # per op: the inputs still to be placed; NONE once it is placed itself


@entry
def dispatch(data: ProblemData, solution: Solution, times: Times, queues: Queues, policy: Policy) -> None:
    """Rewrites the solution's sequence and choices, and keeps its sizes."""
    rewind(data, times, 0)
    for machine in range(len(data.machines)):
        times.machine_sum[machine], queues.waiting_count[machine], queues.wake[machine] = 0.0, 0, math.inf
    for op in range(len(data.ops)):
        queues.lacking[op], times.hold[op] = NONE if solution.place[op] == NONE else 0, 0.0
    for op in solution.sequence:
        solution.place[op] = len(solution.sequence)
        for index in range(data.ops[op].first_input, data.ops[op].first_input + data.ops[op].inputs):
            first, stop = linked(data.arcs[index], op)
            for source in range(first, stop):
                queues.lacking[_leader(data, solution, op)] += solution.place[source] != NONE
    for op in range(len(data.ops)):
        if not queues.lacking[op] and _leader(data, solution, op) == op:
            _enqueue(data, solution, times, queues, op)
    place = 0
    while place < len(solution.sequence):
        machine = 0
        for other in range(len(data.machines)):
            machine = other if queues.wake[other] < queues.wake[machine] else machine
        op, mode = _most_pressing(data, solution, times, queues, policy, machine)
        if op != NONE:
            place = _start(data, solution, times, queues, op, mode, place)


@inline
def _leader(data: ProblemData, solution: Solution, op: int) -> int:
    """The op that queues for `op`: blocks, and sublots that are not used, go with another of their step."""
    first = op - data.ops[op].slot
    if solution.size[op] and not data.orders[data.ops[op].order].is_block:
        return op
    leader = NONE
    for sibling in range(first + data.orders[data.ops[op].order].slots - 1, first - 1, -1):
        if solution.place[sibling] != NONE and (solution.size[sibling] or leader == NONE):
            leader = sibling
    return leader


@kernel
def _enqueue(data: ProblemData, solution: Solution, times: Times, queues: Queues, op: int) -> None:
    row = data.ops[op]
    task = data.tasks[row.task]
    queues.ready[op], queues.quickest[op] = max(ready_time(data, solution, times, op)[0], row.pinned_start), math.inf
    for mode in range(task.first_mode, task.first_mode + task.modes):
        if row.pinned_mode in (NONE, mode):
            machine = data.modes[mode].machine
            position = 2 * (queues.first_waiting[machine] + queues.waiting_count[machine])
            queues.waiting[position], queues.waiting[position + 1] = op, mode
            queues.waiting_count[machine] += 1
            queues.quickest[op] = min(queues.quickest[op], run_time(data, mode, solution.size[op]))
            times.machine_sum[machine] += run_time(data, mode, solution.size[op]) / task.modes
            queues.wake[machine] = min(queues.wake[machine], max(queues.ready[op], _free_at(times, queues, machine)))


@inline
def _free_at(times: Times, queues: Queues, machine: int) -> float:
    last: int = times.last[machine]
    return float(max(queues.opens[machine], 0.0 if last == NONE else times.end[last]))


@inline
def _most_pressing(
    data: ProblemData, solution: Solution, times: Times, queues: Queues, policy: Policy, index: int
) -> tuple[int, int]:
    """The op and mode to start on the machine; NONE if it turns out to have nothing to do yet."""
    machine, last, first = data.machines[index], times.last[index], queues.first_waiting[index]
    now = resume_at(data.spans, machine, worked_at(data.spans, machine, queues.wake[index]))
    before = NONE if last == NONE else times.mode[last]
    best, best_mode, lowest, soonest, kept = NONE, NONE, math.inf, math.inf, first
    for position in range(first, first + queues.waiting_count[index]):
        op, mode = queues.waiting[2 * position], queues.waiting[2 * position + 1]
        if queues.lacking[op] == NONE:
            continue
        queues.waiting[2 * kept], queues.waiting[2 * kept + 1], kept = op, mode, kept + 1
        row, soonest = data.ops[op], min(soonest, queues.ready[op])
        value = queues.rank[row.task] + policy.slack * max(0.0, queues.latest_start[row.task] - now)
        value += policy.wait * max(0.0, queues.ready[op] - now) + policy.setup * setup_between(data, before, mode)
        value += policy.detour * (run_time(data, mode, solution.size[op]) - queues.quickest[op])
        if row.outputs:
            next_task = data.tasks[data.arcs[row.first_output].task]
            value += policy.next_queue * times.machine_sum[data.modes[next_task.first_mode].machine]
        if value < lowest or best == NONE:
            best, best_mode, lowest = op, mode, value
    queues.waiting_count[index] = kept - first
    is_early = max(soonest, _free_at(times, queues, index)) > queues.wake[index]
    queues.wake[index] = max(soonest, _free_at(times, queues, index))
    return (NONE if is_early else best), best_mode


@inline
def _start(
    data: ProblemData, solution: Solution, times: Times, queues: Queues, leader: int, mode: int, place: int
) -> int:
    """Places the leader and all that go with it, from `place` on. Returns the next free place."""
    task = data.tasks[data.ops[leader].task]
    for each in range(task.first_mode, task.first_mode + task.modes):
        if data.ops[leader].pinned_mode in (NONE, each):
            times.machine_sum[data.modes[each].machine] -= run_time(data, each, solution.size[leader]) / task.modes
    for op in range(task.first_op, task.first_op + data.orders[task.order].slots):
        if solution.place[op] == NONE or _leader(data, solution, op) != leader:
            continue
        solution.sequence[place], solution.place[op], queues.lacking[op], place = op, place, NONE, place + 1
        row = data.ops[op]
        if solution.size[op]:
            ready, cause = ready_time(data, solution, times, op)
            chosen = mode if op == leader else row.pinned_mode
            solution.choice[op] = best_mode(data, times, op, solution.size[op], ready) if chosen == NONE else chosen
            ready = max(ready, queues.opens[data.modes[solution.choice[op]].machine])
            place_op(data, times, op, solution.choice[op], solution.size[op], ready, cause)
        for index in range(row.first_output, row.first_output + row.outputs):
            first, stop = linked(data.arcs[index], op)
            for user in range(first, stop):
                if solution.place[user] != NONE:
                    queues.lacking[_leader(data, solution, user)] -= 1
                    if not queues.lacking[_leader(data, solution, user)]:
                        _enqueue(data, solution, times, queues, _leader(data, solution, user))
    return place
