"""What is written on the bars: as much of order, sublot and quantity as fits."""

from bisect import bisect_left
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from lsdesk.charts.gantt.chart import Gantt, Indices
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, font, ink_on
from lsdesk.model.calendar import Span
from lsdesk.model.plan import Operation
from lsdesk.model.wording import format_number

_NARROWEST = 22
_PADDING = 3
_ONE_LINE, _TWO_LINES = 12, 25  # the thickness that they need


def paint_captions(
    painter: QPainter,
    gantt: Gantt,
    view: View,
    style: Style,
    bars: Indices,
    colours: list[QColor],
    shade: Indices,
    breaks: dict[str, list[Span]],
) -> None:
    lefts = np.maximum(view.x(gantt.start[bars]), view.plot.left())
    rights = np.minimum(view.x(gantt.end[bars]), view.plot.right())
    thicknesses = gantt.thickness[bars]
    middles = view.y(gantt.top[bars]) + thicknesses / 2
    lit = len(colours) // 2
    inks = [*map(ink_on, colours[:lit]), *[style.tint(0.5)] * lit]
    roomy = (rights - lefts >= _NARROWEST) & (thicknesses >= _ONE_LINE)
    painter.setFont(font(10))
    columns = (column[roomy].tolist() for column in (bars, shade, lefts, rights, middles, thicknesses))
    for bar, number, left, right, middle, thickness in zip(*columns, strict=True):
        op = gantt.operations[bar]
        left, right = _widest_working_part(left, right, breaks.get(op.machine, []))
        lines = _lines(gantt, op, right - left - 2 * _PADDING, thickness >= _TWO_LINES)
        painter.setPen(inks[number])
        for line, text in enumerate(lines):
            painter.drawText(QPointF(left + _PADDING, middle + 3.5 + 12 * line - 6 * (len(lines) - 1)), text)


def _widest_working_part(left: float, right: float, breaks: list[Span]) -> Span:
    parts = []
    for stops, resumes in breaks[max(0, bisect_left(breaks, (left,)) - 1) : bisect_left(breaks, (right,))]:
        parts.append((left, stops))
        left = max(left, resumes)
    return max([*parts, (left, right)], key=lambda part: part[1] - part[0])


def _lines(gantt: Gantt, op: Operation, room: float, has_two: bool) -> list[str]:
    state = "" if op.key not in gantt.shop.begun else "✓ " if op.end <= gantt.shop.now else "▸ "
    name, size = state + op.order, format_number(op.quantity)
    sublot = f"#{op.sublot} ×{size}"
    if not has_two and _width(f"{name}  {sublot}") <= room:
        return [f"{name}  {sublot}"]
    # Order numbers differ at their ends.
    names = (name, *(f"{state}…{op.order[-n:]}" for n in (6, 4, 3, 2) if n < len(op.order)))
    choices = (names, (sublot, f"×{size}")) if has_two else (names,)
    lines = [next((text for text in texts if _width(text) <= room), "") for texts in choices]
    return [line for line in lines if line] if lines[0] else []


@lru_cache(maxsize=50_000)
def _width(text: str) -> float:
    return QFontMetricsF(font(10)).horizontalAdvance(text)
