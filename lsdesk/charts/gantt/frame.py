"""What surrounds the bars: the grid behind them, the time axis and the lanes' names."""

import math
from collections.abc import Collection
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from lsdesk.charts.gantt.chart import Gantt
from lsdesk.charts.gantt.lanes import Lane, Rows
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, font
from lsdesk.charts.ticks import Tick, Ticks, time_ticks
from lsdesk.model.wording import format_share

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine

_HALF_A_FLAG = 17  # pixels


def axis_ticks(gantt: Gantt, view: View, flags: Collection[float]) -> Ticks:
    """Without the hours that are drawn narrow, and without minor ticks that find no room."""
    ticks = time_ticks(gantt.shop.clock, view.begin, view.end, (view.end - view.begin) * view.scale)
    metrics, kept, limit = QFontMetricsF(font(10)), [], math.inf
    for tick in reversed(ticks.minor):
        if ":" in tick.label and view.timeline.is_narrow(tick.moment):
            continue
        left = view.x(tick.moment)
        right = left + metrics.horizontalAdvance(tick.label) + 6
        if right <= limit:
            is_covered = any(left - _HALF_A_FLAG < view.x(flag) < right + _HALF_A_FLAG for flag in flags)
            kept.append(tick._replace(label="") if is_covered else tick)
            limit = left
    return Ticks(ticks.major, kept[::-1])


def paint_grid(painter: QPainter, gantt: Gantt, view: View, style: Style, ticks: Ticks) -> None:
    frame, plot = view.frame, view.plot
    bottom, band, rule = min(plot.bottom(), view.y(gantt.height)), style.tint(0.035), style.tint(0.09)
    for lane in gantt.lanes_in(view):
        if lane.is_heading:
            painter.fillRect(QRectF(frame.left(), view.y(lane.top), frame.width(), lane.height), band)
        if lane.title:
            painter.fillRect(QRectF(frame.left(), view.y(lane.top + lane.height) - 1, frame.width(), 1), rule)
    for marks, colour in ((ticks.minor, style.tint(0.06)), (ticks.major, style.tint(0.16))):
        for x in (round(view.x(tick.moment)) for tick in marks if tick.moment >= view.begin):
            painter.fillRect(QRectF(x, plot.top(), 1, bottom - plot.top()), colour)


def paint_axis(painter: QPainter, view: View, style: Style, ticks: Ticks) -> None:
    plot, top, tier, rule = view.plot, view.frame.top(), view.axis_height / 2, style.tint(0.16)
    painter.fillRect(QRectF(view.frame.left(), plot.top() - 1, view.frame.width(), 1), rule)
    painter.setFont(font(11, bold=True))
    painter.setPen(style.ink)
    for tick, following in pairwise([*ticks.major, Tick(view.end, "")]):
        left = max(plot.left(), round(view.x(tick.moment)))  # the name of a day stays in sight as long as the day
        if tick.moment >= view.begin:
            painter.fillRect(QRectF(left, top + 4, 1, view.axis_height - 4), rule)
        room = QRectF(left + 6, top + 2, view.x(following.moment) - left - 8, tier)
        _write_if_room(painter, room, tick.label, tick.label.rpartition(" ")[0], tick.label[:3])
    painter.setFont(font(10))
    painter.setPen(style.muted)
    for tick in (tick for tick in ticks.minor if tick.moment >= view.begin):
        left = round(view.x(tick.moment))
        painter.fillRect(QRectF(left, plot.top() - 6, 1, 6), rule)
        _write_if_room(painter, QRectF(left + 4, top + tier - 2, plot.right() - left - 4, tier - 2), tick.label)


def _write_if_room(painter: QPainter, rect: QRectF, *texts: str) -> None:
    metrics = QFontMetricsF(painter.font())
    painter.drawText(rect, LEFT, next((text for text in texts if metrics.horizontalAdvance(text) <= rect.width()), ""))


def paint_names(painter: QPainter, gantt: Gantt, view: View, style: Style) -> None:
    painter.fillRect(QRectF(view.plot.left() - 1, view.plot.top(), 1, view.plot.height()), style.tint(0.16))
    muted = style.muted
    for lane in (lane for lane in gantt.lanes_in(view) if lane.title):
        indent = 20 if lane.heading else 8
        rect = QRectF(view.frame.left() + indent, view.y(lane.top), view.label_width - indent - 8, lane.height - 1)
        is_heading = lane.is_heading
        if is_heading:
            _paint_chevron(painter, gantt, lane, QPointF(view.frame.left() + 10, rect.center().y()), muted)
        painter.setFont(font(10))
        painter.setPen(style.alarm if is_heading and gantt.arrangement.rows is Rows.ORDER else muted)
        detail = format_share(round(gantt.usage.share(lane.resource), 2)) if lane.resource else lane.detail
        detail = _elided(painter, detail, rect.width() * 0.55)
        room = rect.width() - QFontMetricsF(painter.font()).horizontalAdvance(detail) - 6
        painter.drawText(rect, RIGHT, detail)
        painter.setFont(font(11, bold=True) if is_heading else font(12))
        painter.setPen(style.ink)
        painter.drawText(rect, LEFT, _elided(painter, lane.title, room))


def _elided(painter: QPainter, text: str, width: float) -> str:
    return QFontMetricsF(painter.font()).elidedText(text, Qt.TextElideMode.ElideMiddle, width)


def _paint_chevron(painter: QPainter, gantt: Gantt, lane: Lane, centre: QPointF, colour: QColor) -> None:
    is_shut = lane.title in gantt.arrangement.collapsed
    corners = ((-1.5, -3), (1.5, 0), (-1.5, 3)) if is_shut else ((-3, -1.5), (0, 1.5), (3, -1.5))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(colour)
    painter.drawLines([QLineF(centre + QPointF(*a), centre + QPointF(*b)) for a, b in pairwise(corners)])
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
