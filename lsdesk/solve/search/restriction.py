"""Stricter rules under which a large shop is searched first: every plan is valid still, and fewer moves are wasted."""

from lsdesk.model.features import FORMAT_1, WORKS, Feature
from lsdesk.model.shop import Shop
from lsdesk.solve.schedule.tables import Restriction
from lsdesk.solve.search.parameters import Parameters

KEEPS_SIZES = (FORMAT_1 | WORKS) - {Feature.PINS, Feature.REPLANNING}  # the features that each restriction supports
KEEPS_BLOCKS = (FORMAT_1 | WORKS) - {Feature.SAME_SEQUENCE, Feature.NO_WAIT, Feature.PINNED_STARTS}


def loosest_restriction(shop: Shop, parameters: Parameters) -> Restriction:
    tasks = sum(len(order.steps) for order in shop.orders_to_make)
    slots = max(parameters.usual_slots, parameters.roomy // max(1, tasks))
    return Restriction(slots, is_round=parameters.rounds_sizes and Feature.SPLIT_PENALTY in shop.features)


def first_restriction(shop: Shop, parameters: Parameters) -> Restriction:
    ops = sum(len(order.steps) * order.sizing.counts[-1] for order in shop.orders_to_make)
    is_variable = shop.settings.sublots == "variable" and ops > parameters.small
    return loosest_restriction(shop, parameters)._replace(
        is_consistent=is_variable and shop.features <= KEEPS_SIZES,
        in_blocks=shop.features <= KEEPS_BLOCKS and _gains_from_blocks(shop, parameters),
    )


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
