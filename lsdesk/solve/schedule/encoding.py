"""From a shop to the tables that the kernels read."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple, Self, get_args, get_type_hints

import numpy as np

from lsdesk.model.errors import LsdeskError
from lsdesk.model.features import FORMAT_1, Feature, unsupported
from lsdesk.model.figures import idle_stock_cost
from lsdesk.model.plan import Key
from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Product, Shop
from lsdesk.solve.costs import begun_cost, sublot_cost
from lsdesk.solve.native.kernel import NONE, Ints
from lsdesk.solve.native.records import record_type, records
from lsdesk.solve.schedule.arcs import Arcs
from lsdesk.solve.schedule.changeovers import ChangeoverTables
from lsdesk.solve.schedule.data import (
    ArcRow,
    MachineRow,
    ModeRow,
    OpRow,
    OrderRow,
    ProblemData,
    Rules,
    SpanRow,
    TaskRow,
)
from lsdesk.solve.sizes import EvenSizes, fixed_parts

SUPPORTED = FORMAT_1

_GOALS = ("makespan", "completion", "tardiness", "cost")
_SUBLOTS = ("equal", "identical", "consistent", "variable")
_NO_IDLE = ("off", "order", "machine")
_ON_SPLITTING = {Feature.EQUAL_SUBLOTS, Feature.IDENTICAL_SUBLOTS, Feature.VARIABLE_SUBLOTS, Feature.NO_IDLE_IN_ORDER}


class Restriction(NamedTuple):
    """Stricter rules than the shop's, under which every plan is valid still."""

    most_sublots: int  # unless an order's rules or pins call for more
    is_consistent: bool = False  # sublots keep their sizes from step to step
    in_blocks: bool = False  # the sublots of a step take one turn together


@dataclass
class Encoding:
    """Problem data, and the names behind its indices. Build it with `encode`."""

    shop: Shop
    restriction: Restriction
    packed: ProblemData  # as record arrays
    orders: list[Order]
    tasks: dict[tuple[str, str], int] = field(repr=False)  # by order and step

    @cached_property
    def data(self) -> ProblemData:
        """As lists of named tuples."""
        rows = {name: get_args(hint)[0] for name, hint in get_type_hints(ProblemData).items() if "Row" in str(hint)}
        tables: dict[str, Any] = {name: list(map(row._make, self.table(name).tolist())) for name, row in rows.items()}
        return self.packed._replace(**tables)

    def table(self, name: str) -> np.ndarray:
        """To be read by column."""
        return np.asarray(getattr(self.packed, name))

    @cached_property
    def features(self) -> frozenset[Feature]:
        """Those of the shop, under the restriction."""
        orders, features = self.table("orders"), set(self.shop.features) - {Feature.NO_INTERMINGLING}
        features -= _ON_SPLITTING if (orders["slots"] == 1).all() else set()
        features -= {Feature.VARIABLE_SUBLOTS} if self.restriction.is_consistent else set()
        features |= {Feature.NO_INTERMINGLING} if (orders["slots"][orders["is_block"]] > 1).any() else set()
        return frozenset(features)

    @cached_property
    def even_sizes(self) -> EvenSizes:
        return EvenSizes(self.shop)

    def op(self, key: Key) -> int:
        return int(self.table("tasks")["first_op"][self.tasks[key[:2]]]) + key[2] - 1

    @cached_property
    def task_names(self) -> np.ndarray:
        """A row of orders, and one of steps."""
        return np.array(list(self.tasks), dtype=object).T

    def key(self, op: int) -> Key:
        row = self.table("ops")[op]
        order, step = self.task_names[:, row["task"]]
        return order, step, int(row["slot"]) + 1

    def modes(self, tasks: Ints, machines: list[str], machine: Ints) -> Ints:
        """The mode of each task on `machines[machine]`; NONE if that cannot do it."""
        index, rows = {name: number for number, name in enumerate(self.shop.machines)}, self.table("tasks")[tasks]
        wanted, found = np.array([index.get(name, NONE) for name in machines], int)[machine], np.full(len(tasks), NONE)
        for offset in range(rows["modes"].max(initial=0)):
            mode = rows["first_mode"] + np.minimum(offset, rows["modes"] - 1)
            found = np.where(self.table("modes")["machine"][mode] == wanted, mode, found)
        return found

    def with_pins(self, shop: Shop) -> Self:
        """For a shop that differs in its pins alone, all of which have a slot."""
        ops, orders, pins = self.table("ops").copy(), self.table("orders").copy(), list(fixed_parts(shop).values())
        ops["is_required"], ops["pinned_mode"], ops["pinned_size"], ops["pinned_start"] = False, NONE, -1, -1
        pinned = np.array([self.op(pin.key) for pin in pins], int)
        modes = self.modes(ops["task"][pinned], [pin.machine or "" for pin in pins], np.arange(len(pins)))
        ops["pinned_mode"][pinned] = modes
        ops["pinned_size"][pinned] = [-1 if pin.quantity is None else pin.quantity for pin in pins]
        ops["pinned_start"][pinned] = [-1 if pin.start is None else pin.start for pin in pins]
        for op, pin in zip(pinned.tolist(), pins, strict=True):
            ops["is_required"][op + 1 - pin.sublot : op + 1] = True
        orders["is_pinned"] = np.isin(np.arange(len(orders)), ops["order"][pinned])
        tables: dict[str, Any] = {"ops": ops, "orders": orders, "rules": _rules(shop, orders["slots"])}
        return replace(self, shop=shop, packed=self.packed._replace(**tables))


