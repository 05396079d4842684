"""Checks that reported work has its steps, and that the recorded progress is the beginning of some plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from lsdesk.model.columns import Row
from lsdesk.model.errors import Finding
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Order, Pin, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.validation.pins import pin_error

Fault = tuple[str, str] | None  # a column, and what is wrong in it


def check_progress(shop: Shop) -> Iterator[Finding]:
    yield from _reports(shop)
    begun = Plan(tuple(shop.begun.values()))
    pinned = defaultdict(list)
    for pin in shop.pins:
        pinned[pin.order, pin.sublot].append(pin)
    for number, row in enumerate(shop.problem.rows("progress")):
        if (op := shop.begun.get((row["order"], row["step"], row["sublot"]))) is None:
            message = f"step {row['step']} of order {row['order']} is reported as done, so this row is not needed."
            yield Finding("progress", number, "step", message, is_error=False)
            continue
        order = shop.orders.get(op.order)  # an order with a faulty row is not in the shop
        violation = order and (
            pin_error(Pin(*op.key, op.machine, op.quantity, None), order)
            or _times(row, op)
            or _total(order, op, begun)
            or _supply(order, op, begun)
            or _one_size(order, op, begun, pinned)
        )
        if violation:
            yield Finding("progress", number, *violation)


def _reports(shop: Shop) -> Iterator[Finding]:
    for number, row in enumerate(shop.problem.rows("reported")):
        if (order := shop.orders.get(row["order"])) and row["step"] not in order.product.steps:
            yield Finding("reported", number, "step", order.product.lacks(row["step"]))


def _times(row: Row, op: Operation) -> Fault:
    if op.start < 0 or op.setup_start < 0:
        return "start" if op.start < 0 else "setup_start", "it lies before the plan's start. Move Start back."
    if op.setup_start > op.start:
        return "setup_start", "it is after Start. Correct it, or leave it empty."
    if op.end < op.start:
        return "end", "it is before Start. Correct it, or leave it empty while the work runs."
    if row.get("finished", 0) > op.quantity:
        return "finished", f"{row['finished']} is more than the sublot holds. Lower it."
    return None


def _begun_units(begun: Plan, order: str, step: str) -> float:
    return sum(op.quantity for op in begun.by_step.get((order, step), ()))


def _total(order: Order, op: Operation, begun: Plan) -> Fault:
    sublots, units = begun.by_step[op.order, op.step], _begun_units(begun, op.order, op.step)
    if op is not sublots[-1]:
        return None
    sizing = order.sizing_at(op.step)
    if order.left and units > sizing.need + SIZE_TOLERANCE:
        return "quantity", (
            f"{units:g} units have begun step {op.step}, and Reported leaves only {sizing.need:g}."
            " Keep only the progress that Reported does not count yet."
        )
    if units > max(map(sizing.made, sizing.counts), default=sizing.need) + SIZE_TOLERANCE:
        return "quantity", f"{units:g} units have begun step {op.step}, and order {op.order} needs only {order.need:g}."
    if len(sublots) == sizing.max_count and units < sizing.need - SIZE_TOLERANCE:
        return "quantity", (
            f"order {op.order} needs {sizing.need:g} units, and all the sublots that it may have began step {op.step}"
            f" with {units:g}. Allow it more sublots, or enter the rest as a new order."
        )
    return None


def _supply(order: Order, op: Operation, begun: Plan) -> Fault:
    for feeder in order.steps[op.step].after:
        if order.sizing.kind == "variable":
            waiting = order.sizing_at(op.step).need - order.sizing_at(feeder).need  # as reported
            supplied = waiting + _begun_units(begun, op.order, feeder)
            fed = _begun_units(begun, op.order, op.step) <= supplied + SIZE_TOLERANCE
        else:
            fed = (op.order, feeder, op.sublot) in begun.by_key
        if not fed:
            return "step", f"these units have no progress at step {feeder}, which comes first. Record it too."
    return None


def _one_size(order: Order, op: Operation, begun: Plan, pinned: Mapping[tuple[str, int], list[Pin]]) -> Fault:
    if order.sizing.kind == "variable":
        return None
    recorded = (begun.by_key[key] for step in order.steps if (key := (op.order, step, op.sublot)) in begun.by_key)
    others: list[Operation | Pin] = [next(recorded), *pinned.get((op.order, op.sublot), ())]
    for other in others:
        if other.quantity is not None and abs(other.quantity - op.quantity) > SIZE_TOLERANCE:
            source = "is pinned to" if isinstance(other, Pin) else "has"
            return "quantity", f"this sublot {source} {other.quantity:g} units at step {other.step}. Make them agree."
    return None
