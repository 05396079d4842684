"""By when each part of the work has to be done, counted back from its order's completion."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsdesk.solve.bounds.pools import Pool, Vector
from lsdesk.solve.bounds.tasks import Task

Indices = NDArray[np.intp]

ERAS = 4


class Demand(NamedTuple):
    """An entry for each task in each pool, sorted by order.

    A pool's time is kept in `ERAS` accounts, each of which opens later than the one before. A task draws on all that
    open no later than its head, so that work which is released late cannot use the time before.
    """

    opens: Vector  # by pool and era
    orders: Indices
    accounts: Indices  # pool × ERAS + the last era that the task draws on
    first: Vector  # work that comes before all units
    even: Vector  # work that is spread over the units
    last: Vector  # work that may come after all units
    lags: Vector  # the rows of `_lags`

    def slices(self, count: int, lean: float) -> tuple[Vector, Vector]:
        """The work in each of `count` slices of each task, and the least time from the slice's end to the completion.

        With a `lean` of 0.5, that time is from the middle of the slice.
        """
        work = np.repeat(self.even[:, None] / count, count, axis=1)
        work[:, 0] += self.last
        work[:, -1] += self.first
        undone = (np.arange(count) + lean) / count
        tail, run, fixed, streamed, whole, most = self.lags.T[:, :, None]
        carried = whole * np.minimum(undone / np.maximum(1, most - 1), 1 / most)
        return work, np.maximum(tail + run * undone, fixed + np.maximum(streamed * undone, carried))


def demand_on(pools: Sequence[Pool], numbers: Mapping[str, int]) -> Demand:
    """The demand of the orders that have a number."""
    opens, columns, lags = [], [], cache(_lags)
    for place, pool in enumerate(pools):
        opens.append(_era_starts(pool))
        eras = np.searchsorted(opens[-1], pool.heads, side="right") - 1
        # A detached setup may come before the task's own era.
        has_setup = (eras == 0) | (pool.shop.settings.setups == "attached")
        first, last = pool.setups * has_setup, pool.repeats
        even = np.where(has_setup, pool.loads, pool.runs) - first - last
        orders = np.array([numbers.get(task.order.name, -1) for task in pool.tasks])
        columns.append((orders, place * ERAS + eras, first, even, last, np.array([lags(task) for task in pool.tasks])))
    joined = [np.concatenate(column) for column in zip(*columns, strict=True)]
    chosen = np.argsort(joined[0], kind="stable")[np.count_nonzero(joined[0] < 0) :]
    return Demand(np.array(opens), *(column[chosen] for column in joined))


def _lags(task: Task) -> tuple[float, ...]:
    """While the share x of a task's units is not done, its order's completion is at least this far away:

    - `tail + run * x`, since they have to run;
    - `fixed + streamed * x`, since they have to stream to the end of the route;
    - `fixed + whole * min(x / (most - 1), 1 / most)`, since they lie in all sublots, the largest among them, or else
      in at most `most - 1`, and a sublot goes on as a whole.
    """
    sizing, run, onward = task.sizing, task.stage.run, task.stage.onward
    streamed, whole = run.joined(onward).pace(sizing), onward.unit_time * (sizing.kind != "variable")
    return task.tail, run.neck * task.units, onward.fixed, streamed * task.units, whole * task.units, sizing.counts[-1]


def _era_starts(pool: Pool) -> Vector:
    later = np.sort(pool.heads[pool.heads > pool.heads.min()])
    starts = later[np.arange(ERAS - 1) * len(later) // (ERAS - 1)] if len(later) else np.full(ERAS - 1, np.inf)
    return np.append(pool.opens, starts)
