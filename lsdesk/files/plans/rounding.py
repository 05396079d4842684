"""A file holds times to the second, and people type them to the minute. The verifier wants them exact."""

import math
from collections.abc import Sequence
from dataclasses import replace

from lsdesk.files.plans.snapping import snap
from lsdesk.model.calendar import Span
from lsdesk.model.clock import Clock
from lsdesk.model.features import Feature
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Pin, Shop
from lsdesk.model.verify import verify

_SHARED = {Feature.CREWS, Feature.TOOLS, Feature.BATCH_MACHINES}


def without_rounding(shop: Shop, plan: Plan) -> Plan:
    """The plan that the rounded times stand for. A time that is off by more is left for the verifier to report."""
    if not verify(shop, plan) or not shop.orders_to_make:
        return plan
    replayed = _replayed(shop, plan)
    if not (shop.features & _SHARED and shop.clock.start and (violations := verify(shop, replayed))):
        return replayed
    # The core gives crews to the rows in their order, which is lost with the column Sequence.
    if (exact := snap(shop, plan)) is None:
        return replayed
    snapped = _as_typed(shop.clock, plan, exact)
    return snapped if len(verify(shop, snapped)) < len(violations) else replayed


def _as_typed(clock: Clock, typed: Plan, exact: Plan) -> Plan:
    """With the exact time wherever the typed one can stand for it."""

    def nearest(these: Sequence[float], those: Sequence[float]) -> list[float]:
        return [_nearest(clock, *pair) for pair in zip(these, those, strict=True)]

    operations = (Operation._make([*op[:5], *nearest(op[5:], exact.by_key[op.key][5:])]) for op in typed.operations)
    pauses = dict(typed.pauses)
    for key, spans in exact.pauses.items():
        if len(spans) == len(pauses[key]):
            pauses[key] = tuple((begin, end) for begin, end in map(nearest, pauses[key], spans))
    return Plan(tuple(operations), pauses)


def _replayed(shop: Shop, plan: Plan) -> Plan:
    from lsdesk.solve.schedule.timing import Replay  # with the kernels, which reading a problem does not need

    second = 1 / shop.clock.unit_seconds if shop.clock.start else 0.0
    is_to_the_minute = all(_precision(shop.clock, op.start) != second for op in plan.operations)
    whole = _with_load_ends(shop, plan)
    exact = Replay(
        _with_moves_pinned(shop, whole, plan), whole, second, second * (60 if is_to_the_minute else 1)
    ).plan()

    def restored(op: Operation) -> Operation:
        times = exact.by_key.get(op.key)
        if times is None or times.machine != op.machine:  # so that the name is its only violation
            return op._replace(setup_start=op.start, end=op.start)
        return Operation(*op[:5], *(_nearest(shop.clock, *pair) for pair in zip(op[5:], times[5:], strict=True)))

    def pauses(op: Operation) -> tuple[Span, ...]:
        """Where End is empty, they follow from the start as it does."""
        found = exact.pauses.get(op.key, ())
        if math.isnan(op.end) or op.key not in plan.pauses:
            return found if found and restored(op).end == exact.by_key[op.key].end else ()
        moments = [moment for span in found for moment in span]

        def nearest(typed: float) -> float:
            return _nearest(shop.clock, typed, min(moments, key=lambda each: abs(each - typed), default=typed))

        return tuple((nearest(begin), nearest(end)) for begin, end in plan.pauses[op.key])

    paused = {op.key: spans for op in plan.operations if (spans := pauses(op))}
    return Plan(tuple(map(restored, plan.operations)), paused)


def _with_load_ends(shop: Shop, plan: Plan) -> Plan:
    """The core knows a load by its equal times, so a member without an end gets that of the others."""
    batched = {name for name, machine in shop.machines.items() if machine.kind == "batch"}
    ends = {(op.machine, op.start): op.end for op in plan.operations if op.machine in batched and op.end >= op.start}
    return Plan(
        tuple(
            op._replace(end=ends.get((op.machine, op.start), op.start)) if op.machine in batched else op
            for op in plan.operations
        )
    )


def _with_moves_pinned(shop: Shop, whole: Plan, typed: Plan) -> Shop:
    """A row without an end that starts later than it could is pinned there, so that it takes its crews there."""
    from lsdesk.solve.schedule.timing import Timing

    open_ended = [op for op in typed.operations if math.isnan(op.end) and op.key not in shop.begun]
    if not (open_ended and shop.features & {Feature.CREWS, Feature.TOOLS}):
        return shop
    earliest, pins = Timing(shop, whole).plan().by_key, {pin.key: pin for pin in shop.pins}
    for op in open_ended:
        if op.key in earliest and op.start > earliest[op.key].start + _precision(shop.clock, op.start):
            pins[op.key] = replace(pins.get(op.key) or Pin(*op.key, None, None, None), start=op.start)
    return shop.with_pins(shop.problem, tuple(pins.values()))


def _nearest(clock: Clock, typed: float, exact: float) -> float:
    return exact if math.isnan(typed) or abs(exact - typed) <= _precision(clock, typed) else typed


def _precision(clock: Clock, moment: float) -> float:
    if moment < 0 or not clock.has_date(moment):
        return 0
    return (1 if clock.when(moment).second else 60) / clock.unit_seconds
