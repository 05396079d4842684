"""The same problem with other limits on splitting."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from lsdesk.model.columns import Row
from lsdesk.model.errors import LsdeskError
from lsdesk.model.problem import Problem
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE, Sizing
from lsdesk.model.wording import format_count
from lsdesk.solve.sizes import fixed_parts

_FINEST = 0.001  # the step of a quantity in litres or metres


def with_rule(problem: Problem, table: str, key: str, value: object) -> Problem:
    """With the setting `key` for all, whatever single rows of `table` said."""
    rows = [{**row, key: None} if key in row else row for row in problem.rows(table)]
    return problem.with_rows(table, rows).with_settings(**{key: value})


class SublotLimits:
    """A general limit that yields to what a product cannot do without, and to its own lower limit."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._orders = _orders_by_product(shop)
        self._needed = _needed(shop)
        own = {row["product"]: row["max_sublots"] for row in shop.problem.rows("products") if "max_sublots" in row}
        self._replaces_own = self._orders.keys() <= own.keys()  # or the general limit would say nothing
        self._own = {} if self._replaces_own else own

    def at_most(self, limit: int) -> Problem:
        problem = with_rule(self._shop.problem, "products", "min_sublots", None).with_settings(max_sublots=limit)
        limits = {name: max(min(limit, self._own.get(name, limit)), self._needed[name]) for name in self._orders}
        cells = {name: own if own != limit or name in self._own else None for name, own in limits.items()}
        return _with_products(problem, {name: {"max_sublots": cell} for name, cell in cells.items()})

    def notes(self) -> list[str]:
        own = len(self._own.keys() & self._orders.keys())
        notes = {
            "Min sublots is set aside.": any(order.sizing.min_count > 1 for order in self._shop.orders_to_make),
            "The limit takes the place of each product's own.": self._replaces_own,
            f"Where a product has its own limit ({own} of them), the lower one holds.": own,
        }
        return [*(note for note, applies in notes.items() if applies), *self.forced_splits()]

    def forced_splits(self) -> list[str]:
        split = sum(count > 1 for count in self._needed.values())
        note = f"Max sublot size, pins or begun work keep {format_count(split, 'product')} split throughout."
        return [note] if split else []


def require_splitting(shop: Shop) -> None:
    if all(order.sizing.counts[-1] == 1 for order in shop.orders_to_make):
        raise LsdeskError("The rules let no order be split. Raise Max sublots, or lower Min sublot size.")


def kept_whole(shop: Shop, order: Order) -> Problem:
    steps = list(order.steps) if shop.settings.sublots == "variable" else list(order.steps)[:1]
    pins = {(row["order"], row["step"], row["sublot"]): row for row in shop.problem.rows("pins")}
    for step in steps:
        pin = pins.get((order.name, step, 1), {"order": order.name, "step": step, "sublot": 1})
        pins[order.name, step, 1] = {**pin, "quantity": order.need}
    return shop.problem.with_rows("pins", pins.values())


def splittable_orders(shop: Shop) -> list[Order]:
    """Those that may run whole or split, as no pin and no begun work has settled it."""
    settled = {pin.order for pin in fixed_parts(shop).values() if pin.sublot > 1 or pin.quantity is not None}
    free = (order for order in shop.orders_to_make if order.name not in settled)
    return [order for order in free if order.sizing.counts[0] == 1 < order.sizing.counts[-1]]


def with_transfer_quantities(shop: Shop) -> tuple[Problem, list[str]]:
    """Each product moves in sublots of one fixed quantity and a rest. Also the products for which none fits."""
    settled = {shop.orders[key[0]].product.name for key in fixed_parts(shop)}
    quantities = {
        name: None if name in settled else _transfer_quantity(orders)
        for name, orders in _orders_by_product(shop).items()
    }
    # No sublot is larger than a pack, and all but one are whole packs.
    cells = {name: {"pack_size": size, "max_sublot_size": size} for name, size in quantities.items() if size}
    problem = _with_products(shop.problem.with_settings(sublots="consistent"), cells)
    return problem, [name for name, size in quantities.items() if not size]


def _transfer_quantity(orders: list[Order]) -> float | None:
    """The smallest that keeps all of one product's orders within its limits."""
    largest = max(orders, key=lambda order: order.need)
    rules, grain = replace(largest.product.rules, sublots="consistent"), largest.sizing.grain or _FINEST
    for count in reversed(largest.sizing.counts):
        size = round(math.ceil(largest.need / count / grain - 1e-9) * grain, 9)
        fixed = replace(rules, pack_size=size, max_sublot_size=size)
        if size <= largest.sizing.max_size and all(Sizing.of(order.need, fixed).counts for order in orders):
            return size
    return None


def _needed(shop: Shop) -> dict[str, int]:
    """For each product, the sublots that its sizes, pins and begun work demand."""
    fixed: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for (name, step, sublot), pin in fixed_parts(shop).items():
        sizes = fixed[name, step if shop.settings.sublots == "variable" else ""]
        sizes[sublot] = pin.quantity or sizes.get(sublot, 0)
    counts = {order.name: replace(order.sizing, min_count=1).counts[0] for order in shop.orders_to_make}
    for (name, _), sizes in fixed.items():
        sizing, given = shop.orders[name].sizing, [size for size in sizes.values() if size]
        rest = sizing.need - sum(given)
        room = max(given) if given and sizing.spread < math.inf else sizing.max_size
        more = max(1, math.ceil((rest - SIZE_TOLERANCE) / room)) if rest > SIZE_TOLERANCE else 0
        counts[name] = max(counts.get(name, 1), *sizes, len(given) + more)
    return {name: max(counts[order.name] for order in orders) for name, orders in _orders_by_product(shop).items()}


def _orders_by_product(shop: Shop) -> dict[str, list[Order]]:
    orders = defaultdict(list)
    for order in shop.orders_to_make:
        orders[order.product.name].append(order)
    return dict(orders)


def _with_products(problem: Problem, cells: Mapping[str, Row]) -> Problem:
    rows = {row["product"]: row for row in problem.rows("products")}
    for name, own in cells.items():
        if name in rows or any(own.values()):
            rows[name] = {"product": name, **rows.get(name, {}), **own}
    return problem.with_rows("products", rows.values())
