"""Pinning operations, and locking the sizes of released orders. A lock is a pin that has only a quantity."""

from collections.abc import Collection, Iterable
from dataclasses import asdict, replace

from lsdesk.adjust.retime import Adjusted, RefusalError, verified
from lsdesk.model.flow import operations_of
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.shop import Pin, Shop
from lsdesk.model.wording import format_count


def pin(result: Result, keys: Collection[Key]) -> Adjusted:
    """Fixes machine, size and start as they are."""
    pins = [pin_of(result.plan.by_key[key]) for key in keys if key not in result.shop.begun]
    if not pins:
        raise RefusalError("This work has begun, so it stays where it is without a pin.")
    note = f"Pinned {format_count(len(pins), 'operation')}. Plan works around pins."
    return Adjusted(verified(result, repinned(result.shop, add=pins), result.plan), note)


def unpin(result: Result, keys: Collection[Key]) -> Adjusted:
    """The sizes of a released order stay locked."""
    wanted, locked = set(keys), locked_orders(result)
    pins = [pin for pin in result.shop.pins if pin.key in wanted and not (is_lock(pin) and pin.order in locked)]
    locks = [replace(pin, machine=None, start=None) for pin in pins if pin.order in locked]
    shop = repinned(result.shop, add=locks, remove=[pin.key for pin in pins])
    return Adjusted(verified(result, shop, result.plan), f"Unpinned {format_count(len(pins), 'operation')}.")


def lock_sizes(result: Result, orders: Collection[str]) -> Adjusted:
    """Every later plan splits these orders as this one does. Machines and times stay free, unless they are pinned."""
    if not (operations := _not_begun(result, orders)):
        raise RefusalError("There are no sizes to lock: all of this work has begun, or is covered by stock.")
    pinned = {pin.key: pin for pin in result.shop.pins}
    pins = (pinned.get(op.key) or Pin(*op.key, None, None, None) for op in operations)
    locks = [replace(pin, quantity=result.plan.by_key[pin.key].quantity) for pin in pins if pin.quantity is None]
    note = f"Released {format_count(len({op.order for op in operations}), 'order')}. Plan keeps the sublot sizes."
    return Adjusted(verified(result, repinned(result.shop, add=locks), result.plan), note)


def unlock_sizes(result: Result, orders: Collection[str]) -> Adjusted:
    """An operation that is pinned to a machine or a start keeps its pin."""
    wanted = set(orders)
    if not (locks := [pin for pin in result.shop.pins if is_lock(pin) and pin.order in wanted]):
        raise RefusalError("These sizes are not locked.")
    note = f"Unlocked {format_count(len({pin.order for pin in locks}), 'order')}. Plan may split differently."
    return Adjusted(verified(result, repinned(result.shop, remove=[pin.key for pin in locks]), result.plan), note)


def is_lock(pin: Pin) -> bool:
    return pin.quantity is not None and pin.machine is None and pin.start is None


def locked_orders(result: Result) -> set[str]:
    """Those that have a lock, and no operation whose size is still free."""
    sized = {pin.key for pin in result.shop.pins if pin.quantity is not None}
    orders = {pin.order for pin in result.shop.pins if is_lock(pin)}
    return orders - {op.order for op in _not_begun(result, orders) if op.key not in sized}


def _not_begun(result: Result, orders: Iterable[str]) -> list[Operation]:
    shop = result.shop
    known = (order for order in dict.fromkeys(orders) if order in shop.orders)
    return [op for order in known for op in operations_of(shop, result.plan, order) if op.key not in shop.begun]


def pin_of(operation: Operation) -> Pin:
    return Pin(*operation.key, operation.machine, operation.quantity, operation.start)


def repinned(shop: Shop, *, add: Iterable[Pin] = (), remove: Iterable[Key] = ()) -> Shop:
    added = list(add)
    gone = {*remove, *(pin.key for pin in added)}
    rows = [row for row in shop.problem.rows("pins") if (row["order"], row["step"], row["sublot"]) not in gone]
    if not added and len(rows) == len(shop.problem.rows("pins")):
        return shop
    rows += [{**asdict(pin), "start": None if pin.start is None else shop.clock.cell(pin.start)} for pin in added]
    pins = (*(pin for pin in shop.pins if pin.key not in gone), *added)
    return shop.with_pins(shop.problem.with_rows("pins", rows), pins)
