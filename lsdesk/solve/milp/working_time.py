"""Where all machines share one calendar, the model counts in its working time, in which no machine ever stops.

Releases, deliveries, pins and begun work are moments, and convert exactly. Only the goal needs the clock back.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lsdesk.model.calendar import Calendar
from lsdesk.model.material import Demand
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop


@dataclass(frozen=True)
class WorkingTime:
    """Of a shop that the exact method does not refuse. Without shifts, it is the clock."""

    calendar: Calendar
    tolerance: float

    @classmethod
    def of(cls, shop: Shop) -> "WorkingTime":
        return cls(next(iter(calendars_in_use(shop)), Calendar()), shop.clock.tolerance)

    @property
    def last(self) -> float:
        """Finite if the shifts run out."""
        return self.worked(self.calendar.closes)

    def worked(self, moment: float) -> float:
        return moment if moment == math.inf or self.calendar.always_works else self.calendar.worked(moment)

    def breaks(self, until: float) -> Iterator[tuple[float, float]]:
        """The working time at which each break begins, and its length."""
        spans = self.calendar.breaks(0.0, min(self.calendar.closes, self.calendar.reach(until)))
        return ((self.worked(begin), end - begin) for begin, end in spans)

    def shop(self, shop: Shop) -> Shop:
        """With every moment in working time, but for due dates."""
        if self.calendar.always_works:
            return shop
        converted = replace(
            shop,
            machines={name: replace(each, calendar=Calendar()) for name, each in shop.machines.items()},
            orders={name: replace(each, release=self.worked(each.release)) for name, each in shop.orders.items()},
            demands=tuple(map(self._demand, shop.demands)),
            pins=tuple(pin if pin.start is None else replace(pin, start=self.worked(pin.start)) for pin in shop.pins),
            now=self.worked(shop.now),
            begun={key: self.operation(op) for key, op in shop.begun.items()},
        )
        # Work that was booked out of hours has lost its place in the sequence.
        vars(converted)["last_begun"] = {machine: self.operation(op) for machine, op in shop.last_begun.items()}
        return converted

    def operation(self, op: Operation) -> Operation:
        return op._replace(
            setup_start=self.worked(op.setup_start), start=self.worked(op.start), end=self.worked(op.end)
        )

    def plan(self, plan: Plan) -> Plan:
        return plan if self.calendar.always_works else Plan(tuple(map(self.operation, plan.operations)))

    def on_clock(self, op: Operation) -> Operation:
        """An operation starts after a break, and ends before one."""
        if self.calendar.always_works:
            return op
        setup_start, start, end = map(self._snapped, (op.setup_start, op.start, op.end))
        calendar = self.calendar
        return op._replace(
            setup_start=round(calendar.resume(setup_start), 9),
            start=round(calendar.resume(start), 9),
            end=round(max(calendar.reach(end), calendar.resume(start)), 9),
        )

    def _snapped(self, worked: float) -> float:
        """The solver's noise must not carry a moment across a night."""
        around = self.calendar.reach(max(0.0, worked - self.tolerance)), self.calendar.resume(worked + self.tolerance)
        return next((self.worked(begin) for begin, _ in self.calendar.breaks(*around)), worked)

    def _demand(self, demand: Demand) -> Demand:
        pegs = tuple(peg._replace(at=self.worked(peg.at)) for peg in demand.pegs)
        return replace(demand, pegs=pegs, short_from=self.worked(demand.short_from))


def calendars_in_use(shop: Shop) -> dict[Calendar, str]:
    """Each with the first machine that has it and may get work."""
    names = {name: None for order in shop.orders_to_make for step in order.steps.values() for name in step.modes}
    calendars = ((shop.machines[name].calendar, name) for name in reversed(names))
    return {Calendar() if calendar.always_works else calendar: name for calendar, name in calendars}
