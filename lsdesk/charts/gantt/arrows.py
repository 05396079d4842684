"""Arrows from one bar to another."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen

from lsdesk.charts.gantt.chart import Focus, Gantt
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, faded


def paint_arrow(painter: QPainter, source: QRectF, target: QRectF, pen: QPen) -> None:
    """From the end of one bar to the beginning of another."""
    tail, tip = QPointF(source.right() - 1, source.center().y()), QPointF(target.left(), target.center().y())
    bend = QPointF(min(40.0, max(12.0, (tip.x() - tail.x()) / 2)), 0)
    path = QPainterPath(tail)
    path.cubicTo(tail + bend, tip - bend - QPointF(4, 0), tip - QPointF(4, 0))
    painter.strokePath(path, pen)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(pen.color())
    painter.drawPolygon([tip + QPointF(1, 0), tip + QPointF(-5, -3), tip + QPointF(-5, 3)])


def part_pen(style: Style, *, is_strong: bool) -> QPen:
    return QPen(faded(style.ink, 0.85 if is_strong else 0.5), 1.4 if is_strong else 1, Qt.PenStyle.DashLine)


def paint_part_arrows(painter: QPainter, gantt: Gantt, view: View, style: Style, focus: Focus) -> None:
    for part, parent in gantt.part_links(focus):
        if part.end <= view.end and parent.start >= view.begin:
            pen = part_pen(style, is_strong=focus.order is not None)
            paint_arrow(painter, gantt.rect(part, view), gantt.rect(parent, view), pen)
