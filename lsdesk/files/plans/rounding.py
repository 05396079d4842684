"""A file holds times to the second, and people type them to the minute. The verifier wants them exact."""

import math

from lsdesk.model.calendar import Span
from lsdesk.model.clock import Clock
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.verify import verify


def without_rounding(shop: Shop, plan: Plan) -> Plan:
    """The plan that the rounded times stand for. A time that is off by more is left for the verifier to report."""
    from lsdesk.solve.schedule.timing import Replay  # with the kernels, which reading a problem does not need

    if not verify(shop, plan) or not shop.orders_to_make:
        return plan
    second = 1 / shop.clock.unit_seconds if shop.clock.start else 0.0
    is_to_the_minute = all(_precision(shop.clock, op.start) != second for op in plan.operations)
    exact = Replay(shop, plan, early=second, late=second * (59 if is_to_the_minute else 1)).plan()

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


def _nearest(clock: Clock, typed: float, exact: float) -> float:
    return exact if math.isnan(typed) or abs(exact - typed) <= _precision(clock, typed) else typed


def _precision(clock: Clock, moment: float) -> float:
    if moment < 0 or not clock.has_date(moment):
        return 0
    return (1 if clock.when(moment).second else 60) / clock.unit_seconds
