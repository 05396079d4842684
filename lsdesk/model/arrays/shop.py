"""What a shop asks of any plan, as arrays."""

from collections.abc import Mapping
from operator import attrgetter

import numpy as np

from lsdesk.model.arrays import Indices
from lsdesk.model.orders import Order
from lsdesk.model.resources import Machine

_ROUTING = ("unit_time", "setup_time", "sublot_time", "transfer_time", "unit_cost")


class ShopArrays:
    """One entry for each task, which is one step of one order. The tasks of an order lie together."""

    def __init__(self, orders: Mapping[str, Order], machines: Mapping[str, Machine]) -> None:
        tasks = [(order, step) for order in orders.values() for step in order.steps.values()]
        self.tasks = [(order.name, step.name) for order, step in tasks]
        self.task_numbers = {task: number for number, task in enumerate(self.tasks)}
        self.machine_numbers = {name: number for number, name in enumerate(machines)}
        self.order = np.repeat(np.arange(len(orders)), [len(order.steps) for order in orders.values()] or 0)
        self.release = np.array([order.release for order in orders.values()], dtype=float)[self.order]
        self.may_mingle = np.array([order.rules.intermingling for order in orders.values()], bool)[self.order]
        self.feeds = np.array([bool(step.feeds) for _, step in tasks], dtype=bool)
        links = [
            (self.task_numbers[order.name, feeder], number)
            for number, (order, step) in enumerate(tasks)
            for feeder in step.after
        ]
        self.feeders, self.takers = np.array(links, dtype=np.intp).reshape(-1, 2).T

        steps = {(order.product.name, step.name): step for order, step in tasks}
        kinds = {kind: number for number, kind in enumerate(steps)}
        self.kind = np.array([kinds[order.product.name, step.name] for order, step in tasks], dtype=np.intp)
        modes = {
            kind * len(machines) + self.machine_numbers[machine]: mode
            for kind, step in enumerate(steps.values())
            for machine, mode in step.modes.items()
        }
        codes = sorted(modes)
        self._codes = np.array([*codes, len(steps) * len(machines)], dtype=np.intp)  # the last one is never asked for
        values = np.array(list(map(attrgetter(*_ROUTING), map(modes.get, codes))), dtype=float)
        self.routing = dict(zip(_ROUTING, values.reshape(-1, len(_ROUTING)).T, strict=True))

    def modes(self, task: Indices, machine: Indices) -> Indices:
        """Their places in `routing`. Raises KeyError if a task cannot run on its machine."""
        codes = self.kind[task] * len(self.machine_numbers) + machine
        places = np.searchsorted(self._codes, codes)
        if (self._codes[places] != codes).any():
            raise KeyError("a machine that the routing does not allow")
        return places
