"""The bill of material explosion: adding the orders that make missing parts."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from graphlib import TopologicalSorter
from itertools import count

from lsdesk.model.columns import Row
from lsdesk.model.material import Demand
from lsdesk.model.orders import Order
from lsdesk.model.problem import Problem
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop

_ROUNDING = 1e-6


def with_part_orders(problem: Problem, orders: Collection[str] | None = None) -> Problem:
    """`problem` with an order for each part that is made here and that nothing supplies, through all levels.

    The new orders come last, and each `feeds` the order that takes its parts. With `orders`, only those and their
    parts get any, but also for what they would otherwise take away from the others. Raises DataError.
    """
    shop = checked_shop(problem)
    served = set(shop.orders if orders is None else orders)
    for level in _made_parts_by_level(shop):
        taken = set(shop.orders)
        missing = _missing(shop, level, served)
        if added := [_part_order(shop, demand, units, taken) for demand, units in missing]:
            problem = problem.with_rows("orders", [*problem.rows("orders"), *added])
            served.update(row["order"] for row in added)
            shop = checked_shop(problem)
    return problem


def is_part_order(row: Row) -> bool:
    """Whether `with_part_orders` seems to have added it, so that no ERP system lists it."""
    parent, _, number = str(row.get("order")).rpartition("-")
    return parent == row.get("feeds") and number.isdigit()


def _made_parts_by_level(shop: Shop) -> Iterator[set[str]]:
    """By low-level code: a part comes after every product that takes it, so that its whole demand is known."""
    parents = defaultdict(set)
    for row in shop.problem.rows("components"):
        parents[row["component"]].add(row["product"])
    sorter = TopologicalSorter(parents)
    sorter.prepare()
    while level := sorter.get_ready():
        yield {name for name in level if name in shop.products and shop.products[name].steps}
        sorter.done(*level)


def _missing(shop: Shop, parts: Collection[str], served: Collection[str]) -> Iterator[tuple[Demand, float]]:
    """The units to order for each served order and part, with the demand that needs them first."""
    meant_for = {row["order"]: row.get("feeds") for row in shop.problem.rows("orders")}
    demands: dict[tuple[str, str], list[Demand]] = defaultdict(list)
    short_elsewhere: dict[str, float] = defaultdict(float)
    for demand in (each for each in shop.demands if each.component in parts):
        if demand.order in served:
            demands[demand.order, demand.component].append(demand)
        else:
            short_elsewhere[demand.component] += demand.short
    for (order, part), same in demands.items():
        shared = sum(peg.units for each in same for peg in each.pegs if meant_for.get(peg.order) != order)
        given_back = min(shared, short_elsewhere[part])
        short_elsewhere[part] -= given_back
        if (units := sum(each.short for each in same) + given_back) > _ROUNDING:
            steps = list(shop.orders[order].steps)
            yield min(same, key=lambda each: steps.index(each.step)), units


def _part_order(shop: Shop, demand: Demand, units: float, taken: set[str]) -> Row:
    name = next(name for number in count(1) if (name := f"{demand.order}-{number}") not in taken)
    taken.add(name)
    grain = 1 if shop.settings.whole_units else _ROUNDING
    return {
        "order": name,
        "product": demand.component,
        "quantity": round(math.ceil(units / grain - _ROUNDING / 1000) * grain, 6),
        "due": _due(shop, shop.orders[demand.order], demand.step),
        "feeds": demand.order,
    }


def _due(shop: Shop, parent: Order, step: str) -> float | datetime | None:
    """When the parent's last sublot has to begin `step`. Earlier parts stream in, so no more is asked of them."""
    if parent.due is None:
        return None
    moment = max(shop.now, _latest_starts(shop, parent, parent.due)[step])
    if shop.clock.has_date(moment):
        return shop.clock.when(moment).replace(second=0)
    return round(moment, 3)


def _latest_starts(shop: Shop, order: Order, due: float) -> Mapping[str, float]:
    """Backward scheduling of one sublot, with each step's quickest machine to itself."""
    starts: dict[str, float] = {}
    for step in reversed(list(order.steps.values())):
        sizing = order.sizing_at(step.name)
        size = sizing.need / max(sizing.counts, default=1)
        next_starts = [starts[name] for name in step.feeds if name in starts]
        latest = []
        for mode in step.modes.values():
            calendar = shop.machines[mode.machine].calendar
            end = min(next_starts) - mode.transfer_time if next_starts else due
            worked = calendar.worked(end) - mode.run_time(size) - mode.setup_time
            latest.append(min(end, calendar.resume(worked)) if worked > 0 else 0.0)
        starts[step.name] = max(latest)
    return starts
