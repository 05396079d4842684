"""Moves that change sublot sizes and counts. Each returns whether the sizes that result are allowed.

`is_shared` applies a change to all steps of the order, as every kind of sublot but the variable one demands.
"""

import math

from lsdesk.solve.search.kernels import NONE, TINY, inline, kernel
from lsdesk.solve.search.kernels.plant import CONSISTENT, EQUAL, IDENTICAL, VARIABLE, OrderRow, Plant
from lsdesk.solve.search.kernels.sequence_moves import follow
from lsdesk.solve.search.kernels.state import Draft, Edit, assign, chance, pick


@kernel
def transfer(plant: Plant, draft: Draft, edit: Edit, op: int, is_shared: bool) -> bool:
    """Moves units between `op` and a sibling, on any scale from a hair to all."""
    order, other = plant.orders[plant.ops[op].order], pick_sibling(plant, draft, edit, op, True)
    if other == NONE:
        return False
    giver, taker = (op, other) if pick(edit.dice, 2) else (other, op)
    finest = max(order.grain / draft.size[giver] / 2, 0.001)
    amount = _rounded(order, edit, draft.size[giver] * finest ** chance(edit.dice), draft.size[giver])
    return _pour(plant, draft, edit, giver, taker, min(amount, draft.size[giver]), is_shared)


@kernel
def merge(plant: Plant, draft: Draft, edit: Edit, op: int, is_shared: bool) -> bool:
    other = pick_sibling(plant, draft, edit, op, True)
    if other == NONE:
        return False
    if plant.rules.sublots in (EQUAL, IDENTICAL) or chance(edit.dice) < 0.3:
        _resize(plant, draft, edit, op, 0.0, is_shared)
        return deal(plant, draft, edit, other, is_shared, 1.0)
    return _pour(plant, draft, edit, op, other, draft.size[op], is_shared)


@kernel
def split(plant: Plant, draft: Draft, edit: Edit, op: int, is_shared: bool) -> bool:
    """Starts a new sublot right behind `op`."""
    row, new = plant.ops[op], pick_sibling(plant, draft, edit, op, False)
    if new == NONE:
        return False
    order = plant.orders[row.order]
    keeps_machines, has_begun = chance(edit.dice) < 0.5, False
    for task in range(order.first_task, order.first_task + order.tasks):
        has_begun |= draft.place[plant.tasks[task].first_op + row.slot] == NONE
    for task in range(order.first_task, order.first_task + order.tasks):
        if is_shared or task == row.task:
            leader, follower = plant.tasks[task].first_op + row.slot, plant.tasks[task].first_op + plant.ops[new].slot
            if not has_begun:
                follow(plant, draft, edit, follower, leader)
            assign(draft, edit, follower, 0.0, draft.choice[leader] if keeps_machines else NONE)
    share = chance(edit.dice)
    amount = _rounded(order, edit, draft.size[op] * share * share * (3 - 2 * share), draft.size[op])
    if plant.rules.sublots in (EQUAL, IDENTICAL) or chance(edit.dice) < 0.3:
        _resize(plant, draft, edit, new, amount, is_shared)
        return deal(plant, draft, edit, op, is_shared, 1.0)
    _resize(plant, draft, edit, new, amount, is_shared)
    _resize(plant, draft, edit, op, draft.size[op] - amount, is_shared)
    return _all_fit(plant, draft, op)


@kernel
def deal(plant: Plant, draft: Draft, edit: Edit, op: int, is_shared: bool, growth: float) -> bool:
    """Shares the need out anew over the sublots in use, each `growth` times the one before it."""
    row = plant.ops[op]
    order, first = plant.orders[row.order], op - row.slot
    count = 0
    for sibling in range(first, first + order.slots):
        if draft.size[sibling]:
            rank = count
            while rank and draft.place[edit.queue[rank - 1]] > draft.place[sibling]:
                edit.queue[rank] = edit.queue[rank - 1]
                rank -= 1
            edit.queue[rank], count = sibling, count + 1
    if not count:
        return False
    left = _made(plant, order, count)
    shares = count if growth == 1 else (growth**count - 1) / (growth - 1)
    for rank in range(count):
        size = left * growth**rank / shares if rank < count - 1 else left
        if order.grain and rank < count - 1:
            size = max(1, math.floor(size / order.grain + 0.5)) * order.grain
        _resize(plant, draft, edit, edit.queue[rank], size, is_shared)
        left, shares = left - size, shares - growth**rank
    return _all_fit(plant, draft, op)


