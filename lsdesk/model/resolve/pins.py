"""Pins, and what is left of them once facts have overtaken them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.orders import Order
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.rows import grouped
from lsdesk.model.shop import Pin
from lsdesk.model.sizing import SIZE_TOLERANCE, Sizing


def make_pins(
    problem: Problem, orders: Mapping[str, Order], begun: Mapping[Key, Operation], clock: Clock
) -> tuple[Pin, ...]:
    """In row order. Those of an order with facts give way to these."""
    pins = {pin.key: pin for row in problem.rows("pins") if (pin := pin_in(row, clock)).key not in begun}
    for name, rows in grouped(problem.rows("pins"), "order").items():
        if (order := orders.get(name)) and order.record:
            own = [pins[key] for row in rows if (key := (name, row["step"], row["sublot"])) in pins]
            kept = {pin.key: pin for pin in pins_that_fit(order, own, begun)}
            pins |= kept
            for pin in (pin for pin in own if pin.key not in kept):
                del pins[pin.key]
    return tuple(pins.values())


def pin_in(row: Row, clock: Clock) -> Pin:
    start = clock.moment(row["start"]) if "start" in row else None
    return Pin(row["order"], row["step"], row["sublot"], row.get("machine"), row.get("quantity"), start)


def pins_that_fit(order: Order, pins: Sequence[Pin], begun: Mapping[Key, Operation]) -> list[Pin]:
    """As much of an order's pins as its quantity and its begun sublots allow. A step that it never had is a slip."""
    slips = [pin for pin in pins if pin.step not in order.product.steps]
    sizes, kept = order.record.sizes if order.record else {}, list[Pin]()
    for sizing, given, own in _size_groups(order, pins):
        kept += _adding_up(sizing, given, own, is_cut_in_front=bool(order.left))

    def on_its_machine(pin: Pin) -> Pin:
        taken = {begun[order.name, pin.step, number].machine for number in sizes.get(pin.step, ())}
        return replace(pin, machine=None) if order.rules.one_machine and taken and pin.machine not in taken else pin

    return [*slips, *map(on_its_machine, kept)]


def fewest_sublots(order: Order, pins: Sequence[Pin]) -> int:
    """At its most split step, around the sublots that have begun or are pinned."""
    return max((len(_around(*group) or ()) for group in _size_groups(order, pins)), default=0)


def _size_groups(order: Order, pins: Sequence[Pin]) -> Iterator[tuple[Sizing, Mapping[int, float], list[Pin]]]:
    """For each set of steps that share their sizes: the limits, the begun sizes and the pins."""
    sizes = order.record.sizes if order.record else {}
    for steps in [[step] for step in order.steps] if order.sizing.kind == "variable" else [list(order.steps)]:
        if steps:
            given = {number: size for step in steps for number, size in sizes.get(step, {}).items()}
            yield order.sizing_at(steps[0]), given, [pin for pin in pins if pin.step in steps]


def _around(sizing: Sizing, given: Mapping[int, float], pins: Sequence[Pin]) -> list[float] | None:
    sizes = {pin.sublot: pin.quantity for pin in pins if pin.quantity is not None}
    return sizing.around({**sizes, **given}, max((pin.sublot for pin in pins), default=1))


def _adding_up(sizing: Sizing, given: Mapping[int, float], pins: list[Pin], *, is_cut_in_front: bool) -> list[Pin]:
    """Sizes are let go from the last sublot on. Where units were only counted, those came off the first."""

    def fit(pins: list[Pin]) -> bool:
        return not pins or bool(_around(sizing, given, pins))

    sizes = {pin.sublot: pin.quantity for pin in pins if pin.quantity is not None} | dict(given)
    differing = {pin.sublot for pin in pins if pin.quantity and abs(pin.quantity - sizes[pin.sublot]) > SIZE_TOLERANCE}
    pins = _unsized(pins, differing)
    if is_cut_in_front and pins and not fit(pins) and fit(cut := _unsized(pins, {min(p.sublot for p in pins)})):
        return cut
    while not fit(pins):
        sized, last = [pin.sublot for pin in pins if pin.quantity is not None], max(pin.sublot for pin in pins)
        pins = _unsized(pins, {max(sized)}) if sized else [pin for pin in pins if pin.sublot < last]
    return pins


def _unsized(pins: list[Pin], sublots: set[int]) -> list[Pin]:
    """A pin that held nothing but its size goes altogether."""
    kept = (pin for pin in pins if pin.sublot not in sublots or pin.machine is not None or pin.start is not None)
    return [replace(pin, quantity=None) if pin.sublot in sublots else pin for pin in kept]
