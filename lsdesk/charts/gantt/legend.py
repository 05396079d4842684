"""What the signs on a chart mean."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetricsF, QPainter

from lsdesk.charts.gantt.arrows import part_pen
from lsdesk.charts.gantt.breaks import paint_pause
from lsdesk.charts.gantt.chart import Gantt
from lsdesk.charts.gantt.frame import LEFT
from lsdesk.charts.gantt.marks import paint_due_mark, paint_lock, paint_pin
from lsdesk.charts.style import Style, faded, font, mix

_WIDEST_WORDS = 110  # pixels


def paint_legend(painter: QPainter, gantt: Gantt, rect: QRectF, style: Style) -> None:
    """In one line: the colours that mean something and the signs that this chart has, as far as they fit."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setRenderHint(QPainter.RenderHint.NonCosmeticBrushPatterns)
    painter.setFont(font(10))
    left, metrics = rect.left(), QFontMetricsF(font(10))
    entries: list[tuple[str, int | None]] = [*gantt.shades.key.items(), *((sign, None) for sign in _signs(gantt))]
    for words, shade in entries:
        sign = metrics.elidedText(words, Qt.TextElideMode.ElideRight, _WIDEST_WORDS)
        width = 20 + metrics.horizontalAdvance(sign)
        if left + width > rect.right():
            break
        box = QRectF(round(left), round(rect.center().y()) - 5, 16, 10)
        if shade is None:
            _paint_sign(painter, sign, box, style)
        else:
            painter.fillRect(box, gantt.colours(style)[shade])
        painter.setPen(style.muted)
        painter.drawText(QRectF(left + 20, rect.top(), width, rect.height()), LEFT, sign)
        left += width + 14
    painter.restore()


def _signs(gantt: Gantt) -> list[str]:
    shop = gantt.shop
    present = {
        "Setup": gantt.result.figures.setup_time > 0,
        "Waits for crew": gantt.has_pauses,
        "Off shift": bool(shop.problem.rows("shifts")),
        "Downtime": bool(gantt.downtime),
        "Due": any(order.due is not None for order in shop.orders.values()),
        "Past due": bool(gantt.is_late.any()),
        "Pinned": bool(gantt.pinned),
        "Size locked": bool(gantt.locked),
        "Parts": any(peg.order for demand in shop.demands for peg in demand.pegs),
    }
    return [sign for sign, is_there in present.items() if is_there]


def _paint_sign(painter: QPainter, sign: str, box: QRectF, style: Style) -> None:
    match sign:
        case "Setup":
            painter.fillRect(box, mix(style.series[0], style.paper, 0.6))
            painter.fillRect(box, QBrush(mix(style.series[0], style.ink, 0.35), Qt.BrushStyle.BDiagPattern))
        case "Off shift":
            painter.fillRect(box, style.tint(0.2))
        case "Downtime":
            painter.fillRect(box, QBrush(faded(style.alarm, 0.6), Qt.BrushStyle.DiagCrossPattern))
        case "Due":
            paint_due_mark(painter, box.center() + QPointF(3, 0), style, is_late=False)
        case "Past due":
            painter.fillRect(box, style.tint(0.2))
            painter.fillRect(box.adjusted(0, 8, 0, 0), style.alarm)
        case "Waits for crew":
            paint_pause(painter, box, style.series[0], style)
        case "Parts":
            painter.setPen(part_pen(style, is_strong=True))
            painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))
        case "Size locked":
            paint_lock(painter, box.center() + QPointF(3, 0), style)
        case "Pinned":
            paint_pin(painter, box.center() + QPointF(3, -3), style)
