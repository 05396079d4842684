"""The hours, days or weeks from Now into which work is sorted."""

import math
from enum import StrEnum
from typing import NamedTuple

from lsdesk.model.clock import Clock

MOST_PERIODS = 400


class Length(StrEnum):
    HOUR = "hour"
    DAY = "day"
    WEEK = "week"

    def on(self, clock: Clock) -> float:
        return clock.day * {"hour": 1, "day": 24, "week": 168}[self] / 24


class Period(NamedTuple):
    title: str
    begin: float
    end: float


def fitting_length(clock: Clock, duration: float) -> Length:
    """The one that gives a handful of periods."""
    return Length.HOUR if duration <= clock.day else Length.DAY if duration <= 35 * clock.day else Length.WEEK


def periods_between(clock: Clock, begin: float, end: float, length: Length) -> list[Period]:
    """The first begins at `begin`. With dates, days begin at midnight and weeks on Monday."""
    step = length.on(clock)
    origin = clock.moment(clock.start.date()) - clock.start.weekday() * clock.day if clock.start else 0.0
    first = math.floor((begin + clock.tolerance - origin) / step)
    past = min(first + MOST_PERIODS, math.ceil((end - clock.tolerance - origin) / step))
    starts = ((number, origin + number * step) for number in range(first, past))
    return [Period(_title(clock, length, number, at), max(begin, at), at + step) for number, at in starts]


def _title(clock: Clock, length: Length, number: int, moment: float) -> str:
    if not (clock.start and clock.has_date(moment)):
        return f"{length.capitalize()} {number + 1}"
    when = clock.when(moment)
    if length is Length.HOUR:
        return f"{when:%a} {when.day}, {when:%H:%M}"
    day = f"{when.day} {when:%b}" + ("" if when.year == clock.start.year else f" {when.year}")
    return f"{when:%a} {day}" if length is Length.DAY else f"Week of {day}"
