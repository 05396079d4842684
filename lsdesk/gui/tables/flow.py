"""One product's routing as a small diagram of steps and arrows."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import compress, repeat
from operator import eq
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from lsdesk.gui.tables.notation import Notation
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem, rows_unlike
from lsdesk.model.routes import feeders_by_step
from lsdesk.model.tables import ROUTINGS

_GAP = QPointF(34, 10)
_MARGIN = 8
_PADDING = 8
_WIDEST_TEXT = 190


class Box(NamedTuple):
    lines: tuple[str, str, str]  # the step, its machines, its time
    after: tuple[str, ...]
    rect: QRectF


class FlowDiagram(QWidget):
    def __init__(self) -> None:
        super().__init__(accessibleName="The routing as a flow diagram")
        self.boxes: dict[str, Box] = {}
        self._current: str | None = None
        self._rows: Sequence[Row] = ()
        self._products: list[object] = []  # of each of those rows

    def show_routing(self, problem: Problem, product: object, current: str | None) -> None:
        rows = self._rows_of(problem.rows("routings"), product)
        # What validation marks as wrong is left out, so that the rest can still be drawn.
        rows = [
            {key: value for key, value in row.items() if key != "after" or isinstance(value, tuple)}
            for row in rows
            if isinstance(row.get("step"), str)
        ]
        feeders = feeders_by_step(rows)
        feeders = {step: tuple(each for each in after if each in feeders) for step, after in feeders.items()}
        notation, lines = Notation.of(problem), {}
        for step in feeders:
            modes = [row for row in rows if row["step"] == step]
            machines = " or ".join(str(row.get("machine", "?")) for row in modes)
            lines[step] = (f"Step {step}", machines, _times(modes, notation))
        metrics = self.fontMetrics()
        text_width = max((metrics.horizontalAdvance(line) for each in lines.values() for line in each), default=0)
        width, height = min(text_width + 6, _WIDEST_TEXT) + 2 * _PADDING, 3 * metrics.height() + _PADDING
        self.boxes, self._current = {}, current
        for step, (across, down) in _places(feeders).items():
            left, top = _MARGIN + across * (width + _GAP.x()), _MARGIN + down * (height + _GAP.y())
            self.boxes[step] = Box(lines[step], feeders[step], QRectF(left, top, width, height))
        self.setFixedSize(
            round(max((box.rect.right() for box in self.boxes.values()), default=0)) + _MARGIN,
            round(max((box.rect.bottom() for box in self.boxes.values()), default=_MARGIN + height)) + _MARGIN,
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for box in self.boxes.values():
                for feeder in box.after:
                    self._paint_arrow(painter, self.boxes[feeder].rect, box.rect)
            for step, box in self.boxes.items():
                self._paint_box(painter, box, step == self._current)

    def _rows_of(self, rows: Sequence[Row], product: object) -> list[Row]:
        """Reading every row of a long table would be felt at each key."""
        if rows is not self._rows:
            self._products = self._products[: len(rows)] + [None] * (len(rows) - len(self._products))
            for number in rows_unlike(rows, self._rows):
                self._products[number] = rows[number].get("product")
            self._rows = rows
        return list(compress(rows, map(eq, self._products, repeat(product))))

    def _paint_arrow(self, painter: QPainter, source: QRectF, target: QRectF) -> None:
        ink = self.palette().placeholderText()
        start, tip = QPointF(source.right(), source.center().y()), QPointF(target.left(), target.center().y())
        bend = QPointF(_GAP.x() / 2, 0)
        curve = QPainterPath(start)
        curve.cubicTo(start + bend, tip - bend * 1.5, tip - QPointF(7, 0))
        painter.strokePath(curve, QPen(ink, 1.4))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink)
        painter.drawPolygon([tip, tip + QPointF(-8, -4), tip + QPointF(-8, 4)])

    def _paint_box(self, painter: QPainter, box: Box, is_current: bool) -> None:
        palette, height = self.palette(), self.fontMetrics().height()
        painter.setPen(QPen(palette.link(), 2) if is_current else QPen(palette.mid(), 1))
        painter.setBrush(palette.base())
        painter.drawRoundedRect(box.rect, 6, 6)
        inside = box.rect.adjusted(_PADDING, _PADDING / 2, -_PADDING, 0)
        for number, line in enumerate(box.lines):
            painter.setPen((palette.text() if number == 1 else palette.placeholderText()).color())
            text = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, round(inside.width()))
            painter.drawText(inside.translated(0, number * height), Qt.TextFlag.TextSingleLine, text)


def _times(modes: Sequence[Row], notation: Notation) -> str:
    """Per unit, unless the step takes as long whatever the size, as in an oven."""
    key, what = "unit_time", "unit"
    if all(row.get("unit_time") == 0 and "sublot_time" in row for row in modes):
        key, what = "sublot_time", "load" if "load_size" in modes[0] else "sublot"
    times = dict.fromkeys(notation.text(ROUTINGS.by_key[key], row.get(key, "?")) for row in modes)
    return f"{' or '.join(times)} {notation.clock.unit} a {what}"


def _places(feeders: dict[str, tuple[str, ...]]) -> dict[str, tuple[int, int]]:
    """Each step one column after its last feeder, and on its first feeder's line where that is free."""
    try:
        order = list(TopologicalSorter(feeders).static_order())
    except CycleError:
        order = list(feeders)
    places: dict[str, tuple[int, int]] = {}
    for step in order:
        before = [places[feeder] for feeder in feeders[step] if feeder in places]
        across = max((across + 1 for across, _ in before), default=0)
        down = min((down for _, down in before), default=0)
        while (across, down) in places.values():
            down += 1
        places[step] = across, down
    return places
