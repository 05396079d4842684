"""Moves that change sublot sizes and counts. Each returns whether the sizes that result are allowed.

`is_shared` applies a change to all steps of the order, as every kind of sublot but the variable one demands.
"""

import math

from lsdesk.solve.native.kernel import NONE, TINY, inline, kernel
from lsdesk.solve.schedule.data import CONSISTENT, EQUAL, IDENTICAL, VARIABLE, OrderRow, ProblemData
from lsdesk.solve.schedule.solution import Edit, Solution, assign, set_joins
from lsdesk.solve.search.moves.sequence import follow
from lsdesk.solve.search.rng import chance, pick


@kernel
def transfer(data: ProblemData, solution: Solution, edit: Edit, op: int, is_shared: bool) -> bool:
    """Moves units between `op` and a sibling, on any scale from a hair to all."""
    order, other = data.orders[data.ops[op].order], pick_sibling(data, solution, edit, op, True)
    if other == NONE:
        return False
    giver, taker = (op, other) if pick(edit.rng, 2) else (other, op)
    grain = _pick_grain(order, edit)
    finest = max(grain / solution.size[giver] / 2, 0.001)
    amount = _rounded(grain, edit, solution.size[giver] * finest ** chance(edit.rng), solution.size[giver])
    return pour(data, solution, edit, giver, taker, min(amount, solution.size[giver]), is_shared)


@kernel
def round_off(data: ProblemData, solution: Solution, edit: Edit, op: int, is_shared: bool) -> bool:
    """Makes each sublot's size one of the two nearest round ones, and leaves the remainder to `op`."""
    row, order = data.ops[op], data.orders[data.ops[op].order]
    grain, surplus = order.round_size, 0.0
    for sibling in range(op - row.slot, op - row.slot + order.slots * (grain > 0)):
        if sibling != op and solution.size[sibling]:
            grains = math.floor((solution.size[sibling] + surplus) / grain + 0.2 + 0.6 * chance(edit.rng))
            size = max(grains, math.ceil(order.sliver / grain)) * grain
            surplus += solution.size[sibling] - size
            _resize(data, solution, edit, sibling, size, is_shared)
    _resize(data, solution, edit, op, solution.size[op] + surplus, is_shared)
    return _all_fit(data, solution, op)


@kernel
def merge(data: ProblemData, solution: Solution, edit: Edit, op: int, is_shared: bool) -> bool:
    other = pick_sibling(data, solution, edit, op, True)
    if other == NONE:
        return False
    if data.orders[data.ops[op].order].sublots in (EQUAL, IDENTICAL) or chance(edit.rng) < 0.3:
        _resize(data, solution, edit, op, 0.0, is_shared)
        return deal(data, solution, edit, other, is_shared, 1.0)
    return pour(data, solution, edit, op, other, solution.size[op], is_shared)


@kernel
def split(data: ProblemData, solution: Solution, edit: Edit, op: int, is_shared: bool, amount: float) -> bool:
    """Starts a new sublot right behind `op`, with `amount` of its units, or with some if that is 0."""
    row, new = data.ops[op], pick_sibling(data, solution, edit, op, False)
    if new == NONE:
        return False
    order = data.orders[row.order]
    keeps_machines, has_begun = chance(edit.rng) < 0.5, False
    for task in range(order.first_task, order.first_task + order.tasks):
        has_begun |= solution.place[data.tasks[task].first_op + row.slot] == NONE
    for task in range(order.first_task, order.first_task + order.tasks):
        if is_shared or task == row.task:
            leader, follower = data.tasks[task].first_op + row.slot, data.tasks[task].first_op + data.ops[new].slot
            if not has_begun:
                follow(data, solution, edit, follower, leader)
            keeps = keeps_machines or data.tasks[task].one_machine or solution.joins[leader] != 0
            choice = solution.choice[leader] if keeps else NONE
            pinned = data.ops[follower].pinned_mode
            assign(solution, edit, follower, 0.0, choice if pinned == NONE else pinned)
            is_batch = choice != NONE and data.modes[choice].recipe != NONE
            set_joins(solution, edit, follower, is_batch and chance(edit.rng) < 0.7)
    share, is_given = chance(edit.rng), amount > 0
    wanted = solution.size[op] * share * share * (3 - 2 * share)
    amount = amount or _rounded(_pick_grain(order, edit), edit, wanted, solution.size[op])
    if order.sublots in (EQUAL, IDENTICAL) or (chance(edit.rng) < 0.3 and not is_given):
        _resize(data, solution, edit, new, amount, is_shared)
        return deal(data, solution, edit, op, is_shared, 1.0)
    _resize(data, solution, edit, new, amount, is_shared)
    _resize(data, solution, edit, op, solution.size[op] - amount, is_shared)
    return _all_fit(data, solution, op)


@kernel
def deal(data: ProblemData, solution: Solution, edit: Edit, op: int, is_shared: bool, growth: float) -> bool:
    """Shares the need out anew over the sublots in use, each `growth` times the one before it."""
    row = data.ops[op]
    order, first = data.orders[row.order], op - row.slot
    count = 0
    for sibling in range(first, first + order.slots):
        if solution.size[sibling]:
            rank = count
            while rank and solution.place[edit.queue[rank - 1]] > solution.place[sibling]:
                edit.queue[rank] = edit.queue[rank - 1]
                rank -= 1
            edit.queue[rank], count = sibling, count + 1
    if not count:
        return False
    left, grain = _made(data, order, first, count), _pick_grain(order, edit)
    shares = count if growth == 1 else (growth**count - 1) / (growth - 1)
    for rank in range(count):
        size = left * growth**rank / shares if rank < count - 1 else left
        if grain and rank < count - 1:
            size = max(1, math.floor(size / grain + 0.5)) * grain
        _resize(data, solution, edit, edit.queue[rank], size, is_shared)
        left, shares = left - size, shares - growth**rank
    return _all_fit(data, solution, op)


