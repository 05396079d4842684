"""A valid problem with its names resolved, defaults filled in, dates as numbers and stock shared out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from lsdesk.model.calendar import Span
from lsdesk.model.clock import Clock
from lsdesk.model.features import Feature
from lsdesk.model.material import Demand
from lsdesk.model.orders import Order, Product
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.resources import Machine, Resource
from lsdesk.model.routes import Mode
from lsdesk.model.settings import Settings

if TYPE_CHECKING:
    from lsdesk.model.arrays.shop import ShopArrays

__all__ = ["Demand", "Machine", "Order", "Pin", "Product", "Resource", "Shop"]


@dataclass(frozen=True)
class Pin:
    order: str
    step: str
    sublot: int
    machine: str | None
    quantity: float | None
    start: float | None

    @property
    def key(self) -> Key:
        return self.order, self.step, self.sublot


@dataclass(frozen=True, eq=False, repr=False)
class Shop:
    """Made by `validation.checked_shop`. Every mapping is by name, in row order."""

    problem: Problem
    settings: Settings
    clock: Clock
    machines: Mapping[str, Machine]
    resources: Mapping[str, Resource]
    products: Mapping[str, Product]
    orders: Mapping[str, Order]
    demands: tuple[Demand, ...]  # in the order in which they were pegged
    spare_stock: Mapping[str, float]  # by product: the units on hand that nothing takes
    changeovers: Mapping[tuple[str | None, str, str], float]  # by (machine or group or None, from, to)
    pins: tuple[Pin, ...]  # none is on a begun operation: what has happened overrules what was meant to
    now: float  # no setup or run that has not begun starts earlier
    begun: Mapping[Key, Operation]  # done or running; whatever feeds one of them has begun too, or is counted
    begun_pauses: Mapping[Key, tuple[Span, ...]]  # where the crews of a running operation are too few

    @cached_property
    def arrays(self) -> "ShopArrays":
        from lsdesk.model.arrays.shop import ShopArrays

        return ShopArrays(self.orders, self.machines, self.resources)

    @cached_property
    def features(self) -> frozenset[Feature]:
        settings, orders, machines = self.settings, self.orders_to_make, self.machines.values()
        routes = [list(route.values()) for route in {id(order.steps): order.steps for order in orders}.values()]
        steps = [step for route in routes for step in route]
        kinds, idle_rules = {order.sizing.kind for order in orders}, {machine.no_idle for machine in machines}
        modes = [mode for step in steps for mode in step.modes.values()]
        machine_kinds = {self.machines[name].kind for name in {mode.machine for mode in modes}}
        needed = [self.resources[name] for name in {need.resource for mode in modes for need in mode.needs}]
        pegs = [peg for demand in self.demands for peg in demand.pegs]
        uses = {
            Feature.COMPLETION: settings.objective == "completion",
            Feature.TARDINESS: settings.objective == "tardiness",
            Feature.COST: settings.objective == "cost",
            Feature.WIP_COST: settings.objective == "cost" and settings.wip_cost,
            Feature.EQUAL_SUBLOTS: "equal" in kinds,
            Feature.IDENTICAL_SUBLOTS: "identical" in kinds,
            Feature.VARIABLE_SUBLOTS: "variable" in kinds,
            Feature.PACKS: any(order.sizing.pack for order in orders),
            Feature.TOTAL_SUBLOTS: settings.total_sublots is not None,
            Feature.NO_INTERMINGLING: not all(order.rules.intermingling for order in orders),
            Feature.RELEASES: any(order.release for order in orders),
            Feature.ALTERNATIVE_MACHINES: any(len(step.modes) > 1 for step in steps),
            Feature.BRANCHES: any(
                [s.after for s in route] != [(), *((s.name,) for s in route[:-1])] for route in routes
            ),
            Feature.SETUPS: any(mode.setup_time for mode in modes),
            Feature.CHANGEOVERS: self.changeovers,
            Feature.DETACHED_SETUPS: settings.setups == "detached",
            Feature.SAME_SEQUENCE: settings.same_sequence,
            Feature.NO_WAIT: settings.no_wait,
            Feature.NO_IDLE_IN_ORDER: "order" in idle_rules,
            Feature.NEVER_IDLE: "machine" in idle_rules,
            Feature.CALENDARS: not all(machine.calendar.always_works for machine in machines),
            Feature.CAPACITIES: any(machine.capacity < math.inf for machine in machines),
            Feature.PINS: self.pins,
            Feature.PINNED_STARTS: any(pin.start is not None for pin in self.pins),
            Feature.REPLANNING: self.now or self.begun,
            Feature.CREWS: not all(resource.is_tool for resource in needed),
            Feature.TOOLS: any(resource.is_tool for resource in needed),
            Feature.RESOURCE_CALENDARS: any(resource.availability.varies for resource in needed),
            Feature.PARTS: any(peg.order is not None for peg in pegs),
            Feature.MATERIAL: any(peg.at for peg in pegs) or any(d.short and d.short_from for d in self.demands),
            Feature.BATCH_MACHINES: "batch" in machine_kinds,
            Feature.UNLIMITED_MACHINES: "unlimited" in machine_kinds,
            Feature.REPORTED_WORK: any(order.left for order in orders),
            Feature.SPLIT_PENALTY: settings.split_penalty,
            Feature.ONE_MACHINE: any(
                len(step.modes) > 1 for order in orders if order.rules.one_machine for step in order.steps.values()
            ),
        }
        return frozenset(feature for feature, is_used in uses.items() if is_used)

    @cached_property
    def running(self) -> frozenset[Key]:
        """The begun operations that are not done."""
        rows = (row for row in self.problem.rows("progress") if "end" not in row)
        return frozenset(self.begun.keys() & {(row.get("order"), row.get("step"), row.get("sublot")) for row in rows})

    @cached_property
    def last_begun(self) -> Mapping[str, Operation]:
        """For each machine with begun work, the operation that ends last. It leaves its setup behind."""
        return {op.machine: op for op in sorted(self.begun.values(), key=lambda op: (op.end, op.start))}

    @cached_property
    def demands_by_task(self) -> Mapping[tuple[str, str], list[Demand]]:
        """By order and step."""
        demands: dict[tuple[str, str], list[Demand]] = {}
        for demand in self.demands:
            demands.setdefault((demand.order, demand.step), []).append(demand)
        return demands

    @property
    def orders_to_make(self) -> list[Order]:
        return [order for order in self.orders.values() if order.need]

    def with_pins(self, problem: Problem, pins: tuple[Pin, ...]) -> "Shop":
        """For a `problem` that differs in these pins alone. Nothing is resolved again."""
        shop = replace(self, problem=problem, pins=pins)
        vars(shop)["arrays"] = self.arrays
        return shop

    def mode(self, operation: Operation) -> Mode:
        """The routing's times and cost for `operation`."""
        return self.orders[operation.order].steps[operation.step].modes[operation.machine]

    def setup_time(self, machine: str, before: tuple[str, str] | None, now: tuple[str, str]) -> float:
        """The setup on `machine` for the (product, step) `now`, when `before` ran last.

        A load takes the longest of its members' setups.
        """
        mode = self.products[now[0]].steps[now[1]].modes[machine]
        if (kind := self.machines[machine].kind) != "single":
            last = self.products[before[0]].steps[before[1]].modes[machine] if before and kind == "batch" else None
            return 0 if last and last.recipe == mode.recipe else mode.setup_time
        if before == now:
            return 0
        if before and before[0] != now[0]:
            changeover = self.changeover(machine, before[0], now[0])
            if changeover is not None:
                return changeover
        return mode.setup_time

    def changeover(self, machine: str, source: str, target: str) -> float | None:
        """The time of the most specific changeover row from one product to another, if any matches."""
        if not self.changeovers or self.machines[machine].kind != "single":
            return None
        matches = (
            self.changeovers.get((scope, old, new))
            for scope in (machine, self.machines[machine].group, None)
            for old in (source, self.products[source].family)
            for new in (target, self.products[target].family)
            if old is not None and new is not None
        )
        return next((time for time in matches if time is not None), None)
