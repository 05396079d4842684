"""Whether a plan makes what is needed, on machines and in sizes that are allowed."""

from collections.abc import Iterator

import numpy as np

from lsdesk.model.arrays import Indices
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.clock import MOST_YEARS
from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE

_FAR = 3  # times the limit on a problem's times


def unknown_names(shop: Shop, plan: Plan) -> Iterator[str]:
    for op in plan.operations:
        order = shop.orders.get(op.order)
        if order is None or op.step not in order.product.steps:
            yield f"{op.label}: the problem has no such order and step."
        elif op.step not in order.steps:
            yield f"{op.label}: {'the step is reported as done' if order.need else 'the order has nothing to make'}."
        elif op.machine not in order.steps[op.step].modes:
            yield f"{op.label}: its routing does not allow {op.machine}."


def numbers(ledger: Ledger) -> Iterator[str]:
    rows = ledger.rows
    is_finite = np.isfinite([rows.quantity, rows.setup_start, rows.start, rows.end]).all(axis=0)
    for op in ledger.operations(np.flatnonzero(~is_finite)):
        yield f"{op.label}: its size and times must be numbers."
    if ledger.tasks.has_needs:  # crews are checked shift by shift, which has to end somewhere
        is_far = abs(np.array([rows.setup_start, rows.start, rows.end])).max(axis=0) > _FAR * ledger.shop.clock.horizon
        for op in ledger.operations(np.flatnonzero(is_finite & is_far)):
            yield f"{op.label}: it lies more than {_FAR * MOST_YEARS} years from the start."


def numbering(ledger: Ledger) -> Iterator[str]:
    rows, (first, count) = ledger.rows, ledger.sublots
    task, is_wrong = ledger.task[rows.by_task], count == 0
    is_wrong[task[rows.sublot[rows.by_task] != np.arange(len(task)) - first[task] + 1]] = True
    for order, step in map(ledger.tasks.tasks.__getitem__, np.flatnonzero(is_wrong).tolist()):
        yield f"Order {order}, step {step}: its sublots are missing, or not numbered 1, 2, 3 and so on."


def sizes(ledger: Ledger) -> Iterator[str]:
    (first, count), quantities = ledger.sublots, ledger.rows.quantity[ledger.rows.by_task].tolist()
    tasks, leading = _unlike_the_step_before(ledger), dict[str, list[float]]()
    for task, begin, end in zip(tasks.tolist(), first[tasks].tolist(), (first + count)[tasks].tolist(), strict=True):
        (order, step), these = ledger.tasks.tasks[task], quantities[begin:end]
        sizing, those = ledger.shop.orders[order].sizing_at(step), leading.setdefault(order, these)
        for violation in sizing.violations(these):
            yield f"Order {order}, step {step} {violation}."
        if these is not those and sizing.kind != "variable" and not _are_alike(these, those):
            yield f"Order {order}, step {step}: its sublots differ from those of the first step."


def one_machine(ledger: Ledger) -> Iterator[str]:
    """Begun work may be on several machines. The rest then keeps to one of those."""
    for task in np.flatnonzero(ledger.tasks.keeps_machine & (ledger.sublots[1] > 1)).tolist():
        order, step = ledger.tasks.tasks[task]
        ops = [ledger.plan.operations[row] for row in ledger.rows_of(order, step)]
        planned = {op.machine for op in ops if op.key not in ledger.shop.begun}
        begun = {op.machine for op in ops if op.key in ledger.shop.begun}
        if len(planned) > 1 or (begun and not planned <= begun):
            machines = " and ".join(sorted(planned | begun))
            yield f"Order {order}, step {step}: it runs on {machines}, and one_machine keeps it to one machine."


def _unlike_the_step_before(ledger: Ledger) -> Indices:
    """The tasks whose sizes need a check of their own."""
    order, (_, count) = ledger.tasks.order, ledger.sublots
    is_unlike = np.ones(len(order), dtype=bool)
    followers = 1 + np.flatnonzero((np.diff(order) == 0) & (np.diff(count) == 0) & (np.diff(ledger.tasks.left) == 0))
    these, those = ledger.side_by_side(followers, followers - 1)
    is_unlike[followers] = False
    is_unlike[ledger.task[these[ledger.rows.quantity[these] != ledger.rows.quantity[those]]]] = True
    return np.flatnonzero(is_unlike)


def _are_alike(these: list[float], those: list[float]) -> bool:
    return len(these) == len(those) and all(abs(a - b) <= SIZE_TOLERANCE for a, b in zip(these, those, strict=True))
