"""Choosing a random move for an op."""

from lsdesk.solve.native.kernel import NONE, inline, kernel
from lsdesk.solve.schedule.data import VARIABLE, ProblemData
from lsdesk.solve.schedule.objective import all_sublots
from lsdesk.solve.schedule.solution import Edit, Solution, Times, assign, set_joins
from lsdesk.solve.search.moves.loads import batch_op_of, fill_load, join_other_load
from lsdesk.solve.search.moves.sequence import (
    ALONE,
    WITH_LOAD,
    WITH_ORDER,
    WITH_STEP,
    WITH_SUBLOT,
    reassign,
    rival,
    shift,
    stride,
    swap_places,
    twin,
)
from lsdesk.solve.search.moves.sizes import (
    deal,
    exchange,
    is_alike_at_all_steps,
    merge,
    pick_sibling,
    round_off,
    split,
    transfer,
)
from lsdesk.solve.search.rng import chance, pick

MOVES = 22
SHIFT_OP, SHIFT_STEP, SHIFT_SUBLOT, SHIFT_ORDER, SWAP_ORDERS, SWAP_SUBLOTS, JOIN_TWIN = range(7)
SHIFT_PRIORITY, JOIN_LOAD, TOGGLE_JOIN, RESTORE = range(7, 11)
REASSIGN_OP, REASSIGN_STEP, TRADE_MACHINES, FREE_MACHINES = range(11, 15)
TRANSFER, SPLIT, MERGE, RESHAPE, EXCHANGE, ROUND_OFF, FILL_LOAD = range(15, MOVES)


@kernel
def make_move(data: ProblemData, solution: Solution, times: Times, edit: Edit, move: int, op: int) -> bool:
    """Changes the solution around `op`. If it returns False, the change is not allowed and has to be undone."""
    if move <= SHIFT_ORDER:
        return _shift_past_rivals(data, solution, times, edit, op, move)
    if move == SWAP_ORDERS:
        return _swap_orders(data, solution, times, edit, op)
    if move == SWAP_SUBLOTS:
        return _swap_sublots(data, solution, edit, op)
    if move == JOIN_TWIN:
        return _join_twin(data, solution, times, edit, op)
    if move == SHIFT_PRIORITY:
        return _shift_priority(data, solution, times, edit, op)
    if move in (JOIN_LOAD, TOGGLE_JOIN, FILL_LOAD):
        return _change_loads(data, solution, times, edit, op, move)
    if move == RESTORE:
        return _restore(data, solution, edit, op)
    if move <= FREE_MACHINES:
        return _change_machines(data, solution, times, edit, op, move)
    return _change_sizes(data, solution, edit, op, move)


@inline
def may_resize(move: int) -> bool:
    return move >= TRANSFER or JOIN_LOAD <= move <= RESTORE


@inline
def _machine(data: ProblemData, times: Times, op: int) -> int:
    return int(data.modes[times.mode[op]].machine)


@inline
def _shift_past_rivals(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int, company: int) -> bool:
    count = stride(edit, 6 if company in (ALONE, WITH_STEP) and not data.rules.same_sequence else len(data.orders))
    other = rival(data, solution, times, op, _machine(data, times, op), count, company in (WITH_STEP, WITH_ORDER))
    if other == NONE or (company == WITH_SUBLOT and chance(edit.rng) < 0.1):
        # The sequence also steers free choices of machine.
        other = solution.sequence[pick(edit.rng, len(solution.sequence))]
    distance = solution.place[other] - solution.place[op]
    if distance:
        is_load = company == ALONE and data.modes[times.mode[op]].recipe != NONE and chance(edit.rng) < 0.7
        company = WITH_LOAD if is_load else company
        gathers = company in (WITH_STEP, WITH_LOAD) or (company == WITH_ORDER and data.rules.same_sequence)
        shift(data, solution, times, edit, op, company, distance, gathers)
    return bool(distance)


@inline
def _shift_priority(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int) -> bool:
    """Moves past work on any machine, which decides who gets a crew or tool first."""
    count = stride(edit, 2 * len(data.machines))
    other = solution.place[op]
    while count and 0 <= other + (1 if count > 0 else -1) < len(solution.sequence):
        other += 1 if count > 0 else -1
        count -= (1 if count > 0 else -1) * (solution.size[solution.sequence[other]] > 0)
    if other != solution.place[op]:
        shift(data, solution, times, edit, op, pick(edit.rng, 2), other - solution.place[op], True)
    return True


@inline
def _change_loads(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int, move: int) -> bool:
    op = batch_op_of(data, solution, times, edit, op)
    if op == NONE:
        return False
    if move == TOGGLE_JOIN:
        set_joins(solution, edit, op, not solution.joins[op])
        reassign(data, solution, edit, op, times.mode[op], False)
        return True
    is_made = (
        fill_load(data, solution, times, edit, op)
        if move == FILL_LOAD
        else join_other_load(data, solution, times, edit, op)
    )
    return is_made and (not data.rules.total_sublots or all_sublots(data, solution) <= data.rules.total_sublots)


