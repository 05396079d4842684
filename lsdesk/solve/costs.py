"""The parts of the cost that are known before there is a plan."""

from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Shop


def sublot_cost(shop: Shop, step: Step, mode: Mode) -> float:
    """What one sublot costs at a step, whatever its size."""
    travel = shop.settings.transfer_cost * mode.transfer_time if step.feeds else 0
    return shop.machines[mode.machine].sublot_cost * mode.sublot_time + travel


def begun_cost(shop: Shop) -> float:
    """What the begun work has run up, but for its share of the work in progress."""
    total = 0.0
    for op in shop.begun.values():
        machine, mode = shop.machines[op.machine], shop.mode(op)
        total += machine.setup_cost * machine.calendar.working_time(op.setup_start, op.start)
        total += sublot_cost(shop, shop.orders[op.order].steps[op.step], mode) + mode.unit_cost * op.quantity
    return total
