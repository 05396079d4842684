"""Which part of a chart is painted where."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

AXIS_HEIGHT = 40

Floats = NDArray[np.float64]
_Number = TypeVar("_Number", float, Floats)


@dataclass(frozen=True)
class View:
    frame: QRectF  # all of it, with the axis and the lanes' names
    begin: float  # the moments at the left and right edge of the bars' area
    end: float
    label_width: float
    scroll: float = 0.0  # how much of the lanes lies above the bars' area
    axis_height: float = AXIS_HEIGHT

    @cached_property
    def plot(self) -> QRectF:
        """The bars' area."""
        return self.frame.adjusted(self.label_width, self.axis_height, 0, 0)

    @cached_property
    def scale(self) -> float:
        """Pixels per unit of time."""
        return max(1.0, self.plot.width()) / (self.end - self.begin)

    def x(self, moment: _Number) -> _Number:
        """Held near the frame: Qt is slow and inexact with shapes that reach far outside."""
        x = (moment - self.begin) * self.scale + self.plot.left()
        least, most = self.plot.left() - 2000, self.plot.right() + 2000
        return np.clip(x, least, most) if isinstance(x, np.ndarray) else min(most, max(least, x))

    def y(self, depth: _Number) -> _Number:
        return depth + (self.plot.top() - self.scroll)

    def moment(self, x: float) -> float:
        return self.begin + (x - self.plot.left()) / self.scale

    def depth(self, y: float) -> float:
        """How far below the top of the first lane `y` lies."""
        return y - self.plot.top() + self.scroll
