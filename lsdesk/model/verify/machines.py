"""Whether each machine can do its queue: one operation at a time, set up rightly, and within its working time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lsdesk.model.arrays import Floats, Indices
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.plan import Operation


class _Queues(NamedTuple):
    """The rows of the work that has not begun."""

    heads: Indices  # the first on each machine
    later: Indices  # all others, as they run
    earlier: Indices  # what runs before each of those


def queues(ledger: Ledger) -> Iterator[str]:
    running = ledger.rows.by_machine[ledger.is_free[ledger.rows.by_machine]]
    is_head = np.diff(ledger.rows.machine[running], prepend=-1) != 0
    lined_up = _Queues(running[is_head], running[~is_head], running[:-1][~is_head[1:]])
    setup = _setup_times(ledger, lined_up)
    yield from _beginnings(ledger, lined_up)
    yield from _timing(ledger, setup)
    yield from _capacities(ledger, setup)
    yield from _succession(ledger, lined_up)
    yield from _intermingling(ledger, lined_up)


def _setup_times(ledger: Ledger, lined_up: _Queues) -> Floats:
    shop, (heads, later, earlier) = ledger.shop, lined_up

    def work(op: Operation) -> tuple[str, str]:
        return shop.orders[op.order].product.name, op.step

    kind = ledger.tasks.kind[ledger.task]
    setup, changes = ledger.routing("setup_time"), kind[later] != kind[earlier]
    setup[later[~changes]] = 0
    setup[heads] = [
        shop.setup_time(op.machine, work(last) if (last := shop.last_begun.get(op.machine)) else None, work(op))
        for op in ledger.operations(heads)
    ]
    if shop.changeovers:
        pairs = zip(ledger.operations(earlier[changes]), ledger.operations(later[changes]), strict=True)
        setup[later[changes]] = [shop.setup_time(op.machine, work(before), work(op)) for before, op in pairs]
    return setup


def _beginnings(ledger: Ledger, lined_up: _Queues) -> Iterator[str]:
    shop = ledger.shop
    for op in ledger.operations(lined_up.heads):
        if shop.now and op.setup_start < shop.now - shop.clock.tolerance:
            yield f"{op.label}: it has not begun, and is planned in the past."
        elif (last := shop.last_begun.get(op.machine)) and op.setup_start < last.end - shop.clock.tolerance:
            yield f"{op.label}: it comes before the end of begun work on {op.machine}."


def _timing(ledger: Ledger, setup: Floats) -> Iterator[str]:
    """At most one violation for each operation."""
    rows, settings, slack, run = ledger.rows, ledger.shop.settings, ledger.shop.clock.tolerance, ledger.run_time
    calendars, (at_setup, at_start, at_end) = ledger.calendars, ledger.worked
    paused = rows.end - ledger.begin - (at_end - (at_setup if settings.setups == "attached" else at_start))
    may_be_off = calendars.has_breaks & (run > slack)
    resumes = calendars.resume(ledger.worked[:2])
    violations = {
        "its setup, start and end are out of order, or before the plan begins": (
            (rows.setup_start < -slack) | (rows.start < rows.setup_start - slack) | (rows.end < rows.start - slack)
        ),
        "its setup on {machine} should take {setup:g} {unit} of working time": abs(at_start - at_setup - setup) > slack,
        "its run on {machine} should take {run:g} {unit} of working time": abs(at_end - at_start - run) > slack,
        "it pauses, and no_wait forbids that": (paused > slack) & settings.no_wait,
        "it takes no time, so it should end as it starts": (run <= slack) & (rows.end - rows.start > 2 * slack),
        "it begins while {machine} is off": (
            may_be_off & ((resumes[0] > rows.setup_start + slack) | (resumes[1] > rows.start + slack))
        ),
        "it ends while {machine} is off": may_be_off & (calendars.worked(rows.end - 2 * slack) > at_end - slack / 2),
    }
    for row in np.flatnonzero(ledger.is_free & np.any(list(violations.values()), axis=0)).tolist():
        op, violation = (
            ledger.plan.operations[row],
            next(violation for violation, applies in violations.items() if applies[row]),
        )
        words = violation.format(machine=op.machine, setup=setup[row], run=run[row], unit=settings.time_unit)
        yield f"{op.label}: {words}."


def _capacities(ledger: Ledger, setup: Floats) -> Iterator[str]:
    clock = ledger.shop.clock
    totals = ledger.machine_totals((setup + ledger.run_time) * ledger.is_free)
    for machine, busy in zip(ledger.shop.machines.values(), totals, strict=True):
        if busy > machine.capacity + clock.tolerance:
            yield f"{machine.name} is busy for {busy:g} {clock.unit}, and its capacity is {machine.capacity:g}."


def _succession(ledger: Ledger, lined_up: _Queues) -> Iterator[str]:
    rows, slack, (_, later, earlier) = ledger.rows, ledger.shop.clock.tolerance, lined_up
    overlaps = rows.setup_start[later] < rows.end[earlier] - slack
    for before, op in zip(ledger.operations(earlier[overlaps]), ledger.operations(later[overlaps]), strict=True):
        yield f"{op.label}: it overlaps order {before.order} on {op.machine}."
    rule = np.array([machine.no_idle for machine in ledger.shop.machines.values()], dtype=str)
    machine, goes_on = ledger.machine[later], rows.task[later] == rows.task[earlier]
    is_unbroken = (rule == "machine")[machine] | ((rule == "order")[machine] & goes_on)
    at_setup, _, at_end = ledger.worked
    for op in ledger.operations(later[is_unbroken & (at_setup[later] - at_end[earlier] > slack)]):
        yield f"{op.label}: {op.machine} stands idle before it, and no_idle forbids that."


def _intermingling(ledger: Ledger, lined_up: _Queues) -> Iterator[str]:
    rows, (heads, later, earlier) = ledger.rows, lined_up
    may_mingle = np.logical_and(
        ledger.of_machines(machine.no_idle != "order" for machine in ledger.shop.machines.values()),
        ledger.tasks.may_mingle[ledger.task],
    )
    openers = np.concatenate([heads, later[rows.task[later] != rows.task[earlier]]])  # each of a row of like sublots
    openers = openers[~may_mingle[openers]]
    _, firsts = np.unique(rows.task[openers] * len(rows.machines) + rows.machine[openers], return_index=True)
    for op in ledger.operations(np.delete(openers, firsts)):
        yield f"{op.label}: other work runs on {op.machine} between the order's sublots."
