"""A load as one bar: a frame that its members fill from the bottom, and above it how full it is."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from lsdesk.charts.gantt.captions import fitting
from lsdesk.charts.gantt.chart import Gantt, Indices
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, font
from lsdesk.model.routes import LOAD_TOLERANCE
from lsdesk.model.wording import format_share

_NARROWEST = 5  # pixels: a frame would hide what is in a narrower load


def loads_filled(fill: float) -> int:
    return max(1, math.ceil(fill - LOAD_TOLERANCE))


def format_fill(fill: float) -> str:
    """Such as "80 % full", or "3 loads" for a sublot that is larger than one."""
    return f"{format_share(round(fill, 2) or fill)} full" if loads_filled(fill) == 1 else f"{loads_filled(fill)} loads"


def paint_loads(painter: QPainter, gantt: Gantt, view: View, style: Style, bars: Indices) -> None:
    if (loads := gantt.loads) is None:
        return
    leaders = bars[loads.is_leader[bars]]
    leaders = leaders[np.lexsort((gantt.setup_start[leaders], gantt.lane[leaders]))]
    left, right = (np.round(view.x(times[leaders])) for times in (gantt.setup_start, gantt.end))
    following = np.append(np.where(np.diff(gantt.lane[leaders]), math.inf, left[1:]), math.inf)
    painter.setFont(font(10))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for place in np.flatnonzero(right - left >= _NARROWEST).tolist():
        bar = leaders[place]
        if not (lane := gantt.lanes[gantt.lane[bar]]).title:
            continue
        top, bottom = gantt.room_in(lane)
        frame = QRectF(left[place], view.y(top) - 1, right[place] - left[place] - 1, bottom - top + 1)
        painter.setPen(style.tint(0.55))
        painter.drawRect(frame)
        shown, fill = frame.intersected(view.plot), format_fill(float(loads.fill[bar]))
        recipe = gantt.shop.mode(gantt.operations[bar]).recipe
        brief, room = fill.removesuffix(" full").replace(" %", "%"), following[place] - shown.left() - 3
        texts = [f"{fill}, {recipe}", fill] if isinstance(recipe, str) else [fill]
        text = fitting(texts, shown.width() + 3) or fitting([brief], min(room + 4, 3 * shown.width()))
        painter.setPen(style.muted)
        painter.drawText(QPointF(shown.left(), frame.top() - 2), text)
