"""Builds the problem data for a shop, but for its pins."""

import math
from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from lsdesk.model.features import Feature
from lsdesk.model.figures import idle_stock_cost
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import SMALLEST
from lsdesk.solve.costs import begun_cost
from lsdesk.solve.native.kernel import NONE, Ints
from lsdesk.solve.native.records import record_type, records
from lsdesk.solve.schedule.arcs import Arcs
from lsdesk.solve.schedule.data import (
    ArcRow,
    MachineRow,
    ModeRow,
    NeedRow,
    OpRow,
    OrderRow,
    PlannedRow,
    ProblemData,
    ResourceRow,
    Rules,
    SpanRow,
    StepRow,
    TaskRow,
)
from lsdesk.solve.schedule.equipment import Equipment
from lsdesk.solve.sizes import EvenSizes, fixed_parts, round_size, sliver_size

_GOALS = ("makespan", "completion", "tardiness", "cost")
_SUBLOTS = ("equal", "identical", "consistent", "variable")


class Restriction(NamedTuple):
    """Stricter rules than the shop's, under which every plan is valid still."""

    most_sublots: int  # unless an order's rules or pins call for more
    is_consistent: bool = False  # sublots keep their sizes from step to step, unless work is reported
    in_blocks: bool = False  # the sublots of a step take one turn together
    is_round: bool = False  # odd sizes cost as much as a split


def suppliers_first(shop: Shop) -> list[Order]:
    """The orders to make: level by level of the bills, and within a level in row order."""
    suppliers, levels = defaultdict[str, set[str]](set), defaultdict[str, int](int)
    for demand in shop.demands:
        suppliers[demand.order] |= {peg.order for peg in demand.pegs if peg.order}
    for name in TopologicalSorter(suppliers).static_order():
        levels[name] = max((levels[supplier] + 1 for supplier in suppliers.get(name, ())), default=0)
    return sorted(shop.orders_to_make, key=lambda order: levels[order.name])


def problem_data(
    shop: Shop, restriction: Restriction, orders: list[Order], numbers: dict[tuple[str, str], int]
) -> ProblemData:
    """`numbers` are those of the tasks, by order and step."""
    rows, equipment = list(_order_rows(shop, restriction, orders)), Equipment(shop)
    arcs = Arcs(shop, orders, rows, numbers)
    steps = [(index, order, step) for index, order in enumerate(orders) for step in order.steps.values()]
    tasks = records(
        TaskRow,
        (
            (
                *(index, arcs.first_ops[task], equipment.first_mode(order.product, step), len(step.modes)),
                *(*arcs.span(task), not step.feeds, arcs.is_pooled(task)),
                *(order.rules.one_machine and len(step.modes) > 1, order.sizing_at(step.name).need),
            )
            for task, (index, order, step) in enumerate(steps)
        ),
    )
    order_rows, modes = records(OrderRow, rows), records(ModeRow, equipment.modes)
    machines = records(MachineRow, equipment.machines)
    is_single = (modes["recipe"] == NONE) & ~machines["is_unlimited"][modes["machine"]]
    singles = np.append(0, np.cumsum(is_single))
    is_block = order_rows["is_block"][tasks["order"]] & (
        singles[tasks["first_mode"] + tasks["modes"]] > singles[tasks["first_mode"]]
    )
    return ProblemData(
        *(rules_of(shop, order_rows["slots"]), order_rows, tasks, _ops(shop, order_rows, tasks, is_block)),
        *(records(ArcRow, arcs), modes, machines, records(SpanRow, equipment.spans), records(NeedRow, equipment.needs)),
        *(records(ResourceRow, equipment.resources), records(StepRow, equipment.steps), equipment.changeovers.times()),
        records(PlannedRow, ()),
    )


