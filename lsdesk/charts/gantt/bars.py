"""The bars themselves. The more there are in sight, the more plainly each is drawn."""

import math

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPaintEngine, QPainter

from lsdesk.charts.gantt.chart import Focus, Gantt, Indices
from lsdesk.charts.gantt.timeline import Floats, Timeline
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, mix

_SLIVER = 6  # pixels: in a crowd, a narrower bar is only a streak of colour
_CROWD = 500  # bars
_DIMMING = 0.76


def shades(gantt: Gantt, bars: Indices, style: Style, focus: Focus) -> tuple[list[QColor], Indices]:
    """The chart's colours followed by their dimmed twins, and which of them each bar has."""
    colours, orders = gantt.colours(style), gantt.order[bars]
    shade = gantt.shades.of_bars[bars]
    if focus.orders is not None:
        keys = focus.operations.union(op.key for link in gantt.part_links(focus) for op in link)
        lit = np.isin(orders, [gantt.order_numbers.get(name, -1) for name in focus.orders])
        for place in np.flatnonzero(np.isin(orders, [gantt.order_numbers.get(key[0], -1) for key in keys])):
            lit[place] |= gantt.operations[bars[place]].key in keys
        shade = shade + len(colours) * ~lit
    return [*colours, *(mix(colour, style.paper, _DIMMING) for colour in colours)], shade


def paint_bars(
    painter: QPainter, gantt: Gantt, view: View, style: Style, bars: Indices, colours: list[QColor], shade: Indices
) -> None:
    left, start, right = (view.x(times[bars]) for times in (gantt.setup_start, gantt.start, gantt.end))
    top, thickness = view.y(gantt.top[bars]), gantt.thickness[bars]
    is_crowded, shaped = len(bars) > _CROWD, np.ones(len(bars), dtype=bool)
    if painter.paintEngine().type() == QPaintEngine.Type.Raster:
        if is_crowded:
            shaped = (right - left >= _SLIVER) | gantt.is_stacked[bars]
            _paint_slivers(painter, gantt, view, bars[~shaped], colours, shade[~shaped])
        left, start, right = np.round(left), np.round(start), np.round(right)  # sharp edges
    right = right - (right - start > 3)  # a hair's gap tells sublots apart
    start = np.where(start - left < 2, left, start)
    painter.setPen(Qt.PenStyle.NoPen)
    for number in np.flatnonzero(np.bincount(shade[shaped])).tolist():
        colour, own = colours[number], shaped & (shade == number)
        if setups := _rects(own & (start > left), left, start, top, thickness):
            for brush in (QBrush(mix(colour, style.paper, 0.6)), _hatching(colour, style, number < len(colours) / 2)):
                painter.setBrush(brush)
                painter.drawRects(setups)
        painter.setBrush(colour)
        runs = _rects(own, start, right, top, thickness)
        if is_crowded:
            painter.drawRects(runs)
            continue
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for run in runs:
            painter.drawRoundedRect(run, 2, 2)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def _hatching(colour: QColor, style: Style, is_lit: bool) -> QBrush:
    return QBrush(mix(colour, style.ink, 0.35 if is_lit else 0.08), Qt.BrushStyle.BDiagPattern)


def _rects(
    chosen: np.typing.NDArray[np.bool_], left: Floats, right: Floats, top: Floats, height: Floats
) -> list[QRectF]:
    columns = (left, top, np.maximum(right - left, 1), height)
    return list(map(QRectF, *(column[chosen].tolist() for column in columns)))


def _paint_slivers(
    painter: QPainter, gantt: Gantt, view: View, bars: Indices, colours: list[QColor], shade: Indices
) -> None:
    """Sets their pixels in an image with one line for each lane, and stretches each line over its lane."""
    if not len(bars):
        return
    plot = view.plot
    width = max(1, math.ceil(plot.width()))
    _, examples, line = np.unique(gantt.lane[bars], return_index=True, return_inverse=True)
    first, past = (np.round(view.x(t[bars]) - plot.left()).astype(np.intp) for t in (gantt.setup_start, gantt.end))
    rgba = np.array([colour.rgba() for colour in colours], dtype=np.uint32)[shade]
    pixels = np.zeros((len(examples), width), dtype=np.uint32)
    for offset in range(_SLIVER):
        column = first + offset
        inside = ((column < past) | (offset == 0)) & (column >= 0) & (column < width)
        pixels[line[inside], column[inside]] = rgba[inside]
    image = QImage(pixels.data, width, len(examples), QImage.Format.Format_ARGB32_Premultiplied)
    for number, bar in enumerate(bars[examples].tolist()):
        target = QRectF(plot.left(), view.y(float(gantt.top[bar])), width, max(1.0, gantt.thickness[bar]))
        painter.drawImage(target, image, QRectF(0, number, width, 1))


def paint_miniature(
    painter: QPainter, gantt: Gantt, rect: QRectF, timeline: Timeline, style: Style, focus: Focus
) -> None:
    """The whole chart squeezed into `rect`: each pixel takes the colour of the bar that lies there."""
    bars, width, height = np.arange(len(gantt.operations)), round(rect.width()), round(rect.height())
    if not len(bars):
        return
    colours, shade = shades(gantt, bars, style, focus)
    rgba = np.array([colour.rgba() for colour in colours], dtype=np.uint32)[shade]
    _, line = np.unique(gantt.lane, return_inverse=True)
    lines = min(height, int(line.max()) + 1)
    line = line * lines // (line.max() + 1)
    view = View(QRectF(0, 0, width - 1, height), *gantt.span, label_width=0, timeline=timeline)
    first, last = (view.x(times).astype(np.intp) for times in (gantt.setup_start, gantt.end))
    pixels = np.zeros((lines, width), dtype=np.uint32)
    for layer in (shade >= len(colours) // 2, shade < len(colours) // 2):  # the dimmed first
        lengths = np.maximum(1, last - first)[layer]
        owners = np.repeat(bars[layer], lengths)
        offsets = np.arange(len(owners)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        pixels[line[owners], first[owners] + offsets] = rgba[owners]
    painter.drawImage(rect, QImage(pixels.data, width, lines, QImage.Format.Format_ARGB32_Premultiplied))
