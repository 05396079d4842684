"""What a shop asks of any plan, as arrays."""

from collections.abc import Mapping
from operator import attrgetter

import numpy as np

from lsdesk.model.arrays import Indices
from lsdesk.model.arrays.plan import numbered
from lsdesk.model.orders import Order
from lsdesk.model.resources import Machine, Resource

_ROUTING = ("unit_time", "setup_time", "sublot_time", "transfer_time", "unit_cost", "load_share")


class ShopArrays:
    """One entry for each task, which is one step of one order. The tasks of an order lie together."""

    def __init__(
        self, orders: Mapping[str, Order], machines: Mapping[str, Machine], resources: Mapping[str, Resource]
    ) -> None:
        tasks = [(order, step) for order in orders.values() for step in order.steps.values()]
        self.tasks = [(order.name, step.name) for order, step in tasks]
        self.task_numbers = {task: number for number, task in enumerate(self.tasks)}
        self.machine_numbers = {name: number for number, name in enumerate(machines)}
        self.order = np.repeat(np.arange(len(orders)), [len(order.steps) for order in orders.values()] or 0)
        self.release = np.array([order.release for order in orders.values()], dtype=float)[self.order]
        self.may_mingle = np.array([order.rules.intermingling for order in orders.values()], bool)[self.order]
        self.keeps_machine = np.array([order.rules.one_machine for order in orders.values()], bool)[self.order]
        self.is_variable = np.array([order.sizing.kind == "variable" for order in orders.values()], bool)[self.order]
        self.left = np.array([order.need for order in orders.values()], dtype=float)[self.order]
        if any(order.left for order in orders.values()):
            self.left[:] = [order.sizing_at(step.name).need for order, step in tasks]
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
        listed = [modes[code] for code in codes]
        self._codes = np.array([*codes, len(steps) * len(machines)], dtype=np.intp)  # the last one is never asked for
        values = np.array(list(map(attrgetter(*_ROUTING), listed)), dtype=float)
        self.routing = dict(zip(_ROUTING, values.reshape(-1, len(_ROUTING)).T, strict=True))

        self.calendars, self.calendar = numbered(machine.calendar for machine in machines.values())
        self.machine_kind = np.array([machine.kind for machine in machines.values()], dtype=str)
        self.has_loads = bool(self.routing["load_share"].any())
        if self.has_loads:
            self.routing["recipe"] = numbered(mode.recipe for mode in listed)[1].astype(float)

        self.is_tool = np.array([resource.is_tool for resource in resources.values()], dtype=bool)
        numbers = {name: number for number, name in enumerate(resources)}
        needs = [(numbers[name], *amounts) for mode in listed for name, *amounts in mode.needs] if resources else []
        self.has_needs = bool(needs)
        self.needs = np.array(needs, dtype=float).reshape(-1, 3)  # mode by mode: resource, setup and run
        self.need_count = np.array([len(mode.needs) for mode in listed], dtype=np.intp)
        self.first_need = np.cumsum(self.need_count) - self.need_count

    def modes(self, task: Indices, machine: Indices) -> Indices:
        """Their places in `routing`. Raises KeyError if a task cannot run on its machine."""
        codes = self.kind[task] * len(self.machine_numbers) + machine
        places = np.searchsorted(self._codes, codes)
        if (self._codes[places] != codes).any():
            raise KeyError("a machine that the routing does not allow")
        return places
