"""Repairs a plan for changed data: what still fits keeps its machine, size and turn."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from lsdesk.adjust.retime import HAIR, Wish
from lsdesk.adjust.sharing import with_consumers
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.routes import Step
from lsdesk.model.shop import Order, Pin, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE, Sizing

_ANY_MACHINE = ""


def carried_over(shop: Shop, old: Plan, *, new_from: float, new_sublots: int) -> Wish:
    """A wish for `shop`. New work goes in from the moment `new_from`, in about `new_sublots` sublots.

    A new order that makes parts for an old one goes in at once.
    """
    known = old.sublot_counts.keys()
    fixed: dict[str, list[Operation | Pin]] = defaultdict(list)
    pins = {pin.key: pin for pin in shop.pins}
    for key in (*pins, *shop.begun):
        fixed[key[0]].append(pins.get(key) or shop.begun[key])
    wanted: dict[Key, Operation] = {}
    for order in shop.orders_to_make:
        is_awaited = order.name not in known and not known.isdisjoint(with_consumers(shop, [order.name]))
        since = shop.now if is_awaited else new_from
        for step in order.steps.values():
            for number, size in enumerate(_sizes(order, step, old, fixed[order.name], new_sublots), 1):
                key = (order.name, step.name, number)
                if not (op := shop.begun.get(key) or old.by_key.get(key)):
                    turn = _beside(old, order, step, since) - HAIR  # before old work that wants the same moment
                    op = Operation(*key, _ANY_MACHINE, size, turn, turn, turn)
                wanted[key] = _as_pinned(op._replace(quantity=size), pins.get(key))
    new = [key for key in wanted if key not in old.by_key and key not in shop.begun]
    rows = {key: wanted[key] for key in (*old.by_key, *wanted) if key in wanted}  # in the old plan's sequence
    return Wish(Plan(tuple(rows.values()), old.pauses), [key for key in new if key not in pins], new)


def following_parts(shop: Shop, before: Shop, wish: Wish) -> Wish:
    """Orders whose parts now come otherwise take their turns once those are there, and keep no machine waiting."""
    orders = with_consumers(shop, (demand.order for demand in set(shop.demands) - set(before.demands)))
    held = {*shop.begun, *(pin.key for pin in shop.pins)}
    keys = {op.key for op in wish.plan.operations if op.order in orders} - held
    return wish._replace(floating={*wish.floating, *keys})


def around_downtime(shop: Shop, wish: Wish) -> Wish:
    """Work whose machine no longer works when it was planned goes to whichever suits when its turn comes."""
    held = {*shop.begun, *(pin.key for pin in shop.pins)}

    def is_hit(op: Operation) -> bool:
        modes = shop.orders[op.order].steps[op.step].modes
        if op.key in held or op.machine not in modes or len(modes) == 1:
            return False
        time_left = shop.machines[op.machine].calendar.working_time(op.start, op.end)
        return time_left < shop.mode(op).run_time(op.quantity) - shop.clock.tolerance

    ops = (op._replace(machine=_ANY_MACHINE) if is_hit(op) else op for op in wish.plan.operations)
    return wish._replace(plan=Plan(tuple(ops), wish.plan.pauses))


def _beside(old: Plan, order: Order, step: Step, otherwise: float) -> float:
    """A new sublot or step of a known order stays with the rest of it."""
    if siblings := old.by_step.get((order.name, step.name)):
        return siblings[-1].end
    known = (op.start for name in order.steps for op in old.by_step.get((order.name, name), ()))
    return min(known, default=otherwise)


def _as_pinned(op: Operation, pin: Pin | None) -> Operation:
    if pin is None:
        return op
    by = 0.0 if pin.start is None else pin.start - op.start
    machine = pin.machine or op.machine
    return op._replace(machine=machine, setup_start=op.setup_start + by, start=op.start + by, end=op.end + by)


def _sizes(order: Order, step: Step, old: Plan, fixed: list[Operation | Pin], new_sublots: int) -> list[float]:
    sizing = order.sizing_at(step.name)
    steps = [step.name] if sizing.kind == "variable" else order.steps
    binding = [each for each in fixed if each.step in steps]
    given = {each.sublot: each.quantity for each in binding if each.quantity is not None}
    least = max((each.sublot for each in binding), default=1)
    known = next((ops for name in steps if (ops := old.by_step.get((order.name, name)))), [])
    counts = sorted(sizing.counts, key=lambda count: abs(count - (len(known) or new_sublots)))
    kept = [given.get(op.sublot, op.quantity) for op in known]
    if len(kept) >= least and not any(sizing.violations(kept)):
        return kept
    choices = (_filled(sizing, given, count) for count in counts if count >= least)
    return next((sizes for sizes in choices if not any(sizing.violations(sizes))), sizing.even_sizes(counts[0]))


def _filled(sizing: Sizing, given: Mapping[int, float], count: int) -> list[float]:
    """The given sizes, and the rest of the order evenly over the other sublots."""
    rest, open_places = sizing.made(count) - sum(given.values()), count - len(given)
    if rest < SIZE_TOLERANCE or not open_places:
        return [given.get(number, 0.0) for number in range(1, count + 1)]
    even = iter(replace(sizing, need=rest).even_sizes(open_places))
    return [given.get(number) or next(even) for number in range(1, count + 1)]
