"""How time is spread along the axis: evenly, or with the nights and weekends of the whole shop drawn narrow."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from lsdesk.model.calendar import Calendar, Span
from lsdesk.model.shop import Shop

Floats = NDArray[np.float64]
Number = TypeVar("Number", float, Floats)

_KEPT_HOURS, _KEPT_SHARE = 0.8, 0.04  # of each span in which all machines are off
_MOST_WEEKS = 150


@dataclass(frozen=True, eq=False)
class Timeline:
    """Maps moments to places on the axis: through these pairs, and one to one beyond them."""

    moments: tuple[float, ...] = (0.0,)
    places: tuple[float, ...] = (0.0,)

    def place(self, moment: Number) -> Number:
        if isinstance(moment, np.ndarray):
            moments, places = self._arrays
            beyond = np.minimum(moment, 0) + np.maximum(moment - moments[-1], 0)
            return np.asarray(np.interp(moment, moments, places) + beyond)
        return _between(moment, self.moments, self.places)

    def moment(self, place: float) -> float:
        return _between(place, self.places, self.moments)

    def is_narrow(self, moment: float) -> bool:
        index = bisect_right(self.moments, moment)  # after moment 0 they come in pairs, each around one break
        return index > 0 and index % 2 == 0 and moment > self.moments[index - 1]

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats]:
        return np.array(self.moments), np.array(self.places)


EVEN = Timeline()


def working_timeline(shop: Shop, end: float) -> Timeline:
    """Up to `end`, and a week or more beyond. Later plans for the same shop get the same places."""
    weeks = math.ceil(end / (7 * shop.clock.day)) + 1
    # An oven or a subcontractor that never stops does not keep the rest of the shop's nights wide.
    calendars = frozenset(
        x.calendar for x in shop.machines.values() if x.kind == "single" or x.calendar.week < math.inf
    )
    if not calendars or weeks > _MOST_WEEKS or any(calendar.week == math.inf for calendar in calendars):
        return EVEN
    return _narrowed(calendars, weeks * 7 * shop.clock.day, shop.clock.day / 24)


@lru_cache(maxsize=4)
def _narrowed(calendars: frozenset[Calendar], end: float, hour: float) -> Timeline:
    moments, places = [0.0], [0.0]
    for stops, resumes in _common_breaks(calendars, end):
        if (kept := _KEPT_HOURS * hour + _KEPT_SHARE * (resumes - stops)) < resumes - stops:
            place = places[-1] + stops - moments[-1]
            moments += [stops, resumes]
            places += [place, place + kept]
    return Timeline(tuple(moments), tuple(places))


def _common_breaks(calendars: frozenset[Calendar], end: float) -> Iterator[Span]:
    edges = sorted(edge for each in calendars for span in each.breaks(0, end) for edge in ((span[0], 1), (span[1], -1)))
    off, since = 0, 0.0
    for moment, change in edges:
        if off == len(calendars):
            yield since, moment
        off, since = off + change, moment


def _between(value: float, known: Sequence[float], wanted: Sequence[float]) -> float:
    index = bisect_right(known, value)
    if index in (0, len(known)):
        edge = -1 if index else 0
        return wanted[edge] + value - known[edge]
    share = (value - known[index - 1]) / (known[index] - known[index - 1])
    return wanted[index - 1] + share * (wanted[index] - wanted[index - 1])
