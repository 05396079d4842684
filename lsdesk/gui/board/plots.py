"""The plots under the chart. Each returns its key. Importing this takes a while, so the board does it late."""

import math
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontMetrics

from lsdesk.charts.gantt import Gantt
from lsdesk.charts.style import Style, font
from lsdesk.charts.ticks import Tick, time_ticks
from lsdesk.model.clock import Clock
from lsdesk.model.result import Result
from lsdesk.model.wording import format_moment

_MOST_CURVES = 40
_PIXELS_PER_MACHINE = 44
_LEFT_AXIS, _LABEL_GAP = 60, 16  # pixels


class Key(NamedTuple):
    remark: str
    colours: dict[str, QColor]


def new_plot() -> Any:
    plot = pg.PlotWidget(enableMenu=False)
    plot.hideButtons()
    plot.setMouseEnabled(False, False)
    plot.getPlotItem().setContentsMargins(4, 8, 4, 2)
    return plot


def draw_load(plot: Any, gantt: Gantt, style: Style) -> Key:
    """Each machine's working time until the finish, as run, setup and idle. Of very many, the busiest."""
    _reset(plot, style)
    machines, width = gantt.result.figures.machines, max(_PIXELS_PER_MACHINE, plot.width() - _LEFT_AXIS)
    # An unlimited machine has no idle time, and its hours would dwarf the rest.
    machines = {name: x for name, x in machines.items() if gantt.shop.machines[name].kind != "unlimited"} or machines
    busiest = set(sorted(machines, key=lambda name: -machines[name].load)[: width // _PIXELS_PER_MACHINE])
    shown = {name: figures for name, figures in machines.items() if name in busiest}
    colours = {"Run": style.series[0], "Setup": style.series[1], "Idle": style.tint(0.15)}
    parts = [(x.run_time, x.setup_time, max(0.0, x.available - x.run_time - x.setup_time)) for x in shown.values()]
    tops = [0.0] * len(shown)
    for colour, times in zip(colours.values(), zip(*parts, strict=True), strict=True):
        plot.addItem(pg.BarGraphItem(x=range(len(tops)), y0=tops, height=times, width=0.6, brush=colour, pen=colour))
        tops = [top + time for top, time in zip(tops, times, strict=True)]
    metrics, highest = QFontMetrics(font(10)), max(tops) or 1.0
    names = [metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, width // len(shown) - 2) for name in shown]
    plot.getAxis("bottom").setTicks([list(enumerate(names))])
    plot.getAxis("left").setTicks([time_ticks(Clock(gantt.shop.clock.unit), 0, highest, 2.5 * plot.height()).minor])
    plot.setRange(xRange=(-0.6, len(shown) - 0.4), yRange=(0, highest * 1.05), padding=0)
    which = "" if len(shown) == len(machines) else f" of the {len(shown)} busiest machines"
    return Key(f"Working time{which} until the finish", dict(reversed(colours.items())))


def draw_output(plot: Any, gantt: Gantt, style: Style, order: str | None) -> Key:
    """Units finished over time: at each step of the selected order, or else of each order."""
    _reset(plot, style)
    result, clock = gantt.result, gantt.shop.clock
    if order and order in result.plan.sublot_counts:
        steps = gantt.shop.orders[order].steps
        curves = [(order, step, style.series[n % len(style.series)]) for n, step in enumerate(steps)]
        key = Key(f"Units of order {order} through step", {step: colour for _, step, colour in curves})
    else:
        names = sorted(result.plan.sublot_counts, key=lambda name: result.figures.orders[name].completion)
        curves = [(name, _last_step(result, name), gantt.colour_of(name, style)) for name in names[:_MOST_CURVES]]
        some = f"the first {_MOST_CURVES} orders" if len(names) > _MOST_CURVES else "each order"
        key = Key(f"Finished units of {some}. Select one to see its steps.", {})
    figures = [result.figures.orders[name] for name, *_ in curves]
    begin, end = min((x.start for x in figures), default=0.0), max((x.completion for x in figures), default=0.0)
    tail = (end - begin or 1.0) * 0.015
    for name, step, colour in curves:
        ops = sorted(result.plan.by_step[name, step], key=lambda op: op.end)
        times = [min(op.start for op in ops), *(op.end for op in ops), ops[-1].end + tail]
        reported = gantt.shop.orders[name].need - gantt.shop.orders[name].sizing_at(step).need
        units = list(accumulate((op.quantity for op in ops), initial=reported))
        plot.plot(times, units, stepMode="center", pen=pg.mkPen(colour, width=2))
    plot.getAxis("bottom").setTicks([spaced_ticks(clock, begin, end + tail, plot.width() - _LEFT_AXIS)])
    highest = max((each.made for each in figures), default=1)
    plot.setRange(xRange=(begin, end + 2 * tail), yRange=(-0.02 * highest, highest * 1.05), padding=0)
    return key


def spaced_ticks(clock: Clock, begin: float, end: float, width: float) -> list[Tick]:
    """With whole dates, and so few that these do not touch on an axis of `width` pixels."""
    moments = [tick.moment for tick in time_ticks(clock, begin, end, width / 3).minor if tick.moment >= begin]
    ticks = [Tick(moment, format_moment(clock, moment).removesuffix(" 00:00")) for moment in moments]
    needed = max((QFontMetrics(font(10)).horizontalAdvance(tick.label) for tick in ticks), default=0) + _LABEL_GAP
    apart = min((b - a for a, b in pairwise(moments)), default=math.inf) * max(1.0, width) / (end - begin)
    return ticks[:: max(1, math.ceil(needed / apart))]


def _last_step(result: Result, order: str) -> str:
    return max(result.shop.orders[order].steps, key=lambda step: max(op.end for op in result.plan.by_step[order, step]))


def _reset(plot: Any, style: Style) -> None:
    plot.clear()
    plot.setBackground(style.paper)
    for axis in map(plot.getAxis, ("left", "bottom")):
        axis.setPen(style.tint(0.25))
        axis.setTextPen(style.muted)
        axis.setStyle(tickFont=font(10), tickLength=3)
