"""Moves that change the sequence and the machines. Each keeps units whole, and every op behind those that feed it."""

from lsdesk.solve.native.kernel import NONE, inline, kernel
from lsdesk.solve.schedule.data import ProblemData, is_plain
from lsdesk.solve.schedule.solution import Edit, Solution, Times, assign, note_places, touch
from lsdesk.solve.search.rng import chance, pick

# What moves with an op: nothing else, its step's other sublots, its sublot's other steps, its order, or its load.
ALONE, WITH_STEP, WITH_SUBLOT, WITH_ORDER, WITH_LOAD = range(5)


@kernel
def shift(
    data: ProblemData, solution: Solution, times: Times, edit: Edit, op: int, company: int, distance: int, gathers: bool
) -> None:
    """Moves `op` and its company by `distance` places, keeping their spacing unless they are to gather."""
    row = data.ops[op]
    order, whole_step = data.orders[row.order], company in (WITH_STEP, WITH_ORDER)
    whole_route = company in (WITH_SUBLOT, WITH_ORDER) or data.rules.same_sequence
    # Of a route, the part ahead of the op often stays, and what depends on the rest is dragged along.
    from_op_on = not (data.rules.same_sequence or data.rules.no_wait) and chance(edit.rng) < 0.4
    first, last = solution.place[op], solution.place[op]
    for task in range(order.first_task, order.first_task + order.tasks):
        if task == row.task or (whole_route and not (from_op_on and task < row.task)):
            first, last = _mark(data, solution, edit, data.tasks[task].first_op + row.slot, whole_step, first, last)
    if company == WITH_LOAD:
        for place in range(solution.place[load_leader(solution, times, op)], times.shared.load_stop[op]):
            if solution.size[solution.sequence[place]]:
                first, last = _mark(data, solution, edit, solution.sequence[place], False, first, last)
    slide(data, solution, edit, first, last, distance, solution.place[op] + distance if gathers else NONE)


@inline
def _mark(
    data: ProblemData, solution: Solution, edit: Edit, op: int, whole_step: bool, first: int, last: int
) -> tuple[int, int]:
    """Returns the first and last place of all that is marked."""
    row, order = data.ops[op], data.orders[data.ops[op].order]
    whole_step |= order.is_block and row.unit != op
    for other in range(op - row.slot, op - row.slot + order.slots) if whole_step else range(op, op + 1):
        if solution.place[other] != NONE and (solution.size[other] or data.ops[other].unit != other):
            edit.marked[other] = True
            first, last = min(first, solution.place[other]), max(last, solution.place[other])
    return first, last


@inline
def load_leader(solution: Solution, times: Times, op: int) -> int:
    while times.previous[op] >= 0 and times.shared.load_stop[times.previous[op]] > solution.place[op]:
        op = times.previous[op]
    return op


@kernel
def slide(data: ProblemData, solution: Solution, edit: Edit, first: int, last: int, distance: int, target: int) -> None:
    """Carries the marked ops, which lie from `first` to `last`, by `distance` or else to `target`.

    An op that has to stay beyond a carried one joins the queue behind it. None is put down inside a load.
    """
    if is_plain(data):
        _slide(data, solution, edit, first, last, distance, target, False)
    else:
        _slide(data, solution, edit, first, last, distance, target, data.rules.has_loads)


@inline
def _slide(
    data: ProblemData,
    solution: Solution,
    edit: Edit,
    first: int,
    last: int,
    distance: int,
    target: int,
    has_loads: bool,
) -> None:
    step = 1 if distance > 0 else -1
    begin, end = (first, last) if step > 0 else (last, first)
    read = write = begin
    head = tail = due = 0
    unit, is_carried, is_in_load = NONE, False, False
    drags_parts = data.rules.has_parts and chance(edit.rng) < 0.8  # else sublots of two orders could never alternate
    while 0 <= read < len(solution.sequence) and (head < tail or (end - read) * step >= 0):
        op = solution.sequence[read]
        is_joiner = has_loads and solution.joins[op] != 0 and not edit.marked[op]
        is_in_load = (is_joiner or not solution.size[op]) and has_loads if step > 0 else is_in_load
        if data.ops[op].unit != unit:
            unit = data.ops[op].unit
            while head < tail and not is_in_load and (read - edit.due[head]) * step > 0:
                _put(solution, edit, edit.queue[head], write)
                head, write = head + 1, write + step
            if edit.marked[op]:
                due = read + distance if target == NONE else target
            is_carried = edit.marked[op] != 0 or (head < tail and _is_dragged(data, edit, op, step, drags_parts))
        if is_carried:
            edit.marked[op], edit.queue[tail], edit.due[tail] = True, op, due
            touch(edit, op)
            tail += 1
        else:
            _put(solution, edit, op, write)
            write, is_in_load = write + step, is_joiner if solution.size[op] else is_in_load
        read += step
    for index in range(head, tail):
        _put(solution, edit, edit.queue[index], write)
        write += step
    note_places(edit, min(begin, write - step), max(begin, write - step))


