"""A moment by which some optimal plan has finished. The earlier it is, the tighter the model."""

import math

from lsdesk.model.figures import Figures
from lsdesk.model.routes import Mode
from lsdesk.model.shop import Order, Shop
from lsdesk.solve.milp.working_time import WorkingTime


def horizon(shop: Shop, known: Figures | None) -> float:
    """In working time. `known` are the figures of any valid plan, which then fits too."""
    time = WorkingTime.of(shop)
    longest = _one_thing_at_a_time(time.shop(shop))
    if known is None:
        return longest
    deadline = max((_deadline(shop, order, known) for order in shop.orders_to_make), default=0.0)
    return max(time.worked(known.makespan), min(time.worked(deadline), longest)) * (1 + 1e-6) + shop.clock.tolerance


def _one_thing_at_a_time(shop: Shop) -> float:
    """After the last fixed moment, a span in which nothing runs or travels can be cut out at no loss."""
    fixed = [
        shop.now,
        *(order.release for order in shop.orders_to_make),
        *(pin.start for pin in shop.pins if pin.start is not None),
        *(op.end for op in shop.begun.values()),
        *(moment for demand in shop.demands for moment in (demand.short_from, *(peg.at for peg in demand.pegs))),
    ]
    changeover = max(shop.changeovers.values(), default=0)

    def per_sublot(mode: Mode) -> float:
        return max(mode.setup_time, changeover) + mode.sublot_time + mode.transfer_time

    def per_unit(mode: Mode) -> float:
        return mode.unit_time + mode.sublot_time * mode.load_share

    return max(fixed) + sum(
        order.sizing.counts[-1] * max(map(per_sublot, step.modes.values()))
        + max(map(order.sizing.made, order.sizing.counts)) * max(map(per_unit, step.modes.values()))
        for order in shop.orders_to_make
        for step in order.steps.values()
    )


def _deadline(shop: Shop, order: Order, known: Figures) -> float:
    """A plan that completes `order` later than this is worse than the known one."""
    settings, due = shop.settings, math.inf if order.due is None else order.due

    def affordable(rate: float) -> float:
        return known.objective / rate if rate else math.inf

    match settings.objective:
        case "makespan":
            return known.objective
        case "completion":
            return affordable(order.weight / (sum(each.weight for each in shop.orders.values()) or 1))
        case "tardiness":
            return due + affordable(order.weight)
    return min(affordable(settings.makespan_cost), due + affordable(settings.late_cost * order.weight))
