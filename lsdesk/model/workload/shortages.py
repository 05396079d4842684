"""The parts that nothing supplies, and the orders that wait for them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from lsdesk.model.shop import Demand, Shop


class HeldUp(NamedTuple):
    demand: Demand
    until: float  # when the missing units are taken to arrive, as far as that does not depend on the plan
    parents: list[str]  # the orders that this one supplies, and those that they supply


class Shortage(NamedTuple):
    component: str
    units: float
    orders: list[HeldUp]  # by due date


def shortages(shop: Shop) -> list[Shortage]:
    """The one that is needed first comes first."""
    parents, held_up = defaultdict(list), defaultdict(list)
    for demand in shop.demands:
        for peg in demand.pegs:
            if peg.order is not None:
                parents[peg.order].append(demand.order)
    for demand in shop.demands:
        if demand.short:
            until = max([demand.short_from, *(peg.at for peg in demand.pegs)])
            held_up[demand.component].append(HeldUp(demand, until, _above(demand.order, parents)))
    return [Shortage(name, sum(each.demand.short for each in orders), orders) for name, orders in held_up.items()]


def _above(order: str, parents: Mapping[str, list[str]]) -> list[str]:
    found = [order]
    for name in found:
        found += [parent for parent in dict.fromkeys(parents.get(name, ())) if parent not in found]
    return found[1:]
