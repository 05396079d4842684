"""What all papers share: a heading, a footer, and text and tables that never spill."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from lsdesk.charts.gantt.frame import LEFT, RIGHT
from lsdesk.charts.style import Style, font

_HEADING, _FOOTER = 52, 22
_SMALLEST_TEXT = 8
_PADDING = 5


class Column(NamedTuple):
    title: str
    share: float  # of the table's width, against the other columns' shares
    right: bool = False
    bold: bool = False


class Pen:
    """A painter in the colours of paper. It draws plain text, so a name is never taken for markup."""

    def __init__(self, painter: QPainter) -> None:
        self.painter, self.style = painter, Style.for_paper()

    def text(
        self,
        rect: QRectF,
        text: str,
        size: int,
        *,
        bold: bool = False,
        right: bool = False,
        colour: QColor | None = None,
    ) -> None:
        """Shrinks what does not fit, and only then cuts it short."""
        text = " ".join(text.splitlines())
        width = QFontMetricsF(font(size, bold=bold)).horizontalAdvance(text)
        if width > rect.width():
            size = max(_SMALLEST_TEXT, int(size * rect.width() / width))
            text = QFontMetricsF(font(size, bold=bold)).elidedText(text, Qt.TextElideMode.ElideMiddle, rect.width() + 3)
        self.painter.setFont(font(size, bold=bold))
        self.painter.setPen(colour or self.style.ink)
        self.painter.drawText(rect, (RIGHT if right else LEFT) | Qt.TextFlag.TextDontClip, text)

    def table(
        self, rect: QRectF, columns: Sequence[Column], rows: Sequence[Sequence[str]], row_height: float, size: int
    ) -> None:
        """From the top of `rect`, under a row of titles. Every cell is ruled, so that an empty one can be filled in."""
        rule, total = self.style.tint(0.25), sum(column.share for column in columns)
        height = (len(rows) + 1) * row_height
        self.painter.fillRect(QRectF(rect.left(), rect.top(), rect.width(), row_height), self.style.tint(0.08))
        left = rect.left()
        for index, column in enumerate(columns):
            width = rect.width() * column.share / total
            cell = QRectF(left + _PADDING, rect.top(), width - 2 * _PADDING, row_height)
            self.text(cell, column.title, size - 1, bold=True, right=column.right)
            for number, row in enumerate(rows, 1):
                self.text(
                    cell.translated(0, number * row_height), row[index], size, bold=column.bold, right=column.right
                )
            self.painter.fillRect(QRectF(left, rect.top(), 0.5, height), rule)
            left += width
        self.painter.fillRect(QRectF(left - 0.5, rect.top(), 0.5, height), rule)
        for number in range(len(rows) + 2):
            self.painter.fillRect(QRectF(rect.left(), rect.top() + number * row_height, rect.width(), 0.5), rule)


class Page(NamedTuple):
    title: str
    subtitle: str
    paint: Callable[[Pen, QRectF], None]  # fills the body


def body_size(page: QSizeF) -> QSizeF:
    return QSizeF(page.width(), page.height() - _HEADING - _FOOTER)


def paint_page(pen: Pen, size: QSizeF, page: Page, footer: tuple[str, str]) -> None:
    width, muted = size.width(), pen.style.muted
    pen.text(QRectF(0, 0, width, 26), page.title, 20, bold=True)
    pen.text(QRectF(0, 27, width, 18), page.subtitle, 12, colour=muted)
    page.paint(pen, QRectF(QPointF(0, _HEADING), body_size(size)))
    line = QRectF(0, size.height() - 14, width, 14)
    pen.text(line.adjusted(0, 0, -140, 0), footer[0], 10, colour=muted)
    pen.text(line, footer[1], 10, right=True, colour=muted)
