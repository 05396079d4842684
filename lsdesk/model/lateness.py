"""Which late orders can still be helped."""

from lsdesk.model.flow import operations_of
from lsdesk.model.result import Result


def is_finished(result: Result, order: str) -> bool:
    """Whether all its work is recorded as done, or there was none."""
    shop = result.shop
    return all(op.key in shop.begun and op.key not in shop.running for op in operations_of(shop, result.plan, order))


def late_orders(result: Result) -> list[str]:
    """The latest first, but the finished ones after all that are still open."""
    figures = result.figures
    return sorted(figures.late_orders, key=lambda name: (is_finished(result, name), -figures.orders[name].lateness))
