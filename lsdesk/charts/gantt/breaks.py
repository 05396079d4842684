"""The time in which a machine is off, or waits for a crew. It lies over the bars, and leaves a ribbon of the work."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from lsdesk.charts.gantt.chart import Gantt, Indices
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, faded, mix
from lsdesk.model.calendar import Span

_NARROWEST_DAY = 12  # pixels: on a smaller scale, shifts would only be noise
_RIBBON = 0.2  # of a lane's height
_SHADE = 0.07


def breaks_in(gantt: Gantt, view: View) -> dict[str, list[Span]]:
    """For each machine in sight, the pixels from and to which it is off."""
    by_calendar: dict[int, list[Span]] = {}
    breaks = {}
    shows_shifts = gantt.shop.clock.day * view.scale >= _NARROWEST_DAY
    for machine in {lane.machine for lane in gantt.lanes_in(view) if lane.machine}:
        calendar = gantt.shop.machines[machine].calendar
        if id(calendar) not in by_calendar:
            spans = calendar.breaks(max(0.0, view.begin), view.end) if shows_shifts and view.end > 0 else ()
            edges = view.x(np.array(list(spans), dtype=float).ravel()).round().tolist()
            by_calendar[id(calendar)] = list(zip(edges[::2], edges[1::2], strict=True))
        breaks[machine] = by_calendar[id(calendar)]
    return breaks


def paint_breaks(painter: QPainter, gantt: Gantt, view: View, style: Style, breaks: dict[str, list[Span]]) -> None:
    off, ribbons, down = [], [], []
    for lane in gantt.lanes_in(view):
        if not lane.machine:
            continue
        top = view.y(lane.top)
        is_stacked = lane.has_loads or lane.track_count > 1  # all of its bars have to show through
        side = 0 if is_stacked else round(lane.height * (1 - _RIBBON) / 2)
        for left, right in breaks[lane.machine]:
            if (width := right - left) < 4:
                off.append(QRectF(left, top, width, lane.height))
                continue
            off += [QRectF(left, top, width, side), QRectF(left, top + lane.height - side, width, side)]
            ribbons.append(QRectF(left, top + side, width, lane.height - 2 * side))
        for begin, end in gantt.downtime.get(lane.machine, ()):
            if end > view.begin and begin < view.end:
                down.append(QRectF(view.x(begin), top, view.x(end) - view.x(begin), lane.height))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(style.tint(_SHADE))
    painter.drawRects(off)
    painter.setBrush(faded(style.tint(2 * _SHADE), 0.5))  # as dark as the rest where it lies on bare paper
    painter.drawRects(ribbons)
    painter.setBrush(QBrush(faded(style.alarm, 0.4), Qt.BrushStyle.DiagCrossPattern))
    painter.drawRects(down)


def pauses_in(gantt: Gantt, view: View, bars: Indices) -> dict[int, list[Span]]:
    """For each of these bars that waits for a crew, the pixels from and to which it does, if that can be seen."""
    pauses: dict[int, list[Span]] = {}
    if gantt.has_pauses:
        row, begin, end = gantt.ledger.pauses
        left, right = view.x(begin).round(), view.x(end).round()
        for pause in np.flatnonzero(np.isin(row, bars) & (right - left >= 2)).tolist():
            pauses.setdefault(int(row[pause]), []).append((float(left[pause]), float(right[pause])))
    return pauses


def paint_pauses(
    painter: QPainter, gantt: Gantt, view: View, style: Style, pauses: dict[int, list[Span]], colours: list[QColor]
) -> None:
    """`colours` has one for each bar that pauses."""
    for (bar, spans), colour in zip(pauses.items(), colours, strict=True):
        for left, right in spans:
            paint_pause(
                painter, QRectF(left, view.y(gantt.top[bar]), right - left, gantt.thickness[bar]), colour, style
            )


def paint_pause(painter: QPainter, rect: QRectF, colour: QColor, style: Style) -> None:
    """The bar is pale and dotted there."""
    painter.fillRect(rect, mix(colour, style.paper, 0.85))
    painter.setPen(QPen(colour, 2 if rect.height() > 8 else 1, Qt.PenStyle.DotLine, Qt.PenCapStyle.FlatCap))
    for y in (rect.top() + 1, rect.bottom() - 1):
        painter.drawLine(QLineF(rect.left(), y, rect.right(), y))
