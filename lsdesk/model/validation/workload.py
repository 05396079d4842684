"""Checks that the work can fit in the time limit. They use lower bounds, so what they refuse has no plan."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from lsdesk.model.calendar import Calendar
from lsdesk.model.clock import MOST_YEARS
from lsdesk.model.errors import Finding
from lsdesk.model.resources import attended
from lsdesk.model.routes import Mode, Need, Step
from lsdesk.model.shop import Order, Shop
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.wording import format_moment, format_number, format_some

_ADVICE = "Check the quantity, the routing and the shifts."


class _Work(NamedTuple):
    """What has not begun of one step, for all of `orders` together."""

    step: Step
    orders: Sequence[Order]
    units: float
    sublots: int  # at least
    setups: int  # at least

    def time_on(self, modes: Sequence[Mode]) -> float:
        """The least that it takes of these modes' machines."""
        return (
            self.units * min(map(_per_unit, modes))
            + self.sublots * min(0 if mode.load_share else mode.sublot_time for mode in modes)
            + self.setups * min(0 if mode.load_share else mode.setup_time for mode in modes)
        )


class _Hours(NamedTuple):
    calendar: Calendar
    until: float  # the time limit, or its last shift's end
    total: float  # of working time, from Now

    def since(self, moment: float) -> float:
        return max(0.0, self.calendar.working_time(moment, self.until))


def check_workload(shop: Shop) -> Iterator[Finding]:
    """Each kind of finding only if those before it have no error, which would be its cause."""
    workload = _Workload(shop)
    for check in (workload.unattended, workload.long_orders, workload.overloads):
        found = list(dict.fromkeys(check()))
        yield from found
        if any(finding.is_error for finding in found):
            return


