"""What all pages share: a heading with the time of printing, and a footer."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF

from lsdesk.charts.printing.job import PrintJob, format_printed
from lsdesk.charts.printing.pen import Pen
from lsdesk.model.headline import plan_title

_HEADING, _FOOTER, _CORNER = 52, 22, 210


class Page(NamedTuple):
    title: str
    subtitle: str
    paint: Callable[[Pen, QRectF], None]  # fills the body


def body_size(page: QSizeF) -> QSizeF:
    return QSizeF(page.width(), page.height() - _HEADING - _FOOTER)


def paint_page(pen: Pen, size: QSizeF, page: Page, job: PrintJob, number: str) -> None:
    width = size.width()
    pen.text(QRectF(0, 0, width - _CORNER, 26), page.title, 20, bold=True)
    pen.text(QRectF(0, 27, width, 18), page.subtitle, 12, colour=pen.muted)
    pen.text(QRectF(width - _CORNER, 0, _CORNER, 26), f"Printed {format_printed(job.printed_at)}", 11, right=True)
    page.paint(pen, QRectF(QPointF(0, _HEADING), body_size(size)))
    line = QRectF(0, size.height() - 14, width, 14)
    pen.text(line.adjusted(0, 0, -_CORNER, 0), plan_title(job.result.shop), 10, colour=pen.muted)
    pen.text(line, number, 10, right=True, colour=pen.muted)
