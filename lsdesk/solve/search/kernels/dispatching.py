"""Builds a sequence as a foreman would: whenever a machine comes free, it takes the most pressing op that waits.

The priority extends the apparent tardiness cost of Vepsalainen and Morton (1987) by setups (Lee, Bhaskaran and
Pinedo, 1997) and by the work in the next queue. The weights of its terms are searched for, shop by shop.
"""

import math
from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.placing import best_option, place_op, run_time, setup_between, supply
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.state import Draft, Times
from lsdesk.solve.search.kernels.worktime import resume_at, worked_at


class Policy(NamedTuple):
    """What each unit of time counts against an op."""

    slack: float
    setup: float
    wait: float  # until it arrives
    detour: float  # by which this machine is slower than its quickest
    next_queue: float


class Floor(NamedTuple):
    rank: Floats  # per task: the part of its priority that does not change; the lowest goes first
    latest_start: Floats  # per task
    opens: Floats  # per machine: it takes nothing sooner
    first_waiting: Ints  # per machine: where its part of `waiting` begins
    waiting_count: Ints
    waiting: Ints  # pairs of an op and its option
    wake: Floats  # per machine: the earliest moment at which it could start something
    ready: Floats  # per op
    quickest: Floats  # per op: its shortest run
    lacking: Ints  # per op: the inputs still to be placed; NONE once it is placed itself


@kernel
def dispatch(plant: Plant, draft: Draft, times: Times, floor: Floor, policy: Policy) -> None:
    """Rewrites the draft's sequence and choices, and keeps its sizes."""
    for machine in range(len(plant.machines)):
        times.last[machine], times.machine_sum[machine] = times.begun[machine], 0.0
        floor.waiting_count[machine], floor.wake[machine] = 0, math.inf
    for op in range(len(plant.ops)):
        floor.lacking[op], times.hold[op] = NONE if draft.place[op] == NONE else 0, 0.0
    for op in draft.sequence:
        for index in range(plant.ops[op].first_input, plant.ops[op].first_input + plant.ops[op].inputs):
            floor.lacking[_leader(plant, draft, op)] += draft.place[plant.flows[index]] != NONE
    for op in range(len(plant.ops)):
        if not floor.lacking[op] and _leader(plant, draft, op) == op:
            _enqueue(plant, draft, times, floor, op)
    place = 0
    while place < len(draft.sequence):
        machine = 0
        for other in range(len(plant.machines)):
            machine = other if floor.wake[other] < floor.wake[machine] else machine
        op, option = _most_pressing(plant, draft, times, floor, policy, machine)
        if op != NONE:
            place = _start(plant, draft, times, floor, op, option, place)


@inline
def _leader(plant: Plant, draft: Draft, op: int) -> int:
    """The op that queues for `op`: blocks, and sublots that are not used, go with another of their step."""
    first = op - plant.ops[op].slot
    if draft.size[op] and not plant.orders[plant.ops[op].order].is_block:
        return op
    leader = NONE
    for sibling in range(first + plant.orders[plant.ops[op].order].slots - 1, first - 1, -1):
        if draft.place[sibling] != NONE and (draft.size[sibling] or leader == NONE):
            leader = sibling
    return leader


@kernel
def _enqueue(plant: Plant, draft: Draft, times: Times, floor: Floor, op: int) -> None:
    row = plant.ops[op]
    task = plant.tasks[row.task]
    floor.ready[op], floor.quickest[op] = max(supply(plant, draft, times, op)[0], row.pinned_start), math.inf
    for option in range(task.first_option, task.first_option + task.options):
        if row.pinned_option in (NONE, option):
            machine = plant.options[option].machine
            entry = 2 * (floor.first_waiting[machine] + floor.waiting_count[machine])
            floor.waiting[entry], floor.waiting[entry + 1] = op, option
            floor.waiting_count[machine] += 1
            floor.quickest[op] = min(floor.quickest[op], run_time(plant, option, draft.size[op]))
            times.machine_sum[machine] += run_time(plant, option, draft.size[op]) / task.options
            floor.wake[machine] = min(floor.wake[machine], max(floor.ready[op], _free_at(times, floor, machine)))


@inline
def _free_at(times: Times, floor: Floor, machine: int) -> float:
    last: int = times.last[machine]
    return float(max(floor.opens[machine], 0.0 if last == NONE else times.end[last]))


@inline
def _most_pressing(
    plant: Plant, draft: Draft, times: Times, floor: Floor, policy: Policy, index: int
) -> tuple[int, int]:
    """The op and option to start on the machine; NONE if it turns out to have nothing to do yet."""
    machine, last, first = plant.machines[index], times.last[index], floor.first_waiting[index]
    now = resume_at(plant.spans, machine, worked_at(plant.spans, machine, floor.wake[index]))
    before = NONE if last == NONE else times.option[last]
    best, best_option, lowest, soonest, kept = NONE, NONE, math.inf, math.inf, first
    for entry in range(first, first + floor.waiting_count[index]):
        op, option = floor.waiting[2 * entry], floor.waiting[2 * entry + 1]
        if floor.lacking[op] == NONE:
            continue
        floor.waiting[2 * kept], floor.waiting[2 * kept + 1], kept = op, option, kept + 1
        row, soonest = plant.ops[op], min(soonest, floor.ready[op])
        value = floor.rank[row.task] + policy.slack * max(0.0, floor.latest_start[row.task] - now)
        value += policy.wait * max(0.0, floor.ready[op] - now) + policy.setup * setup_between(plant, before, option)
        value += policy.detour * (run_time(plant, option, draft.size[op]) - floor.quickest[op])
        if row.outputs:
            next_task = plant.tasks[plant.ops[plant.flows[row.first_output]].task]
            value += policy.next_queue * times.machine_sum[plant.options[next_task.first_option].machine]
        if value < lowest or best == NONE:
            best, best_option, lowest = op, option, value
    floor.waiting_count[index] = kept - first
    is_early = max(soonest, _free_at(times, floor, index)) > floor.wake[index]
    floor.wake[index] = max(soonest, _free_at(times, floor, index))
    return (NONE if is_early else best), best_option


@inline
def _start(plant: Plant, draft: Draft, times: Times, floor: Floor, leader: int, option: int, place: int) -> int:
    """Places the leader and all that go with it, from `place` on. Returns the next free place."""
    task = plant.tasks[plant.ops[leader].task]
    for each in range(task.first_option, task.first_option + task.options):
        if plant.ops[leader].pinned_option in (NONE, each):
            times.machine_sum[plant.options[each].machine] -= run_time(plant, each, draft.size[leader]) / task.options
    for op in range(task.first_op, task.first_op + plant.orders[task.order].slots):
        if draft.place[op] == NONE or _leader(plant, draft, op) != leader:
            continue
        draft.sequence[place], draft.place[op], floor.lacking[op], place = op, place, NONE, place + 1
        row = plant.ops[op]
        if draft.size[op]:
            ready, cause = supply(plant, draft, times, op)
            chosen = option if op == leader else row.pinned_option
            draft.choice[op] = best_option(plant, times, op, draft.size[op], ready) if chosen == NONE else chosen
            ready = max(ready, floor.opens[plant.options[draft.choice[op]].machine])
            place_op(plant, times, op, draft.choice[op], draft.size[op], ready, cause)
        for index in range(row.first_output, row.first_output + row.outputs):
            user = _leader(plant, draft, plant.flows[index])
            floor.lacking[user] -= 1
            if not floor.lacking[user]:
                _enqueue(plant, draft, times, floor, user)
    return place
