"""From a plan that exists, perhaps for other data, to a solution."""

from bisect import bisect_left

import numpy as np

from lsdesk.model.plan import Operation, Plan
from lsdesk.solve.native.kernel import NONE
from lsdesk.solve.schedule.data import VARIABLE
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.sequencing import make_solution
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.arrays import floats, ints
from lsdesk.solve.search.construction.priority_rules import even_split, pinned_choices


def solution_from_plan(encoding: Encoding, plan: Plan) -> Solution:
    """Keeps all of `plan` that still fits the shop. An order that it lacks comes unsplit, as soon as it is released."""
    data = encoding.data
    size, choice, priority = floats(len(data.ops)), ints(len(data.ops), NONE), floats(len(data.ops))
    draws_at_setup = data.rules.sublots == VARIABLE and not data.rules.detached

    def begin(op: Operation) -> float:
        return min(op.setup_start, op.start) if draws_at_setup else op.start

    by_time = sorted(plan.operations, key=lambda op: (begin(op), op.end))
    ranks = {op: rank for rank, op in enumerate(by_time)}
    sublots = 0
    for order, row in zip(encoding.orders, data.orders, strict=True):
        steps = [plan.by_step.get((order.name, step), []) for step in order.steps]
        sizes = [[op.quantity for op in ops] for ops in steps]
        if not _sizes_fit(encoding, row.first_task, sizes):
            count = min(row.slots, max(map(len, sizes)))
            sizes = [encoding.even_sizes.of(order, step, count) for step in order.steps]
        sublots += max(map(len, sizes))
        for task, (ops, step_sizes) in enumerate(zip(steps, sizes, strict=True), row.first_task):
            first = data.tasks[task].first_op
            size[first : first + len(step_sizes)] = step_sizes
            priority[first : first + row.slots] = (
                ranks[ops[-1]] if ops else bisect_left(by_time, row.release, key=begin) - 0.5
            )
            for op, old in enumerate(ops[: row.slots], first):
                choice[op] = encoding.mode(task, old.machine)
                priority[op] = ranks[old]
    if sublots > data.rules.total_sublots > 0:
        size = even_split(encoding, 1)
    pinned = pinned_choices(data)
    return make_solution(encoding, size, np.where(pinned == NONE, choice, pinned), priority, keeps_queues=True)


def _sizes_fit(encoding: Encoding, first_task: int, sizes: list[list[float]]) -> bool:
    index = encoding.data.tasks[first_task].order
    order, row = encoding.orders[index], encoding.data.orders[index]
    is_alike = all(each == sizes[0] for each in sizes)
    steps = list(zip(order.steps, sizes, strict=True))
    return (is_alike or encoding.data.rules.sublots == VARIABLE) and all(
        0 < len(each) <= row.slots and encoding.even_sizes.fit(order, step, each)
        for step, each in (steps[:1] if is_alike and not row.is_pinned else steps)
    )
