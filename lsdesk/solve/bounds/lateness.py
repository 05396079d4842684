"""Bounds on the weighted time past due. Completion is the same with all orders due at 0."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.pools import Pool
from lsdesk.solve.bounds.prices import priced_delay

_MOST_OVERLAP = 3  # pools that price one task, on average


def least_lateness(
    shop: Shop,
    dues: Mapping[str, float],
    earliest: Mapping[str, float],
    pools: Sequence[Pool],
    stop: Callable[[], bool],
) -> float:
    """What each order is late on its own, plus what the queues add."""
    targets = {name: max(due, earliest[name]) for name, due in dues.items() if shop.orders[name].weight}
    alone = sum(shop.orders[name].weight * (target - dues[name]) for name, target in targets.items())
    if not (targets and pools) or stop():
        return alone
    busiest = _busiest(pools)
    return alone + max(priced_delay(busiest, targets, stop), *(_queueing(pool, targets) for pool in busiest))


def _busiest(pools: Sequence[Pool]) -> list[Pool]:
    ranked = sorted(pools, key=lambda pool: -pool.loads.sum())
    most = _MOST_OVERLAP * len({task for pool in pools for task in pool.tasks})
    totals = accumulate(len(pool.tasks) for pool in ranked)
    return [pool for pool, total in zip(ranked, totals, strict=True) if total <= most]


def _queueing(pool: Pool, targets: Mapping[str, float]) -> float:
    """Smith's rule (1956) gives the least weighted sum of ends. Unlike prices it is exact for one machine."""
    works: dict[str, float] = defaultdict(float)
    tails: dict[str, float] = {}
    for task, work in zip(pool.tasks, pool.work.tolist(), strict=True):
        if (name := task.order.name) in targets:
            works[name] += work
            tails[name] = min(task.tail, tails.get(name, math.inf))
    orders, end, total = pool.shop.orders, float(pool.heads.min()), 0.0
    for name in sorted(works, key=lambda name: works[name] / orders[name].weight):
        end += works[name]
        total += orders[name].weight * (end + tails[name] - targets[name])
    return total
