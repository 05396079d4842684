"""Letting go of the pins that time, facts or late material have overtaken."""

from dataclasses import replace

from lsdesk.adjust.records import row_key
from lsdesk.adjust.repair import carried_over
from lsdesk.adjust.sharing import with_suppliers
from lsdesk.model.columns import Row
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.pins import pins_that_fit
from lsdesk.model.resources import AMOUNT_TOLERANCE
from lsdesk.model.shop import Pin, Shop
from lsdesk.model.wording import format_count, format_some
from lsdesk.solve.schedule.timing import Timing


def pins_still_possible(shop: Shop) -> dict[Key, Pin]:
    """Without the sizes that no longer add up, and the starts that have passed or find no machine or crew."""
    by_order: dict[str, list[Pin]] = {}
    for pin in shop.pins:
        by_order.setdefault(pin.order, []).append(pin)
    fitting = (pin for name, pins in by_order.items() for pin in pins_that_fit(shop.orders[name], pins, shop.begun))
    return {pin.key: replace(pin, start=None) if _is_overtaken(shop, pin) else pin for pin in fitting}


def _is_overtaken(shop: Shop, pin: Pin) -> bool:
    if (start := pin.start) is None:
        return False
    limits, step = [shop.now, shop.orders[pin.order].release], shop.orders[pin.order].steps.get(pin.step)
    if machine := shop.machines.get(pin.machine or ""):
        limits.append(machine.calendar.resume(machine.calendar.worked(start)))
        limits += [last.end] if (last := shop.last_begun.get(machine.name)) and machine.kind != "unlimited" else []
    mode = step.modes.get(pin.machine or "") if step else None
    crews = ((shop.resources[need.resource].availability, need.run) for need in (mode.needs if mode else ()))
    lacks_crew = any(crew.count_at(start) < amount - AMOUNT_TOLERANCE for crew, amount in crews)
    return lacks_crew or max(limits) > start + shop.clock.tolerance


def pins_within_reach(shop: Shop, plan: Plan) -> dict[Key, Pin]:
    """Without the starts that are missed even if their orders, and those that supply them, go ahead of all others."""
    pins = {pin.key: pin for pin in shop.pins}
    if not (starts := {key: pin.start for key, pin in pins.items() if pin.start is not None}):
        return pins
    loose = replace(shop, pins=tuple(replace(pin, start=None) for pin in shop.pins))
    wish = carried_over(loose, plan, new_from=shop.now, new_sublots=1)
    first, by = with_suppliers(shop, {key[0] for key in starts}), 1 + max(op.end for op in wish.plan.operations)
    ops = sorted(wish.plan.operations, key=lambda op: op.order not in first)
    ahead = (Operation(*op[:5], *(at - by for at in op[5:])) if op.order in first else op for op in ops)
    known = [key for key in starts if key in wish.plan.by_key]
    for key, op in Timing(loose, Plan(tuple(ahead))).operations(known).items():
        if op.start > starts[key] + shop.clock.tolerance:
            pins[key] = replace(pins[key], start=None)
    return pins


def with_pins(problem: Problem, shop: Shop, kept: dict[Key, Pin]) -> tuple[Problem, str]:
    """With the rows of pins cut down to `kept`, and a note on what was let go."""
    rows, starts, orders = list[Row](), 0, dict[str, None]()
    for row in problem.rows("pins"):
        if (key := row_key(row))[0] not in shop.orders:
            rows.append(row)
            continue
        pin = kept.get(key)
        gone = [cell for cell in ("machine", "quantity", "start") if cell in row and getattr(pin, cell, None) is None]
        if key not in shop.begun and gone:
            starts += "start" in gone
            orders |= {key[0]: None} if gone != ["start"] else {}
        if pin:
            rows.append({**row, **dict.fromkeys(gone)} if gone else row)
    sentences = (
        starts and f"{format_count(starts, 'pinned start')} could no longer be kept.",
        orders and f"Pinned or locked sublots of {format_some(list(orders))} no longer fit, and were let go.",
    )
    return problem.with_rows("pins", rows), " ".join(each for each in sentences if isinstance(each, str))
