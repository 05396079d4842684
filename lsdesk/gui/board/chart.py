"""The Gantt chart on screen: which part of it is in sight."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from lsdesk.charts.details import Detail
from lsdesk.charts.gantt import AXIS_HEIGHT, Arrangement, Colouring, Gantt, Rows, View, paint_gantt
from lsdesk.charts.gantt.lanes import HEADING_HEIGHT, make_lanes
from lsdesk.charts.gantt.timeline import EVEN, Timeline
from lsdesk.charts.style import Style
from lsdesk.gui.board.overlay import Ghost, paint_overlay
from lsdesk.gui.board.ranges import Range, coming_days, whole_plan
from lsdesk.gui.board.state import BoardState
from lsdesk.model.plan import Operation

_LANE_HEIGHTS = (22, 48)
_SCROLLED_LANE_HEIGHT = 24
_SHORTEST_SECONDS = 1
_CLOCK_MS = 20_000
_REACH = 3  # pixels by which a click may miss a bar


class Chart(QAbstractScrollArea):
    moved = Signal()  # the range of time, or the chart itself, is another

    def __init__(self, state: BoardState) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Gantt chart")
        self.setMinimumHeight(AXIS_HEIGHT + 2 * _LANE_HEIGHTS[0])
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.state = state
        self.gantt: Gantt | None = None
        self.ghost: Ghost | None = None
        self.begin, self.end = 0.0, 1.0
        self.range: Range | None = coming_days  # what it keeps to as plans come in, until the user pans or zooms
        self._arrangement, self._narrows_breaks = Arrangement(), True
        self._colouring: Colouring | Detail = Colouring.ORDER
        self._label: Detail | None = None
        state.plan_changed.connect(self._take_plan)
        state.focus_changed.connect(self.viewport().update)
        state.reveal.connect(self.reveal)
        clock = QTimer(self, interval=_CLOCK_MS)
        clock.timeout.connect(self.viewport().update)
        clock.start()
        self._take_plan()

    @property
    def timeline(self) -> Timeline:
        return self.gantt.working_timeline if self.gantt and self._narrows_breaks else EVEN

    @property
    def view(self) -> View:
        frame, labels = QRectF(self.viewport().rect()), self.gantt.label_width if self.gantt else 0
        return View(frame, self.begin, self.end, labels, self.verticalScrollBar().value(), timeline=self.timeline)

    def operation_at(self, point: QPointF) -> Operation | None:
        view = self.view
        if self.gantt is None or not view.plot.contains(point):
            return None
        return self.gantt.operation_at(view.moment(point.x()), view.depth(point.y()), _REACH / view.scale)

    def takers_at(self, point: QPointF) -> list[tuple[Operation, float]]:
        """In the row of a crew or tool: the operations that take it at that moment, and how much of it."""
        view = self.view
        lane = self.gantt.lane_at(view.depth(point.y())) if self.gantt and view.plot.contains(point) else None
        return (
            self.gantt.usage.takers(lane.resource, view.moment(point.x()))
            if self.gantt and lane and lane.resource
            else []
        )

    def arrange(self, rows: Rows) -> None:
        self._arrangement = Arrangement(rows)
        self._lay_out()
        self.verticalScrollBar().setValue(0)
        self.reveal(self.state.order_operations, in_time=False)

    def colour(self, colouring: Colouring | Detail) -> None:
        self._colouring = colouring
        self._lay_out()

    def label(self, detail: Detail | None) -> None:
        self._label = detail
        self._lay_out()

    def narrow_breaks(self, narrow: bool) -> None:
        self._narrows_breaks = narrow
        self._repaint()

    def fold(self, heading: str) -> None:
        self._arrangement = replace(self._arrangement, collapsed=self._arrangement.collapsed ^ {heading})
        self._lay_out()

    def fold_all(self) -> None:
        """Or unfolds all, if any is folded."""
        lanes = self.gantt.lanes if self.gantt and not self._arrangement.collapsed else []
        self._arrangement = replace(self._arrangement, collapsed=frozenset(x.heading for x in lanes if x.heading))
        self._lay_out()

    def set_range(self, wanted: Range) -> None:
        if self.gantt:
            self.show_range(*wanted(self.gantt, self.timeline, self.view.plot.width()))
        self.range = wanted
        self.moved.emit()

    def open(self) -> None:
        self.set_range(coming_days)
        self.verticalScrollBar().setValue(0)

    def fit(self) -> None:
        self.set_range(whole_plan)

    def keep_range(self) -> None:
        if self.range:
            self.set_range(self.range)

    def zoom(self, factor: float, x: float | None = None) -> None:
        """The moment at `x` stays where it is. Without one, that is the selection or else the middle."""
        view, selected = self.view, self.state.operation
        if x is None:
            x = (
                view.x(selected.start)
                if selected and self.begin < selected.start < self.end
                else view.plot.center().x()
            )
        share = max(0.0, x - view.plot.left()) / max(1.0, view.plot.width())
        begin, end = self._places(self.begin, self.end)
        length = self._allowed((end - begin) / factor)
        self._show_places(begin + share * (end - begin - length), length)

    def pan(self, pixels: float) -> None:
        begin, end = self._places(self.begin, self.end)
        self._show_places(begin + pixels / self.view.scale, end - begin)

    def centre_on(self, moment: float, *, least: float = 0.0) -> None:
        """At the same scale, unless that shows less of the axis than `least`."""
        begin, end = self._places(self.begin, self.end)
        length = max(end - begin, least)
        self._show_places(self.timeline.place(moment) - length / 2, length)

    def show_range(self, begin: float, end: float) -> None:
        begin, end = self._places(begin, end)
        self._show_places(begin, self._allowed(end - begin))

    def reveal(self, operations: list[Operation], *, in_time: bool = True) -> None:
        if not operations or self.gantt is None:
            return
        begin, end = min(op.setup_start for op in operations), max(op.end for op in operations)
        if in_time and (begin < self.begin or end > self.end):
            begin, end = self._places(begin, end)
            self.centre_on(self.timeline.moment((begin + end) / 2), least=(end - begin) * 1.2)
        lanes = [lane for op in operations if (lane := self.gantt.lane_of(op))]
        top, bottom = min(lane.top for lane in lanes), max(lane.top + lane.height for lane in lanes)
        bar = self.verticalScrollBar()
        bar.setValue(round(min(top - HEADING_HEIGHT, max(bar.value(), bottom - self.view.plot.height()))))

    def zoom_to(self, operations: list[Operation]) -> None:
        if operations:
            begin, end = self._places(min(op.setup_start for op in operations), max(op.end for op in operations))
            self._show_places(begin - (end - begin) * 0.08, self._allowed((end - begin) * 1.16))
            self.reveal(operations)

    def show_ghost(self, ghost: Ghost | None) -> None:
        self.ghost = ghost
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        style, view = Style.of(self.palette()), self.view
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view.frame, style.paper)
            if self.gantt:
                paint_gantt(painter, self.gantt, view, style, self.state.focus)
                paint_overlay(painter, self.gantt, view, style, self.state, self.ghost)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._lane_height() != self._arrangement.lane_height:
            self._lay_out()
        self._set_scroll_range()
        if self.range is coming_days and event.size().width() != event.oldSize().width():
            self.keep_range()
        self.moved.emit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.viewport().update()

    def _take_plan(self) -> None:
        """The axis stands still while it roughly fits, so that a better plan is seen to be shorter."""
        old = self.gantt
        self._lay_out()
        if self.gantt is None:
            return
        if old is None or old.shop.clock != self.gantt.shop.clock or self.gantt.span[1] < self.begin:
            self.open()
        elif self.range and not self._roughly_shows(self.gantt, self.range):
            is_by_hand = not self.state.document.is_previewing and old.shop.now == self.gantt.shop.now
            if self.range is whole_plan or not is_by_hand:
                self.keep_range()

    def _roughly_shows(self, gantt: Gantt, wanted: Range) -> bool:
        span = wanted(gantt, self.timeline, self.view.plot.width())
        (begin, end), (first, last) = self._places(*span), self._places(self.begin, self.end)
        air = (end - begin) * (0.01 if span == gantt.span else 0.3)
        return first <= begin + air and end - air <= last and end - begin > 0.7 * (last - first)

    def _lay_out(self) -> None:
        self._arrangement = replace(self._arrangement, lane_height=self._lane_height())
        self.gantt = (
            Gantt(self.state.result, self._arrangement, self._colouring, self._label) if self.state.result else None
        )
        self._set_scroll_range()
        self._repaint()

    def _lane_height(self) -> int:
        """Lanes share the room that there is, within what reads well."""
        if self.state.result is None or self._arrangement.rows is Rows.ORDER:
            return _SCROLLED_LANE_HEIGHT
        lanes = make_lanes(self.state.result, replace(self._arrangement, lane_height=_LANE_HEIGHTS[0]))
        lanes = [lane for lane in lanes if lane.title]
        spare = self.viewport().height() - AXIS_HEIGHT - sum(lane.height for lane in lanes)
        each = _LANE_HEIGHTS[0] + int(spare // max(1, sum(not lane.is_heading for lane in lanes)))
        return min(each, _LANE_HEIGHTS[1]) if each >= _LANE_HEIGHTS[0] else _SCROLLED_LANE_HEIGHT

    def _set_scroll_range(self) -> None:
        room, bar = self.viewport().height() - AXIS_HEIGHT, self.verticalScrollBar()
        bar.setRange(0, max(0, round(self.gantt.height) - room) if self.gantt else 0)
        bar.setPageStep(room)
        bar.setSingleStep(_SCROLLED_LANE_HEIGHT)

    def _places(self, begin: float, end: float) -> tuple[float, float]:
        return self.timeline.place(begin), self.timeline.place(end)

    def _allowed(self, length: float) -> float:
        if self.gantt is None:
            return length
        first, last = self._places(*self.gantt.span)
        shortest = min(last - first, _SHORTEST_SECONDS / self.gantt.shop.clock.unit_seconds)
        return min(max(length, shortest), 3 * (last - first))

    def _show_places(self, begin: float, length: float) -> None:
        """As near as keeps some of the plan in sight."""
        if self.gantt:
            first, last = self._places(*self.gantt.span)
            begin = min(max(begin, first - length / 4), max(first, last - length / 2))
            self.begin, self.end = self.timeline.moment(begin), self.timeline.moment(begin + length)
            self.range = None
            self._repaint()

    def _repaint(self) -> None:
        self.viewport().update()
        self.moved.emit()
