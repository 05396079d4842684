"""The least that each step of each order takes, and the least that comes before and after it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from operator import attrgetter

from lsdesk.model.features import FORMAT_1
from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Shop
from lsdesk.solve.bounds.setups import Setups
from lsdesk.solve.bounds.stages import Routing, Stage

SUPPORTED = FORMAT_1  # by the heads, tails and paths, on which every other bound rests


@dataclass(slots=True, eq=False)
class Task:
    """The part of one step of one order that has not begun."""

    order: Order
    step: Step
    stage: Stage
    units: float
    begun: int  # sublots of the step that are no part of it
    repeats_time: float  # the sublot time of those that it must have beyond the first, if it has only one machine
    head: float  # no run of it starts sooner, nor an attached setup
    setups: Mapping[str, float]  # per machine; the orders of a product may share one, so only the first has any

    @property
    def kind(self) -> tuple[str, str]:
        """Tasks of one kind need no setup between them."""
        return self.order.product.name, self.step.name

    @property
    def tail(self) -> float:
        """From its last end to the order's completion."""
        return self.stage.tail

    def work(self, mode: Mode) -> float:
        """The run time if one machine does it all. A share of the task takes at least that share of it."""
        return mode.unit_time * self.units + mode.sublot_time + self.repeats_time


def open_tasks(shop: Shop, setups: Setups) -> list[Task]:
    """An order's tasks come together, each after those that feed it."""
    by_product = defaultdict(list)
    for order in shop.orders_to_make:
        by_product[order.product.name].append(order)
    begun: dict[tuple[str, str], list[float]] = defaultdict(list)
    for key, op in shop.begun.items():
        begun[key[:2]].append(op.quantity)
    tasks = []
    for name, orders in by_product.items():
        routing = Routing(shop, shop.products[name], setups, is_sole=len(orders) == 1)
        orders.sort(key=lambda order: math.inf if order.due is None else order.due)
        own = [task for order in orders for task in _tasks(shop, order, routing.stages(order.sizing), begun)]
        # Whichever order a setup serves, it lies between the earliest head and the run of the task that has that head.
        unpaid = dict(routing.setups)
        for task in sorted(own, key=attrgetter("head")):
            task.setups = unpaid.pop(task.step.name, task.setups)
        tasks += own
    return tasks


def free_from(shop: Shop, machine: str) -> float:
    return max(shop.now, shop.last_begun[machine].end) if machine in shop.last_begun else shop.now


def _tasks(
    shop: Shop, order: Order, stages: Mapping[str, Stage], begun: Mapping[tuple[str, str], list[float]]
) -> Iterator[Task]:
    heads = dict.fromkeys(stages, max(shop.now, order.release))
    for name, stage in stages.items():
        step, head, sizes = stage.step, heads[name], begun.get((order.name, name), ())
        if begun:
            head = max(head, min(free_from(shop, machine) for machine in step.modes))
        for fed in () if sizes else step.feeds:
            heads[fed] = max(heads[fed], head + stage.first_passage)
        if (units := order.need - sum(sizes)) > 1e-4:
            repeats = max(0, order.sizing.counts[0] - len(sizes) - 1) if len(step.modes) == 1 else 0
            no_setups = dict.fromkeys(step.modes, 0.0)
            yield Task(order, step, stage, units, len(sizes), repeats * stage.run.fixed, head, no_setups)
