"""From a problem whose cells and references are valid to a shop."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lsdesk.model.clock import Clock
from lsdesk.model.orders import Order
from lsdesk.model.plan import Operation
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.irregularities import irregularities
from lsdesk.model.resolve.orders import make_orders
from lsdesk.model.resolve.pegging import peg
from lsdesk.model.resolve.pins import fewest_sublots, make_pins
from lsdesk.model.resolve.products import make_products
from lsdesk.model.resolve.progress import begun_work, running_outside
from lsdesk.model.resolve.resources import make_machines, make_resources
from lsdesk.model.resolve.rows import grouped
from lsdesk.model.settings import Settings
from lsdesk.model.shop import Pin, Shop

__all__ = ["grouped", "resolve"]


def resolve(problem: Problem) -> Shop:
    settings = Settings(**problem.settings)
    clock = Clock(settings.time_unit, settings.start)
    now = max(0, clock.moment(settings.now or 0))
    machines, resources = make_machines(problem, settings, clock), make_resources(problem, clock)
    products = make_products(problem, settings, machines, resources)
    orders, stock = make_orders(problem, products, clock)
    if outside := [op for op in running_outside(problem, orders, machines, clock, now) if op.end > now]:
        machines = make_machines(_with_downtime_for(outside, problem, now), settings, clock)
    for op in outside:
        orders[op.order] = _waiting_for(op, orders[op.order])
    demands, spare_stock = peg(problem, products, orders, stock, clock, now)
    begun, begun_pauses = begun_work(problem, orders, machines, resources, clock, now)
    for name, remark in irregularities(problem, orders, machines, clock):
        orders[name] = replace(orders[name], remarks=(*orders[name].remarks, remark))
    pins = make_pins(problem, orders, begun, clock)
    return Shop(
        problem=problem,
        settings=_with_room_for_facts(settings, orders, pins),
        clock=clock,
        machines=machines,
        resources=resources,
        products=products,
        orders=orders,
        demands=demands,
        spare_stock=spare_stock,
        changeovers={(row.get("machine"), row["from"], row["to"]): row["time"] for row in problem.rows("changeovers")},
        pins=pins,
        now=now,
        begun=begun,
        begun_pauses=begun_pauses,
    )


def _waiting_for(outside: Operation, order: Order) -> Order:
    remark = (
        f"step {outside.step} is running outside the plan, so {outside.machine} and the rest of the order wait. "
        "Enter its End in Progress once it is done."
    )
    return replace(order.held_until(outside.end), remarks=(*order.remarks, remark))


def _with_downtime_for(outside: list[Operation], problem: Problem, now: float) -> Problem:
    """Work that runs outside the plan still holds its machine."""
    unlimited = {row["machine"] for row in problem.rows("machines") if row.get("kind") == "unlimited"}
    held = ({"machine": op.machine, "from": now, "to": op.end} for op in outside if op.machine not in unlimited)
    return problem.with_rows("downtime", [*problem.rows("downtime"), *held])


def _with_room_for_facts(settings: Settings, orders: Mapping[str, Order], pins: Sequence[Pin]) -> Settings:
    """The budget of sublots rises to what begun orders need."""
    if settings.total_sublots is None or not any(order.record for order in orders.values()):
        return settings
    by_order = defaultdict[str, list[Pin]](list)
    for pin in pins:
        by_order[pin.order].append(pin)
    fewest = [(order.record, fewest_sublots(order, by_order[name])) for name, order in orders.items()]
    if sum(count for record, count in fewest if not record) > settings.total_sublots:
        return settings  # too low whatever has happened
    return replace(settings, total_sublots=max(settings.total_sublots, sum(count for _, count in fewest)))
