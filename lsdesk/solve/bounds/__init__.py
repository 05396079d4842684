"""Lower bounds: what no plan can beat. Each relaxes the rules; none restricts them."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile

from lsdesk.model.shop import Shop
from lsdesk.solve.bounds.blocks import blocks_makespan
from lsdesk.solve.bounds.cost import least_making_cost
from lsdesk.solve.bounds.lateness import least_lateness
from lsdesk.solve.bounds.makespan import pool_makespan
from lsdesk.solve.bounds.orders import earliest_completions, earliest_ends
from lsdesk.solve.bounds.pools import Pool, pools
from lsdesk.solve.bounds.setups import Setups
from lsdesk.solve.bounds.tasks import Task, open_tasks


def lower_bound(shop: Shop, stop: Callable[[], bool] = lambda: False) -> float:
    """Once `stop` is true it soon returns, with a weaker bound."""
    setups = Setups(shop)
    tasks = open_tasks(shop, setups)
    if stop():
        return 0.0
    ends = earliest_ends(shop, tasks)
    earliest, loaded = earliest_completions(shop, ends), list(takewhile(lambda _: not stop(), pools(shop, tasks)))
    settings = shop.settings
    dues = {name: order.due for name, order in shop.orders.items() if order.due is not None and order.need}
    match settings.objective:
        case "makespan":
            return _rounded_up(shop, _makespan(earliest, ends, loaded, setups))
        case "completion":
            weights = sum(order.weight for order in shop.orders.values()) or 1
            return least_lateness(shop, dict.fromkeys(shop.orders, 0.0), earliest, loaded, stop) / weights
        case "tardiness":
            return least_lateness(shop, dues, earliest, loaded, stop)
    timed = settings.makespan_cost * _makespan(earliest, ends, loaded, setups)
    timed += settings.late_cost and settings.late_cost * least_lateness(shop, dues, earliest, loaded, stop)
    return timed + least_making_cost(shop, tasks, earliest)


def _makespan(
    earliest: Mapping[str, float], ends: Mapping[Task, float], loaded: Sequence[Pool], setups: Setups
) -> float:
    return max([*earliest.values(), *(pool_makespan(pool, setups) for pool in loaded), blocks_makespan(loaded, ends)])


def _rounded_up(shop: Shop, makespan: float) -> float:
    """Where all times and sizes are whole numbers, so is the best makespan."""
    modes = [o for product in shop.products.values() for step in product.steps.values() for o in step.modes.values()]
    times = [
        *(time for o in modes for time in (o.unit_time, o.setup_time, o.sublot_time, o.transfer_time)),
        *(order.release for order in shop.orders.values()),
        *shop.changeovers.values(),
    ]
    is_plain = not (shop.pins or shop.begun or shop.now) and all(
        m.calendar.always_works for m in shop.machines.values()
    )
    is_whole = shop.settings.whole_units and is_plain and all(time == int(time) for time in times)
    return math.ceil(makespan - 1e-6) if is_whole else makespan
