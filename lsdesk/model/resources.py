"""What work takes besides material: machines, crews and tools."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, pairwise

from lsdesk.model.calendar import ROUNDING, Calendar, Span, joined, settled_from, shift_hours, weekly_calendar, without
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row

AMOUNT_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Machine:
    name: str
    group: str | None
    calendar: Calendar
    capacity: float  # infinite if there is no limit
    no_idle: str
    setup_cost: float
    sublot_cost: float  # per unit of a mode's `sublot_time`, which includes the efficiency
    kind: str = "single"  # or "batch", or "unlimited"
    efficiency: float = 1  # its modes include it already


@dataclass(frozen=True)
class Availability:
    """How many of a resource there are: a step function from moment 0, without a horizon.

    The steps are listed until `steady + week`, and that last week repeats for ever. It begins with a step of its own,
    even where the count stays the same. If nothing repeats, `week` is infinite.
    """

    steps: tuple[tuple[float, float], ...]  # a moment, and the count from then on
    steady: float = 0.0
    week: float = math.inf

    @cached_property
    def most(self) -> float:
        return max(there for _, there in self.steps)

    @property
    def varies(self) -> bool:
        return len(self.steps) > 1

    def count_at(self, moment: float) -> float:
        return next(self.steps_from(moment))[1]

    def steps_from(self, moment: float) -> Iterator[tuple[float, float]]:
        """The count at `moment`, and then every step that follows. Endless if a week repeats."""
        weeks = max(0.0, (moment - self.steady) // self.week) if self.week < math.inf else 0.0
        skipped = weeks * self.week if weeks else 0.0
        following = max(1, bisect_right(self.steps, (moment - skipped + ROUNDING, math.inf)))
        yield moment, self.steps[following - 1][1]
        yield from ((at + skipped, there) for at, there in self.steps[following:])
        if self.week < math.inf:
            repeating = [step for step in self.steps if step[0] >= self.steady]
            for later in count(weeks + 1):
                yield from ((at + later * self.week, there) for at, there in repeating)

    def spans(self, begin: float, end: float) -> Iterator[tuple[float, float, float]]:
        """From `begin` to `end`, piece by piece: from, to, and the count."""
        steps = self.steps_from(begin)
        since, there = next(steps)
        for moment, following in steps:
            if moment >= end:
                break
            if following != there:
                yield since, moment, there
                since, there = moment, following
        yield since, end, there

    def too_few(self, amount: float, begin: float, end: float) -> Iterator[Span]:
        """The spans from `begin` to `end` in which there are fewer than `amount`."""
        return ((since, until) for since, until, there in self.spans(begin, end) if there < amount - AMOUNT_TOLERANCE)

    def total(self, end: float) -> float:
        """The time that all of them together are there, from moment 0 until `end`."""
        weeks = (end - self.steady) // self.week if self.week < math.inf else 0
        if weeks > 1:
            weekly = self.total(self.steady + self.week) - self.total(self.steady)
            return self.total(end - weeks * self.week) + weeks * weekly
        return sum((until - since) * there for since, until, there in self.spans(0, end))


@dataclass(frozen=True)
class Resource:
    """A crew or a tool."""

    name: str
    is_tool: bool
    availability: Availability


def attended(calendar: Calendar, needs: Sequence[tuple[Availability, float]], clock: Clock) -> Calendar:
    """The part of a machine's calendar in which each of these has at least its amount."""
    if not needs:
        return calendar
    closes = calendar.closes
    steady = closes if closes < math.inf else max(calendar.steady, *(each.steady for each, _ in needs))
    end = min(closes, steady + 7 * clock.day)
    hours = [(opens, min(until, end)) for opens, until in calendar.spans_until(end)]
    absences = joined(span for availability, amount in needs for span in availability.too_few(amount, 0, end))
    return weekly_calendar(clock, without(hours, absences), steady)


def make_availability(
    clock: Clock, teams: Sequence[tuple[Sequence[Row], float]], changes: Iterable[tuple[Span, float]]
) -> Availability:
    """`teams` are counts with their rows of shifts, if any. `changes` add to the count for a span, or take from it."""
    parts = [(span, change) for span, change in changes if span[1] > 0]
    steady = max([0.0, *(span[1] for span, _ in parts), *(settled_from(clock, shifts) for shifts, _ in teams)])
    week = 7 * clock.day
    for shifts, members in teams:
        hours = shift_hours(clock, shifts, steady + week) if shifts else [(0.0, math.inf)]
        parts += [(span, members) for span in hours]
    events = [(max(0.0, at), sign * change) for span, change in parts for at, sign in zip(span, (1, -1), strict=True)]
    steps, total = [(0.0, 0.0)], 0.0
    for (moment, change), (following, _) in pairwise([*sorted(events), (math.inf, 0)]):
        total = round(total + change, 9)
        if moment < steady + week and following > moment + ROUNDING and max(0.0, total) != steps[-1][1]:
            steps.append((moment, max(0.0, total)))
    if steps[1:] and not steps[1][0]:
        del steps[0]
    if steps[-1][0] <= steady:
        return Availability(tuple(steps), steps[-1][0])
    at_steady = steps[bisect_right(steps, (steady, math.inf)) - 1][1]
    return Availability(tuple(sorted({*steps, (steady, at_steady)})), steady, week)
