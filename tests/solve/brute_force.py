"""The best plan of a tiny problem, by trying all sizes, machines and sequences. It shares no code with any method."""

import math
from itertools import accumulate, islice, pairwise, permutations, product

from lsdesk.model.figures import measure
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.verify import verify

MOST_PASSES = 30


def is_exhaustive(shop):
    """Whether no plan can beat `best_objective`, which tries whole sizes and starts everything as early as it may."""
    settings = shop.settings
    return (
        all(
            order.sizing.whole or order.sizing.spread == 0 or order.sizing.max_count == 1
            for order in shop.orders_to_make
        )
        and not (settings.objective == "cost" and settings.wip_cost)
        and not (settings.sublots == "variable" and (shop.pins or shop.begun))
        and all(machine.calendar.always_works for machine in shop.machines.values())
    )


def best_objective(shop, most_plans=3000):
    """Infinite if none of the plans is valid, and None if they are too many to try."""
    candidates = list(islice(_candidates(shop), most_plans + 1))
    if len(candidates) > most_plans:
        return None
    plans = filter(None, (_Timing(shop, queues).plan() for queues in candidates))
    return min((measure(shop, plan).objective for plan in plans if not verify(shop, plan)), default=math.inf)


def _candidates(shop):
    """Each is a list of untimed operations for every machine."""
    for splits in product(*map(_splits, shop.orders_to_make)):
        work = [(*each,) for split in splits for each in split if each[:3] not in shop.begun]
        for machines in product(*(shop.orders[order].steps[step].modes for order, step, _, _ in work)):
            ops = [
                Operation(*each[:3], machine, each[3], 0, 0, 0) for each, machine in zip(work, machines, strict=True)
            ]
            yield from product(*(permutations([op for op in ops if op.machine == name]) for name in shop.machines))


def _splits(order):
    sizing = order.sizing
    allowed = [
        sizes
        for count in range(sizing.min_count, sizing.max_count + 1)
        for sizes in {*_whole_parts(sizing.made(count), count), *permutations(sizing.even_sizes(count))}
        if len(sizes) == count and not any(sizing.violations(sizes))
    ]
    steps = len(order.steps)
    for by_step in (
        product(allowed, repeat=steps) if sizing.kind == "variable" else ([each] * steps for each in allowed)
    ):
        yield [
            (order.name, step, number, size)
            for step, sizes in zip(order.steps, by_step, strict=True)
            for number, size in enumerate(sizes, 1)
        ]


def _whole_parts(units, count):
    for heads in product(range(1, math.ceil(units)), repeat=count - 1):
        yield *heads, units - sum(heads)


class _Timing:
    """Starts everything at 0, and delays whatever breaks a rule until nothing does."""

    def __init__(self, shop, queues):
        self.shop, self.queues = shop, [[op.key for op in queue] for queue in queues]
        self.ops, self.setups, self.moved = dict(shop.begun), {}, False
        for queue in queues:
            for before, op in pairwise([shop.last_begun.get(queue[0].machine), *queue] if queue else ()):
                self.setups[op.key] = shop.setup_time(op.machine, before and self._job(before), self._job(op))
                self._place(op, max(shop.now, before.end if before else 0))

    def plan(self):
        for _ in range(MOST_PASSES):
            self.moved = False
            self._keep_machines()
            for key in self.setups:
                self._keep_flow(key)
            for pin in self.shop.pins:
                if pin.start is not None and pin.key in self.ops:
                    self._start_from(pin.key, pin.start)
            if not self.moved:
                return Plan(tuple(self.ops.values()))
        return None

    def _job(self, op):
        return self.shop.orders[op.order].product.name, op.step

    def _calendar(self, key):
        return self.shop.machines[self.ops[key].machine].calendar

    def _run(self, op):
        return self.shop.mode(op).run_time(op.quantity)

    def _place(self, op, earliest):
        calendar = self.shop.machines[op.machine].calendar
        worked = calendar.worked(earliest)
        start = calendar.resume(worked + self.setups[op.key])
        end = calendar.finish(start, self._run(op))
        self.ops[op.key] = op._replace(setup_start=calendar.resume(worked), start=start, end=end)

    def _delay(self, key, moment, work_before=0):
        calendar = self._calendar(key)
        earliest = calendar.resume(max(0, calendar.worked(moment) - work_before))
        if earliest > self.ops[key].setup_start + 1e-9:
            self._place(self.ops[key], earliest)
            self.moved = True

    def _start_from(self, key, moment):
        self._delay(key, moment, self.setups[key])

    def _begin_from(self, key, moment):
        (self._delay if self.shop.settings.setups == "attached" else self._start_from)(key, moment)

    def _end_from(self, key, moment):
        self._delay(key, moment, self.setups[key] + self._run(self.ops[key]))

    def _begin(self, op):
        return op.setup_start if self.shop.settings.setups == "attached" else op.start

    def _keep_machines(self):
        for earlier, later in (pair for queue in self.queues for pair in pairwise(queue)):
            self._delay(later, self.ops[earlier].end)
            rule = self.shop.machines[self.ops[later].machine].no_idle
            if rule == "machine" or (rule == "order" and earlier[:2] == later[:2]):
                self._end_from(earlier, self.ops[later].setup_start)

    def _keep_flow(self, key):
        order = self.shop.orders[key[0]]
        self._begin_from(key, order.release)
        for feeder in order.steps[key[1]].after:
            if order.sizing.kind == "variable":
                self._begin_from(key, self._enough_arrived(key, feeder))
            elif source := self.ops.get((order.name, feeder, key[2])):
                travel = self.shop.mode(source).transfer_time
                self._begin_from(key, source.end + travel)
                if self.shop.settings.no_wait and source.key not in self.shop.begun:
                    self._end_from(source.key, self._begin(self.ops[key]) - travel)
        if self.shop.settings.no_wait:
            op = self.ops[key]
            for _, resumes in islice(self._calendar(key).breaks(self._begin(op), op.end), 1):
                self._begin_from(key, resumes)

    def _enough_arrived(self, key, feeder):
        taken = sum(op.quantity for other, op in self.ops.items() if other[:2] == key[:2] and other <= key)
        sources = (op for other, op in self.ops.items() if other[:2] == (key[0], feeder))
        arrivals = sorted((op.end + self.shop.mode(op).transfer_time, op.quantity) for op in sources)
        totals = accumulate(units for _, units in arrivals)
        return next((moment for (moment, _), units in zip(arrivals, totals, strict=True) if units >= taken - 1e-9), 0)
