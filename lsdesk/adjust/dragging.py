"""What a drag takes along, and where it is put down."""

from dataclasses import replace
from typing import NamedTuple

from lsdesk.adjust.obstacles import why_not, why_not_joining
from lsdesk.adjust.sharing import load_of
from lsdesk.model.flow import operations_of
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.solve.schedule.timing import Timing

_ON_LOAD = 1 / 3  # of a load's length: a drop that near to its beginning is meant to join it


class Move(NamedTuple):
    key: Key
    machine: str
    begin: float  # where its setup, or else its run, should begin
    whole_order: bool = False  # the order's other sublots come along, and those of this step change machine
    reach: float = 0.0  # it closes a gap of at most this much instead of waiting
    may_wait: bool = True  # else only its place in the queue counts
    whole_load: bool = False  # on a batch machine, the other sublots of its load come along; see `as_meant`


def put_down(result: Result, wish: Move) -> list[Operation]:
    """The moved operations where they are let go, the dragged one first. A whole order leaves its waits behind."""
    shop, wish = result.shop, as_meant(result, wish)
    dragged = _shifted(shop, result.plan.by_key[wish.key], wish.machine, wish.begin)
    if refusal(result, wish):
        return [dragged]
    if not wish.whole_order:
        return _together(result, wish, dragged)
    calendar, soonest = shop.machines[dragged.machine].calendar, alone(result, wish, 0.0)
    delay = calendar.working_time(soonest[wish.key].setup_start, dragged.setup_start)
    if delay <= 0:
        return sorted(soonest.values(), key=lambda op: op.key != wish.key)
    first = min(op.setup_start for op in soonest.values())
    ops = alone(result, wish, calendar.resume(calendar.worked(first) + delay))
    return [dragged, *(op for op in ops.values() if op.key != wish.key)]


def as_meant(result: Result, wish: Move) -> Move:
    """Where an order is held by a load that it shares with others, the load is meant. Any other bar moves the order."""
    load = load_of(result.shop, result.plan, result.plan.by_key[wish.key])
    if wish.whole_load or (wish.whole_order and len({op.order for op in load}) > 1):
        return wish._replace(whole_order=False, whole_load=True)
    return wish


def held_by(result: Result, wish: Move) -> list[Operation]:
    """The dragged operation, and those that keep its times."""
    op = result.plan.by_key[wish.key]
    return load_of(result.shop, result.plan, op) if wish.whole_load else [op]


def refusal(result: Result, wish: Move) -> str | None:
    return next(filter(None, (why_not(result, op.key, wish.machine) for op in held_by(result, wish))), None)


def _together(result: Result, wish: Move, dragged: Operation) -> list[Operation]:
    """With its load if that is wanted. A step that keeps to one machine changes it as a whole."""
    shop, held = result.shop, held_by(result, wish)
    if (load := load_under(result, wish)) and not why_not_joining(result, held, load):
        dragged = load[0]
    ops = {op.key: Operation(*op.key, wish.machine, op.quantity, *dragged[5:]) for op in held}
    shift = dragged.setup_start - held[0].setup_start
    for op in (op for op in held if op.machine != wish.machine and shop.orders[op.order].rules.one_machine):
        for sibling in (each for each in result.plan.by_step[op[:2]] if each.key not in shop.begun):
            ops.setdefault(sibling.key, _shifted(shop, sibling, wish.machine, sibling.setup_start + shift))
    return list(ops.values())


def load_under(result: Result, wish: Move) -> list[Operation]:
    """The load that it is dropped on, if any, without what is dragged."""
    if wish.whole_order or result.shop.machines[wish.machine].kind != "batch":
        return []
    held = held_by(result, wish)
    for op in (op for op in result.plan.by_machine.get(wish.machine, ()) if op not in held):
        calendar = result.shop.machines[op.machine].calendar
        margin = _ON_LOAD * calendar.working_time(op.setup_start, op.end)
        if abs(calendar.working_time(op.setup_start, max(0.0, wish.begin))) <= margin:
            return [each for each in load_of(result.shop, result.plan, op) if each not in held]
    return []


def alone(result: Result, wish: Move, begin: float) -> dict[Key, Operation]:
    """The order as it would run from `begin` if it had the shop to itself."""
    shop, dragged = result.shop, result.plan.by_key[wish.key]
    ops, changes = operations_of(shop, result.plan, dragged.order), wish.machine != dragged.machine
    begun = {op.key: op for op in ops if op.key in shop.begun}
    ops = [op._replace(machine=wish.machine) if changes and op.step == dragged.step else op for op in ops]
    orders = {dragged.order: shop.orders[dragged.order]}
    empty = replace(shop, orders=orders, demands=(), pins=(), begun=begun, now=max(begin, shop.now))
    return Timing(empty, Plan(tuple(ops))).operations(op.key for op in ops if op.key not in begun)


def _shifted(shop: Shop, op: Operation, machine: str, begin: float) -> Operation:
    """The outline of `op` where it is let go: around the breaks of `machine`, with the setup that it has now."""
    calendar, moved = shop.machines[machine].calendar, op._replace(machine=machine)
    setup = shop.machines[op.machine].calendar.working_time(op.setup_start, op.start)
    begin = calendar.resume(calendar.worked(max(0.0, begin)))
    start = calendar.finish(begin, setup)
    run = shop.orders[op.order].steps[op.step].modes.get(machine) or shop.mode(op)
    return moved._replace(setup_start=begin, start=start, end=calendar.finish(start, run.run_time(op.quantity)))
