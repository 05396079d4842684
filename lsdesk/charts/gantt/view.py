"""Which part of a chart is painted where."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from lsdesk.charts.gantt.timeline import EVEN, Number, Timeline

AXIS_HEIGHT = 40


@dataclass(frozen=True)
class View:
    frame: QRectF  # all of it, with the axis and the lanes' names
    begin: float  # the moments at the left and right edge of the bars' area
    end: float
    label_width: float
    scroll: float = 0.0  # how much of the lanes lies above the bars' area
    axis_height: float = AXIS_HEIGHT
    timeline: Timeline = EVEN

    @cached_property
    def plot(self) -> QRectF:
        """The bars' area."""
        return self.frame.adjusted(self.label_width, self.axis_height, 0, 0)

    @cached_property
    def scale(self) -> float:
        """Pixels per unit of time, where that is not drawn narrow."""
        return max(1.0, self.plot.width()) / (self.timeline.place(self.end) - self.timeline.place(self.begin))

    @cached_property
    def _origin(self) -> float:
        return self.plot.left() - self.timeline.place(self.begin) * self.scale

    @cached_property
    def _reach(self) -> tuple[float, float]:
        return self.plot.left() - 2000, self.plot.right() + 2000

    def x(self, moment: Number) -> Number:
        """Held near the frame: Qt is slow and inexact with shapes that reach far outside."""
        x = self.timeline.place(moment) * self.scale + self._origin
        least, most = self._reach
        return np.clip(x, least, most) if isinstance(x, np.ndarray) else min(most, max(least, x))

    def y(self, depth: Number) -> Number:
        return depth + (self.plot.top() - self.scroll)

    def moment(self, x: float) -> float:
        return self.timeline.moment((x - self._origin) / self.scale)

    def depth(self, y: float) -> float:
        """How far below the top of the first lane `y` lies."""
        return y - self.plot.top() + self.scroll
