"""From a shop to the tables that the kernels read."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lsdesk.model.figures import idle_stock_cost
from lsdesk.model.plan import Key
from lsdesk.model.routes import Step
from lsdesk.model.shop import Order, Product, Shop
from lsdesk.solve.costs import begun_cost, sublot_cost
from lsdesk.solve.native.kernel import NONE
from lsdesk.solve.native.records import packed
from lsdesk.solve.schedule.changeovers import ChangeoverTables
from lsdesk.solve.schedule.data import (
    MachineRow,
    ModeRow,
    OpRow,
    OrderRow,
    ProblemData,
    Rules,
    SpanRow,
    TaskRow,
)
from lsdesk.solve.search.restriction import AS_GIVEN, Restriction
from lsdesk.solve.sizes import EvenSizes, fixed_parts

_GOALS = ("makespan", "completion", "tardiness", "cost")
_SUBLOTS = ("equal", "identical", "consistent", "variable")
_NO_IDLE = ("off", "order", "machine")
# Unused slots slow the search, so with many tasks an order gets fewer than it may have sublots, if its sizes allow.
_ROOMY, _USUAL_SLOTS = 6000, 8


class _Route(NamedTuple):
    """What all orders of a product share. Steps are counted from 0."""

    first_modes: list[int]
    feeders: list[list[int]]
    feds: list[list[int]]
    is_block: bool


@dataclass
class Encoding:
    """A plant, and the names behind its indices. Build it with `encode`."""

    shop: Shop
    data: ProblemData
    orders: list[Order]
    steps: list[Step]  # by task
    even_sizes: EvenSizes
    tasks: dict[tuple[str, str], int] = field(repr=False)  # by order and step

    @cached_property
    def machine_names(self) -> list[str]:
        return list(self.shop.machines)

    @property
    def has_calendars(self) -> bool:
        return any(machine.spans for machine in self.data.machines)

    @cached_property
    def packed(self) -> ProblemData:
        return packed(self.data)

    @property
    def packed_ops(self) -> np.ndarray:
        """The table of ops, to be read by column."""
        return np.asarray(self.packed.ops)

    def op(self, key: Key) -> int:
        return self.data.tasks[self.tasks[key[:2]]].first_op + key[2] - 1

    def mode(self, task: int, machine: str) -> int:
        """NONE if the machine cannot do the task."""
        names = list(self.steps[task].modes)
        return self.data.tasks[task].first_mode + names.index(machine) if machine in names else NONE


def encode(shop: Shop, *, most_sublots: int | None = None, restriction: Restriction = AS_GIVEN) -> Encoding:
    """With `most_sublots`, no order gets more slots than that, unless its rules or pins call for them."""
    return _Encoder(shop, most_sublots, restriction).encoding()


class _Encoder:
    def __init__(self, shop: Shop, most_sublots: int | None, restriction: Restriction) -> None:
        self.shop, self.restriction = shop, restriction
        self.machine_index = {name: index for index, name in enumerate(shop.machines)}
        self.changeovers = ChangeoverTables(shop)
        self.pins = fixed_parts(shop)
        self.even_sizes = EvenSizes(shop)
        self.last_pinned: dict[tuple[str, str], int] = {}
        for order, step, sublot in sorted(self.pins):
            self.last_pinned[order, step] = sublot
        task_count = sum(len(order.steps) for order in shop.orders_to_make)
        self.most_sublots = most_sublots or max(_USUAL_SLOTS, _ROOMY // max(1, task_count))
        self.routes: dict[str, _Route] = {}
        self.orders: list[OrderRow] = []
        self.tasks: list[TaskRow] = []
        self.ops: list[OpRow] = []
        self.modes: list[ModeRow] = []
        self.spans: list[SpanRow] = []
        self.links: list[int] = []
        self.flows: list[int] = []

    def encoding(self) -> Encoding:
        orders = self.shop.orders_to_make
        for order in orders:
            self._add_order(order)
        machines = list(self._machines())
        links, flows = (np.array(indices, dtype=np.int64) for indices in (self.links, self.flows))
        data = ProblemData(
            self._rules(),
            *(self.orders, self.tasks, self.ops, self.modes, machines, self.spans),
            *(links, flows, self.changeovers.times()),
        )
        names = [(order.name, step) for order in orders for step in order.steps]
        steps = [step for order in orders for step in order.steps.values()]
        tasks = {name: index for index, name in enumerate(names)}
        return Encoding(self.shop, data, orders, steps, self.even_sizes, tasks)

    def _rules(self) -> Rules:
        shop, settings = self.shop, self.shop.settings
        idle_rules = {machine.no_idle for machine in shop.machines.values()}
        is_whole = all(order.slots == 1 for order in self.orders)  # then the rules on sublots say nothing
        is_costed = settings.objective == "cost"
        is_capped = any(machine.capacity < math.inf for machine in shop.machines.values())
        return Rules(
            goal=_GOALS.index(settings.objective),
            sublots=_SUBLOTS.index("consistent" if is_whole or self.restriction.is_consistent else settings.sublots),
            whole=settings.whole_units,
            detached=settings.setups == "detached",
            no_wait=settings.no_wait,
            same_sequence=settings.same_sequence,
            total_sublots=settings.total_sublots or 0,
            holds_back=settings.no_wait or "machine" in idle_rules or ("order" in idle_rules and not is_whole),
            never_idle="machine" in idle_rules,
            tallies=is_costed or is_capped or any(pin.start is not None for pin in shop.pins),
            total_weight=float(sum(order.weight for order in shop.orders.values()) or 1),
            makespan_cost=float(settings.makespan_cost),
            late_cost=float(settings.late_cost),
            wip_cost=float(settings.wip_cost if is_costed else 0),
            fixed_cost=float(idle_stock_cost(shop) + begun_cost(shop)),
        )

    def _machines(self) -> Iterator[MachineRow]:
        first_spans: dict[int, int] = {}
        for machine in self.shop.machines.values():
            calendar = machine.calendar
            if id(calendar) not in first_spans:
                first_spans[id(calendar)] = len(self.spans)
                self.spans += map(SpanRow, *zip(*calendar.spans, strict=True), calendar.worked_before)
            yield MachineRow(
                first_span=first_spans[id(calendar)],
                spans=0 if calendar.always_works else len(calendar.spans),
                steady=calendar.steady,
                week=calendar.week,
                weekly_work=calendar.weekly_work if calendar.week < math.inf else 0.0,
                listed_work=calendar.worked_before[-1],
                capacity=machine.capacity,
                no_idle=_NO_IDLE.index(machine.no_idle),
                setup_cost=machine.setup_cost,
                worked_by_now=calendar.worked(self.shop.now),
            )

    def _route(self, product: Product) -> _Route:
        if product.name in self.routes:
            return self.routes[product.name]
        steps, first_modes = product.steps.values(), []
        for step in steps:
            first_modes.append(len(self.modes))
            for mode in step.modes.values():
                self.modes.append(
                    ModeRow(
                        self.machine_index[mode.machine],
                        len(self.routes),
                        *(mode.unit_time, mode.setup_time, mode.sublot_time, mode.transfer_time),
                        mode.unit_cost,
                        sublot_cost(self.shop, step, mode),
                        *self.changeovers.indices(mode.machine, product),
                    )
                )
        number = {name: index for index, name in enumerate(product.steps)}
        must_not_idle = any(self.shop.machines[name].no_idle == "order" for step in steps for name in step.modes)
        route = self.routes[product.name] = _Route(
            first_modes,
            feeders=[[number[name] for name in step.after] for step in steps],
            feds=[[number[name] for name in step.feeds] for step in steps],
            is_block=self.restriction.in_blocks or must_not_idle or not product.rules.intermingling,
        )
        return route

    def _add_order(self, order: Order) -> None:
        route, sizing = self._route(order.product), order.sizing
        pinned = max(self.last_pinned.get((order.name, step), 0) for step in order.steps)
        fewest = max(len(self.even_sizes.of(order, step, 1)) for step in order.steps) if pinned else sizing.counts[0]
        slots = min(sizing.counts[-1], max(fewest, self.most_sublots))
        row = OrderRow(
            first_task=len(self.tasks),
            tasks=len(order.steps),
            slots=slots,
            need=order.need,
            release=max(order.release, self.shop.now),
            due=math.inf if order.due is None else order.due,
            weight=order.weight,
            holding_cost=order.product.holding_cost,
            min_count=sizing.min_count,
            min_size=sizing.min_size,
            max_size=sizing.max_size,
            grain=sizing.grain,
            is_block=route.is_block,
            is_pinned=bool(pinned),
        )
        first_op = len(self.ops)
        for number, step in enumerate(order.steps.values()):
            feeders, feds = route.feeders[number], route.feds[number]
            self.tasks.append(
                TaskRow(
                    *(len(self.orders), len(self.ops), route.first_modes[number], len(step.modes)),
                    *(len(self.links), len(feeders), len(self.links) + len(feeders), len(feds)),
                )
            )
            self.links += [row.first_task + other for other in feeders + feds]
            for slot in range(slots):
                self._add_op(order, row, step, slot, first_op, len(feeders))
                self.flows += [first_op + other * slots + slot for other in feeders + feds]
        self.orders.append(row)

    def _add_op(self, order: Order, row: OrderRow, step: Step, slot: int, first_op: int, inputs: int) -> None:
        op, flow = len(self.ops), len(self.flows)
        if self.shop.settings.same_sequence:
            unit = -2 - (first_op if row.is_block else first_op + slot)
        else:
            unit = -2 - (op - slot) if row.is_block else op
        is_required, mode, size, start = False, NONE, -1.0, -1.0
        if row.is_pinned:
            is_required = slot < self.last_pinned.get((order.name, step.name), 0)
            if pin := self.pins.get((order.name, step.name, slot + 1)):
                if pin.machine is not None:
                    mode = self.tasks[-1].first_mode + list(step.modes).index(pin.machine)
                size, start = (-1.0 if value is None else value for value in (pin.quantity, pin.start))
        self.ops.append(
            OpRow(
                *(len(self.orders), len(self.tasks) - 1, slot, unit, flow, inputs, flow + inputs, len(step.feeds)),
                *(row.release, is_required, mode, size, start),
            )
        )
