"""Moving a sublot or a whole order in time, or to another machine."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from lsdesk.adjust.changes import consequences
from lsdesk.adjust.critical_path import ready_time
from lsdesk.adjust.pins import pin_of, repinned
from lsdesk.adjust.retime import HAIR, Adjusted, RefusalError, Wish, timed, verified
from lsdesk.model.flow import operations_of, sources
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Pin, Shop
from lsdesk.model.wording import format_moment
from lsdesk.solve.schedule.timing import Timing


class Move(NamedTuple):
    key: Key
    machine: str
    begin: float  # where its setup, or else its run, should begin
    whole_order: bool = False  # the order's other sublots come along, and those of this step change machine
    reach: float = 0.0  # it closes a gap of at most this much instead of waiting
    may_wait: bool = True  # else only its place in the queue counts


def why_not(result: Result, key: Key, machine: str) -> str | None:
    """What rules a move out whatever its time. Quick enough to ask during a drag."""
    if key in result.shop.begun:
        return "This work has begun, so it cannot move. Correct its progress instead."
    order = result.shop.orders[key[0]]
    modes = order.steps[key[1]].modes
    if machine not in modes:
        return f"{machine} cannot do step {key[1]} of {order.product.name}. Its routing allows {', '.join(modes)}."
    return None


def past_neighbour(result: Result, op: Operation, direction: int) -> Move:
    """One place earlier (-1) or later (1) in its machine's queue."""
    queue = result.plan.by_machine[op.machine]
    neighbour = queue[min(max(queue.index(op) + direction, 0), len(queue) - 1)]
    return Move(op.key, op.machine, neighbour.setup_start if direction < 0 else neighbour.end - HAIR, may_wait=False)


def to_next_machine(result: Result, op: Operation, direction: int) -> Move:
    """To the machine above (-1) or below (1) that can do it, going round."""
    modes = result.shop.orders[op.order].steps[op.step].modes
    machines = [name for name in result.shop.machines if name in modes]
    return Move(
        op.key, machines[(machines.index(op.machine) + direction) % len(machines)], op.setup_start, may_wait=False
    )


def put_down(result: Result, wish: Move) -> list[Operation]:
    """The moved operations where they are let go, the dragged one first. A whole order leaves its waits behind."""
    shop, dragged = result.shop, _shifted(result.shop, result.plan.by_key[wish.key], wish.machine, wish.begin)
    if not wish.whole_order or why_not(result, wish.key, wish.machine):
        return [dragged]
    calendar, soonest = shop.machines[dragged.machine].calendar, _alone(result, wish, 0.0)
    delay = calendar.working_time(soonest[wish.key].setup_start, dragged.setup_start)
    if delay <= 0:
        return sorted(soonest.values(), key=lambda op: op.key != wish.key)
    first = min(op.setup_start for op in soonest.values())
    ops = _alone(result, wish, calendar.resume(calendar.worked(first) + delay))
    return [dragged, *(op for op in ops.values() if op.key != wish.key)]


def _alone(result: Result, wish: Move, begin: float) -> dict[Key, Operation]:
    """The order as it would run from `begin` if it had the shop to itself."""
    shop, dragged = result.shop, result.plan.by_key[wish.key]
    ops, changes = operations_of(shop, result.plan, dragged.order), wish.machine != dragged.machine
    begun = {op.key: op for op in ops if op.key in shop.begun}
    ops = [op._replace(machine=wish.machine) if changes and op.step == dragged.step else op for op in ops]
    orders = {dragged.order: shop.orders[dragged.order]}
    empty = replace(shop, orders=orders, demands=(), pins=(), begun=begun, now=max(begin, shop.now))
    return Timing(empty, Plan(tuple(ops))).operations(op.key for op in ops if op.key not in begun)


def move(result: Result, wish: Move) -> Adjusted:
    """What follows moves along. Only work that is to wait gets a new pin, since nothing else would hold it."""
    if reason := why_not(result, wish.key, wish.machine):
        raise RefusalError(reason)
    earliest, limit = _earliest(result, wish)
    too_early = wish.begin < earliest - wish.reach
    moved = {op.key: op for op in put_down(result, wish._replace(begin=max(wish.begin, earliest)))}
    moved = {key: _in_turn(result.plan, op, moved) for key, op in moved.items()}
    shop, (wanted, followers), waits = repinned(result.shop, remove=moved), _with_moved(result, moved), []
    if wish.may_wait and not too_early:
        waits = _waits(result, Timing(shop, wanted, followers).operations(moved), moved, wish)
        shop = repinned(shop, add=waits)
    plan = timed(shop, wanted, followers)
    landed = plan.by_key[wish.key]
    if _is_unmoved(result, [plan.by_key[key] for key in moved]):
        raise RefusalError(f"It stays where it is: {limit if too_early else _held_by(shop, plan, landed)}.")
    shop = repinned(shop, add=_pins_taken_along(result.shop, plan, moved, waits))
    note = f"{landed.label} starts {format_moment(shop.clock, landed.start)} on {landed.machine}"
    if too_early or landed.setup_start > wish.begin + wish.reach + HAIR:
        note += f": {limit if too_early else _held_by(shop, plan, landed)}"
    note += ". It is pinned, so that it waits." if waits else "."
    after = verified(result, shop, plan)
    return Adjusted(after, note + consequences(result, after))