@kernel
def exchange(plant: Plant, draft: Draft, edit: Edit, op: int, is_shared: bool) -> bool:
    """Has two sublots trade sizes, and at times their machines with them."""
    row, other = plant.ops[op], pick_sibling(plant, draft, edit, op, True)
    if other == NONE:
        return False
    order = plant.orders[row.order]
    with_machines = chance(edit.dice) < 0.5
    for task in range(order.first_task, order.first_task + order.tasks):
        one, two = plant.tasks[task].first_op + row.slot, plant.tasks[task].first_op + plant.ops[other].slot
        if is_shared or task == row.task:
            size, choice = draft.size[one], draft.choice[one]
            trades = with_machines and plant.ops[one].pinned_option == plant.ops[two].pinned_option
            assign(draft, edit, one, draft.size[two], draft.choice[two] if trades else choice)
            assign(draft, edit, two, size, choice if trades else draft.choice[two])
    return _all_fit(plant, draft, op)


@inline
def pick_sibling(plant: Plant, draft: Draft, edit: Edit, op: int, is_used: bool) -> int:
    """Another op of the same task, in use or not; NONE if there is none."""
    row = plant.ops[op]
    found, seen = NONE, 0
    for sibling in range(op - row.slot, op - row.slot + plant.orders[row.order].slots):
        if sibling != op and (draft.size[sibling] > 0) == is_used:
            seen += 1
            found = sibling if pick(edit.dice, seen) == 0 else found
    return found


@inline
def _made(plant: Plant, order: OrderRow, count: int) -> float:
    is_rounded_up = plant.rules.sublots == IDENTICAL and plant.rules.whole
    return math.ceil(order.need / count) * count if is_rounded_up else order.need


@inline
def _rounded(order: OrderRow, edit: Edit, amount: float, source: float) -> float:
    """Whole grains, at least one; or at times what `source` holds beyond its whole packs."""
    if not order.grain:
        return amount
    loose = source - math.floor(source / order.grain + TINY) * order.grain
    if loose > TINY and chance(edit.dice) < 0.3:
        return math.floor(amount / order.grain) * order.grain + loose
    return max(1, math.floor(amount / order.grain + 0.5)) * order.grain


@kernel
def _pour(plant: Plant, draft: Draft, edit: Edit, giver: int, taker: int, amount: float, is_shared: bool) -> bool:
    _resize(plant, draft, edit, taker, draft.size[taker] + amount, is_shared)
    _resize(plant, draft, edit, giver, draft.size[giver] - amount, is_shared)
    return _all_fit(plant, draft, giver)


@kernel
def is_alike_at_all_steps(plant: Plant, draft: Draft, op: int) -> bool:
    order = plant.orders[plant.ops[op].order]
    first = plant.tasks[order.first_task].first_op
    for other in range(first + order.slots, first + order.tasks * order.slots):
        if draft.size[other] != draft.size[other - order.slots]:
            return False
    return True


@kernel
def _resize(plant: Plant, draft: Draft, edit: Edit, op: int, size: float, is_shared: bool) -> None:
    row = plant.ops[op]
    order = plant.orders[row.order]
    for task in range(order.first_task, order.first_task + order.tasks):
        if is_shared or task == row.task:
            other = plant.tasks[task].first_op + row.slot
            assign(draft, edit, other, size if abs(size) > TINY else 0.0, draft.choice[other])


@kernel
def _all_fit(plant: Plant, draft: Draft, op: int) -> bool:
    row = plant.ops[op]
    order = plant.orders[row.order]
    for task in range(order.first_task, order.first_task + order.tasks):
        may_differ = task == row.task or plant.rules.sublots == VARIABLE or order.is_pinned
        if may_differ and not _fits(plant, draft, order, plant.tasks[task].first_op):
            return False
    return True


@inline
def _fits(plant: Plant, draft: Draft, order: OrderRow, first: int) -> bool:
    count = broken_packs = 0
    smallest, largest, total = math.inf, 0.0, 0.0
    for op in range(first, first + order.slots):
        size, row = draft.size[op], plant.ops[op]
        if (row.is_required and not size) or (row.pinned_size >= 0 and abs(size - row.pinned_size) > TINY):
            return False
        if size:
            count, smallest, largest, total = count + 1, min(smallest, size), max(largest, size), total + size
            broken_packs += order.grain > 0 and abs(size - math.floor(size / order.grain + 0.5) * order.grain) > TINY
    spread = math.inf if plant.rules.sublots >= CONSISTENT else order.grain * (plant.rules.sublots == EQUAL)
    return (
        count >= order.min_count
        and broken_packs <= 1
        and abs(total - _made(plant, order, count)) <= 10 * TINY
        and order.min_size - TINY <= smallest
        and largest <= min(order.max_size, smallest + spread) + TINY
    )
