"""A plan laid out as bars in lanes. The arrays have one entry for each of the plan's operations."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetricsF

from lsdesk.charts.details import Detail, ShopDetails
from lsdesk.charts.gantt.colouring import Colouring, shades_by
from lsdesk.charts.gantt.lanes import Arrangement, Lane, Rows, make_lanes
from lsdesk.charts.gantt.stacking import layers
from lsdesk.charts.gantt.timeline import Floats, Timeline, working_timeline
from lsdesk.charts.gantt.usage import Usage
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style, font, mix
from lsdesk.model.arrays.ledger import Ledger
from lsdesk.model.calendar import Span
from lsdesk.model.flow import part_sources
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result

Indices = NDArray[np.intp]

_WIDEST_LABELS = 220
_FILL_LINE = 10  # the room above a load, for how full it is
_MOST_LINKS, _FEW_SUPPLIED = 300, 12


@dataclass(frozen=True)
class Focus:
    """What stands out."""

    orders: frozenset[str] | None = None  # all other orders are dimmed
    operations: frozenset[Key] = frozenset()  # these are not dimmed either

    @property
    def order(self) -> str | None:
        """If only one stands out."""
        return next(iter(self.orders)) if self.orders and len(self.orders) == 1 else None


class Loads(NamedTuple):
    is_leader: NDArray[np.bool_]  # true for one member of each load
    fill: Floats  # of the operation's load


class Gantt:
    def __init__(
        self,
        result: Result,
        arrangement: Arrangement | None = None,
        colouring: Colouring | Detail = Colouring.ORDER,
        label: Detail | None = None,
    ) -> None:
        """With a `label`, the bars show that detail in place of their order's name."""
        self.result, self.shop, self.operations = result, result.shop, result.plan.operations
        self.arrangement, self.label, self.details = arrangement or Arrangement(), label, ShopDetails(self.shop)
        self.lanes = make_lanes(result, self.arrangement)
        self.height = max((lane.top + lane.height for lane in self.lanes[-50:]), default=0.0)
        self.order_numbers = {name: number for number, name in enumerate(self.shop.orders)}
        self._lane_numbers = {
            self._place(lane.heading, lane.step, lane.machine): n for n, lane in enumerate(self.lanes) if lane.machine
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
        self.top, bottom = np.array(list(map(self.room_in, self.lanes)), dtype=float).reshape(-1, 2)[self.lane].T
        self.thickness = bottom - self.top
        self.is_stacked = np.zeros(len(self.lane), dtype=bool)  # it shares its lane's height with others
        self._stacked_bars: dict[Operation, int] = {}
        self.loads: Loads | None = None
        if any(machine.kind != "single" for machine in self.shop.machines.values()):
            self._stack()
        self._links: dict[str | None, list[tuple[Operation, Operation]]] = {}

        orders = self.shop.orders.values()
        dues = np.array([o.due if result.figures.orders[o.name].lateness else math.inf for o in orders], dtype=float)
        self.is_late = self.end > dues[self.order]
        self.shades = shades_by(colouring, result, self.details, self.order)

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
        kinds = {(lane.title, lane.is_heading) for lane in self.lanes}
        longest = sorted(kinds, key=lambda kind: len(kind[0]))[-20:]
        title = max(((headings if bold else names).horizontalAdvance(text) for text, bold in longest), default=0)
        detail = details.horizontalAdvance(max((lane.detail for lane in self.lanes), key=len, default=""))
        room = details.horizontalAdvance("100 %")  # the same from one plan to the next, so the chart stands still
        return math.ceil(min(_WIDEST_LABELS, title + max(detail, room) + 40))

    @cached_property
    def pinned(self) -> frozenset[Key]:
        return frozenset(pin.key for pin in self.shop.pins) - self.locked

    @cached_property
    def locked(self) -> frozenset[Key]:
        """Pinned to a size and to nothing else."""
        return frozenset(pin.key for pin in self.shop.pins if pin.machine is None and pin.start is None)

    @cached_property
    def working_timeline(self) -> Timeline:
        return working_timeline(self.shop, self.span[1])

    @cached_property
    def downtime(self) -> Mapping[str, list[Span]]:
        """By machine. Overtime beats a holiday."""
        spans, clock = defaultdict[str, list[Span]](list), self.shop.clock
        for row in self.shop.problem.rows("downtime"):
            for machine in self.shop.machines.values() if "resource" not in row else ():
                if row.get("machine") in (None, machine.name, machine.group):
                    spans[machine.name] += machine.calendar.breaks(clock.moment(row["from"]), clock.moment(row["to"]))
        return spans

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.shop, self.result.plan)

    @cached_property
    def usage(self) -> Usage:
        return Usage(self.ledger)

    @property
    def has_pauses(self) -> bool:
        return bool(self.result.plan.pauses or self.shop.begun_pauses)

    def part_links(self, focus: Focus) -> list[tuple[Operation, Operation]]:
        """From parts to their parents: those of the one order that stands out, or else one for each two orders."""
        if not self.shop.demands or (focus.orders is not None and focus.order is None):
            return []
        if (order := focus.order) not in self._links:
            pegs = ((demand, peg.order) for demand in self.shop.demands for peg in demand.pegs if peg.order)
            tasks = dict.fromkeys((x.order, x.step) for x, maker in pegs if order in (None, x.order, maker))
            plan, is_legible = self.result.plan, order or len(tasks) <= _FEW_SUPPLIED
            ops = (op for task in tasks if is_legible for op in plan.by_step[task])
            links = ((part, op) for op in ops for part in part_sources(self.shop, plan, op))
            own = (link for link in links if order in (None, link[0].order, link[1].order))
            found = list(islice(own, _MOST_LINKS))
            self._links[order] = found if order else list({(a.order, b.order): (a, b) for a, b in found[::-1]}.values())
        return self._links[order]

    def colours(self, style: Style) -> list[QColor]:
        """What `shades` index."""
        return [*style.series, mix(style.paper, style.ink, 0.3)]

    def name_of(self, op: Operation) -> str:
        return (self.label and self.details.text_at(self.label, op)) or op.order

    def colour_of(self, order: str, style: Style) -> QColor:
        return self.colours(style)[int(self.shades.of_orders[self.order_numbers[order]])]

    def lane_of(self, operation: Operation) -> Lane | None:
        number = self._lane_numbers.get(self._place(operation.order, operation.step, operation.machine))
        return None if number is None else self.lanes[number]

    def lane_at(self, depth: float) -> Lane | None:
        """A squeezed lane counts as its heading."""
        above = self.lanes[: bisect_right(self._tops, depth)] if depth < self.height else []
        return next((lane for lane in reversed(above) if lane.title), None)

    def lanes_in(self, view: View) -> list[Lane]:
        first = max(0, bisect_right(self._tops, view.scroll) - 1)
        while first and not self.lanes[first].title:
            first -= 1
        return self.lanes[first : bisect_left(self._tops, view.scroll + view.plot.height())]

    def bars_in(self, view: View) -> Indices:
        in_time = (self.end >= view.begin) & (self.setup_start <= view.end)
        in_sight = (self.top + self.thickness >= view.scroll) & (self.top <= view.scroll + view.plot.height())
        return np.flatnonzero(in_time & in_sight)

    def operation_at(self, moment: float, depth: float, reach: float) -> Operation | None:
        """The nearest at `depth`, if it is within `reach` of `moment`. All of a load's bar belongs to its members."""
        lane = self.lane_at(depth)
        above = np.maximum(self.top - depth, depth - self.top - self.thickness).clip(min=0)
        is_near = self.lane == self._lane_numbers[lane.machine] if lane and lane.has_loads else above <= 2
        beside = np.maximum(self.setup_start - moment, moment - self.end)
        bars = np.flatnonzero(is_near & (beside <= reach))
        nearest = np.lexsort((beside[bars], above[bars], beside[bars].clip(min=0)))
        return self.operations[bars[nearest[0]]] if len(bars) else None

    def room_in(self, lane: Lane) -> Span:
        """The depths between which its bars lie."""
        margin = lane.margin
        return lane.top + margin + (_FILL_LINE if lane.has_loads and lane.title else 0), lane.top + lane.height - margin

    def rect(self, operation: Operation, view: View) -> QRectF:
        """With its setup. It need not be of this plan. Empty if the chart has no lane for it."""
        if (lane := self.lane_of(operation)) is None:
            return QRectF()
        top, bottom = self.room_in(lane)
        if (bar := self._stacked_bars.get(operation)) is not None:
            top, bottom = float(self.top[bar]), float(self.top[bar] + self.thickness[bar])
        elif lane.tracks:
            bottom = min(bottom, top + self.arrangement.lane_height - 2 * lane.margin)
        left = view.x(operation.setup_start)
        return QRectF(left, view.y(top), max(2, view.x(operation.end) - left), bottom - top)

    def _stack(self) -> None:
        """Narrows the bars on tracks and in loads."""
        ledger = self.ledger
        bars = np.flatnonzero(~ledger.is_on("single"))
        self.is_stacked[bars] = True
        self._stacked_bars = dict(zip(ledger.operations(bars), bars.tolist(), strict=True))
        top, thickness = np.zeros(len(self.lane)), np.ones(len(self.lane))  # as shares of the lane's room
        for lane in (lane for lane in self.lanes if lane.tracks):
            on_tracks, count = [self._stacked_bars[op] for op, _ in lane.tracks], lane.track_count
            top[on_tracks], thickness[on_tracks] = [track / count for _, track in lane.tracks], 1 / count
        if self.arrangement.rows is Rows.MACHINE and (in_load := ledger.is_on("batch")).any():
            share = ledger.routing("load_share") * ledger.rows.quantity
            top[in_load], thickness[in_load] = layers(ledger.leader[in_load], share[in_load])
            self.loads = Loads(in_load & ledger.is_leader, ledger.load_totals(share))
        upper, lower = (np.round(self.top + self.thickness * each)[bars] for each in (top, top + thickness))
        gap = (lower - upper > 3) & (top + thickness < 1 - 1e-9)[bars]
        self.top[bars], self.thickness[bars] = upper, np.maximum(1, lower - upper - gap)

    def _place(self, order: str | None, step: str | None, machine: str | None) -> object:
        return machine if self.arrangement.rows is Rows.MACHINE else (order, step, machine)
