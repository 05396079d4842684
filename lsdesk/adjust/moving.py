"""Moving a sublot or a whole order in time, or to another machine."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from lsdesk.adjust.changes import consequences
from lsdesk.adjust.pins import pin_of, repinned
from lsdesk.adjust.retime import HAIR, Adjusted, RefusalError, timed, verified
from lsdesk.adjust.ripple import Ripple
from lsdesk.model.flow import arrival, last_source, operations_of, sources
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Pin, Shop
from lsdesk.model.wording import format_moment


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
    calendar, soonest = shop.machines[dragged.machine].calendar, _without_waits(result, wish, 0.0)
    delay = calendar.working_time(soonest[wish.key].setup_start, dragged.setup_start)
    if delay <= 0:
        return sorted(soonest.values(), key=lambda op: op.key != wish.key)
    first = min(op.setup_start for op in soonest.values())
    ops = _without_waits(result, wish, calendar.resume(calendar.worked(first) + delay))
    return [dragged, *(op for op in ops.values() if op.key != wish.key)]


def _without_waits(result: Result, wish: Move, begin: float) -> dict[Key, Operation]:
    """The order as it would run from `begin` if it had the shop to itself."""
    shop, dragged = result.shop, result.plan.by_key[wish.key]
    floor, steps = max(begin, shop.now, shop.orders[dragged.order].release), list(shop.orders[dragged.order].steps)
    ops: dict[Key, Operation] = {}
    free: dict[str, float] = {}
    for op in sorted(_free_operations(result, dragged.order), key=lambda op: (steps.index(op.step), op.start)):
        machine = wish.machine if op.step == dragged.step and wish.machine != dragged.machine else op.machine
        arrivals = (arrival(shop, ops.get(each.key, each)) for each in sources(shop, result.plan, op))
        ops[op.key] = _shifted(shop, op, machine, max(floor, free.get(machine, 0.0), *arrivals))
        free[machine] = ops[op.key].end
    return ops


def move(result: Result, wish: Move) -> Adjusted:
    """What follows moves along. Only work that is to wait gets a new pin, since nothing else would hold it."""
    if reason := why_not(result, wish.key, wish.machine):
        raise RefusalError(reason)
    earliest, limit = _earliest(result, wish)
    too_early = wish.begin < earliest - wish.reach
    moved = {op.key: op for op in put_down(result, wish._replace(begin=max(wish.begin, earliest)))}
    moved = {key: _in_turn(result.plan, op, moved) for key, op in moved.items()}
    shop, wanted = repinned(result.shop, remove=moved), _with_followers(result, moved)
    ripple, waits = Ripple.of(shop, result.plan, wanted), []
    timed_anew = cache(lambda shop: timed(shop, {**result.plan.by_key, **wanted}.values()))
    if wish.may_wait and not too_early:
        waits = _waits(result, (ripple and ripple.landing(moved)) or timed_anew(shop).by_key, moved, wish)
        shop = repinned(shop, add=waits)
    plan = (ripple and ripple.plan(shop.pins)) or timed_anew(shop)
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
    release = shop.orders[op.order].release
    limits = [(shop.now, "nothing is planned in the past" if shop.now else "the plan begins then")]
    limits.append((release - lead, f"the order is not released until {format_moment(shop.clock, release)}"))
    if wish.whole_order:
        return _without_waits(result, wish, 0.0)[op.key].setup_start, "the order cannot get there any sooner"
    if source := last_source(shop, result.plan, op):
        when = format_moment(shop.clock, arrival(shop, source))
        limits.append((arrival(shop, source) - lead, f"it does not arrive from step {source.step} until {when}"))
    return max(limits, key=lambda limit: limit[0])


def _free_operations(result: Result, order: str) -> list[Operation]:
    return [op for op in operations_of(result.shop, result.plan, order) if op.key not in result.shop.begun]


def _shifted(shop: Shop, op: Operation, machine: str, begin: float) -> Operation:
    """Around the breaks of `machine`, with the setup that it has now."""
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


def _with_followers(result: Result, moved: dict[Key, Operation]) -> dict[Key, Operation]:
    """Later steps queue up anew where they now arrive, so that they keep no machine waiting for them."""
    shop, plan, changed = result.shop, result.plan, dict(moved)
    for op in _free_operations(result, next(iter(moved))[0]):
        arrivals = [arrival(shop, changed[each.key]) for each in sources(shop, plan, op) if each.key in changed]
        wanted = changed.get(op.key, op)
        if max(arrivals, default=wanted.start) > wanted.start:
            changed[op.key] = _shifted(shop, wanted, wanted.machine, max(arrivals))
    return changed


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
