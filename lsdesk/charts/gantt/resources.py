"""The rows of crews and tools: how many are taken, in front of how many there are."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from lsdesk.charts.gantt.captions import fitting, text_width
from lsdesk.charts.gantt.chart import Focus, Gantt
from lsdesk.charts.gantt.lanes import Lane
from lsdesk.charts.gantt.timeline import Floats
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, font, ink_on, mix
from lsdesk.model.wording import format_number
from lsdesk.model.workload.profile import Profile

_SLACK = 1e-3  # of an amount: a mean over a short time is not exact
_GRAIN = 3  # pixels: where the amounts change more often than this, their mean is drawn
_NARROWEST_CAPTION, _LOWEST_CAPTION = 34, 9


def _colours(style: Style) -> dict[str, QColor]:
    """By their names in the key."""
    taken = mix(style.accent, style.tint(0.5), 0.6)
    shades = (
        mix(style.accent, style.paper, 0.72 if style.is_dark else 0.86),
        mix(taken, style.paper, 0.1 if style.is_dark else 0.3),
        mix(taken, style.ink, 0.55 if style.is_dark else 0.4),
    )
    return dict(zip(("Free", "In use", "All in use"), shades, strict=True))


def paint_resources(painter: QPainter, gantt: Gantt, view: View, style: Style, focus: Focus) -> None:
    for lane, following in pairwise([*gantt.lanes_in(view), None]):
        if lane and lane.resource:
            _paint_lane(painter, gantt, view, style, focus, lane, lane.resource)
        elif lane and following and following.resource:
            _paint_key(painter, view, style, lane)


def _paint_key(painter: QPainter, view: View, style: Style, lane: Lane) -> None:
    left, middle = view.plot.left() + 8, view.y(lane.top + lane.height / 2)
    painter.setFont(font(10))
    painter.setPen(style.muted)
    for name, colour in _colours(style).items():
        painter.fillRect(QRectF(left, middle - 5, 16, 10), colour)
        painter.drawText(QPointF(left + 20, middle + 3.5), name)
        left += text_width(name) + 34


def _paint_lane(painter: QPainter, gantt: Gantt, view: View, style: Style, focus: Focus, lane: Lane, name: str) -> None:
    usage, order = gantt.usage, focus.order
    taken, there = usage.taken(name), usage.available(name, view.end)
    profiles = [there, taken, usage.taken(name, order)] if order else [there, taken]
    edges = _edges(view, gantt.shop.now, profiles)
    counts, amounts, *own = (each.between(edges) / np.diff(edges) for each in profiles)
    # Work that is done has no record of its pauses, so that it would seem to overbook its crew.
    amounts, *own = (np.where(edges[:-1] < gantt.shop.now, each.clip(max=counts), each) for each in (amounts, *own))
    xs, floor = np.round(view.x(edges)), view.y(lane.top + lane.height) - 1
    scale = (lane.height - 4) / (max(there.amounts.max(), amounts.max()) or 1)

    def columns(heights: Floats, brush: QBrush | QColor) -> None:
        if not (heights := np.ceil(heights * scale - 0.05)).any():
            return
        firsts = np.flatnonzero(np.diff(heights, prepend=-1))
        parts = xs[firsts], floor - heights[firsts], np.diff(np.append(xs[firsts], xs[-1])), heights[firsts]
        painter.setBrush(brush)
        painter.drawRects(list(map(QRectF, *(part[heights[firsts] > 0].tolist() for part in parts))))

    free, some, full = _colours(style).values()
    if focus.orders is not None:
        some, full = (mix(colour, style.paper, 0.45) for colour in (some, full))
    is_full, is_over = amounts > counts - _SLACK, amounts > counts + _SLACK
    painter.setPen(Qt.PenStyle.NoPen)
    columns(counts, free)
    columns(amounts * is_over, QBrush(style.alarm, Qt.BrushStyle.DiagCrossPattern))  # only running work can do that
    columns(amounts * ~is_full, some)
    columns(counts * is_full, full)
    if order:
        columns(own[0], gantt.colour_of(order, style))

    painter.setFont(font(10))
    firsts = np.flatnonzero(abs(np.diff([amounts, counts], prepend=-1)).max(axis=0) > _SLACK)
    widths = np.diff(np.append(xs[firsts], xs[-1]))
    is_written = (
        (widths >= _NARROWEST_CAPTION) & (amounts[firsts] * scale > _LOWEST_CAPTION) & (scale < lane.height - 4)
    )
    for n, width in zip(firsts[is_written].tolist(), widths[is_written].tolist(), strict=True):
        behind = gantt.colour_of(order, style) if order and own[0][n] * scale > 6 else full if is_full[n] else some
        painter.setPen(ink_on(behind))
        text = f"{format_number(amounts[n])} of {format_number(counts[n])}"
        painter.drawText(QPointF(xs[n] + 2, floor - 2), fitting([text], width))


def _edges(view: View, now: float, profiles: list[Profile]) -> Floats:
    """The moments in sight at which any profile changes, but in a crowd only the first and last of each few pixels."""
    moments = np.concatenate([[view.begin, now, view.end], *(each.moments for each in profiles)])
    moments = np.unique(moments[(view.begin <= moments) & (moments <= view.end)].round(7))
    xs = view.x(moments)
    return np.asarray(moments[np.append(True, np.diff(xs // _GRAIN) > 0) | np.append(np.diff(xs) > _GRAIN, True)])
