"""The verifier: holds a plan against every rule. It shares no logic with the code that makes plans."""

import math
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, pairwise

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Machine, Order, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE


def verify(shop: Shop, plan: Plan) -> list[str]:
    """A sentence for each rule that `plan` breaks."""
    # Each stage relies on what the one before has established.
    for stage in ((_references,), (_sizes,), (_flow, _machines, _common_sequence, _budget, _pins, _progress)):
        if faults := [fault for check in stage for fault in check(shop, plan)]:
            return faults
    return []


def verify_revision(shop: Shop, plan: Plan, valid: Plan) -> list[str]:
    """Like `verify`, but it spares what `plan` shares with one that is `valid` for the same data, pins aside."""
    orders = plan.orders_unlike(valid)
    part = replace(shop, orders={name: order for name, order in shop.orders.items() if name in orders})
    revised = plan.of_orders(orders)
    for check in (_references, _sizes):
        if faults := list(check(part, revised)):
            return faults
    rest = (fault for check in (_common_sequence, _budget, _pins, _progress) for fault in check(shop, plan))
    return [*_flow(part, revised), *_machines(shop, plan, valid), *rest]


def _begin(shop: Shop, operation: Operation) -> float:
    """The moment from which the sublot has to be at the machine."""
    return operation.setup_start if shop.settings.setups == "attached" else operation.start


def _has_begun(shop: Shop, operation: Operation) -> bool:
    """Begun work is a fact: no rule of timing is held against it."""
    return bool(shop.begun) and operation.key in shop.begun


def _still_to_run(shop: Shop, plan: Plan) -> Plan:
    return Plan(tuple(op for op in plan.operations if op.key not in shop.begun)) if shop.begun else plan


def _references(shop: Shop, plan: Plan) -> Iterator[str]:
    for op in plan.operations:
        order = shop.orders.get(op.order)
        if order is None or op.step not in order.steps:
            yield f"{op.label}: the problem has no such order and step."
        elif op.machine not in order.steps[op.step].options:
            yield f"{op.label}: its routing does not allow {op.machine}."
        elif not order.need:
            yield f"{op.label}: the order has nothing to make."
        elif not math.isfinite(op.quantity + op.setup_start + op.start + op.end):
            yield f"{op.label}: its size and times must be numbers."


def _sizes(shop: Shop, plan: Plan) -> Iterator[str]:
    for order in shop.orders_to_make:
        first: list[float] | None = None
        for step in order.steps:
            where, ops = f"Order {order.name}, step {step}", plan.by_step.get((order.name, step), [])
            sizes = [op.quantity for op in ops]
            if not ops or any(op.sublot != number for number, op in enumerate(ops, 1)):
                yield f"{where}: its sublots are missing, or not numbered 1, 2, 3 and so on."
            elif sizes != first:
                yield from (f"{where} {fault}." for fault in order.sizing.faults(sizes))
                if first and order.sizing.kind != "variable" and not _same_sizes(first, sizes):
                    yield f"{where}: its sublots differ from those of the first step."
                first = first or sizes


def _same_sizes(these: list[float], those: list[float]) -> bool:
    return len(these) == len(those) and all(abs(a - b) <= SIZE_TOLERANCE for a, b in zip(these, those, strict=True))


def _flow(shop: Shop, plan: Plan) -> Iterator[str]:
    supplied = _supplied_in_total if shop.settings.sublots == "variable" else _supplied_one_by_one
    for order in shop.orders_to_make:
        for step in order.steps.values():
            ops = plan.by_step[order.name, step.name]
            yield from _released(shop, order, ops)
            for feeder in step.after:
                yield from supplied(shop, plan.by_step[order.name, feeder], ops)


def _released(shop: Shop, order: Order, ops: list[Operation]) -> Iterator[str]:
    for op in ops:
        if _begin(shop, op) < order.release - shop.clock.tolerance and not _has_begun(shop, op):
            yield f"{op.label}: it begins before the order is released."


