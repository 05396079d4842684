"""An enquiry as orders: the new one, and those for its missing parts. They take nothing from the existing orders.

Pegging goes by due date, so the new orders have none while they are fitted in: they are then served last.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from lsdesk.editing.bill import with_part_orders
from lsdesk.model.columns import Row
from lsdesk.model.errors import LsdeskError, suggestion
from lsdesk.model.features import Feature
from lsdesk.model.material import NO_PARENT, Peg
from lsdesk.model.problem import Problem
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.studies.capable_to_promise import Enquiry


class NewOrder(NamedTuple):
    shop: Shop  # with it and its parts
    name: str
    parts: tuple[str, ...]  # the orders that were added for those, each before the order that it feeds

    @property
    def orders(self) -> tuple[str, ...]:
        return *self.parts, self.name

    def alone(self) -> Shop:
        """An otherwise empty shop, with the same material. Parts that existing orders make are there already."""
        shop, own = self.shop, self.orders

        def kept(peg: Peg) -> Peg:
            return peg if peg.order is None or peg.order in own else Peg(peg.units, 0.0)

        return replace(
            shop,
            settings=replace(shop.settings, objective="makespan", split_penalty=0),
            orders={name: order for name, order in shop.orders.items() if name in own},
            demands=tuple(
                replace(each, pegs=tuple(map(kept, each.pegs))) for each in shop.demands if each.order in own
            ),
            pins=(),
            begun={},
            begun_pauses={},
        )

    def due_at(self, ready: float) -> Shop:
        """With that due date, to the minute. It may then be served ahead of an existing order."""
        clock = self.shop.clock
        minute = 60 / clock.unit_seconds
        due = clock.cell(math.ceil(ready / minute) * minute if clock.start else ready)
        return checked_shop(_with_cells(self.shop.problem, {self.name: {"due": due}}))

    def due_behind_others(self, ready: float) -> Shop:
        """Due no sooner than any order that takes the same components; undated if it would still be served first."""
        demands, orders = self.shop.demands, self.shop.orders
        components = {demand.component for demand in demands if demand.order in self.orders}
        rivals = {demand.order for demand in demands if demand.component in components} - {*self.orders}
        shop = self.due_at(max([ready, *(orders[name].due or 0.0 for name in rivals)]))
        return shop if self.is_pegged_alike(shop) else self.shop

    def is_pegged_alike(self, shop: Shop) -> bool:
        return _pegging(shop) == _pegging(self.shop)


def with_new_order(shop: Shop, enquiry: Enquiry) -> NewOrder:
    """Raises LsdeskError, or DataError if the order breaks a rule."""
    known = [name for name, product in shop.products.items() if product.steps]
    if enquiry.product not in known:
        raise LsdeskError(f'No product "{enquiry.product}" has a routing. {suggestion(enquiry.product, known)}'.strip())
    name = next(name for number in count(1) if (name := f"New {number}") not in shop.orders)
    row = {"order": name, "product": enquiry.product, "quantity": enquiry.quantity}
    if any(each["component"] == enquiry.product for each in shop.problem.rows("components")):
        spare = min(enquiry.quantity, round(shop.spare_stock.get(enquiry.product, 0), 9))
        row |= {"feeds": NO_PARENT, "from_stock": (math.floor(spare) if shop.settings.whole_units else spare) or None}
    problem = _with_cells(shop.problem, _stock_shares(shop, enquiry.product))
    problem = with_part_orders(problem.with_rows("orders", [*problem.rows("orders"), row]), [name])
    if shop.settings.frozen and shop.features & {Feature.REPLANNING, Feature.REPORTED_WORK}:
        added = (each["order"] for each in problem.rows("orders") if each["order"] not in shop.orders)
        release = shop.clock.cell(shop.now + shop.settings.frozen)
        problem = _with_cells(problem, {each: {"release": release} for each in added})
    grown = checked_shop(problem)
    parts = tuple(reversed([each for each in grown.orders if each != name and each not in shop.orders]))
    if parts and not _pegging(shop).items() <= _pegging(grown).items():
        # Rounding a part order up has left a fraction over. As the last supply, no existing order waits for it.
        due = grown.clock.cell(_after_every_supply(grown))
        later = checked_shop(_with_cells(problem, {part: {"due": due} for part in parts}))
        grown = later if _pegging(shop).items() <= _pegging(later).items() else grown
    return NewOrder(grown, name, parts)


def _stock_shares(shop: Shop, product: str) -> dict[str, Row]:
    """Stated for the orders that could lose theirs: to the new order, or as their product becomes a component."""
    in_use = {demand.component for demand in shop.demands}
    exposed = {product} | ({row["component"] for row in shop.problem.rows("components")} - in_use)
    return {
        order.name: {"from_stock": round(order.from_stock, 9)}
        for order in shop.orders.values()
        if order.product.name in exposed and order.product.on_hand
    }


def _after_every_supply(shop: Shop) -> float:
    deliveries = (shop.clock.moment(row["at"]) for row in shop.problem.rows("deliveries"))
    return (
        max([shop.now, *deliveries, *(order.due or order.release for order in shop.orders.values())]) + shop.clock.day
    )


def _pegging(shop: Shop) -> dict[tuple[str, str, str, float], list[tuple[float, float, str | None, float]]]:
    return {
        (each.order, each.step, each.component, each.per_unit): [
            (round(peg.units, 6), peg.at, peg.order, round(peg.before, 6)) for peg in each.pegs
        ]
        for each in shop.demands
    }


def _with_cells(problem: Problem, cells: Mapping[str, Row]) -> Problem:
    rows = problem.rows("orders")
    return problem.with_rows(
        "orders", [{**row, **cells[row["order"]]} if row["order"] in cells else row for row in rows]
    )
