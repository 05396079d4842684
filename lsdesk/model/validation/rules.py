"""Checks that need the resolved shop: sizes, stock, pins, and rules that exclude each other."""

from collections import Counter
from collections.abc import Callable, Iterator, Set

from lsdesk.model.errors import Finding
from lsdesk.model.features import Feature
from lsdesk.model.limits import MOST_OPERATIONS
from lsdesk.model.problem import Problem
from lsdesk.model.settings import MOST_SUBLOTS
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE, SMALLEST
from lsdesk.model.validation import bill, resources
from lsdesk.model.validation.pins import check_pins
from lsdesk.model.validation.progress import check_progress
from lsdesk.model.validation.workload import check_workload
from lsdesk.model.wording import format_number, format_some

_NO_GAPS = {"no_wait": {Feature.NO_WAIT}, "no_idle": {Feature.NO_IDLE_IN_ORDER, Feature.NEVER_IDLE}}
_NEED_GAPS = {Feature.CREWS, Feature.TOOLS, Feature.BATCH_MACHINES, Feature.REPORTED_WORK, Feature.PARTS}


def check_rules(shop: Shop, incomplete: Set[str], *, with_limits: bool) -> Iterator[Finding]:
    """Their rows are those of the shop's problem, whose `incomplete` tables lack their faulty rows.

    Each check names the tables in which it would take a faulty row for a missing one, and waits until those are fixed.
    """
    checks: dict[Callable[[Shop], Iterator[Finding]], tuple[str, ...]] = {
        _refused_mixes: ("settings",),
        _refused_with_format_2: (),
        _orders: ("settings",),
        _stock: (),
        _totals: (),
        _idle_goal: ("orders",),
        check_pins: ("settings", "progress"),
        check_progress: ("settings",),
        resources.check_amounts: ("settings", "resources", "shifts", "overtime"),
        resources.check_matches: ("routings", "machines", "products"),
        resources.check_last_shifts: ("shifts",),
        bill.check_steps: (),
        bill.check_deliveries: ("components",),
        bill.check_parents: ("orders", "components"),
        bill.check_shortages: ("settings", "orders", "products", "components", "deliveries"),
    }
    if with_limits:
        checks[check_workload] = ("settings", "resources", "shifts", "overtime", "changeovers")
    for check, tables in checks.items():
        if incomplete.isdisjoint(tables):
            yield from check(shop)


def _setting(key: str, message: str, is_error: bool = True) -> Finding:
    return Finding("settings", None, key, message, is_error)


def _refused_mixes(shop: Shop) -> Iterator[Finding]:
    settings, orders = shop.settings, shop.orders_to_make
    products = {order.product.name: order.product for order in orders}.values()
    if settings.sublots == "variable" and settings.no_wait:
        yield _setting("no_wait", "no_wait cannot go with variable sublots, which wait to regroup. Change one.")
    if settings.sublots == "variable" and settings.same_sequence and any(o.rules.intermingling for o in orders):
        message = "variable sublots cannot go with both same_sequence and intermingling. Turn one off."
        yield _setting("same_sequence", message)
    if settings.sublots == "identical" and any(order.rules.pack_size for order in orders):
        yield _setting("sublots", "identical sublots cannot go with a pack_size. Use equal sublots, or no packs.")
    for product in products if settings.same_sequence else ():
        visits = Counter(machine for step in product.steps.values() for machine in step.modes)
        for machine in [machine for machine, times in visits.items() if times > 1][:1]:
            message = f"same_sequence cannot hold where {machine} serves two steps of {product.name}. Turn it off."
            yield _setting("same_sequence", message)


def _refused_with_format_2(shop: Shop) -> Iterator[Finding]:
    if shop.problem.format < 2:
        return
    features = shop.features
    if _has_moved_on(shop.problem):
        features -= {Feature.REPORTED_WORK}  # what has happened since the plan began is never refused
    for key, rule in _NO_GAPS.items():
        if features & rule and (others := sorted(features & _NEED_GAPS)):
            message = f"{key} cannot go with {format_some(others, len(others))}. Turn it off."
            rows = enumerate(shop.machines.values())
            if key == "no_idle" and shop.settings.no_idle == "off":
                yield from (Finding("machines", n, key, message) for n, machine in rows if machine.no_idle != "off")
            else:
                yield _setting(key, message)
    if shop.settings.same_sequence and (others := sorted(features & {*_NEED_GAPS, Feature.UNLIMITED_MACHINES})):
        yield _setting(
            "same_sequence", f"same_sequence cannot go with {format_some(others, len(others))}. Turn it off."
        )
    if shop.settings.sublots == "identical" and Feature.REPORTED_WORK in features:
        yield _setting("sublots", "identical sublots cannot go with reported work. Use equal sublots.")


