"""Builds a sequence by dispatching: whenever a machine comes free, it takes the most pressing op that waits.

The priority extends the apparent tardiness cost of Vepsalainen and Morton (1987) by setups (Lee, Bhaskaran and
Pinedo, 1997) and by the work in the next queue. The weights of its terms are searched for, shop by shop.
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at, worked_at
from lsdesk.solve.schedule.data import ProblemData, linked
from lsdesk.solve.schedule.decode import rewind
from lsdesk.solve.schedule.placement import choose_mode, place_op, try_op
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.setups import run_time, setup_between
from lsdesk.solve.schedule.solution import Solution, Times


class Policy(NamedTuple):
    """What each unit of time counts against an op."""

    slack: float
    setup: float
    wait: float  # until it arrives
    detour: float  # by which this machine is slower than its quickest
    next_queue: float
    foresight: float  # the time for which crews and tools are kept free, for each unit of priority
    load_wait: float  # the share of its run for which a load waits for more members


class Queues(NamedTuple):
    rank: Floats  # per task: the part of its priority that does not change; the lowest goes first
    latest_start: Floats  # per task, in the working time of the next
    pacemaker: int  # a machine
    opens: Floats  # per machine: it takes nothing sooner
    first_waiting: Ints  # per machine: where its part of `waiting` begins
    waiting_count: Ints
    waiting: Ints  # pairs of an op and its mode
    wake: Floats  # per machine: the earliest moment at which it could start something
    attended: Floats  # per machine: its crews are not free sooner
    turn: Floats  # per machine: the lowest takes its next op first
    ready: Floats  # per op
    quickest: Floats  # per op: its shortest run
    lacking: Ints  # per op: the inputs still to be placed; NONE once it is placed itself


@entry
def dispatch(
    data: ProblemData, solution: Solution, times: Times, queues: Queues, policy: Policy, kept: int, until: float
) -> None:
    """Rewrites the solution's sequence and choices from the place `kept` on, and keeps its sizes.

    It stops at the first turn after `until`. The ops that are left then all have the place behind the last.
    """
    _fill_queues(data, solution, times, queues, policy, kept)
    place = kept
    while place < len(solution.sequence):
        machine = 0
        for other in range(len(data.machines)):
            machine = other if queues.turn[other] < queues.turn[machine] else machine
        if queues.turn[machine] > until:
            return
        op, mode = _most_pressing(data, solution, times, queues, policy, machine)
        if op == NONE:
            queues.turn[machine] = queues.wake[machine]
        elif not (data.modes[mode].needs and _gives_way(data, solution, times, queues, policy, op, mode)):
            queues.turn[machine] = queues.wake[machine]
            first, place = place, _append(data, solution, times, queues, op, mode, place)
            if data.modes[mode].recipe != NONE:
                place = _add_members(data, solution, times, queues, policy, op, first, place)
            _start(data, solution, times, queues, policy, first, place)


@inline
def _fill_queues(
    data: ProblemData, solution: Solution, times: Times, queues: Queues, policy: Policy, kept: int
) -> None:
    rewind(data, times, kept)
    for machine in range(len(data.machines)):
        times.machine_sum[machine], queues.waiting_count[machine], queues.wake[machine] = 0.0, 0, math.inf
        queues.attended[machine], queues.turn[machine] = 0.0, math.inf
    for op in range(len(data.ops)):
        queues.lacking[op], times.hold[op] = NONE if solution.place[op] < kept else 0, 0.0
    for op in range(len(data.ops)):
        if solution.place[op] >= kept:
            solution.place[op], leader = len(solution.sequence), _leader(data, solution, op)
            for index in range(data.ops[op].first_input, data.ops[op].first_input + data.ops[op].inputs):
                first, stop = linked(data.arcs[index], op)
                for source in range(first, stop):
                    queues.lacking[leader] += solution.place[source] >= kept
    for op in range(len(data.ops)):
        if not queues.lacking[op] and _leader(data, solution, op) == op:
            _enqueue(data, solution, times, queues, policy, op)


@inline
def _leader(data: ProblemData, solution: Solution, op: int) -> int:
    """The op that queues for `op`. A block, a step on one machine and an unused sublot go with a sibling."""
    first = op - data.ops[op].slot
    if solution.size[op] and data.ops[op].unit == op and not data.tasks[data.ops[op].task].one_machine:
        return op
    leader = NONE
    for sibling in range(first + data.orders[data.ops[op].order].slots - 1, first - 1, -1):
        if solution.place[sibling] != NONE and (solution.size[sibling] or leader == NONE):
            leader = sibling
    return leader


@kernel
def _enqueue(data: ProblemData, solution: Solution, times: Times, queues: Queues, policy: Policy, op: int) -> None:
    row = data.ops[op]
    task = data.tasks[row.task]
    queues.ready[op], queues.quickest[op] = max(ready_time(data, solution, times, op)[0], row.pinned_start), math.inf
    for mode in range(task.first_mode, task.first_mode + task.modes):
        if _may_take(data, op, mode):
            machine = data.modes[mode].machine
            position = 2 * (queues.first_waiting[machine] + queues.waiting_count[machine])
            queues.waiting[position], queues.waiting[position + 1] = op, mode
            queues.waiting_count[machine] += 1
            queues.quickest[op] = min(queues.quickest[op], run_time(data, mode, solution.size[op]))
            times.machine_sum[machine] += run_time(data, mode, solution.size[op]) / task.modes
            start = max(queues.ready[op], _free_at(data, times, queues, machine))
            queues.wake[machine] = min(queues.wake[machine], start)
            if data.modes[mode].needs and start < queues.turn[machine]:
                start = _turn(data, solution, times, queues, policy, op, mode, max(start, queues.attended[machine]))
            queues.turn[machine] = min(queues.turn[machine], start)


@inline
def _may_take(data: ProblemData, op: int, mode: int) -> bool:
    """If no mode can have its crews, the first stands in, and timing reports it."""
    task, pinned = data.tasks[data.ops[op].task], data.ops[op].pinned_mode
    if pinned != NONE or not data.modes[mode].is_unattended:
        return pinned in (NONE, mode)
    is_only = mode == task.first_mode
    for other in range(task.first_mode, task.first_mode + task.modes):
        is_only &= data.modes[other].is_unattended
    return is_only


@inline
def _free_at(data: ProblemData, times: Times, queues: Queues, machine: int) -> float:
    last: int = times.last[machine]
    return float(
        max(queues.opens[machine], 0.0 if last == NONE or data.machines[machine].is_unlimited else times.end[last])
    )


@inline
def _most_pressing(
    data: ProblemData, solution: Solution, times: Times, queues: Queues, policy: Policy, index: int
) -> tuple[int, int]:
    """The op and mode to start on the machine; NONE if it turns out to have nothing to do yet."""
    machine, last, first = data.machines[index], times.last[index], queues.first_waiting[index]
    now = resume_at(
        data.spans, machine, worked_at(data.spans, machine, max(queues.wake[index], queues.attended[index]))
    )
    before, worked = (
        NONE if last == NONE else times.mode[last],
        worked_at(data.spans, data.machines[queues.pacemaker], now),
    )
    best, best_mode, lowest, soonest, kept = NONE, NONE, math.inf, math.inf, first
    for position in range(first, first + queues.waiting_count[index]):
        op, mode = queues.waiting[2 * position], queues.waiting[2 * position + 1]
        if queues.lacking[op] == NONE:
            continue
        queues.waiting[2 * kept], queues.waiting[2 * kept + 1], kept = op, mode, kept + 1
        soonest = min(soonest, queues.ready[op])
        value = _priority(data, solution, times, queues, policy, op, mode, before, worked)
        value += policy.wait * max(0.0, queues.ready[op] - now)
        if value < lowest or best == NONE:
            best, best_mode, lowest = op, mode, value
    queues.waiting_count[index] = kept - first
    is_early = max(soonest, _free_at(data, times, queues, index)) > queues.wake[index]
    queues.wake[index] = max(soonest, _free_at(data, times, queues, index))
    return (NONE if is_early else best), best_mode


@inline
def _priority(
    data: ProblemData,
    solution: Solution,
    times: Times,
    queues: Queues,
    policy: Policy,
    op: int,
    mode: int,
    before: int,
    now: float,
) -> float:
    """The lowest goes first. `now` is in the working time of the pacemaker."""
    row = data.ops[op]
    value = queues.rank[row.task] + policy.slack * max(0.0, queues.latest_start[row.task] - now)
    value += policy.setup * setup_between(data, before, mode)
    value += policy.detour * (run_time(data, mode, solution.size[op]) - queues.quickest[op])
    if row.outputs:
        next_task = data.tasks[data.arcs[row.first_output].task]
        value += policy.next_queue * times.machine_sum[data.modes[next_task.first_mode].machine]
    return float(value)


@kernel
def _gives_way(
    data: ProblemData, solution: Solution, times: Times, queues: Queues, policy: Policy, op: int, mode: int
) -> bool:
    """Whether the machine has to choose again later, as other machines may have a better claim to crews and tools."""
    index = data.modes[mode].machine
    machine = data.machines[index]
    try_op(data, solution, times, op, mode, queues.ready[op])
    start, short_of = (
        resume_at(data.spans, machine, times.worked_start[op] - times.setup[op]),
        times.shared.short_of[op],
    )
    if short_of != NONE and start > max(queues.ready[op], queues.attended[index]) + TINY:
        if data.resources[short_of].is_tool:
            queues.ready[op] = start
            return True
        queues.attended[index] = start
    was, queues.turn[index] = queues.turn[index], _turn(data, solution, times, queues, policy, op, mode, start)
    return bool(queues.turn[index] > was + TINY)


@kernel
def _turn(
    data: ProblemData,
    solution: Solution,
    times: Times,
    queues: Queues,
    policy: Policy,
    op: int,
    mode: int,
    start: float,
) -> float:
    """The less pressing an op is, the longer after its start it may claim its crews and tools."""
    pacemaker, last = data.machines[queues.pacemaker], times.last[data.modes[mode].machine]
    worked = worked_at(data.spans, pacemaker, start)
    priority = _priority(
        data, solution, times, queues, policy, op, mode, NONE if last == NONE else times.mode[last], worked
    )
    return resume_at(data.spans, pacemaker, worked + policy.foresight * priority)


@kernel
def _append(
    data: ProblemData, solution: Solution, times: Times, queues: Queues, leader: int, mode: int, place: int
) -> int:
    """Adds the leader and all that go with it to the sequence, from `place` on. Returns the next free place."""
    task = data.tasks[data.ops[leader].task]
    for each in range(task.first_mode, task.first_mode + task.modes):
        if _may_take(data, leader, each):
            times.machine_sum[data.modes[each].machine] -= run_time(data, each, solution.size[leader]) / task.modes
    for op in range(task.first_op, task.first_op + data.orders[task.order].slots):
        if solution.place[op] != NONE and _leader(data, solution, op) == leader:
            solution.sequence[place], solution.place[op], queues.lacking[op], place = op, place, NONE, place + 1
            pinned, is_batch = data.ops[op].pinned_mode, data.modes[mode].recipe != NONE
            solution.choice[op] = mode if op == leader or (is_batch and pinned == NONE) else pinned
            solution.joins[op] = False
    return place


@kernel
def _add_members(
    data: ProblemData,
    solution: Solution,
    times: Times,
    queues: Queues,
    policy: Policy,
    leader: int,
    first: int,
    place: int,
) -> int:
    """Fills the leader's load with work of its recipe that is there soon enough. Returns the next free place."""
    load = data.modes[solution.choice[leader]]
    begins = max(queues.ready[leader], _free_at(data, times, queues, load.machine))
    until, room = begins + policy.load_wait * run_time(data, solution.choice[leader], solution.size[leader]), 1.0
    while True:
        for each in range(first, place):
            op = solution.sequence[each]
            if solution.size[op]:
                solution.joins[op] = op != leader and ready_time(data, solution, times, op)[0] <= until
                room -= data.modes[solution.choice[op]].load_share * solution.size[op]
        first, best, best_mode, waiting = place, NONE, NONE, queues.first_waiting[load.machine]
        for position in range(waiting, waiting + queues.waiting_count[load.machine]):
            op, mode = queues.waiting[2 * position], queues.waiting[2 * position + 1]
            fits = (
                data.modes[mode].recipe == load.recipe
                and data.modes[mode].load_share * solution.size[op] <= room + TINY
            )
            if fits and queues.lacking[op] != NONE and queues.ready[op] <= until:
                is_first = (
                    best == NONE or queues.latest_start[data.ops[op].task] < queues.latest_start[data.ops[best].task]
                )
                best, best_mode = (op, mode) if is_first else (best, best_mode)
        if best == NONE:
            return place
        place = _append(data, solution, times, queues, best, best_mode, place)


@inline
def _start(
    data: ProblemData, solution: Solution, times: Times, queues: Queues, policy: Policy, first: int, stop: int
) -> None:
    """Places these ops of the sequence, and queues the work that has waited for them."""
    for place in range(first, stop):
        op = solution.sequence[place]
        if solution.size[op]:
            ready, cause = ready_time(data, solution, times, op)
            mode = solution.choice[op] = choose_mode(data, solution, times, op, ready)
            place_op(data, solution, times, op, mode, max(ready, queues.opens[data.modes[mode].machine]), cause)
            times.stamp[op] = place
        for index in range(data.ops[op].first_output, data.ops[op].first_output + data.ops[op].outputs):
            low, high = linked(data.arcs[index], op)
            for user in range(low, high):
                if solution.place[user] != NONE:
                    queues.lacking[_leader(data, solution, user)] -= 1
                    if not queues.lacking[_leader(data, solution, user)]:
                        _enqueue(data, solution, times, queues, policy, _leader(data, solution, user))
