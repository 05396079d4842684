"""When a machine works."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import accumulate, takewhile

from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.tables import DAYS

Span = tuple[float, float]

# Keeps work that fills a shift exactly from spilling into the next one through rounding.
ROUNDING = 1e-8


@dataclass(frozen=True)
class Calendar:
    """Working spans without a horizon: from `steady` on, one week repeats for ever.

    Without shifts there is no week (it is infinite), and the last span never ends. So it is where dated shifts
    run out: that calendar `closes`, and its last span lies beyond the time limit, only to keep the arithmetic defined.
    """

    spans: tuple[Span, ...] = ((0.0, math.inf),)
    steady: float = 0.0
    week: float = math.inf
    closes: float = math.inf  # no work can be done after this moment

    @property
    def always_works(self) -> bool:
        return self.spans == ((0.0, math.inf),)

    @cached_property
    def worked_before(self) -> list[float]:
        """The working time before each span, and last that of all spans."""
        return list(accumulate((end - begin for begin, end in self.spans), initial=0.0))

    @cached_property
    def weekly_work(self) -> float:
        return sum(max(0.0, end - max(begin, self.steady)) for begin, end in self.spans)

    def worked(self, moment: float) -> float:
        """The working time from moment 0 until `moment`."""
        skipped = 0.0
        if moment >= self.steady + self.week:
            weeks = (moment - self.steady) // self.week
            moment, skipped = moment - weeks * self.week, weeks * self.weekly_work
        index = bisect_right(self.spans, (moment, math.inf)) - 1
        if index < 0:
            return skipped
        begin, end = self.spans[index]
        return skipped + self.worked_before[index] + min(moment, end) - begin

    def working_time(self, begin: float, end: float) -> float:
        return self.worked(end) - self.worked(begin)

    def resume(self, worked: float) -> float:
        """The moment at which work goes on once `worked` is done: after any break that follows."""
        return self._moment(worked, ROUNDING)

    def reach(self, worked: float) -> float:
        """The first moment at which `worked` is done: before any break that follows."""
        return self._moment(worked, -ROUNDING)

    def finish(self, begin: float, work: float) -> float:
        """The first moment at which `work`, begun at `begin`, is done."""
        return max(begin, self.reach(self.worked(begin) + work)) if work > 0 else begin

    def breaks(self, begin: float, end: float) -> Iterator[Span]:
        """The spans from `begin` to `end` in which the machine is off."""
        reached = begin
        for opens, closes in self._spans_from(begin):
            if opens > reached + ROUNDING:
                yield reached, min(opens, end)
            reached = max(reached, closes)
            if reached >= end:
                return

    def spans_until(self, moment: float) -> Iterator[Span]:
        """The working spans that begin before `moment`."""
        return takewhile(lambda span: span[0] < moment, self._spans_from(0.0))

    def _spans_from(self, moment: float) -> Iterator[Span]:
        weeks = max(0.0, (moment - self.steady) // self.week) if self.week < math.inf else 0.0
        if not weeks:
            yield from self.spans
            weeks = 1
        repeating = [(max(begin, self.steady), end) for begin, end in self.spans if end > self.steady]
        while self.week < math.inf:
            yield from ((begin + weeks * self.week, end + weeks * self.week) for begin, end in repeating)
            weeks += 1

    def _moment(self, worked: float, lean: float) -> float:
        before, skipped = self.worked_before, 0.0
        if worked + lean >= before[-1]:
            weeks = (worked + lean - before[-1]) // self.weekly_work + 1
            worked, skipped = worked - weeks * self.weekly_work, weeks * self.week
        index = bisect_right(before, worked + lean, 1, len(before) - 1) - 1
        into = worked - before[index]
        return skipped + self.spans[index][0] + (into if into > 0 else 0.0)


def make_calendar(
    clock: Clock,
    shifts: Iterable[Row],
    downtime: Iterable[Span],
    *,
    overtime: Iterable[Span] = (),
    holidays: Iterable[Span] = (),
) -> Calendar:
    """These rows of the shifts table, or all hours if there are none; less holidays, plus overtime, less downtime."""
    shifts = list(shifts) if clock.start else []
    stops, closed = (joined(span for span in spans if span[1] > 0) for spans in (downtime, holidays))
    extra = joined((max(0.0, begin), end) for begin, end in overtime)
    steady = max([settled_from(clock, shifts), *(end for _, end in (*stops, *closed, *extra))])
    week = 7 * clock.day
    hours = shift_hours(clock, shifts, steady + week) if shifts else [(0.0, steady + week)]
    return weekly_calendar(clock, without(joined([*without(hours, closed), *extra]), stops), steady)


def weekly_calendar(clock: Clock, spans: tuple[Span, ...], steady: float) -> Calendar:
    """From the working spans until a week after `steady`, of which that last week repeats."""
    week = 7 * clock.day
    if spans and spans[-1][0] <= steady and spans[-1][1] == steady + week:
        return Calendar((*spans[:-1], (spans[-1][0], math.inf)), steady)
    if spans and spans[-1][1] > steady:
        return Calendar(spans, steady, week)
    beyond = max(steady, clock.horizon) + week
    return Calendar((*spans, (beyond, math.inf)), beyond, closes=spans[-1][1] if spans else 0.0)


def settled_from(clock: Clock, shifts: Iterable[Row]) -> float:
    """The moment from which the first and last days of these shifts make no more difference."""
    shifts = shifts if clock.start else ()  # validation names what is missing
    days = (clock.moment(shift[key]) for shift in shifts for key in ("first_day", "last_day") if key in shift)
    return max([0.0, *(day + 2 * clock.day for day in days if day < clock.horizon)])  # a shift may end the day after


def shift_hours(clock: Clock, shifts: Iterable[Row], horizon: float) -> list[Span]:
    """The spans from moment 0 to `horizon` that these rows of the shifts table cover."""
    if clock.start is None:
        return []
    day, week = 86400, 7 * 86400  # counted in seconds, so that adjoining shifts meet exactly
    today, into_day = clock.start.date(), _seconds(f"{clock.start:%H:%M}") + clock.start.second
    spans = []
    for shift in shifts:
        opens, closes = _seconds(shift["from"]), _seconds(shift["to"])
        length = closes - opens + (day if closes <= opens else 0)
        earliest = max(-1, (shift.get("first_day", date.min) - today).days)
        first = earliest + (list(DAYS).index(shift["day"]) - today.weekday() - earliest) % 7
        over = ((shift.get("last_day", date.max) - today).days + 1) * day - into_day
        for begin in range(first * day + opens - into_day, min(over, math.ceil(horizon * clock.unit_seconds)), week):
            spans.append((max(0.0, begin / clock.unit_seconds), min(horizon, (begin + length) / clock.unit_seconds)))
    return joined(spans)


def _seconds(time_of_day: str) -> int:
    hours, minutes = time_of_day.split(":")
    return int(hours) * 3600 + int(minutes) * 60


def joined(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch or overlap made one."""
    union: list[Span] = []
    for begin, end in sorted(span for span in spans if span[0] < span[1]):
        if union and begin <= union[-1][1]:
            union[-1] = (union[-1][0], max(end, union[-1][1]))
        else:
            union.append((begin, end))
    return union


def without(spans: Iterable[Span], stops: Sequence[Span]) -> tuple[Span, ...]:
    """The parts of `spans` outside `stops`, which are in order and apart."""
    left = []
    for begin, end in spans:
        for down, up in stops[max(0, bisect_right(stops, (begin,)) - 1) : bisect_right(stops, (end,))]:
            left.append((begin, down))
            begin = max(begin, up)
        left.append((begin, end))
    return tuple(span for span in left if span[1] - span[0] > ROUNDING)
