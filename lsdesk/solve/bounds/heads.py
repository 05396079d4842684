"""Lists the tasks, with their heads and ends: forwards along each route, and from parts to what they go into."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from graphlib import TopologicalSorter
from operator import attrgetter

from lsdesk.model.features import FORMAT_1, WORKS
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.solve.bounds.material import Material
from lsdesk.solve.bounds.orders import Ends
from lsdesk.solve.bounds.setups import Setups
from lsdesk.solve.bounds.stages import Routing, Stage
from lsdesk.solve.bounds.tasks import Task, free_from

SUPPORTED = FORMAT_1 | WORKS  # by the heads, tails and paths, on which every other bound rests


def open_tasks(shop: Shop, setups: Setups, stop: Callable[[], bool] = lambda: False) -> list[Task]:
    """An order's tasks come together, each after those that feed it. There are none once `stop` is true."""
    begun: dict[tuple[str, str], list[float]] = defaultdict(list)
    for key, op in shop.begun.items():
        begun[key[:2]].append(op.quantity)
    material, tasks = Material(shop), []
    ends = Ends(shop, material)
    for orders in _by_product(shop):
        if stop():
            return []
        routing = Routing(shop, orders[0].product, setups, is_sole=len(orders) == 1)
        orders.sort(key=lambda order: math.inf if order.due is None else order.due)
        routes = [list(_tasks(shop, order, routing.stages(order), begun, material)) for order in orders]
        own = [task for route in routes for task in route]
        # Whichever order a setup serves, it lies between the earliest head and the run of the task that has that head.
        unpaid = dict(routing.setups)
        for task in sorted(own, key=attrgetter("head")):
            task.setups = unpaid.pop(task.step.name, task.setups)
        for route in filter(None, routes):
            ends.settle(route)
            material.add(route)
        tasks += own
    material.extend_tails()
    return tasks


def _by_product(shop: Shop) -> Iterator[list[Order]]:
    """The orders of each product, parts before what they go into."""
    orders, bills = defaultdict(list), TopologicalSorter[str]()
    for order in shop.orders_to_make:
        orders[order.product.name].append(order)
        bills.add(order.product.name)
    for demand in shop.demands:
        if demand.component in orders:
            bills.add(shop.orders[demand.order].product.name, demand.component)
    return map(orders.__getitem__, bills.static_order())


def _tasks(
    shop: Shop,
    order: Order,
    stages: Mapping[str, Stage],
    begun: Mapping[tuple[str, str], list[float]],
    material: Material,
) -> Iterator[Task]:
    heads = dict.fromkeys(stages, max(shop.now, order.release))
    for name, stage in stages.items():
        step, sizing, sizes = stage.step, order.sizing_at(name), begun.get((order.name, name), ())
        if (units := sizing.need - sum(sizes)) <= SIZE_TOLERANCE:
            continue
        head = max(heads[name], material.ready((order.name, name), sum(sizes) + min(units, stage.smallest)))
        if begun:
            head = max(head, min(free_from(shop, machine) for machine in step.modes))
        for fed in () if sizes else step.feeds:
            waiting = order.sizing_at(fed).need - sizing.need  # as reported
            if not waiting or waiting < stages[fed].smallest - SIZE_TOLERANCE:
                heads[fed] = max(heads[fed], head + stage.first_passage)
        repeats = max(0, sizing.counts[0] - len(sizes) - 1) * stage.is_serial
        yield Task(order, step, stage, units, len(sizes), repeats * stage.run.fixed, head, dict.fromkeys(step.modes, 0))
