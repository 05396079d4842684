"""Stricter rules under which a large shop is searched first: every plan is valid still, and fewer moves are wasted."""

from typing import NamedTuple

from lsdesk.model.shop import Shop
from lsdesk.solve.sizes import fixed_parts

_FEW_OPS = 100
_FEW_TASKS = 250
_SLIGHT_SETUPS = 0.03  # as a share of the run times


class Restriction(NamedTuple):
    is_consistent: bool = False  # sublots keep their sizes from step to step
    in_blocks: bool = False  # the sublots of a step take one turn together

    @property
    def share(self) -> float:
        """Of the time. The rest is left for gaining from what the rules allow beyond it."""
        return 0.9 if self.in_blocks else 0.7


AS_GIVEN = Restriction()


def restriction_for(shop: Shop) -> Restriction:
    ops = sum(len(order.steps) * order.sizing.counts[-1] for order in shop.orders_to_make)
    is_consistent = shop.settings.sublots == "variable" and ops > _FEW_OPS and not fixed_parts(shop)
    return Restriction(is_consistent, _gains_from_blocks(shop))


def _gains_from_blocks(shop: Shop) -> bool:
    """In a large plant with due dates, parting a step's sublots seldom earns the setup that it costs."""
    settings, orders = shop.settings, shop.orders_to_make
    if settings.objective != "tardiness" or settings.same_sequence or settings.no_wait:
        return False
    if any(pin.start is not None for pin in shop.pins):  # they may lie between each other
        return False
    if not any(order.product.rules.intermingling and order.sizing.counts[-1] > 1 for order in orders):
        return False
    tasks = [(order.need, next(iter(step.modes.values()))) for order in orders for step in order.steps.values()]
    setups = sum(mode.setup_time for _, mode in tasks)
    runs = sum(mode.run_time(need) for need, mode in tasks)
    return len(tasks) > _FEW_TASKS and (setups > _SLIGHT_SETUPS * runs or bool(shop.changeovers))
