"""Finding the unsplit plan to compare with, where replanning or a study has left none."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Channel, Job
from lsdesk.gui.planner import Planner
from lsdesk.model.figures import Figures
from lsdesk.model.result import Result
from lsdesk.solve.unsplit import best_unsplit
from lsdesk.solve.worker import call_in_worker

_PAUSE_MS = 500  # the next change often follows at once


class GainFinder(QObject):
    busy_changed = Signal()

    def __init__(self, document: Document, planner: Planner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._planner = document, planner
        self._job: Job | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._search)
        document.changed.connect(self._begin_anew)
        planner.running_changed.connect(self._begin_anew)
        self._begin_anew()

    @property
    def is_busy(self) -> bool:
        return self._job is not None or self._pause.isActive() or self._planner.is_running

    def _begin_anew(self) -> None:
        self._pause.stop()
        result = self._document.result
        if result and result.unsplit is None and not self._planner.is_running and not self._document.is_out_of_date:
            self._pause.start()
        self._end()

    def _search(self) -> None:
        result, seconds = self._document.result, self._planner.seconds
        assert result

        def work(channel: Channel) -> Result:
            unsplit: Figures | None = result.figures
            if any(count > 1 for count in result.plan.sublot_counts.values()):
                unsplit = call_in_worker(
                    best_unsplit, result.shop.problem, seconds=seconds, stop=channel.stopping.is_set
                )
            return replace(result, unsplit=unsplit)

        self._job = Job(work, self)
        self._job.ended.connect(self._end)
        self._job.succeeded.connect(self._document.annotate)

    def _end(self) -> None:
        if self._job:
            self._job.abandon()
            self._job = None
        self.busy_changed.emit()
