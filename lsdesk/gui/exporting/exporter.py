"""The Export and Print commands. Files are written in the background, from the plan as it was when asked for."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from lsdesk.files.progress import Cancelled
from lsdesk.files.writing import write_template
from lsdesk.gui.actions import action, separator
from lsdesk.gui.document import Document
from lsdesk.gui.exporting.releasing import release_tickets
from lsdesk.gui.exporting.waiting import WaitingDialog
from lsdesk.gui.exporting.work import checked_schedule, export_send_ahead, modelled_shop, reporter
from lsdesk.gui.jobs import Channel, Job, awaited
from lsdesk.gui.messages import CANCEL, ask
from lsdesk.gui.preferences import Preferences
from lsdesk.model.errors import FileError, LsdeskError
from lsdesk.model.result import Result
from lsdesk.outputs import FOR_MODELS, PAPER_TITLES, save_model, save_papers, save_problem, save_result
from lsdesk.solve import DEFAULT_SECONDS

if TYPE_CHECKING:
    from lsdesk.charts.printing.job import PrintJob

_FILTERS = {
    ".xlsx": "Excel workbook (*.xlsx)",
    ".csv": "CSV (*.csv)",
    ".pdf": "PDF (*.pdf)",
    ".png": "PNG image (*.png)",
    ".json": "JSON (*.json)",
    ".lp": "LP model (*.lp)",
    ".mps": "MPS model (*.mps)",
}


class _Target(NamedTuple):
    name: str  # added to the name of the open file
    endings: tuple[str, ...]


class Exporter(QObject):
    exported = Signal(Path)
    remarked = Signal(object)  # a sentence on what was just exported or read back
    warned = Signal(object)  # a sentence on what is wrong with a file that was written
    failed = Signal(object)  # an LsdeskError

    def __init__(self, document: Document, window: QWidget, preferences: Preferences) -> None:
        super().__init__(window)
        self._document, self._window, self._preferences = document, window, preferences
        self._folder: Path | None = None
        self.send_ahead_seconds = float(DEFAULT_SECONDS)
        self.template = action(window, "Get the &template…", self._export_template)
        self._data = action(window, "&Data only…", self._export_data)
        self._model = action(window, "Exact &model as .lp or .mps…", self._export_model)
        self._read_back = action(window, "&Read back an edited schedule…", self._read_schedule)
        workbook = partial(self._export, _Target("plan", (".xlsx",)))
        self.actions = [
            action(window, "&Excel workbook…", workbook, "Ctrl+E", symbol="file-excel-outline"),
            action(window, "Schedule as &CSV…", partial(self._export, _Target("schedule", (".csv",)))),
            action(window, "&Send-ahead quantities for the ERP…", self._export_send_ahead),
            separator(window),
            *(
                action(window, f"{title} as PDF…", partial(self._ask_which_part, paper, as_pdf=True))
                for paper, title in PAPER_TITLES.items()
            ),
            action(window, "Gantt chart as &PNG…", partial(self._export, _Target("chart", (".png",)))),
            separator(window),
            self._data,
            self._model,
            self._read_back,
        ]
        chart = partial(self._ask_which_part, "gantt")
        self.print_actions = [
            action(window, "&Print Gantt chart…", chart, "Ctrl+P", symbol="printer-outline"),
            action(window, "Print dispatch lists…", partial(self._ask_which_part, "dispatch")),
            action(window, "Print travel tickets…", partial(self._ask_which_part, "tickets")),
        ]
        document.problem_changed.connect(self._enable)
        document.result_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        has_data, has_plan = bool(self._document.problem.tables), self._document.result is not None
        for command in (*self.actions, *self.print_actions):
            command.setEnabled(has_data if command in (self._data, self._model, self._read_back) else has_plan)

    def _export(self, target: _Target) -> None:
        if (result := self._result()) and (path := self._choose(target)):
            job = self._write(path, lambda channel: save_result(result, path, on_progress=reporter(channel)))
            job.succeeded.connect(self._warn)

    def _warn(self, warnings: list[str]) -> None:
        if warnings:
            self.warned.emit("\n".join(warnings))

    def _export_model(self) -> None:
        """Of the data as it stands, so it needs no plan."""
        problem = self._document.problem
        try:
            shop = awaited(partial(modelled_shop, problem), self)
        except LsdeskError as error:
            self._fail(error)
            return
        if path := self._choose(_Target("model", FOR_MODELS)):
            self._write(path, lambda channel: save_model(shop, path, reporter(channel)), "Building the model…")

    def _export_data(self) -> None:
        problem = self._document.problem
        if path := self._choose(_Target("data", (".xlsx", ".json"))):
            self._write(path, lambda channel: save_problem(problem, path, reporter(channel)))

    def _export_template(self) -> None:
        if path := self._choose(_Target("template", (".xlsx",)), stem="My shop"):
            self._write(path, lambda _: write_template(path))

    def _export_send_ahead(self) -> None:
        if (result := self._result()) and (path := self._choose(_Target("send-ahead", (".xlsx", ".csv")))):
            work = partial(export_send_ahead, result, path, self.send_ahead_seconds)
            job = self._write(path, work, "Looking for each order's best send-ahead quantity…")
            job.succeeded.connect(self.remarked)

    def _read_schedule(self) -> None:
        kinds = "Schedules (*.xlsx *.xlsm *.xls *.ods *.csv *.json)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Read back a schedule", str(self._usual_folder()), kinds)
        if name:
            self._document.add_inputs([Path(name)])
            problem, known = self._document.problem, None if self._document.is_out_of_date else self._document.result
            job = self._run("Checking the schedule…", partial(checked_schedule, Path(name), problem, known))
            job.succeeded.connect(self._take_schedule)

    def _take_schedule(self, result: Result) -> None:
        self._document.change("Read back schedule", result=result)
        self.remarked.emit("The schedule keeps every rule, and is now the plan.")

    def _ask_which_part(self, paper: str, *, as_pdf: bool = False) -> None:
        from lsdesk.charts.printing.job import PrintJob
        from lsdesk.gui.exporting.choosing import PaperDialog

        if (result := self._result()) is None:
            return
        document, verb = self._document, "Save as PDF…" if as_pdf else "Print…"
        problem = None if document.is_out_of_date else document.problem
        dialog = PaperDialog(self._window, paper, PrintJob(result, printed=document.printed), verb, self._preferences)

        def go_on() -> None:
            job, is_releasing = dialog.job.with_selection(dialog.job.selection), dialog.is_releasing  # dated now

            def release(written: Path | None = None) -> None:
                """First, as a change to the document clears the window's message."""
                note = release_tickets(document, job, problem) if is_releasing else None
                if written:
                    self.exported.emit(written)
                if note:
                    self.remarked.emit(note)

            (self._save_paper if as_pdf else self._print)(job, paper, release)

        dialog.accepted.connect(go_on)
        dialog.open()

    def _save_paper(self, job: "PrintJob", paper: str, then: Callable[[Path], None]) -> None:
        if path := self._choose(_Target(PAPER_TITLES[paper].lower(), (".pdf",))):
            writing = self._run("Exporting…", lambda channel: save_papers(job, path, [paper], reporter(channel)))
            writing.succeeded.connect(lambda _: then(path))

    def _print(self, job: "PrintJob", paper: str, then: Callable[[], None]) -> None:
        from lsdesk.gui.exporting.printing import ask_and_print

        try:
            ask_and_print(job, paper, self._window)
        except LsdeskError as error:
            self._fail(error)
        else:
            then()

    def _result(self) -> Result | None:
        question = "The data has changed since this plan was made. The plan and the earlier data will be used."
        if self._document.is_out_of_date and ask(self._window, question, "Go on") == CANCEL:
            return None
        return self._document.result

    def _usual_folder(self) -> Path:
        return self._folder or (self._document.path.parent if self._document.path else self._preferences.folder)

    def _choose(self, target: _Target, stem: str | None = None) -> Path | None:
        opened = self._document.path
        stem = stem or (f"{opened.stem} {target.name}" if opened else target.name.capitalize())
        offered, kinds = self._usual_folder() / f"{stem}{target.endings[0]}", map(_FILTERS.get, target.endings)
        name, kind = QFileDialog.getSaveFileName(self._window, "Export", str(offered), ";;".join(map(str, kinds)))
        if not name:
            return None
        path = Path(name)
        if path.suffix.lower() not in target.endings:  # then the dialog has not asked about the name that is used
            path = Path(name + next((each for each in target.endings if _FILTERS[each] == kind), target.endings[0]))
            if path.exists() and ask(self._window, f"{path.name} exists already.", "Replace it") == CANCEL:
                return None
        try:
            self._document.inputs.check_output(path)  # now, and not after a long search
        except FileError as error:
            self._fail(error)
            return None
        self._folder = path.parent
        return path

    def _write(self, path: Path, work: Callable[[Channel], object], doing: str = "Exporting…") -> Job:
        job = self._run(doing, work)
        job.succeeded.connect(lambda _: self.exported.emit(path))
        return job

    def _run(self, doing: str, work: Callable[[Channel], object]) -> Job:
        job, dialog = Job(work, self), WaitingDialog(doing, self._window)
        dialog.canceled.connect(job.channel.stopping.set)
        job.progressed.connect(dialog.show_share)
        job.ended.connect(dialog.dismiss)
        job.failed.connect(self._fail)
        return job

    def _fail(self, error: LsdeskError) -> None:
        if not isinstance(error, Cancelled):
            self.failed.emit(error)
