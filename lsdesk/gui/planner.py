"""Planning the document's problem in the background."""

import time
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Channel, Job
from lsdesk.model.errors import LsdeskError
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Ending, Progress, Result
from lsdesk.model.validation import checked_shop
from lsdesk.solve import DEFAULT_SECONDS, solve
from lsdesk.solve.worker import call_in_worker

_STOP_PATIENCE_MS = 100  # a search that takes longer to wind down is left behind, and its best plan is kept
_REST_PER_DRAWING = 5  # showing a large plan takes a while: rest this many times as long before the next


class MethodError(LsdeskError):
    """The exact model cannot take this shop. The text says why."""


def check_exact(problem: Problem) -> None:
    """Raises MethodError, or DataError if the data is wrong."""
    from lsdesk.solve.milp import refusal

    if reason := refusal(checked_shop(problem), "Choose Automatic or Fast search"):
        raise MethodError(reason)


class Planner(QObject):
    """The best plan so far is the document's `result` while it runs, and one undo step when it ends.

    Any change to the document ends the run: its later plans would be for data that is gone.
    """

    running_changed = Signal(bool)
    progressed = Signal(object)  # a Progress
    finished = Signal(object)  # the Result, or None if it was stopped before it had one
    failed = Signal(object)  # an LsdeskError

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.seconds: float = DEFAULT_SECONDS
        self.method = "auto"
        self._document = document
        self._job: Job | None = None
        self._runs = 0
        self._next_drawing = 0.0
        self._was_stopped = False
        self._patience = QTimer(self, singleShot=True, interval=_STOP_PATIENCE_MS)
        self._patience.timeout.connect(self.stop_now)
        document.changed.connect(self._end)

    @property
    def is_running(self) -> bool:
        return self._job is not None

    def start(self, *, afresh: bool = False, seconds: float | None = None, start_from: Plan | None = None) -> None:
        """From `start_from`, or else from the current plan unless `afresh`. `seconds` holds for this run alone."""
        if self._job:
            return
        problem, result = self._document.problem, self._document.result
        plan = start_from or (result.plan if result and not afresh else None)
        limit, method, seed = seconds or self.seconds, self.method, self._runs  # each run tries other ways
        self._runs += 1

        def work(channel: Channel) -> Result:
            if method == "exact":
                check_exact(problem)
            return call_in_worker(
                solve,
                problem,
                seconds=limit,
                method=method,
                seed=seed,
                start_from=plan,
                stop=channel.stopping.is_set,
                on_progress=channel.report,
            )

        self._job = Job(work, self)
        self._job.progressed.connect(self._show)
        self._job.ended.connect(self._end)
        self._job.succeeded.connect(self._finish)
        self._job.failed.connect(self._fail)
        self._was_stopped, self._next_drawing = False, 0.0
        self.running_changed.emit(True)

    def stop(self) -> None:
        if self._job and not self._was_stopped:
            self._was_stopped = True
            self._job.channel.stopping.set()
            self._patience.start()

    def stop_now(self) -> None:
        """Keeps the best plan so far without waiting for the search."""
        if self._job:
            progress: Progress | None = self._job.channel.latest
            best = progress.best if progress else None
            self._end()
            self._finish(best and replace(best, ending=Ending.STOPPED))

    def _show(self, progress: Progress) -> None:
        is_new = progress.best is not self._document.result
        if progress.best and is_new and not self._was_stopped and (began := time.monotonic()) >= self._next_drawing:
            self._document.preview(progress.best)
            self._next_drawing = began + (1 + _REST_PER_DRAWING) * (time.monotonic() - began)
        self.progressed.emit(progress)

    def _end(self) -> None:
        if self._job:
            self._job.abandon()
            self._job = None
            self._patience.stop()
            self.running_changed.emit(False)

    def _finish(self, result: Result | None) -> None:
        self._document.keep_preview(result)
        self.finished.emit(result)

    def _fail(self, error: Exception) -> None:
        if self._was_stopped:
            self._finish(None)
        else:
            self._document.keep_preview()
            self.failed.emit(error)