def _arrival(shop: Shop, operation: Operation) -> float:
    return operation.end + shop.option(operation).transfer_time


def _supplied_one_by_one(shop: Shop, sources: list[Operation], ops: list[Operation]) -> Iterator[str]:
    for source, op in zip(sources, ops, strict=True):
        if _has_begun(shop, op):
            continue
        wait = _begin(shop, op) - _arrival(shop, source)
        if wait < -shop.clock.tolerance:
            yield f"{op.label}: it begins before it has arrived from step {source.step}."
        elif shop.settings.no_wait and wait > shop.clock.tolerance and not _has_begun(shop, source):
            yield f"{op.label}: it waits after step {source.step}, and no_wait forbids that."


def _supplied_in_total(shop: Shop, sources: list[Operation], ops: list[Operation]) -> Iterator[str]:
    arrivals = sorted((_arrival(shop, source), source.quantity) for source in sources)
    arrived = list(accumulate((quantity for _, quantity in arrivals), initial=0.0))
    taken = sum(op.quantity for op in ops if _has_begun(shop, op))
    for op in sorted((op for op in ops if not _has_begun(shop, op)), key=lambda op: _begin(shop, op)):
        taken += op.quantity
        deliveries = bisect_right(arrivals, (_begin(shop, op) + shop.clock.tolerance, math.inf))
        if taken > arrived[deliveries] + SIZE_TOLERANCE:
            yield f"{op.label}: it takes units that have not yet arrived from step {sources[0].step}."


def _machines(shop: Shop, plan: Plan, valid: Plan | None = None) -> Iterator[str]:
    for name, queue in plan.by_machine.items():
        valid_queue = valid.by_machine.get(name, []) if valid else []
        ops = [op for op in queue if not _has_begun(shop, op)] if shop.begun else queue
        if not ops or queue == valid_queue:
            continue
        # The same operation behind the same one has the same setup, and so is timed rightly.
        proven = {id(op): earlier for earlier, op in pairwise(valid_queue)}
        machine, last, busy = shop.machines[name], shop.last_begun.get(name), 0.0
        if ops[0].setup_start < shop.now - shop.clock.tolerance and shop.now:
            yield f"{ops[0].label}: it has not begun, and is planned in the past."
        elif last and ops[0].setup_start < last.end - shop.clock.tolerance:
            yield f"{ops[0].label}: it comes before the end of begun work on {name}."
        for earlier, op in zip([last, *ops], ops, strict=False):
            if proven.get(id(op), op) is earlier and machine.capacity == math.inf:
                continue
            before = (shop.orders[earlier.order].product.name, earlier.step) if earlier else None
            setup = shop.setup_time(name, before, (shop.orders[op.order].product.name, op.step))
            run = shop.option(op).run_time(op.quantity)
            if fault := _timing_fault(shop, machine, op, setup, run):
                yield f"{op.label}: {fault}."
            busy += setup + run
        if busy > machine.capacity + shop.clock.tolerance:
            yield f"{name} is busy for {busy:g} {shop.clock.unit}, and its capacity is {machine.capacity:g}."
        yield from _succession(shop, machine, ops)


def _timing_fault(shop: Shop, machine: Machine, op: Operation, setup: float, run: float) -> str | None:
    calendar, slack, unit = machine.calendar, shop.clock.tolerance, shop.clock.unit
    if op.setup_start < -slack or op.start < op.setup_start - slack or op.end < op.start - slack:
        return "its setup, start and end are out of order, or before the plan begins"
    at_setup, at_start, at_end = map(calendar.worked, (op.setup_start, op.start, op.end))
    if abs(at_start - at_setup - setup) > slack:
        return f"its setup on {machine.name} should take {setup:g} {unit} of working time"
    if abs(at_end - at_start - run) > slack:
        return f"its run on {machine.name} should take {run:g} {unit} of working time"
    begin = _begin(shop, op)
    if shop.settings.no_wait and calendar.working_time(begin, op.end) < op.end - begin - slack:
        return "it pauses, and no_wait forbids that"
    if run <= slack:
        return "it takes no time, so it should end as it starts" if op.end - op.start > 2 * slack else None
    if calendar.always_works:
        return None
    if calendar.resume(at_setup) > op.setup_start + slack or calendar.resume(at_start) > op.start + slack:
        return f"it begins while {machine.name} is off"
    if calendar.worked(op.end - 2 * slack) > at_end - slack / 2:
        return f"it ends while {machine.name} is off"
    return None


