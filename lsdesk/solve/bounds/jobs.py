"""The least that each step of each order takes, and the least that comes before and after it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from lsdesk.model.routes import Option, Step
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import Sizing


@dataclass(frozen=True)
class Job:
    """The part of one step of one order that has not begun."""

    order: Order
    step: Step
    units: float
    sublots: int  # at least
    head: float  # no run of it starts sooner
    tail: float  # from its last end to the order's completion
    setups: dict[str, float]  # per machine: the shortest that the first sublot of the product can get away with
    sharers: int  # the orders of its product, which may all run on one setup

    def work(self, option: Option) -> float:
        """The run time if one machine does it all. A share of the job takes at least that share of it."""
        is_alone = len(self.step.options) == 1
        return option.unit_time * self.units + option.sublot_time * (self.sublots if is_alone else 1)


def open_jobs(shop: Shop) -> Iterator[Job]:
    begun_units: dict[tuple[str, str], float] = defaultdict(float)
    begun_sublots = Counter(key[:2] for key in shop.begun)
    for key, op in shop.begun.items():
        begun_units[key[:2]] += op.quantity
    sharers = Counter(order.product.name for order in shop.orders_to_make)
    setups = _ShortestSetups(shop)
    for order in shop.orders_to_make:
        smallest = smallest_sublot(order.sizing)
        passage = {
            name: min(
                option.run_time(smallest) + option.transfer_time * bool(step.feeds) for option in step.options.values()
            )
            for name, step in order.steps.items()
        }
        tails: dict[str, float] = {}
        for name, step in reversed(list(order.steps.items())):
            tails[name] = max((tails[fed] + passage[fed] for fed in step.feeds), default=0.0)
        heads: dict[str, float] = {}
        for name, step in order.steps.items():
            arrivals = [
                heads[feeder] + passage[feeder] for feeder in step.after if (order.name, feeder) not in begun_sublots
            ]
            heads[name] = max([shop.now, order.release, *arrivals])
            units = order.need - begun_units[order.name, name]
            if units > 1e-4:
                sublots = max(1, order.sizing.counts[0] - begun_sublots[order.name, name])
                travel = min(option.transfer_time for option in step.options.values()) if step.feeds else 0
                shared = setups.of(order, step), sharers[order.product.name]
                yield Job(order, step, units, sublots, heads[name], tails[name] + travel, *shared)


def smallest_sublot(sizing: Sizing) -> float:
    most = sizing.counts[-1]
    if sizing.spread < math.inf:
        return max(sizing.min_size, sizing.need / most - sizing.spread)
    others = (most - 1) * sizing.max_size if most > 1 else 0
    return max(sizing.min_size, float(sizing.whole), sizing.need - others)


class _ShortestSetups:
    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._known: dict[tuple[str, str], dict[str, float]] = {}
        self._into: dict[tuple[str | None, str | None], float] = {}
        for (scope, _, new), time in shop.changeovers.items():
            self._into[scope, new] = min(time, self._into.get((scope, new), math.inf))

    def of(self, order: Order, step: Step) -> dict[str, float]:
        key = order.product.name, step.name
        if key not in self._known:
            self._known[key] = {name: self._shortest(order, step, name) for name in step.options}
        return self._known[key]

    def _shortest(self, order: Order, step: Step, machine: str) -> float:
        shop, product = self._shop, order.product
        last = shop.last_begun.get(machine)
        if last and (shop.orders[last.order].product.name, last.step) == (product.name, step.name):
            return 0.0
        scopes = (machine, shop.machines[machine].group, None) if self._into else ()
        changeovers = (
            self._into.get((scope, new), math.inf) for scope in scopes for new in (product.name, product.family)
        )
        return min([step.options[machine].setup_time, *changeovers])
