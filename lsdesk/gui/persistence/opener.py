"""Opening files. What is open stays untouched until the new file has been read and found valid."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from lsdesk.files.importing.first_plan import sensible_split_penalty
from lsdesk.files.project import ENDING, Project, fingerprint, is_project, read_project
from lsdesk.files.reading import READABLE, Loaded
from lsdesk.gui.document import Document
from lsdesk.gui.importing import Importer
from lsdesk.gui.jobs import Job
from lsdesk.gui.messages import Message
from lsdesk.gui.preferences import Preferences
from lsdesk.model.errors import LsdeskError
from lsdesk.model.problem import Problem
from lsdesk.model.wording import format_count
from lsdesk.refresh.reading import first_source

_MOST_WARNINGS = 3


class Opener(QObject):
    told = Signal(object)  # a Message
    refresh_wanted = Signal(object)  # the paths of files that are no problem of their own

    def __init__(
        self, document: Document, preferences: Preferences, may_discard: Callable[[], bool], window: QWidget
    ) -> None:
        super().__init__(window)
        self._document = document
        self._preferences = preferences
        self._may_discard = may_discard
        self._window = window
        self._reading: Job | None = None
        self._when_read: Callable[[Loaded], None] | None = None
        self._importer = Importer(window)
        self._importer.loaded.connect(self._take)
        self._importer.failed.connect(self._fail)

    def new(self) -> None:
        self._load(Project(Problem().with_settings(split_penalty=sensible_split_penalty(Problem()))), None)

    def choose_and_open(self, *, review: bool = False) -> None:
        if paths := self.choose("Open"):
            self.open(paths, review=review)

    def open(self, paths: Sequence[Path], *, review: bool = False, as_copy: bool = False) -> None:
        """Several paths are the CSV files of one problem. A copy is not tied to its file."""
        if self._reading:
            self._reading.abandon()
        first, self._reading, self._when_read = paths[0].absolute(), None, None
        if is_project(first):
            self._reading = Job(lambda _: (fingerprint(first), read_project(first), first), self)
            self._reading.ended.connect(self._end_reading)
            self._reading.succeeded.connect(self._take_project)
            self._reading.failed.connect(self._fail)
        else:
            origin = None if as_copy else first if len(paths) == 1 else first.parent
            self._when_read = partial(self._open_data if review else self._open_or_offer, paths, origin)
            self._importer.start(list(paths), review=review, skips_review=self._is_update)

    def choose(self, title: str) -> list[Path]:
        patterns = " ".join(f"*{ending}" for ending in dict.fromkeys((ENDING, *READABLE)))
        kinds = f"Workbooks, CSV files and projects ({patterns});;All files (*)"
        names, _ = QFileDialog.getOpenFileNames(self._window, title, str(self._preferences.folder), kinds)
        return [Path(name) for name in names]

    def _take(self, loaded: Loaded) -> None:
        if self._when_read:
            self._when_read(loaded)

    def _end_reading(self) -> None:
        self._reading = None

    def _take_project(self, answer: tuple[str | None, Project, Path]) -> None:
        seen, project, path = answer
        if self._load(project, path, seen) and project.notes:
            self.told.emit(Message("warning", "\n".join(project.notes)))

    def _is_update(self, loaded: Loaded) -> bool:
        """Whether it looks like a newer order list or bookings for the open project."""
        has_news = loaded.problem.rows("orders") or loaded.problem.rows("bookings")
        return bool(has_news and self._document.problem.rows("routings") and not loaded.problem.rows("routings"))

    def _open_or_offer(self, paths: Sequence[Path], origin: Path | None, loaded: Loaded) -> None:
        if not self._is_update(loaded):
            self._open_data(paths, origin, loaded)
            return
        offers: dict[str, Callable[[], object]] = {
            "Refresh the open project from it": partial(self.refresh_wanted.emit, paths),
            "Open it with a preview": partial(self.open, paths, review=True),
        }
        self.told.emit(Message("info", f"{paths[0].name} has no routings, so it cannot be planned by itself.", offers))

    def _open_data(self, paths: Sequence[Path], origin: Path | None, loaded: Loaded) -> None:
        sources = (first_source(loaded),) if origin else ()
        project = Project(loaded.problem, sources=sources, assumed=loaded.assumed)
        name, load = paths[0].name, partial(self._load, project, origin, inputs=paths)
        if errors := [str(finding) for finding in loaded.findings if finding.is_error]:
            text = "\n".join([f"{name} was not opened: it has {format_count(len(errors), 'error')}.", *errors])
            self.told.emit(Message("error", text, {"Open it and fix them here": load}))
        elif load() and loaded.findings:
            self.told.emit(self._warning(name, loaded))

    def _warning(self, name: str, loaded: Loaded) -> Message:
        """A long list would cover the table, and the preview has shown it already."""
        in_full = Message("warning", "\n".join(map(str, loaded.findings)))
        if len(loaded.findings) <= _MOST_WARNINGS:
            return in_full
        text = f"{name} was opened with {format_count(len(loaded.findings), 'warning')}."
        return Message("info", text, {"Show them": partial(self.told.emit, in_full)})

    def _load(self, project: Project, path: Path | None, seen: str | None = None, inputs: Sequence[Path] = ()) -> bool:
        if not self._may_discard():
            return False
        if path:
            self._preferences.remember(path)
        self._document.load(project, path, seen, inputs)
        return True

    def _fail(self, error: LsdeskError) -> None:
        self.told.emit(Message("error", str(error)))
