"""One Gantt painter for the screen, PDF and PNG: `paint_gantt(painter, Gantt(result), View(...), style)`.

Lengths are pixels at 96 to the inch. On a finer device, scale the painter.
"""

from lsdesk.charts.gantt.chart import Focus, Gantt
from lsdesk.charts.gantt.colouring import Colouring
from lsdesk.charts.gantt.lanes import Arrangement, Lane, Rows
from lsdesk.charts.gantt.painter import paint_gantt
from lsdesk.charts.gantt.view import AXIS_HEIGHT, View

__all__ = ["AXIS_HEIGHT", "Arrangement", "Colouring", "Focus", "Gantt", "Lane", "Rows", "View", "paint_gantt"]
