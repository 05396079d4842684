"""A study's question, sentence and chart as one picture."""

import math
import re
from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QPainter

from lsdesk.charts.bars import least_height, paint_chart
from lsdesk.charts.offscreen import ensure_application
from lsdesk.charts.printing.saving import save_png
from lsdesk.charts.style import Style, font
from lsdesk.model.report import Report

_WIDTH, _MARGIN, _GAP, _SHARPNESS = 1000, 24, 14, 2
_WRAPPED = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap


def save_picture(report: Report, path: Path) -> None:
    """As PNG. It needs no screen."""
    ensure_application()
    style = Style.for_paper()
    title = _paragraph(report.question, font(20, bold=True), _MARGIN)
    sentence = _paragraph(unbroken(report.sentence), font(14), title.bottom() + _GAP / 2)
    chart = QRectF(_MARGIN, sentence.bottom() + 1.5 * _GAP, title.width(), 1.6 * least_height(report.chart))
    notes = _paragraph(" ".join(report.notes), font(11), chart.bottom() + _GAP)
    image = QImage(QSize(_WIDTH, math.ceil(notes.bottom()) + _MARGIN) * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    image.fill(style.paper)
    with QPainter(image) as painter:
        for rect, text, typeface, colour in (
            (title, report.question, font(20, bold=True), style.ink),
            (sentence, unbroken(report.sentence), font(14), style.ink),
            (notes, " ".join(report.notes), font(11), style.muted),
        ):
            painter.setFont(typeface)
            painter.setPen(colour)
            painter.drawText(rect, _WRAPPED, text)
        paint_chart(painter, report.chart, chart, style)
    save_png(image, path)


def unbroken(text: str) -> str:
    """So that no line ends between a number and its unit."""
    return re.sub(r"(?<=\d) (?=%|(?:d|h|min|s)\b)", "\N{NO-BREAK SPACE}", text)


def _paragraph(text: str, typeface: QFont, top: float) -> QRectF:
    room = QRectF(_MARGIN, top, _WIDTH - 2 * _MARGIN, 0)
    room.setHeight(QFontMetricsF(typeface).boundingRect(room, _WRAPPED, text).height())
    return room
