"""The plots under the chart. Importing this takes a while, so the board does it when one is first shown."""

from html import escape
from itertools import accumulate
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

from lsdesk.charts.gantt import Gantt
from lsdesk.charts.style import Style, font
from lsdesk.charts.ticks import time_ticks
from lsdesk.model.clock import Clock
from lsdesk.model.result import Result
from lsdesk.model.wording import format_moment

_MOST_CURVES = 40
_MOST_MACHINES = 40


def new_plot() -> Any:
    plot = pg.PlotWidget(enableMenu=False)
    plot.hideButtons()
    plot.setMouseEnabled(False, False)
    plot.addLegend(offset=(8, 1), colCount=3)
    plot.getPlotItem().setContentsMargins(4, 4, 12, 2)
    plot.setAntialiasing(True)
    return plot


def draw_load(plot: Any, gantt: Gantt, style: Style, order: str | None) -> None:
    """Each machine's working time until the finish, as run, setup and idle. Of very many, the busiest."""
    machines = gantt.result.figures.machines
    busiest = set(sorted(machines, key=lambda name: -machines[name].load)[:_MOST_MACHINES])
    shown = {name: figures for name, figures in machines.items() if name in busiest}
    _reset(plot, style, "" if len(shown) == len(machines) else f"The {len(shown)} busiest of {len(machines)} machines")
    parts = (
        ("Run", style.series[0], [each.run_time for each in shown.values()]),
        ("Setup", style.series[1], [each.setup_time for each in shown.values()]),
        ("Idle", style.tint(0.13), [max(0.0, x.available - x.run_time - x.setup_time) for x in shown.values()]),
    )
    tops = [0.0] * len(shown)
    for title, colour, times in parts:
        plot.addItem(
            pg.BarGraphItem(
                x=range(len(tops)), y0=tops, height=times, width=0.66, brush=colour, pen=pg.mkPen(None), name=title
            )
        )
        tops = [top + time for top, time in zip(tops, times, strict=True)]
    highest, room = max(tops) or 1.0, (plot.width() - 60) / len(shown) - 4
    metrics = plot.fontMetrics()
    names = [metrics.elidedText(name, Qt.TextElideMode.ElideLeft, round(room * 1.15)) for name in shown]
    plot.getAxis("bottom").setTicks([list(enumerate(names))])
    ticks = time_ticks(Clock(gantt.shop.clock.unit), 0, highest, 300).minor
    plot.getAxis("left").setTicks([[(tick.moment, tick.label) for tick in ticks]])
    plot.setRange(xRange=(-0.6, len(shown) - 0.4), yRange=(0, highest * _headroom(plot)), padding=0)


def draw_output(plot: Any, gantt: Gantt, style: Style, order: str | None) -> None:
    """Units finished over time: at each step of the selected order, or else of each order."""
    result, clock = gantt.result, gantt.shop.clock
    if order and order in result.plan.sublot_counts:
        _reset(plot, style, f"Units of order {order} through each step")
        steps = list(gantt.shop.orders[order].steps)
        plot.getPlotItem().legend.setColumnCount(len(steps))
        curves = [
            (order, step, style.series[n % len(style.series)], f"Step {escape(step)}") for n, step in enumerate(steps)
        ]
    else:
        names = sorted(result.plan.sublot_counts, key=lambda name: result.figures.orders[name].completion)
        some = f"the first {_MOST_CURVES} orders" if len(names) > _MOST_CURVES else "each order"
        _reset(plot, style, f"Finished units of {some}. Select one to see its steps.")
        curves = [(name, _last_step(result, name), gantt.colour_of(name, style), "") for name in names[:_MOST_CURVES]]
    figures = [result.figures.orders[name] for name, *_ in curves]
    begin, end = min((x.start for x in figures), default=0.0), max((x.completion for x in figures), default=0.0)
    end += (end - begin or 1.0) * 0.03
    for name, step, colour, title in curves:
        ops = sorted(result.plan.by_step[name, step], key=lambda op: op.end)
        times = [result.figures.orders[name].start, *(op.end for op in ops)]
        units = list(accumulate((op.quantity for op in ops), initial=0.0))
        times.append(end if title else times[-1] + (end - begin) * 0.01)
        plot.plot(times, units, stepMode="center", pen=pg.mkPen(colour, width=2), name=title or None)
    ticks = time_ticks(clock, begin, end, plot.width() / 2.6).minor
    labels = [(tick.moment, format_moment(clock, tick.moment).removesuffix(" 00:00")) for tick in ticks]
    plot.getAxis("bottom").setTicks([labels])
    plot.getAxis("left").setTicks(None)
    plot.setRange(
        xRange=(begin, end), yRange=(0, max((x.made for x in figures), default=1) * _headroom(plot)), padding=0
    )


def _last_step(result: Result, order: str) -> str:
    return max(result.shop.orders[order].steps, key=lambda step: max(op.end for op in result.plan.by_step[order, step]))


def _headroom(plot: Any) -> float:
    """Leaves the legend a line of its own."""
    return 1 + 26 / max(40, int(plot.height()) - 56)


def _reset(plot: Any, style: Style, remark: str) -> None:
    plot.clear()
    plot.setBackground(style.paper)
    plot.getPlotItem().legend.setLabelTextColor(style.ink)
    for side in ("left", "bottom"):
        plot.getAxis(side).setPen(style.tint(0.25))
        plot.getAxis(side).setTextPen(style.muted)
        plot.getAxis(side).setTickFont(font(10))
    if (label := plot.property("remark")) is None:
        label = pg.LabelItem(parent=plot.getPlotItem().getViewBox(), justify="right")
        label.anchor((1, 0), (1, 0))
        plot.setProperty("remark", label)
    label.setText(escape(remark), color=style.muted)