@inline
def _put(solution: Solution, edit: Edit, op: int, place: int) -> None:
    solution.sequence[place], solution.place[op], edit.marked[op] = op, place, False


@inline
def _is_dragged(data: ProblemData, edit: Edit, op: int, step: int, drags_parts: bool) -> bool:
    row = data.ops[op]
    first, count = (row.first_input, row.inputs) if step > 0 else (row.first_output, row.outputs)
    for index in range(first, first + count):
        arc = data.arcs[index]
        low, stop = op + arc.shift, op + arc.shift + 1
        if not arc.shift:
            low, stop = arc.first_op, arc.first_op + arc.slots * drags_parts
        elif row.unit != op:  # its own neighbour may have begun, so look at the whole step
            low, stop = low - row.slot, low - row.slot + data.orders[row.order].slots
        for other in range(low, stop):
            if edit.marked[other]:
                return True
    return False


@kernel
def rival(
    data: ProblemData, solution: Solution, times: Times, op: int, machine: int, count: int, by_order: bool
) -> int:
    """The `count`-th op after `op` on `machine`, or before it if negative; else the farthest, or NONE.

    With `by_order`, the op's own order is passed over, and each other order counts once.
    """
    step = 1 if count > 0 else -1
    own = data.ops[op].order if by_order else data.ops[op].unit
    found, found_key = NONE, own
    place = solution.place[op] + step
    while 0 <= place < len(solution.sequence):
        other = solution.sequence[place]
        place += step
        if solution.size[other] and data.modes[times.mode[other]].machine == machine:
            key = data.ops[other].order if by_order else data.ops[other].unit
            if key != found_key and not count:
                break
            if key != own:
                count -= step * (key != found_key)
                found, found_key = other, key
    return found


@kernel
def twin(data: ProblemData, solution: Solution, times: Times, op: int, step: int) -> int:
    """The nearest op in one direction, past a setup, that does the same step of the same product; or NONE."""
    task, machine = data.tasks[data.ops[op].task], data.modes[times.mode[op]].machine
    place, is_apart = solution.place[op] + step, False
    while 0 <= place < len(solution.sequence):
        other = solution.sequence[place]
        place += step
        if not solution.size[other]:
            continue
        mode = times.mode[other]
        if not task.first_mode <= mode < task.first_mode + task.modes:
            is_apart |= data.modes[mode].machine == machine
        elif is_apart or mode != times.mode[op]:
            return int(other)
    return NONE


@kernel
def follow(data: ProblemData, solution: Solution, edit: Edit, op: int, leader: int) -> None:
    """Puts the unused `op` right behind its sibling `leader`, or behind the unit of that. Call it step by step."""
    source, target = solution.place[op], solution.place[leader]
    unit = data.ops[leader].unit
    if data.ops[op].unit != unit:
        # A sublot that is a unit is rebuilt behind the leader's, one step after the other.
        while target + 1 < len(solution.sequence) and data.ops[solution.sequence[target + 1]].unit == unit:
            target += 1
        while target + 1 < len(solution.sequence) and _is_earlier_step(data, solution.sequence[target + 1], op):
            target += 1
    target += source > target
    step = 1 if target > source else -1
    for place in range(source, target, step):
        _put(solution, edit, solution.sequence[place + step], place)
    _put(solution, edit, op, target)
    note_places(edit, min(source, target), max(source, target))


@inline
def _is_earlier_step(data: ProblemData, other: int, op: int) -> bool:
    return data.ops[other].unit == data.ops[op].unit and other < op


@inline
def swap_places(solution: Solution, edit: Edit, op: int, other: int) -> None:
    here, there = solution.place[op], solution.place[other]
    _put(solution, edit, op, there)
    _put(solution, edit, other, here)
    touch(edit, op)
    touch(edit, other)
    note_places(edit, min(here, there), max(here, there))


@inline
def stride(edit: Edit, farthest: int) -> int:
    """A signed count of neighbours to pass: mostly few, at times up to `farthest`."""
    count = int((farthest + 1.0) ** (chance(edit.rng) ** 2))
    return count if pick(edit.rng, 2) else -count


@kernel
def reassign(data: ProblemData, solution: Solution, edit: Edit, op: int, mode: int, whole_step: bool) -> None:
    row = data.ops[op]
    whole_step |= data.tasks[row.task].one_machine
    first = op - row.slot if whole_step else op
    for each in range(first, first + (data.orders[row.order].slots if whole_step else 1)):
        if data.ops[each].pinned_mode == NONE and solution.size[each]:
            assign(solution, edit, each, solution.size[each], mode)
