"""Times a move by following its effects from op to op until they die out. In a large shop most stay local.

It needs every op's machine fixed, and rules under which an op depends only on its inputs and its predecessor.
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.schedule.data import COMPLETION, MAKESPAN, ProblemData
from lsdesk.solve.schedule.objective import Score, complete, missed_pin
from lsdesk.solve.schedule.placement import best_mode, place_op, supply
from lsdesk.solve.schedule.solution import TOUCHED, Edit, Solution, Times

_UNLINKED = -2
_PATIENCE = 24  # ops timed between two looks at whether the move is still worth following
PENDING, NEAREST, SAVED = range(3)


class Incremental(NamedTuple):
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
def link_queues(data: ProblemData, solution: Solution, times: Times, incremental: Incremental) -> None:
    """Readies a solution that has just been timed in full, and has all its machines fixed."""
    for entry in range(len(incremental.following)):
        incremental.following[entry] = NONE
    for op in solution.sequence:
        if solution.size[op]:
            incremental.following[_entry_before(data, times, op)] = op
        else:
            times.previous[op] = _UNLINKED


@kernel
def spread(
    data: ProblemData,
    solution: Solution,
    times: Times,
    incremental: Incremental,
    edit: Edit,
    score: Score,
    limit: float,
) -> Score:
    """The score after the move in `edit`; an infinite violation if it is on course to end above `limit`."""
    violation, objective, makespan, completion = score
    incremental.counters[PENDING], incremental.counters[NEAREST], timed = 0, len(solution.sequence), 0
    for index in range(edit.extent[TOUCHED]):
        op = edit.touched[index]
        if solution.place[op] != NONE:
            violation -= _unlink(data, solution, times, incremental, op)
            _make_due(solution, incremental, op)
    place, drift, is_hopeless, may_shorten = incremental.counters[NEAREST], 0.0, False, False
    while incremental.counters[PENDING]:
        while not incremental.is_due[place]:
            place += 1
        incremental.is_due[place] = False
        incremental.counters[PENDING] -= 1
        if is_hopeless:
            continue
        op = solution.sequence[place]
        row, was_linked, old_end = data.ops[op], times.previous[op] != _UNLINKED, times.end[op]
        violation -= missed_pin(data, times, op) if was_linked else 0.0
        _time_again(data, solution, times, incremental, op)
        violation += missed_pin(data, times, op)
        drift += times.end[op] - old_end if was_linked else 0.0
        if not row.outputs:
            order, was = data.orders[row.order], times.completion[row.order]
            done = complete(data, solution, times, row.order)
            may_shorten |= was >= makespan > done
            makespan = max(makespan, done)
            completion += order.weight * (done - was) / data.rules.total_weight
            objective += order.weight * (max(0.0, done - order.due) - max(0.0, was - order.due))
            if data.rules.goal in (MAKESPAN, COMPLETION):
                objective = makespan if data.rules.goal == MAKESPAN else completion
        timed += 1
        if timed % _PATIENCE == 0:
            is_hopeless = drift > 0 and objective + incremental.doubt[0] * drift > limit and not score.violation
    times.work[0] += 2 * (timed + edit.extent[TOUCHED])
    if is_hopeless:
        return Score(math.inf, math.inf, math.inf, math.inf)
    if may_shorten:
        makespan = 0.0
        for done in times.completion:
            makespan = max(makespan, done)
    objective = makespan if data.rules.goal == MAKESPAN else objective
    return Score(violation if violation > TINY else 0.0, objective if objective > TINY else 0.0, makespan, completion)


@kernel
def calm(data: ProblemData, solution: Solution, times: Times, incremental: Incremental, is_undone: bool) -> None:
    """Ends a ripple, keeping its times or undoing them. To undo, the solution has to be restored first."""
    for index in range(incremental.counters[SAVED]):
        op = incremental.saved[index]
        incremental.is_saved[op] = False
        if not is_undone:
            continue
        links, old = incremental.old_links, incremental.old_times
        incremental.following[op] = links[4 * index]
        if op < len(data.ops):
            times.previous[op], times.mode[op] = links[4 * index + 1], links[4 * index + 2]
            times.cause[op], times.setup[op] = links[4 * index + 3], old[5 * index]
            times.worked_start[op], times.worked_end[op] = old[5 * index + 1], old[5 * index + 2]
            times.end[op], times.arrival[op] = old[5 * index + 3], old[5 * index + 4]
    for index in range(incremental.counters[SAVED] if is_undone else 0):
        op = incremental.saved[index]
        if op < len(data.ops) and not data.ops[op].outputs:
            complete(data, solution, times, data.ops[op].order)
    incremental.counters[SAVED] = 0


@inline
def _time_again(data: ProblemData, solution: Solution, times: Times, incremental: Incremental, op: int) -> None:
    _save(data, times, incremental, op)
    old_end, old_arrival, is_new = times.worked_end[op], times.arrival[op], times.previous[op] == _UNLINKED
    ready, cause = supply(data, solution, times, op)
    if is_new:
        _find_predecessors(data, solution, times, op)
        if solution.choice[op] == NONE:
            solution.choice[op] = best_mode(data, times, op, solution.size[op], ready)
    else:
        times.last[data.modes[solution.choice[op]].machine] = times.previous[op]
    place_op(data, times, op, solution.choice[op], solution.size[op], ready, cause)
    if is_new:
        _link(data, times, incremental, op)
    if incremental.following[op] != NONE and (is_new or times.worked_end[op] != old_end):
        _make_due(solution, incremental, incremental.following[op])
    if times.arrival[op] != old_arrival:
        for index in range(data.ops[op].first_output, data.ops[op].first_output + data.ops[op].outputs):
            _make_due(solution, incremental, data.flows[index])


@kernel
def _find_predecessors(data: ProblemData, solution: Solution, times: Times, op: int) -> None:
    """Sets `times.last`, for each machine that `op` may take, to what runs there before its place."""
    task, choice = data.tasks[data.ops[op].task], solution.choice[op]
    first, wanted = (task.first_mode, task.modes) if choice == NONE else (choice, 1)
    for mode in range(first, first + wanted):
        times.last[data.modes[mode].machine] = _UNLINKED
    missing, place = wanted, solution.place[op] - 1
    while missing and place >= 0:
        other = solution.sequence[place]
        machine = data.modes[times.mode[other]].machine
        if times.last[machine] == _UNLINKED and times.previous[other] != _UNLINKED:
            times.last[machine], missing = other, missing - 1
        place -= 1
    for mode in range(first, first + wanted):
        machine = data.modes[mode].machine
        times.last[machine] = times.begun[machine] if times.last[machine] == _UNLINKED else times.last[machine]


@kernel
def _unlink(data: ProblemData, solution: Solution, times: Times, incremental: Incremental, op: int) -> float:
    """Takes `op` out of its machine's queue. Returns the time by which it missed its pin there."""
    if times.previous[op] == _UNLINKED:
        return 0.0
    before, after = _entry_before(data, times, op), incremental.following[op]
    _save(data, times, incremental, op)
    _save(data, times, incremental, before)
    incremental.following[before] = after
    if after != NONE:
        _save(data, times, incremental, after)
        times.previous[after] = times.previous[op]
        _make_due(solution, incremental, after)
    times.previous[op] = _UNLINKED
    return missed_pin(data, times, op)


