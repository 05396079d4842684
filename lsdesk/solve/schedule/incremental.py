"""Incremental evaluation: a move's effects are propagated from op to op until they die out. Most stay local.

It keeps every op on its machine, and needs rules under which an op depends only on ops before it in the sequence.
With crews and tools, the profiles are taken back or forward to the move's first place. From there every op that needs
any is placed again, until no later one looks at a time in which a booking has changed.
"""

import math
from typing import NamedTuple

from lsdesk.model.features import JOB_SHOP, LIVE_PLAN, SIZE_RULES, WORKS, Feature
from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.schedule.data import COMPLETION, MAKESPAN, ProblemData, is_plain, linked
from lsdesk.solve.schedule.loads import load_begins
from lsdesk.solve.schedule.objective import Score, complete, hopeless, overrun
from lsdesk.solve.schedule.placement import choose_mode, place_op
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.resources import unbook
from lsdesk.solve.schedule.solution import FIRST, LAST, TOUCHED, Edit, Shared, Solution, Times

SUPPORTED = frozenset(
    {Feature.COMPLETION, Feature.TARDINESS, Feature.VARIABLE_SUBLOTS, Feature.NO_INTERMINGLING, Feature.CALENDARS}
).union(JOB_SHOP, LIVE_PLAN, SIZE_RULES, WORKS)

UNLINKED = -2
_PENDING, _NEAREST, SAVED, _BOOKED, _STOP = range(5)


class Incremental(NamedTuple):
    is_due: Ints  # per place: its op has to be timed again
    is_saved: Ints  # per entry of the times
    saved: Ints
    log: Times  # of the saved entries in turn, as they were before the move
    counters: Ints  # see the indices above; the profiles hold the places up to _BOOKED
    since: Floats  # per place: no booking that ends by then matters to any op from there on
    changed_until: Floats  # one number: the end of the last booking that the move has changed
    drift_cost: float  # what the objective is expected to lose for each unit of delay that is still on its way
    patience: int  # ops timed between two looks at whether the move is worth following


@kernel
def link_queues(data: ProblemData, solution: Solution, times: Times, state: Incremental) -> None:
    """Readies a solution that has just been timed in full, and fixes its machines."""
    for op in range(len(times.following)):
        times.following[op] = NONE
    for op in solution.sequence:
        if solution.size[op]:
            times.following[_entry_before(data, times, op)], solution.choice[op] = op, times.mode[op]
        else:
            times.previous[op] = UNLINKED
    state.counters[_BOOKED], state.counters[_STOP], state.since[len(solution.sequence)] = (
        0,
        len(solution.sequence),
        math.inf,
    )
    commit(data, solution, times, state)


@kernel
def propagate(
    data: ProblemData, solution: Solution, times: Times, state: Incremental, edit: Edit, score: Score, limit: float
) -> Score:
    """The score after the move in `edit`. A guess that it will end above `limit` gives an infinite violation."""
    if is_plain(data):
        return _propagate(data, solution, times, state, edit, score, limit)
    return _propagate(data, solution, times, state, edit, score, limit)


@inline
def _propagate(
    data: ProblemData, solution: Solution, times: Times, state: Incremental, edit: Edit, score: Score, limit: float
) -> Score:
    violation, objective, makespan, completion, price, sublots, setup = score
    goal, length, timed = data.rules.goal, len(solution.sequence), 0
    rest = objective - (makespan if goal == MAKESPAN else completion)  # the split penalty, under those goals
    state.counters[_PENDING], state.counters[_NEAREST], state.changed_until[0] = 0, length, 0.0
    for index in range(edit.extent[TOUCHED]):
        violation -= _take_out(data, solution, times, state, edit.touched[index])
    place, drift, is_hopeless, may_shorten = state.counters[_NEAREST], 0.0, False, False
    if data.rules.shares:
        place = _book_up_to(data, solution, times, state, min(place, edit.extent[FIRST]))
    while True:
        if data.rules.shares and not is_hopeless:
            _find_next_shared(data, solution, times, state, place, edit.extent[LAST])
        if not state.counters[_PENDING]:
            break
        while not state.is_due[place]:
            place += 1
        state.is_due[place], place = False, place + 1
        state.counters[_PENDING] -= 1
        if is_hopeless:
            continue
        op = solution.sequence[place - 1]
        row, was_linked, old_end = data.ops[op], times.previous[op] != UNLINKED, times.end[op]
        violation -= overrun(data, times, op) if was_linked else 0.0
        is_hopeless = not _time_again(data, solution, times, state, op)
        violation += overrun(data, times, op)
        drift += times.end[op] - old_end if was_linked else 0.0
        if row.is_last:
            order, was = data.orders[row.order], times.completion[row.order]
            done = complete(data, solution, times, row.order)
            may_shorten |= was >= makespan > done
            makespan = max(makespan, done)
            completion += order.weight * (done - was) / data.rules.total_weight
            objective += order.weight * (max(0.0, done - order.due) - max(0.0, was - order.due))
            if goal in (MAKESPAN, COMPLETION):
                objective = rest + (makespan if goal == MAKESPAN else completion)
        timed += 1
        if timed == state.patience:
            is_hopeless |= drift > 0 and objective + state.drift_cost * drift > limit and not score.violation
            times.work[0], timed = times.work[0] + 2 * timed, 0
    times.work[0] += 2 * (timed + edit.extent[TOUCHED])
    if is_hopeless:
        return hopeless()
    if may_shorten:
        makespan = 0.0
        for done in times.completion:
            makespan = max(makespan, done)
    objective = rest + makespan if goal == MAKESPAN else objective
    violation, objective = violation if violation > TINY else 0.0, objective if objective > TINY else 0.0
    return Score(violation, objective, makespan, completion, price, sublots, setup)


