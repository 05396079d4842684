"""What stands in the way of a move, in words."""

from collections.abc import Sequence

from lsdesk.adjust.critical_path import ready_time
from lsdesk.adjust.explaining import wait_in_words
from lsdesk.adjust.pins import is_lock
from lsdesk.adjust.retime import HAIR
from lsdesk.adjust.sharing import load_of, queue_on
from lsdesk.adjust.waits import Cause, Waits, awaited_material
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.model.wording import format_moment, format_share


def why_not(result: Result, key: Key, machine: str) -> str | None:
    """What rules a move out whatever its time. Quick enough to ask during a drag."""
    shop = result.shop
    if key in shop.begun:
        return "This work has begun, so it cannot move. Correct its progress instead."
    order = shop.orders[key[0]]
    modes = order.steps[key[1]].modes
    if machine not in modes:
        return f"{machine} cannot do step {key[1]} of {order.product.name}. Its routing allows {', '.join(modes)}."
    used = dict.fromkeys(op.machine for op in result.plan.by_step[key[:2]] if op.key in shop.begun)
    if order.rules.one_machine and used and machine not in used:
        return f"Order {order.name} keeps to one machine a step, and step {key[1]} has begun on {' and '.join(used)}."
    return None


def why_not_joining(result: Result, ops: Sequence[Operation], load: Sequence[Operation]) -> str | None:
    """What keeps `ops` out of a load. It would wait for them for as long as it runs."""
    shop, first = result.shop, load[0]
    modes = [shop.orders[op.order].steps[op.step].modes[first.machine] for op in (*ops, *load)]
    fill = sum(mode.load_share * op.quantity for mode, op in zip(modes, (*ops, *load), strict=True))
    if first.key in shop.begun:
        return "that has begun"
    if len({mode.recipe for mode in modes}) > 1:
        return "that has another recipe"
    if fill > 1 + LOAD_TOLERANCE:
        return f"that would be {format_share(fill, round_up=True)} full"
    if any(ready_time(result, op)[0] >= first.end for op in ops):
        return "that is done before its units are there"
    return None


def why_not_ready(result: Result, op: Operation) -> str:
    shop, (ready, source) = result.shop, ready_time(result, op)
    when = format_moment(shop.clock, ready)
    if source is None:
        material = awaited_material(result, op, ready)
        if not material and result.shop.orders[op.order].is_held:
            return f"other work of the order runs until {when}"
        return f"{material} does not come until {when}" if material else f"the order is not released until {when}"
    if source.order != op.order:
        return f"{shop.orders[source.order].product.name} does not come from order {source.order} until {when}"
    return f"it does not arrive from step {source.step} until {when}"


def why_not_sooner(result: Result, op: Operation) -> str:
    """What an operation of the plan waits for last."""
    shop, plan = result.shop, result.plan
    queue, calendar = queue_on(shop, plan, op.machine), shop.machines[op.machine].calendar
    load = load_of(shop, plan, op)
    place = min(map(queue.index, load)) if queue else 0
    if place and calendar.working_time((ahead := queue[place - 1]).end, op.setup_start) <= shop.clock.tolerance:
        fixed = {*shop.begun, *(pin.key for pin in shop.pins if not is_lock(pin))}
        if held := [each for each in load_of(shop, plan, ahead) if each.key in fixed]:
            return f"order {held[0].order} is ahead of it, and has begun or is pinned"
        return f"{op.machine} is busy with order {ahead.order} until then"
    if shop.resources or shop.demands or load[1:]:
        ready, source = ready_time(result, op)
        if (source or awaited_material(result, op, ready)) and ready >= op.setup_start - shop.clock.tolerance:
            return why_not_ready(result, op)
        for wait in reversed(Waits(result).before(op, ready)):
            if wait.cause in (Cause.LOAD, Cause.RESOURCE):
                return f"it is {wait_in_words(wait)}"
    if calendar.working_time(op.setup_start - HAIR, op.setup_start) < HAIR / 2 < op.setup_start:
        return f"{op.machine} is off until {format_moment(shop.clock, op.setup_start)}"
    return "that is the nearest place that the rules leave for it" if queue else f"{op.machine} has no queue"
