"""The stretches of time that the chart can be set to. Each takes the width of the bars' area, in pixels."""

from collections.abc import Callable
from datetime import datetime, time

import numpy as np

from lsdesk.charts.gantt import Gantt
from lsdesk.charts.gantt.captions import text_width
from lsdesk.charts.gantt.timeline import Timeline
from lsdesk.model.calendar import Span

Range = Callable[[Gantt, Timeline, float], Span]

_LABEL_PADDING = 6
_LABELLED_SHARE = 0.8  # of the work that is coming
_SAMPLE = 2000  # bars
_LEAST_HOURS = 8
_NEARLY_ALL = 0.75
_PAST_SHARE = 0.04  # of the range, so that Now is seen


def whole_plan(gantt: Gantt, timeline: Timeline, width: float) -> Span:
    return gantt.span


def today(gantt: Gantt, timeline: Timeline, width: float) -> Span:
    return _days(gantt, 1)


def week(gantt: Gantt, timeline: Timeline, width: float) -> Span:
    return _days(gantt, 7)


def coming_days(gantt: Gantt, timeline: Timeline, width: float) -> Span:
    """From the present, as much as leaves most bars room for their order's name."""
    (first, last), present = map(timeline.place, gantt.span), _present(gantt)
    coming = np.flatnonzero(gantt.end > present)
    coming = coming[np.argsort(gantt.start[coming])[:_SAMPLE]]
    lengths = np.sort(timeline.place(gantt.end[coming]) - timeline.place(gantt.start[coming]))
    if not lengths.any():
        return gantt.span
    shortest = float(lengths[np.searchsorted(lengths.cumsum(), (1 - _LABELLED_SHARE) * lengths.sum())])
    label = float(np.median([text_width(gantt.operations[bar].order) for bar in coming.tolist()])) + _LABEL_PADDING
    length = max(shortest * width / label, _LEAST_HOURS * gantt.shop.clock.day / 24)
    if length >= _NEARLY_ALL * (last - first):
        return gantt.span
    begin = max(first, timeline.place(present) - _PAST_SHARE * length)
    return timeline.moment(begin), timeline.moment(min(last, begin + length))


def _present(gantt: Gantt) -> float:
    """The wall clock while the plan covers it, and else where its open work begins."""
    shop, (first, last) = gantt.shop, gantt.span
    if shop.clock.start and shop.now <= (wall := shop.clock.moment(datetime.now())) and first <= wall <= last:
        return wall
    return max(shop.now, float(gantt.setup_start.min(initial=last)) if gantt.operations else 0.0)


def _days(gantt: Gantt, count: int) -> Span:
    clock, begin = gantt.shop.clock, _present(gantt)
    if clock.has_date(begin):
        begin = clock.moment(datetime.combine(clock.when(begin).date(), time()))
    return max(begin, gantt.span[0]), begin + count * clock.day