@kernel
def _book_up_to(data: ProblemData, solution: Solution, times: Times, state: Incremental, first: int) -> int:
    """Makes the profiles hold all ops before `first`, or before its load. Returns that place."""
    first = load_begins(data, solution, times, first)
    unbook(times.profiles, min(first, state.counters[_BOOKED]))
    for place in range(state.counters[_BOOKED], first):
        op = solution.sequence[place]
        if solution.size[op] and data.modes[times.mode[op]].is_shared:
            ready, cause = ready_time(data, solution, times, op)
            times.last[data.modes[times.mode[op]].machine] = times.previous[op]
            place_op(data, solution, times, op, times.mode[op], ready, cause)
    state.counters[_BOOKED] = first
    return first


@inline
def _find_next_shared(
    data: ProblemData, solution: Solution, times: Times, state: Incremental, place: int, last: int
) -> None:
    """Makes the next shared op due, unless another op is due before it, or the move can reach no further."""
    while place < len(solution.sequence) and not state.is_due[place]:
        op = solution.sequence[place]
        if solution.size[op] and data.modes[times.mode[op]].is_shared:
            is_reached = place <= last or state.since[place] < state.changed_until[0] or solution.joins[op]
            if is_reached or state.counters[_PENDING]:
                _make_due(solution, state, op)
            break
        place += 1
    state.counters[_STOP] = place


@kernel
def commit(data: ProblemData, solution: Solution, times: Times, state: Incremental) -> None:
    for place in range(state.counters[_STOP] - 1 if data.rules.shares else -1, -1, -1):
        op, since = solution.sequence[place], state.since[place + 1]
        if solution.size[op] and data.modes[times.mode[op]].is_shared:
            since = min(since, times.shared.since[op])
        if place < state.counters[_BOOKED] and since == state.since[place]:
            break
        state.since[place] = since
    state.counters[_BOOKED] = state.counters[_STOP]
    for index in range(state.counters[SAVED]):
        state.is_saved[state.saved[index]] = False
    state.counters[SAVED] = 0


@kernel
def roll_back(data: ProblemData, solution: Solution, times: Times, state: Incremental) -> None:
    """The solution has to be restored first."""
    for index in range(state.counters[SAVED]):
        entry = state.saved[index]
        state.is_saved[entry] = False
        _copy_times(data, state.log, index, times, entry)
        if entry < len(data.ops) and data.ops[entry].is_last:  # the order's last entry in the log sets it right
            complete(data, solution, times, data.ops[entry].order)
    state.counters[SAVED] = 0


@inline
def _copy_times(data: ProblemData, source: Times, old: int, target: Times, new: int) -> None:
    target.following[new], target.previous[new] = source.following[old], source.previous[old]
    target.mode[new], target.cause[new], target.setup[new] = source.mode[old], source.cause[old], source.setup[old]
    target.worked_start[new], target.worked_end[new] = source.worked_start[old], source.worked_end[old]
    target.end[new], target.arrival[new] = source.end[old], source.arrival[old]
    if data.rules.shares:
        _copy_shared(source.shared, old, target.shared, new)


@kernel
def _copy_shared(source: Shared, old: int, target: Shared, new: int) -> None:
    target.paused[new], target.fill[new] = source.paused[old], source.fill[old]
    target.load_stop[new], target.since[new] = source.load_stop[old], source.since[old]
    target.checksum[new], target.shortfall[new] = source.checksum[old], source.shortfall[old]


