"""Whether each pause begins where one may, and lies inside its operation."""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.model.arrays import Flags
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.arrays.uses import counts_until
from lsdesk.model.wording import format_moment


def listing(ledger: Ledger) -> Iterator[str]:
    for (order, step, sublot), spans in ledger.plan.pauses.items():
        if not all(math.isfinite(moment) for span in spans for moment in span):
            yield f"Order {order}, step {step}, sublot {sublot}: its pauses must be numbers."
        elif spans and ledger.row_of((order, step, sublot)) is None:
            yield f"Order {order}, step {step}, sublot {sublot}: it has pauses, but is not in the plan."


def pauses(ledger: Ledger) -> Iterator[str]:
    """At most one violation for each pause."""
    (row, begin, end), rows, clock = ledger.pauses, ledger.rows, ledger.shop.clock
    if not len(row):
        return
    needs, slack = ledger.needs, clock.tolerance
    has_crew = np.isin(ledger.leader[row], needs.row[~ledger.tasks.is_tool[needs.resource]])
    end_before = np.where(np.diff(row, prepend=-1) == 0, np.roll(end, 1), -np.inf)
    covers_start = (begin <= rows.start[row]) & (rows.start[row] < end - slack)
    covers_end = (begin + slack < rows.end[row]) & (rows.end[row] <= end)
    may_begin = _machine_changes(ledger) | _crew_shrinks(ledger) | (_setup_ends(ledger) & (end_before < begin - slack))
    violations = {
        "it pauses at {when}, but only work that needs a crew may pause": ~has_crew,
        "its pause at {when} does not lie between its setup's start and its end": (
            (begin <= rows.setup_start[row]) | (end <= begin) | (end > rows.end[row] + slack)
        ),
        "its pauses overlap at {when}": begin < end_before - slack,
        "its run starts or ends in its pause at {when}": (covers_start | covers_end) & (ledger.run_time[row] > slack),
        "it pauses at {when}, where its crew does not shrink, {machine} does not stop or resume, and no setup ends": (
            ~may_begin
        ),
    }
    for pause in np.flatnonzero(ledger.is_free[row] & np.any(list(violations.values()), axis=0)).tolist():
        op = ledger.plan.operations[row[pause]]
        violation = next(violation for violation, applies in violations.items() if applies[pause])
        yield f"{op.label}: {violation.format(when=format_moment(clock, begin[pause]), machine=op.machine)}."


def _machine_changes(ledger: Ledger) -> Flags:
    """Around such a moment, the machine works for only a part of the time."""
    (row, begin, _), slack = ledger.pauses, ledger.shop.clock.tolerance
    before, after = ledger.calendars.of(row).worked(np.array([begin - 2 * slack, begin + 2 * slack]))
    return np.asarray(abs(after - before - 2 * slack) < 1.5 * slack)


def _crew_shrinks(ledger: Ledger) -> Flags:
    (row, begin, _), needs, slack = ledger.pauses, ledger.needs, ledger.shop.clock.tolerance
    shrinks = np.zeros(len(row), dtype=bool)
    for number, crew in enumerate(ledger.shop.resources.values()):
        if not crew.is_tool and crew.availability.varies:
            moments, counts = counts_until(crew.availability, ledger.rows.end.max())
            falls = moments[1:][counts[1:] < counts[:-1]]
            is_near = np.searchsorted(falls, begin - slack) < np.searchsorted(falls, begin + slack, side="right")
            shrinks |= is_near & np.isin(ledger.leader[row], needs.row[needs.resource == number])
    return shrinks


def _setup_ends(ledger: Ledger) -> Flags:
    """The machine works right before the pause, and from there to the run all its working time is paused."""
    (row, begin, _), slack = ledger.pauses, ledger.shop.clock.tolerance
    just_before, at_begin = ledger.calendars.of(row).worked(np.array([begin - 2 * slack, begin]))
    paused = ledger.paused[0]
    until_here = np.cumsum(paused)
    from_here = until_here[np.searchsorted(row, row, side="right") - 1] - until_here + paused
    is_over = abs(ledger.worked[1][row] - at_begin - from_here) <= slack
    in_setup = (ledger.took[0][row] > slack) & (begin <= ledger.rows.start[row] + slack)
    return np.asarray(in_setup & is_over & (at_begin - just_before > slack / 2))
