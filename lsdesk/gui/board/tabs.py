"""The tabs under the chart."""

from html import escape
from typing import Any

from PySide6.QtCore import QEvent, QObject, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QTabWidget, QWidget

from lsdesk.charts.gantt.legend import paint_legend
from lsdesk.charts.style import Style
from lsdesk.gui.board.boxes import row
from lsdesk.gui.board.chart import Chart
from lsdesk.gui.board.tables import ChangeTable, OrderTable, SublotTable

_REDRAW_MS = 30
_KEY_WIDTH = 140


class Tabs(QTabWidget):
    def __init__(self, chart: Chart) -> None:
        super().__init__(documentMode=True)
        state = chart.state
        self.orders, self.sublots, self.changes = OrderTable(state), SublotTable(state), ChangeTable(state)
        self.load, self.output = _PlotTab(chart, "load"), _PlotTab(chart, "output")
        self.addTab(self.orders, "Orders")
        self.addTab(self.sublots, "Sublots")
        self.addTab(self.load, "Machine load")
        self.addTab(self.output, "Output")
        self.addTab(self.changes, "Changes")
        self.currentChanged.connect(lambda: state.show_changes(self.currentWidget() is self.changes))
        self._legend = _Legend(chart, self)

    def sizeHint(self) -> QSize:
        return QSize(600, min(170, self.window().height() // 4))

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 50)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        tabs = self.tabBar().sizeHint()
        self._legend.setGeometry(tabs.width() + 16, 0, self.width() - tabs.width() - 16, tabs.height())


class _Legend(QWidget):
    def __init__(self, chart: Chart, parent: QWidget) -> None:
        super().__init__(parent)
        self._chart = chart
        chart.moved.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._chart.gantt:
            with QPainter(self) as painter:
                paint_legend(painter, self._chart.gantt, QRectF(self.rect()), Style.of(self.palette()))


class _PlotTab(QWidget):
    def __init__(self, chart: Chart, subject: str) -> None:
        super().__init__()
        self.plot: Any = None
        self._chart, self._subject = chart, subject
        self.key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, margin=6)
        self.key.setFixedWidth(_KEY_WIDTH)
        self.key.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._layout = row(self, self.key)
        self._due = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._due.timeout.connect(self._draw)
        self.installEventFilter(self)
        chart.state.focus_changed.connect(self._due.start)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Resize, QEvent.Type.PaletteChange):
            self._due.start()
        return False

    def _draw(self) -> None:
        if not self.isVisible() or self._chart.gantt is None:
            return
        from lsdesk.gui.board import plots

        if self.plot is None:
            self.plot = plots.new_plot()
            self._layout.insertWidget(0, self.plot)
            self.plot.resize(self.width() - _KEY_WIDTH, self.height())
        gantt, style = self._chart.gantt, Style.of(self.palette())
        if self._subject == "load":
            key = plots.draw_load(self.plot, gantt, style)
        else:
            key = plots.draw_output(self.plot, gantt, style, self._chart.state.order)
        entries = (
            f"<span style='color:{colour.name()}'>■</span>&nbsp;{escape(x)}" for x, colour in key.colours.items()
        )
        self.key.setText(
            f"<span style='color:{style.muted.name()}'>{escape(key.remark)}</span><br>{' &nbsp;'.join(entries)}"
        )
