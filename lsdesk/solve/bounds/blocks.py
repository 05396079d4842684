"""Bounds on the makespan where jobs hold a machine from their first sublot to their last.

Such a block cannot end before its lot has streamed in, nor start later than its lot needs to stream out. Between the
end of a machine's first block and the start of its last one lie all the others.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from lsdesk.model.shop import Order
from lsdesk.solve.bounds.jobs import Job
from lsdesk.solve.bounds.pools import Pool, Vector

_MOST_ORDERS = 300  # for trying every pair as the first and the last


def blocks_makespan(pools: Sequence[Pool], ends: Mapping[Job, float]) -> float:
    singles = [_Blocks(pool, ends) for pool in pools if len(pool.machines) == 1]
    singles = [blocks for blocks in singles if len(blocks.jobs) > 1]
    if not singles:
        return 0.0
    shop = pools[0].shop
    orders = list(dict.fromkeys(job.order.name for blocks in singles for job in blocks.jobs))
    is_common = shop.settings.same_sequence and all(_keeps_together(shop.orders[name]) for name in orders)
    common = _in_common_sequence(singles, orders) if is_common and len(orders) <= _MOST_ORDERS else 0.0
    return max(common, *(blocks.makespan() for blocks in singles))


class _Blocks:
    """Those of one machine. With `a` first and `b` last, the makespan is at least `heads[a] + load + tails[b]`."""

    def __init__(self, pool: Pool, ends: Mapping[Job, float]) -> None:
        is_unbroken = pool.shop.machines[pool.machines[0]].no_idle == "order"
        rows = [row for row, job in enumerate(pool.jobs) if is_unbroken or _keeps_together(job.order)]
        self.jobs, runs = [pool.jobs[row] for row in rows], pool.runs[rows]
        self.load = float(pool.loads[rows].sum())
        # The first block's setup may serve a later order of its product too.
        setups = {job.kind: setup for job, setup in zip(pool.jobs, pool.setups.tolist(), strict=True) if setup}
        self.heads: Vector = np.array([ends[job] - setups.get(job.kind, 0) for job in self.jobs]) - runs
        self.tails: Vector = np.maximum(pool.tails[rows], np.array([_streamed_out(job) for job in self.jobs]) - runs)

    def makespan(self) -> float:
        firsts, lasts = np.argsort(self.heads)[:2], np.argsort(self.tails)[:2]
        return self.load + min(float(self.heads[a] + self.tails[b]) for a in firsts for b in lasts if a != b)


def _in_common_sequence(singles: Sequence[_Blocks], orders: Sequence[str]) -> float:
    """The order that is first in the sequence is first on each of its machines, and so is the last one last."""
    numbers = {name: number for number, name in enumerate(orders)}
    makespans = np.where(np.eye(len(orders)), np.inf, 0.0)
    for blocks in singles:
        heads, tails = (np.full(len(orders), each.min()) for each in (blocks.heads, blocks.tails))
        own = [numbers[job.order.name] for job in blocks.jobs]
        heads[own], tails[own] = blocks.heads, blocks.tails
        makespans = np.maximum(makespans, heads[:, None] + blocks.load + tails)
    return float(makespans.min())


def _keeps_together(order: Order) -> bool:
    return not order.product.rules.intermingling or order.sizing.counts[-1] == 1


def _streamed_out(job: Job) -> float:
    way = job.stage.run.joined(job.stage.onward)
    return way.fixed + way.pace(job.order.sizing) * job.units
