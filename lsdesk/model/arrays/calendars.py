"""`Calendar.worked` and `Calendar.resume` for all of a plan's operations at once."""

import math
from collections.abc import Sequence

import numpy as np

from lsdesk.model.arrays import Floats, Indices
from lsdesk.model.arrays.plan import numbered
from lsdesk.model.calendar import ROUNDING, Calendar


class Calendars:
    """Takes and gives arrays whose last axis has one entry for each row."""

    def __init__(self, calendars: Sequence[Calendar], machine: Indices) -> None:
        """`machine` says which of `calendars` each row follows."""
        different, numbers = numbered(calendars)
        followed = numbers[machine]
        self.has_breaks = np.array([not each.always_works for each in different], dtype=bool)[followed]
        self._followers = [(each, np.flatnonzero(followed == n)) for n, each in enumerate(different)]
        self._followers = [(calendar, rows) for calendar, rows in self._followers if not calendar.always_works]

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
