"""The strip under the chart: the whole plan in small, with a frame around the part in sight."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QWidget

from lsdesk.charts.gantt import Gantt, View
from lsdesk.charts.gantt.bars import paint_miniature
from lsdesk.charts.gantt.frame import LEFT
from lsdesk.charts.style import Style, faded, font
from lsdesk.gui.board.chart import Chart

_HEIGHT = 34
_HANDLE = 5  # pixels around the frame's edges in which a drag resizes it


class Overview(QWidget):
    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self.setFixedHeight(_HEIGHT)
        self.setMouseTracking(True)
        self.setAccessibleName("Overview of the whole plan")
        self._chart = chart
        self._picture: tuple[object, QPixmap] | None = None  # with what it was painted from
        self._grip: tuple[str, float] | None = None  # the part that is held, and the pointer's last x
        chart.moved.connect(self.update)
        chart.state.focus_changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (gantt := self._chart.gantt) is None:
            return
        style, view = Style.of(self.palette()), self._view(gantt)
        plot = view.plot
        left, right = (min(max(view.x(t), plot.left()), plot.right()) for t in (self._chart.begin, self._chart.end))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), style.paper)
            painter.fillRect(0, 0, self.width(), 1, style.tint(0.16))
            painter.drawPixmap(plot.topLeft(), self._miniature(gantt, view, style))
            for begin, end in ((plot.left(), left), (right, plot.right())):
                painter.fillRect(QRectF(begin, plot.top(), end - begin, plot.height()), faded(style.paper, 0.62))
            painter.setFont(font(10))
            painter.setPen(style.muted)
            painter.drawText(QRectF(8, 0, plot.left() - 8, _HEIGHT), LEFT, "Whole plan")
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(style.accent, 1.5))
            painter.drawRoundedRect(QRectF(left, 3, max(3.0, right - left - 1), _HEIGHT - 5), 3, 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if gantt := self._chart.gantt:
            chart, x = self._chart, event.position().x()
            part, moment = self._part_at(gantt, x), self._view(gantt).moment(x)
            if part == "middle" and not chart.begin <= moment <= chart.end:
                chart.centre_on(moment)
            self._grip = (part, x)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        chart, x = self._chart, event.position().x()
        if chart.gantt is None:
            return
        view = self._view(chart.gantt)
        moment, least = view.moment(x), _HANDLE / view.scale
        match self._grip:
            case ("begin", _):
                chart.show_range(min(moment, chart.end - least), chart.end)
            case ("end", _):
                chart.show_range(chart.begin, max(moment, chart.begin + least))
            case (part, last):
                chart.pan((x - last) * chart.view.scale / view.scale)
                self._grip = (part, x)
            case None:
                is_edge = self._part_at(chart.gantt, x) != "middle"
                self.setCursor(Qt.CursorShape.SizeHorCursor if is_edge else Qt.CursorShape.PointingHandCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._chart.fit()

    def _view(self, gantt: Gantt) -> View:
        frame = QRectF(0, 0, self._chart.viewport().width(), _HEIGHT - 4)
        return View(frame, *gantt.span, gantt.label_width, axis_height=5, timeline=self._chart.timeline)

    def _part_at(self, gantt: Gantt, x: float) -> str:
        left, right = map(self._view(gantt).x, (self._chart.begin, self._chart.end))
        if right - left < 4 * _HANDLE:
            return "middle"
        return "begin" if abs(x - left) <= _HANDLE else "end" if abs(x - right) <= _HANDLE else "middle"

    def _miniature(self, gantt: Gantt, view: View, style: Style) -> QPixmap:
        focus, ratio = self._chart.state.focus, self.devicePixelRatioF()
        source = (gantt, view, style, focus, ratio)
        if self._picture is None or self._picture[0] != source:
            picture = QPixmap((view.plot.size() * ratio).toSize())
            picture.fill(style.paper)
            if not picture.isNull():
                with QPainter(picture) as painter:
                    paint_miniature(painter, gantt, QRectF(picture.rect()), view.timeline, style, focus)
            picture.setDevicePixelRatio(ratio)
            self._picture = (source, picture)
        return self._picture[1]
