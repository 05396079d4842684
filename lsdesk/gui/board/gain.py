"""Going on with the unsplit search in the background, so that the gain from splitting is an honest one."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Channel, Job
from lsdesk.gui.planner import Planner
from lsdesk.model.details import differ_only_in_details
from lsdesk.model.figures import Figures
from lsdesk.model.headline import goal_difference
from lsdesk.model.result import Result
from lsdesk.solve.unsplit import best_unsplit
from lsdesk.solve.worker import call_in_worker

_PAUSE_MS = 500  # the next change often follows at once


class GainFinder(QObject):
    """It searches after each Plan, and whenever the plan on show has no unsplit plan to compare with."""

    changed = Signal()

    def __init__(self, document: Document, planner: Planner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._planner = document, planner
        self._job: Job | None = None
        self._basis: Result | None = None  # the plan for whose data it searches, or has searched
        self._found: Result | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._search)
        document.changed.connect(self._follow)
        planner.running_changed.connect(self._follow)
        planner.finished.connect(self._begin)
        self._follow()

    @property
    def is_searching(self) -> bool:
        return self._job is not None or self._pause.isActive()

    @property
    def is_busy(self) -> bool:
        return self.is_searching or self._planner.is_running

    @property
    def better(self) -> Result | None:
        """An unsplit plan that beats the one on show. A running plan is not given up for it."""
        found, result = self._found, self._document.result
        if not found or not result or result.shop.now or result.shop.begun or result.shop.pins:
            return None
        is_better = (
            found.objective < result.objective and goal_difference(result.shop, found.figures, result.figures) > 0
        )
        return found if is_better else None

    def _follow(self) -> None:
        """A change by hand leaves the search alone, as long as the data stays the same."""
        result = self._document.result
        if self._planner.is_running or self._document.is_out_of_date or not _same_data(self._basis, result):
            self._drop()
        if result and result.unsplit is None and not self._job:
            self._begin()
        self.changed.emit()

    def _begin(self) -> None:
        self._drop()
        if self._document.result and not self._planner.is_running and not self._document.is_out_of_date:
            self._basis = self._document.result
            self._pause.start()
        self.changed.emit()

    def _search(self) -> None:
        result, seconds = self._document.result, self._planner.seconds
        assert result

        def work(channel: Channel) -> Result | None:
            if all(count == 1 for count in result.plan.sublot_counts.values()):
                return result
            figures: Figures | None = call_in_worker(
                best_unsplit, result.shop.problem, seconds=seconds, stop=channel.stopping.is_set
            )
            return figures and replace(result, figures=figures)

        self._job = Job(work, self)
        self._job.ended.connect(self._end)
        self._job.succeeded.connect(self._take)

    def _take(self, found: Result | None) -> None:
        result, self._found = self._document.result, None
        if found and result and (result.unsplit is None or found.objective < result.unsplit.objective):
            self._document.annotate(replace(result, unsplit=found.figures))
        self.changed.emit()

    def _drop(self) -> None:
        self._pause.stop()
        self._basis = self._found = None
        self._end()

    def _end(self) -> None:
        if self._job:
            self._job.abandon()
            self._job = None
            self.changed.emit()


def _same_data(one: Result | None, other: Result | None) -> bool:
    if not one or not other:
        return False
    return differ_only_in_details(*(each.shop.problem.with_rows("pins", ()) for each in (one, other)))
