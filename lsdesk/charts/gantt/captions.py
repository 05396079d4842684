"""What is written on the bars: as much of order, sublot and quantity as fits."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from lsdesk.charts.gantt.chart import Gantt, Indices
from lsdesk.charts.gantt.lanes import Rows
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, font, ink_on
from lsdesk.model.calendar import Span, joined
from lsdesk.model.plan import Operation
from lsdesk.model.wording import format_number

_NARROWEST, _NARROWEST_IN_A_CROWD = 4, 26
_CROWD = 600  # bars
_PADDING = 2.5
_ONE_LINE, _TWO_LINES = 10, 21  # the thickness that they need


class _Slot(NamedTuple):
    """The part of a bar that can be written on."""

    op: Operation
    shade: int
    left: float
    right: float
    middle: float
    thickness: float


def paint_captions(
    painter: QPainter,
    gantt: Gantt,
    view: View,
    style: Style,
    bars: Indices,
    colours: list[QColor],
    shade: Indices,
    breaks: dict[str, list[Span]],
    pauses: dict[int, list[Span]],
) -> None:
    lit = len(colours) // 2
    inks = [*map(ink_on, colours[:lit]), *[style.tint(0.5)] * lit]
    painter.setFont(font(10))
    for train in _trains(_slots(gantt, view, bars, shade, breaks, pauses)):
        painter.setPen(inks[train[0].shade])
        for left, middle, text in _words(gantt, train):
            # A shared name bridges the gaps between its bars.
            if len(train) > 1 and left == train[0].left and left + _PADDING + text_width(text) > train[0].right - 1:
                painter.fillRect(QRectF(left + _PADDING, middle - 5, text_width(text), 10), colours[train[0].shade])
            painter.drawText(QPointF(left + _PADDING, middle + 3.5), text)


def _slots(
    gantt: Gantt,
    view: View,
    bars: Indices,
    shade: Indices,
    breaks: dict[str, list[Span]],
    pauses: dict[int, list[Span]],
) -> Iterator[_Slot]:
    """Lane by lane, from left to right."""
    lefts = np.maximum(view.x(gantt.start[bars]), view.plot.left())
    rights = np.minimum(view.x(gantt.end[bars]), view.plot.right())
    thicknesses = gantt.thickness[bars]
    middles = view.y(gantt.top[bars]) + thicknesses / 2
    narrowest = _NARROWEST_IN_A_CROWD if len(bars) > _CROWD else _NARROWEST
    roomy = np.flatnonzero((rights - lefts >= narrowest) & (thicknesses >= _ONE_LINE))
    roomy = roomy[np.lexsort((lefts[roomy], middles[roomy]))]
    columns = (column[roomy].tolist() for column in (bars, shade, lefts, rights, middles, thicknesses))
    for bar, number, left, right, middle, thickness in zip(*columns, strict=True):
        op = gantt.operations[bar]
        off = breaks.get(op.machine, [])
        idle = joined([*off, *pauses[bar]]) if bar in pauses else off
        yield _Slot(op, number, *_widest_working_part(left, right, idle), middle, thickness)


def _widest_working_part(left: float, right: float, breaks: list[Span]) -> Span:
    parts = []
    for stops, resumes in breaks[max(0, bisect_left(breaks, (left,)) - 1) : bisect_left(breaks, (right,))]:
        parts.append((left, stops))
        left = max(left, resumes)
    return max([*parts, (left, right)], key=lambda part: part[1] - part[0])


def _trains(slots: Iterable[_Slot]) -> list[list[_Slot]]:
    """Sublots of one order that follow each other without a gap. They can share its name."""
    trains: list[list[_Slot]] = []
    for slot in slots:
        last = trains[-1][-1] if trains else None
        is_alike = last and (last.op.order, last.shade, last.middle) == (slot.op.order, slot.shade, slot.middle)
        if last and is_alike and slot.left - last.right < 1.5:
            trains[-1].append(slot)
        else:
            trains.append([slot])
    return trains


def _words(gantt: Gantt, train: list[_Slot]) -> Iterator[tuple[float, float, str]]:
    first, order = train[0], gantt.name_of(train[0].op)
    details = [_details(gantt, slot.op) for slot in train]
    narrowest = min(slot.right - slot.left for slot in train)
    if gantt.arrangement.rows is Rows.ORDER:  # the heading names it
        yield from (
            (s.left, s.middle, fitting(texts, s.right - s.left)) for s, texts in zip(train, details, strict=True)
        )
        return
    if first.thickness < _TWO_LINES:
        lines = [fitting([f"{order}  {texts[0]}"], s.right - s.left) for s, texts in zip(train, details, strict=True)]
        if all(lines):
            yield from ((slot.left, slot.middle, line) for slot, line in zip(train, lines, strict=True))
            return
        seconds = [""] * len(train)
    else:
        seconds = [fitting(texts, slot.right - slot.left) for slot, texts in zip(train, details, strict=True)]
    name = fitting(_shortened(order, keeps_end=order == first.op.order), train[-1].right - first.left)
    offset = min(6.0, first.thickness / 4 - 0.5) if name and any(seconds) else 0.0
    for slot in (train if fitting([order], narrowest) else [first]) if name else []:
        yield slot.left, slot.middle - offset, name
    yield from ((s.left, s.middle + offset, text) for s, text in zip(train, seconds, strict=True) if text)


def _shortened(name: str, *, keeps_end: bool) -> Iterator[str]:
    """Order numbers differ at their ends, and descriptions at their beginnings."""
    yield name
    if keeps_end:
        yield from (f"…{name[-n:]}" for n in (6, 4, 3, 2) if n < len(name))
    else:
        yield from (f"{name[:n]}…" for n in (30, 20, 14, 10, 7, 5, 3) if n < len(name))


def _details(gantt: Gantt, op: Operation) -> tuple[str, ...]:
    state = "" if op.key not in gantt.shop.begun else "▸" if op.key in gantt.shop.running else "✓"
    size = format_number(op.quantity)
    return f"{state}#{op.sublot} ×{size}", f"{state}×{size}", state or size


def fitting(texts: Iterable[str], room: float) -> str:
    return next((text for text in texts if text_width(text) <= room - _PADDING - 1.5), "")


@lru_cache(maxsize=50_000)
def text_width(text: str) -> float:
    return QFontMetricsF(font(10)).horizontalAdvance(text)
