"""Orders with what they have left to make, once stock and reported work have counted."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.orders import Order, Product
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.rows import grouped, overridden, with_defaults
from lsdesk.model.sizing import SMALLEST, Sizing


def make_orders(
    problem: Problem, products: Mapping[str, Product], clock: Clock
) -> tuple[dict[str, Order], dict[str, float]]:
    """The orders, and the stock of each product that they leave."""
    rows = with_defaults("orders", problem.rows("orders"))
    dues = {row["order"]: clock.deadline(row["due"]) for row in rows if row["due"] is not None}
    reports = grouped((row for row in problem.rows("reported") if row.get("done") or row.get("complete")), "order")
    ordered = {row["product"] for row in rows}
    components = {row["component"] for row in problem.rows("components") if row["product"] in ordered}
    stock = {name: product.on_hand for name, product in products.items()}
    sizing_of = cache(Sizing.of)  # like orders then work out their counts once

    def has_fixed_share(row: Row) -> bool:
        return row["from_stock"] is not None or row["product"] in components or row["order"] in reports

    orders = {}
    for row in sorted(rows, key=lambda row: (not has_fixed_share(row), dues.get(row["order"], math.inf))):
        product = products[row["product"]]
        taken = (row["from_stock"] or 0) if has_fixed_share(row) else min(row["quantity"], stock[product.name])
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
        if order.name in reports and order.steps:
            order = _after_reports(order, reports[order.name])
        stock[product.name] = max(0, stock[product.name] - taken - order.finished * (product.name not in components))
        orders[order.name] = order
    return {row["order"]: orders[row["order"]] for row in rows}, stock


def _after_reports(order: Order, reports: Iterable[Row]) -> Order:
    done, by_step = dict[str, float](), grouped(reports, "step")
    for step in reversed(list(order.steps.values())):
        passed_on = max((order.steps[taker].started for taker in step.feeds), default=1)
        own = (order.need if row.get("complete") else row["done"] / passed_on for row in by_step.get(step.name, ()))
        units = min(order.need, max([0, *own, *(done[taker] for taker in step.feeds)]))
        done[step.name] = math.floor(units + SMALLEST) if order.sizing.whole else units
    left = {name: rest for name in order.steps if (rest := order.need - done[name]) >= SMALLEST}
    steps = {
        name: replace(step, after=tuple(feeder for feeder in step.after if feeder in left))
        for name, step in order.steps.items()
        if name in left
    }
    need = max(left.values(), default=0)
    sizing = replace(order.sizing, need=need, kind="variable", min_count=1, min_size=SMALLEST, pack=0)
    return replace(order, sizing=sizing, steps=steps, finished=order.need - need, left=left)
