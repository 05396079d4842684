"""The arrow keys on the chart: they step from bar to bar, and with Ctrl they move the selected one."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent

from lsdesk.adjust.moving import past_neighbour, to_next_machine
from lsdesk.charts.gantt import Gantt
from lsdesk.gui.board.chart import Chart
from lsdesk.gui.board.pointer import Pointer
from lsdesk.model.plan import Operation

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
_ARROWS = {_Key.Key_Left: (-1, 0), _Key.Key_Right: (1, 0), _Key.Key_Up: (0, -1), _Key.Key_Down: (0, 1)}


class Keyboard(QObject):
    moved = Signal(object)  # a Move
    menu_wanted = Signal(QPoint)

    def __init__(self, chart: Chart, pointer: Pointer) -> None:
        super().__init__(chart)
        self._chart, self._state, self._pointer = chart, chart.state, pointer
        chart.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QContextMenuEvent):
            self.menu_wanted.emit(event.globalPos())
            return True
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress or self._chart.gantt is None:
            return False
        if event.key() == _Key.Key_Escape:
            if not self._pointer.cancel():
                self._state.select(None)
            return True
        for key, (across, down) in _ARROWS.items():
            if event.key() == key:
                self._arrow(self._chart.gantt, across, down, event.modifiers())
                return True
        return False

    def _arrow(self, gantt: Gantt, across: int, down: int, modifiers: Qt.KeyboardModifier) -> None:
        selected, view = self._state.operation, self._chart.view
        if modifiers & _Modifier.ShiftModifier:
            self._chart.pan(across * view.plot.width() / 5)
            self._chart.verticalScrollBar().setValue(round(view.scroll + down * view.plot.height() / 5))
        elif selected is None:
            in_sight = [gantt.operations[bar] for bar in gantt.bars_in(view).tolist()]
            self._go_to(min(self._state.order_operations or in_sight, key=lambda op: op.start, default=None))
        elif modifiers & _Modifier.ControlModifier:
            wish = (
                past_neighbour(gantt.result, selected, across)
                if across
                else to_next_machine(gantt.result, selected, down)
            )
            self.moved.emit(wish)
        else:
            self._go_to(_along(gantt, selected, across) if across else _in_next_lane(gantt, selected, down))

    def _go_to(self, operation: Operation | None) -> None:
        if operation:
            self._state.select_operation(operation)


def _along(gantt: Gantt, op: Operation, direction: int) -> Operation | None:
    lane = gantt.lane_of(op)
    queue = [each for each in gantt.result.plan.by_machine[op.machine] if gantt.lane_of(each) is lane]
    place = queue.index(op) + direction
    return queue[place] if 0 <= place < len(queue) else None


def _in_next_lane(gantt: Gantt, op: Operation, direction: int) -> Operation | None:
    """The nearest in time, in the next lane that has any."""
    distances = (gantt.lane - gantt.lane[gantt.operations.index(op)]) * direction
    if not (distances > 0).any():
        return None
    bars, middle = np.flatnonzero(distances == distances[distances > 0].min()), (op.start + op.end) / 2
    apart = np.maximum(gantt.setup_start[bars] - middle, middle - gantt.end[bars])
    return gantt.operations[int(bars[apart.argmin()])]
