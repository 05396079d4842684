"""Recognises the shop: two steps, one on a machine that all orders share, the other on parallel machines."""

from dataclasses import dataclass

from lsdesk.model.features import Feature, unsupported
from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Shop

SUPPORTED = frozenset(
    {Feature.COMPLETION, Feature.VARIABLE_SUBLOTS, Feature.ALTERNATIVE_MACHINES, Feature.DETACHED_SETUPS}
    | {Feature.NO_INTERMINGLING, Feature.SAME_SEQUENCE}
)
MOST_SUBLOTS = 5_000  # that all orders together may have: beyond it, the constructions are no longer quick


@dataclass(frozen=True, eq=False)
class Lot:
    order: Order
    single_step: str
    parallel_step: str
    single: Mode
    parallel: Mode  # the same on each of the parallel machines
    lanes: int  # how many of them there are
    transfer: float

    def single_work(self, count: int) -> float:
        """What the single machine has to do for it in `count` sublots."""
        return count * self.single.sublot_time + self.order.need * self.single.unit_time


@dataclass(frozen=True)
class Line:
    lots: tuple[Lot, ...]
    parallel_machines: tuple[str, ...]
    mirrored: bool  # the parallel machines come first


def refusal(shop: Shop) -> str | None:
    """Why this method cannot take the problem, or None if it can."""
    if not _is_line(shop):
        return "This method needs two steps: one on a single machine, the other on parallel machines that are alike."
    if sum(order.sizing.counts[-1] for order in shop.orders_to_make) > MOST_SUBLOTS:
        return f"This method takes at most {MOST_SUBLOTS:,} sublots."
    rules = unsupported(shop.features, SUPPORTED)
    return f"This method does not cover {rules}." if rules else None


def line_of(shop: Shop) -> Line:
    orders = shop.orders_to_make
    mirrored = _is_mirrored(orders[0])
    lots = tuple(_lot(order, mirrored) for order in orders)
    return Line(lots, tuple(_steps(orders[0], mirrored)[1].modes), mirrored)


def _is_mirrored(order: Order) -> bool:
    return len(next(iter(order.steps.values())).modes) > 1


def _steps(order: Order, mirrored: bool) -> tuple[Step, Step]:
    """The step on the single machine, and that on the parallel ones."""
    first, second = order.steps.values()
    return (second, first) if mirrored else (first, second)


def _lot(order: Order, mirrored: bool) -> Lot:
    steps = _steps(order, mirrored)
    single, parallel = (next(iter(step.modes.values())) for step in steps)
    transfer = (parallel if mirrored else single).transfer_time
    return Lot(order, steps[0].name, steps[1].name, single, parallel, len(steps[1].modes), transfer)


def _is_line(shop: Shop) -> bool:
    orders = shop.orders_to_make
    if not orders or any([len(step.after) for step in order.steps.values()] != [0, 1] for order in orders):
        return False
    mirrored = _is_mirrored(orders[0])
    machines = [step.modes.keys() for step in _steps(orders[0], mirrored)]
    if len(machines[0]) > 1 or machines[0] & machines[1]:
        return False
    for single, parallel in (_steps(order, mirrored) for order in orders):
        times = {(each.unit_time, each.sublot_time, each.transfer_time) for each in parallel.modes.values()}
        if [single.modes.keys(), parallel.modes.keys()] != machines or len(times) > 1 or not min(times)[0]:
            return False
    return True
