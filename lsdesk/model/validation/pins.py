"""Checks that each pin names a sublot that can exist."""

from collections import defaultdict
from collections.abc import Iterator

from lsdesk.model.errors import Finding
from lsdesk.model.resolve.pins import pin_in
from lsdesk.model.shop import Order, Pin, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE


def check_pins(shop: Shop) -> Iterator[Finding]:
    numbers = {(row["order"], row["step"], row["sublot"]): n for n, row in enumerate(shop.problem.rows("pins"))}
    taken = defaultdict[tuple[str, str], set[str]](set)  # by task, the machines that one_machine leaves it
    for op in shop.begun.values():
        taken[op.order, op.step].add(op.machine)
    yield from _let_go(shop)
    for pin in shop.pins:
        order = shop.orders.get(pin.order)  # an order with a faulty row is not in the shop
        if order and (violation := pin_error(pin, order)):
            yield Finding("pins", numbers[pin.key], *violation)
        elif order and shop.now and pin.start is not None and pin.start < shop.now - shop.clock.tolerance:
            message = "it lies before Now, and the work has not begun. Record its progress, or clear the start."
            yield Finding("pins", numbers[pin.key], "start", message)
        elif order and order.rules.one_machine and pin.machine is not None:
            machines = taken.setdefault((pin.order, pin.step), {pin.machine})
            if pin.machine in machines:
                taken[pin.order, pin.step] = {pin.machine}
            else:
                message = (
                    f"one_machine keeps this step on {' or '.join(sorted(machines))}. Change this pin or the rule."
                )
                yield Finding("pins", numbers[pin.key], "machine", message)


def _let_go(shop: Shop) -> Iterator[Finding]:
    kept = set(shop.pins)
    for number, row in enumerate(shop.problem.rows("pins")):
        if (pin := pin_in(row, shop.clock)) not in kept and pin.key not in shop.begun:
            message = f"what order {pin.order} has made no longer allows all of this pin. Replanning clears it."
            yield Finding("pins", number, "sublot", message, is_error=False)


def pin_error(pin: Pin, order: Order) -> tuple[str, str] | None:
    """The column and the reason, if no plan can hold such a sublot."""
    if not order.need:
        return "order", f"order {order.name} has nothing to make. Delete this row."
    if pin.step not in order.steps:
        return "step", order.product.lacks(pin.step)
    modes, sizing = order.steps[pin.step].modes, order.sizing_at(pin.step)
    if modes and pin.machine is not None and pin.machine not in modes:
        return "machine", f"{pin.machine} cannot do step {pin.step}. Use one of: {', '.join(modes)}."
    if sizing.counts and pin.sublot > sizing.counts[-1]:
        return "sublot", f"order {order.name} has at most {sizing.counts[-1]} sublots. Name one of those."
    if pin.quantity is None:
        return None
    largest = min(sizing.max_size, sizing.need)
    if not sizing.min_size - SIZE_TOLERANCE <= pin.quantity <= largest + SIZE_TOLERANCE:
        return ("quantity", f"{pin.quantity} is not a size that order {order.name} allows. Change it or the limits.")
    if sizing.whole and pin.quantity != int(pin.quantity):
        return "quantity", f"{pin.quantity} is not whole. Round it, or turn Whole units off."
    return None
