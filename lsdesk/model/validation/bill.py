"""Checks on the bill of material, and on what supplies it."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.pegging import feeds_nothing
from lsdesk.model.shop import Demand, Shop
from lsdesk.model.wording import format_count, format_moment, format_number, format_some


def check_loops(problem: Problem) -> Iterator[Finding]:
    rows = enumerate(problem.rows("components"))
    numbers = {(row["product"], row["component"]): n for n, row in rows if "product" in row and "component" in row}
    bill: TopologicalSorter[str] = TopologicalSorter()
    for product, component in numbers:
        bill.add(product, component)
    try:
        bill.prepare()
    except CycleError as error:
        loop = error.args[1][::-1]
        message = f"the bill loops: {' takes '.join(loop)}. Break it here."
        yield Finding("components", max(map(numbers.__getitem__, pairwise(loop))), "component", message)


def check_steps(shop: Shop) -> Iterator[Finding]:
    for number, row in enumerate(shop.problem.rows("components")):
        product = shop.products.get(row["product"])
        if product and product.steps and "step" in row and row["step"] not in product.steps:
            yield Finding("components", number, "step", product.lacks(row["step"]))


def check_deliveries(shop: Shop) -> Iterator[Finding]:
    components = {row["component"] for row in shop.problem.rows("components")}
    for number, row in enumerate(shop.problem.rows("deliveries")):
        product = shop.products.get(row["product"])
        if product and product.steps and product.name not in components:  # an unknown name is reported as such
            message = f"no product takes {product.name} as a component, so this row has no effect."
            yield Finding("deliveries", number, "product", message, is_error=False)


def check_parents(shop: Shop) -> Iterator[Finding]:
    takes = {(row["product"], row["component"]) for row in shop.problem.rows("components")}
    for number, row in enumerate(shop.problem.rows("orders")):
        if "feeds" not in row or feeds_nothing(row):
            continue
        if (parent := shop.orders.get(row["feeds"])) is None:
            message = f'no order "{row["feeds"]}", so its parts go to the orders due first.'
            yield Finding("orders", number, "feeds", message, is_error=False)
        elif (parent.product.name, row["product"]) not in takes:
            message = (
                f"order {parent.name} takes no {row['product']}. Add it to the components of {parent.product.name}."
            )
            yield Finding("orders", number, "feeds", message, is_error=False)


def check_shortages(shop: Shop) -> Iterator[Finding]:
    """One warning for each component."""
    short: dict[str, list[Demand]] = defaultdict(list)
    for demand in shop.demands:
        if demand.short:
            short[demand.component].append(demand)
    numbers = {(row["product"], row["component"]): n for n, row in enumerate(shop.problem.rows("components"))}
    for component, demands in short.items():
        product, orders = shop.products[component], list(dict.fromkeys(demand.order for demand in demands))
        units = format_number(sum(demand.short for demand in demands), 4)
        whom = (
            f"order {orders[0]}" if len(orders) == 1 else f"{format_count(len(orders), 'order')}: {format_some(orders)}"
        )
        when = f"at {format_moment(shop.clock, demands[0].short_from)}" if product.lead_time else "with no lead time"
        message = (
            f"{component} is short by {units} for {whom}. The plan counts on getting the rest {when}. "
            f"Add stock, {'an order' if product.steps else 'a delivery'} or a lead time."
        )
        number = numbers[shop.orders[orders[0]].product.name, component]
        yield Finding("components", number, "component", message, is_error=False)
