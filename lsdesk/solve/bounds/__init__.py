"""Lower bounds: what no plan can beat. Each relaxes the rules; none restricts them."""

import math
from collections.abc import Mapping, Sequence

from lsdesk.model.figures import idle_stock_cost
from lsdesk.model.shop import Shop
from lsdesk.model.wording import format_number
from lsdesk.solve.bounds.jobs import Job, open_jobs
from lsdesk.solve.bounds.orders import earliest_completions
from lsdesk.solve.bounds.pools import Pool, pools
from lsdesk.solve.costs import begun_cost, sublot_cost


def lower_bound(shop: Shop) -> float:
    jobs = list(open_jobs(shop))
    earliest, loaded = earliest_completions(shop, jobs), list(pools(shop, jobs))
    settings = shop.settings
    dues = {name: order.due for name, order in shop.orders.items() if order.due is not None and order.need}
    match settings.objective:
        case "makespan":
            return _rounded_up(shop, _makespan(earliest, loaded))
        case "completion":
            weights = sum(order.weight for order in shop.orders.values()) or 1
            return _lateness(shop, dict.fromkeys(shop.orders, 0.0), earliest, loaded) / weights
        case "tardiness":
            return _lateness(shop, dues, earliest, loaded)
    timed = settings.makespan_cost * _makespan(earliest, loaded)
    timed += settings.late_cost and settings.late_cost * _lateness(shop, dues, earliest, loaded)
    return timed + idle_stock_cost(shop) + begun_cost(shop) + sum(_least_cost(shop, job) for job in jobs)


def overload(shop: Shop) -> str | None:
    """Says which machines have more to do than their capacity allows, if that is plain to see."""
    if all(machine.capacity == math.inf for machine in shop.machines.values()):
        return None
    unit = shop.clock.unit
    for pool in sorted(pools(shop, list(open_jobs(shop))), key=lambda pool: len(pool.machines)):
        capacity = sum(shop.machines[name].capacity for name in pool.machines)
        load = sum(
            min(job.work(option) + job.setups[name] / job.sharers for name, option in job.step.options.items())
            for job in pool.jobs
        )
        if load > capacity + shop.clock.tolerance:
            needs, its = ("needs", "its") if len(pool.machines) == 1 else ("need", "their")
            return (
                f"{' and '.join(pool.machines)} {needs} {format_number(load)} {unit}, and {its} capacity is "
                f"{format_number(capacity)}. Raise the capacity, or give some of the work another machine."
            )
    return None


def _makespan(earliest: Mapping[str, float], loaded: Sequence[Pool]) -> float:
    return max([0.0, *earliest.values(), *(pool.makespan() for pool in loaded)])


def _lateness(shop: Shop, dues: Mapping[str, float], earliest: Mapping[str, float], loaded: Sequence[Pool]) -> float:
    """What each order is late on its own, plus what the queues add. The pools share each order's weight out."""
    weights = {name: shop.orders[name].weight for name in dues}
    targets = {name: max(due, earliest[name]) for name, due in dues.items()}
    total = sum(weights[name] * (targets[name] - due) for name, due in dues.items())
    busiest = sorted(loaded, key=lambda pool: -pool.work.sum())[:12]
    for pool in sorted(busiest, key=lambda pool: -pool.queueing(targets, weights)[0]):
        added, weights = pool.queueing(targets, weights)
        total += added
    return total


def _least_cost(shop: Shop, job: Job) -> float:
    options = job.step.options.values()
    setup = min(shop.machines[name].setup_cost * time for name, time in job.setups.items()) / job.sharers
    sublots = job.sublots * min(sublot_cost(shop, job.step, option) for option in options)
    per_unit = min(option.unit_cost for option in options) + shop.settings.wip_cost * job.tail
    return setup + sublots + job.units * per_unit


def _rounded_up(shop: Shop, makespan: float) -> float:
    """Where all times and sizes are whole numbers, so is the best makespan."""
    options = [
        o for product in shop.products.values() for step in product.steps.values() for o in step.options.values()
    ]
    times = [
        *(time for o in options for time in (o.unit_time, o.setup_time, o.sublot_time, o.transfer_time)),
        *(order.release for order in shop.orders.values()),
        *shop.changeovers.values(),
    ]
    is_plain = not (shop.pins or shop.begun or shop.now) and all(
        m.calendar.always_works for m in shop.machines.values()
    )
    is_whole = shop.settings.whole_units and is_plain and all(time == int(time) for time in times)
    return math.ceil(makespan - 1e-6) if is_whole else makespan
