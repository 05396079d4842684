"""The least that making each order costs, apart from what the makespan and lateness cost."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from lsdesk.model.features import FORMAT_1, WORKS
from lsdesk.model.figures import idle_stock_cost
from lsdesk.model.routes import Mode
from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.paths import largest_sublot, smallest_sublot
from lsdesk.solve.bounds.tasks import Task
from lsdesk.solve.costs import begun_cost, sublot_cost, transfer_cost

SUPPORTED = FORMAT_1 | WORKS


def least_making_cost(shop: Shop, tasks: Sequence[Task], earliest: Mapping[str, float]) -> float:
    if not shop.features <= SUPPORTED:
        return 0.0
    waited = sum(
        op.quantity * (earliest[op.order] - op.end)
        for op in shop.begun.values()
        if shop.orders[op.order].steps[op.step].feeds
    )
    total = idle_stock_cost(shop) + begun_cost(shop) + shop.settings.wip_cost * waited
    for task in tasks:
        total += min(shop.machines[name].setup_cost * time for name, time in task.setups.items())
        total += task.units * min(  # other work may fill up a load, and pay its share
            mode.unit_cost + shop.machines[name].sublot_cost * mode.sublot_time * mode.load_share
            for name, mode in task.step.modes.items()
        )
    # More sublots cost more and wait less. Unless they are variable, an order has one count for all its steps.
    for _, together in groupby(tasks, lambda task: task if task.sizing.kind == "variable" else task.order.name):
        total += _least_over_counts(shop, list(together))
    return total


def _least_over_counts(shop: Shop, tasks: Sequence[Task]) -> float:
    rate, counts = shop.settings.wip_cost, tasks[0].sizing.counts
    each = [min(_own_cost(shop, task, mode) for mode in task.step.modes.values()) for task in tasks]
    return min(
        sum(cost * max(1, band[0] - task.begun) for task, cost in zip(tasks, each, strict=True))
        + (rate and rate * sum(task.units * mean_wait(task, band) for task in tasks if task.step.feeds))
        for band in (_bands(counts) if rate else [counts])
    )


def _own_cost(shop: Shop, task: Task, mode: Mode) -> float:
    """What a sublot cannot share with others."""
    return transfer_cost(shop, task.step, mode) if mode.load_share else sublot_cost(shop, task.step, mode)


def _bands(counts: range) -> Iterator[range]:
    """Small counts one by one, and large ones that differ little together."""
    while counts:
        width = 1 + counts[0] // 8
        yield counts[:width]
        counts = counts[width:]


def mean_wait(task: Task, counts: range) -> float:
    """The least time from the end of a unit's sublot to the order's completion, in the mean over the task's units.

    Let s be the mean size of a unit's sublot, from `units / most` up to the largest size. On average a unit waits

    - for `(units - s) / 2` others on its own machine, if the step is serial, and then for the tail;
    - for `(units + s) / 2` at the bottleneck further on, its own sublot included;
    - for its own sublot to go through all further steps.

    The first falls with s and the others rise. Variable sublots change size, which leaves the first two, uncoupled.
    """
    sizing, run, onward = task.sizing, task.stage.run, task.stage.onward
    is_variable = sizing.kind == "variable"
    most = sizing.counts[-1] if is_variable else counts[-1]
    smallest, low = smallest_sublot(sizing, most), task.units / most
    high = max(low, min(task.units, largest_sublot(sizing, counts[0])))
    falls = run.unit_time / 2 if task.stage.is_serial else 0.0
    behind_own = max(task.tail, onward.fixed + onward.unit_time * smallest) + falls * task.units
    at_neck = onward.fixed + (onward.unit_time - onward.neck_alone) * smallest + onward.neck * task.units / 2
    if is_variable:
        return max(behind_own - falls * high, at_neck + onward.neck_alone / 2 * low)

    def least_with(base: float, rises: float) -> float:
        size = min(high, max(low, (behind_own - base) / (falls + rises))) if falls + rises else low
        return max(behind_own - falls * size, base + rises * size)

    return max(least_with(at_neck, onward.neck_alone / 2), least_with(onward.fixed, onward.unit_time))