def encode(shop: Shop, restriction: Restriction) -> Encoding:
    if lacking := unsupported(shop.features, SUPPORTED):
        raise LsdeskError(f"This version of lsdesk cannot plan with {lacking}.")
    return _Encoder(shop, restriction).encoding().with_pins(shop)


def _rules(shop: Shop, slots: Ints) -> Rules:
    settings, features = shop.settings, shop.features
    never_idle, is_split = Feature.NEVER_IDLE in features, bool((slots > 1).any())
    return Rules(
        goal=_GOALS.index(settings.objective),
        whole=settings.whole_units,
        detached=settings.setups == "detached",
        no_wait=settings.no_wait,
        same_sequence=settings.same_sequence,
        total_sublots=settings.total_sublots or 0,
        holds_back=settings.no_wait or never_idle or (Feature.NO_IDLE_IN_ORDER in features and is_split),
        never_idle=never_idle,
        tallies=bool(features & {Feature.COST, Feature.CAPACITIES, Feature.PINNED_STARTS}),
        total_weight=float(sum(order.weight for order in shop.orders.values()) or 1),
        makespan_cost=float(settings.makespan_cost),
        late_cost=float(settings.late_cost),
        wip_cost=float(settings.wip_cost * (Feature.COST in features)),
        fixed_cost=float(idle_stock_cost(shop) + begun_cost(shop)) if Feature.COST in features else 0.0,
    )


