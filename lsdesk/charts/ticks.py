"""Where a time axis has its marks, and what they say."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from typing import NamedTuple

from lsdesk.model.clock import Clock
from lsdesk.model.wording import format_duration

_MINUTE, _HOUR, _DAY, _WEEK, _MONTH = 60, 3600, 86400, 7 * 86400, 30 * 86400
_WITHIN_A_DAY = (
    *(1, 5, 15, 30),
    *(minutes * _MINUTE for minutes in (1, 2, 5, 10, 15, 30)),
    *(hours * _HOUR for hours in (1, 2, 3, 4, 6, 12)),
)
_DATED_STEPS = (*_WITHIN_A_DAY, _DAY, _WEEK, _MONTH, 3 * _MONTH, 12 * _MONTH)


class Tick(NamedTuple):
    moment: float
    label: str


class Ticks(NamedTuple):
    major: list[Tick]  # each begins a day, month or year; none in a plan without dates
    minor: list[Tick]


def time_ticks(clock: Clock, begin: float, end: float, width: float) -> Ticks:
    """For an axis of `width` pixels. Each list starts at or before `begin`."""
    seconds_per_pixel = (end - begin) * clock.unit_seconds / max(1.0, width)
    if not clock.has_date(end):
        return Ticks([], _elapsed(clock, begin, end, 80 * seconds_per_pixel))
    step = next((step for step in _DATED_STEPS if step >= _room(step) * seconds_per_pixel), _DATED_STEPS[-1])
    if step < _DAY:
        major, minor = (_DAY, "{0:%a} {0.day} {0:%b}"), "{:%H:%M:%S}" if step < _MINUTE else "{:%H:%M}"
    elif step < _MONTH:
        major, minor = (_MONTH, "{:%B %Y}"), "{0:%a} {0.day}" if step >= 52 * seconds_per_pixel else "{0.day}"
    else:
        major, minor = (12 * _MONTH, "{:%Y}"), "{:%b}"
    return Ticks(list(_dated(clock, begin, end, *major)), list(_dated(clock, begin, end, step, minor)))


def _room(step: int) -> int:
    """The pixels that a label needs."""
    return 64 if step < _MINUTE else 42 if step < _DAY else 22 if step < _MONTH else 34


def _elapsed(clock: Clock, begin: float, end: float, least_seconds: float) -> list[Tick]:
    days = (_DAY * factor * 10**power for power in count() for factor in (1, 2, 5))
    seconds = next((step for step in (0.1, *_WITHIN_A_DAY) if step >= least_seconds), None)
    step = (seconds or next(step for step in days if step >= least_seconds)) / clock.unit_seconds
    numbers = range(max(0, math.floor(begin / step)), math.floor(end / step) + 1)
    return [Tick(number * step, _exact_duration(clock, number * step)) for number in numbers]


def _exact_duration(clock: Clock, duration: float) -> str:
    """Where two parts would round, as in 1 d 2 h 30 min, the plain number in the plan's unit."""
    seconds = round(duration * clock.unit_seconds, 3)
    finest = _HOUR if seconds >= _DAY else _MINUTE if seconds >= _HOUR else 1 if seconds >= _MINUTE else 0
    if finest and seconds % finest:
        return f"{duration:g} {clock.unit}"
    return format_duration(Clock("s"), seconds) if seconds else format_duration(clock, 0)


def _dated(clock: Clock, begin: float, end: float, step: int, pattern: str) -> Iterator[Tick]:
    for when in _boundaries(clock.when(begin), step):
        if (moment := clock.moment(when)) > end:
            return
        yield Tick(moment, pattern.format(when))


def _boundaries(first: datetime, step: int) -> Iterator[datetime]:
    if step >= _MONTH:
        months = step // _MONTH
        numbers = count((first.year * 12 + first.month - 1) // months * months, months)
        return (datetime(number // 12, number % 12 + 1, 1) for number in numbers)
    monday, length = datetime(2001, 1, 1), timedelta(seconds=step)
    return (monday + number * length for number in count((first - monday) // length))