def _has_moved_on(problem: Problem) -> bool:
    is_recounted = any("opening" in row for row in problem.rows("reported"))
    return bool(is_recounted or problem.setting("now") or problem.rows("progress") or problem.rows("bookings"))


def _orders(shop: Shop) -> Iterator[Finding]:
    for number, order in enumerate(shop.orders.values()):
        if not order.quantity:
            yield Finding("orders", number, "quantity", "it is 0, so nothing is made.", is_error=False)
        if not order.need:
            continue
        if reason := _why_no_sizes(order):
            yield Finding("orders", number, "quantity", reason)
        if order.due is not None and order.due <= order.release and not order.is_held:
            message = f"order {order.name} is due before it can begin, so it will be late."
            yield Finding("orders", number, "due", message, is_error=False)


def _why_no_sizes(order: Order) -> str | None:
    sizing = order.sizing
    units = f"{format_number(order.need, 9)} units of {order.product.name}"
    if order.need < SMALLEST:
        return f"{units} are too few to plan. Use a smaller unit."
    if sizing.whole and order.need != int(order.need):
        return f"{units} are not whole. Round them, or turn Whole units off."
    if sizing.whole and sizing.pack != int(sizing.pack):
        return f"packs of {sizing.pack:g} {order.product.name} are not whole. Round them, or turn Whole units off."
    if sizing.min_count > sizing.max_count:
        return f"{units} need at least {sizing.min_count} and at most {sizing.max_count} sublots. Change a limit."
    if sizing.counts:
        return None
    most = min(sizing.max_count, MOST_SUBLOTS)
    if most * sizing.max_size < order.need:
        return f"{units} do not fit in {most} sublots of at most {sizing.max_size:g}. Allow more or larger sublots."
    packs = f" in packs of {sizing.pack:g}" if sizing.pack else ""
    return (
        f"{units} cannot be split into {sizing.min_count} to {most} sublots of "
        f"{format_number(sizing.min_size)} to {min(sizing.max_size, order.need):g} units{packs}. Widen a limit."
    )


def _stock(shop: Shop) -> Iterator[Finding]:
    left = {name: product.on_hand for name, product in shop.products.items()}
    for number, row in enumerate(shop.problem.rows("orders")):
        taken, product = row.get("from_stock", 0), row["product"]
        if (order := shop.orders[row["order"]]).record:
            left[product] -= order.from_stock
            if taken > order.from_stock + SIZE_TOLERANCE:
                message = f"order {order.name} can take only {order.from_stock:g} units from stock now."
                yield Finding("orders", number, "from_stock", message, is_error=False)
        elif taken > row["quantity"]:
            yield Finding("orders", number, "from_stock", f"{taken} is more than was ordered. Lower it.")
        elif taken > left[product] + SIZE_TOLERANCE:
            message = f"only {left[product]:g} units of {product} are left on hand. Lower it, or raise On hand."
            yield Finding("orders", number, "from_stock", message)
        else:
            left[product] -= taken


def _totals(shop: Shop) -> Iterator[Finding]:
    fewest = [(order, order.sizing.counts[0]) for order in shop.orders_to_make if order.sizing.counts]
    sublots, budget = sum(count for _, count in fewest), shop.settings.total_sublots
    if budget is not None and sublots > budget:
        yield _setting("total_sublots", f"the orders need at least {sublots} sublots, not {budget}. Raise it.")
    elif budget != shop.problem.setting("total_sublots"):
        yield _setting("total_sublots", f"with the work that has begun, the orders need {budget} sublots.", False)
    operations = sum(count * len(order.steps) for order, count in fewest)
    if operations > MOST_OPERATIONS:
        message = f"they make {operations} operations, and the limit is {MOST_OPERATIONS}. Plan fewer at a time."
        yield Finding("orders", None, None, message)


def _idle_goal(shop: Shop) -> Iterator[Finding]:
    undated = shop.orders and all(order.due is None for order in shop.orders.values())
    if shop.settings.objective == "tardiness" and undated:
        yield _setting("objective", "no order has a due date, so none can be late.", is_error=False)
