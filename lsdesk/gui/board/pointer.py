"""The mouse on the chart: select, drag, pan, zoom and ask."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent, QNativeGestureEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from lsdesk.adjust.moving import Move, put_down, why_not
from lsdesk.charts.gantt import Rows
from lsdesk.gui.board.chart import Chart
from lsdesk.gui.board.descriptions import tooltip
from lsdesk.gui.board.overlay import Ghost
from lsdesk.model.plan import Operation

_ZOOM_PER_NOTCH = 1.25
_SNAP = 8  # pixels: a smaller gap before a dropped bar is not meant
_ROUND_SECONDS = (3600, 900, 300, 60, 1)
_EDGE_STEP, _EDGE_MS = 14, 30

_Shift, _Control = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


@dataclass
class _Press:
    origin: QPointF
    latest: QPointF
    held: Operation | None  # None while panning
    grip: float  # the pixels from the held bar's beginning to the pointer
    is_moving: bool = False
    wish: Move | None = None


class Pointer(QObject):
    dropped = Signal(object)  # a Move
    menu_wanted = Signal(QPoint)

    def __init__(self, chart: Chart) -> None:
        super().__init__(chart)
        self._chart, self._state = chart, chart.state
        self._press: _Press | None = None
        self._edge = QTimer(self, interval=_EDGE_MS)
        self._edge.timeout.connect(self._scroll_at_edge)
        self._state.plan_changed.connect(self.cancel)
        chart.viewport().setMouseTracking(True)
        chart.viewport().installEventFilter(self)

    def cancel(self) -> bool:
        """Ends a drag with nothing moved, and says whether there was one."""
        press, self._press = self._press, None
        if press and not press.held:
            self._press = press  # panning goes on while better plans come in
        self._edge.stop()
        self._chart.show_ghost(None)
        return bool(press and press.wish)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        match event:
            case QMouseEvent() if self._chart.gantt:
                self._mouse(event)
            case QWheelEvent() if self._chart.gantt:
                return self._wheel(event)
            case QNativeGestureEvent() if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self._chart.zoom(1 + event.value(), event.position().x())
            case QHelpEvent() if event.type() == QEvent.Type.ToolTip and self._chart.gantt:
                QToolTip.showText(event.globalPos(), tooltip(self._chart, QPointF(event.pos())), self._chart.viewport())
            case QContextMenuEvent():
                self.menu_wanted.emit(event.globalPos())
            case _:
                return False
        return True

    def _mouse(self, event: QMouseEvent) -> None:
        point = event.position()
        match event.type():
            case QEvent.Type.MouseButtonDblClick if self._chart.operation_at(point):
                self._chart.zoom_to(self._state.order_operations)
            case QEvent.Type.MouseButtonPress | QEvent.Type.MouseButtonDblClick:
                self._begin(point, event.button(), adds=bool(event.modifiers() & _Control))
            case QEvent.Type.MouseMove if self._press:
                self._follow(self._press, point, bool(event.modifiers() & _Shift))
            case QEvent.Type.MouseButtonRelease if self._press:
                self._finish(self._press)
        self._chart.viewport().setCursor(self._cursor(point))

    def _begin(self, point: QPointF, button: Qt.MouseButton, *, adds: bool) -> None:
        self._chart.setFocus()
        held = None if button == Qt.MouseButton.MiddleButton else self._chart.operation_at(point)
        if held and adds:
            self._state.toggle(held.key)
            return
        if held and not (button == Qt.MouseButton.RightButton and held.key in self._state.keys):
            self._state.select_operation(held, reveal=False)
        if button != Qt.MouseButton.RightButton:
            view = self._chart.view
            grip = (
                (view.timeline.place(view.moment(point.x())) - view.timeline.place(held.setup_start)) * view.scale
                if held
                else 0
            )
            self._press = _Press(point, point, held, grip)

    def _follow(self, press: _Press, point: QPointF, whole_order: bool) -> None:
        press.is_moving |= (point - press.origin).manhattanLength() >= QApplication.startDragDistance() / 2
        if not press.is_moving:
            return
        if press.held:
            self._drag(press, press.held, point, whole_order)
        else:
            self._scroll_by(press.latest - point)
        press.latest = point

    def _drag(self, press: _Press, held: Operation, point: QPointF, whole_order: bool) -> None:
        gantt, view = self._chart.gantt, self._chart.view
        assert gantt
        lane = gantt.lane_at(view.depth(point.y())) if gantt.arrangement.rows is Rows.MACHINE else None
        machine = (lane and lane.machine) or (press.wish or held).machine
        pixel = gantt.shop.clock.unit_seconds / view.scale
        step = next((each for each in _ROUND_SECONDS if each <= _SNAP * pixel), pixel) / gantt.shop.clock.unit_seconds
        begin = round(view.moment(point.x() - press.grip) / step) * step
        press.wish = Move(held.key, machine, begin, whole_order, _SNAP / view.scale)
        ops = put_down(gantt.result, press.wish)
        self._chart.show_ghost(Ghost(ops, why_not(gantt.result, held.key, machine) is None))
        self._edge.start()

    def _finish(self, press: _Press) -> None:
        self._press = None
        self._edge.stop()
        gantt, view = self._chart.gantt, self._chart.view
        if press.wish:
            self.dropped.emit(press.wish)
            self._chart.show_ghost(None)
        elif gantt and not press.held and not press.is_moving and press.origin.y() > view.plot.top():
            lane = gantt.lane_at(view.depth(press.origin.y()))
            if lane and lane.is_heading and press.origin.x() < view.plot.left():
                self._chart.fold(lane.title)
            elif takers := [op for op, _ in self._chart.takers_at(press.origin)]:
                selected = self._state.operation  # another click goes on to the next
                following = takers.index(selected) + 1 if selected in takers else 0
                self._state.select_operation(takers[following % len(takers)], reveal=False)
            else:
                self._state.select(lane.heading if lane and gantt.arrangement.rows is Rows.ORDER else None)

    def _scroll_at_edge(self) -> None:
        if (press := self._press) and press.held and press.wish:
            plot, point = self._chart.view.plot, press.latest
            across = (point.x() > plot.right() - 4) - (point.x() < plot.left())
            down = (point.y() > plot.bottom()) - (point.y() < plot.top())
            if across or down:
                self._scroll_by(QPointF(across, down) * _EDGE_STEP)
                self._drag(press, press.held, point, press.wish.whole_order)

    def _scroll_by(self, pixels: QPointF) -> None:
        if pixels.x():
            self._chart.pan(pixels.x())
        bar = self._chart.verticalScrollBar()
        bar.setValue(bar.value() + round(pixels.y()))

    def _wheel(self, event: QWheelEvent) -> bool:
        turn, point = event.angleDelta(), event.position()
        has_rows_to_scroll = self._chart.verticalScrollBar().maximum() > 0 and point.y() > self._chart.view.plot.top()
        if event.modifiers() & _Shift or abs(turn.x()) > abs(turn.y()):
            self._chart.pan(-(turn.x() or turn.y()) * 0.8)
        elif event.modifiers() & _Control or not has_rows_to_scroll:
            self._chart.zoom(_ZOOM_PER_NOTCH ** (turn.y() / 120), point.x())
        else:
            return False
        return True

    def _cursor(self, point: QPointF) -> Qt.CursorShape:
        if self._press and self._press.is_moving:
            is_refused = self._chart.ghost and not self._chart.ghost.is_allowed
            return Qt.CursorShape.ForbiddenCursor if is_refused else Qt.CursorShape.ClosedHandCursor
        return Qt.CursorShape.OpenHandCursor if self._chart.operation_at(point) else Qt.CursorShape.ArrowCursor
