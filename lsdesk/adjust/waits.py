"""What an operation waits for between being ready and being done."""

from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from lsdesk.adjust.critical_path import ready_time
from lsdesk.adjust.retime import replayed
from lsdesk.adjust.sharing import load_of, queue_on
from lsdesk.model.calendar import ROUNDING, Span
from lsdesk.model.plan import Operation
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.resources import make_machines, make_resources
from lsdesk.model.resources import Machine, Resource
from lsdesk.model.result import Result
from lsdesk.model.usage import Use, pauses_of, taken_over_time, uses_of


class Cause(Enum):
    QUEUE = auto()
    LOAD = auto()  # its other members are not there yet
    RESOURCE = auto()
    PIN = auto()
    RECORD = auto()  # it has begun, and nobody has said why not sooner
    RULES = auto()
    TIMING = auto()  # it starts just in time
    OFF = auto()
    PAUSE = auto()
    MATERIAL = auto()


class Absence(Enum):
    """Why a machine, a crew or a tool is not there."""

    OFF_SHIFT = auto()  # nights, weekends and the whole shop's holidays
    DOWNTIME = auto()  # its own, in hours in which it would work


class Wait(NamedTuple):
    cause: Cause
    duration: float
    subject: str  # a machine; for RESOURCE and PAUSE, a crew or tool; for MATERIAL, what is awaited
    others: Sequence[Operation] = ()  # the work that it waits for
    absence: Absence | None = None

    @property
    def is_actionable(self) -> bool:
        """Nobody can change a night or the past, and just in time makes no order late."""
        return self.absence is not Absence.OFF_SHIFT and self.cause not in (Cause.RECORD, Cause.TIMING)


