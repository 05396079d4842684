"""Whether each sublot is at its machine when it begins."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from lsdesk.model.arrays import Floats, Indices
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.sizing import SIZE_TOLERANCE


def releases(ledger: Ledger) -> Iterator[str]:
    release = ledger.tasks.release[ledger.task]
    is_early = ledger.is_free & (ledger.begin < release - ledger.shop.clock.tolerance)
    for op in ledger.operations(np.flatnonzero(is_early)):
        yield f"{op.label}: it begins before the order is released."


def arrivals(ledger: Ledger) -> Iterator[str]:
    arrival, is_pooled = (
        ledger.rows.end + ledger.routing("transfer_time"),
        ledger.tasks.is_variable[ledger.tasks.takers],
    )
    for supplied, links in ((_one_by_one, ~is_pooled), (_in_total, is_pooled)):
        if links.any():
            yield from supplied(ledger, arrival, ledger.tasks.feeders[links], ledger.tasks.takers[links])


def _one_by_one(ledger: Ledger, arrival: Floats, feeders: Indices, takers: Indices) -> Iterator[str]:
    slack, (sources, targets) = ledger.shop.clock.tolerance, ledger.side_by_side(feeders, takers)
    wait = np.where(ledger.is_free[targets], ledger.begin[targets] - arrival[sources], 0.0)
    violations = {"it begins before it has arrived from step {}": wait < -slack}
    if ledger.shop.settings.no_wait:
        violations["it waits after step {}, and no_wait forbids that"] = (wait > slack) & ledger.is_free[sources]
    for violation, applies in violations.items():
        for source, op in zip(ledger.operations(sources[applies]), ledger.operations(targets[applies]), strict=True):
            yield f"{op.label}: {violation.format(source.step)}."


def _in_total(ledger: Ledger, arrival: Floats, feeders: Indices, takers: Indices) -> Iterator[str]:
    rows, tasks, slack, (first, count) = ledger.rows, ledger.tasks, ledger.shop.clock.tolerance, ledger.sublots
    parts = list(map(slice, first.tolist(), (first + count).tolist()))
    by_arrival = np.lexsort((arrival, rows.task))
    arrives, brings = arrival[by_arrival].tolist(), rows.quantity[by_arrival].tolist()
    begin = np.where(ledger.is_free, ledger.begin, -math.inf)  # begun work has taken its units first
    by_begin = np.lexsort((rows.sublot, begin, rows.task))
    takes = list(zip(by_begin.tolist(), begin[by_begin].tolist(), rows.quantity[by_begin].tolist(), strict=True))
    waiting = (tasks.left[takers] - tasks.left[feeders]).tolist()  # reported as done at the feeder alone
    for feeder, taker, at_first in zip(feeders.tolist(), takers.tolist(), waiting, strict=True):
        moments, arrived, taken = arrives[parts[feeder]], [*accumulate(brings[parts[feeder]], initial=at_first)], 0.0
        for row, moment, quantity in takes[parts[taker]]:
            taken += quantity
            if moment > -math.inf and taken > arrived[bisect_right(moments, moment + slack)] + SIZE_TOLERANCE:
                label, step = ledger.plan.operations[row].label, tasks.tasks[feeder][1]
                yield f"{label}: it takes units that have not yet arrived from step {step}."
