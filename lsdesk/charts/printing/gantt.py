"""The Gantt chart over pages: the whole plan first, then as many stretches of it as make the bars readable."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF, QSizeF

from lsdesk.charts.gantt import AXIS_HEIGHT, Arrangement, Gantt, View, paint_gantt
from lsdesk.charts.gantt.lanes import make_lanes
from lsdesk.charts.gantt.legend import paint_legend
from lsdesk.charts.printing.page import Page, Pen
from lsdesk.model.calendar import Span
from lsdesk.model.headline import headline_in_a_line, plan_title
from lsdesk.model.result import Result
from lsdesk.model.wording import format_moment

_LEGEND = 26
_LANE_HEIGHTS = (56, 48, 42, 36, 30, 26, 22)  # the tallest that fits on one page is taken
_READABLE_BAR = 30  # the width that two bars in three should have
_LEEWAY = 1.3  # so much narrower it may be, to save a page or to end at a round time
_MOST_STRETCHES, _BARS_A_STRETCH = 60, 15  # a few tiny bars do not get a page each
_HOUR, _DAY = 3600, 86400
_ROUND_SECONDS = (10, 60, 300, 900, 1800, *(hours * _HOUR for hours in (1, 2, 4, 6, 12)))


def gantt_pages(result: Result, body: QSizeF) -> Iterator[Page]:
    room = body.height() - AXIS_HEIGHT - _LEGEND
    fitting = (height for height in _LANE_HEIGHTS if _depth(result, height) <= room)
    gantt = Gantt(result, Arrangement(lane_height=next(fitting, 30)))
    bands = list(_bands(gantt, room))
    stretches = [(gantt.span, headline_in_a_line(result))]
    parts = list(_stretches(gantt, body.width() - gantt.label_width))
    for begin, end in parts if len(parts) > 1 else ():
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
    """Between round times, and only those with work. None if the whole plan is readable on one page."""
    if not gantt.operations:
        return
    clock, place, (first, last) = gantt.shop.clock, gantt.working_timeline.place, gantt.span
    whole = place(last) - place(first)
    short_bar = float(np.quantile(place(gantt.end) - place(gantt.start), 1 / 3))
    most = min(_MOST_STRETCHES, 1 + len(gantt.operations) // _BARS_A_STRETCH)
    readable = max(short_bar / _READABLE_BAR * width, whole / most)
    if readable * _LEEWAY >= whole:
        return
    seconds = readable * _LEEWAY * clock.unit_seconds
    rounds = (*_ROUND_SECONDS, max(1, int(seconds / _DAY / 7)) * _DAY)
    step = max((each for each in rounds if each <= seconds), default=1) / clock.unit_seconds
    origin = clock.moment(clock.start.date()) if clock.start else 0.0
    edges = [
        origin + n * step for n in range(math.floor((first - origin) / step), math.ceil((last - origin) / step) + 1)
    ]
    begin, end = None, first
    for left, right in pairwise(edges):
        if not _has_work(gantt, left, right):
            continue
        if begin is not None and place(right) - place(begin) > readable * _LEEWAY:
            yield begin, end
            begin = None
        begin, end = max(0, left) if begin is None else begin, right
    if begin is not None:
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
    view = View(frame, *stretch, gantt.label_width, scroll=top, timeline=gantt.working_timeline)
    paint_gantt(pen.painter, gantt, view, pen.style)
    paint_legend(pen.painter, gantt, QRectF(body.left() + 8, frame.bottom() + 6, body.width(), _LEGEND - 6), pen.style)
