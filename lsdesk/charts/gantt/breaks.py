"""Shading the time in which a machine is off. It lies over the bars, and leaves a ribbon of paused work."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QPainter

from lsdesk.charts.gantt.chart import Gantt
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, faded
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
        if lane.machine is None:
            continue
        top = view.y(lane.top)
        side = round(lane.height * (1 - _RIBBON) / 2)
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