class _Workload:
    def __init__(self, shop: Shop) -> None:
        self._shop, self._numbers = shop, {name: number for number, name in enumerate(shop.orders)}
        self._begun = defaultdict[str, dict[str, float]](lambda: defaultdict(float))  # units, by order and step
        for op in shop.begun.values():
            self._begun[op.order][op.step] += op.quantity
        self._attended, self._hours = cache(attended), cache(self._hours_on)
        self._routes = [self._route(orders) for orders in self._alike()]

    def unattended(self) -> Iterator[Finding]:
        """Machines on which a step can never run, for want of its crews and tools."""
        rows = {row["resource"]: n for n, row in reversed(list(enumerate(self._shop.problem.rows("needs"))))}
        for work in (work for route in self._routes for work in route if rows):
            modes = work.step.modes.items()
            lacks = {name: lack for name, mode in modes if mode.needs and (lack := self._lack(mode, work))}
            if len(lacks) == len(work.step.modes):
                machine, names = next(iter(lacks.items()))
                outcome = f"step {work.step.name} of {work.orders[0].product.name} cannot be done"
                yield Finding("needs", rows[names[0]], "resource", _never_there(names, machine, outcome))
                continue
            for machine, names in lacks.items():
                message = _never_there(names, machine, "that work has to go to other machines")
                yield Finding("needs", rows[names[0]], "resource", message, is_error=False)

    def long_orders(self) -> Iterator[Finding]:
        for route in self._routes:
            for order in route[0].orders if route and not self._surely_fits(route) else ():
                if step := self._step_beyond_reach(order):
                    yield self._refusal(order, f"cannot pass step {step.name} {self._limit(step.modes.values())}.")
        for op in self._shop.begun.values():
            if op.end > self._shop.clock.horizon and (running := self._shop.orders.get(op.order)):
                yield self._refusal(running, f"cannot pass step {op.step} within {MOST_YEARS} years.")

    def overloads(self) -> Iterator[Finding]:
        """The first set of machines, or crew or tool, for which all orders together are too much."""
        if self._all_fit_on_first_machines():
            return
        shop, pools = self._shop, defaultdict[frozenset[str], list[tuple[float, _Work]]](list)
        takers = defaultdict[str, list[tuple[float, _Work]]](list)
        unlimited = {name for name, machine in shop.machines.items() if machine.kind == "unlimited"}
        for work in (work for route in self._routes for work in route):
            modes = list(work.step.modes.values())
            if unlimited.isdisjoint(work.step.modes):
                pools[frozenset(work.step.modes)].append((work.time_on(modes), work))
            for name, _, _ in modes[0].needs:
                amount = min(next((need.run for need in mode.needs if need.resource == name), 0) for mode in modes)
                takers[name].append((amount * work._replace(setups=0).time_on(modes), work))
        totals = {pool: sum(time for time, _ in shares) for pool, shares in pools.items()}
        everything, slack = sum(totals.values()), shop.clock.tolerance
        for pool in sorted(pools, key=len):
            there = sum(self._hours(machine, ()).total for machine in pool) + slack
            if everything > there and sum(time for part, time in totals.items() if part <= pool) > there:
                work = _largest(share for part, shares in pools.items() if part <= pool for share in shares)
                yield self._overload(work, format_some(sorted(pool)), self._limit(work.step.modes.values()))
                return
        for name, shares in takers.items():
            if sum(time for time, _ in shares) > shop.resources[name].availability.total(shop.clock.horizon) + slack:
                yield self._overload(_largest(shares), name, f"within {MOST_YEARS} years")
                return

    def _alike(self) -> Iterable[list[Order]]:
        """The orders of one product together, but each alone once it is under way."""
        alike = defaultdict(list)
        for order in self._shop.orders_to_make:
            if order.sizing.counts and all(step.modes for step in order.steps.values()):  # else it has other errors
                alike[order.product.name, self._is_under_way(order) and order.name].append(order)
        return alike.values()

    def _route(self, orders: list[Order]) -> list[_Work]:
        first, shop = orders[0], self._shop
        if self._is_under_way(first):
            left = ((step, self._left(first, step)) for step in first.steps.values())
            return [_Work(step, orders, units, sublots=1, setups=0) for step, units in left if units > SIZE_TOLERANCE]
        units, sublots = sum(order.need for order in orders), sum(order.sizing.counts[0] for order in orders)
        setups = int(not shop.changeovers and not shop.begun)
        return [_Work(step, orders, units, sublots, setups) for step in first.steps.values()]

    def _is_under_way(self, order: Order) -> bool:
        return bool(order.left) or order.name in self._begun

    def _left(self, order: Order, step: Step) -> float:
        return order.sizing_at(step.name).need - self._begun.get(order.name, {}).get(step.name, 0)

    def _hours_on(self, machine: str, needs: tuple[Need, ...], phase: str = "run") -> _Hours:
        """When the machine works and all that this phase needs is there."""
        shop = self._shop
        crews = tuple((shop.resources[need.resource].availability, getattr(need, phase)) for need in needs)
        calendar = self._attended(shop.machines[machine].calendar, tuple(c for c in crews if c[0].varies), shop.clock)
        until = min(calendar.closes, shop.clock.horizon)
        return _Hours(calendar, until, max(0.0, calendar.working_time(shop.now, until)))

    def _lack(self, mode: Mode, work: _Work) -> list[str]:
        """The crews and tools that are never there together while the mode's machine works."""
        is_set_up = work.setups and mode.setup_time and not mode.load_share
        for phase, lasts in (("run", mode.unit_time or mode.sublot_time), ("setup", is_set_up)):
            if lasts and not self._hours(mode.machine, mode.needs, phase).total and self._hours(mode.machine, ()).total:
                needs = [need for need in mode.needs if getattr(need, phase)]
                alone = [need for need in needs if not self._hours(mode.machine, (need,), phase).total]
                return [need.resource for need in alone[:1] or needs]
        return []

    def _surely_fits(self, route: Sequence[_Work]) -> bool:
        """Nearly all do by far, even one after the other on any one machine. That spares them a closer look."""
        horizon = self._shop.clock.horizon
        end = max(self._shop.now, *(order.release for order in route[0].orders))
        for work in route:
            mode = next(iter(work.step.modes.values()))
            hours = self._hours(mode.machine, mode.needs)
            if not hours.total or hours.until < horizon:
                return False
            end += mode.run_time(work.units) * horizon / hours.total + mode.transfer_time
        return end < horizon / 2

    def _all_fit_on_first_machines(self) -> bool:
        """With each step on the first of its machines. This too spares nearly every problem the closer look."""
        shop, busy, taken = self._shop, defaultdict[str, float](float), defaultdict[str, float](float)
        for work in (work for route in self._routes for work in route):
            mode = next(iter(work.step.modes.values()))
            time = work.units * _per_unit(mode) + work.sublots * mode.sublot_time + mode.setup_time
            busy[mode.machine] += time
            for need in mode.needs:
                taken[need.resource] += need.run * time
        return all(time <= self._hours(machine, ()).total for machine, time in busy.items()) and all(
            time <= shop.resources[name].availability.total(shop.clock.horizon) for name, time in taken.items()
        )

    def _step_beyond_reach(self, order: Order) -> Step | None:
        """Its machines cannot make all units in time, or the largest sublot cannot get through it."""
        ready, sublots = max(self._shop.now, order.release), order.sizing.counts[-1]
        is_followed = order.name not in self._begun  # begun work may have been quicker than its routing
        arrivals: dict[str, float] = {}
        for step in order.steps.values():
            left = self._left(order, step)
            yields = sorted((self._most_units(mode, ready, sublots) for mode in step.modes.values()), reverse=True)
            size = left / sublots if order.sizing.kind != "variable" or sublots == 1 else 0
            begin = max([ready, *(arrivals[feeder] for feeder in step.after)])
            arrival = min(self._arrival(mode, begin, size) for mode in step.modes.values()) if is_followed else ready
            arrivals[step.name] = arrival
            if arrival == math.inf or sum(yields[: 1 if order.rules.one_machine else sublots]) < left - SIZE_TOLERANCE:
                return step
        return None

    def _most_units(self, mode: Mode, ready: float, sublots: int) -> float:
        at_once = sublots if self._shop.machines[mode.machine].kind == "unlimited" else 1
        time = self._hours(mode.machine, mode.needs).since(ready) + self._shop.clock.tolerance
        return at_once * time / _per_unit(mode) if _per_unit(mode) else math.inf

    def _arrival(self, mode: Mode, begin: float, size: float) -> float:
        """Infinite if it cannot end in time."""
        hours, run, clock = self._hours(mode.machine, mode.needs), mode.run_time(size), self._shop.clock
        if begin > clock.horizon or run > hours.since(begin) + clock.tolerance:
            return math.inf
        return hours.calendar.finish(begin, min(run, hours.since(begin))) + mode.transfer_time

    def _limit(self, modes: Iterable[Mode]) -> str:
        clock = self._shop.clock
        until = max(self._hours(mode.machine, mode.needs).until for mode in modes)
        if until < clock.horizon:
            return f"before the shifts end, at {format_moment(clock, until)}"
        return f"within {MOST_YEARS} years"

    def _overload(self, work: _Work, resource: str, limit: str) -> Finding:
        order = max(work.orders, key=lambda order: order.need)
        return self._refusal(order, f"and the other orders are more than {resource} can do {limit}.")

    def _refusal(self, order: Order, reason: str) -> Finding:
        quantity = format_number(order.quantity, 9)
        message = f"order {order.name}, with a quantity of {quantity} {order.product.name}, {reason} {_ADVICE}"
        return Finding("orders", self._numbers[order.name], "quantity", message)


def _per_unit(mode: Mode) -> float:
    return mode.unit_time + mode.sublot_time * mode.load_share


def _largest(shares: Iterable[tuple[float, _Work]]) -> _Work:
    return max(shares, key=lambda share: share[0])[1]


def _never_there(resources: Sequence[str], machine: str, outcome: str) -> str:
    together = " at the same time" * (len(resources) > 1)
    return (
        f"there is never enough of {' and '.join(resources)}{together} while {machine} works, so {outcome}. "
        "Check their shifts and counts."
    )
