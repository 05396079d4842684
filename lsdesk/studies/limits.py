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
_SIZE_RULES = {"min_sublots", "max_sublots", "min_sublot_size", "max_sublot_size", "pack_size"}
_OVERRIDING = ("machines", "products", "orders")  # the tables whose rows may override a setting


def with_rule(problem: Problem, key: str, value: object) -> Problem:
    """With the setting `key` for all, whatever single rows said."""
    for table in _OVERRIDING:
        problem = problem.with_rows(table, [{**row, key: None} if key in row else row for row in problem.rows(table)])
    return problem.with_settings(**{key: value})


class SublotLimits:
    """A general limit that yields to what an order cannot do without, and to its own or its product's lower limit."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._needed = shop, _needed(shop)
        products, orders = ({row[key]: row for row in shop.problem.rows(f"{key}s")} for key in ("product", "order"))
        self._orders: dict[tuple[str, str], list[Order]] = defaultdict(list)  # by the row that gets their limit
        own = {}
        for order in shop.orders_to_make:
            row, product = orders[order.name], order.product.name
            holder = ("order", order.name) if _SIZE_RULES & row.keys() else ("product", product)
            self._orders[holder].append(order)
            if "max_sublots" in row or "max_sublots" in products.get(product, ()):
                own[holder] = order.rules.max_sublots or 1
        self._replaces_own = self._orders.keys() <= own.keys()  # or the general limit would say nothing
        self._own = {} if self._replaces_own else own
        self._holders = "product or order" if any(key == "order" for key, _ in self._orders) else "product"

    def at_most(self, limit: int) -> Problem:
        cells: dict[str, dict[str, Row]] = {"product": {}, "order": {}}
        for (key, name), orders in self._orders.items():
            most = max(min(limit, self._own.get((key, name), limit)), *(self._needed[each.name] for each in orders))
            is_general = most == limit and key == "product" and (key, name) not in self._own
            cells[key][name] = {"max_sublots": None if is_general else most}
        problem = with_rule(self._shop.problem, "min_sublots", None).with_settings(max_sublots=limit)
        return _with_cells(_with_cells(problem, "product", cells["product"]), "order", cells["order"])

    def notes(self) -> list[str]:
        notes = {
            "Min sublots is set aside.": any(order.sizing.min_count > 1 for order in self._shop.orders_to_make),
            f"The limit takes the place of each {self._holders}'s own.": self._replaces_own,
            f"Where a {self._holders} has its own limit ({len(self._own)} of them), the lower one holds.": self._own,
        }
        return [*(note for note, applies in notes.items() if applies), *self.forced_splits()]

    def forced_splits(self) -> list[str]:
        split = sum(count > 1 for count in self._needed.values())
        note = f"Max sublot size, pins or begun work keep {format_count(split, 'order')} split throughout."
        return [note] if split else []


def require_splitting(shop: Shop) -> None:
    if all(order.sizing.counts[-1] == 1 for order in shop.orders_to_make):
        raise LsdeskError("The rules let no order be split. Raise Max sublots, or lower Min sublot size.")


def kept_whole(shop: Shop, order: Order) -> Problem:
    steps = list(order.steps) if order.sizing.kind == "variable" else list(order.steps)[:1]
    pins = {(row["order"], row["step"], row["sublot"]): row for row in shop.problem.rows("pins")}
    for step in steps:
        pin = pins.get((order.name, step, 1), {"order": order.name, "step": step, "sublot": 1})
        pins[order.name, step, 1] = {**pin, "quantity": order.sizing_at(step).need}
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
    inherited = {"pack_size": None, "max_sublot_size": None}
    problem = _with_cells(shop.problem.with_settings(sublots="consistent"), "product", cells)
    problem = _with_cells(problem, "order", {o.name: inherited for o in shop.orders_to_make if o.product.name in cells})
    return problem, [name for name, size in quantities.items() if not size]


def _transfer_quantity(orders: list[Order]) -> float | None:
    """The smallest that keeps all of one product's orders within their limits."""

    def fits(order: Order, size: float) -> bool:
        fixed = replace(order.rules, sublots="consistent", pack_size=size, max_sublot_size=size)
        is_in_packs = not order.sizing.pack or abs(math.remainder(size, order.sizing.pack)) <= SIZE_TOLERANCE
        return is_in_packs and size <= order.sizing.max_size and bool(Sizing.of(order.need, fixed).counts)

    largest = max(orders, key=lambda order: order.need)
    grain = largest.sizing.grain or _FINEST
    sizes = (round(math.ceil(largest.need / n / grain - 1e-9) * grain, 9) for n in reversed(largest.sizing.counts))
    return next((size for size in sizes if all(fits(order, size) for order in orders)), None)


def _needed(shop: Shop) -> dict[str, int]:
    """For each order, the sublots that its sizes, pins and begun work demand."""
    fixed: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for (name, step, sublot), pin in fixed_parts(shop).items():
        if step in (order := shop.orders[name]).steps:
            sizes = fixed[name, step if order.sizing.kind == "variable" else next(iter(order.steps))]
            sizes[sublot] = pin.quantity or sizes.get(sublot, 0)
    counts = {order.name: replace(order.sizing, min_count=1).counts[0] for order in shop.orders_to_make}
    for (name, step), sizes in fixed.items():
        sizing, given = shop.orders[name].sizing_at(step), [size for size in sizes.values() if size]
        rest = sizing.need - sum(given)
        room = max(given) if given and sizing.spread < math.inf else sizing.max_size
        more = max(1, math.ceil((rest - SIZE_TOLERANCE) / room)) if rest > SIZE_TOLERANCE else 0
        counts[name] = max(counts[name], *sizes, len(given) + more)
    return counts


def _orders_by_product(shop: Shop) -> dict[str, list[Order]]:
    orders = defaultdict(list)
    for order in shop.orders_to_make:
        orders[order.product.name].append(order)
    return dict(orders)


def _with_cells(problem: Problem, key: str, cells: Mapping[str, Row]) -> Problem:
    """`key` is "product" or "order", and `cells` are by its name."""
    rows = {row[key]: row for row in problem.rows(f"{key}s")}
    for name, own in cells.items():
        if name in rows or any(own.values()):
            rows[name] = {key: name, **rows.get(name, {}), **own}
    return problem.with_rows(f"{key}s", rows.values())
