"""Fits a new order into a plan's slack: each operation takes the first place from which no deadline is missed."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from operator import attrgetter

from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Order, Shop
from lsdesk.studies.solution_sharing import carried_over

_TRIES = 4  # places for one operation; the slack is an estimate, since it knows only of machines and flow


class OrderInsertion:
    def __init__(self, shop: Shop, plan: Plan, deadlines: Mapping[str, float]) -> None:
        """`shop` has the new order, and `plan` has not."""
        self._shop, self._plan, self._deadlines = shop, plan, deadlines
        self._latest_starts = _latest_starts(shop, plan, deadlines)

    def inserted(self, order: Order, count: int, stop: Callable[[], bool]) -> Result | None:
        """The order, in `count` even sublots, begins behind all other work and moves up an operation at a time."""
        last = max((op.end for op in self._plan.operations), default=0.0) + 1
        waiting = [
            Operation(order.name, step.name, number, next(iter(step.modes)), size, last, last, last)
            for step in order.steps.values()
            for number, size in enumerate(order.sizing.even_sizes(count), 1)
        ]
        result = self._timed([*self._plan.operations, *waiting])
        while result and waiting and not stop():
            op, *waiting = waiting
            unplaced = {each.key for each in (op, *waiting)}
            placed = [each for each in result.plan.operations if each.key not in unplaced]
            places = sorted(self._places(Plan(tuple(placed)), op), key=attrgetter("end"))[:_TRIES]
            behind = [each._replace(setup_start=math.inf, start=math.inf) for each in waiting]
            result = next(filter(None, (self._timed([*placed, place, *behind]) for place in places)), result)
        return result

    def _timed(self, wanted: Sequence[Operation]) -> Result | None:
        result = carried_over(self._shop, Plan(tuple(wanted)), retimed=True)
        return result if result and keeps(result, self._deadlines) else None

    def _places(self, plan: Plan, op: Operation) -> Iterator[Operation]:
        """`op` in each place that seems to have room: its start marks its turn, and its end is an estimate."""
        shop, order = self._shop, self._shop.orders[op.order]
        step, kind = order.steps[op.step], _kind(shop, op)
        feeders = [plan.by_key[op.order, name, op.sublot] for name in step.after]
        ready = max([shop.now, order.release, *(each.end + shop.mode(each).transfer_time for each in feeders)])
        turn = max((each.start for each in feeders), default=-1.0)
        for machine, mode in step.modes.items():
            calendar = shop.machines[machine].calendar
            for before, after in pairwise([None, *plan.by_machine.get(machine, ()), None]):
                if after and (after.start <= turn or after.key in shop.begun):
                    continue
                work = shop.setup_time(machine, before and _kind(shop, before), kind) + mode.run_time(op.quantity)
                end = calendar.finish(max(ready, before.end if before else 0.0), work)
                if after:
                    resumed = calendar.finish(end, shop.setup_time(machine, kind, _kind(shop, after)))
                    if resumed > self._latest_starts.get(after.key, math.inf):
                        continue
                earliest = max(turn, before.start if before else turn)
                start = (earliest + (after.start if after else earliest + 1)) / 2
                yield op._replace(machine=machine, setup_start=start, start=start, end=end)


def keeps(result: Result, deadlines: Mapping[str, float]) -> bool:
    orders, slack = result.figures.orders, result.shop.clock.tolerance / 100
    return all(orders[name].completion <= last + slack for name, last in deadlines.items())


def _kind(shop: Shop, op: Operation) -> tuple[str, str]:
    return shop.orders[op.order].product.name, op.step


def _latest_starts(shop: Shop, plan: Plan, deadlines: Mapping[str, float]) -> dict[Key, float]:
    """How late each run could start in the same sequences. One that no deadline binds is left out."""
    pinned = {pin.key for pin in shop.pins if pin.start is not None}
    starts: dict[Key, float] = {}
    begins: dict[Key, float] = {}  # of the setups
    freed_by = dict.fromkeys(shop.machines, math.inf)
    needed_by = starts if shop.settings.setups == "detached" else begins
    for op in sorted(plan.operations, key=attrgetter("start", "end"), reverse=True):
        calendar, transfer = shop.machines[op.machine].calendar, shop.mode(op).transfer_time
        users = [(op.order, name, op.sublot) for name in shop.orders[op.order].steps[op.step].feeds]
        limits = [needed_by.get(user, math.inf) - transfer for user in users]
        if op.key in pinned:
            limits.append(op.end)
        if (end := min(deadlines.get(op.order, math.inf), freed_by[op.machine], *limits)) < math.inf:
            slack = max(0.0, calendar.working_time(op.end, end))
            starts[op.key] = calendar.resume(calendar.worked(op.start) + slack)
            begins[op.key] = freed_by[op.machine] = calendar.resume(calendar.worked(op.setup_start) + slack)
    return starts
