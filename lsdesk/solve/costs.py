"""The parts of the cost that are known before there is a plan."""

from collections import defaultdict
from collections.abc import Hashable

from lsdesk.model.plan import Operation
from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Shop


def sublot_cost(shop: Shop, step: Step, mode: Mode) -> float:
    """What one sublot costs at a step, whatever its size."""
    return shop.machines[mode.machine].sublot_cost * mode.sublot_time + transfer_cost(shop, step, mode)


def transfer_cost(shop: Shop, step: Step, mode: Mode) -> float:
    return shop.settings.transfer_cost * mode.transfer_time if step.feeds else 0


def begun_loads(shop: Shop) -> list[list[Operation]]:
    """The begun operations that ran together, the one with the setup first. Off batch machines, each alone."""
    loads: dict[Hashable, list[Operation]] = defaultdict(list)
    for op in sorted(shop.begun.values(), key=lambda op: op.setup_start):
        loads[(op.machine, op.start, op.end) if shop.mode(op).load_share else op].append(op)
    return list(loads.values())


def begun_cost(shop: Shop) -> float:
    """What the begun work has run up, but for its share of the work in progress."""
    total = 0.0
    for load in begun_loads(shop):
        machine, members = shop.machines[load[0].machine], [(op, shop.mode(op)) for op in load]
        total += machine.setup_cost * machine.calendar.working_time(load[0].setup_start, load[0].start)
        total += machine.sublot_cost * max(mode.sublot_time * mode.loads(op.quantity) for op, mode in members)
        for op, mode in members:
            total += transfer_cost(shop, shop.orders[op.order].steps[op.step], mode) + mode.unit_cost * op.quantity
    return total