class Waits:
    """Only OFF counts the time in which the machine does not work."""

    def __init__(self, result: Result) -> None:
        self._result, self._shop, self._plan = result, result.shop, result.plan
        self._pinned = {pin.key for pin in result.shop.pins if pin.start is not None}

    def before(self, op: Operation, ready: float) -> list[Wait]:
        """From `ready` until its setup starts, in the order of time, and last the time off."""
        if ready >= op.setup_start:
            return []
        shop, load = self._shop, load_of(self._shop, self._plan, op)
        calendar, queue = shop.machines[op.machine].calendar, queue_on(shop, self._plan, op.machine)
        ahead = [each for each in queue if each.end > ready and each.start < op.start and each not in load]
        free = min(max([ready, *(each.end for each in ahead)]), op.setup_start)
        arrivals = [(ready_time(self._result, each)[0], each) for each in load[1:]]
        full = min(max([free, *(moment for moment, _ in arrivals)]), op.setup_start)
        late = [each for moment, each in arrivals if moment > free]
        waits = [
            Wait(Cause.QUEUE, calendar.working_time(ready, free), op.machine, ahead),
            Wait(Cause.LOAD, calendar.working_time(free, full), op.machine, late),
            *self._held_back(load, (full, op.setup_start)),
            *self.off(op.machine, (ready, op.setup_start)),
        ]
        return [wait for wait in waits if wait.duration > ROUNDING]

    def during(self, op: Operation, since: float) -> list[Wait]:
        """From `since` until its end."""
        calendar, waits = self._shop.machines[op.machine].calendar, self.off(op.machine, (since, op.end))
        for begin, end in pauses_of(self._shop, self._plan, op):
            if calendar.working_time(*(span := (max(begin, since), min(end, op.end)))) > 0:
                load, is_setup = load_of(self._shop, self._plan, op), end < op.start - self._shop.clock.tolerance
                needs = self._needs(load, is_setup).items()
                crews = {name: amount for name, amount in needs if not self._shop.resources[name].is_tool}
                if crew := self._scarce(load, crews, (begin, end)) or next(iter(crews), None):
                    waits += self._for_resource(Cause.PAUSE, load, crew, crews[crew], span)
                else:
                    waits.append(Wait(Cause.PAUSE, calendar.working_time(*span), "its crew"))
        return [wait for wait in waits if wait.duration > ROUNDING]

    def off(self, machine: str, span: Span) -> list[Wait]:
        """Its downtime in `span`, and then its time off shift."""
        working = self._shop.machines[machine].calendar.working_time(*span)
        if (off := span[1] - span[0] - working) <= 0:
            return []
        down = min(off, max(0.0, self._usual_machines[machine].calendar.working_time(*span) - working))
        return [
            Wait(Cause.OFF, down, machine, absence=Absence.DOWNTIME),
            Wait(Cause.OFF, off - down, machine, absence=Absence.OFF_SHIFT),
        ]

    def _held_back(self, load: list[Operation], span: Span) -> list[Wait]:
        """The time in which its machine is free and all its units are there."""
        op, shop = load[0], self._shop
        duration = shop.machines[op.machine].calendar.working_time(*span)
        if op.key in shop.begun:
            return [Wait(Cause.RECORD, duration, op.machine)]
        if any(each.key in self._pinned for each in load):
            return [Wait(Cause.PIN, duration, op.machine)]
        if shop.settings.timing == "just_in_time" and not self._result.figures.orders[op.order].lateness:
            return [Wait(Cause.TIMING, duration, op.machine)]
        if duration > shop.clock.tolerance and shop.resources:
            needs = self._needs(load, is_setup=op.setup_start < op.start)
            if name := self._scarce(load, needs, span) or replayed(self._result).short_of(op.key):
                return self._for_resource(Cause.RESOURCE, load, name, needs.get(name, 0.0), span)
        return [Wait(Cause.RULES, duration, op.machine)]

    def _for_resource(self, cause: Cause, load: list[Operation], name: str, amount: float, span: Span) -> list[Wait]:
        """The machine's working time in `span`, by whether the crew or tool is off shift, away, or at other work."""
        calendar = self._shop.machines[load[0].machine].calendar
        missing, off_shift = (
            sum(calendar.working_time(*gap) for gap in resources[name].availability.too_few(amount, *span))
            for resources in (self._shop.resources, self._usual_resources)
        )
        return [
            Wait(cause, off_shift, name, absence=Absence.OFF_SHIFT),
            Wait(cause, missing - off_shift, name, absence=Absence.DOWNTIME),
            Wait(cause, calendar.working_time(*span) - missing, name, self._holders(load, name, span)),
        ]

    def _needs(self, load: list[Operation], is_setup: bool) -> dict[str, float]:
        amounts = (
            (need.setup if is_setup else need.run, need.resource) for op in load for need in self._shop.mode(op).needs
        )
        return {name: amount for amount, name in sorted(amounts) if amount}

    def _scarce(self, load: list[Operation], needs: dict[str, float], span: Span) -> str | None:
        """Of the crews and tools of which too few are free in `span`, the one that is the last to be free."""
        ends = ((end, name) for name, amount in needs.items() for end in self._shortages(load, name, amount, span))
        return max(ends, default=(0.0, None))[1]

    def _shortages(self, load: list[Operation], name: str, amount: float, span: Span) -> Iterator[float]:
        """When each ends."""
        availability, taken = self._shop.resources[name].availability, taken_over_time(self._uses_in(load, name, span))
        for (since, used), (until, _) in pairwise([*taken, (span[1], 0.0)]):
            if (begin := max(since, span[0])) + self._shop.clock.tolerance < (end := min(until, span[1])):
                yield from (stop for _, stop in availability.too_few(used + amount, begin, end))

    def _holders(self, load: list[Operation], name: str, span: Span) -> list[Operation]:
        return [use.operation for use in self._uses_in(load, name, span)]

    def _uses_in(self, load: list[Operation], name: str, span: Span) -> list[Use]:
        begin, end = span[0] + self._shop.clock.tolerance, span[1] - self._shop.clock.tolerance
        uses = self._uses.get(name, ())
        return [use for use in uses if use.begin < end and use.end > begin and use.operation not in load]

    @cached_property
    def _uses(self) -> dict[str, list[Use]]:
        return uses_of(self._shop, self._plan)

    @cached_property
    def _usual_machines(self) -> Mapping[str, Machine]:
        shop, usual = self._shop, self._without_own_downtime("machine")
        return make_machines(usual, shop.settings, shop.clock) if usual else shop.machines

    @cached_property
    def _usual_resources(self) -> Mapping[str, Resource]:
        usual = self._without_own_downtime("resource")
        return make_resources(usual, self._shop.clock) if usual else self._shop.resources

    def _without_own_downtime(self, column: str) -> Problem | None:
        """None if no downtime names a machine or resource in that column."""
        problem = self._shop.problem
        kept = [row for row in problem.rows("downtime") if column not in row]
        return problem.with_rows("downtime", kept) if len(kept) < len(problem.rows("downtime")) else None


def awaited_material(result: Result, op: Operation, ready: float) -> str | None:
    """In words, the bought parts that come at the moment `ready`, if that is later than it could begin otherwise."""
    shop = result.shop
    if ready <= max(shop.now, shop.orders[op.order].release) + shop.clock.tolerance:
        return None
    for demand in (each for each in shop.demands if (each.order, each.step) == op[:2]):
        if any(not peg.order and abs(peg.at - ready) <= shop.clock.tolerance for peg in demand.pegs):
            return f"the delivery of {demand.component}"
        if demand.short and abs(demand.short_from - ready) <= shop.clock.tolerance:
            return f"the missing {demand.component}"
    return None
