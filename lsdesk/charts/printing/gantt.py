"""The Gantt chart over pages: the whole plan first, then as many stretches of it as make the bars readable."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, QSizeF

from lsdesk.charts.gantt import AXIS_HEIGHT, Arrangement, Gantt, View, paint_gantt
from lsdesk.charts.gantt.lanes import make_lanes
from lsdesk.charts.gantt.legend import paint_legend
from lsdesk.charts.printing.page import Page, Pen
from lsdesk.model.calendar import Span
from lsdesk.model.headline import headline, plan_title
from lsdesk.model.result import Result
from lsdesk.model.wording import format_moment

_LEGEND = 26
_LANE_HEIGHTS = (56, 48, 42, 36, 30, 26, 22)  # the tallest that fits on one page is taken
_READABLE_BAR = 36  # the width that the median bar should have
_MOST_STRETCHES = 60
_HOUR, _DAY = 3600, 86400
_ROUND_SECONDS = (60, 300, 900, 1800, *(hours * _HOUR for hours in (1, 2, 4, 6, 12)), _DAY, 2 * _DAY, 3 * _DAY)


def gantt_pages(result: Result, body: QSizeF) -> Iterator[Page]:
    room = body.height() - AXIS_HEIGHT - _LEGEND
    fitting = (height for height in _LANE_HEIGHTS if _depth(result, height) <= room)
    gantt = Gantt(result, Arrangement(lane_height=next(fitting, 30)))
    bands = list(_bands(gantt, room))
    facts = "   ·   ".join(f"{fact.title}: {fact.value}" for fact in headline(result))
    stretches = [(gantt.span, facts)]
    for begin, end in _stretches(gantt, body.width() - gantt.label_width):
        dates = " to ".join(format_moment(result.shop.clock, moment) for moment in (begin, end))
        stretches.append(((begin, end), dates))
    for stretch, subtitle in stretches:
        for number, band in enumerate(bands, 1):
            part = f" (machines, part {number} of {len(bands)})" if len(bands) > 1 else ""
            yield Page(plan_title(result.shop) + part, subtitle, partial(_paint, gantt, stretch, band))


def _depth(result: Result, lane_height: float) -> float:
    return sum(lane.height for lane in make_lanes(result, Arrangement(lane_height=lane_height)))


def _bands(gantt: Gantt, room: float) -> Iterator[Span]:
    """The depths between which each page shows lanes. A work centre's heading stays with its first machine."""
    top = bottom = 0.0
    for lane in gantt.lanes:
        if lane.machine is None:
            continue
        if lane.top + lane.height - top > room:
            yield top, bottom
            top = bottom
        bottom = lane.top + lane.height
    yield top, bottom


def _stretches(gantt: Gantt, width: float) -> Iterator[Span]:
    """Of a round length, and only those with work. None if the whole plan is readable on one page."""
    if not gantt.operations:
        return
    clock, (first, last) = gantt.shop.clock, gantt.span
    readable = float(np.median(gantt.end - gantt.start)) / _READABLE_BAR * width
    seconds = max(readable, (last - first) / _MOST_STRETCHES) * clock.unit_seconds
    weeks = math.ceil(seconds / (7 * _DAY))
    length = (
        min((*_ROUND_SECONDS, weeks * 7 * _DAY), key=lambda each: abs(math.log(each / seconds))) / clock.unit_seconds
    )
    if max(length, readable) * 1.3 >= last - first:
        return
    origin = clock.moment(clock.start.date()) if clock.start else 0.0
    for index in range(math.floor((first - origin) / length), math.ceil((last - origin) / length)):
        begin, end = origin + index * length, origin + (index + 1) * length
        if _has_work(gantt, begin, end):
            yield begin, end


def _has_work(gantt: Gantt, begin: float, end: float) -> bool:
    """A run that only pauses through a weekend is no work."""
    held = (gantt.operations[n] for n in np.flatnonzero((gantt.setup_start < end) & (gantt.end > begin)))
    return any(
        gantt.shop.machines[op.machine].calendar.working_time(max(begin, op.setup_start), min(end, op.end)) > 0
        for op in held
    )


def _paint(gantt: Gantt, stretch: Span, band: Span, pen: Pen, body: QRectF) -> None:
    top, bottom = band
    frame = QRectF(body.left(), body.top(), body.width(), AXIS_HEIGHT + bottom - top)
    paint_gantt(pen.painter, gantt, View(frame, *stretch, gantt.label_width, scroll=top), pen.style)
    paint_legend(pen.painter, gantt, QRectF(body.left() + 8, frame.bottom() + 6, body.width(), _LEGEND - 6), pen.style)