@inline
def _restore(data: ProblemData, solution: Solution, edit: Edit, op: int) -> bool:
    """Gives an order of a running plan its sizes back, and the step or all steps their machines."""
    order, is_whole = data.orders[data.ops[op].order], pick(edit.rng, 3) == 0
    first = data.tasks[order.first_task].first_op
    for other in range(first, first + order.tasks * order.slots * (data.planned[op].weight > 0)):
        planned, is_step = data.planned[other], data.ops[other].task == data.ops[op].task
        is_back = planned.size > 0 and (is_whole or is_step or solution.size[other] != planned.size)
        is_back |= planned.size > 0 and data.tasks[data.ops[other].task].one_machine
        if solution.place[other] != NONE:
            assign(solution, edit, other, planned.size, planned.mode if is_back else solution.choice[other])
    return not data.rules.total_sublots or all_sublots(data, solution) <= data.rules.total_sublots


@inline
def _swap_orders(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int) -> bool:
    company = WITH_ORDER if chance(edit.rng) < 0.6 else WITH_SUBLOT
    count = stride(edit, len(data.orders))
    other = rival(data, solution, times, op, _machine(data, times, op), count, company == WITH_ORDER)
    if other == NONE:
        return False
    here, there = solution.place[op], solution.place[other]
    shift(data, solution, times, edit, op, company, there - here, False)
    if solution.place[other] != here:
        shift(data, solution, times, edit, other, company, here - solution.place[other], False)
    return True


@inline
def _swap_sublots(data: ProblemData, solution: Solution, edit: Edit, op: int) -> bool:
    """Within a block, lets two sublots pass each other at this step, from it on, or at all steps."""
    row, other = data.ops[op], pick_sibling(data, solution, edit, op, True)
    order = data.orders[row.order]
    if other == NONE or not order.is_block:
        return False
    first, stop = 0, 1 if pick(edit.rng, 2) else order.first_task + order.tasks - row.task
    if pick(edit.rng, 3) == 0 or (data.rules.same_sequence and order.sublots != VARIABLE):
        first, stop = order.first_task - row.task, order.first_task + order.tasks - row.task
    for offset in range(first * order.slots, stop * order.slots, order.slots):
        is_block = data.ops[op + offset].unit != op + offset
        if is_block and solution.place[op + offset] != NONE and solution.place[other + offset] != NONE:
            swap_places(solution, edit, op + offset, other + offset)
    return True


@inline
def _join_twin(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int) -> bool:
    """Saves a setup: runs next to an op of the same product and step."""
    step = 1 if pick(edit.rng, 2) else -1
    other = twin(data, solution, times, op, step)
    if other == NONE:
        return False
    company = pick(edit.rng, 4)
    reassign(data, solution, edit, op, times.mode[other], company in (WITH_STEP, WITH_ORDER))
    reassign(data, solution, edit, other, times.mode[other], False)
    distance = solution.place[other] - solution.place[op] - step
    if distance:
        shift(data, solution, times, edit, op, company, distance, company == WITH_STEP)
    return True


@inline
def _change_machines(data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int, move: int) -> bool:
    row = data.ops[op]
    task, order = data.tasks[row.task], data.orders[row.order]
    if move == FREE_MACHINES:
        for index in range(order.first_task, order.first_task + order.tasks):
            if index == row.task or (index > row.task and pick(edit.rng, 2)):
                reassign(data, solution, edit, data.tasks[index].first_op, NONE, True)
        return True
    if task.modes == 1:
        return False
    old, whole_step = times.mode[op], move == REASSIGN_STEP or (move == TRADE_MACHINES and pick(edit.rng, 2) == 0)
    new = task.first_mode + (old - task.first_mode + 1 + pick(edit.rng, task.modes - 1)) % task.modes
    reassign(data, solution, edit, op, new, whole_step)
    if move != TRADE_MACHINES and chance(edit.rng) < 0.6:
        return True
    other = rival(data, solution, times, op, data.modes[new].machine, stride(edit, 3), False)
    if other == NONE:
        return True
    if move != TRADE_MACHINES:
        distance = solution.place[other] - solution.place[op]
        shift(data, solution, times, edit, op, WITH_STEP if whole_step else ALONE, distance, True)
        return True
    others = data.tasks[data.ops[other].task]
    back = NONE
    for mode in range(others.first_mode, others.first_mode + others.modes):
        back = mode if data.modes[mode].machine == data.modes[old].machine else back
    reassign(data, solution, edit, other, back, whole_step)
    return True


@inline
def _change_sizes(data: ProblemData, solution: Solution, edit: Edit, op: int, move: int) -> bool:
    is_variable = data.orders[data.ops[op].order].sublots == VARIABLE
    is_shared = not is_variable or (chance(edit.rng) < 0.6 and is_alike_at_all_steps(data, solution, op))
    if move == TRANSFER:
        return transfer(data, solution, edit, op, is_shared)
    if move == RESHAPE:
        growth = 1.0 if pick(edit.rng, 4) == 0 else 4 ** (1 - 2 * chance(edit.rng))
        return deal(data, solution, edit, op, is_shared, growth)
    if move == EXCHANGE:
        return exchange(data, solution, edit, op, is_shared)
    if move == ROUND_OFF:
        return round_off(data, solution, edit, op, is_shared)
    if move == MERGE and not merge(data, solution, edit, op, is_shared):
        return False
    if move == SPLIT and not split(data, solution, edit, op, is_shared, 0.0):
        return False
    if not data.rules.total_sublots or all_sublots(data, solution) <= data.rules.total_sublots:
        return True
    # Over the budget: another order has to give a sublot up.
    other = solution.sequence[pick(edit.rng, len(solution.sequence))]
    if not (solution.size[other] and merge(data, solution, edit, other, is_alike_at_all_steps(data, solution, other))):
        return False
    return all_sublots(data, solution) <= data.rules.total_sublots
