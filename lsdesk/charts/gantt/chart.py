"""A plan laid out as bars in lanes. The arrays have one entry for each of the plan's operations."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetricsF

from lsdesk.charts.gantt.lanes import HEADING_HEIGHT, Arrangement, Lane, Rows, make_lanes
from lsdesk.charts.gantt.timeline import Timeline, working_timeline
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, font, mix
from lsdesk.model.calendar import Span
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.palette import ORDER_COLOURS

Indices = NDArray[np.intp]

_WIDEST_LABELS = 220


class Colouring(StrEnum):
    ORDER = "order"
    PRODUCT = "product"
    LATENESS = "lateness"


@dataclass(frozen=True)
class Focus:
    """What stands out."""

    orders: frozenset[str] | None = None  # all other orders are dimmed
    operations: frozenset[Key] = frozenset()  # these are not dimmed either


class Gantt:
    def __init__(
        self, result: Result, arrangement: Arrangement | None = None, colouring: Colouring = Colouring.ORDER
    ) -> None:
        self.result, self.shop, self.operations = result, result.shop, result.plan.operations
        self.arrangement, self.colouring = arrangement or Arrangement(), colouring
        self.lanes = make_lanes(result, self.arrangement)
        self.height = max((lane.top + lane.height for lane in self.lanes[-50:]), default=0.0)
        self.order_numbers = {name: number for number, name in enumerate(self.shop.orders)}
        self._lane_numbers = {
            self._place(lane.heading, lane.step, lane.machine): n for n, lane in enumerate(self.lanes)
        }
        self._tops = [lane.top for lane in self.lanes]

        rows = result.plan.arrays
        self.setup_start, self.start, self.end = rows.setup_start, rows.start, rows.end
        self.order = np.array([self.order_numbers[order] for order, _ in rows.tasks], dtype=np.intp)[rows.task]
        kinds = rows.machine if self.arrangement.rows is Rows.MACHINE else rows.task * len(rows.machines) + rows.machine
        _, examples, kind = np.unique(kinds, return_index=True, return_inverse=True)
        ops = map(self.operations.__getitem__, examples.tolist())
        lanes = [self._lane_numbers[self._place(op.order, op.step, op.machine)] for op in ops]
        self.lane = np.array(lanes, dtype=np.intp)[kind]
        heights = np.array([lane.height for lane in self.lanes], dtype=float)
        margins = np.array([_margin(lane) for lane in self.lanes], dtype=float)
        self.top = (np.array(self._tops) + margins)[self.lane]
        self.thickness = (heights - 2 * margins)[self.lane]

        orders = self.shop.orders.values()
        dues = np.array([o.due if result.figures.orders[o.name].lateness else math.inf for o in orders], dtype=float)
        self.is_late = self.end > dues[self.order]
        self.order_shades = self._shades()

    @property
    def span(self) -> Span:
        """The moments between which all of the plan shows, with a little air."""
        end = max(self.result.figures.makespan, self.shop.now) or 1.0
        begin = float(self.setup_start.min()) if self.operations else 0.0
        air = (end - begin or 1.0) * 0.015
        return begin - air, end + air

    @cached_property
    def label_width(self) -> float:
        """What the lanes' names need."""
        names, headings, details = (QFontMetricsF(each) for each in (font(12), font(11, bold=True), font(10)))
        kinds = {(lane.title, lane.machine is None) for lane in self.lanes}
        longest = sorted(kinds, key=lambda kind: len(kind[0]))[-20:]
        title = max(((headings if bold else names).horizontalAdvance(text) for text, bold in longest), default=0)
        detail = details.horizontalAdvance(max((lane.detail for lane in self.lanes), key=len, default=""))
        room = details.horizontalAdvance("100 %")  # the same from one plan to the next, so the chart stands still
        return math.ceil(min(_WIDEST_LABELS, title + max(detail, room) + 40))

    @cached_property
    def pinned(self) -> frozenset[Key]:
        return frozenset(pin.key for pin in self.shop.pins)

    @cached_property
    def working_timeline(self) -> Timeline:
        return working_timeline(self.shop, self.span[1])

    @cached_property
    def downtime(self) -> Mapping[str, list[Span]]:
        """By machine."""
        spans, clock = defaultdict(list), self.shop.clock
        for row in self.shop.problem.rows("downtime"):
            for machine in self.shop.machines.values():
                if row.get("machine") in (None, machine.name, machine.group):
                    spans[machine.name].append((clock.moment(row["from"]), clock.moment(row["to"])))
        return spans

    def colours(self, style: Style) -> list[QColor]:
        """What `order_shades` index."""
        if self.colouring is Colouring.LATENESS:
            return [style.series[0], style.series[1], mix(style.paper, style.ink, 0.3)]
        return style.series

    def colour_of(self, order: str, style: Style) -> QColor:
        return self.colours(style)[int(self.order_shades[self.order_numbers[order]])]

    def lane_of(self, operation: Operation) -> Lane | None:
        number = self._lane_numbers.get(self._place(operation.order, operation.step, operation.machine))
        return None if number is None else self.lanes[number]

    def lane_at(self, depth: float) -> Lane | None:
        """A squeezed lane counts as its heading."""
        above = self.lanes[: bisect_right(self._tops, depth)] if depth < self.height else []
        return next((lane for lane in reversed(above) if lane.title), None)

    def lanes_in(self, view: View) -> list[Lane]:
        first = bisect_left(self._tops, view.scroll - max(self.arrangement.lane_height, HEADING_HEIGHT))
        return self.lanes[first : bisect_left(self._tops, view.scroll + view.plot.height())]

    def bars_in(self, view: View) -> Indices:
        in_time = (self.end >= view.begin) & (self.setup_start <= view.end)
        in_sight = (self.top + self.thickness >= view.scroll) & (self.top <= view.scroll + view.plot.height())
        return np.flatnonzero(in_time & in_sight)

    def operation_at(self, moment: float, depth: float, reach: float) -> Operation | None:
        """The nearest in the lane at `depth`, if it is within `reach` of `moment`."""
        bars = np.flatnonzero((self.top - 2 <= depth) & (depth <= self.top + self.thickness + 2))
        distances = np.maximum(self.setup_start[bars] - moment, moment - self.end[bars])
        return self.operations[bars[distances.argmin()]] if len(bars) and distances.min() <= reach else None

    def rect(self, operation: Operation, view: View) -> QRectF:
        """With its setup. Empty if the chart has no lane for it."""
        if (lane := self.lane_of(operation)) is None:
            return QRectF()
        left, margin = view.x(operation.setup_start), _margin(lane)
        return QRectF(left, view.y(lane.top + margin), max(2, view.x(operation.end) - left), lane.height - 2 * margin)

    def _place(self, order: str | None, step: str | None, machine: str | None) -> object:
        return machine if self.arrangement.rows is Rows.MACHINE else (order, step, machine)

    def _shades(self) -> Indices:
        orders, figures = self.shop.orders.values(), self.result.figures.orders
        if self.colouring is Colouring.LATENESS:
            return np.array([2 if o.due is None else figures[o.name].lateness > 0 for o in orders], dtype=np.intp)
        if self.colouring is Colouring.PRODUCT:
            numbers = {name: n for n, name in enumerate(dict.fromkeys(order.product.name for order in orders))}
            return np.array([numbers[order.product.name] for order in orders], dtype=np.intp) % len(ORDER_COLOURS)
        return np.arange(len(orders), dtype=np.intp) % len(ORDER_COLOURS)


def _margin(lane: Lane) -> float:
    return round(lane.height * 0.12) if lane.title else 0
