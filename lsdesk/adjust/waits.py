"""What an operation waits for between being ready and being done."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from lsdesk.adjust.critical_path import ready_time
from lsdesk.adjust.retime import replayed
from lsdesk.adjust.sharing import load_of, queue_on
from lsdesk.model.calendar import Span
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.usage import Use, pauses_of, taken_over_time, uses_of


class Cause(Enum):
    QUEUE = auto()
    LOAD = auto()  # its other members are not there yet
    RESOURCE = auto()
    PIN = auto()
    RECORD = auto()  # it has begun, and nobody has said why not sooner
    RULES = auto()
    OFF = auto()
    PAUSE = auto()


class Wait(NamedTuple):
    cause: Cause
    duration: float
    subject: str  # a machine; for RESOURCE and PAUSE, a crew or tool
    others: Sequence[Operation] = ()  # the work that it waits for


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
            self._held_back(load, (full, op.setup_start)),
            self._off(op, (ready, op.setup_start)),
        ]
        return [wait for wait in waits if wait.duration > 0]

    def during(self, op: Operation, since: float) -> list[Wait]:
        """From `since` until its end."""
        calendar, waits = self._shop.machines[op.machine].calendar, [self._off(op, (since, op.end))]
        for begin, end in pauses_of(self._shop, self._plan, op):
            if (duration := calendar.working_time(max(begin, since), min(end, op.end))) > 0:
                load, is_setup = load_of(self._shop, self._plan, op), end < op.start - self._shop.clock.tolerance
                needs = self._needs(load, is_setup).items()
                crews = {name: amount for name, amount in needs if not self._shop.resources[name].is_tool}
                crew = self._scarce(load, crews, (begin, end)) or next(iter(crews), "its crew")
                waits.append(Wait(Cause.PAUSE, duration, crew, self._holders(load, crew, (begin, end))))
        return [wait for wait in waits if wait.duration > 0]

    def _off(self, op: Operation, span: Span) -> Wait:
        working = self._shop.machines[op.machine].calendar.working_time(*span)
        return Wait(Cause.OFF, span[1] - span[0] - working, op.machine)

    def _held_back(self, load: list[Operation], span: Span) -> Wait:
        """The time in which its machine is free and all its units are there."""
        op = load[0]
        duration = self._shop.machines[op.machine].calendar.working_time(*span)
        if op.key in self._shop.begun:
            return Wait(Cause.RECORD, duration, op.machine)
        if any(each.key in self._pinned for each in load):
            return Wait(Cause.PIN, duration, op.machine)
        if duration > self._shop.clock.tolerance and self._shop.resources:
            needs = self._needs(load, is_setup=op.setup_start < op.start)
            if name := self._scarce(load, needs, span) or replayed(self._result).short_of(op.key):
                return Wait(Cause.RESOURCE, duration, name, self._holders(load, name, span))
        return Wait(Cause.RULES, duration, op.machine)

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