def _earliest(result: Result, wish: Move) -> tuple[float, str]:
    """The moment before which the dragged operation cannot begin, and why."""
    shop, op = result.shop, result.plan.by_key[wish.key]
    lead = 0.0 if shop.settings.setups == "attached" else op.start - op.setup_start
    if wish.whole_order:
        return _alone(result, wish, 0.0)[op.key].setup_start, "the order cannot get there any sooner"
    ready, source = ready_time(result, op)
    when = format_moment(shop.clock, ready)
    if ready - lead <= shop.now:
        return shop.now, "nothing is planned in the past" if shop.now else "the plan begins then"
    if source is None:
        return ready - lead, f"the order is not released until {when}"
    return ready - lead, f"it does not arrive from step {source.step} until {when}"


def _shifted(shop: Shop, op: Operation, machine: str, begin: float) -> Operation:
    """The outline of `op` where it is let go: around the breaks of `machine`, with the setup that it has now."""
    calendar, moved = shop.machines[machine].calendar, op._replace(machine=machine)
    setup = shop.machines[op.machine].calendar.working_time(op.setup_start, op.start)
    begin = calendar.resume(calendar.worked(max(0.0, begin)))
    start = calendar.finish(begin, setup)
    run = shop.orders[op.order].steps[op.step].modes.get(machine) or shop.mode(op)
    return moved._replace(setup_start=begin, start=start, end=calendar.finish(start, run.run_time(op.quantity)))


def _in_turn(plan: Plan, op: Operation, moved: dict[Key, Operation]) -> Operation:
    """Put down on the first half of other work it goes before that, and on the second half after it."""
    others = (other for other in plan.by_machine.get(op.machine, ()) if other.key not in moved)
    following = next((other for other in others if op.setup_start < (other.setup_start + other.end) / 2), None)
    begin = op.setup_start if following is None else min(op.setup_start, following.setup_start - HAIR)
    return op._replace(setup_start=begin, start=begin, end=begin + op.end - op.setup_start)


def _with_moved(result: Result, moved: dict[Key, Operation]) -> Wish:
    """The order's other work queues up anew where it now arrives, so that it keeps no machine waiting."""
    order = next(iter(moved))[0]
    rows = {op.key: row for row, op in enumerate(result.plan.operations) if op.order == order}
    columns = {
        name: [getattr(op, name) for op in moved.values()] for name in ("machine", "setup_start", "start", "end")
    }
    return Wish(
        result.plan.revised([rows[key] for key in moved], **columns),
        rows.keys() - moved.keys() - result.shop.begun.keys(),
    )


def _waits(result: Result, landing: Mapping[Key, Operation], moved: dict[Key, Operation], wish: Move) -> list[Pin]:
    """Pins for the leading operations that would otherwise run earlier than where they were put."""
    shop, leading = result.shop, {}
    for op in sorted(moved.values(), key=lambda op: -op.setup_start):
        if not any(source.key in moved for source in sources(shop, result.plan, result.plan.by_key[op.key])):
            leading[op.machine] = op
    pins = []
    for op in leading.values():
        landed, calendar = landing[op.key], shop.machines[op.machine].calendar
        if calendar.working_time(landed.setup_start, op.setup_start) > wish.reach + 2 * HAIR:
            setup = calendar.working_time(landed.setup_start, landed.start)
            pins.append(replace(pin_of(landed), start=calendar.resume(calendar.worked(op.setup_start) + setup)))
    return pins


def _is_unmoved(result: Result, landed: list[Operation]) -> bool:
    pairs = ((op, result.plan.by_key[op.key]) for op in landed)
    return all(a.machine == b.machine and abs(a.start - b.start) <= result.shop.clock.tolerance for a, b in pairs)


def _held_by(shop: Shop, plan: Plan, op: Operation) -> str:
    queue, calendar = plan.by_machine[op.machine], shop.machines[op.machine].calendar
    ahead = queue[queue.index(op) - 1] if queue[0] != op else None
    if ahead and calendar.working_time(ahead.end, op.setup_start) <= shop.clock.tolerance:
        if ahead.key in shop.begun or any(pin.key == ahead.key for pin in shop.pins):
            return f"order {ahead.order} is ahead of it, and has begun or is pinned"
        return f"{op.machine} is busy with order {ahead.order} until then"
    if calendar.working_time(op.setup_start - HAIR, op.setup_start) < HAIR / 2 < op.setup_start:
        return f"{op.machine} is off until {format_moment(shop.clock, op.setup_start)}"
    return "that is the nearest place that the rules leave for it"


def _pins_taken_along(shop: Shop, plan: Plan, moved: dict[Key, Operation], waits: list[Pin]) -> list[Pin]:
    """A pin on moved work goes on fixing what it fixed, in the new place."""
    keys = moved.keys() - {pin.key for pin in waits}
    pairs = ((pin, plan.by_key[pin.key]) for pin in shop.pins if pin.key in keys)
    return [
        replace(pin, machine=pin.machine and op.machine, start=None if pin.start is None else op.start)
        for pin, op in pairs
    ]