@kernel
def exchange(data: ProblemData, solution: Solution, edit: Edit, op: int, is_shared: bool) -> bool:
    """Has two sublots trade sizes, and at times their machines with them."""
    row, other = data.ops[op], pick_sibling(data, solution, edit, op, True)
    if other == NONE:
        return False
    order = data.orders[row.order]
    with_machines = chance(edit.rng) < 0.5
    for task in range(order.first_task, order.first_task + order.tasks):
        one, two = data.tasks[task].first_op + row.slot, data.tasks[task].first_op + data.ops[other].slot
        if is_shared or task == row.task:
            size, choice = solution.size[one], solution.choice[one]
            trades = with_machines and data.ops[one].pinned_mode == data.ops[two].pinned_mode
            assign(solution, edit, one, solution.size[two], solution.choice[two] if trades else choice)
            assign(solution, edit, two, size, choice if trades else solution.choice[two])
    return _all_fit(data, solution, op)


@inline
def pick_sibling(data: ProblemData, solution: Solution, edit: Edit, op: int, is_used: bool) -> int:
    """Another op of the same task, in use or not; NONE if there is none."""
    row = data.ops[op]
    found, seen = NONE, 0
    for sibling in range(op - row.slot, op - row.slot + data.orders[row.order].slots):
        if sibling != op and (solution.size[sibling] > 0) == is_used:
            seen += 1
            found = sibling if pick(edit.rng, seen) == 0 else found
    return found


@inline
def _made(data: ProblemData, order: OrderRow, op: int, count: int) -> float:
    is_rounded_up = order.sublots == IDENTICAL and data.rules.whole
    need = data.tasks[data.ops[op].task].need
    return math.ceil(need / count) * count if is_rounded_up else need


@inline
def _pick_grain(order: OrderRow, edit: Edit) -> float:
    return order.round_size if order.round_size and chance(edit.rng) < 0.9 else order.grain


@inline
def _rounded(grain: float, edit: Edit, amount: float, source: float) -> float:
    """Whole grains, at least one; or at times what `source` holds beyond its whole grains."""
    if not grain:
        return amount
    loose = source - math.floor(source / grain + TINY) * grain
    if loose > TINY and chance(edit.rng) < 0.3:
        return math.floor(amount / grain) * grain + loose
    return max(1, math.floor(amount / grain + 0.5)) * grain


@kernel
def pour(
    data: ProblemData, solution: Solution, edit: Edit, giver: int, taker: int, amount: float, is_shared: bool
) -> bool:
    _resize(data, solution, edit, taker, solution.size[taker] + amount, is_shared)
    _resize(data, solution, edit, giver, solution.size[giver] - amount, is_shared)
    return _all_fit(data, solution, giver)


@kernel
def is_alike_at_all_steps(data: ProblemData, solution: Solution, op: int) -> bool:
    order = data.orders[data.ops[op].order]
    first = data.tasks[order.first_task].first_op
    for other in range(first + order.slots, first + order.tasks * order.slots):
        if solution.size[other] != solution.size[other - order.slots]:
            return False
    return True


@kernel
def _resize(data: ProblemData, solution: Solution, edit: Edit, op: int, size: float, is_shared: bool) -> None:
    row = data.ops[op]
    order = data.orders[row.order]
    for task in range(order.first_task, order.first_task + order.tasks):
        if is_shared or task == row.task:
            other = data.tasks[task].first_op + row.slot
            assign(solution, edit, other, size if abs(size) > TINY else 0.0, solution.choice[other])


@kernel
def _all_fit(data: ProblemData, solution: Solution, op: int) -> bool:
    row = data.ops[op]
    order = data.orders[row.order]
    for task in range(order.first_task, order.first_task + order.tasks):
        may_differ = task == row.task or order.sublots == VARIABLE or order.is_pinned
        if may_differ and not _fits(data, solution, order, data.tasks[task].first_op):
            return False
    return True


@inline
def _fits(data: ProblemData, solution: Solution, order: OrderRow, first: int) -> bool:
    count = broken_packs = 0
    smallest, largest, total = math.inf, 0.0, 0.0
    for op in range(first, first + order.slots):
        size, row = solution.size[op], data.ops[op]
        if (row.is_required and not size) or (row.pinned_size >= 0 and abs(size - row.pinned_size) > TINY):
            return False
        if size:
            count, smallest, largest, total = count + 1, min(smallest, size), max(largest, size), total + size
            broken_packs += order.grain > 0 and abs(size - math.floor(size / order.grain + 0.5) * order.grain) > TINY
    spread = math.inf if order.sublots >= CONSISTENT else order.grain * (order.sublots == EQUAL)
    return (
        count >= order.min_count
        and broken_packs <= 1
        and abs(total - _made(data, order, first, count)) <= 10 * TINY
        and order.min_size - TINY <= smallest
        and largest <= min(order.max_size, smallest + spread) + TINY
    )