class _Encoder:
    def __init__(self, shop: Shop, restriction: Restriction) -> None:
        self.shop, self.restriction = shop, restriction
        self.machine_index = {name: index for index, name in enumerate(shop.machines)}
        self.product_index = {name: index for index, name in enumerate(shop.products)}
        self.unbroken = {name for name, machine in shop.machines.items() if machine.no_idle == "order"}
        self.changeovers, self.even_sizes = ChangeoverTables(shop), EvenSizes(shop)
        self.pinned = {order for order, _, _ in fixed_parts(shop)}
        self.first_modes: dict[tuple[str, str], int] = {}  # by product and step
        self.modes: list[ModeRow] = []
        self.spans: list[SpanRow] = []

    def encoding(self) -> Encoding:
        orders = self.shop.orders_to_make
        rows = list(map(self._order, orders, accumulate((len(order.steps) for order in orders), initial=0)))
        steps = [(index, order, step) for index, order in enumerate(orders) for step in order.steps.values()]
        numbers = {(order.name, step.name): task for task, (_, order, step) in enumerate(steps)}
        arcs = Arcs(orders, rows, numbers)
        tasks = records(TaskRow, (self._task(task, *each, arcs) for task, each in enumerate(steps)))
        order_rows, machines = records(OrderRow, rows), records(MachineRow, self._machines())
        packed = ProblemData(
            _rules(self.shop, order_rows["slots"]),
            *(order_rows, tasks, self._ops(order_rows, tasks), records(ArcRow, arcs), records(ModeRow, self.modes)),
            *(machines, records(SpanRow, self.spans), self.changeovers.times()),
        )
        return Encoding(self.shop, self.restriction, packed, orders, numbers)

    def _order(self, order: Order, first_task: int) -> OrderRow:
        sizing, steps, fewest = order.sizing, order.steps.values(), order.sizing.counts[0]
        if order.name in self.pinned:
            fewest = max(len(self.even_sizes.of(order, step, 1)) for step in order.steps)
        must_not_idle = bool(self.unbroken) and any(self.unbroken & step.modes.keys() for step in steps)
        return OrderRow(
            first_task=first_task,
            tasks=len(steps),
            slots=min(sizing.counts[-1], max(fewest, self.restriction.most_sublots)),
            sublots=_SUBLOTS.index("consistent" if self.restriction.is_consistent else sizing.kind),
            release=max(order.release, self.shop.now),
            due=math.inf if order.due is None else order.due,
            weight=order.weight,
            holding_cost=order.product.holding_cost,
            min_count=sizing.min_count,
            min_size=sizing.min_size,
            max_size=sizing.max_size,
            grain=sizing.grain,
            is_block=self.restriction.in_blocks or must_not_idle or not order.rules.intermingling,
            is_pinned=False,
        )

    def _task(self, task: int, index: int, order: Order, step: Step, arcs: Arcs) -> TaskRow:
        if (name := (order.product.name, step.name)) not in self.first_modes:
            self.first_modes[name] = len(self.modes)
            self.modes += (self._mode(order.product, step, mode) for mode in step.modes.values())
        modes, flags = (self.first_modes[name], len(step.modes)), (not step.feeds, arcs.is_pooled(task))
        return TaskRow(index, arcs.first_ops[task], *modes, *arcs.span(task), *flags, order.sizing_at(step.name).need)

    def _mode(self, product: Product, step: Step, mode: Mode) -> ModeRow:
        owners = self.machine_index[mode.machine], self.product_index[product.name]
        times = mode.unit_time, mode.setup_time, mode.sublot_time, mode.transfer_time
        costs = mode.unit_cost, sublot_cost(self.shop, step, mode)
        return ModeRow(*owners, *times, *costs, *self.changeovers.indices(mode.machine, product))

    def _ops(self, orders: np.ndarray, tasks: np.ndarray) -> Any:
        task = np.repeat(np.arange(len(tasks)), orders["slots"][tasks["order"]])
        ops, number = np.zeros(len(task), record_type(OpRow)), np.arange(len(task))
        for name in set(OpRow._fields) & set(TaskRow._fields):
            ops[name] = tasks[name][task]
        ops["task"], ops["slot"], ops["release"] = (
            task,
            number - tasks["first_op"][task],
            orders["release"][ops["order"]],
        )
        is_block = orders["is_block"][ops["order"]]
        if self.shop.settings.same_sequence:
            ops["unit"] = -2 - tasks["first_op"][orders["first_task"][ops["order"]]] - ops["slot"] * ~is_block
        else:
            ops["unit"] = np.where(is_block, -2 - tasks["first_op"][task], number)
        return ops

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
