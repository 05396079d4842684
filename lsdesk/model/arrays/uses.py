"""Which row of a plan takes how much of which crew or tool, and when."""

import math
from typing import NamedTuple

import numpy as np

from lsdesk.model.arrays import Floats, Indices, ranges
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.arrays.spans import Spans
from lsdesk.model.resources import Availability

SETUP, RUN, HELD = range(3)


class Uses(NamedTuple):
    resource: Indices  # the shop's number for it
    row: Indices  # a load is its leading row
    begin: Floats
    end: Floats
    amount: Floats
    phase: Indices  # SETUP or RUN for a crew, HELD for a tool


def uses(ledger: Ledger) -> Uses:
    """By resource."""
    rows, needs = ledger.rows, ledger.needs
    is_tool = ledger.tasks.is_tool[needs.resource]
    crewed = np.unique(needs.row[~is_tool])
    working = ledger.calendars.working_parts(_between_pauses(ledger, crewed))
    phases = {
        SETUP: (working.within(rows.setup_start, rows.start), needs.setup * ~is_tool),
        RUN: (working.within(rows.start, rows.end), needs.run * ~is_tool),
        HELD: (Spans(np.arange(len(rows.end)), _tools_held_from(ledger), rows.end), needs.run * is_tool),
    }
    parts = []
    for phase, (spans, amount) in phases.items():
        lasting, taking = np.flatnonzero(spans.end > spans.begin), np.flatnonzero(amount)
        first, last = (np.searchsorted(spans.row[lasting], needs.row[taking], side) for side in ("left", "right"))
        need, span = np.repeat(taking, last - first), lasting[ranges(first, last - first)]
        columns = needs.resource[need], needs.row[need], spans.begin[span], spans.end[span], amount[need]
        parts.append(Uses(*columns, np.full(len(need), phase)))
    together = Uses(*map(np.concatenate, zip(*parts, strict=True)))
    by_resource = np.argsort(together.resource, kind="stable")
    return Uses._make(column[by_resource] for column in together)


def counts_until(availability: Availability, end: float) -> tuple[Floats, Floats]:
    """The moments of its steps, at least until `end`, and the count from each on."""
    moments, counts = np.array(availability.steps, dtype=float).T
    if availability.week == math.inf or end < availability.steady + availability.week:
        return moments, counts
    repeats = moments >= availability.steady
    weeks = np.arange(1, (end - availability.steady) // availability.week + 1)
    later = moments[repeats] + weeks[:, None] * availability.week
    return np.append(moments, later), np.append(counts, np.tile(counts[repeats], len(weeks)))


def _between_pauses(ledger: Ledger, these: Indices) -> Spans:
    """By row, and then by time."""
    rows, pauses = ledger.rows, ledger.pauses
    paused = np.isin(pauses.row, these)
    row = np.append(these, pauses.row[paused])
    begin, end = (
        np.append(rows.setup_start[these], pauses.end[paused]),
        np.append(rows.end[these], pauses.begin[paused]),
    )
    return Spans(np.sort(row), begin[np.lexsort((begin, row))], end[np.lexsort((end, row))])


def _tools_held_from(ledger: Ledger) -> Floats:
    """A setup is saved only if the tools stay in the machine. What they did before Now is not the plan's doing."""
    rows, has_no_setup = ledger.rows, ledger.took[0] <= ledger.shop.clock.tolerance
    stays = ledger.repeats_work & has_no_setup & (ledger.routing("setup_time") > 0)
    since = np.minimum(np.maximum(rows.end[ledger.previous], ledger.shop.now), rows.setup_start)
    return np.where(stays, since, rows.setup_start)
