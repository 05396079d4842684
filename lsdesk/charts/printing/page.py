"""What all papers share: a heading, a footer, and text and tables that never spill."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from lsdesk.charts.gantt.frame import LEFT, RIGHT
from lsdesk.charts.style import Style, font

_HEADING, _FOOTER = 52, 22
_NOTE_SIZE, _NOTE_LINE, _NOTE_CHARACTER = 10, 14, 5.4  # its text, the height of a line, and a character's usual width
_SMALLEST_TEXT = 8
_PADDING = 5


class Column(NamedTuple):
    title: str
    share: float  # of the table's width, against the other columns' shares
    right: bool = False
    bold: bool = False


class Row(NamedTuple):
    cells: Sequence[str]
    notes: Sequence[str] = ()  # small lines under the cells, across the table
    is_joined: bool = False  # to the row above, with no rule between them

    def height(self, of_cells: float) -> float:
        return of_cells + (_NOTE_LINE * len(self.notes) + 3 if self.notes else 0)


def note_lines(notes: Iterable[str], width: float, most: int) -> list[str]:
    """For a table of this width."""
    room = int((width - 2 * _PADDING) / _NOTE_CHARACTER)
    return textwrap.wrap("  ·  ".join(notes), room, max_lines=most, placeholder=" …", break_on_hyphens=False)


def in_parts(blocks: Iterable[Sequence[Row]], row_height: float, room: float) -> Iterator[list[Row]]:
    """As many rows at a time as fit. A block stays together, unless it is too high for that."""
    part: list[Row] = []
    left = room
    for block in blocks:
        height = sum(row.height(row_height) for row in block)
        for row in block:
            if part and (height if row is block[0] and height <= room else row.height(row_height)) > left:
                yield part
                part, left = [], room
            part.append(row)
            left -= row.height(row_height)
    if part:
        yield part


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

    def table(self, rect: QRectF, columns: Sequence[Column], rows: Sequence[Row], row_height: float, size: int) -> None:
        """From the top of `rect`, under a row of titles. Every cell is ruled, so that an empty one can be filled in."""
        rule, total = self.style.tint(0.25), sum(column.share for column in columns)
        edges = list(accumulate((rect.width() * column.share / total for column in columns), initial=rect.left()))
        self.painter.fillRect(QRectF(rect.left(), rect.top(), rect.width(), row_height), self.style.tint(0.08))
        top = rect.top()
        for number, row in enumerate([Row([column.title for column in columns]), *rows]):
            for column, text, (left, right) in zip(columns, row.cells, pairwise(edges), strict=True):
                cell = QRectF(left + _PADDING, top, right - left - 2 * _PADDING, row_height)
                self.text(cell, text, size if number else size - 1, bold=column.bold or not number, right=column.right)
                self.painter.fillRect(QRectF(left, top, 0.5, row_height), rule)
            for index, note in enumerate(row.notes):
                line = QRectF(rect.left(), top + row_height + index * _NOTE_LINE, rect.width(), _NOTE_LINE)
                self.text(line.adjusted(_PADDING, 0, -_PADDING, 0), note, _NOTE_SIZE, colour=self.style.muted)
            if not row.is_joined or number == 1:
                self.painter.fillRect(QRectF(rect.left(), top, rect.width(), 0.5), rule)
            top += row.height(row_height)
        self.painter.fillRect(QRectF(rect.left(), top, rect.width(), 0.5), rule)
        for left in (edges[0], edges[-1] - 0.5):
            self.painter.fillRect(QRectF(left, rect.top(), 0.5, top - rect.top()), rule)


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
