"""Recognises the shop: two steps, one on a machine that all orders share, the other on parallel machines."""

from dataclasses import dataclass

from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Shop
from lsdesk.solve.plain_shop import complication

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
    rule = complication(shop) or _own_complication(shop)
    return rule and f"The method for one machine feeding many does not cover {rule}."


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


def _own_complication(shop: Shop) -> str | None:
    orders, settings = shop.orders_to_make, shop.settings
    modes = [mode for order in orders for step in order.steps.values() for mode in step.modes.values()]
    rules = {
        f"the goal {settings.objective}": settings.objective not in ("makespan", "completion"),
        f"{settings.sublots} sublots": settings.sublots not in ("consistent", "variable"),
        "setup times": any(mode.setup_time for mode in modes),
        "releases": any(order.release for order in orders),
        "packs": any(order.sizing.pack for order in orders),
        "no_idle": any(machine.no_idle != "off" for machine in shop.machines.values()),
        f"more than {MOST_SUBLOTS:,} sublots": sum(order.sizing.counts[-1] for order in orders) > MOST_SUBLOTS,
    }
    return next((rule for rule, applies in rules.items() if applies), None)
