"""How much work a shop holds, reckoned without planning it."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lsdesk.model.orders import Order
from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_count, format_number

HOURS_A_YEAR = 365 * 24


class Work(NamedTuple):
    name: str  # of a machine or an order
    hours: float


@dataclass(frozen=True)
class Workload:
    """In hours of setting up and running, with no order split and no waiting."""

    orders: int = 0
    hours: float = 0.0
    busiest: Work | None = None  # a step's machines share it so that they end together
    longest: Work | None = None  # each step on its fastest machine, one after the other
    operations: int = 0
    faulty: int = 0  # more orders, which are not counted since they or their routings have errors

    @property
    def span(self) -> float:
        return max((each.hours for each in (self.busiest, self.longest) if each), default=0.0)

    def __str__(self) -> str:
        parts = [f"{format_count(self.orders, 'order')}, {format_hours(self.hours)} of work"]
        parts[0] += f", without {self.faulty} more that errors affect" * bool(self.faulty)
        for title, work in (("Busiest machine", self.busiest), ("Longest order", self.longest)):
            parts += [f"{title}: {work.name}, {format_hours(work.hours)}"] if work else ()
        return ". ".join(parts) + "."


def time_of(mode: Mode, size: float) -> float:
    """On a batch machine, an order pays for its share of a load."""
    return mode.setup_time + mode.sublot_time * (size * mode.load_share or 1) + mode.unit_time * size


def workload_of(shop: Shop, timer: Callable[[Mode, float], float] = time_of) -> Workload:
    hour = 3600 / shop.clock.unit_seconds
    loads: dict[str, float] = dict.fromkeys(shop.machines, 0.0)
    lengths: dict[str, float] = {}
    operations = 0
    for orders in _by_route(shop.orders_to_make):
        largest = max(orders, key=lambda order: order.need)
        mean = sum(order.need for order in orders) / len(orders) / largest.need
        operations += len(orders) * len(largest.steps)
        lengths[largest.name] = 0.0
        for step, size in steps_left(largest):
            modes = step.modes.values()
            lengths[largest.name] += min((timer(mode, size) for mode in modes), default=0.0) / hour
            times = [timer(mode, size * mean) / hour for mode in modes]
            share = len(orders) / sum(1 / time for time in times) if times and all(times) else 0.0
            for name in step.modes:
                loads[name] += share
    limited = {name: load for name, load in loads.items() if shop.machines[name].kind != "unlimited"}
    return Workload(
        len(shop.orders), sum(limited.values()) or sum(loads.values()), _most(limited), _most(lengths), operations
    )


def steps_left(order: Order) -> Iterator[tuple[Step, float]]:
    """Each with the units that it has to make."""
    return ((step, order.left.get(name, order.need)) for name, step in order.steps.items())


def format_hours(hours: float) -> str:
    """Never in days, which could be calendar days or working days."""
    if hours >= 1:
        return f"{hours:,.0f} h" if hours >= 100 else f"{format_number(hours, 1)} h"
    return f"{hours * 60:.0f} min" if hours >= 1 / 60 else f"{hours * 3600:.0f} s"


def format_years(hours: float) -> str:
    years = hours / HOURS_A_YEAR
    return f"{years:,.0f} years" if years >= 10 else f"{years:.1f} years"


def _by_route(orders: list[Order]) -> Iterable[list[Order]]:
    """Those that differ only in size are reckoned together: a long list has few routes."""
    routes: dict[Hashable, list[Order]] = defaultdict(list)
    for order in orders:
        routes[order.name if order.left else id(order.steps)].append(order)
    return routes.values()


def _most(hours: dict[str, float]) -> Work | None:
    return max((Work(*each) for each in hours.items() if each[1]), key=lambda work: work.hours, default=None)
