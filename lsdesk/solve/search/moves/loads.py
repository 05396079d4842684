"""Moves that change which sublots share a load, and that size them to fill it."""

import math

from lsdesk.solve.native.kernel import NONE, TINY, inline, kernel
from lsdesk.solve.schedule.data import VARIABLE, ProblemData
from lsdesk.solve.schedule.solution import Edit, Solution, Times, set_joins
from lsdesk.solve.search.moves.sequence import ALONE, load_leader, reassign, shift, stride
from lsdesk.solve.search.moves.sizes import pick_sibling, pour, split
from lsdesk.solve.search.rng import chance, pick


@kernel
def batch_op_of(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int) -> int:
    """An op of the same sublot that runs on a batch machine; NONE if there is none."""
    row, found, seen = data.ops[op], NONE, 0
    order = data.orders[row.order]
    first = data.tasks[order.first_task].first_op + row.slot
    for other in range(first, first + order.tasks * order.slots, order.slots):
        if solution.size[other] and solution.place[other] != NONE and data.modes[times.mode[other]].recipe != NONE:
            seen += 1
            found = other if pick(edit.rng, seen) == 0 else found
    return found


@kernel
def join_other_load(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int) -> bool:
    """Takes `op` to a load of its recipe, ahead of an earlier one or behind a later one. What does not fit may stay."""
    other, mode = _other_load(data, solution, times, op, stride(edit, 4))
    if other == NONE or data.ops[op].pinned_mode not in (NONE, mode):
        return False
    leader, stop, is_earlier = (
        load_leader(solution, times, other),
        times.shared.load_stop[other],
        solution.place[other] < solution.place[op],
    )
    for place in range(solution.place[op] + 1, times.shared.load_stop[op] * (load_leader(solution, times, op) == op)):
        if solution.size[solution.sequence[place]]:  # the next member of the load that it leaves takes the lead
            set_joins(solution, edit, solution.sequence[place], False)
            break
    excess = solution.size[op] - _units(data, op, mode, 1 - times.shared.fill[other])
    if TINY < excess < solution.size[op] and chance(edit.rng) < 0.7 and not _give_up(data, solution, edit, op, excess):
        return False
    reassign(data, solution, edit, op, mode, False)
    reassign(data, solution, edit, leader, times.mode[leader], False)
    set_joins(solution, edit, op, not is_earlier)
    set_joins(solution, edit, leader, is_earlier or solution.joins[leader] != 0)
    last = solution.sequence[min(stop, len(solution.sequence)) - 1]
    distance = solution.place[leader if is_earlier else last] - solution.place[op]
    if distance:
        shift(data, solution, times, edit, op, ALONE, distance, True)
    return True


@kernel
def fill_load(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int) -> bool:
    """Gives `op` the size that fills its load, or that lets it into the one before."""
    mode, before, size = times.mode[op], times.previous[op], solution.size[op]
    room = 1 - (times.shared.fill[op] - data.modes[mode].load_share * size)
    if load_leader(solution, times, op) == op and before >= 0 and solution.place[before] != NONE and pick(edit.rng, 2):
        room = 1 - times.shared.fill[before]
        reassign(data, solution, edit, op, mode, False)
        set_joins(solution, edit, op, True)
    excess, sibling = size - _units(data, op, mode, room), pick_sibling(data, solution, edit, op, True)
    if excess > TINY:
        return excess < size and _give_up(data, solution, edit, op, excess)
    if sibling == NONE or excess > -TINY:
        return False
    return pour(data, solution, edit, sibling, op, min(-excess, solution.size[sibling]), _is_shared(data, op))


@inline
def _other_load(data: ProblemData, solution: Solution, times: Times, op: int, count: int) -> tuple[int, int]:
    """A member of the `count`-th load after that of `op`, or before it, that `op` could join; and its mode there."""
    task, step = data.tasks[data.ops[op].task], 1 if count > 0 else -1
    found, found_mode, stop, place = NONE, NONE, times.shared.load_stop[op], solution.place[op] + step
    while count and 0 <= place < len(solution.sequence):
        other = solution.sequence[place]
        load, place = data.modes[times.mode[other]], place + step
        if solution.size[other] and load.recipe != NONE and times.shared.load_stop[other] != stop:
            for mode in range(task.first_mode, task.first_mode + task.modes):
                if data.modes[mode].machine == load.machine and data.modes[mode].recipe == load.recipe:
                    found, found_mode, stop, count = other, mode, times.shared.load_stop[other], count - step
    return found, found_mode


@inline
def _units(data: ProblemData, op: int, mode: int, room: float) -> float:
    """How many fit into that share of a load."""
    units, grain = room / data.modes[mode].load_share, data.orders[data.ops[op].order].grain
    return math.floor(units / grain + TINY) * grain if grain else units


@inline
def _give_up(data: ProblemData, solution: Solution, edit: Edit, op: int, amount: float) -> bool:
    """To a sibling, or to a new sublot."""
    sibling = pick_sibling(data, solution, edit, op, True)
    if sibling != NONE and pick(edit.rng, 2):
        return pour(data, solution, edit, op, sibling, amount, _is_shared(data, op))
    return split(data, solution, edit, op, _is_shared(data, op), amount) and solution.size[op] > 0


@inline
def _is_shared(data: ProblemData, op: int) -> bool:
    return data.orders[data.ops[op].order].sublots != VARIABLE
