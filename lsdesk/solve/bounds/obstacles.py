"""What stands between a shop and its due dates, for where the bound on lateness says nothing."""

from collections.abc import Callable, Sequence

from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_count, format_number, format_some
from lsdesk.model.workload.backward import required_work
from lsdesk.model.workload.periods import Length
from lsdesk.model.workload.table import Shortfall, Workload
from lsdesk.solve.bounds.heads import SUPPORTED, open_tasks
from lsdesk.solve.bounds.orders import earliest_completions
from lsdesk.solve.bounds.setups import Setups
from lsdesk.solve.bounds.tasks import Task


def obstacles(shop: Shop, stop: Callable[[], bool] = bool) -> str:
    """In words. The late orders are proven, and the overloads are the Load page's. Empty if it has to stop."""
    if not shop.features <= SUPPORTED or not shop.orders_to_make:
        return ""
    tasks = open_tasks(shop, Setups(shop), stop)
    if stop():
        return ""
    parts = []
    if late := _late_alone(shop, tasks):
        parts.append(f"{format_count(len(late), 'order')} late even in an empty shop: {format_some(late)}")
    if shortfalls := Workload(shop, required_work(shop), Length.WEEK).shortfalls():
        parts.append(f"overloaded: {format_some([_overload(shop, each) for each in shortfalls])}")
    return "; ".join(parts) or "no week is overloaded, and no order is sure to be late"


def _late_alone(shop: Shop, tasks: Sequence[Task]) -> list[str]:
    """The orders with work to come that miss their dates whatever the others do, the latest first."""
    earliest, orders = earliest_completions(shop, tasks), (task.order for task in tasks)
    slack = {order.name: order.due - earliest[order.name] for order in orders if order.due is not None}
    return sorted((name for name in slack if slack[name] < -shop.clock.tolerance), key=slack.__getitem__)


def _overload(shop: Shop, shortfall: Shortfall) -> str:
    week = shortfall.period.title.replace("Week of", "the week of").replace("Week", "week")
    hours = shortfall.time * shop.clock.unit_seconds / 3600  # of work, so not in days
    return f"{shortfall.provider.name} by {format_number(hours, 0 if hours >= 10 else 2)} h up to {week}"
