"""From a problem whose cells and references are valid to a shop."""

from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.orders import make_orders
from lsdesk.model.resolve.pegging import peg
from lsdesk.model.resolve.products import make_products
from lsdesk.model.resolve.progress import begun_work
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
    demands, spare_stock = peg(problem, products, orders, stock, clock, now)
    begun, begun_pauses = begun_work(problem, orders, machines, resources, clock, now)
    pins = (_pin(row, clock) for row in problem.rows("pins"))
    return Shop(
        problem=problem,
        settings=settings,
        clock=clock,
        machines=machines,
        resources=resources,
        products=products,
        orders=orders,
        demands=demands,
        spare_stock=spare_stock,
        changeovers={(row.get("machine"), row["from"], row["to"]): row["time"] for row in problem.rows("changeovers")},
        pins=tuple(pin for pin in pins if pin.key not in begun),
        now=now,
        begun=begun,
        begun_pauses=begun_pauses,
    )


def _pin(row: Row, clock: Clock) -> Pin:
    start = clock.moment(row["start"]) if "start" in row else None
    return Pin(row["order"], row["step"], row["sublot"], row.get("machine"), row.get("quantity"), start)
