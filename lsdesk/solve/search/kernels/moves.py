"""Choosing a random move for an op."""

from lsdesk.solve.search.kernels import NONE, inline, kernel
from lsdesk.solve.search.kernels.plant import VARIABLE, Plant
from lsdesk.solve.search.kernels.sequence_moves import (
    ALONE,
    WITH_ORDER,
    WITH_STEP,
    WITH_SUBLOT,
    rival,
    shift,
    stride,
    swap_places,
    twin,
)
from lsdesk.solve.search.kernels.size_moves import (
    deal,
    exchange,
    is_alike_at_all_steps,
    merge,
    pick_sibling,
    split,
    transfer,
)
from lsdesk.solve.search.kernels.state import Draft, Edit, Times, assign, chance, pick

MOVES = 16
(
    SHIFT_OP,
    SHIFT_STEP,
    SHIFT_SUBLOT,
    SHIFT_ORDER,
    SWAP_ORDERS,
    SWAP_SUBLOTS,
    JOIN_TWIN,
    REASSIGN_OP,
    REASSIGN_STEP,
    TRADE_MACHINES,
    FREE_MACHINES,
    TRANSFER,
    SPLIT,
    MERGE,
    RESHAPE,
    EXCHANGE,
) = range(MOVES)


@kernel
def make_move(plant: Plant, draft: Draft, times: Times, edit: Edit, move: int, op: int) -> bool:
    """Changes the draft around `op`. If it returns False, the change is not allowed and has to be undone."""
    if move <= SHIFT_ORDER:
        return _shift_past_rivals(plant, draft, times, edit, op, move)
    if move == SWAP_ORDERS:
        return _swap_orders(plant, draft, times, edit, op)
    if move == SWAP_SUBLOTS:
        return _swap_sublots(plant, draft, edit, op)
    if move == JOIN_TWIN:
        return _join_twin(plant, draft, times, edit, op)
    if move <= FREE_MACHINES:
        return _change_machines(plant, draft, times, edit, op, move)
    return _change_sizes(plant, draft, edit, op, move)


@inline
def _machine(plant: Plant, times: Times, op: int) -> int:
    return int(plant.options[times.option[op]].machine)


@inline
def _shift_past_rivals(plant: Plant, draft: Draft, times: Times, edit: Edit, op: int, company: int) -> bool:
    count = stride(edit, 6 if company in (ALONE, WITH_STEP) and not plant.rules.same_sequence else len(plant.orders))
    other = rival(plant, draft, times, op, _machine(plant, times, op), count, company in (WITH_STEP, WITH_ORDER))
    if other == NONE or (company == WITH_SUBLOT and chance(edit.dice) < 0.1):
        other = draft.sequence[pick(edit.dice, len(draft.sequence))]  # the sequence also steers free machine choices
    distance = draft.place[other] - draft.place[op]
    if distance:
        gathers = company == WITH_STEP or (company == WITH_ORDER and plant.rules.same_sequence)
        shift(plant, draft, edit, op, company, distance, gathers)
    return bool(distance)


@inline
def _swap_orders(plant: Plant, draft: Draft, times: Times, edit: Edit, op: int) -> bool:
    company = WITH_ORDER if chance(edit.dice) < 0.6 else WITH_SUBLOT
    count = stride(edit, len(plant.orders))
    other = rival(plant, draft, times, op, _machine(plant, times, op), count, company == WITH_ORDER)
    if other == NONE:
        return False
    here, there = draft.place[op], draft.place[other]
    shift(plant, draft, edit, op, company, there - here, False)
    if draft.place[other] != here:
        shift(plant, draft, edit, other, company, here - draft.place[other], False)
    return True


@inline
def _swap_sublots(plant: Plant, draft: Draft, edit: Edit, op: int) -> bool:
    """Within a block, lets two sublots pass each other at this step, from it on, or at all steps."""
    row, other = plant.ops[op], pick_sibling(plant, draft, edit, op, True)
    order = plant.orders[row.order]
    if other == NONE or not order.is_block:
        return False
    first, stop = 0, 1 if pick(edit.dice, 2) else order.first_task + order.tasks - row.task
    if pick(edit.dice, 3) == 0 or (plant.rules.same_sequence and plant.rules.sublots != VARIABLE):
        first, stop = order.first_task - row.task, order.first_task + order.tasks - row.task
    for offset in range(first * order.slots, stop * order.slots, order.slots):
        if draft.place[op + offset] != NONE and draft.place[other + offset] != NONE:
            swap_places(draft, edit, op + offset, other + offset)
    return True


