"""A file holds times to the second, and people type them to the minute. The verifier wants them exact."""

import math
from collections import defaultdict

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.verify import verify


def without_rounding(shop: Shop, plan: Plan) -> Plan:
    """The plan that the rounded times stand for. A time that is off by more is left for the verifier to report."""
    if not verify(shop, plan):
        return plan
    exact = list(plan.operations)
    restorer = _Restorer(shop)
    for index in sorted(range(len(exact)), key=lambda index: exact[index].start):
        exact[index] = restorer.restore(exact[index])
    return Plan(tuple(exact))


class _Restorer:
    """Takes the operations as they start, and remembers the exact moments that later ones may be waiting for."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._last_on: dict[str, Operation] = {}
        self._arrivals: dict[tuple[str, str], list[float]] = defaultdict(list)  # from each order and step
        self._pinned = {pin.key: pin.start for pin in shop.pins if pin.start is not None}

    def restore(self, op: Operation) -> Operation:
        order = self._shop.orders.get(op.order)
        if order is None or op.step not in order.steps or op.machine not in order.steps[op.step].modes:
            return op._replace(setup_start=op.start, end=op.start)  # so that the name is its only fault
        times = self._shop.begun.get(op.key) or self._timed(op)
        op = op._replace(
            setup_start=self._nearest(op.setup_start, times.setup_start),
            start=self._nearest(op.start, times.start),
            end=self._nearest(op.end, times.end),
        )
        self._last_on[op.machine] = op
        self._arrivals[op.order, op.step].append(op.end + self._shop.mode(op).transfer_time)
        return op

    def _timed(self, op: Operation) -> Operation:
        """With the setup and run that the routing gives. Counted in working time, a break changes nothing."""
        shop, order = self._shop, self._shop.orders[op.order]
        calendar, last = shop.machines[op.machine].calendar, self._last_on.get(op.machine)
        before = (shop.orders[last.order].product.name, last.step) if last else None
        setup = shop.setup_time(op.machine, before, (order.product.name, op.step))
        arrivals = [moment for step in order.steps[op.step].after for moment in self._arrivals[op.order, step]]
        lead = setup if shop.settings.setups == "attached" else 0
        waits = [calendar.worked(moment) + lead for moment in (order.release, *arrivals)]
        waits += [calendar.worked(max(shop.now, last.end if last else 0)) + setup]
        waits += [calendar.worked(self._pinned[op.key])] if op.key in self._pinned else []
        typed, second = calendar.worked(op.start), 1 / shop.clock.unit_seconds
        near = [wait for wait in waits if -second < wait - typed < self._precision(op.start)]
        worked = max(near) if near and shop.clock.start else typed
        start = calendar.resume(worked)
        end = calendar.finish(start, shop.mode(op).run_time(op.quantity))
        return op._replace(setup_start=calendar.resume(max(0, worked - setup)), start=start, end=end)

    def _nearest(self, typed: float, exact: float) -> float:
        return exact if math.isnan(typed) or abs(exact - typed) <= self._precision(typed) else typed

    def _precision(self, moment: float) -> float:
        clock = self._shop.clock
        if moment < 0 or not clock.has_date(moment):
            return 0
        return (1 if clock.when(moment).second else 60) / clock.unit_seconds
