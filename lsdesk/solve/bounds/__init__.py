"""Lower bounds: what no plan can beat. Each relaxes the rules; none restricts them."""

from collections.abc import Callable
from itertools import takewhile

from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.blocks import blocks_makespan
from lsdesk.solve.bounds.cost import least_making_cost
from lsdesk.solve.bounds.heads import SUPPORTED, open_tasks
from lsdesk.solve.bounds.lateness import least_lateness
from lsdesk.solve.bounds.makespan import pool_makespan
from lsdesk.solve.bounds.orders import earliest_completions
from lsdesk.solve.bounds.pools import machine_pools
from lsdesk.solve.bounds.resources import resource_pools
from lsdesk.solve.bounds.rounding import rounded_up
from lsdesk.solve.bounds.setups import Setups


def lower_bound(shop: Shop, stop: Callable[[], bool] = lambda: False) -> float:
    """Once `stop` is true it soon returns, with a weaker bound."""
    if not shop.features <= SUPPORTED:
        return 0.0
    splits = sum(order.sizing.counts[0] - 1 for order in shop.orders_to_make)
    return _least_goal(shop, stop) + shop.settings.split_penalty * splits


def _least_goal(shop: Shop, stop: Callable[[], bool]) -> float:
    settings, setups = shop.settings, Setups(shop)
    tasks = open_tasks(shop, setups, stop)
    if stop():
        return 0.0
    earliest = earliest_completions(shop, tasks)
    machines = list(takewhile(lambda _: not stop(), machine_pools(shop, tasks)))
    loaded = [*machines, *takewhile(lambda _: not stop(), resource_pools(shop, tasks))]

    def makespan() -> float:
        loads = (pool_makespan(pool, setups) for pool in takewhile(lambda _: not stop(), loaded))
        return max(blocks_makespan(machines), 0, *earliest.values(), *loads)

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
