"""Carrying out an adjustment in the background, as one undo step."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from lsdesk.adjust.replanning import NeedsSearch
from lsdesk.adjust.settle import Adjusted
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Job
from lsdesk.gui.planner import Planner
from lsdesk.model.result import Result


class Adjuster(QObject):
    told = Signal(str, str)  # a sentence, and its tone
    ended = Signal()  # whatever came of it

    def __init__(self, document: Document, planner: Planner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._planner = document, planner
        self._job: Job | None = None
        self._title = ""
        self._afterwards: Callable[[], object] | None = None
        document.changed.connect(self._abandon)
        planner.running_changed.connect(self._abandon)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def current(self, *, may_be_out_of_date: bool = False) -> Result | None:
        """The plan to work on. A search ends here, or it would pull that plan away."""
        self._planner.stop_now()
        if self._document.is_out_of_date and not may_be_out_of_date:
            self.told.emit("The data has changed since this plan was made. Press Plan or Replan first.", "warning")
            self.ended.emit()
            return None
        return None if self._job else self._document.result

    def apply(
        self,
        title: str,
        adjust: Callable[[Result], Adjusted | NeedsSearch],
        *,
        may_be_out_of_date: bool = False,
        afterwards: Callable[[], object] | None = None,
    ) -> None:
        if result := self.current(may_be_out_of_date=may_be_out_of_date):
            self._title, self._afterwards = title, afterwards
            self._job = Job(lambda _: adjust(result), self)
            self._job.ended.connect(self._abandon)
            self._job.succeeded.connect(self._take)
            self._job.failed.connect(self._refuse)

    def _abandon(self) -> None:
        if self._job:
            self._job.abandon()
            self._job = None
            self.ended.emit()

    def _take(self, outcome: Adjusted | NeedsSearch) -> None:
        if isinstance(outcome, NeedsSearch):
            self._document.change(self._title, problem=outcome.problem)
            self._planner.start()
        else:
            self._document.change(self._title, problem=outcome.result.shop.problem, result=outcome.result)
        self.told.emit(outcome.note, "info")
        if self._afterwards:
            self._afterwards()

    def _refuse(self, error: Exception) -> None:
        first, *more = str(error).splitlines()
        self.told.emit(f"{first} And {len(more)} more." if more else first, "error")
