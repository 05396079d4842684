"""What is finished, and so which late orders can still be helped."""

from lsdesk.model.flow import operations_of
from lsdesk.model.plan import Key
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop


def is_done(shop: Shop, key: Key) -> bool:
    return key in shop.begun and key not in shop.running


def is_finished(result: Result, order: str) -> bool:
    """Whether all its work is recorded as done, or there was none."""
    return all(is_done(result.shop, op.key) for op in operations_of(result.shop, result.plan, order))


def late_orders(result: Result) -> list[str]:
    """The latest first, but the finished ones after all that are still open."""
    figures = result.figures
    return sorted(figures.late_orders, key=lambda name: (is_finished(result, name), -figures.orders[name].lateness))
