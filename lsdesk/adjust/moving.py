"""Moving a sublot, a load or a whole order in time, or to another machine."""

from collections.abc import Mapping
from dataclasses import replace

from lsdesk.adjust.changes import consequences
from lsdesk.adjust.critical_path import ready_time
from lsdesk.adjust.dragging import Move, alone, as_meant, held_by, load_under, put_down, refusal
from lsdesk.adjust.explaining import orders_in_words
from lsdesk.adjust.obstacles import why_not, why_not_joining, why_not_ready, why_not_sooner
from lsdesk.adjust.pins import pin_of, repinned
from lsdesk.adjust.retime import HAIR, Adjusted, RefusalError, Wish, least_disturbing, timed, verified
from lsdesk.adjust.sharing import load_of, queue_on, with_consumers
from lsdesk.model.flow import sources
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Pin, Shop
from lsdesk.model.wording import format_moment
from lsdesk.solve.schedule.timing import Timing

__all__ = ["Move", "move", "past_neighbour", "put_down", "to_next_machine", "why_not"]


def past_neighbour(result: Result, op: Operation, direction: int) -> Move:
    """One place earlier (-1) or later (1) in its machine's queue."""
    mates = load_of(result.shop, result.plan, op)[1:]
    queue = [each for each in queue_on(result.shop, result.plan, op.machine) if each not in mates] or [op]
    neighbour = queue[min(max(queue.index(op) + direction, 0), len(queue) - 1)]
    return Move(op.key, op.machine, neighbour.setup_start if direction < 0 else neighbour.end - HAIR, may_wait=False)


def to_next_machine(result: Result, op: Operation, direction: int) -> Move:
    """To the machine above (-1) or below (1) that can do it, going round."""
    modes = result.shop.orders[op.order].steps[op.step].modes
    machines = [name for name in result.shop.machines if name in modes]
    return Move(
        op.key, machines[(machines.index(op.machine) + direction) % len(machines)], op.setup_start, may_wait=False
    )


def move(result: Result, wish: Move) -> Adjusted:
    """What follows moves along. Only work that is to wait gets a new pin, since nothing else would hold it."""
    wish = as_meant(result, wish)
    if reason := refusal(result, wish):
        raise RefusalError(reason)
    load = load_under(result, wish)
    obstacle = load and why_not_joining(result, held_by(result, wish), load)
    earliest, limit = (wish.begin, "") if load and not obstacle else _earliest(result, wish)
    too_early = wish.begin < earliest - wish.reach
    moved = {op.key: op for op in put_down(result, wish._replace(begin=max(wish.begin, earliest)))}
    # The earliest place may lie on another load than the drop.
    joins = not wish.whole_order and any(x.key not in moved for x in load_of(result.shop, result.plan, moved[wish.key]))
    moved = {
        key: op if joins and op[5:] == moved[wish.key][5:] else _in_turn(result, op, moved, wish.reach)
        for key, op in moved.items()
    }
    shop, wanted, waits = repinned(result.shop, remove=moved), _with_moved(result, moved, wish), []
    if may_wait := wish.may_wait and not too_early and not joins:
        waits = _waits(result, shop, wanted, moved, wish.reach)
    if shop.resources:  # where crews are scarce, one changed turn changes many
        wanted = least_disturbing(result.plan, repinned(shop, add=waits), wanted, wish.key)
        if may_wait and not waits:
            waits = _waits(result, shop, wanted, moved, wish.reach)
    shop = repinned(shop, add=waits)
    plan = timed(shop, *wanted)
    remark = f" It cannot join the load of {orders_in_words(load)}: {obstacle}." if obstacle else ""
    if _is_unmoved(result, [plan.by_key[key] for key in moved]):
        why = limit if too_early else why_not_sooner(result, result.plan.by_key[wish.key])
        raise RefusalError(f"It stays where it is: {why}.{remark}")
    if shop.settings.timing == "just_in_time" and wish.may_wait and not waits:  # or it would slide to its latest start
        shop = repinned(shop, add=(waits := [pin_of(plan.by_key[wish.key])]))
    after = verified(result, repinned(shop, add=_pins_taken_along(result.shop, plan, moved, waits)), plan)
    landed = after.plan.by_key[wish.key]
    note = _landing(after, landed)
    if too_early:
        note += f": {limit}"
    elif plan.by_key[wish.key].setup_start > max(wish.begin, moved[wish.key].setup_start) + wish.reach + HAIR:
        note += f": {why_not_sooner(replace(after, shop=repinned(after.shop, remove=moved)), landed)}"
    note += ". It is pinned, so that it waits." if waits else "."
    return Adjusted(after, note + remark + consequences(result, after))


def _landing(result: Result, op: Operation) -> str:
    text = f"{op.label} starts {format_moment(result.shop.clock, op.start)} on {op.machine}"
    if not (mates := load_of(result.shop, result.plan, op)[1:]):
        return text
    others = [each for each in mates if each.order != op.order]
    return f"{text}, in one load with {orders_in_words(others) if others else 'more of its order'}"


