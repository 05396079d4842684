"""Carrying a plan over to changed data: what still fits keeps its machine, size and turn."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from lsdesk.adjust.retime import HAIR
from lsdesk.model.flow import arrival
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.routes import Step
from lsdesk.model.settings import MOST_SUBLOTS
from lsdesk.model.shop import Order, Pin, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE


def carried_over(shop: Shop, old: Plan, *, new_from: float, new_sublots: int) -> list[Operation]:
    """A wish for `shop`. New work goes in from the moment `new_from`, in about `new_sublots` sublots."""
    fixed: dict[str, list[Operation | Pin]] = defaultdict(list)
    pins = {pin.key: pin for pin in shop.pins}
    for key in (*pins, *shop.begun):
        fixed[key[0]].append(pins.get(key) or shop.begun[key])
    free = {name: op.end for name, op in shop.last_begun.items()}
    wanted, placed = [], []
    for order in shop.orders_to_make:
        arrivals: dict[str, list[float]] = {}
        for step in order.steps.values():
            ops = []
            for number, size in enumerate(_sizes(order, step, old, fixed[order.name], new_sublots), 1):
                key = (order.name, step.name, number)
                fed = (arrivals[name][min(number, len(arrivals[name])) - 1] for name in step.after)
                op = shop.begun.get(key) or old.by_key.get(key)
                if op is None or op.machine not in step.modes:
                    begin = op.start if op else _beside(old, order, step, new_from)
                    op = _placed(shop, Operation(*key, "", size, 0, 0, 0), max(begin, order.release, *fed), free, old)
                    placed.append(op)
                ops.append(_as_pinned(op._replace(quantity=size), pins.get(key)))
            arrivals[step.name] = [arrival(shop, op) for op in ops]
            wanted += ops
    turns = _turns(placed)
    return [
        op._replace(setup_start=turns[op.key], start=turns[op.key]) if op.key in turns and op.key not in pins else op
        for op in wanted
    ]


def around_downtime(shop: Shop, wanted: list[Operation]) -> list[Operation]:
    """Work whose machine no longer works when it was planned goes to whichever would finish it first."""
    held, free = {*shop.begun, *(pin.key for pin in shop.pins)}, {n: op.end for n, op in shop.last_begun.items()}
    rerouted = []
    for op in sorted(wanted, key=lambda op: op.start):
        time_left = shop.machines[op.machine].calendar.working_time(op.start, op.end)
        is_hit = op.key not in held and time_left < shop.mode(op).run_time(op.quantity) - shop.clock.tolerance
        rerouted.append(_placed(shop, op, op.setup_start, free, Plan(())) if is_hit else op)
        free[rerouted[-1].machine] = max(free.get(rerouted[-1].machine, 0.0), rerouted[-1].end)
    return rerouted


def _beside(old: Plan, order: Order, step: Step, otherwise: float) -> float:
    """A new sublot or step of a known order stays with the rest of it."""
    if siblings := old.by_step.get((order.name, step.name)):
        return siblings[-1].end
    known = (op.start for name in order.steps for op in old.by_step.get((order.name, name), ()))
    return min(known, default=otherwise)


def _placed(shop: Shop, op: Operation, ready: float, free: dict[str, float], others: Plan) -> Operation:
    """On the machine that would finish it first, once what `others` run there at the time is done."""

    def on(machine: str) -> Operation:
        mode, calendar = shop.mode(op._replace(machine=machine)), shop.machines[machine].calendar
        begin, queue = max(ready, shop.now, free.get(machine, 0.0)), others.by_machine.get(machine, [])
        if ahead := bisect_left(queue, begin, key=lambda each: each.setup_start):
            is_in_the_way = queue[ahead - 1].setup_start >= free.get(machine, 0.0)  # else it has been pushed back
            begin = max(begin, queue[ahead - 1].end) if is_in_the_way else begin
        begin = calendar.resume(calendar.worked(begin))
        end = calendar.finish(begin, mode.setup_time + mode.run_time(op.quantity))
        return op._replace(machine=machine, setup_start=begin, start=begin, end=end)

    best = min(map(on, shop.orders[op.order].steps[op.step].modes), key=lambda each: each.end)
    free[best.machine] = best.end
    return best


def _turns(placed: list[Operation]) -> dict[Key, float]:
    """New work goes before old work that wants the same moment, and its sublots do not let that in between."""
    turns: dict[Key, float] = {}
    for queue in Plan(tuple(placed)).by_machine.values():
        turns[queue[0].key] = queue[0].start - HAIR
        for last, op in pairwise(queue):
            follows = op.order == last.order and op.start <= last.end + HAIR
            turns[op.key] = turns[last.key] + HAIR / MOST_SUBLOTS if follows else op.start - HAIR
    return turns


def _as_pinned(op: Operation, pin: Pin | None) -> Operation:
    if pin is None:
        return op
    by = 0.0 if pin.start is None else pin.start - op.start
    machine = pin.machine or op.machine
    return op._replace(machine=machine, setup_start=op.setup_start + by, start=op.start + by, end=op.end + by)


def _sizes(order: Order, step: Step, old: Plan, fixed: list[Operation | Pin], new_sublots: int) -> list[float]:
    sizing = order.sizing
    steps = [step.name] if sizing.kind == "variable" else order.steps
    binding = [each for each in fixed if each.step in steps]
    given = {each.sublot: each.quantity for each in binding if each.quantity is not None}
    least = max((each.sublot for each in binding), default=1)
    known = next((ops for name in steps if (ops := old.by_step.get((order.name, name)))), [])
    counts = sorted(sizing.counts, key=lambda count: abs(count - (len(known) or new_sublots)))
    kept = [given.get(op.sublot, op.quantity) for op in known]
    if len(kept) >= least and not any(sizing.violations(kept)):
        return kept
    choices = (_filled(order, given, count) for count in counts if count >= least)
    return next((sizes for sizes in choices if not any(sizing.violations(sizes))), sizing.even_sizes(counts[0]))


def _filled(order: Order, given: Mapping[int, float], count: int) -> list[float]:
    """The given sizes, and the rest of the order evenly over the other sublots."""
    rest, open_places = order.sizing.made(count) - sum(given.values()), count - len(given)
    if rest < SIZE_TOLERANCE or not open_places:
        return [given.get(number, 0.0) for number in range(1, count + 1)]
    even = iter(replace(order.sizing, need=rest).even_sizes(open_places))
    return [given.get(number) or next(even) for number in range(1, count + 1)]
