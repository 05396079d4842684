"""Putting one op at the end of a machine's queue, as early as its inputs allow."""

import math

from lsdesk.solve.search.kernels import NONE, TINY, inline
from lsdesk.solve.search.kernels.plant import VARIABLE, Plant
from lsdesk.solve.search.kernels.state import Draft, Times
from lsdesk.solve.search.kernels.worktime import finish_at, resume_at, unbroken_from, worked_at

THRIFT = 0.5  # how much a choice of machine minds the time spent, besides the end


@inline
def setup_between(plant: Plant, before: int, after: int) -> float:
    """The setup for the option `after` on a machine that last ran the option `before`."""
    if before == after:
        return 0.0
    new = plant.options[after]
    if before != NONE and new.changeover_to != NONE and plant.options[before].product != new.product:
        changeover: float = plant.changeovers[plant.options[before].changeover_from + new.changeover_to]
        if changeover >= 0:
            return changeover
    return new.setup_time


@inline
def run_time(plant: Plant, option: int, size: float) -> float:
    return plant.options[option].sublot_time + plant.options[option].unit_time * size


@inline
def supply(plant: Plant, draft: Draft, times: Times, op: int) -> tuple[float, int]:
    """When the sublot is there, and the op that brings it last. Infinite if the draft has not made it yet."""
    if plant.rules.sublots == VARIABLE:
        return _pooled_supply(plant, draft, times, op)
    row = plant.ops[op]
    ready, cause = row.release, NONE
    for index in range(row.first_input, row.first_input + row.inputs):
        source = plant.flows[index]
        if times.arrival[source] >= ready:
            ready, cause = times.arrival[source], source
    return ready, cause


@inline
def _pooled_supply(plant: Plant, draft: Draft, times: Times, op: int) -> tuple[float, int]:
    """Variable sublots draw on all that has arrived, in the order of the sequence."""
    row = plant.ops[op]
    task, slots, place = plant.tasks[row.task], plant.orders[row.order].slots, draft.place[op]
    drawn = -TINY
    times.work[0] += slots * slots // 8
    for sibling in range(task.first_op, task.first_op + slots):
        drawn += draft.size[sibling] * (draft.place[sibling] <= place)
    ready, cause = row.release, NONE
    for link in range(task.first_feeder, task.first_feeder + task.feeders):
        first = plant.tasks[plant.links[link]].first_op
        enough, bringer = math.inf, NONE
        for source in range(first, first + slots):
            if draft.size[source] and draft.place[source] < place and times.arrival[source] < enough:
                arrived = 0.0
                for other in range(first, first + slots):
                    if draft.place[other] < place and times.arrival[other] <= times.arrival[source]:
                        arrived += draft.size[other]
                if arrived >= drawn:
                    enough, bringer = times.arrival[source], source
        if enough >= ready:
            ready, cause = enough, bringer
    return ready, cause


@inline
def earliest_start(plant: Plant, times: Times, option: int, ready: float) -> tuple[float, float, bool]:
    """The working time at which the run could start, its setup, and whether the machine is what it waits for."""
    index = plant.options[option].machine
    machine, previous = plant.machines[index], times.last[index]
    free, before = machine.worked_by_now, NONE
    if previous != NONE:
        free, before = max(free, times.worked_end[previous]), times.option[previous]
    setup, there = setup_between(plant, before, option), worked_at(plant.spans, machine, ready)
    if not plant.rules.detached:
        there += setup
    return max(there, free + setup), setup, free + setup >= there


@inline
def best_option(plant: Plant, times: Times, op: int, size: float, ready: float) -> int:
    """The machine that finishes first, with a bias against spending more time."""
    task = plant.tasks[plant.ops[op].task]
    best, lowest = task.first_option, math.inf
    for option in range(task.first_option, task.first_option + task.options):
        start, setup, _ = earliest_start(plant, times, option, ready)
        run = run_time(plant, option, size)
        end = finish_at(plant.spans, plant.machines[plant.options[option].machine], start + run)
        value = end + plant.options[option].transfer_time + THRIFT * (setup + run)
        if value < lowest:
            best, lowest = option, value
    return best


@inline
def place_op(plant: Plant, times: Times, op: int, option: int, size: float, ready: float, cause: int) -> None:
    index = plant.options[option].machine
    machine, run = plant.machines[index], run_time(plant, option, size)
    start, setup, queues = earliest_start(plant, times, option, ready)
    if plant.ops[op].pinned_start >= 0:
        start = max(start, worked_at(plant.spans, machine, plant.ops[op].pinned_start))
    if plant.rules.holds_back:
        start = _held_start(plant, index, start, setup, run, times.hold[op])
    end = finish_at(plant.spans, machine, start + run) if run > 0 else resume_at(plant.spans, machine, start)
    times.option[op], times.setup[op] = option, setup
    times.worked_start[op], times.worked_end[op] = start, start + run
    times.end[op], times.arrival[op] = end, end + plant.options[option].transfer_time
    times.cause[op] = times.last[index] if queues else cause
    times.previous[op], times.last[index] = times.last[index], op


@inline
def _held_start(plant: Plant, index: int, start: float, setup: float, run: float, hold: float) -> float:
    machine = plant.machines[index]
    worked = worked_at(plant.spans, machine, hold)
    start = max(start, worked - run)
    if not (plant.rules.no_wait and machine.spans):
        return start
    lead = 0.0 if plant.rules.detached else setup
    length = lead + max(run, TINY)  # even a run of no length has to start before the break
    if run > 0 and finish_at(plant.spans, machine, start + run) < hold - TINY:  # the hold falls in a break
        start = worked + lead
    return unbroken_from(plant.spans, machine, start - lead, length) + lead


@inline
def worked_begin(plant: Plant, times: Times, op: int) -> float:
    """The working time from which the sublot has to be at its machine."""
    begin: float = times.worked_start[op] - (0.0 if plant.rules.detached else times.setup[op])
    return begin
