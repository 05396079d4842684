"""`Calendar.worked` and `Calendar.resume` for all of a plan's operations at once."""

import math
from collections.abc import Sequence

import numpy as np

from lsdesk.model.arrays import Floats, Indices, ranges
from lsdesk.model.arrays.spans import Spans
from lsdesk.model.calendar import ROUNDING, Calendar


class Calendars:
    """Takes and gives arrays whose last axis has one entry for each row."""

    def __init__(self, calendars: Sequence[Calendar], followed: Indices) -> None:
        """`followed` says which of `calendars` each row follows."""
        self._calendars, self._followed = calendars, followed
        self.has_breaks = np.array([not each.always_works for each in calendars], dtype=bool)[followed]
        self._followers = [
            (calendar, np.flatnonzero(followed == number))
            for number, calendar in enumerate(calendars)
            if not calendar.always_works
        ]

    def of(self, rows: Indices) -> "Calendars":
        """For arrays with one entry for each of these rows."""
        return Calendars(self._calendars, self._followed[rows])

    def working_parts(self, spans: Spans) -> Spans:
        """What is left of `spans` in their rows' working time, in the same order."""
        unbroken = np.flatnonzero(~self.has_breaks[spans.row])
        parts = [(unbroken, spans.begin[unbroken], spans.end[unbroken])]
        for calendar, these in self.of(spans.row)._followers:
            opens, closes = _spans_until(calendar, spans.end[these].max(initial=0))
            first = np.searchsorted(closes, spans.begin[these], side="right")
            counts = (np.searchsorted(opens, spans.end[these]) - first).clip(min=0)
            span, shift = np.repeat(these, counts), ranges(first, counts)
            parts.append(
                (span, np.maximum(spans.begin[span], opens[shift]), np.minimum(spans.end[span], closes[shift]))
            )
        span, begin, end = map(np.concatenate, zip(*parts, strict=True))
        in_order = np.argsort(span, kind="stable")
        return Spans(spans.row[span[in_order]], begin[in_order], end[in_order])

    def worked(self, moments: Floats) -> Floats:
        worked = np.maximum(moments, 0.0)
        for calendar, rows in self._followers:
            worked[..., rows] = _worked(calendar, moments[..., rows])
        return worked

    def resume(self, worked: Floats) -> Floats:
        moments = worked.copy()
        for calendar, rows in self._followers:
            moments[..., rows] = _resume(calendar, worked[..., rows])
        return moments


def _spans_until(calendar: Calendar, end: float) -> tuple[Floats, Floats]:
    """When its working spans open and close, at least until `end`."""
    spans = np.array(calendar.spans, dtype=float)
    if end > calendar.steady + calendar.week:
        weeks = np.arange(1, (end - calendar.steady) // calendar.week + 1)
        repeating = spans[spans[:, 1] > calendar.steady].clip(min=calendar.steady)
        spans = np.concatenate([spans, (repeating + weeks[:, None, None] * calendar.week).reshape(-1, 2)])
    return spans[:, 0], spans[:, 1]


def _worked(calendar: Calendar, moments: Floats) -> Floats:
    skipped: Floats | float = 0.0
    if calendar.week < math.inf:
        weeks = np.maximum(0.0, np.floor((moments - calendar.steady) / calendar.week))
        moments, skipped = moments - weeks * calendar.week, weeks * calendar.weekly_work
    begins, ends = np.array(calendar.spans).T
    span = np.maximum(0, np.searchsorted(begins, moments, side="right") - 1)
    within = np.maximum(0.0, np.minimum(moments, ends[span]) - begins[span])
    return np.asarray(skipped + np.array(calendar.worked_before)[span] + within)


def _resume(calendar: Calendar, worked: Floats) -> Floats:
    before = np.array(calendar.worked_before)
    skipped: Floats | float = 0.0
    if calendar.week < math.inf:
        weeks = np.maximum(0.0, np.floor((worked + ROUNDING - before[-1]) / calendar.weekly_work) + 1)
        worked, skipped = worked - weeks * calendar.weekly_work, weeks * calendar.week
    span = np.maximum(0, np.searchsorted(before[:-1], worked + ROUNDING, side="right") - 1)
    return np.asarray(skipped + np.array(calendar.spans)[span, 0] + np.maximum(0.0, worked - before[span]))
