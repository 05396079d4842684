"""Bounds on the makespan where tasks hold a machine from their first sublot to their last.

Such a block cannot end before its lot has streamed in, nor start later than its lot needs to stream out. Between the
end of a machine's first block and the start of its last one lie all the others.
"""

from collections.abc import Sequence

import numpy as np

from lsdesk.model.features import FORMAT_1, WORKS
from lsdesk.model.shop import Order
from lsdesk.solve.bounds.pools import MachinePool, Vector
from lsdesk.solve.bounds.tasks import Task

SUPPORTED = FORMAT_1 | WORKS
_MOST_ORDERS = 300  # for trying every pair as the first and the last


def blocks_makespan(pools: Sequence[MachinePool]) -> float:
    alone = [pool for pool in pools if len(pool.machines) == 1 and pool.shop.features <= SUPPORTED]
    singles = [_Blocks(pool) for pool in alone if pool.tasks[0].stage.is_serial]
    singles = [blocks for blocks in singles if len(blocks.tasks) > 1]
    if not singles:
        return 0.0
    shop = pools[0].shop
    orders = list(dict.fromkeys(task.order.name for blocks in singles for task in blocks.tasks))
    is_common = shop.settings.same_sequence and all(_keeps_together(shop.orders[name]) for name in orders)
    common = _in_common_sequence(singles, orders) if is_common and len(orders) <= _MOST_ORDERS else 0.0
    return max(common, *(blocks.makespan() for blocks in singles))


class _Blocks:
    """Those of one machine. With `a` first and `b` last, the makespan is at least `heads[a] + load + tails[b]`."""

    def __init__(self, pool: MachinePool) -> None:
        is_unbroken = pool.shop.machines[pool.machines[0]].no_idle == "order"
        rows = [row for row, task in enumerate(pool.tasks) if is_unbroken or _keeps_together(task.order)]
        self.tasks, runs = [pool.tasks[row] for row in rows], pool.runs[rows]
        self.load = float(pool.loads[rows].sum())
        # The first block's setup may serve a later order of its product too.
        setups = {task.kind: setup for task, setup in zip(pool.tasks, pool.setups.tolist(), strict=True) if setup}
        self.heads: Vector = np.array([task.end - setups.get(task.kind, 0) for task in self.tasks]) - runs
        self.tails: Vector = np.maximum(pool.tails[rows], np.array([_streamed_out(task) for task in self.tasks]) - runs)

    def makespan(self) -> float:
        firsts, lasts = np.argsort(self.heads)[:2], np.argsort(self.tails)[:2]
        return self.load + min(float(self.heads[a] + self.tails[b]) for a in firsts for b in lasts if a != b)


def _in_common_sequence(singles: Sequence[_Blocks], orders: Sequence[str]) -> float:
    """The order that is first in the sequence is first on each of its machines, and so is the last one last."""
    numbers = {name: number for number, name in enumerate(orders)}
    makespans = np.where(np.eye(len(orders)), np.inf, 0.0)
    for blocks in singles:
        heads, tails = (np.full(len(orders), each.min()) for each in (blocks.heads, blocks.tails))
        own = [numbers[task.order.name] for task in blocks.tasks]
        heads[own], tails[own] = blocks.heads, blocks.tails
        makespans = np.maximum(makespans, heads[:, None] + blocks.load + tails)
    return float(makespans.min())


def _keeps_together(order: Order) -> bool:
    return not order.rules.intermingling or order.sizing.counts[-1] == 1


def _streamed_out(task: Task) -> float:
    way = task.stage.run.joined(task.stage.onward)
    return way.fixed + way.pace(task.sizing) * task.units + task.beyond
