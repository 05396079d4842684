"""Bounds from the load on a pool of machines, taken as one fast machine on which work may be interrupted."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.jobs import Job

Vector = NDArray[np.float64]

_MOST_POOLS = 200
_ROUNDS = 150  # of each search for multipliers; any multipliers give a bound


class Pool:
    """Machines, and the jobs that cannot run elsewhere. Work is counted in shares of the pool's time."""

    def __init__(self, shop: Shop, machines: frozenset[str], jobs: Sequence[Job]) -> None:
        self.shop, self.jobs = shop, jobs
        self.machines = sorted(machines)
        self.heads, self.tails = np.array([(job.head, job.tail) for job in jobs]).T
        runs, setups = (np.full((len(jobs), len(machines)), math.inf) for _ in range(2))
        column = {name: index for index, name in enumerate(self.machines)}
        for row, job in enumerate(jobs):
            for name, option in job.step.options.items():
                runs[row, column[name]], setups[row, column[name]] = job.work(option), job.setups[name]
        sharers = np.array([job.sharers for job in jobs])
        self.shares = _shares(runs + setups / sharers[:, None])
        self.runs = _cheapest(runs, self.shares)
        # Setups that orders may share, or that may run ahead, count towards the pool's total load only.
        self.loads = _cheapest(runs + setups / sharers[:, None], self.shares)
        is_own = (sharers == 1) & (shop.settings.setups == "attached")
        self.work = np.where(is_own, self.loads, self.runs)
        calendars: dict[int, float] = defaultdict(float)
        for name, share in zip(self.machines, self.shares.tolist(), strict=True):
            calendars[id(shop.machines[name].calendar)] += share
        by_id = {id(shop.machines[name].calendar): shop.machines[name].calendar for name in machines}
        self._calendars = [(by_id[key], share) for key, share in calendars.items()]

    def worked(self, moment: float) -> float:
        return sum(calendar.worked(moment) * share for calendar, share in self._calendars)

    def finish(self, begin: float, work: float) -> float:
        if len(self._calendars) == 1:
            return self._calendars[0][0].finish(begin, work)
        target, low, high = self.worked(begin) + work - 1e-9, begin, begin + work
        while self.worked(high) < target:
            low, high = high, 2 * high
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if self.worked(middle) < target else (low, middle)
        return low

    def makespan(self) -> float:
        opens = self.heads.min() if self.shop.settings.setups == "attached" else self.shop.now
        return max(self.finish(opens, float(self.loads.sum())) + float(self.tails.min()), self._jackson())

    def _jackson(self) -> float:
        """Jackson's preemptive schedule, longest tail first, finds the set of jobs that bounds best (Carlier, 1982)."""
        arrivals = sorted(zip(self.heads.tolist(), self.tails.tolist(), self.work.tolist(), strict=True), reverse=True)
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
        chosen = np.flatnonzero(self.tails >= critical_tail)
        chosen = chosen[np.argsort(-self.heads[chosen])]
        totals = np.cumsum(self.work[chosen])
        last = int(np.argmax(self.heads[chosen] + totals))
        return self.finish(float(self.heads[chosen[last]]), float(totals[last])) + critical_tail

    def queueing(self, targets: Mapping[str, float], weights: Mapping[str, float]) -> tuple[float, dict[str, float]]:
        """A bound on the weighted time past `targets`, and the part of each order's weight that it leaves unused.

        By Lagrangian relaxation (Potts and Van Wassenhove, 1985): for any parts of the weights, Smith's rule
        gives the best queue.
        """
        rows = [row for row, job in enumerate(self.jobs) if weights.get(job.order.name)]
        index = {name: number for number, name in enumerate(dict.fromkeys(self.jobs[row].order.name for row in rows))}
        if not index:
            return 0.0, dict(weights)
        owners = np.array([index[self.jobs[row].order.name] for row in rows])
        tails = np.full(len(index), math.inf)
        np.minimum.at(tails, owners, self.tails[rows])
        opens, rate = self._envelope(float(self.heads[rows].min()))
        own_weights, own_targets = np.array([(weights[name], targets[name]) for name in index], dtype=float).T
        bound, used = _best_multipliers(
            np.bincount(owners, self.work[rows]) / rate, own_weights, opens + tails - own_targets
        )
        return bound, {**weights, **dict(zip(index, (own_weights - used).tolist(), strict=True))}

    def _envelope(self, begin: float) -> tuple[float, float]:
        """A line under the clock: work done from `begin` ends no sooner than `opens + work / rate`."""
        rate = lead = 0.0
        for calendar, share in self._calendars:
            own = calendar.weekly_work / calendar.week if calendar.week < math.inf else 1.0
            horizon = max(begin, calendar.steady) + 2 * calendar.week if own < 1 else begin
            ends = [end for end, _ in calendar.breaks(begin, horizon)]
            ahead = [calendar.working_time(begin, end) - own * (end - begin) for end in ends]
            rate, lead = rate + share * own, lead + share * max([0.0, *ahead])
        return begin - lead / rate, rate


def pools(shop: Shop, jobs: Sequence[Job]) -> Iterator[Pool]:
    """Each set of machines that a step may use, and each set that such sets join up to."""
    by_machines = defaultdict(list)
    for job in jobs:
        by_machines[frozenset(job.step.options)].append(job)
    joined: list[frozenset[str]] = []
    for machines in by_machines:
        touching = [each for each in joined if each & machines]
        joined = [each for each in joined if not each & machines] + [machines.union(*touching)]
    usual = Counter({machines: len(each) for machines, each in by_machines.items()}).most_common(_MOST_POOLS)
    for machines in dict.fromkeys([*joined, *(machines for machines, _ in usual)]):
        yield Pool(shop, machines, [job for own, each in by_machines.items() if own <= machines for job in each])


def _cheapest(times: Vector, shares: Vector) -> Vector:
    cheapest: Vector = (times * shares).min(axis=1)
    return cheapest


def _shares(times: Vector) -> Vector:
    """A price for each machine's time that makes the total of the jobs' cheapest choices high."""
    shares = best = np.full(times.shape[1], 1 / times.shape[1])
    highest = _cheapest(times, best).sum()
    for turn in range(0 if (times == times[:, :1]).all() or not highest else _ROUNDS):
        choices = (times * shares).argmin(axis=1)
        loads = np.bincount(choices, times[np.arange(len(times)), choices], len(shares))
        if loads @ shares > highest:
            highest, best = loads @ shares, shares
        shares = shares * np.exp(0.3 * 0.965**turn * np.minimum(1, loads / highest - 1))
        shares /= shares.sum()
    return best


def _best_multipliers(work: Vector, weights: Vector, offsets: Vector) -> tuple[float, Vector]:
    """The best found, over multipliers from 0 to `weights`, of the least sum of multiplier × (end + offset)."""
    multipliers, best = weights.copy(), (0.0, np.zeros_like(weights))
    for turn in range(_ROUNDS):
        queue = np.argsort(-multipliers / np.maximum(work, 1e-12))
        lateness = offsets.copy()
        lateness[queue] += np.cumsum(work[queue])
        best = max(best, (float(multipliers @ lateness), multipliers), key=lambda each: each[0])
        scale = np.abs(lateness).mean() or 1.0
        multipliers = np.minimum(weights, multipliers * np.exp(0.97**turn * np.clip(lateness / scale, -1, 1)))
    return best