@kernel
def _link(data: ProblemData, times: Times, incremental: Incremental, op: int) -> None:
    before = _entry_before(data, times, op)
    after = incremental.following[before]
    _save(data, times, incremental, before)
    incremental.following[before], incremental.following[op] = op, after
    if after != NONE:
        _save(data, times, incremental, after)
        times.previous[after] = op


@inline
def _entry_before(data: ProblemData, times: Times, op: int) -> int:
    previous: int = times.previous[op]
    return previous if previous != NONE else len(data.ops) + data.modes[times.mode[op]].machine


@inline
def _make_due(solution: Solution, incremental: Incremental, op: int) -> None:
    place = solution.place[op]
    if solution.size[op] and not incremental.is_due[place]:
        incremental.is_due[place] = True
        incremental.counters[PENDING] += 1
        incremental.counters[NEAREST] = min(incremental.counters[NEAREST], place)


@inline
def _save(data: ProblemData, times: Times, incremental: Incremental, op: int) -> None:
    if incremental.is_saved[op]:
        return
    index, links, old = incremental.counters[SAVED], incremental.old_links, incremental.old_times
    incremental.is_saved[op], incremental.saved[index], incremental.counters[SAVED] = True, op, index + 1
    links[4 * index] = incremental.following[op]
    if op < len(data.ops):
        links[4 * index + 1], links[4 * index + 2] = times.previous[op], times.mode[op]
        links[4 * index + 3], old[5 * index] = times.cause[op], times.setup[op]
        old[5 * index + 1], old[5 * index + 2] = times.worked_start[op], times.worked_end[op]
        old[5 * index + 3], old[5 * index + 4] = times.end[op], times.arrival[op]
