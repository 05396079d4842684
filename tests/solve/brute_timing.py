"""The earliest times for one of brute force's candidates."""

from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from lsdesk.model.plan import Plan
from lsdesk.model.routes import load_time

MOST_PASSES = 30
CLOSE = 1e-9


class Use(NamedTuple):
    key: tuple  # of the operation, or the first of its load
    phase: str  # "setup" or "run" for a crew, "held" for a tool


class Timing:
    """Starts everything at 0, and delays whatever breaks a rule until nothing does.

    `turns` lists each step's sublots as they take components. The operations in `set_up_again` give their tools back.
    In each of `hand_overs`, one use of a crew or tool ends before another begins.
    """

    def __init__(self, shop, queues, turns, set_up_again, hand_overs):
        self.shop, self.turns, self.hand_overs = shop, turns, hand_overs
        self.ops, self.moved = dict(shop.begun), False
        self.loads, self.setups, self.runs, self.run_from, self.kept_from, self.pairs = {}, {}, {}, {}, {}, []
        for queue in filter(None, queues):
            machine = shop.machines[queue[0][0].machine]
            last = shop.last_begun.get(machine.name)
            for (before, *_), load in pairwise([(last,), *queue]):
                before = None if machine.kind == "unlimited" else before
                self._add(load, before, is_set_up_again=load[0].key in set_up_again)

    def plan(self):
        for _ in range(MOST_PASSES):
            self.moved = False
            self._keep_machines()
            self._keep_components()
            for key in self.setups:
                self._keep_flow(key)
            for pin in self.shop.pins:
                if pin.start is not None and pin.key in self.ops:
                    self._start_from(pin.key, pin.start)
            for earlier, later in self.hand_overs:
                self._use_from(later, self._span(earlier)[1])
            if not self.moved:
                pauses = {key: (self._setup_end(key), self.ops[key].start) for key in self.run_from}
                return Plan(tuple(self.ops.values()), {k: ((a, b),) for k, (a, b) in pauses.items() if b > a + CLOSE})
        return None

    def overbooking(self):
        """The uses of a crew or tool at some moment at which they take more than there ever are."""
        for resource in self.shop.resources.values():
            uses = {use: (*self._span(use), amount) for use, amount in self._uses(resource) if amount}
            for moment, _, _ in uses.values():
                clash = [use for use, (begin, end, _) in uses.items() if begin <= moment + CLOSE < end]
                is_planned = any(use.key not in self.shop.begun for use in clash)
                if is_planned and sum(uses[use][2] for use in clash) > resource.availability.most + 1e-6:
                    return clash
        return None

    def _add(self, load, before, *, is_set_up_again):
        shop, first = self.shop, load[0]
        left_behind = self._work(before) if before and not is_set_up_again else None
        setup = max(shop.setup_time(op.machine, left_behind, self._work(op)) for op in load)
        has_crew = any(not shop.resources[need.resource].is_tool for op in load for need in shop.mode(op).needs)
        self.loads[first.key] = load
        for op in load:
            self.setups[op.key], self.runs[op.key] = setup, load_time([(shop.mode(o), o.quantity) for o in load])
            if setup and has_crew and shop.machines[op.machine].calendar.always_works:
                self.run_from[op.key] = 0  # it may pause where its setup ends
            self._place(op, max(shop.now, before.end if before else 0))
        if before and before.key not in shop.begun:
            self.pairs.append((before.key, first.key))
        if left_behind == self._work(first) and shop.mode(first).setup_time and not shop.mode(first).load_share:
            self.kept_from[first.key] = before.key

    def _work(self, op):
        return self.shop.orders[op.order].product.name, op.step

    def _calendar(self, key):
        return self.shop.machines[self.ops[key].machine].calendar

    def _place(self, op, earliest):
        calendar = self.shop.machines[op.machine].calendar
        worked = calendar.worked(earliest)
        start = max(calendar.resume(worked + self.setups[op.key]), self.run_from.get(op.key, 0))
        end = calendar.finish(start, self.runs[op.key])
        self.ops[op.key] = op._replace(setup_start=calendar.resume(worked), start=start, end=end)

    def _delay(self, key, moment, work_before=0):
        calendar = self._calendar(key)
        earliest = calendar.resume(max(0, calendar.worked(moment) - work_before))
        if earliest > self.ops[key].setup_start + CLOSE:
            self._place(self.ops[key], earliest)
            self.moved = True

    def _start_from(self, key, moment):
        if key not in self.run_from:
            self._delay(key, moment, self.setups[key])
        elif moment > self.ops[key].start + CLOSE:
            self.run_from[key], self.moved = moment, True
            self._place(self.ops[key], self.ops[key].setup_start)

    def _begin_from(self, key, moment):
        (self._delay if self.shop.settings.setups == "attached" else self._start_from)(key, moment)

    def _end_from(self, key, moment):
        if key in self.run_from:
            self._start_from(key, moment - self.runs[key])
        else:
            self._delay(key, moment, self.setups[key] + self.runs[key])

    def _begin(self, op):
        return op.setup_start if self.shop.settings.setups == "attached" else op.start

    def _setup_end(self, key):
        op = self.ops[key]
        return op.setup_start + self.setups[key] if key in self.run_from else op.start

    def _keep_machines(self):
        for earlier, later in self.pairs:
            self._delay(later, self.ops[earlier].end)
            rule = self.shop.machines[self.ops[later].machine].no_idle
            if rule == "machine" or (rule == "order" and earlier[:2] == later[:2]):
                self._end_from(earlier, self.ops[later].setup_start)
        for keys in ([op.key for op in load] for load in self.loads.values() if len(load) > 1):
            for key in keys:
                self._delay(key, max(self.ops[other].setup_start for other in keys))
                self._start_from(key, max(self.ops[other].start for other in keys))

    def _keep_flow(self, key):
        order = self.shop.orders[key[0]]
        self._begin_from(key, order.release)
        for feeder in order.steps[key[1]].after:
            if order.sizing.kind == "variable":
                taken = sum(op.quantity for other, op in self.ops.items() if other[:2] == key[:2] and other <= key)
                waiting = order.sizing_at(key[1]).need - order.sizing_at(feeder).need
                self._begin_from(key, self._has_delivered(order.name, feeder, taken - waiting))
            elif source := self.ops.get((order.name, feeder, key[2])):
                travel = self.shop.mode(source).transfer_time
                self._begin_from(key, source.end + travel)
                if self.shop.settings.no_wait and source.key not in self.shop.begun:
                    self._end_from(source.key, self._begin(self.ops[key]) - travel)
        if self.shop.settings.no_wait:
            op = self.ops[key]
            for _, resumes in islice(self._calendar(key).breaks(self._begin(op), op.end), 1):
                self._begin_from(key, resumes)

    def _arrivals(self, order, step):
        sources = (op for key, op in self.ops.items() if key[:2] == (order, step))
        return sorted((op.end + self.shop.mode(op).transfer_time, op.quantity) for op in sources)

    def _has_delivered(self, order, step, wanted):
        arrivals = [(0, 0), *self._arrivals(order, step)]
        totals = accumulate(units for _, units in arrivals)
        return next((moment for (moment, _), units in zip(arrivals, totals, strict=True) if units >= wanted - CLOSE), 0)

    def _keep_components(self):
        for demand in self.shop.demands:
            task = demand.order, demand.step
            taken = sum(op.quantity for key, op in self.shop.begun.items() if key[:2] == task)
            for key in (key for keys in self.turns for key in keys if key[:2] == task):
                taken += self.ops[key].quantity
                self._begin_from(key, self._has_components(demand, min(demand.units, taken * demand.per_unit)))

    def _has_components(self, demand, wanted):
        pegged, makers = demand.units - demand.short, {peg.order for peg in demand.pegs if peg.order}
        moments = {0, *(peg.at for peg in demand.pegs)}
        moments |= {
            at for name in makers for step in self.shop.orders[name].steps for at, _ in self._arrivals(name, step)
        }
        there = (at for at in sorted(moments) if self._supplied(demand, at) >= min(wanted, pegged) - 1e-6)
        return max(next(there, 0), demand.short_from if wanted > pegged + 1e-6 else 0)

    def _supplied(self, demand, moment):
        units = sum(peg.units for peg in demand.pegs if not peg.order and peg.at <= moment)
        for peg in (peg for peg in demand.pegs if peg.order):
            order = self.shop.orders[peg.order]
            finished = min(
                order.need
                - order.sizing_at(name).need
                + sum(n for at, n in self._arrivals(peg.order, name) if at <= moment)
                for name, step in order.steps.items()
                if not step.feeds
            )
            units += min(peg.units, max(0, finished - peg.before))
        return units

    def _uses(self, resource):
        begun = {}
        for op in sorted(self.shop.begun.values(), key=lambda op: op.setup_start):
            begun.setdefault((op.machine, op.start, op.end) if self.shop.mode(op).load_share else op, []).append(op)
        for load in (*begun.values(), *self.loads.values()):
            needs = [need for op in load for need in self.shop.mode(op).needs if need.resource == resource.name]
            for phase in ("held",) if resource.is_tool else ("setup", "run"):
                yield Use(load[0].key, phase), max((n.setup if phase == "setup" else n.run for n in needs), default=0)

    def _span(self, use):
        op, kept_from = self.ops[use.key], self.kept_from.get(use.key)
        held_from = max(self.shop.now, self.ops[kept_from].end) if kept_from else op.setup_start
        spans = {"setup": (op.setup_start, self._setup_end(use.key)), "run": (op.start, op.end)}
        return spans.get(use.phase, (held_from, op.end))

    def _use_from(self, use, moment):
        kept_from = self.kept_from.get(use.key) if use.phase == "held" else None
        if kept_from in self.shop.begun:
            self.moved |= moment > self._span(use)[0] + CLOSE  # which nothing can change
        elif kept_from:
            self._end_from(kept_from, moment)
        else:
            (self._start_from if use.phase == "run" else self._delay)(use.key, moment)
