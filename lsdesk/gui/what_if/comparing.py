"""Two plans side by side: a sentence, both Gantt charts, the figures, and the orders that gain and lose."""

from collections.abc import Sequence

from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from lsdesk.charts.report import unbroken
from lsdesk.gui.board.boxes import column
from lsdesk.gui.theme import label
from lsdesk.gui.what_if.gantts import TwinGantts
from lsdesk.gui.what_if.views import CellTable, ChartView, scrolling
from lsdesk.model.report import Report
from lsdesk.studies.comparison import compare
from lsdesk.studies.points import Point


class ComparisonView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self.sentence = label(scale=1.15, wrap=True)
        self.gantts, self._moved = TwinGantts(), ChartView()
        self.figures, self.orders = CellTable("Figures"), CellTable("Orders")
        orders = QSplitter(childrenCollapsible=False)
        orders.addWidget(self.orders)
        orders.addWidget(scrolling(self._moved))
        orders.setSizes([1900, 1000])
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(scrolling(self.gantts), "Gantt charts")
        self.tabs.addTab(self.figures, "Figures")
        self.tabs.addTab(orders, "Orders that gain and lose")
        self._moved.clicked.connect(self.orders.selectRow)
        column(self, self.sentence, self.tabs, spacing=8).setStretch(1, 1)

    def show_points(self, base: Point, other: Point, remarks: Sequence[str]) -> None:
        self.report, headings, figures = compare(base, other)
        self.sentence.setText(unbroken(" ".join([self.report.sentence, *self.report.notes, *remarks])))
        self.gantts.show_plans([(point.label, point.result) for point in (base, other) if point.result])
        self.figures.show_cells(headings, figures)
        self.orders.show_cells(self.report.headings, self.report.rows)
        self._moved.show_chart(self.report.chart)
        self.tabs.setEnabled(True)

    def show_advice(self, advice: str) -> None:
        self.report = None
        self.sentence.setText(advice)
        self.gantts.show_plans([])
        self.figures.show_cells((), ())
        self.orders.show_cells((), ())
        self._moved.show_chart(None)
        self.tabs.setEnabled(False)