def _succession(shop: Shop, machine: Machine, ops: list[Operation]) -> Iterator[str]:
    slack, left = shop.clock.tolerance, set()
    for earlier, op in pairwise(ops):
        goes_on = (earlier.order, earlier.step) == (op.order, op.step)
        if op.setup_start < earlier.end - slack:
            yield f"{op.label}: it overlaps order {earlier.order} on {machine.name}."
        unbroken = machine.no_idle == "machine" or (machine.no_idle == "order" and goes_on)
        if unbroken and machine.calendar.working_time(earlier.end, op.setup_start) > slack:
            yield f"{op.label}: {machine.name} stands idle before it, and no_idle forbids that."
        if goes_on:
            continue
        left.add((earlier.order, earlier.step))
        may_mingle = machine.no_idle != "order" and shop.orders[op.order].product.rules.intermingling
        if not may_mingle and (op.order, op.step) in left:
            yield f"{op.label}: other work runs on {machine.name} between the order's sublots."


def _common_sequence(shop: Shop, plan: Plan) -> Iterator[str]:
    def place(op: Operation) -> Hashable:
        return (op.order, op.sublot) if shop.orders[op.order].product.rules.intermingling else op.order

    if not shop.settings.same_sequence:
        return
    plan = _still_to_run(shop, plan)
    by_sublot = shop.settings.sublots == "variable" or _agree(plan, lambda op: (op.order, op.sublot))
    if not (by_sublot and _agree(plan, place)):
        yield "The machines do not follow one common sequence, as same_sequence demands."


def _agree(plan: Plan, place: Callable[[Operation], Hashable]) -> bool:
    """Whether one order of the places agrees with every machine."""
    graph: TopologicalSorter[Hashable] = TopologicalSorter()
    for ops in plan.by_machine.values():
        for earlier, later in pairwise(map(place, ops)):
            if earlier != later:
                graph.add(later, earlier)
    try:
        graph.prepare()
    except CycleError:
        return False
    return True


def _budget(shop: Shop, plan: Plan) -> Iterator[str]:
    budget = shop.settings.total_sublots
    if budget is not None and (used := sum(plan.sublot_counts.values())) > budget:
        yield f"The plan has {used} sublots, and total_sublots allows {budget}."


def _pins(shop: Shop, plan: Plan) -> Iterator[str]:
    for pin in shop.pins:
        ops = plan.by_step[pin.order, pin.step]
        op = ops[pin.sublot - 1] if pin.sublot <= len(ops) else None
        if (
            op is None
            or pin.machine not in (None, op.machine)
            or (pin.quantity is not None and abs(pin.quantity - op.quantity) > SIZE_TOLERANCE)
            or (pin.start is not None and abs(pin.start - op.start) > shop.clock.tolerance)
        ):
            yield f"Order {pin.order}, step {pin.step}, sublot {pin.sublot}: its pin is not kept."


def _progress(shop: Shop, plan: Plan) -> Iterator[str]:
    for key, fact in shop.begun.items():
        op = plan.by_key.get(key)
        if (
            op is None
            or op.machine != fact.machine
            or abs(op.quantity - fact.quantity) > SIZE_TOLERANCE
            or math.dist((op.setup_start, op.start, op.end), (fact.setup_start, fact.start, fact.end))
            > 2 * shop.clock.tolerance
        ):
            yield f"{fact.label}: it has begun, and differs from its recorded progress."
