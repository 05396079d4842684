"""The page's one piece of background work, and the controls that show it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QProgressBar, QPushButton, QSizePolicy, QWidget

from lsdesk.gui.board.boxes import row
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Channel, Job
from lsdesk.gui.messages import Message
from lsdesk.gui.planner import Planner
from lsdesk.gui.theme import icon, label
from lsdesk.model.errors import DataError, LsdeskError
from lsdesk.model.plan import Plan
from lsdesk.studies.runner import StudyRunner
from lsdesk.studies.searches import Interim
from lsdesk.studies.time_budget import format_seconds
from lsdesk.studies.worker import run_in_worker

_STEPS = 1000


class Runner(QObject):
    """One search at a time, Plan included: whatever shares the cores with a study skews its effort."""

    running_changed = Signal()
    progressed = Signal(object)  # an Interim

    def __init__(self, document: Document, planner: Planner, parent: QObject) -> None:
        super().__init__(parent)
        self.study_runner = StudyRunner()
        self.owner: QObject | None = None  # for whom it runs
        self._planner = planner
        self._job: Job | None = None
        self._runs = 0
        document.loaded.connect(self.abandon)
        planner.running_changed.connect(self._give_way)

    def start(
        self,
        owner: QObject,
        work: Callable[[StudyRunner], object],
        on_answer: Callable[[Any], None],
        on_error: Callable[[Message], None],
        *,
        seconds: float | None = None,
        start_from: Plan | None = None,
    ) -> None:
        self.abandon()
        self._planner.stop_now()
        # Each run has another seed.
        study_runner = replace(self.study_runner, seconds=seconds, start_from=start_from, seed=self._runs)
        self._runs += 1

        def run(channel: Channel) -> object:
            return run_in_worker(work, replace(study_runner, stop=channel.stopping.is_set, on_interim=channel.report))

        def fail(error: LsdeskError) -> None:
            text = f"The data has errors. Fix them first.\n{error}" if isinstance(error, DataError) else str(error)
            on_error(Message("error", text))

        self.owner, self._job = owner, Job(run, self)
        self._job.progressed.connect(self.progressed)
        self._job.ended.connect(self.abandon)
        self._job.succeeded.connect(on_answer)
        self._job.failed.connect(fail)
        self.running_changed.emit()

    def stop(self) -> None:
        """The work still answers, with what it has."""
        if self._job:
            self._job.channel.stopping.set()

    def abandon(self) -> None:
        if self._job:
            self._job.abandon()
            self.owner = self._job = None
            self.running_changed.emit()

    def _give_way(self, is_planning: bool) -> None:
        if is_planning:
            self.stop()


class RunningBar(QWidget):
    """In sight while the runner works for `owner`."""

    def __init__(self, runner: Runner, owner: QObject) -> None:
        super().__init__()
        self._runner, self._owner = runner, owner
        self._bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self._bar.setFixedSize(100, 12)
        self._status = label(quiet=True)
        self.stop = QPushButton(icon("mdi6.stop"), "Stop")
        self.stop.clicked.connect(runner.stop)
        self.stop.clicked.connect(lambda: self.stop.setEnabled(False))
        row(self, self._status, self._bar, self.stop, spacing=8)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        runner.running_changed.connect(self._begin)
        runner.progressed.connect(self._advance)
        self.hide()

    def _begin(self) -> None:
        self._advance(Interim(0, None))
        self.stop.setEnabled(True)
        self.setVisible(self._runner.owner is self._owner)

    def _advance(self, interim: Interim) -> None:
        self._bar.setValue(round(interim.fraction * _STEPS))
        left = f"{format_seconds(math.ceil(interim.seconds_left))} left" if 0 < interim.seconds_left < math.inf else ""
        self._status.setText("Preparing the search, once…" if interim.preparing else left)
