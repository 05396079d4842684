"""What the board draws over the chart: the selection and its flow, the chain of waits, a drag, and the time."""

from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from lsdesk.adjust.explaining import Explanation
from lsdesk.charts.gantt import Gantt, View
from lsdesk.charts.gantt.arrows import paint_arrow
from lsdesk.charts.gantt.marks import flagged_moments, paint_flag
from lsdesk.charts.style import Style, faded
from lsdesk.gui.board.state import BoardState
from lsdesk.model.flow import sources
from lsdesk.model.plan import Operation
from lsdesk.model.wording import format_moment

_MOST_SHAPES = 300  # of each kind; more could not be told apart
_FLAG_ROOM = 60  # pixels


class Ghost(NamedTuple):
    """Where a drag would put things down."""

    operations: list[Operation]  # the dragged one first
    is_allowed: bool


def paint_overlay(
    painter: QPainter, gantt: Gantt, view: View, style: Style, state: BoardState, ghost: Ghost | None
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(view.plot)
    if state.shows_changes and (changes := state.changes):
        vacated = [op for op in changes.vacated if not state.orders or op.order in state.orders]
        _outline(painter, gantt, view, vacated, QPen(style.muted, 1, Qt.PenStyle.DotLine))
    if state.shows_chain and (explanation := state.explanation):
        _paint_chain(painter, gantt, view, style, explanation)
    elif ghost is None and state.order:
        _paint_flow(painter, gantt, view, style, state)
    if state.keys:
        _outline(painter, gantt, view, state.operations, QPen(style.ink, 2), grown=1)
    if ghost:
        _paint_ghost(painter, gantt, view, style, ghost)
    elif gantt.shop.clock.start:
        _paint_wall_clock(painter, gantt, view, style, state)


def _paint_wall_clock(painter: QPainter, gantt: Gantt, view: View, style: Style, state: BoardState) -> None:
    """How far the day has got, unless the plan's own Now says as much, or its name would hide another."""
    moment = gantt.shop.clock.moment(now := datetime.now())
    if all(abs(view.x(moment) - view.x(each)) > _FLAG_ROOM for each in flagged_moments(gantt, state.focus).values()):
        painter.setClipRect(view.frame)
        paint_flag(painter, view, moment, f"Today {now:%H:%M}", style.accent, Qt.PenStyle.DashLine)


def _outline(painter: QPainter, gantt: Gantt, view: View, ops: list[Operation], pen: QPen, grown: float = 0) -> None:
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for op in _in_sight(view, ops):
        if rect := gantt.rect(op, view):
            painter.drawRoundedRect(rect.adjusted(-grown, -grown, grown - 1, grown), 3, 3)


def _in_sight(view: View, ops: list[Operation]) -> list[Operation]:
    return [op for op in ops if op.end >= view.begin and op.setup_start <= view.end][:_MOST_SHAPES]


def _paint_flow(painter: QPainter, gantt: Gantt, view: View, style: Style, state: BoardState) -> None:
    """The selected sublot's way stands out from those of its siblings."""
    for op in state.order_operations[:_MOST_SHAPES]:
        is_variable = gantt.shop.orders[op.order].sizing.kind == "variable"
        for source in sources(gantt.shop, gantt.result.plan, op):
            is_own = state.key is None or (
                state.key in (op.key, source.key) if is_variable else state.key[2] == op.sublot
            )
            colour = faded(style.ink, 0.8 if is_own else 0.35)
            paint_arrow(painter, gantt.rect(source, view), gantt.rect(op, view), QPen(colour, 1.4 if is_own else 1))


def _paint_chain(painter: QPainter, gantt: Gantt, view: View, style: Style, explanation: Explanation) -> None:
    links = [link for link in explanation.chain if link.operation.end >= view.begin and link.ready <= view.end]
    _outline(painter, gantt, view, [link.operation for link in links], QPen(style.alarm, 1.6))
    for op, ready, cause in links[:_MOST_SHAPES]:
        rect = gantt.rect(op, view)
        waited = QRectF(rect)
        waited.setLeft(min(view.x(ready), rect.left()))
        if rect.left() - waited.left() > 2:
            painter.setPen(QPen(style.alarm, 2, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(waited.left(), rect.top() - 1, rect.left(), rect.top() - 1))
        if cause and cause.machine != op.machine:
            paint_arrow(painter, gantt.rect(cause, view), waited, QPen(style.alarm, 1.6))


def _paint_ghost(painter: QPainter, gantt: Gantt, view: View, style: Style, ghost: Ghost) -> None:
    dragged, colour = ghost.operations[0], style.accent if ghost.is_allowed else style.alarm
    options = gantt.shop.orders[dragged.order].steps[dragged.step].modes
    for lane in gantt.lanes_in(view):
        if lane.machine in options and lane.step is None:
            row = QRectF(view.plot.left(), view.y(lane.top), view.plot.width(), lane.height)
            painter.fillRect(row, faded(style.accent, 0.08))
    painter.setPen(QPen(colour, 2, Qt.PenStyle.SolidLine if ghost.is_allowed else Qt.PenStyle.DashLine))
    painter.setBrush(faded(gantt.colour_of(dragged.order, style), 0.75))
    for op in _in_sight(view, ghost.operations):
        painter.drawRoundedRect(gantt.rect(op, view), 3, 3)
    painter.setClipRect(view.frame)
    when = format_moment(gantt.shop.clock, dragged.setup_start)
    paint_flag(painter, view, dragged.setup_start, when, colour, Qt.PenStyle.DotLine)
