"""What counts beside the objective: the price of odd sizes and of changes to a running plan, and the tie-breaks."""

import math

from lsdesk.solve.native.kernel import NONE, TINY, entry, inline, kernel
from lsdesk.solve.schedule.calendars import resume_at
from lsdesk.solve.schedule.data import VARIABLE, OrderRow, ProblemData
from lsdesk.solve.schedule.incremental import SAVED, UNLINKED, Incremental
from lsdesk.solve.schedule.objective import Score, all_sublots, evaluate, sublots_of
from lsdesk.solve.schedule.solution import TOUCHED, Edit, Solution, Times


@entry
def full_score(data: ProblemData, solution: Solution, times: Times) -> Score:
    return with_preferences(data, solution, times, evaluate(data, solution, times, 0))


@kernel
def with_preferences(data: ProblemData, solution: Solution, times: Times, score: Score) -> Score:
    """`score` is that of the times, in full."""
    if score.violation == math.inf:
        return score
    price = setup = 0.0
    for index in range(len(data.orders)):
        price += _size_price(data, solution, index)
    for op in solution.sequence:
        if solution.size[op]:
            setup += times.setup[op]
            price += _place_price(data, solution, times, op) if len(data.planned) else 0.0
    sublots = float(all_sublots(data, solution))
    return Score(score.violation, score.objective, score.makespan, score.completion, price, sublots, setup)


@kernel
def after_resizing(data: ProblemData, solution: Solution, before: Solution, edit: Edit, score: Score) -> Score:
    """The score with all that the move in `edit` changes by its sizes alone."""
    added, price, is_resized = 0, score.price, False
    for index in range(edit.extent[TOUCHED]):
        op = edit.touched[index]
        order = data.ops[op].order
        if solution.size[op] != before.size[op] and not edit.marked[order]:
            added += sublots_of(data, solution, order) - sublots_of(data, before, order)
            if data.rules.split_penalty or len(data.planned):
                price += _size_price(data, solution, order) - _size_price(data, before, order)
            edit.marked[order] = is_resized = True
    for index in range(edit.extent[TOUCHED] * is_resized):
        edit.marked[data.ops[edit.touched[index]].order] = False
    objective, sublots = score.objective + data.rules.split_penalty * added, score.sublots + added
    return Score(score.violation, objective, score.makespan, score.completion, price, sublots, score.setup)


@kernel
def after_timing(data: ProblemData, solution: Solution, times: Times, state: Incremental, score: Score) -> Score:
    """The score with the setups and prices of the ops that a move has just timed again."""
    price, setup = score.price, score.setup
    for index in range(state.counters[SAVED] if score.violation < math.inf else 0):
        op = state.saved[index]
        if op >= len(data.ops) or solution.place[op] == NONE:
            continue
        if state.log.previous[index] != UNLINKED:
            setup -= state.log.setup[index]
            price -= _move_price(data, state.log, index, op) if len(data.planned) else 0.0
        if times.previous[op] != UNLINKED:
            setup += times.setup[op]
            price += _place_price(data, solution, times, op) if len(data.planned) else 0.0
    return Score(score.violation, score.objective, score.makespan, score.completion, price, score.sublots, setup)


@inline
def touches_planned_work(data: ProblemData, edit: Edit) -> bool:
    is_touched = False
    for index in range(edit.extent[TOUCHED]):
        is_touched |= data.planned[edit.touched[index]].weight > 0
    return is_touched


@kernel
def _size_price(data: ProblemData, solution: Solution, index: int) -> float:
    """An order of a running plan pays for new sizes as the nearest sublot that they change."""
    order, weight, is_planned = data.orders[index], 0.0, False
    first = data.tasks[order.first_task].first_op
    for op in range(first, first + order.tasks * order.slots if len(data.planned) else first):
        is_planned |= data.planned[op].weight > 0
        if abs(solution.size[op] - data.planned[op].size) > TINY:
            weight = max(weight, data.planned[op].weight)
    if is_planned and not weight:
        return 0.0
    is_odd = order.round_size > 0 and not _is_round(solution, order, first)
    return (data.rules.size_price * weight if weight else 0.0) + data.rules.split_penalty * is_odd


@inline
def _is_round(solution: Solution, order: OrderRow, first: int) -> bool:
    """At each step, one sublot takes the remainder, and none is a sliver."""
    for task in range(order.tasks if order.sublots == VARIABLE else 1):
        remainders = 0
        for op in range(first + task * order.slots, first + (task + 1) * order.slots):
            size = solution.size[op]
            remainders += abs(size - math.floor(size / order.round_size + 0.5) * order.round_size) > TINY
            if remainders > 1 or 0 < size < order.sliver:
                return False
    return True


@inline
def _place_price(data: ProblemData, solution: Solution, times: Times, op: int) -> float:
    """Changed work may not slide into the frozen span either."""
    planned, price = data.planned[op], _move_price(data, times, op, op)
    if price or (planned.weight > 0 and abs(solution.size[op] - planned.size) > TINY):
        machine = data.machines[data.modes[times.mode[op]].machine]
        if resume_at(data.spans, machine, times.worked_start[op]) < data.rules.frozen_until:
            return math.inf
    return price


@inline
def _move_price(data: ProblemData, times: Times, entry: int, op: int) -> float:
    """For another machine, and for a turn behind work that was planned later. `times` has the op at `entry`."""
    planned, mode, previous = data.planned[op], times.mode[entry], times.previous[entry]
    price = planned.machine_price if planned.mode not in (NONE, mode) else 0.0
    if previous != NONE and data.planned[previous].turn > planned.turn + TINY:
        price += 0.0 if data.machines[data.modes[mode].machine].is_unlimited else data.rules.turn_price
    return price * planned.weight if price else 0.0
