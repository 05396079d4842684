"""The Gantt chart over pages: the whole plan first, then as many stretches of it as make the bars readable."""

import math
from collections.abc import Container, Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF, QSizeF

from lsdesk.charts.gantt import AXIS_HEIGHT, Arrangement, Focus, Gantt, Lane, View, paint_gantt
from lsdesk.charts.gantt.lanes import make_lanes
from lsdesk.charts.gantt.legend import paint_legend
from lsdesk.charts.printing.job import PrintJob, format_day
from lsdesk.charts.printing.page import Page
from lsdesk.charts.printing.pen import Pen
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


def gantt_pages(job: PrintJob, body: QSizeF) -> Iterator[Page]:
    """Orders that are not chosen are pale: they still hold their machines."""
    result, machines = job.result, job.selection.machines
    room = body.height() - _LEGEND
    fitting = (height for height in _LANE_HEIGHTS if len(_sheets(_lanes(result, height), machines, room)) <= 1)
    gantt = Gantt(result, Arrangement(lane_height=next(fitting, 30)))
    if (whole := _chosen_span(job, gantt)) is None:
        return

    def dates(stretch: Span) -> str:
        return " to ".join(format_moment(result.shop.clock, moment) for moment in stretch)

    days = " to ".join(dict.fromkeys(map(format_day, job.selection.days or ())))
    stretches = [(whole, days or headline_in_a_line(result))]
    parts = list(_stretches(gantt, whole, body.width() - gantt.label_width))
    stretches += [(part, dates(part)) for part in parts if len(parts) > 1]
    sheets, focus = _sheets(gantt.lanes, machines, room), Focus(job.selection.orders)
    for stretch, subtitle in stretches:
        for number, bands in enumerate(sheets, 1):
            part = f" (machines, part {number} of {len(sheets)})" if len(sheets) > 1 else ""
            yield Page(plan_title(result.shop) + part, subtitle, partial(_paint, gantt, focus, stretch, bands))


def _chosen_span(job: PrintJob, gantt: Gantt) -> Span | None:
    """The part of the chosen days that has work."""
    if job.selection.days is None:
        return gantt.span
    begin, end = job.span
    if not (within := (gantt.setup_start < end) & (gantt.end > begin)).any():
        return None
    first, last = max(begin, float(gantt.setup_start[within].min())), min(end, float(gantt.end[within].max()))
    return (first, last) if first < last else job.span


def _lanes(result: Result, lane_height: float) -> list[Lane]:
    return make_lanes(result, Arrangement(lane_height=lane_height))


def _sheets(lanes: Sequence[Lane], machines: Container[str] | None, room: float) -> list[list[Span]]:
    """For each page, the depths between which it shows lanes. Each such band has an axis of its own.

    A work centre's heading stays with its first machine.
    """
    sheets: list[list[Span]] = []
    top = left = 0.0
    for lane in lanes:
        if lane.machine is None:
            continue
        bottom = lane.top + lane.height
        if machines is None or lane.machine in machines:
            is_adjacent = bool(sheets) and sheets[-1][-1][1] == top
            if not sheets or bottom - top + AXIS_HEIGHT * (not is_adjacent) > left:
                sheets.append([])
                left, is_adjacent = room, False
            sheets[-1].append((sheets[-1].pop()[0] if is_adjacent else top, bottom))
            left -= bottom - top + AXIS_HEIGHT * (not is_adjacent)
        top = bottom
    return sheets


def _stretches(gantt: Gantt, span: Span, width: float) -> Iterator[Span]:
    """Between round times, and only those with work. None if the whole plan is readable on one page."""
    if not gantt.operations:
        return
    clock, place, (first, last) = gantt.shop.clock, gantt.working_timeline.place, span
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


def _paint(gantt: Gantt, focus: Focus, stretch: Span, bands: Sequence[Span], pen: Pen, body: QRectF) -> None:
    y = body.top()
    for top, bottom in bands:
        frame = QRectF(body.left(), y, body.width(), AXIS_HEIGHT + bottom - top)
        view = View(frame, *stretch, gantt.label_width, scroll=top, timeline=gantt.working_timeline)
        paint_gantt(pen.painter, gantt, view, pen.style, focus)
        y = frame.bottom()
    paint_legend(pen.painter, gantt, QRectF(body.left() + 8, y + 6, body.width(), _LEGEND - 6), pen.style)
