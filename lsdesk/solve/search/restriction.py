"""Stricter rules under which a large shop is searched first: every plan is valid still, and fewer moves are wasted."""

import math

from lsdesk.model.features import FORMAT_1, WORKS, Feature
from lsdesk.model.shop import Shop
from lsdesk.solve.schedule.tables import Restriction
from lsdesk.solve.search.parameters import Parameters

KEEPS_SIZES = (FORMAT_1 | WORKS) - {Feature.PINS, Feature.REPLANNING}  # the features that each restriction supports
KEEPS_BLOCKS = (FORMAT_1 | WORKS) - {Feature.SAME_SEQUENCE, Feature.NO_WAIT, Feature.PINNED_STARTS}

_MOST_SLOTS = 200


def loosest_restriction(shop: Shop, parameters: Parameters) -> Restriction:
    slots = _slots(shop, parameters.usual_slots, parameters.roomy)
    return Restriction(slots, is_round=parameters.rounds_sizes and Feature.SPLIT_PENALTY in shop.features)


def first_restriction(shop: Shop, parameters: Parameters) -> Restriction:
    loosest = loosest_restriction(shop, parameters)
    restriction = loosest._replace(most_sublots=_slots(shop, *parameters.first_slots))
    is_variable = shop.settings.sublots == "variable" and ops_under(shop, loosest) > parameters.small
    # Dispatching looks through a queue for each sublot that it takes from it, but for a block only once.
    is_crowded = ops_under(shop, Restriction(1)) > max(parameters.huge, parameters.usual_slots * _tasks(shop))
    return restriction._replace(
        is_consistent=is_variable and shop.features <= KEEPS_SIZES,
        in_blocks=shop.features <= KEEPS_BLOCKS and (is_crowded or _gains_from_blocks(shop, parameters)),
    )


def ops_under(shop: Shop, restriction: Restriction) -> int:
    """But for those that pins add."""
    counts = ((len(order.steps), order.sizing.counts) for order in shop.orders_to_make)
    return sum(steps * min(each[-1], max(each[0], restriction.most_sublots)) for steps, each in counts)


def _tasks(shop: Shop) -> int:
    return sum(len(order.steps) for order in shop.orders_to_make)


def _slots(shop: Shop, fewest: int, ops: int) -> int:
    """As many as make so many `ops`, at least the `fewest`, and no more than any order may have."""
    most = max((order.sizing.counts[-1] for order in shop.orders_to_make), default=1)
    return min(most, max(fewest, ops // max(1, _tasks(shop)), _sublots_between_breaks(shop)))


def _sublots_between_breaks(shop: Shop) -> int:
    """Under no wait: enough for any order's sublots to pass their whole route in half the longest shift."""
    if not {Feature.NO_WAIT, Feature.CALENDARS} <= shop.features:
        return 1
    shifts = {
        name: max(end - begin for begin, end in machine.calendar.spans if end > machine.calendar.steady)
        for name, machine in shop.machines.items()
    }
    most = 1.0
    for order in shop.orders_to_make:
        modes = [max(step.modes.values(), key=lambda mode: shifts[mode.machine]) for step in order.steps.values()]
        room = min(shifts[mode.machine] for mode in modes) - sum(mode.setup_time + mode.sublot_time for mode in modes)
        most = max(most, 2 * order.need * sum(mode.unit_time for mode in modes) / room if room > 0 else math.inf)
    return math.ceil(min(most, _MOST_SLOTS))


def _gains_from_blocks(shop: Shop, parameters: Parameters) -> bool:
    """In a large plant with due dates, parting a step's sublots seldom earns the setup that it costs."""
    orders = shop.orders_to_make
    if not any(order.rules.intermingling and order.sizing.counts[-1] > 1 for order in orders):
        return False
    tasks = [(order.need, next(iter(step.modes.values()))) for order in orders for step in order.steps.values()]
    setups, runs = sum(mode.setup_time for _, mode in tasks), sum(mode.run_time(need) for need, mode in tasks)
    if shop.features & {Feature.CREWS, Feature.TOOLS} and len(tasks) < parameters.crew_block_tasks:
        return False  # sublots of other orders fill the gaps that crews leave
    has_setups = setups > parameters.block_setups * runs or bool(shop.changeovers)
    return Feature.TARDINESS in shop.features and len(tasks) > parameters.block_tasks and has_setups
