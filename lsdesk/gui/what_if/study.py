"""One question: its controls, and its answer as a sentence, a chart and a table."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QPushButton, QSizePolicy, QSplitter, QWidget

from lsdesk.charts.report import unbroken
from lsdesk.files.project import Scenario
from lsdesk.gui.board.boxes import column, row
from lsdesk.gui.document import Document
from lsdesk.gui.messages import Message
from lsdesk.gui.theme import icon, label
from lsdesk.gui.what_if.adopting import adopt
from lsdesk.gui.what_if.exporting import export_report
from lsdesk.gui.what_if.naming import unused_name
from lsdesk.gui.what_if.options import OPTIONS, NoOptions
from lsdesk.gui.what_if.running import Runner, RunningBar
from lsdesk.gui.what_if.views import CellTable, ChartView, scrolling
from lsdesk.model.problem import Problem
from lsdesk.model.report import Report
from lsdesk.model.result import Result
from lsdesk.studies.catalogue import STUDIES, run_study
from lsdesk.studies.points import Answer, Point
from lsdesk.studies.searches import Interim
from lsdesk.studies.time_budget import format_seconds

_TIME_LIMITS = (5, 15, 60, 300)
_OUT_OF_DATE = "The data has changed since this answer was found. Run the study again."


class StudyPane(QWidget):
    told = Signal(object)  # a Message

    def __init__(self, name: str, document: Document, runner: Runner) -> None:
        super().__init__()
        self.report: Report | None = None  # also while its figures come in
        self.answer: Answer | None = None
        self._name, self._document, self._runner = name, document, runner
        self._studied: Problem | None = None  # the data of the answer
        self._warning: str | None = None
        self.options = OPTIONS.get(name, NoOptions)(document)
        self.time_limit = QComboBox()
        self.time_limit.setAccessibleName("Time for the study")
        self.time_limit.setToolTip("As needed is 15 s, or longer for a large shop: the study says so as it begins")
        self.time_limit.addItem("As needed")
        for seconds in _TIME_LIMITS:
            self.time_limit.addItem(format_seconds(seconds), seconds)
        self.run = QPushButton(icon("mdi6.play", "good"), "&Run")
        self.running = RunningBar(runner, self)
        self.sentence, self.notes = label(scale=1.15, wrap=True), label(quiet=True, wrap=True)
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.chart, self.table = ChartView(), CellTable("Variants")
        self.adopt = QPushButton(icon("mdi6.check"), "&Adopt as the plan")
        self.keep = QPushButton("&Keep as a scenario")
        self.export = QPushButton(icon("mdi6.tray-arrow-up"), "E&xport…")
        self._lay_out()
        self._connect()
        self._show(None)

    def ask_if_open(self) -> None:
        if not (self.options.needs_input or self._runner.owner is self or self._studied == self._document.problem):
            self.ask()

    def ask(self) -> None:
        problem, result = self._document.problem, self._document.result
        self._runner.start(
            self,
            partial(run_study, self._name, problem, options=self.options.options()),
            partial(self._take_answer, problem),
            self._take_error,
            seconds=self.time_limit.currentData(),
            start_from=result.plan if result else None,
        )
        self._forget()

    def _lay_out(self) -> None:
        controls, closing = QWidget(), QWidget()
        heading = label(STUDIES[self._name].question, scale=1.2, bold=True)
        heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)  # or it widens the window
        parts = (self.options, label("Time", quiet=True), self.time_limit, self.run, self.running)
        row(controls, heading, *parts, spacing=8).setStretch(0, 1)
        row(closing, self.notes, self.adopt, self.keep, self.export, spacing=8).setStretch(0, 1)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(scrolling(self.chart))
        splitter.addWidget(self.table)
        splitter.setSizes([2500, 2000])
        column(self, controls, self.sentence, splitter, closing, spacing=8).setStretch(2, 1)

    def _connect(self) -> None:
        self.run.clicked.connect(self.ask)
        self.options.completed.connect(self.ask)
        self.adopt.clicked.connect(self._adopt)
        self.keep.clicked.connect(self._keep)
        self.export.clicked.connect(self._export)
        self.chart.clicked.connect(self.table.selectRow)
        self.table.selectionModel().selectionChanged.connect(self._refresh)
        self._runner.running_changed.connect(self._refresh)
        self._runner.progressed.connect(self._take_interim)
        self._document.problem_changed.connect(self._refresh)
        self._document.loaded.connect(self._forget)

    @property
    def _row(self) -> int | None:
        return next((index.row() for index in self.table.selectionModel().selectedRows()), None)

    @property
    def _point(self) -> Point | None:
        return self.answer.points[self._row] if self.answer and self._row is not None else None

    @property
    def _result(self) -> Result | None:
        return self._point.result if self._point else None

    @property
    def _is_out_of_date(self) -> bool:
        """Adopting would then undo what the user has changed since. Adopting another point loses nothing."""
        if self.answer is None:
            return False
        adoptable = (point.result.shop.problem for point in self.answer.points if point.result)
        return self._document.problem not in (self._studied, *adoptable)

    def _forget(self) -> None:
        self.answer = self._studied = self._warning = None
        self._show(None)

    def _take_interim(self, interim: Interim) -> None:
        if self._runner.owner is self and (interim.report, interim.warning) != (self.report, self._warning):
            self._warning = interim.warning
            self._show(interim.report)

    def _take_answer(self, studied: Problem, answer: Answer) -> None:
        self.answer, self._studied = answer, studied
        self._show(answer.report)
        if answer.chosen is not None:
            self.table.selectRow(answer.chosen)

    def _take_error(self, message: Message) -> None:
        self._forget()
        self.sentence.setText("\n".join(message.text.splitlines()[:4]))

    def _show(self, report: Report | None) -> None:
        self.report = report
        self.table.show_cells(*((report.headings, report.rows) if report else ((), ())))
        self._refresh()

    def _refresh(self) -> None:
        report, is_running = self.report, self._runner.owner is self
        is_complete, is_out_of_date = self.answer is not None, self._is_out_of_date
        # While figures still come in, a verdict on them would change from moment to moment.
        waiting = f"{STUDIES[self._name].help} {self._warning or ''}".strip()
        self.sentence.setText(unbroken(report.sentence) if report and is_complete else waiting)
        notes = (self._point and self._point.excuse) or " ".join(report.notes if report else ())
        self.notes.setText(_OUT_OF_DATE if is_out_of_date else notes)
        self.chart.hint = "Planning…" if is_running else "Press Run."
        self.chart.show_chart(report.chart if report else None, self._row)
        self.run.setVisible(not is_running)
        self.adopt.setEnabled(self._result is not None and not is_out_of_date)
        self.keep.setEnabled(self._result is not None)
        self.export.setEnabled(is_complete)

    def _title(self) -> str:
        assert self.answer
        assert self._point
        return f"{self.answer.report.headings[0].title}: {self._point.label}"

    def _as_scenario(self, result: Result) -> Scenario:
        name, sources = unused_name(self._title(), self._document.scenarios), self._document.sources
        return Scenario(name, result.shop.problem, result, () if self._is_out_of_date else sources)

    def _adopt(self) -> None:
        if result := self._result:
            adopt(self._document, "Adopt as the plan", self._as_scenario(result))
            text = f'"{self._title()}" is now the plan, and the data is changed to match.'
            self.told.emit(Message("good", text, {"Undo": self._document.undo_stack.undo}))

    def _keep(self) -> None:
        if result := self._result:
            scenarios, kept = self._document.scenarios, self._as_scenario(result)
            self._document.change("Keep as a scenario", scenarios=(*scenarios, kept))
            self.told.emit(Message("good", f'It is kept as "{kept.name}", under Compare scenarios.'))

    def _export(self) -> None:
        if self.answer and (message := export_report(self.answer.report, self, self._document.path)):
            self.told.emit(message)
