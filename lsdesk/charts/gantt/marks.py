"""Small signs on a chart: lateness, pins, due dates and now."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from lsdesk.charts.gantt.chart import Focus, Gantt, Indices
from lsdesk.charts.gantt.lanes import Rows
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, faded, font, ink_on

_MOST_SIGNS = 400  # more would hide the bars that they are on
_MOST_DUE_MARKS = 60
_FLAG_WIDTH, _LOCK_ROOM = 38, 12  # pixels


def paint_late_signs(painter: QPainter, gantt: Gantt, view: View, style: Style, bars: Indices) -> None:
    """A line under each bar that ends after its order's due date, so that colour is not the only sign."""
    late = bars[gantt.is_late[bars]]
    late = late[np.argsort(gantt.lane[late] * (view.end - view.begin + gantt.span[1]) + gantt.start[late])]
    if not len(late):
        return
    left, right = view.x(gantt.setup_start[late]), view.x(gantt.end[late])
    under = view.y(gantt.top[late] + gantt.thickness[late] - gantt.is_stacked[late])
    firsts = np.flatnonzero(np.r_[True, (under[1:] != under[:-1]) | (left[1:] - right[:-1] > 2)])  # join neighbours
    widths = np.maximum(np.maximum.reduceat(right, firsts) - left[firsts] - 1, 1)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(style.alarm)
    lines = zip(left[firsts].tolist(), under[firsts].tolist(), widths.tolist(), strict=True)
    painter.drawRects([QRectF(x, y, width, 2) for x, y, width in lines])


def paint_pins(painter: QPainter, gantt: Gantt, view: View, style: Style, bars: Indices) -> None:
    """And the padlocks of locked sizes, on bars that have room for one."""
    if not gantt.shop.pins:
        return
    ops = [gantt.operations[bar] for bar in bars.tolist()]
    for op in [op for op in ops if op.key in gantt.pinned][:_MOST_SIGNS]:
        rect = gantt.rect(op, view)
        paint_pin(painter, QPointF(rect.right() - min(6.0, rect.width() / 2), rect.top() + 1), style)
    roomy = bars[view.x(gantt.end[bars]) - view.x(gantt.start[bars]) >= _LOCK_ROOM].tolist()
    for op in [op for bar in roomy if (op := gantt.operations[bar]).key in gantt.locked][:_MOST_SIGNS]:
        paint_lock(painter, gantt.rect(op, view).topRight() + QPointF(-6, 1), style)


def paint_lock(painter: QPainter, centre: QPointF, style: Style) -> None:
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(style.ink, 1.1))
    painter.drawEllipse(centre + QPointF(0, -1), 1.8, 2.4)
    painter.fillRect(QRectF(centre.x() - 3, centre.y() - 1, 6, 4.5), style.ink)


def paint_pin(painter: QPainter, head: QPointF, style: Style) -> None:
    painter.setPen(QPen(style.ink, 1.4))
    painter.drawLine(head, head + QPointF(0, 8))
    painter.setPen(QPen(style.paper, 1))
    painter.setBrush(style.ink)
    painter.drawEllipse(head, 3.4, 3.4)


def paint_order_spans(painter: QPainter, gantt: Gantt, view: View, style: Style) -> None:
    """In each order's heading: a line from its start to its completion, and its due date."""
    if gantt.arrangement.rows is not Rows.ORDER:
        return
    for lane in (lane for lane in gantt.lanes_in(view) if lane.is_heading):
        order, figures = gantt.shop.orders[lane.title], gantt.result.figures.orders[lane.title]
        middle = view.y(lane.top + lane.height / 2)
        if lane.title not in gantt.arrangement.collapsed:
            painter.setPen(QPen(gantt.colour_of(order.name, style), 4, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(view.x(figures.start), middle, view.x(figures.completion), middle))
        if order.due is not None:
            paint_due_mark(painter, QPointF(view.x(order.due), middle), style, is_late=figures.lateness > 0)


def paint_due_marks(painter: QPainter, gantt: Gantt, view: View, style: Style) -> None:
    """Along the foot of the axis."""
    orders = [o for o in gantt.shop.orders.values() if o.due is not None and view.begin <= o.due <= view.end]
    if gantt.arrangement.rows is Rows.MACHINE and len({order.due for order in orders}) <= _MOST_DUE_MARKS:
        marks = {(gantt.result.figures.orders[order.name].lateness > 0, order.due or 0.0) for order in orders}
        for is_late, due in sorted(marks):
            paint_due_mark(painter, QPointF(view.x(due), view.plot.top() - 0.5), style, is_late=is_late)


def paint_due_mark(painter: QPainter, centre: QPointF, style: Style, *, is_late: bool) -> None:
    """A diamond: hollow if the date is met, filled if it is missed."""
    painter.setPen(QPen(style.alarm if is_late else style.muted, 1.2))
    painter.setBrush(style.alarm if is_late else style.paper)
    painter.drawPolygon([centre + QPointF(*corner) for corner in ((0, -4), (4, 0), (0, 4), (-4, 0))])


def flagged_moments(gantt: Gantt, focus: Focus) -> dict[str, float]:
    """Now, and the due date of the one order that stands out."""
    order = gantt.shop.orders.get(focus.order) if focus.order else None
    moments = {"Now": gantt.shop.now or None, "Due": order.due if order else None}
    return {name: moment for name, moment in moments.items() if moment is not None}


def paint_moments(painter: QPainter, gantt: Gantt, view: View, style: Style, focus: Focus) -> None:
    moments = flagged_moments(gantt, focus)
    gap = view.x(moments["Due"]) - view.x(moments["Now"]) if len(moments) == 2 else math.inf
    aside = math.copysign(max(0.0, _FLAG_WIDTH - abs(gap)) / 2, gap)  # so that neither name hides the other
    if "Now" in moments:
        past = QRectF(view.plot)
        past.setRight(min(view.plot.right(), max(view.plot.left(), view.x(moments["Now"]))))
        painter.fillRect(past, faded(style.accent, 0.05))
        paint_flag(painter, view, moments["Now"], "Now", style.accent, Qt.PenStyle.SolidLine, -aside)
    if "Due" in moments:
        is_missed = any(gantt.result.figures.orders[name].lateness for name in focus.orders or ())
        paint_flag(
            painter, view, moments["Due"], "Due", style.alarm if is_missed else style.muted, Qt.PenStyle.DashLine, aside
        )


def paint_flag(
    painter: QPainter, view: View, moment: float, text: str, colour: QColor, line: Qt.PenStyle, aside: float = 0
) -> None:
    """A line down the chart, with its name on the axis."""
    if not view.begin <= moment <= view.end:
        return
    x, plot = view.x(moment), view.plot
    painter.setPen(QPen(colour, 1.5, line))
    painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
    painter.setFont(font(10, bold=True))
    width = QFontMetricsF(painter.font()).horizontalAdvance(text) + 12
    tag = QRectF(min(x + aside - width / 2, plot.right() - width), plot.top() - 18, width, 17)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(tag, 4, 4)
    painter.setPen(ink_on(colour))
    painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)