@inline
def _time_again(data: ProblemData, solution: Solution, times: Times, state: Incremental, op: int) -> bool:
    """False if it lacks its units."""
    ready, cause = ready_time(data, solution, times, op)
    _save(data, times, state, op)
    if ready == math.inf:
        return False
    old_end, old_arrival, is_new = times.worked_end[op], times.arrival[op], times.previous[op] == UNLINKED
    if is_new:
        _find_predecessors(data, solution, times, op)
        solution.choice[op] = choose_mode(data, solution, times, op, ready)
    else:
        times.last[data.modes[solution.choice[op]].machine] = times.previous[op]
    if data.rules.shares:
        _place_and_compare(data, solution, times, state, op, ready, cause)
    else:
        place_op(data, solution, times, op, solution.choice[op], ready, cause)
    if is_new:
        _link(data, times, state, op)
    if times.following[op] != NONE and (is_new or times.worked_end[op] != old_end):
        _make_due(solution, state, times.following[op])
    if times.arrival[op] != old_arrival:
        for index in range(data.ops[op].first_output, data.ops[op].first_output + data.ops[op].outputs):
            first, stop = linked(data.arcs[index], op)
            for user in range(first, stop):
                if solution.place[user] > solution.place[op]:
                    _make_due(solution, state, user)
    return True


@kernel
def _place_and_compare(
    data: ProblemData, solution: Solution, times: Times, state: Incremental, op: int, ready: float, cause: int
) -> None:
    end, checksum = (times.end[op], times.shared.checksum[op]) if times.previous[op] != UNLINKED else (0.0, 0.0)
    place_op(data, solution, times, op, solution.choice[op], ready, cause)
    if data.modes[times.mode[op]].is_shared and times.shared.checksum[op] != checksum:
        state.changed_until[0] = max(state.changed_until[0], end, times.end[op])


@kernel
def _find_predecessors(data: ProblemData, solution: Solution, times: Times, op: int) -> None:
    """Sets `times.last`, for each machine that `op` may take, to what runs there before its place."""
    task, choice = data.tasks[data.ops[op].task], solution.choice[op]
    first, wanted = (task.first_mode, task.modes) if choice == NONE else (choice, 1)
    for mode in range(first, first + wanted):
        times.last[data.modes[mode].machine] = UNLINKED
    missing, place = wanted, solution.place[op] - 1
    while missing and place >= 0:
        other = solution.sequence[place]
        machine = data.modes[times.mode[other]].machine
        if times.last[machine] == UNLINKED and times.previous[other] != UNLINKED:
            times.last[machine], missing = other, missing - 1
        place -= 1
    for mode in range(first, first + wanted):
        machine = data.modes[mode].machine
        times.last[machine] = times.begun[machine] if times.last[machine] == UNLINKED else times.last[machine]


@kernel
def _take_out(data: ProblemData, solution: Solution, times: Times, state: Incremental, op: int) -> float:
    """Unlinks a touched op from its machine's queue. Returns the time by which it missed its pin there."""
    row = data.ops[op]
    _make_due(solution, state, op)
    is_dropped = not solution.size[op] and times.previous[op] != UNLINKED  # another may complete the order now
    if row.is_pooled or (is_dropped and row.is_last):
        for sibling in range(op - row.slot, op - row.slot + data.orders[row.order].slots):
            _make_due(solution, state, sibling)
    for index in range(row.first_output, row.first_output + row.outputs):
        for user in range(data.arcs[index].first_op, data.arcs[index].first_op + data.arcs[index].slots):
            _make_due(solution, state, user)
    if times.previous[op] == UNLINKED or solution.place[op] == NONE:
        return 0.0
    before, after = _entry_before(data, times, op), times.following[op]
    _save(data, times, state, op)
    _save(data, times, state, before)
    times.following[before] = after
    if after != NONE:
        _save(data, times, state, after)
        times.previous[after] = times.previous[op]
        _make_due(solution, state, after)
    times.previous[op], state.changed_until[0] = UNLINKED, max(state.changed_until[0], times.end[op])
    return overrun(data, times, op)


@kernel
def _link(data: ProblemData, times: Times, state: Incremental, op: int) -> None:
    before = _entry_before(data, times, op)
    after = times.following[before]
    _save(data, times, state, before)
    times.following[before], times.following[op] = op, after
    if after != NONE:
        _save(data, times, state, after)
        times.previous[after] = op


@inline
def _entry_before(data: ProblemData, times: Times, op: int) -> int:
    previous: int = times.previous[op]
    return previous if previous != NONE else len(data.ops) + data.modes[times.mode[op]].machine


@inline
def _make_due(solution: Solution, state: Incremental, op: int) -> None:
    place = solution.place[op]
    if solution.size[op] and place != NONE and not state.is_due[place]:
        state.is_due[place] = True
        state.counters[_PENDING] += 1
        state.counters[_NEAREST] = min(state.counters[_NEAREST], place)


@inline
def _save(data: ProblemData, times: Times, state: Incremental, entry: int) -> None:
    if not state.is_saved[entry]:
        index = state.counters[SAVED]
        state.is_saved[entry], state.saved[index], state.counters[SAVED] = True, entry, index + 1
        _copy_times(data, times, entry, state.log, index)
