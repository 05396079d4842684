"""A bound on weighted delay from prices on the time of all pools at once (Luh and Hoitomt, 1993).

No plan draws more from an account by any moment than the account supplies by then. So if a toll is charged on what is
drawn by each moment, and credited on what is supplied, no plan's cost goes up. Now drop the capacities. Each order is
on its own and picks the completion at which its delay and its tolls are least, with every slice of its work as late as
`Demand` allows, since later is never dearer. The sum of those picks, less the credit, is a bound for any tolls. So they
are searched on a coarse grid, and only their last valuation rounds each time to the safe side.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lsdesk.solve.bounds.demand import Demand, Indices, demand_on
from lsdesk.solve.bounds.pools import Pool, Vector

_ROUNDS = 50
_TICKS = 64
_MOST_SLICES = 16
_MOST_REFINEMENT = 32
_VALUATION_CELLS = 25_000_000  # slices × ticks
_BATCH_CELLS = 100_000  # so many stay in the processor's cache


class _Grid:
    """The orders' picks among delays of whole ticks. Tolls and work are by pool, era and tick."""

    def __init__(self, demand: Demand, targets: Vector, tick: float, ticks: int, slices: int, *, is_safe: bool) -> None:
        work, lags = demand.slices(slices, 0.0 if is_safe else 0.5)
        due = (targets[demand.orders, None] - lags) / tick
        due_ticks = np.clip(np.ceil(due) if is_safe else np.rint(due), 0, ticks).astype(np.intp)
        self._ticks, self._work, self._owners = ticks, work.ravel(), np.repeat(demand.orders, slices)
        self._prices = np.zeros((*demand.opens.shape, 2 * ticks + 1))  # zero from the horizon on
        self._windows = sliding_window_view(self._prices.reshape(-1), ticks + 1)
        self._cells = (demand.accounts[:, None] * (2 * ticks + 1) + due_ticks).ravel()
        # A completion between two ticks pays the tolls of the later one and the delay of the earlier.
        self._delays = np.maximum(0, np.arange(ticks + 1) - is_safe) * tick
        self._batches = [(orders, self._cells[own], self._work[own]) for orders, own in self._alike()]

    def picks(self, tolls: Vector, weights: Vector) -> tuple[Indices, float]:
        """Each order's best delay, and what all of them pay."""
        self._prices[:, :, : self._ticks] = tolls[:, :, ::-1].cumsum(axis=2)[:, :, ::-1].cumsum(axis=1)
        delays, paid = np.zeros(len(weights), np.intp), 0.0
        for orders, cells, work in self._batches:
            costs = np.einsum("os,ost->ot", work, self._windows[cells]) + weights[orders, None] * self._delays
            delays[orders] = costs.argmin(axis=1)
            paid += float(costs.min(axis=1).sum())
        return delays, paid

    def drawn(self, delays: Indices) -> Vector:
        work = np.bincount(self._cells + delays[self._owners], self._work, self._prices.size)
        drawn: Vector = work.reshape(self._prices.shape)[:, ::-1, : self._ticks].cumsum(axis=1)[:, ::-1].cumsum(axis=2)
        return drawn

    def _alike(self) -> Iterator[tuple[Indices, Indices]]:
        """Batches of orders with equally many slices, and the places of those."""
        counts = np.bincount(self._owners)
        firsts = np.cumsum(counts) - counts
        for count in sorted(set(counts.tolist()) - {0}):
            alike, size = np.flatnonzero(counts == count), max(1, _BATCH_CELLS // (count * self._ticks))
            for orders in np.split(alike, range(size, len(alike), size)):
                yield orders, firsts[orders, None] + np.arange(count)


def priced_delay(pools: Sequence[Pool], targets: Mapping[str, float], stop: Callable[[], bool]) -> float:
    """A bound on the sum of weight × time past target."""
    shop = pools[0].shop
    demand = demand_on(pools, {name: number for number, name in enumerate(targets)})
    if stop():
        return 0.0
    weights = np.array([shop.orders[name].weight for name in targets], dtype=float)
    span = max(map(_cleared, pools, demand.opens)) - shop.now
    if not (span > 0 and len(demand.orders)):
        return 0.0
    moments, tick = np.array(list(targets.values())) - shop.now, span / _TICKS
    slices, refinement = _resolution(len(demand.orders))
    supply = _supply(pools, demand.opens, shop.now + np.arange(_TICKS * refinement) * tick / refinement)
    coarse = _Grid(demand, moments, tick, _TICKS, max(1, slices // 8), is_safe=False)
    tolls = _searched(coarse, supply.reshape(*demand.opens.shape, _TICKS, -1).mean(axis=3), weights, tick, stop)
    if not tolls.any() or stop():
        return 0.0
    tolls = np.repeat(tolls / refinement, refinement, axis=2)
    fine = _Grid(demand, moments, tick / refinement, _TICKS * refinement, slices, is_safe=True)
    return max(0.0, fine.picks(tolls, weights)[1] - float((tolls * supply).sum()))


def _cleared(pool: Pool, opens: Vector) -> float:
    """From this moment on, no account of the pool can be overdrawn."""
    return max(pool.finish(begin, float(pool.loads[pool.heads >= begin].sum())) for begin in opens[opens < np.inf])


def _resolution(tasks: int) -> tuple[int, int]:
    """The slices of a task and the parts of a tick that the valuation can afford."""
    slices, refinement = _MOST_SLICES, _MOST_REFINEMENT
    while tasks * slices * refinement * _TICKS > _VALUATION_CELLS and refinement > 1:
        slices, refinement = (slices // 2, refinement) if slices > 2 else (slices, refinement // 2)
    return slices, refinement


def _supply(pools: Sequence[Pool], opens: Vector, moments: Vector) -> Vector:
    worked = np.array([pool.worked_by(moments) for pool in pools])
    before = np.array([pool.worked_by(np.minimum(each, moments[-1])) for pool, each in zip(pools, opens, strict=True)])
    supply: Vector = np.maximum(0, worked[:, None] - before[:, :, None])
    return supply


def _searched(grid: _Grid, supply: Vector, weights: Vector, tick: float, stop: Callable[[], bool]) -> Vector:
    """Raises the tolls where too much is drawn and lowers the others, by factors that shrink."""
    drawn = grid.drawn(np.zeros(len(weights), np.intp))
    if (drawn <= supply).all():
        return np.zeros_like(supply)
    # Start well below the tolls at which the average order would rather wait.
    tolls = np.where(drawn > supply, 0.1, 0.001) * (supply > 0) * tick * weights.sum() / drawn[:, 0].max(axis=1).sum()
    tolls[:, 1:] /= 10
    mean, trend = tolls, np.zeros_like(supply)
    for step in np.geomspace(1, 0.1, _ROUNDS):
        if stop():
            break
        excess = grid.drawn(grid.picks(tolls, weights)[0]) - supply
        trend = (trend + excess) / 2
        usual = (tolls * np.abs(excess)).sum() / (tolls.sum() or 1)
        tolls = tolls * np.exp(step * np.clip(trend / (usual or 1), -1, 1))
        mean = 0.8 * mean + 0.2 * tolls
    return np.asarray(mean)
