"""Whether each machine can do its queue: one sublot or load at a time, set up rightly, and in its working time."""

from collections.abc import Iterator

import numpy as np

from lsdesk.model.arrays import Floats
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.calendar import ROUNDING
from lsdesk.model.wording import format_moment


def queues(ledger: Ledger) -> Iterator[str]:
    setup = _setup_times(ledger)
    yield from _beginnings(ledger)
    yield from _timing(ledger, setup)
    yield from _last_shifts(ledger)
    yield from _capacities(ledger, setup)
    yield from _succession(ledger)
    yield from _intermingling(ledger)


def _setup_times(ledger: Ledger) -> Floats:
    """What each row, or its load, has to take."""
    shop, tasks, previous = ledger.shop, ledger.tasks, ledger.previous
    setup, is_saved = ledger.load_maxima(ledger.routing("setup_time")), ledger.repeats_work.copy()
    if tasks.has_needs:  # it may give its tools back, and be set up again
        tooled = ledger.needs.row[tasks.is_tool[ledger.needs.resource]]
        is_saved[tooled] &= ledger.took[0][tooled] <= shop.clock.tolerance
    if tasks.has_loads:
        recipe = ledger.routing("recipe")
        is_saved |= ledger.is_on("batch") & (previous >= 0) & (recipe == recipe[previous])
    setup[is_saved] = 0
    if shop.changeovers:
        changes = np.flatnonzero((previous >= 0) & ~ledger.repeats_work & ledger.is_on("single"))
        product = {name: order.product.name for name, order in shop.orders.items()}
        setup[changes] = [
            shop.setup_time(op.machine, (product[before.order], before.step), (product[op.order], op.step))
            for before, op in zip(ledger.operations(previous[changes]), ledger.operations(changes), strict=True)
        ]
    return setup[ledger.leader]


def _beginnings(ledger: Ledger) -> Iterator[str]:
    shop = ledger.shop
    for op in ledger.operations(ledger.queues.heads):
        last = shop.last_begun.get(op.machine) if shop.machines[op.machine].kind != "unlimited" else None
        if shop.now and op.setup_start < shop.now - shop.clock.tolerance:
            yield f"{op.label}: it has not begun, and is planned in the past."
        elif last and op.setup_start < last.end - shop.clock.tolerance:
            yield f"{op.label}: it comes before the end of begun work on {op.machine}."


def _timing(ledger: Ledger, setup: Floats) -> Iterator[str]:
    """At most one violation for each operation."""
    rows, settings, slack, run = ledger.rows, ledger.shop.settings, ledger.shop.clock.tolerance, ledger.run_time
    calendars, (at_setup, at_start, at_end) = ledger.calendars, ledger.worked
    paused = rows.end - ledger.begin - (at_end - (at_setup if settings.setups == "attached" else at_start))
    may_be_off = calendars.has_breaks & (run > slack)
    resumes, just_before = calendars.resume(ledger.worked[:2]), calendars.worked(rows.end - 1.5 * slack)
    violations = {
        "its setup, start and end are out of order, or before the plan begins": (
            (rows.setup_start < -slack) | (rows.start < rows.setup_start - slack) | (rows.end < rows.start - slack)
        ),
        "its setup on {machine} should take {setup:g} {unit} of working time": abs(ledger.took[0] - setup) > slack,
        "its run on {machine} should take {run:g} {unit} of working time": abs(ledger.took[1] - run) > slack,
        "it pauses, and no_wait forbids that": (paused > slack) & settings.no_wait,
        "it takes no time, so it should end as it starts": (run <= slack) & (rows.end - rows.start > 2 * slack),
        "it begins while {machine} is off": (
            may_be_off & ((resumes[0] > rows.setup_start + slack) | (resumes[1] > rows.start + slack))
        ),
        "it ends while {machine} is off": may_be_off & (just_before > at_end - ROUNDING / 2),
    }
    for row in np.flatnonzero(ledger.is_free & np.any(list(violations.values()), axis=0)).tolist():
        op, violation = (
            ledger.plan.operations[row],
            next(violation for violation, applies in violations.items() if applies[row]),
        )
        words = violation.format(machine=op.machine, setup=setup[row], run=run[row], unit=settings.time_unit)
        yield f"{op.label}: {words}."


def _last_shifts(ledger: Ledger) -> Iterator[str]:
    shop = ledger.shop
    for number, machine in enumerate(shop.machines.values()):
        if (closes := machine.calendar.closes) < np.inf:
            is_beyond = ledger.worked[2] > machine.calendar.worked(closes) + shop.clock.tolerance
            for op in ledger.operations(np.flatnonzero(is_beyond & ledger.is_free & (ledger.machine == number))):
                yield f"{op.label}: {op.machine} has no shifts after {format_moment(shop.clock, closes)}."


def _capacities(ledger: Ledger, setup: Floats) -> Iterator[str]:
    clock = ledger.shop.clock
    totals = ledger.machine_totals((setup + ledger.run_time) * (ledger.is_free & ledger.is_leader))
    for machine, busy in zip(ledger.shop.machines.values(), totals, strict=True):
        if busy > machine.capacity + clock.tolerance:
            yield f"{machine.name} is busy for {busy:g} {clock.unit}, and its capacity is {machine.capacity:g}."


def _succession(ledger: Ledger) -> Iterator[str]:
    rows, slack, (_, later, earlier) = ledger.rows, ledger.shop.clock.tolerance, ledger.queues
    overlaps = (rows.setup_start[later] < rows.end[earlier] - slack) & ~ledger.is_on("unlimited")[later]
    for before, op in zip(ledger.operations(earlier[overlaps]), ledger.operations(later[overlaps]), strict=True):
        yield f"{op.label}: it overlaps order {before.order} on {op.machine}."
    rule = np.array([machine.no_idle for machine in ledger.shop.machines.values()], dtype=str)
    machine, goes_on = ledger.machine[later], rows.task[later] == rows.task[earlier]
    is_unbroken = (rule == "machine")[machine] | ((rule == "order")[machine] & goes_on)
    at_setup, _, at_end = ledger.worked
    for op in ledger.operations(later[is_unbroken & (at_setup[later] - at_end[earlier] > slack)]):
        yield f"{op.label}: {op.machine} stands idle before it, and no_idle forbids that."


def _intermingling(ledger: Ledger) -> Iterator[str]:
    rows, (heads, later, earlier) = ledger.rows, ledger.queues
    may_mingle = np.logical_and(
        ledger.of_machines(machine.no_idle != "order" for machine in ledger.shop.machines.values()),
        ledger.tasks.may_mingle[ledger.task] | ~ledger.is_on("single"),
    )
    openers = np.concatenate([heads, later[rows.task[later] != rows.task[earlier]]])  # each of a row of like sublots
    openers = openers[~may_mingle[openers]]
    _, firsts = np.unique(rows.task[openers] * len(rows.machines) + rows.machine[openers], return_index=True)
    for op in ledger.operations(np.delete(openers, firsts)):
        yield f"{op.label}: other work runs on {op.machine} between the order's sublots."
