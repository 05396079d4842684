"""Times a move by following its effects from op to op until they die out. In a large shop most stay local.

It needs every op's machine fixed, and rules under which an op depends only on its inputs and its predecessor.
"""

import math
from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.placing import best_option, place_op, supply
from lsdesk.solve.search.kernels.plant import COMPLETION, MAKESPAN, Plant
from lsdesk.solve.search.kernels.scoring import Score, complete, missed_pin
from lsdesk.solve.search.kernels.state import TOUCHED, Draft, Edit, Times

_UNLINKED = -2
_PATIENCE = 24  # ops timed between two looks at whether the move is still worth following
PENDING, NEAREST, SAVED = range(3)


class Ripple(NamedTuple):
    """Its arrays have an entry for each op, and then one for the front of each machine's queue."""

    following: Ints  # on the machine
    is_due: Ints  # per place: its op has to be timed again
    is_saved: Ints
    saved: Ints  # the ops whose old state is in the next two
    old_links: Ints  # four numbers to a saved op
    old_times: Floats  # five
    counters: Ints  # see the indices above
    doubt: Floats  # one number: what the objective is expected to lose for each unit of delay still on its way


@kernel
def link_queues(plant: Plant, draft: Draft, times: Times, ripple: Ripple) -> None:
    """Readies a draft that has just been timed in full, and has all its machines fixed."""
    for entry in range(len(ripple.following)):
        ripple.following[entry] = NONE
    for op in draft.sequence:
        if draft.size[op]:
            ripple.following[_entry_before(plant, times, op)] = op
        else:
            times.previous[op] = _UNLINKED


@kernel
def spread(plant: Plant, draft: Draft, times: Times, ripple: Ripple, edit: Edit, score: Score, limit: float) -> Score:
    """The score after the move in `edit`; an infinite fault if it is on course to end above `limit`."""
    fault, objective, makespan, completion = score
    ripple.counters[PENDING], ripple.counters[NEAREST], timed = 0, len(draft.sequence), 0
    for index in range(edit.extent[TOUCHED]):
        op = edit.touched[index]
        if draft.place[op] != NONE:
            fault -= _unlink(plant, draft, times, ripple, op)
            _make_due(draft, ripple, op)
    place, drift, is_hopeless, may_shorten = ripple.counters[NEAREST], 0.0, False, False
    while ripple.counters[PENDING]:
        while not ripple.is_due[place]:
            place += 1
        ripple.is_due[place] = False
        ripple.counters[PENDING] -= 1
        if is_hopeless:
            continue
        op = draft.sequence[place]
        row, was_linked, old_end = plant.ops[op], times.previous[op] != _UNLINKED, times.end[op]
        fault -= missed_pin(plant, times, op) if was_linked else 0.0
        _time_again(plant, draft, times, ripple, op)
        fault += missed_pin(plant, times, op)
        drift += times.end[op] - old_end if was_linked else 0.0
        if not row.outputs:
            order, was = plant.orders[row.order], times.completion[row.order]
            done = complete(plant, draft, times, row.order)
            may_shorten |= was >= makespan > done
            makespan = max(makespan, done)
            completion += order.weight * (done - was) / plant.rules.total_weight
            objective += order.weight * (max(0.0, done - order.due) - max(0.0, was - order.due))
            if plant.rules.goal in (MAKESPAN, COMPLETION):
                objective = makespan if plant.rules.goal == MAKESPAN else completion
        timed += 1
        if timed % _PATIENCE == 0:
            is_hopeless = drift > 0 and objective + ripple.doubt[0] * drift > limit and not score.fault
    times.work[0] += 2 * (timed + edit.extent[TOUCHED])
    if is_hopeless:
        return Score(math.inf, math.inf, math.inf, math.inf)
    if may_shorten:
        makespan = 0.0
        for done in times.completion:
            makespan = max(makespan, done)
    objective = makespan if plant.rules.goal == MAKESPAN else objective
    return Score(fault if fault > TINY else 0.0, objective if objective > TINY else 0.0, makespan, completion)


@kernel
def calm(plant: Plant, draft: Draft, times: Times, ripple: Ripple, is_undone: bool) -> None:
    """Ends a ripple, keeping its times or undoing them. To undo, the draft has to be restored first."""
    for index in range(ripple.counters[SAVED]):
        op = ripple.saved[index]
        ripple.is_saved[op] = False
        if not is_undone:
            continue
        links, old = ripple.old_links, ripple.old_times
        ripple.following[op] = links[4 * index]
        if op < len(plant.ops):
            times.previous[op], times.option[op] = links[4 * index + 1], links[4 * index + 2]
            times.cause[op], times.setup[op] = links[4 * index + 3], old[5 * index]
            times.worked_start[op], times.worked_end[op] = old[5 * index + 1], old[5 * index + 2]
            times.end[op], times.arrival[op] = old[5 * index + 3], old[5 * index + 4]
    for index in range(ripple.counters[SAVED] if is_undone else 0):
        op = ripple.saved[index]
        if op < len(plant.ops) and not plant.ops[op].outputs:
            complete(plant, draft, times, plant.ops[op].order)
    ripple.counters[SAVED] = 0


