"""Two Gantt charts, one above the other, on one time axis."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from lsdesk.charts.gantt import AXIS_HEIGHT, Arrangement, Gantt, View, paint_gantt
from lsdesk.charts.gantt.timeline import EVEN, Timeline, working_timeline
from lsdesk.charts.style import Style, font
from lsdesk.model.result import Result
from lsdesk.studies.comparison import on_clock_of

_LANE, _LOWEST_LANE = 26, 14
_GAP = 6
_LINES = 1.7  # of a name: two, with room for the break between words
_ZOOM_PER_NOTCH, _NOTCH, _MOST_ZOOM = 1.25, 120, 5000


class TwinGantts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Both Gantt charts")
        self.setToolTip("Ctrl and the wheel zoom. A double click shows everything again.")
        self.gantts: list[Gantt] = []
        self._plans: list[tuple[str, Result]] = []
        self._whole = self._span = (0.0, 1.0)  # on the clock of the first
        self._timeline: Timeline = EVEN

    def show_plans(self, plans: list[tuple[str, Result]]) -> None:
        self._plans = plans
        self._arrange()
        if plans:
            first = self.gantts[0].shop
            edges = [on_clock_of(first, gantt.shop, edge) for gantt in self.gantts for edge in gantt.span]
            self._whole = self._span = min(edges), max(edges)
            # Nights are drawn narrow only if they are the same nights in both.
            lines = [working_timeline(gantt.shop, max(edges)) for gantt in self.gantts]
            is_alike = (
                len({(gantt.shop.clock, line.moments) for gantt, line in zip(self.gantts, lines, strict=True)}) == 1
            )
            self._timeline = lines[0] if is_alike else EVEN
        self.update()

    def views(self) -> list[View]:
        views, top, names = [], 0.0, max((gantt.label_width for gantt in self.gantts), default=0)
        for gantt in self.gantts:
            begin, end = (on_clock_of(gantt.shop, self.gantts[0].shop, edge) for edge in self._span)
            frame = QRectF(0, top, self.width(), AXIS_HEIGHT + gantt.height)
            views.append(View(frame, begin, end, names, timeline=self._timeline))
            top = frame.bottom() + _GAP
        return views

    def paintEvent(self, event: QPaintEvent) -> None:
        style = Style.of(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), style.paper)
            for (name, _), gantt, view in zip(self._plans, self.gantts, self.views(), strict=True):
                paint_gantt(painter, gantt, view, style)
                painter.setFont(font(11, bold=True))
                painter.setPen(style.ink)
                corner = QRectF(8, view.frame.top(), view.label_width - 10, AXIS_HEIGHT)
                text = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, int(_LINES * corner.width()))
                painter.drawText(corner, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap, text)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not (self.gantts and event.modifiers() & Qt.KeyboardModifier.ControlModifier):
            event.ignore()
            return
        factor, pivot = (
            _ZOOM_PER_NOTCH ** (-event.angleDelta().y() / _NOTCH),
            self.views()[0].moment(event.position().x()),
        )
        begin, end = (min(max(pivot + (edge - pivot) * factor, self._whole[0]), self._whole[1]) for edge in self._span)
        if (end - begin) * _MOST_ZOOM > self._whole[1] - self._whole[0]:
            self._span = begin, end
            self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._span = self._whole
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().height() != event.oldSize().height():
            self._arrange()

    def _arrange(self) -> None:
        """With the highest lanes at which both fit, or else the lowest that can be read."""
        lowest = [Gantt(result, Arrangement(lane_height=_LOWEST_LANE)) for _, result in self._plans]
        needed = round(sum(AXIS_HEIGHT + gantt.height + _GAP for gantt in lowest))
        lanes = sum(lane.machine is not None for gantt in lowest for lane in gantt.lanes)
        height = min(_LANE, _LOWEST_LANE + max(0, self.height() - needed) // max(1, lanes))
        self.gantts = (
            lowest if height == _LOWEST_LANE else [Gantt(g.result, Arrangement(lane_height=height)) for g in lowest]
        )
        self.setMinimumHeight(needed)
