"""Reads files in the background, and asks the user where the importer has had to assume something."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from lsdesk.files.importing import saved_mappings
from lsdesk.files.importing.choices import Choices
from lsdesk.files.reading import Loaded
from lsdesk.gui.importing.attempt import Attempt, first_attempt
from lsdesk.gui.importing.preview import Preview
from lsdesk.gui.jobs import Job
from lsdesk.gui.theme import label
from lsdesk.model.problem import Problem

_PATIENCE_MS = 400  # a shorter wait needs no progress bar


class Importer(QObject):
    """Each `start` ends in exactly one of the three signals, unless another `start` takes its place."""

    loaded = Signal(object)  # a Loaded, which may have errors in its data
    failed = Signal(object)  # an LsdeskError
    cancelled = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._job: Job | None = None
        self._progress: QProgressDialog | None = None
        self.preview: Preview | None = None

    def start(
        self,
        paths: list[Path],
        *,
        review: bool = False,
        base: Problem | None = None,
        choices: Choices | None = None,
        skips_review: Callable[[Loaded], bool] = lambda _: False,
    ) -> None:
        """`review` shows the preview even if nothing calls for it. With a `base`, the files are an update to it.

        `choices` take the place of those remembered for files with the same titles. What `skips_review` is handed on
        as it is, for the caller to find another use for it.
        """
        self._tidy_up()
        self._progress = QProgressDialog("", "Cancel", 0, 100, self._window)
        self._progress.setWindowTitle("Import")
        self._progress.setLabel(label(f"Reading {paths[0].name}…"))
        self._progress.setMinimumDuration(_PATIENCE_MS)
        self._progress.setMinimumWidth(360)
        self._progress.setAutoReset(False)
        self._progress.setValue(0)
        self._progress.canceled.connect(self._cancel)
        self._job = Job(partial(first_attempt, paths, base, choices), self)
        self._job.progressed.connect(self._show_progress)
        self._job.ended.connect(self._end_reading)
        self._job.failed.connect(self.failed)
        self._job.succeeded.connect(self._review if review else partial(self._review_if_needed, skips_review))

    def _show_progress(self, share: float) -> None:
        if self._progress:
            self._progress.setValue(round(100 * share))

    def _end_reading(self) -> None:
        self._job = None
        self._tidy_up()

    def _review_if_needed(self, skips_review: Callable[[Loaded], bool], attempt: Attempt) -> None:
        if attempt.needs_review and not skips_review(attempt.loaded):
            self._review(attempt)
        else:
            self.loaded.emit(attempt.loaded)

    def _review(self, attempt: Attempt) -> None:
        if attempt.loaded.report is None:
            self.loaded.emit(attempt.loaded)
            return
        self.preview = Preview(attempt, self._window)
        self.preview.setWindowModality(Qt.WindowModality.WindowModal)
        self.preview.accepted.connect(self._accept)
        self.preview.rejected.connect(self._cancel)
        self.preview.show()

    def _accept(self) -> None:
        if self.preview:
            attempt = self.preview.attempt
            self._tidy_up()
            saved_mappings.remember(attempt.layouts, attempt.choices)
            self.loaded.emit(attempt.loaded)

    def _cancel(self) -> None:
        self._tidy_up()
        self.cancelled.emit()

    def _tidy_up(self) -> None:
        if self._job:
            self._job.abandon()
        if self._progress:
            self._progress.reset()  # stops the timer that would show it
        for dialog in filter(None, (self._progress, self.preview)):
            dialog.blockSignals(True)
            dialog.hide()
            dialog.deleteLater()
        self._job = self._progress = self.preview = None