@inline
def _join_twin(plant: Plant, draft: Draft, times: Times, edit: Edit, op: int) -> bool:
    """Saves a setup: runs next to an op of the same product and step."""
    step = 1 if pick(edit.dice, 2) else -1
    other = twin(plant, draft, times, op, step)
    if other == NONE:
        return False
    company = pick(edit.dice, 4)
    _reassign(plant, draft, edit, op, times.option[other], company in (WITH_STEP, WITH_ORDER))
    _reassign(plant, draft, edit, other, times.option[other], False)
    distance = draft.place[other] - draft.place[op] - step
    if distance:
        shift(plant, draft, edit, op, company, distance, company == WITH_STEP)
    return True


@inline
def _change_machines(plant: Plant, draft: Draft, times: Times, edit: Edit, op: int, move: int) -> bool:
    row = plant.ops[op]
    task, order = plant.tasks[row.task], plant.orders[row.order]
    if move == FREE_MACHINES:
        for index in range(order.first_task, order.first_task + order.tasks):
            if index == row.task or (index > row.task and pick(edit.dice, 2)):
                _reassign(plant, draft, edit, plant.tasks[index].first_op, NONE, True)
        return True
    if task.options == 1:
        return False
    old, whole_step = times.option[op], move == REASSIGN_STEP or (move == TRADE_MACHINES and pick(edit.dice, 2) == 0)
    new = task.first_option + (old - task.first_option + 1 + pick(edit.dice, task.options - 1)) % task.options
    _reassign(plant, draft, edit, op, new, whole_step)
    if move != TRADE_MACHINES and chance(edit.dice) < 0.6:
        return True
    other = rival(plant, draft, times, op, plant.options[new].machine, stride(edit, 3), False)
    if other == NONE:
        return True
    if move != TRADE_MACHINES:
        shift(plant, draft, edit, op, WITH_STEP if whole_step else ALONE, draft.place[other] - draft.place[op], True)
        return True
    others = plant.tasks[plant.ops[other].task]
    back = NONE
    for option in range(others.first_option, others.first_option + others.options):
        back = option if plant.options[option].machine == plant.options[old].machine else back
    _reassign(plant, draft, edit, other, back, whole_step)
    return True


@kernel
def _reassign(plant: Plant, draft: Draft, edit: Edit, op: int, option: int, whole_step: bool) -> None:
    row = plant.ops[op]
    first = op - row.slot if whole_step else op
    for each in range(first, first + (plant.orders[row.order].slots if whole_step else 1)):
        if plant.ops[each].pinned_option == NONE and draft.size[each]:
            assign(draft, edit, each, draft.size[each], option)


@inline
def _change_sizes(plant: Plant, draft: Draft, edit: Edit, op: int, move: int) -> bool:
    is_shared = plant.rules.sublots != VARIABLE or (chance(edit.dice) < 0.6 and is_alike_at_all_steps(plant, draft, op))
    if move == TRANSFER:
        return transfer(plant, draft, edit, op, is_shared)
    if move == RESHAPE:
        return deal(
            plant, draft, edit, op, is_shared, 1.0 if pick(edit.dice, 4) == 0 else 4 ** (1 - 2 * chance(edit.dice))
        )
    if move == EXCHANGE:
        return exchange(plant, draft, edit, op, is_shared)
    if move == MERGE and not merge(plant, draft, edit, op, is_shared):
        return False
    if move == SPLIT and not split(plant, draft, edit, op, is_shared):
        return False
    if not plant.rules.budget or _sublots(plant, draft) <= plant.rules.budget:
        return True
    # Over the budget: another order has to give a sublot up.
    other = draft.sequence[pick(edit.dice, len(draft.sequence))]
    is_shared = plant.rules.sublots != VARIABLE or is_alike_at_all_steps(plant, draft, other)
    return (
        draft.size[other] > 0
        and merge(plant, draft, edit, other, is_shared)
        and _sublots(plant, draft) <= plant.rules.budget
    )


@kernel
def _sublots(plant: Plant, draft: Draft) -> int:
    total = 0
    for order in plant.orders:
        most = 0
        for task in range(order.first_task, order.first_task + (order.tasks if plant.rules.sublots == VARIABLE else 1)):
            count = 0
            for op in range(plant.tasks[task].first_op, plant.tasks[task].first_op + order.slots):
                count += draft.size[op] > 0
            most = max(most, count)
        total += most
    return total
