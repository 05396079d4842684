"""The layers of a chart, from back to front."""

from PySide6.QtGui import QPainter

from lsdesk.charts.gantt import marks
from lsdesk.charts.gantt.arrows import paint_part_arrows
from lsdesk.charts.gantt.bars import paint_bars, shades
from lsdesk.charts.gantt.breaks import breaks_in, paint_breaks, paint_pauses, pauses_in
from lsdesk.charts.gantt.captions import paint_captions
from lsdesk.charts.gantt.chart import Focus, Gantt
from lsdesk.charts.gantt.frame import axis_ticks, paint_axis, paint_grid, paint_names
from lsdesk.charts.gantt.loads import paint_loads
from lsdesk.charts.gantt.resources import paint_resources
from lsdesk.charts.gantt.view import View
from lsdesk.charts.style import Style


def paint_gantt(painter: QPainter, gantt: Gantt, view: View, style: Style, focus: Focus | None = None) -> None:
    focus = focus or Focus()
    ticks = axis_ticks(gantt, view, marks.flagged_moments(gantt, focus).values())
    bars, breaks = gantt.bars_in(view), breaks_in(gantt, view)
    pauses = pauses_in(gantt, view, bars)
    colours, shade = shades(gantt, bars, style, focus)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setRenderHint(QPainter.RenderHint.NonCosmeticBrushPatterns)  # hatching as coarse on a fine device
    painter.fillRect(view.frame, style.paper)

    painter.setClipRect(view.frame.adjusted(0, view.axis_height, 0, 0))
    paint_grid(painter, gantt, view, style, ticks)
    paint_names(painter, gantt, view, style)

    painter.setClipRect(view.plot)
    paint_bars(painter, gantt, view, style, bars, colours, shade)
    paint_pauses(painter, gantt, view, style, pauses, [colours[n] for n in shade[bars.searchsorted(list(pauses))]])
    paint_loads(painter, gantt, view, style, bars)
    paint_resources(painter, gantt, view, style, focus)
    marks.paint_late_signs(painter, gantt, view, style, bars[shade < len(colours) // 2])
    paint_breaks(painter, gantt, view, style, breaks)
    paint_captions(painter, gantt, view, style, bars, colours, shade, breaks, pauses)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    marks.paint_order_spans(painter, gantt, view, style)
    paint_part_arrows(painter, gantt, view, style, focus)
    marks.paint_pins(painter, gantt, view, style, bars)

    painter.setClipRect(view.frame)
    paint_axis(painter, view, style, ticks)
    marks.paint_due_marks(painter, gantt, view, style)
    marks.paint_moments(painter, gantt, view, style, focus)
    painter.restore()
