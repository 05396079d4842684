"""Making, planning, comparing and adopting scenarios. Each change to them is one step to undo."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QPushButton, QWidget

from lsdesk.files.project import Scenario
from lsdesk.gui.board.boxes import column, row
from lsdesk.gui.document import Document
from lsdesk.gui.messages import Message
from lsdesk.gui.preferences import Preferences
from lsdesk.gui.theme import icon, label
from lsdesk.gui.what_if.adopting import adopt
from lsdesk.gui.what_if.capacity import CapacityDialog, is_valid
from lsdesk.gui.what_if.comparing import ComparisonView
from lsdesk.gui.what_if.editor import ScenarioEditor
from lsdesk.gui.what_if.exporting import export_report
from lsdesk.gui.what_if.naming import CURRENT, NameDialog, unused_name
from lsdesk.gui.what_if.running import Runner, RunningBar
from lsdesk.model.result import Result
from lsdesk.studies.points import Point, Trial
from lsdesk.studies.runner import StudyRunner

_NONE_YET = "A scenario is a copy of your data in which you can change anything. Make one with New."
_BEFORE_REFRESH = " It was made before the last refresh, so refresh again from the newest files."
_ONLY_COMPARED = "The current data was planned again for this comparison only. Your plan on the board is as it was."


class ScenarioPane(QWidget):
    told = Signal(object)  # a Message

    def __init__(self, document: Document, runner: Runner, preferences: Preferences) -> None:
        super().__init__()
        self._document, self._runner, self._preferences = document, runner, preferences
        self._planned: Sequence[Point] = ()  # by the last Plan both, which knows their noise
        self._rival: tuple[Result | None, Result] | None = None  # the live plan, and what Plan both made of it
        self.scenario, self.against = _choice("Scenario"), _choice("Compared with")
        self.new = _button("&New…", self._copy, "plus")
        self.capacity = _button("&Capacity…", self._change_capacity, "plus")
        self.capacity.setToolTip("A new scenario with more or fewer machines, people, tools or hours")
        self.edit = _button("E&dit…", self._edit, "pencil-outline")
        self.rename = _button("&Rename…", self._rename)
        self.delete = _button("De&lete", self._delete)
        self.plan = _button("Plan &both", self._plan_both, "play")
        self.plan.setToolTip("Gives both the same effort, so that the luck of the search does not pass for an effect")
        self.adopt = _button("&Adopt as the plan", self._adopt, "check")
        self.export = _button("E&xport…", self._export, "tray-arrow-up")
        self.running, self.comparison = RunningBar(runner, self), ComparisonView()
        controls, closing = QWidget(), QWidget()
        choices = (self.scenario, label("against", quiet=True), self.against)
        row(
            controls, label("Compare", scale=1.2, bold=True), *choices, self.plan, self.running, spacing=8
        ).insertStretch(4)
        buttons = (self.new, self.capacity, self.edit, self.rename, self.delete, self.adopt, self.export)
        row(closing, *buttons, spacing=8).insertStretch(5)
        column(self, controls, self.comparison, closing, spacing=8).setStretch(1, 1)
        for changed in (self.scenario.activated, self.against.activated, document.changed, runner.running_changed):
            changed.connect(self._refresh)
        document.findings_changed.connect(lambda: self.capacity.setEnabled(is_valid(document)))
        document.scenarios_changed.connect(self._list_names)
        self._list_names()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    @property
    def _chosen(self) -> Scenario | None:
        return next(iter(self._document.scenarios[self.scenario.currentIndex() :]), None)

    @property
    def _base(self) -> Scenario:
        return (self._current, *self._document.scenarios)[self.against.currentIndex()]

    @property
    def _current(self) -> Scenario:
        """With the plan that Plan both made for it, for as long as neither the data nor the live plan changes."""
        problem, result = self._document.problem, self._document.result
        if self._rival:
            live, rival = self._rival
            if (live and live.plan) is (result and result.plan) and rival.shop.problem == problem:
                result = rival
        return Scenario(CURRENT, problem, result)

    def _list_names(self) -> None:
        names = [scenario.name for scenario in self._document.scenarios]
        for choice, listed in ((self.scenario, names), (self.against, [CURRENT, *names])):
            before, known = choice.currentText(), set(map(choice.itemText, range(choice.count())))
            newcomers = [name for name in listed if name not in known and choice is self.scenario]
            choice.clear()
            choice.addItems(listed)
            choice.setCurrentText(newcomers[-1] if newcomers else before)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        base, chosen = self._base, self._chosen
        points = [self._point(each) for each in (base, chosen) if each]
        if chosen is None or chosen is base:
            self.comparison.show_advice("Choose two different scenarios." if chosen else _NONE_YET)
        elif unplanned := [point.label for point in points if point.result is None]:
            whose = "Your current data" if unplanned[-1] == CURRENT else f'"{unplanned[-1]}"'
            self.comparison.show_advice(f"{whose} has no plan yet, or has changed since. Press Plan both.")
        else:
            is_rival = self._rival is not None and base.result is self._rival[1]
            self.comparison.show_points(points[0], points[1], [_ONLY_COMPARED] if is_rival else [])
        for control in (self.scenario, self.against, self.edit, self.rename, self.delete, self.adopt):
            control.setEnabled(chosen is not None)
        self.capacity.setEnabled(is_valid(self._document))
        self.plan.setEnabled(chosen not in (None, base))
        self.plan.setVisible(self._runner.owner is not self)
        self.export.setEnabled(self.comparison.report is not None)

    def _point(self, scenario: Scenario) -> Point:
        result = scenario.result
        if result is None or result.shop.problem.with_settings(name=None) != scenario.problem.with_settings(name=None):
            return Point(scenario.name)
        noise = next((each.noise for each in self._planned if each.result is result), math.inf)
        return Point(scenario.name, result, noise)

    def _replace(self, text: str, old: Scenario, *new: Scenario) -> None:
        scenarios = (each for kept in self._document.scenarios for each in (new if kept is old else [kept]))
        self._document.change(text, scenarios=tuple(scenarios))

    def _copy(self) -> None:
        def create() -> None:
            made = Scenario(dialog.name, document.problem, document.result, document.sources)
            document.change("New scenario", scenarios=(*document.scenarios, made))
            self._edit()

        document, introduction = self._document, "It begins as a copy of the current data, and opens for you to change."
        dialog = NameDialog(
            self, "Create", introduction, unused_name("Scenario", document.scenarios), document.scenarios
        )
        dialog.accepted.connect(create)
        dialog.open()

    def _change_capacity(self) -> None:
        def create() -> None:
            name = unused_name(", ".join(map(str, dialog.changes)), document.scenarios)
            made = Scenario(name, dialog.changed_problem(), document.result, document.sources)
            document.change("New scenario", scenarios=(*document.scenarios, made))

        document = self._document
        dialog = CapacityDialog(
            self, document.problem, "The scenario is the current data with these changes.", "Create"
        )
        dialog.accepted.connect(create)
        dialog.open()

    def _edit(self) -> None:
        if chosen := self._chosen:
            self._runner.abandon()
            editor = ScenarioEditor(self, chosen, self._preferences)
            editor.finished.connect(lambda: self._replace("Edit scenario", chosen, editor.scenario))
            editor.open()

    def _rename(self) -> None:
        if chosen := self._chosen:
            self._runner.abandon()
            others = [each for each in self._document.scenarios if each is not chosen]
            dialog = NameDialog(self, "Rename", "Say what is different in it.", chosen.name, others)
            dialog.accepted.connect(lambda: self._replace("Rename scenario", chosen, replace(chosen, name=dialog.name)))
            dialog.open()

    def _delete(self) -> None:
        if chosen := self._chosen:
            self._replace("Delete scenario", chosen)
            self.told.emit(Message("info", f'"{chosen.name}" is deleted.', {"Undo": self._document.undo_stack.undo}))

    def _adopt(self) -> None:
        if chosen := self._chosen:
            text = f'The data and plan of "{chosen.name}" have taken the place of yours.'
            text += _BEFORE_REFRESH if chosen.sources != self._document.sources else ""
            adopt(self._document, "Adopt scenario", chosen)
            self.told.emit(Message("good", text, {"Undo": self._document.undo_stack.undo}))

    def _export(self) -> None:
        if self.comparison.report and (message := export_report(self.comparison.report, self, self._document.path)):
            self.told.emit(message)

    def _plan_both(self) -> None:
        if chosen := self._chosen:
            base = self._base
            starts = [each.result.plan if each.result else None for each in (base, chosen)]
            trials = [
                Trial(base.name, base.problem, (), starts[0]),
                Trial(chosen.name, chosen.problem, (0,), starts[1]),
            ]
            self._runner.start(self, partial(StudyRunner.plan, trials=trials), self._take_plans, self.told.emit)

    def _take_plans(self, points: Sequence[Point]) -> None:
        """Each plan goes to its scenario, unless that has changed meanwhile. The live plan is left alone."""

        def planned(scenario: Scenario) -> Scenario:
            found = (each.result for each in points if each.label == scenario.name and each.result)
            return next((replace(scenario, result=r) for r in found if r.shop.problem == scenario.problem), scenario)

        document, self._planned = self._document, points
        if rival := planned(Scenario(CURRENT, document.problem)).result:
            self._rival = document.result, rival
        document.change("Plan both", scenarios=tuple(map(planned, document.scenarios)))
        self._refresh()
        if refusals := [f"{point.label}: {point.excuse}" for point in points if point.lack]:
            self.told.emit(Message("error", "\n".join(refusals)))


def _choice(name: str) -> QComboBox:
    choice = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    choice.setMinimumContentsLength(22)
    choice.setAccessibleName(name)
    return choice


def _button(text: str, run: Callable[[], None], symbol: str | None = None) -> QPushButton:
    button = QPushButton(icon(f"mdi6.{symbol}"), text) if symbol else QPushButton(text)
    button.clicked.connect(run)
    return button
