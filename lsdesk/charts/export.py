"""The whole Gantt chart as one picture."""

import math
from pathlib import Path

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QImage, QPainter

from lsdesk.charts.gantt import AXIS_HEIGHT, Arrangement, Gantt, View, paint_gantt
from lsdesk.charts.gantt.frame import LEFT
from lsdesk.charts.gantt.legend import paint_legend
from lsdesk.charts.offscreen import ensure_application
from lsdesk.charts.printing.saving import save_png
from lsdesk.charts.style import Style, font
from lsdesk.model.headline import headline_in_a_line, plan_title
from lsdesk.model.result import Result

_MARGIN, _TITLE, _LEGEND = 20, 52, 30
_WIDTHS = (1400, 4000)
_PIXELS_PER_BAR = 45
_MOST_PIXELS = 40e6


def save_gantt(result: Result, path: Path | str) -> None:
    """As PNG. It needs no screen."""
    ensure_application()
    gantt = Gantt(result, Arrangement(lane_height=34))
    busiest = max(map(len, result.plan.by_machine.values()), default=0)
    width = min(max(_WIDTHS[0], busiest * _PIXELS_PER_BAR), _WIDTHS[1])
    size = QSizeF(width, 2 * _MARGIN + _TITLE + AXIS_HEIGHT + gantt.height + _LEGEND)
    sharpness = min(2.0, math.sqrt(_MOST_PIXELS / (size.width() * size.height())))
    image = QImage((size * sharpness).toSize(), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(sharpness)
    with QPainter(image) as painter:
        _paint_sheet(painter, gantt, size)
    save_png(image, Path(path))


def _paint_sheet(painter: QPainter, gantt: Gantt, size: QSizeF) -> None:
    style, width = Style.for_paper(), size.width() - 2 * _MARGIN
    painter.fillRect(QRectF(0, 0, size.width() + 1, size.height() + 1), style.paper)
    facts = headline_in_a_line(gantt.result)
    lines = ((plan_title(gantt.shop), font(18, bold=True), style.ink), (facts, font(12), style.muted))
    for number, (text, typeface, colour) in enumerate(lines):
        painter.setFont(typeface)
        painter.setPen(colour)
        fitted = QFontMetricsF(typeface).elidedText(text, Qt.TextElideMode.ElideRight, width)
        painter.drawText(QRectF(_MARGIN, _MARGIN + 24 * number, width, 22), LEFT, fitted)
    frame = QRectF(_MARGIN, _MARGIN + _TITLE, width, AXIS_HEIGHT + gantt.height)
    paint_gantt(painter, gantt, View(frame, *gantt.span, gantt.label_width, timeline=gantt.working_timeline), style)
    paint_legend(painter, gantt, QRectF(_MARGIN + 8, frame.bottom() + 8, width, _LEGEND - 8), style)
