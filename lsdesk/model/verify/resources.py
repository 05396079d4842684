"""Whether there are enough people and tools at every moment. Begun work may overbook them; other work may not."""

from collections.abc import Iterator

import numpy as np

from lsdesk.model.arrays import Indices
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.arrays.uses import RUN, SETUP, Uses, counts_until, uses
from lsdesk.model.resources import AMOUNT_TOLERANCE, Resource
from lsdesk.model.wording import format_moment, format_number, format_some


def resources(ledger: Ledger) -> Iterator[str]:
    """The first overbooking of each crew and tool."""
    if not ledger.tasks.has_needs:
        return
    every, slack = uses(ledger), ledger.shop.clock.tolerance
    every = every._replace(begin=every.begin + slack, end=every.end - slack)  # a hand-over is no overlap
    lasting = np.flatnonzero(every.end > every.begin)
    bounds = np.searchsorted(every.resource[lasting], np.arange(1, len(ledger.shop.resources)))
    for resource, part in zip(ledger.shop.resources.values(), np.split(lasting, bounds), strict=True):
        if len(part):
            yield from _overbooking(ledger, resource, Uses._make(column[part] for column in every))


def _overbooking(ledger: Ledger, resource: Resource, own: Uses) -> Iterator[str]:
    changes, counts = counts_until(resource.availability, own.end.max())
    moments = np.sort(np.append(own.begin, changes))  # only there can a shortfall begin
    by_begin, by_end = np.argsort(own.begin), np.argsort(own.end)
    begun = np.searchsorted(own.begin[by_begin], moments, side="right")
    ended = np.searchsorted(own.end[by_end], moments, side="right")
    taken, planned = (
        np.append(0, np.cumsum(amount[by_begin]))[begun] - np.append(0, np.cumsum(amount[by_end]))[ended]
        for amount in (own.amount, ledger.is_free[own.row])
    )
    there = counts[np.searchsorted(changes, moments, side="right") - 1]
    for first in np.flatnonzero((taken > there + AMOUNT_TOLERANCE) & (planned > 0))[:1]:
        holders = by_begin[((own.begin <= moments[first]) & (moments[first] < own.end))[by_begin]]
        yield _sentence(ledger, resource, own, holders, moments[first], there[first])


def _sentence(ledger: Ledger, resource: Resource, own: Uses, holders: Indices, moment: float, there: float) -> str:
    """Blames the planned work that came last."""
    last = holders[ledger.is_free[own.row[holders]]][-1]
    op = ledger.plan.operations[own.row[last]]
    subject = {SETUP: "its setup", RUN: "its run"}.get(own.phase[last], "it")
    if own.begin[last] < op.setup_start:
        subject = "to save its setup, it"
    needs = f"{op.label}: {subject} needs {resource.name} at {format_moment(ledger.shop.clock, moment)}"
    if not there:
        return f"{needs}, and none is there then."
    others = [f"order {each.order} on {each.machine}" for each in ledger.operations(own.row[holders[holders != last]])]
    together = f"With {format_some(others)}, that" if others else "That"
    total = format_number(own.amount[holders].sum())
    return f"{needs}. {together} takes {total}, and there {'is' if there == 1 else 'are'} only {format_number(there)}."
