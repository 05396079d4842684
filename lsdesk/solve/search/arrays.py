"""Makes the arrays that the kernels work in."""

import numpy as np

from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.kernels import NONE, Floats, Ints
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.state import Draft, Edit, Times


def ints(length: int, value: int = 0) -> Ints:
    return np.full(length, value, dtype=np.int64)


def floats(length: int, value: float = 0.0) -> Floats:
    return np.full(length, value, dtype=np.float64)


def copied(draft: Draft) -> Draft:
    return Draft(draft.sequence.copy(), draft.place.copy(), draft.size.copy(), draft.choice.copy())


def new_edit(plant: Plant, seed: int) -> Edit:
    ops = len(plant.ops)
    widest = max(order.tasks * order.slots for order in plant.orders)
    dice = np.random.default_rng(seed).integers(1, 2**31 - 1, size=1)
    return Edit(np.array([ops, -1, 0], np.int64), ints(8 * widest), ints(ops), ints(ops), ints(ops), dice)


def new_times(encoding: Encoding) -> Times:
    """Times that hold the begun work and nothing else."""
    shop, plant = encoding.shop, encoding.plant
    ops, machines, orders = len(plant.ops), len(plant.machines), len(plant.orders)
    times = Times(
        *(ints(ops), ints(ops, NONE), ints(ops, NONE), ints(ops)),
        *(floats(ops) for _ in range(8)),
        *(ints(machines, NONE), floats(machines), floats(orders), ints(orders), floats(1)),
    )
    for key, begun in shop.begun.items():
        op = encoding.op(key)
        times.option[op], times.stamp[op] = encoding.option(plant.ops[op].task, begun.machine), NONE
        times.end[op], times.arrival[op] = begun.end, begun.end + shop.option(begun).transfer_time
        times.worked_end[op] = shop.machines[begun.machine].calendar.worked(begun.end)
    for index, name in enumerate(shop.machines):
        if name in shop.last_begun:
            times.last[index] = encoding.op(shop.last_begun[name].key)
    return times
