"""What is open in the window. Every change goes through here, and is one step to undo."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypedDict, Unpack

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from lsdesk.files.project import Project, Scenario, is_project
from lsdesk.files.protection import Inputs
from lsdesk.files.source import Source
from lsdesk.gui.jobs import Job, chore
from lsdesk.model.details import with_details_of
from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.tickets import PrintedTicket
from lsdesk.model.validation import validate

_UNDO_STEPS = 200
_ROWS_CHECKED_AT_ONCE = 1500  # more take long enough to be felt, and are checked in the background
_CHECK_AFTER_MS = 60  # the change is painted first


class Changes(TypedDict, total=False):
    problem: Problem
    result: Result | None
    scenarios: tuple[Scenario, ...]
    sources: tuple[Source, ...]
    printed: tuple[PrintedTicket, ...]


class Document(QObject):
    problem_changed = Signal()
    result_changed = Signal()  # also for each preview
    scenarios_changed = Signal()
    findings_changed = Signal()
    inputs_changed = Signal(object)  # the Inputs
    changed = Signal()  # after any change, undo, redo or load, but not after a preview
    loaded = Signal()  # other work has taken the place of what was open

    def __init__(self, problem: Problem | None = None, result: Result | None = None) -> None:
        super().__init__()
        self.undo_stack = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self.path: Path | None = None  # the file that it was opened from or last saved to
        self.fingerprint: str | None = None  # of that file as it was then, if it is a project
        self.inputs = Inputs()  # all that was opened or imported
        self.findings: list[Finding] = []
        self._project = Project(problem or Problem(), result)
        self._preview: Result | None = None
        self._awaits_plan = False
        self._checking: Job | None = None
        self._check_due = QTimer(self, singleShot=True, interval=_CHECK_AFTER_MS)
        self._check_due.timeout.connect(self._start_check)
        self._check()

    @property
    def project(self) -> Project:
        return replace(self._project, result=self._preview) if self._preview else self._project

    @property
    def problem(self) -> Problem:
        return self._project.problem

    @property
    def result(self) -> Result | None:
        return self._preview or self._project.result

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        return self._project.scenarios

    @property
    def sources(self) -> tuple[Source, ...]:
        return self._project.sources

    @property
    def printed(self) -> tuple[PrintedTicket, ...]:
        return self._project.printed

    @property
    def is_out_of_date(self) -> bool:
        """Whether the plan was made for other data. Ask again on `problem_changed` and `result_changed`."""
        if self.result is None:
            return False
        return self.result.shop.problem.with_settings(name=None) != self.problem.with_settings(name=None)

    @property
    def is_checking(self) -> bool:
        """Whether `findings` still describe an earlier state of the problem."""
        return self._checking is not None or self._check_due.isActive()

    @property
    def is_previewing(self) -> bool:
        return self._preview is not None

    @property
    def is_modified(self) -> bool:
        return self.is_previewing or not self.undo_stack.isClean()

    @property
    def title(self) -> str:
        return self.path.name if self.path else str(self.problem.setting("name") or "Untitled")

    def load(
        self, project: Project, path: Path | None = None, fingerprint: str | None = None, inputs: Iterable[Path] = ()
    ) -> None:
        """Takes the place of what was open, with nothing to undo. `inputs` were read for it, beside `path`."""
        self.path, self.fingerprint, self.inputs = path, fingerprint, Inputs()
        self.add_inputs([*inputs, *project.source_paths])
        self.undo_stack.clear()
        self._show(project)
        self.loaded.emit()

    def add_inputs(self, paths: Iterable[Path] = ()) -> None:
        """Notes files that were read into this document, so that no output replaces them."""
        self.inputs = self.inputs.adding([*paths, *filter(None, [self.path])])
        if self.path and is_project(self.path):
            self.inputs = self.inputs.with_project(self.path)
        self.inputs_changed.emit(self.inputs)

    def mark_saved(self, project: Project, path: Path, fingerprint: str | None) -> None:
        """A search may have moved on while `project` was being written."""
        self.path, self.fingerprint = path, fingerprint
        self.add_inputs()
        if _work_in(project) == _work_in(self.project):
            self.undo_stack.setClean()
        else:
            self.undo_stack.resetClean()

    def change(self, text: str, **changes: Unpack[Changes]) -> None:
        """Makes one undo step, called `text` in the Edit menu. What is not given stays as it is."""
        self.keep_preview()
        self._push(text, replace(self._project, **changes))

    def await_plan(self) -> None:
        """The plan of a search that begins now joins the last undo step."""
        self._awaits_plan = True

    def annotate(self, result: Result) -> None:
        """The plan on show, with more known about it. That is no change to undo or to save."""
        self._project = _with_details(replace(self._project, result=result))
        self.result_changed.emit()

    def preview(self, result: Result) -> None:
        """Shows the best plan of a search that is still running, with no undo step."""
        self._preview = result
        self.result_changed.emit()

    def keep_preview(self, final: Result | None = None) -> None:
        """Makes the search's `final` plan, or else the one on show, an undo step."""
        if result := final or self._preview:
            self._push("Plan", replace(self._project, result=result), joins_last=self._awaits_plan)

    def _push(self, text: str, project: Project, *, joins_last: bool = False) -> None:
        if project != self._project:  # quick, as the two share all that did not change
            undo, redo = partial(self._show, self._project), partial(self._show, _with_details(project))
            self.undo_stack.push(_Step(text, undo, redo, joins_last))

    def _show(self, project: Project) -> None:
        before, self._project, self._preview = self.project, project, None
        self._awaits_plan = False
        if project.problem is not before.problem:
            self.problem_changed.emit()
            self._check()
        if project.result is not before.result:
            self.result_changed.emit()
        if project.scenarios is not before.scenarios:
            self.scenarios_changed.emit()
        self.changed.emit()

    def _check(self) -> None:
        if self._checking:
            return  # one check at a time: when it ends, the next begins
        if sum(map(len, self.problem.tables.values())) <= _ROWS_CHECKED_AT_ONCE:
            self._check_due.stop()
            self._take_findings((self.problem, validate(self.problem)))
        else:
            self._check_due.start()

    def _start_check(self) -> None:
        problem = self.problem
        self._checking = chore(lambda: (problem, validate(problem)), self)
        self._checking.ended.connect(self._end_check)
        self._checking.succeeded.connect(self._take_findings)

    def _end_check(self) -> None:
        self._checking = None

    def _take_findings(self, answer: tuple[Problem, list[Finding]]) -> None:
        problem, findings = answer
        if problem is self.problem:
            self.findings = findings
            self.findings_changed.emit()
        else:
            self._check()


def _with_details(project: Project) -> Project:
    """Editing a detail leaves the plan up to date."""
    return replace(project, result=project.result and with_details_of(project.result, project.problem))


def _work_in(project: Project) -> object:
    return replace(project, result=None), project.result and project.result.plan


class _Step(QUndoCommand):
    def __init__(self, text: str, undo: Callable[[], None], redo: Callable[[], None], joins_last: bool) -> None:
        super().__init__(text)
        self._undo, self._redo, self._joins_last = undo, redo, joins_last

    def id(self) -> int:
        return 1  # Qt offers to merge only steps that share one

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Step) and other._joins_last):
            return False
        self._redo = other._redo
        return True

    def undo(self) -> None:
        self._undo()

    def redo(self) -> None:
        self._redo()
