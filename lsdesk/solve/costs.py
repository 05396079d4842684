"""The parts of the cost that are known before there is a plan."""

from lsdesk.model.routes import Option, Step
from lsdesk.model.shop import Shop


def sublot_cost(shop: Shop, step: Step, option: Option) -> float:
    """What one sublot costs at a step, whatever its size."""
    travel = shop.settings.transfer_cost * option.transfer_time if step.feeds else 0
    return shop.machines[option.machine].sublot_cost * option.sublot_time + travel


def begun_cost(shop: Shop) -> float:
    """What the begun work has run up, but for its share of the work in progress."""
    total = 0.0
    for op in shop.begun.values():
        machine, option = shop.machines[op.machine], shop.option(op)
        total += machine.setup_cost * machine.calendar.working_time(op.setup_start, op.start)
        total += sublot_cost(shop, shop.orders[op.order].steps[op.step], option) + option.unit_cost * op.quantity
    return total
