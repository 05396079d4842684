"""A study's bar chart. Each bar carries its value in words, so there is no scale to read off."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from lsdesk.charts.gantt.frame import LEFT, RIGHT
from lsdesk.charts.style import Style, faded, font
from lsdesk.model.report import Bar, Chart, Stress
from lsdesk.palette import BAR_COLOURS

_CENTRE = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine
_LINE, _TITLE, _GAP = 18, 28, 8
_LOWEST_ROW, _HIGHEST_ROW, _WIDEST_COLUMN, _LOWEST_COLUMNS = 20, 44, 90, 190
_LONGEST_LOSS = 2  # times the largest gain
_KEY = {Stress.WORSE: "Worse", Stress.DOUBTFUL: "No clear difference"}


class Slot(NamedTuple):
    """All that belongs to one label."""

    area: QRectF
    row: int  # of the report's table


def least_height(chart: Chart) -> int:
    return _TITLE + (_LOWEST_COLUMNS if chart.across else _LOWEST_ROW * len(chart.labels))


def slots(chart: Chart, frame: QRectF) -> list[Slot]:
    plot, rows = frame.adjusted(0, _TITLE, 0, 0), [bar.row for bar in next(iter(chart.series.values()))]
    if chart.across:
        width, height = plot.width() / max(1, len(rows)), plot.height() - _LINE
        return [Slot(QRectF(plot.left() + n * width, plot.top(), width, height), row) for n, row in enumerate(rows)]
    height = min(_HIGHEST_ROW, plot.height() / max(1, len(rows)))
    return [Slot(QRectF(plot.left(), plot.top() + n * height, plot.width(), height), row) for n, row in enumerate(rows)]


def row_scale(chart: Chart) -> tuple[float, float]:
    """Its two ends. A loss that would dwarf the gain that the sentence points to is drawn cut off."""
    least, most = min(_values(chart)), max(_values(chart))
    chosen = (bar for bars in chart.series.values() for bar in bars if bar.stress is Stress.CHOSEN)
    return least, min(most, -least * _LONGEST_LOSS) if any((bar.value or 0) < 0 for bar in chosen) else most


def paint_chart(painter: QPainter, chart: Chart, frame: QRectF, style: Style, selected: int | None = None) -> None:
    areas = [slot.area for slot in slots(chart, frame)]
    for area, row in slots(chart, frame):
        if row == selected:
            painter.fillRect(area, faded(style.accent, 0.12))
    key_begins = _paint_key(painter, chart, frame, style)
    title = QRectF(frame.left(), frame.top(), key_begins - frame.left(), _LINE)
    _write(painter, title, LEFT, chart.title, font(12, bold=True), style.ink)
    if areas:
        (_paint_columns if chart.across else _paint_rows)(painter, chart, areas, style)


def _paint_columns(painter: QPainter, chart: Chart, areas: list[QRectF], style: Style) -> None:
    whole = areas[0].united(areas[-1])
    floor = whole.bottom() - _LINE - 4
    scale = (floor - whole.top() - _LINE - 4) / (max(_values(chart)) or 1)
    for index, area in enumerate(areas):
        room = min(area.width() * 0.94 / len(chart.series), _WIDEST_COLUMN / 0.75)
        for number, (bar, colour) in enumerate(_coloured(chart, index)):
            left, top = area.center().x() + (number - len(chart.series) / 2) * room, floor - (bar.value or 0) * scale
            painter.fillRect(QRectF(left + room / 8, top, room * 0.75, floor - top), colour)
            _write(painter, QRectF(left, top - _LINE, room, _LINE), _CENTRE, bar.caption, _font(bar), style.ink)
        below = QRectF(area.left(), floor + 3, area.width(), _LINE)
        _write(painter, below, _CENTRE, chart.labels[index], font(12), style.ink)
    _write(
        painter,
        QRectF(whole.left(), whole.bottom(), whole.width(), _LINE),
        _CENTRE,
        chart.across or "",
        font(11),
        style.muted,
    )
    painter.drawLine(QLineF(whole.left(), floor, whole.right(), floor))


def _paint_rows(painter: QPainter, chart: Chart, areas: list[QRectF], style: Style) -> None:
    whole, metrics = areas[0].united(areas[-1]), QFontMetricsF(font(12, bold=True))
    (bars,) = chart.series.values()
    names = min(whole.width() * 0.35, max(map(metrics.horizontalAdvance, chart.labels)) + 2 * _GAP)
    # A caption stands beyond the end of its bar.
    before, after = (
        max((metrics.horizontalAdvance(b.caption) for b in bars if ((b.value or 0) < 0) == side), default=0) + 2 * _GAP
        for side in (True, False)
    )
    least, most = row_scale(chart)
    scale = max(1, whole.width() - names - before - after) / (most - least or 1)
    zero = whole.left() + names + before - least * scale
    for index, area in enumerate(areas):
        ((bar, colour),) = _coloured(chart, index)
        end, top, height = zero + min(bar.value or 0, most) * scale, area.top(), area.height()
        if index:
            painter.fillRect(QRectF(area.left(), top, area.width(), 1), style.tint(0.06))
        painter.fillRect(QRectF(zero, top + height * 0.18, end - zero, height * 0.64).normalized(), colour)
        for cut in (end - 2 * _GAP, end - _GAP) if (bar.value or 0) > most else ():
            painter.fillRect(QRectF(cut, top + 1, 3, height - 1), style.paper)
        _write(
            painter,
            QRectF(area.left() + _GAP, top, names - _GAP, height),
            LEFT,
            chart.labels[index],
            _font(bar),
            style.ink,
        )
        left, width, side = (
            (end - before, before - _GAP, RIGHT) if (bar.value or 0) < 0 else (end + _GAP, after - _GAP, LEFT)
        )
        _write(painter, QRectF(left, top, width, height), side, bar.caption, _font(bar), style.ink)
    painter.setPen(style.muted)
    painter.drawLine(QLineF(zero, whole.top(), zero, whole.bottom()))


def _paint_key(painter: QPainter, chart: Chart, frame: QRectF, style: Style) -> float:
    """From the right. Returns where it begins."""
    stresses = {bar.stress for bars in chart.series.values() for bar in bars}
    entries = {name: _colour(stress) for stress, name in _KEY.items() if stress in stresses}
    if len(chart.series) > 1:
        entries = dict(zip(chart.series, _series_colours(chart), strict=True))
    right = frame.right()
    for name, colour in reversed(entries.items()):
        width = QFontMetricsF(font(11)).horizontalAdvance(name) + 2
        _write(painter, QRectF(right - width, frame.top(), width, _LINE), LEFT, name, font(11), style.muted)
        painter.fillRect(QRectF(right - width - 15, frame.top() + 4, 10, 10), colour)
        right -= width + 30
    return right


def _coloured(chart: Chart, index: int) -> Iterator[tuple[Bar, QColor]]:
    for bars, colour in zip(chart.series.values(), _series_colours(chart), strict=True):
        yield bars[index], colour if len(chart.series) > 1 else _colour(bars[index].stress)


def _series_colours(chart: Chart) -> list[QColor]:
    """All but the last are there to compare with."""
    return [*[_colour(Stress.DOUBTFUL)] * (len(chart.series) - 1), _colour(Stress.PLAIN)]


def _colour(stress: Stress) -> QColor:
    return QColor(BAR_COLOURS[stress.name])


def _values(chart: Chart) -> list[float]:
    return [0.0, *(bar.value or 0 for bars in chart.series.values() for bar in bars)]


def _font(bar: Bar) -> QFont:
    return font(12, bold=bar.stress is Stress.CHOSEN)


def _write(painter: QPainter, rect: QRectF, flags: int, text: str, typeface: QFont, colour: QColor) -> None:
    painter.setFont(typeface)
    painter.setPen(colour)
    painter.drawText(rect, flags, QFontMetricsF(typeface).elidedText(text, Qt.TextElideMode.ElideRight, rect.width()))
