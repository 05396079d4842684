"""Orders with what they have left to make, once stock and reported work have counted."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.orders import Order, Product
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.counts import facts_by_order
from lsdesk.model.resolve.facts import with_facts
from lsdesk.model.resolve.rows import overridden, with_defaults
from lsdesk.model.sizing import SIZE_TOLERANCE, Sizing
from lsdesk.model.wording import format_number


def make_orders(
    problem: Problem, products: Mapping[str, Product], clock: Clock
) -> tuple[dict[str, Order], dict[str, float]]:
    """The orders, and the stock of each product that they leave."""
    rows = with_defaults("orders", problem.rows("orders"))
    dues = {row["order"]: clock.deadline(row["due"]) for row in rows if row["due"] is not None}
    facts = facts_by_order(problem)
    reported = {name for name, each in facts.items() if each.reported}
    ordered = {row["product"] for row in rows}
    components = {row["component"] for row in problem.rows("components") if row["product"] in ordered}
    stock = {name: product.on_hand for name, product in products.items()}
    sizing_of = cache(Sizing.of)  # like orders then work out their counts once

    def has_fixed_share(row: Row) -> bool:
        return row["from_stock"] is not None or row["product"] in components or row["order"] in reported

    orders = {}
    for row in sorted(rows, key=lambda row: (not has_fixed_share(row), dues.get(row["order"], math.inf))):
        product = products[row["product"]]
        taken = min(row["quantity"], stock[product.name])
        if has_fixed_share(row):
            taken = _taken_from_stock(row, stock[product.name], has_facts=row["order"] in facts)
        need, rules = max(0, round(row["quantity"] - taken, 9)), overridden(product.rules, row)
        order = Order(
            name=row["order"],
            product=product,
            quantity=row["quantity"],
            release=max(0, clock.moment(row["release"] or 0)),
            due=dues.get(row["order"]),
            weight=row["weight"],
            sizing=sizing_of(need, rules),
            rules=rules,
            steps=product.steps if need else {},
            from_stock=taken,
        )
        if order.name in facts:
            order = _with_scrap(with_facts(order, facts[order.name], clock), row["scrap_settled"])
        in_stock = order.finished - order.finished_unstated if product.name not in components else 0
        stock[product.name] = max(0, stock[product.name] - taken - in_stock)
        orders[order.name] = order
    return {row["order"]: orders[row["order"]] for row in rows}, stock


def _with_scrap(order: Order, settled: float) -> Order:
    record = order.record
    if not record or (units := min(max(record.scrap.values(), default=0) - settled, record.missing)) < SIZE_TOLERANCE:
        return order
    lost = f"{format_number(units)} unit{'' if units == 1 else 's'}"
    remark = f"it has lost {lost} to scrap. The plan makes up for that, unless you shrink the order."
    return replace(order, open_scrap=units, remarks=(remark, *order.remarks))


def _taken_from_stock(row: Row, stock: float, *, has_facts: bool) -> float:
    """An order that has begun keeps its share only as far as the order and the stock still reach."""
    stated: float = row["from_stock"] or 0
    return min(stated, row["quantity"], stock) if has_facts else stated
