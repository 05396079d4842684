"""Lower bounds: what no plan can beat. Each relaxes the rules; none restricts them."""

from collections.abc import Callable
from itertools import takewhile

from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.blocks import blocks_makespan
from lsdesk.solve.bounds.cost import least_making_cost
from lsdesk.solve.bounds.lateness import least_lateness
from lsdesk.solve.bounds.makespan import pool_makespan
from lsdesk.solve.bounds.orders import earliest_completions, earliest_ends
from lsdesk.solve.bounds.pools import pools
from lsdesk.solve.bounds.rounding import rounded_up
from lsdesk.solve.bounds.setups import Setups
from lsdesk.solve.bounds.tasks import SUPPORTED, open_tasks


def lower_bound(shop: Shop, stop: Callable[[], bool] = lambda: False) -> float:
    """Once `stop` is true it soon returns, with a weaker bound."""
    if not shop.features <= SUPPORTED:
        return 0.0
    settings, setups = shop.settings, Setups(shop)
    tasks = open_tasks(shop, setups)
    if stop():
        return 0.0
    ends = earliest_ends(shop, tasks)
    earliest, loaded = earliest_completions(shop, ends), list(takewhile(lambda _: not stop(), pools(shop, tasks)))

    def makespan() -> float:
        return max(blocks_makespan(loaded, ends), 0, *earliest.values(), *(pool_makespan(p, setups) for p in loaded))

    dues = {order.name: order.due for order in shop.orders_to_make if order.due is not None}
    match settings.objective:
        case "makespan":
            return rounded_up(shop, makespan())
        case "completion":
            weights = sum(order.weight for order in shop.orders.values()) or 1
            return least_lateness(shop, dict.fromkeys(shop.orders, 0.0), earliest, loaded, stop) / weights
        case "tardiness":
            return least_lateness(shop, dues, earliest, loaded, stop)
    late = settings.late_cost and settings.late_cost * least_lateness(shop, dues, earliest, loaded, stop)
    return settings.makespan_cost * makespan() + late + least_making_cost(shop, tasks, earliest)
