"""Going on with the unsplit search in the background, so that the gain from splitting is an honest one."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Channel, Job
from lsdesk.gui.planner import Planner
from lsdesk.model.details import differ_only_in_details
from lsdesk.model.features import Feature
from lsdesk.model.figures import Figures
from lsdesk.model.headline import goal_difference
from lsdesk.model.plan import Plan
from lsdesk.model.result import Result
from lsdesk.model.verify import verify
from lsdesk.solve.unsplit import search_unsplit
from lsdesk.solve.worker import call_in_worker

_PAUSE_MS = 500  # the next change often follows at once
_COMMITTED = {Feature.REPLANNING, Feature.REPORTED_WORK, Feature.PINS}


class _Unsplit(NamedTuple):
    figures: Figures
    plan: Plan | None  # if it could take the place of the plan on show


class GainFinder(QObject):
    """It searches after each Plan, and whenever the plan on show has no unsplit plan to compare with."""

    changed = Signal()

    def __init__(self, document: Document, planner: Planner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._planner = document, planner
        self._job: Job | None = None
        self._basis: Result | None = None  # a plan for the data that the search is about
        self._found: _Unsplit | None = None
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
    def better(self) -> Plan | None:
        """An unsplit plan that beats the one on show. A plan that is running or has pins is not given up for it."""
        found, result = self._settled, self._document.result
        if not found or not result or result.shop.features & _COMMITTED or found.figures.objective >= result.objective:
            return None
        return found.plan if goal_difference(result.shop, found.figures, result.figures) > 0 else None

    @property
    def _settled(self) -> _Unsplit | None:
        """What was found, unless the plan on show is still a search's."""
        return None if self._planner.is_running or self._document.is_previewing else self._found

    def _follow(self) -> None:
        """What it has found outlasts changes by hand, undoing and Plan, as long as the data stays the same."""
        result = None if self._document.is_out_of_date else self._document.result
        is_other = not _same_data(self._basis, result)
        if is_other:
            self._basis, self._found = result, None
        if is_other or self._planner.is_running:
            self._end()
        self._take(_Unsplit(result.unsplit, None) if result and result.unsplit else None)
        if not self._found and not self._job:
            self._begin()

    def _begin(self) -> None:
        self._end()
        if self._basis and not self._planner.is_running:
            self._pause.start()
            self.changed.emit()

    def _search(self) -> None:
        result, seconds = self._document.result, self._planner.seconds
        assert result
        shop = result.shop

        def work(channel: Channel) -> _Unsplit | None:
            if all(count == 1 for count in result.plan.sublot_counts.values()):
                return _Unsplit(result.figures, None)
            found: Result | None = call_in_worker(
                search_unsplit, shop.problem, seconds=seconds, stop=channel.stopping.is_set, start_from=result.plan
            )
            # It lifts the limits that force a split, so its plan may be good for comparing only.
            return _Unsplit(found.figures, None if verify(shop, found.plan) else found.plan) if found else None

        self._job = Job(work, self)
        self._job.ended.connect(self._end)
        self._job.succeeded.connect(self._take)

    def _take(self, found: _Unsplit | None) -> None:
        self._found = min(filter(None, (self._found, found)), key=lambda each: each.figures.objective, default=None)
        result, found = self._document.result, self._settled
        if found and result and (result.unsplit is None or found.figures.objective < result.unsplit.objective):
            self._document.annotate(replace(result, unsplit=found.figures))
        self.changed.emit()

    def _end(self) -> None:
        self._pause.stop()
        if self._job:
            self._job.abandon()
            self._job = None
        self.changed.emit()


def _same_data(one: Result | None, other: Result | None) -> bool:
    if not one or not other:
        return False
    return differ_only_in_details(*(each.shop.problem.with_rows("pins", ()) for each in (one, other)))