def _earliest(result: Result, wish: Move) -> tuple[float, str]:
    """The moment before which the dragged operation cannot begin, and why."""
    shop = result.shop
    if wish.whole_order:
        return alone(result, wish, 0.0)[wish.key].setup_start, "the order cannot get there any sooner"
    ready, op = max((ready_time(result, op)[0], op) for op in held_by(result, wish))
    lead = 0.0 if shop.settings.setups == "attached" else op.start - op.setup_start
    if ready - lead <= shop.now:
        return shop.now, "nothing is planned in the past" if shop.now else "the plan begins then"
    return ready - lead, why_not_ready(result, op)


def _in_turn(result: Result, op: Operation, moved: dict[Key, Operation], reach: float) -> Operation:
    """Put down on the first half of other work it goes before that, and on the second half after it.

    It also goes before work that begins with it on another machine, and needs the same crew or tool.
    """
    others = [other for other in queue_on(result.shop, result.plan, op.machine) if other.key not in moved]
    place = next((n for n, x in enumerate(others) if op.setup_start < (x.setup_start + x.end) / 2), len(others))
    since = max([op.setup_start - reach, *(other.start + 2 * HAIR for other in others[:place][-1:])])
    passed = [other.setup_start for other in (*others[place : place + 1], *_rivals(result, op, since))]
    begin = min([op.setup_start, *passed])
    turn = min([begin, *(moment - HAIR for moment in passed)])
    return op._replace(setup_start=begin, start=turn, end=begin + op.end - op.setup_start)


def _rivals(result: Result, op: Operation, since: float) -> list[Operation]:
    """The work that begins from `since` until `op` does, and needs one of its crews or tools."""
    needed = {need.resource for need in result.shop.mode(op).needs}
    near = (x for x in result.plan.operations if since <= x.setup_start <= op.setup_start and x.key != op.key)
    return [x for x in near if any(need.resource in needed for need in result.shop.mode(x).needs)] if needed else []


def _with_moved(result: Result, moved: dict[Key, Operation], wish: Move) -> Wish:
    """Its order, and those that take its parts, queue up anew where they now arrive, and keep no machine waiting."""
    shop, orders = result.shop, with_consumers(result.shop, (key[0] for key in moved))
    rows = {op.key: row for row, op in enumerate(result.plan.operations) if op.order in orders}
    columns = {
        name: [getattr(op, name) for op in moved.values()] for name in ("machine", "setup_start", "start", "end")
    }
    may_lack_parts = wish.whole_order and any(demand.order == wish.key[0] for demand in shop.demands)
    floating = rows.keys() - shop.begun.keys() - (set() if may_lack_parts else moved.keys())
    return Wish(result.plan.revised([rows[key] for key in moved], **columns), floating, moved.keys())


def _waits(result: Result, shop: Shop, wanted: Wish, moved: Mapping[Key, Operation], reach: float) -> list[Pin]:
    """Pins for the leading operations that would otherwise run earlier than where they were put."""
    landing, leading = Timing(shop, *wanted).operations(moved), {}
    for op in sorted(moved.values(), key=lambda op: -op.setup_start):
        if not any(source.key in moved for source in sources(shop, result.plan, result.plan.by_key[op.key])):
            leading[op.machine] = op
    pins = []
    for op in leading.values():
        landed, calendar = landing[op.key], shop.machines[op.machine].calendar
        if calendar.working_time(landed.setup_start, op.setup_start) > reach + 2 * HAIR:
            setup = calendar.working_time(landed.setup_start, landed.start)
            pins.append(replace(pin_of(landed), start=calendar.resume(calendar.worked(op.setup_start) + setup)))
    return _once_staffed(shop, wanted, pins) if pins and shop.resources else pins


def _once_staffed(shop: Shop, wanted: Wish, pins: list[Pin]) -> list[Pin]:
    """The new pins, put off until their crews and tools are free. They take none from the starts that are pinned."""
    pinned = {pin.key: wanted.plan.by_key[pin.key] for pin in shop.pins if pin.start is not None}
    waiting, keys = repinned(shop, add=pins), [pin.key for pin in pins]
    landing = Timing(waiting, *wanted).operations([*keys, *pinned])
    if any(landing[key].start > op.start + shop.clock.tolerance for key, op in pinned.items()):
        pinned_first = Plan(tuple({**pinned, **wanted.plan.by_key}.values()))
        landing = Timing(waiting, pinned_first).operations(keys)
    return [pin_of(landing[key]) for key in keys]


def _is_unmoved(result: Result, landed: list[Operation]) -> bool:
    pairs = ((op, result.plan.by_key[op.key]) for op in landed)
    return all(a.machine == b.machine and abs(a.start - b.start) <= result.shop.clock.tolerance for a, b in pairs)


def _pins_taken_along(shop: Shop, plan: Plan, moved: dict[Key, Operation], waits: list[Pin]) -> list[Pin]:
    """A pin on moved work goes on fixing what it fixed, in the new place."""
    keys = moved.keys() - {pin.key for pin in waits}
    pairs = ((pin, plan.by_key[pin.key]) for pin in shop.pins if pin.key in keys)
    return [
        replace(pin, machine=pin.machine and op.machine, start=None if pin.start is None else op.start)
        for pin, op in pairs
    ]
