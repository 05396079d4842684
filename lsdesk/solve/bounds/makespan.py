"""Bounds on the makespan from the load of one pool."""

import heapq
import math
from collections import defaultdict

import numpy as np

from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.solve.bounds.pools import MachinePool, Pool
from lsdesk.solve.bounds.setups import Setups


def pool_makespan(pool: Pool, setups: Setups) -> float:
    load = float(pool.loads.sum())
    if isinstance(pool, MachinePool):
        load = max(load + _changeovers(pool, setups), _whole_loads(pool))
    return max(pool.finish(pool.opens, load) + float(pool.tails.min()), _jackson(pool))


def _whole_loads(pool: MachinePool) -> float:
    """One batch machine. Each recipe is set up once and fills whole loads, longest first."""
    shop, (machine, *others) = pool.shop, pool.machines
    if others or shop.machines[machine].kind != "batch":
        return 0.0
    by_recipe = defaultdict(list)
    for task in pool.tasks:
        by_recipe[task.step.modes[machine].recipe].append((task.step.modes[machine], task.units))
    last, total = shop.last_begun.get(machine), 0.0
    # Work that could go elsewhere is not in the pool, but may come here and bring a shorter setup.
    steps = (step for order in shop.orders_to_make for step in order.steps.values())
    visits = {step.modes[machine] for step in steps if machine in step.modes}
    for recipe, work in by_recipe.items():
        if not last or shop.mode(last).recipe != recipe:
            total += min(mode.setup_time for mode in visits if mode.recipe == recipe)
        fill, loads = 0.0, 0
        for mode, units in sorted(work, key=lambda each: -each[0].sublot_time):
            fill += mode.load_share * units
            more = max(1, math.ceil(fill / (1 + LOAD_TOLERANCE) - 1e-9)) - loads
            total, loads = total + more * mode.sublot_time + mode.unit_time * units, loads + more
    return total


def _changeovers(pool: MachinePool, setups: Setups) -> float:
    """Each kind of task pays its surcharge on some machine, but for the kind that comes first on each."""
    rates = {
        name: (share, setups.surcharges(name)) for name, share in zip(pool.machines, pool.shares.tolist(), strict=True)
    }
    if not any(surcharges for _, surcharges in rates.values()):
        return 0.0
    kinds = {task.kind: task.step.modes for task in pool.tasks}
    paid = [min(rates[name][0] * rates[name][1].get(kind, 0) for name in machines) for kind, machines in kinds.items()]
    return sum(sorted(paid, reverse=True)[len(pool.machines) :])


def _jackson(pool: Pool) -> float:
    """Jackson's preemptive schedule, longest tail first, finds the set of tasks that bounds best (Carlier, 1982)."""
    arrivals = sorted(zip(pool.heads.tolist(), pool.tails.tolist(), pool.work.tolist(), strict=True), reverse=True)
    waiting: list[tuple[float, float]] = []
    now, best, critical_tail = 0.0, -1.0, 0.0
    while arrivals or waiting:
        if not waiting:
            now = max(now, arrivals[-1][0])
        while arrivals and arrivals[-1][0] <= now:
            _, tail, work = arrivals.pop()
            heapq.heappush(waiting, (-tail, work))
        tail, work = heapq.heappop(waiting)
        if arrivals and now + work > arrivals[-1][0]:
            heapq.heappush(waiting, (tail, work - (arrivals[-1][0] - now)))
            now = arrivals[-1][0]
            continue
        now += work
        if now - tail > best:
            best, critical_tail = now - tail, -tail
    # That set again, now with the calendars.
    chosen = np.flatnonzero(pool.tails >= critical_tail)
    chosen = chosen[np.argsort(-pool.heads[chosen])]
    totals = np.cumsum(pool.work[chosen])
    last = int(np.argmax(pool.heads[chosen] + totals))
    return pool.finish(float(pool.heads[chosen[last]]), float(totals[last])) + critical_tail
