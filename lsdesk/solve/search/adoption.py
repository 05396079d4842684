"""From a plan that exists, perhaps for other data, to a draft."""

from bisect import bisect_left

import numpy as np

from lsdesk.model.plan import Operation, Plan
from lsdesk.solve.search.arrays import floats, ints
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.kernels import NONE
from lsdesk.solve.search.kernels.plant import VARIABLE
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.sequencing import make_draft
from lsdesk.solve.search.starts import even_split, pinned_choices


def plan_draft(encoding: Encoding, plan: Plan) -> Draft:
    """Keeps all of `plan` that still fits the shop. An order that it lacks comes unsplit, as soon as it is released."""
    plant = encoding.plant
    size, choice, wish = floats(len(plant.ops)), ints(len(plant.ops), NONE), floats(len(plant.ops))
    draws_at_setup = plant.rules.sublots == VARIABLE and not plant.rules.detached

    def begin(op: Operation) -> float:
        return min(op.setup_start, op.start) if draws_at_setup else op.start

    by_time = sorted(plan.operations, key=lambda op: (begin(op), op.end))
    ranks = {op: rank for rank, op in enumerate(by_time)}
    sublots = 0
    for order, row in zip(encoding.orders, plant.orders, strict=True):
        steps = [plan.by_step.get((order.name, step), []) for step in order.steps]
        sizes = [[op.quantity for op in ops] for ops in steps]
        if not _sizes_fit(encoding, row.first_task, sizes):
            count = min(row.slots, max(map(len, sizes)))
            sizes = [encoding.even_sizes.of(order, step, count) for step in order.steps]
        sublots += max(map(len, sizes))
        for task, (ops, step_sizes) in enumerate(zip(steps, sizes, strict=True), row.first_task):
            first = plant.tasks[task].first_op
            size[first : first + len(step_sizes)] = step_sizes
            wish[first : first + row.slots] = (
                ranks[ops[-1]] if ops else bisect_left(by_time, row.release, key=begin) - 0.5
            )
            for op, old in enumerate(ops[: row.slots], first):
                choice[op] = encoding.option(task, old.machine)
                wish[op] = ranks[old]
    if sublots > plant.rules.budget > 0:
        size = even_split(encoding, 1)
    pinned = pinned_choices(plant)
    return make_draft(encoding, size, np.where(pinned == NONE, choice, pinned), wish, keeps_queues=True)


def _sizes_fit(encoding: Encoding, first_task: int, sizes: list[list[float]]) -> bool:
    index = encoding.plant.tasks[first_task].order
    order, row = encoding.orders[index], encoding.plant.orders[index]
    is_alike = all(each == sizes[0] for each in sizes)
    steps = list(zip(order.steps, sizes, strict=True))
    return (is_alike or encoding.plant.rules.sublots == VARIABLE) and all(
        0 < len(each) <= row.slots and encoding.even_sizes.fit(order, step, each)
        for step, each in (steps[:1] if is_alike and not row.is_pinned else steps)
    )