@inline
def _time_again(plant: Plant, draft: Draft, times: Times, ripple: Ripple, op: int) -> None:
    _save(plant, times, ripple, op)
    old_end, old_arrival, is_new = times.worked_end[op], times.arrival[op], times.previous[op] == _UNLINKED
    ready, cause = supply(plant, draft, times, op)
    if is_new:
        _find_predecessors(plant, draft, times, op)
        if draft.choice[op] == NONE:
            draft.choice[op] = best_option(plant, times, op, draft.size[op], ready)
    else:
        times.last[plant.options[draft.choice[op]].machine] = times.previous[op]
    place_op(plant, times, op, draft.choice[op], draft.size[op], ready, cause)
    if is_new:
        _link(plant, times, ripple, op)
    if ripple.following[op] != NONE and (is_new or times.worked_end[op] != old_end):
        _make_due(draft, ripple, ripple.following[op])
    if times.arrival[op] != old_arrival:
        for index in range(plant.ops[op].first_output, plant.ops[op].first_output + plant.ops[op].outputs):
            _make_due(draft, ripple, plant.flows[index])


@kernel
def _find_predecessors(plant: Plant, draft: Draft, times: Times, op: int) -> None:
    """Sets `times.last`, for each machine that `op` may take, to what runs there before its place."""
    task, choice = plant.tasks[plant.ops[op].task], draft.choice[op]
    first, wanted = (task.first_option, task.options) if choice == NONE else (choice, 1)
    for option in range(first, first + wanted):
        times.last[plant.options[option].machine] = _UNLINKED
    missing, place = wanted, draft.place[op] - 1
    while missing and place >= 0:
        other = draft.sequence[place]
        machine = plant.options[times.option[other]].machine
        if times.last[machine] == _UNLINKED and times.previous[other] != _UNLINKED:
            times.last[machine], missing = other, missing - 1
        place -= 1
    for option in range(first, first + wanted):
        machine = plant.options[option].machine
        times.last[machine] = times.begun[machine] if times.last[machine] == _UNLINKED else times.last[machine]


@kernel
def _unlink(plant: Plant, draft: Draft, times: Times, ripple: Ripple, op: int) -> float:
    """Takes `op` out of its machine's queue. Returns the time by which it missed its pin there."""
    if times.previous[op] == _UNLINKED:
        return 0.0
    before, after = _entry_before(plant, times, op), ripple.following[op]
    _save(plant, times, ripple, op)
    _save(plant, times, ripple, before)
    ripple.following[before] = after
    if after != NONE:
        _save(plant, times, ripple, after)
        times.previous[after] = times.previous[op]
        _make_due(draft, ripple, after)
    times.previous[op] = _UNLINKED
    return missed_pin(plant, times, op)


@kernel
def _link(plant: Plant, times: Times, ripple: Ripple, op: int) -> None:
    before = _entry_before(plant, times, op)
    after = ripple.following[before]
    _save(plant, times, ripple, before)
    ripple.following[before], ripple.following[op] = op, after
    if after != NONE:
        _save(plant, times, ripple, after)
        times.previous[after] = op


@inline
def _entry_before(plant: Plant, times: Times, op: int) -> int:
    previous: int = times.previous[op]
    return previous if previous != NONE else len(plant.ops) + plant.options[times.option[op]].machine


@inline
def _make_due(draft: Draft, ripple: Ripple, op: int) -> None:
    place = draft.place[op]
    if draft.size[op] and not ripple.is_due[place]:
        ripple.is_due[place] = True
        ripple.counters[PENDING] += 1
        ripple.counters[NEAREST] = min(ripple.counters[NEAREST], place)


@inline
def _save(plant: Plant, times: Times, ripple: Ripple, op: int) -> None:
    if ripple.is_saved[op]:
        return
    index, links, old = ripple.counters[SAVED], ripple.old_links, ripple.old_times
    ripple.is_saved[op], ripple.saved[index], ripple.counters[SAVED] = True, op, index + 1
    links[4 * index] = ripple.following[op]
    if op < len(plant.ops):
        links[4 * index + 1], links[4 * index + 2] = times.previous[op], times.option[op]
        links[4 * index + 3], old[5 * index] = times.cause[op], times.setup[op]
        old[5 * index + 1], old[5 * index + 2] = times.worked_start[op], times.worked_end[op]
        old[5 * index + 3], old[5 * index + 4] = times.end[op], times.arrival[op]
