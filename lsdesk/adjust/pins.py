"""Pinning and unpinning."""

from collections.abc import Collection, Iterable
from dataclasses import asdict

from lsdesk.adjust.retime import Adjusted, RefusalError, verified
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
    shop = repinned(result.shop, remove=keys)
    note = f"Unpinned {format_count(len(result.shop.pins) - len(shop.pins), 'operation')}."
    return Adjusted(verified(result, shop, result.plan), note)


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