def rules_of(shop: Shop, slots: Ints) -> Rules:
    settings, features, calendars = shop.settings, shop.features, [each.calendar for each in shop.machines.values()]
    never_idle, is_split = Feature.NEVER_IDLE in features, bool((slots > 1).any())
    shares = bool(features & {Feature.CREWS, Feature.TOOLS, Feature.BATCH_MACHINES})
    can_overrun = shares or any(calendar.closes < math.inf for calendar in calendars)
    settled = [min(each.steady, each.closes) for each in calendars] + [
        r.availability.steady for r in shop.resources.values()
    ]
    return Rules(
        goal=_GOALS.index(settings.objective),
        whole=settings.whole_units,
        detached=settings.setups == "detached",
        no_wait=settings.no_wait,
        same_sequence=settings.same_sequence,
        total_sublots=settings.total_sublots or 0,
        holds_back=settings.no_wait or never_idle or (Feature.NO_IDLE_IN_ORDER in features and is_split),
        never_idle=never_idle,
        tallies=can_overrun or bool(features & {Feature.COST, Feature.CAPACITIES, Feature.PINNED_STARTS}),
        shares=shares,
        has_loads=Feature.BATCH_MACHINES in features,
        has_parts=Feature.PARTS in features,
        now=float(shop.now),
        steady=float(max(settled)),
        week=7 * shop.clock.day,
        split_penalty=float(settings.split_penalty),
        total_weight=float(sum(order.weight for order in shop.orders.values()) or 1),
        makespan_cost=float(settings.makespan_cost),
        late_cost=float(settings.late_cost),
        wip_cost=float(settings.wip_cost * (Feature.COST in features)),
        fixed_cost=float(idle_stock_cost(shop) + begun_cost(shop)) if Feature.COST in features else 0.0,
    )


def _order_rows(shop: Shop, restriction: Restriction, orders: list[Order]) -> Iterator[OrderRow]:
    unbroken = {name for name, machine in shop.machines.items() if machine.no_idle == "order"}
    even_sizes, pinned = EvenSizes(shop), {order for order, _, _ in fixed_parts(shop)}
    for order, first_task in zip(orders, accumulate((len(order.steps) for order in orders), initial=0), strict=False):
        sizing, fewest = order.sizing, order.sizing.counts[0]
        if order.name in pinned:
            fewest = max(len(even_sizes.of(order, step, 1)) for step in order.steps)
        must_not_idle = bool(unbroken) and any(unbroken & step.modes.keys() for step in order.steps.values())
        yield OrderRow(
            first_task=first_task,
            tasks=len(order.steps),
            first_last=first_task + [bool(step.feeds) for step in order.steps.values()].index(False),
            slots=min(sizing.counts[-1], max(fewest, restriction.most_sublots)),
            sublots=_SUBLOTS.index("consistent" if restriction.is_consistent and not order.left else sizing.kind),
            release=max(order.release, shop.now),
            due=math.inf if order.due is None else order.due,
            weight=order.weight,
            holding_cost=order.product.holding_cost,
            min_count=sizing.min_count,
            min_size=max(sizing.min_size, 2 * SMALLEST),  # the kernels forgive a hair
            max_size=sizing.max_size,
            grain=sizing.grain,
            round_size=round_size(sizing)
            if restriction.is_round and order.name not in pinned and not order.left
            else 0,
            sliver=sliver_size(sizing),
            is_block=restriction.in_blocks or must_not_idle or not order.rules.intermingling,
            is_pinned=False,
        )


def _ops(shop: Shop, orders: np.ndarray, tasks: np.ndarray, is_block: np.ndarray) -> Any:
    task = np.repeat(np.arange(len(tasks)), orders["slots"][tasks["order"]])
    ops, number = np.zeros(len(task), record_type(OpRow)), np.arange(len(task))
    for name in set(OpRow._fields) & set(TaskRow._fields):
        ops[name] = tasks[name][task]
    ops["task"], ops["slot"] = task, number - tasks["first_op"][task]
    ops["release"] = orders["release"][ops["order"]]
    if shop.settings.same_sequence:
        ops["unit"] = -2 - tasks["first_op"][orders["first_task"][ops["order"]]] - ops["slot"] * ~is_block[task]
    else:
        ops["unit"] = np.where(is_block[task], -2 - tasks["first_op"][task], number)
    return ops
