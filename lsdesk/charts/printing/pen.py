"""Writing on paper: plain text that never spills out of its room."""

from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from lsdesk.charts.style import Style, font

_SMALLEST_TEXT = 8


class Pen:
    """A painter in the colours of paper. It draws plain text, so a name is never taken for markup."""

    def __init__(self, painter: QPainter) -> None:
        self.painter, self.style = painter, Style.for_paper()
        self.muted, self.rule, self.band = self.style.muted, self.style.tint(0.3), self.style.tint(0.08)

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
        self.painter.setPen(colour or self.style.ink)
        self.painter.setFont(font(size, bold=bold))
        self.write(rect.left(), rect.center().y(), rect.width(), text, size, bold, right)

    def write(self, left: float, middle: float, room: float, text: str, size: int, bold: bool, right: bool) -> None:
        """As `text`, for many in a row: the painter must have that font already."""
        text, fitted, width, drop = _fitted(text, size, bold, room)
        if fitted != size:
            self.painter.setFont(font(fitted, bold=bold))
        self.painter.drawText(QPointF(left + room - width if right else left, middle + drop), text)
        if fitted != size:
            self.painter.setFont(font(size, bold=bold))


def text_width(text: str, size: int, *, bold: bool = False) -> float:
    return _metrics(size, bold).horizontalAdvance(" ".join(text.splitlines()))


@lru_cache(maxsize=20_000)
def _fitted(text: str, size: int, bold: bool, room: float) -> tuple[str, int, float, float]:
    """The text and size that fit, their width, and how far the baseline lies below the middle."""
    text = " ".join(text.splitlines())
    if (width := text_width(text, size, bold=bold)) > room:
        size = max(_SMALLEST_TEXT, int(size * room / width))
        text = _metrics(size, bold).elidedText(text, Qt.TextElideMode.ElideMiddle, room + 3)
        width = text_width(text, size, bold=bold)
    metrics = _metrics(size, bold)
    return text, size, width, (metrics.ascent() - metrics.descent()) / 2


@cache
def _metrics(size: int, bold: bool) -> QFontMetricsF:
    return QFontMetricsF(font(size, bold=bold))
