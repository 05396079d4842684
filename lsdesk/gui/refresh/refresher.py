"""The command: read, ask where a file is unclear, show the changes, take them and replan as one undo step."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from lsdesk.editing.merge import Change
from lsdesk.files.reading import Loaded
from lsdesk.files.source import full_path
from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.importing import Importer
from lsdesk.gui.jobs import awaited
from lsdesk.gui.messages import Message
from lsdesk.gui.planner import Planner
from lsdesk.gui.tables.cell_editor import commit_typing
from lsdesk.model.errors import LsdeskError
from lsdesk.refresh.placing import pointed
from lsdesk.refresh.reading import Reading, Request

if TYPE_CHECKING:  # these bring the timing core, which the start page should not wait for
    from lsdesk.adjust.replanning import News
    from lsdesk.gui.refresh.dialog import RefreshDialog
    from lsdesk.model.result import Result
    from lsdesk.refresh.review import Review


class Refresher(QObject):
    told = Signal(object)  # a Message

    def __init__(
        self, document: Document, planner: Planner, choose: Callable[[str], list[Path]], window: QWidget
    ) -> None:
        """`choose` asks for files, under a title."""
        super().__init__(window)
        self._document, self._planner, self._choose, self._window = document, planner, choose, window
        self.command = action(window, "Re&fresh…", self.start, "Ctrl+Shift+R", symbol="refresh")
        self.command.setStatusTip("Reads the project's files again, shows what has changed, and replans from now")
        self.import_command = action(window, "Refresh from a ne&wer file…", self._start_with_files, "Ctrl+I")
        self.dialog: RefreshDialog | None = None
        self.importer = Importer(window)
        self._request, self._asked = Request(()), tuple[Path, ...]()
        self._after_search: Callable[[], None] | None = None
        self.importer.loaded.connect(self._take_answers)
        self.importer.failed.connect(self._fail)
        document.changed.connect(self._close_dialog)
        document.loaded.connect(self._forget_question)
        planner.finished.connect(self._sum_up)
        planner.failed.connect(self._forget_search)

    def start(self, paths: Sequence[Path] = ()) -> None:
        """`paths` are newer files. A project that remembers none asks for one."""
        commit_typing(self._window)
        if paths or any(source.paths for source in self._document.sources):
            self._review(Request(self._document.sources, tuple(paths)))
        else:
            self._start_with_files()

    def _start_with_files(self) -> None:
        if paths := self._choose("Refresh from a newer order list, bookings or workbook"):
            self.start(paths)

    def _review(self, request: Request) -> None:
        from lsdesk.gui.refresh.dialog import RefreshDialog
        from lsdesk.refresh.review import Review

        self._close_dialog()
        self._planner.stop_now()
        self._request, project = request, self._document.project
        try:
            review = awaited(partial(Review.of, project, request), self)
        except LsdeskError as error:
            self._fail(error)
            return
        if self._document.problem is not project.problem:  # a file that was being opened has come in
            return
        self._document.add_inputs(path for each in review.readings for path in each.source.paths)
        for reading in review.readings:
            is_unclear = reading.doubts or not reading.is_familiar
            if reading.is_given and is_unclear and reading.loaded and reading.source.paths not in request.answers:
                self._ask_about(reading)
                return
        self.dialog = dialog = RefreshDialog(self._window, review)
        # What follows waits in an event loop, which deletes the closed dialog. So its own handlers end first.
        later = Qt.ConnectionType.QueuedConnection
        dialog.files.newer_wanted.connect(self._add_files, later)
        dialog.files.find_wanted.connect(self._find, later)
        dialog.files.forget_wanted.connect(self._forget, later)
        dialog.files.preview_wanted.connect(self._preview, later)
        dialog.finished.connect(partial(self._end_dialog, review))
        dialog.open()

    def _end_dialog(self, review: Review, is_accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        if dialog and is_accepted:
            QTimer.singleShot(0, self, partial(self._apply, review, dialog.changes.ticked, dialog.news))

    def _close_dialog(self) -> None:
        if self.dialog:
            self.dialog.reject()

    def _ask_about(self, reading: Reading, *, review: bool = False) -> None:
        self._close_dialog()
        self._asked = reading.source.paths
        choices = reading.loaded.choices if reading.loaded and reading.is_familiar else None
        self.importer.start(list(self._asked), review=review, base=reading.base, choices=choices)

    def _preview(self, reading: Reading) -> None:
        self._ask_about(reading, review=True)

    def _forget_question(self) -> None:
        self._asked = ()

    def _take_answers(self, loaded: Loaded) -> None:
        if self._asked:
            self._review(replace(self._request, answers={**self._request.answers, self._asked: loaded.choices}))

    def _add_files(self) -> None:
        if paths := self._choose("Add a newer order list, bookings or workbook"):
            self._review(replace(self._request, given=(*self._request.given, *paths)))

    def _find(self, missing: Path) -> None:
        if paths := self._choose(f"Where is {missing.name}, or the file that takes its place?"):
            self._point(missing, full_path(paths[0]))

    def _forget(self, path: Path) -> None:
        self._point(path, None)

    def _point(self, old: Path, new: Path | None) -> None:
        request = self._request
        if old in map(full_path, request.given):
            self._review(replace(request, given=tuple(path for path in request.given if full_path(path) != old)))
        else:
            self._review(replace(request, sources=tuple(pointed(source, old, new) for source in request.sources)))

    def _apply(self, review: Review, taken: Collection[Change], news: News | None) -> None:
        from lsdesk.refresh.replanning import replanned, search_start
        from lsdesk.refresh.wording import summary

        document, before = self._document, self._document.result
        project, notes = awaited(partial(review.applied, taken), self)
        project, note = awaited(partial(replanned, project, news), self)
        if document.problem is not review.project.problem:
            return
        document.change("Refresh", problem=project.problem, result=project.result, sources=project.sources)
        text = " ".join(["Refreshed.", summary(taken) or "Nothing was taken from the files.", *notes, note]).strip()
        if news:
            document.await_plan()
            self._planner.start(start_from=search_start(review.project, project))
            self._after_search = partial(self._tell_outcome, text, before)
        self._tell(text, may_undo=not news and project != review.project)

    def _sum_up(self) -> None:
        if self._after_search and self._document.undo_stack.undoText() == "Refresh":
            self._after_search()
        self._forget_search()

    def _forget_search(self) -> None:
        self._after_search = None

    def _tell_outcome(self, text: str, before: Result | None) -> None:
        from lsdesk.adjust.changes import compare

        after = self._document.result
        moved = compare(before, after).summary if before and after and not self._document.is_out_of_date else ""
        self._tell(f"{text}\n{moved}".strip(), may_undo=True)

    def _tell(self, text: str, *, may_undo: bool) -> None:
        self.told.emit(Message("info", text, {"Undo": self._document.undo_stack.undo} if may_undo else {}))

    def _fail(self, error: LsdeskError) -> None:
        self.told.emit(Message("error", f"Nothing was refreshed. {error}"))
