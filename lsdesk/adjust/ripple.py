"""Re-timing only what a move reaches. In a large plan that is most often a handful of operations."""

from bisect import bisect_left, insort
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush

from lsdesk.adjust.flow import arrival, operations_of
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.shop import Shop

_MOST_VISITS = 4000  # past this, the compiled pass over the whole plan is quicker

_Turn = tuple[float, int]  # operations run in this order: by wanted start, and then after those that feed them


def rippled(shop: Shop, plan: Plan, moved: Mapping[Key, Operation]) -> Plan | None:
    """What `retime` gives for `plan` with operations of one order `moved`, or None where it takes `retime`."""
    rules = shop.settings
    ties_work_together = (
        rules.no_wait
        or rules.same_sequence
        or (rules.objective == "cost" and rules.wip_cost > 0)  # work is then held back for what follows it
        or rules.sublots == "variable"
        or any(machine.no_idle != "off" for machine in shop.machines.values())
        or not all(product.rules.intermingling for product in shop.products.values())
    )
    return None if ties_work_together else _Ripple(shop, plan, moved).run()


class _Ripple:
    def __init__(self, shop: Shop, plan: Plan, moved: Mapping[Key, Operation]) -> None:
        self._shop, self._plan = shop, plan
        self._pinned = {pin.key: pin.start for pin in shop.pins if pin.start is not None}
        self._new = dict(moved)
        self._turns: dict[Key, _Turn] = {}
        self._queues: dict[str, list[Operation]] = {}
        self._waiting: list[tuple[_Turn, Key]] = []
        self._called: set[Key] = set()
        own = [op for op in operations_of(shop, plan, next(iter(moved))[0]) if op.key not in shop.begun]
        for op in own:
            self._queue(op.machine).remove(op)
        for number, op in enumerate(own, 1):
            fed = (self._turns[key][0] for key in self._sources(op) if key in self._turns)
            self._turns[op.key] = (max([self._current(op.key).start, *fed]), number)
        for op in own:
            insort(self._queue(self._current(op.key).machine), op, key=self._turn)
        for op in own:
            self._call(op)
            queue = self._queue(op.machine)
            place = bisect_left(queue, (op.start, 0), key=self._turn)
            for left_behind in queue[place : place + len(own) + 1]:
                self._call(left_behind)

    def run(self) -> Plan | None:
        while self._waiting:
            key = heappop(self._waiting)[1]
            old, queue = self._plan.by_key[key], self._queue(self._current(key).machine)
            place = queue.index(old, bisect_left(queue, self._turn(old), key=self._turn))
            ahead = self._current(queue[place - 1].key) if place else None
            op = self._timed(self._current(key), ahead)
            if op is None or len(self._called) > _MOST_VISITS:
                return None
            has_moved = (
                op.machine != old.machine or max(abs(a - b) for a, b in zip(op[5:], old[5:], strict=True)) > 1e-8
            )
            self._new[key] = op if has_moved else old
            if has_moved or key in self._turns:
                for follower in (*queue[place + 1 : place + 2], *self._takers(op)):
                    self._call(follower)
        return self._plan.revised(op for key, op in self._new.items() if op is not self._plan.by_key[key])

    def _timed(self, op: Operation, ahead: Operation | None) -> Operation | None:
        """As early as it can run; None if that is after its pinned start."""
        shop, order, calendar = self._shop, self._shop.orders[op.order], self._shop.machines[op.machine].calendar
        ahead = ahead or shop.last_begun.get(op.machine)
        before = (shop.orders[ahead.order].product.name, ahead.step) if ahead else None
        setup = shop.setup_time(op.machine, before, (order.product.name, op.step))
        free = max(shop.now, ahead.end if ahead else 0.0)
        ready = max([order.release, *(arrival(shop, self._current(key)) for key in self._sources(op))])
        lead = setup if shop.settings.setups == "attached" else 0.0
        worked = max(calendar.worked(free) + setup, calendar.worked(ready) + lead)
        if (pinned := self._pinned.get(op.key)) is not None:
            if calendar.resume(worked) > pinned + shop.clock.tolerance:
                return None
            worked = calendar.worked(pinned)
        start = calendar.resume(worked)
        end = calendar.finish(start, shop.option(op).run_time(op.quantity))
        return Operation(*op[:5], round(calendar.resume(worked - setup), 9), round(start, 9), round(end, 9))

    def _call(self, op: Operation) -> None:
        if op.key not in self._called:
            self._called.add(op.key)
            heappush(self._waiting, (self._turn(op), op.key))

    def _current(self, key: Key) -> Operation:
        return self._new.get(key) or self._plan.by_key[key]

    def _turn(self, op: Operation) -> _Turn:
        return self._turns.get(op.key) or (self._plan.by_key[op.key].start, 0)

    def _queue(self, machine: str) -> list[Operation]:
        if machine not in self._queues:
            ops, begun = self._plan.by_machine.get(machine, []), self._shop.begun
            self._queues[machine] = [op for op in ops if op.key not in begun] if begun else list(ops)
        return self._queues[machine]

    def _sources(self, op: Operation) -> Iterator[Key]:
        return ((op.order, step, op.sublot) for step in self._shop.orders[op.order].steps[op.step].after)

    def _takers(self, op: Operation) -> Iterator[Operation]:
        return (
            self._plan.by_key[op.order, step, op.sublot] for step in self._shop.orders[op.order].steps[op.step].feeds
        )
