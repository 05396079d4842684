"""Plan, Stop, the goal, the method and the progress of planning."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QComboBox, QProgressBar, QSizePolicy, QWidget

from lsdesk.files.importing.first_plan import with_goal
from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import awaited
from lsdesk.gui.messages import Message
from lsdesk.gui.planner import MethodError, Planner, check_exact
from lsdesk.gui.preferences import Preferences
from lsdesk.gui.rules import Choice
from lsdesk.gui.tables.cell_editor import commit_typing
from lsdesk.gui.theme import icon, label
from lsdesk.model.clock import Clock
from lsdesk.model.errors import DataError, LsdeskError
from lsdesk.model.headline import provenance_in_words
from lsdesk.model.result import Ending, Progress, Result
from lsdesk.model.settings import SETTINGS
from lsdesk.model.wording import format_duration

_TIME_LIMITS = (3, 10, 30, 60, 300)
_METHODS = {
    "auto": ("Automatic", "The fast search, joined by the exact model where the shop is small enough for it."),
    "heuristic": ("Fast search", "Heuristics alone. They take any shop of any size."),
    "exact": ("Exact (PuLP)", "A mixed-integer model. It can prove a plan best, but only of a small shop."),
}
_MORE_TIME = 3  # times as long
_STEPS = 1000
_USUAL_ENDING = "Planned for {}. Plan again to go on from this plan."
_UNPREPARED = "Planned for {}, with a search that was still being prepared. Plan again in a minute for a better plan."
_ENDINGS: dict[Ending | None, str] = {
    Ending.BOUND_MET: "Planned in {}. No plan can be better.",
    Ending.STOPPED: "Stopped after {}. The best plan so far is kept.",
}


class PlanningControls(QObject):
    told = Signal(object)  # a Message
    refused = Signal()  # the data has errors, which the workspace explains

    def __init__(self, document: Document, planner: Planner, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self.document = document
        self._planner = planner
        self._preferences = preferences
        self._window = window
        self.plan = action(window, "&Plan", self._start, "F5")
        self.plan.setIcon(icon("mdi6.play", "good"))
        self.plan_afresh = action(window, "Plan a&fresh, this once", partial(self._start, afresh=True), "Ctrl+F5")
        self.plan_afresh.setStatusTip("Plans with no regard to the current plan, its steadiness or its frozen span.")
        self.stop = action(window, "&Stop", planner.stop, "Shift+F5", symbol="stop")
        self.goal = Choice(SETTINGS.by_key["objective"])
        self.goal.setAccessibleName("Goal")
        self.method = QComboBox()
        self.method.setAccessibleName("Method")
        self.method.setToolTip("The method that Plan uses")
        for number, (method, (name, tip)) in enumerate(_METHODS.items()):
            self.method.addItem(name, method)
            self.method.setItemData(number, tip, Qt.ItemDataRole.ToolTipRole)
        self.time_limit = QComboBox()
        self.time_limit.setAccessibleName("Time limit")
        self.time_limit.setToolTip("How long Plan may search at most")
        planner.seconds = max(1.0, preferences.seconds)
        for seconds in sorted({*_TIME_LIMITS, planner.seconds}):
            self.time_limit.addItem(_seconds(seconds), float(seconds))
        self.time_limit.setCurrentIndex(self.time_limit.findData(planner.seconds))
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self.bar.setMaximumWidth(180)
        self.bar.setMaximumHeight(12)
        self.status = label()
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._was_preparing, self._failure = False, ""

        self.goal.activated.connect(self._set_goal)
        self.method.activated.connect(self._choose_method)
        document.loaded.connect(partial(self._set_method, "auto"))
        self.time_limit.activated.connect(self._set_time_limit)
        document.problem_changed.connect(self._show_goal)
        document.changed.connect(self.status.clear)
        planner.running_changed.connect(self._show_running)
        planner.progressed.connect(self._show_progress)
        planner.finished.connect(self._show_ending)
        planner.failed.connect(self._show_failure)
        self._show_goal()
        self._show_running(False)

    def _start(self, *, afresh: bool = False, seconds: float | None = None) -> None:
        commit_typing(self._window)
        if not self.document.is_checking and any(finding.is_error for finding in self.document.findings):
            self._show_failure(DataError(self.document.findings))
        else:
            self._planner.start(afresh=afresh, seconds=seconds)

    def _set_goal(self) -> None:
        if (goal := self.goal.currentData()) != self.document.problem.setting("objective"):
            self.document.change("Change Goal", problem=with_goal(self.document.problem, goal))

    def _choose_method(self) -> None:
        method = self.method.currentData()
        try:
            if method == "exact":
                with suppress(DataError):  # Plan asks again, once the data is valid
                    awaited(partial(check_exact, self.document.problem), self)
        except MethodError as error:
            method = self._planner.method
            self.told.emit(Message("warning", str(error)))
        self._set_method(method)

    def _set_method(self, method: str) -> None:
        self._planner.method = method
        self.method.setCurrentIndex(self.method.findData(method))

    def _plan_automatically(self) -> None:
        self._set_method("auto")
        self._start()

    def _set_time_limit(self) -> None:
        self._planner.seconds = self._preferences.seconds = self.time_limit.currentData()

    def _show_goal(self) -> None:
        self.goal.setCurrentIndex(self.goal.findData(self.document.problem.setting("objective")))

    def _show_running(self, is_running: bool) -> None:
        self.plan.setEnabled(not is_running)
        self.plan_afresh.setEnabled(not is_running)
        self.stop.setEnabled(is_running)
        self.bar.setValue(0)
        self.bar.setVisible(is_running)
        self.status.setText("Planning…" if is_running else "")

    def _show_progress(self, progress: Progress) -> None:
        self.bar.setValue(round(progress.fraction * _STEPS))
        self._was_preparing, self._failure = progress.preparing and not progress.failure, progress.failure
        text = "Improving the plan" if progress.best else "Looking for a first plan"
        note = " The search is being prepared, once after installing, and is slower meanwhile."
        self.status.setText(f"{text}… {progress.seconds:.0f} s.{note if self._was_preparing else ''}")

    def _show_ending(self, result: Result | None) -> None:
        if result is None:
            self.status.setText("Stopped before a plan was found.")
        else:
            text = _ENDINGS.get(result.ending, _UNPREPARED if self._was_preparing else _USUAL_ENDING)
            self.status.setText(f"{text.format(_seconds(result.seconds))} {provenance_in_words(result)}".strip())
            if result.is_improving and result.ending is Ending.TIME_LIMIT and not self._failure:
                self._offer_more_time(_MORE_TIME * max(self._planner.seconds, round(result.seconds, -1)))
        if self._failure:
            self.told.emit(Message("warning", self._failure))

    def _offer_more_time(self, seconds: float) -> None:
        offers = {f"Search {_seconds(seconds)} more": partial(self._start, seconds=seconds)}
        self.told.emit(Message("info", "The plan was still improving fast when the time ran out.", offers))

    def _show_failure(self, error: LsdeskError) -> None:
        if isinstance(error, DataError):
            self.refused.emit()
        else:
            offers = {"Plan with Automatic": self._plan_automatically} if self._planner.method == "exact" else {}
            self.told.emit(Message("error", str(error), offers))


def _seconds(seconds: float) -> str:
    return format_duration(Clock("s"), seconds)
