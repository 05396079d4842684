"""A scenario in a window of its own, with all the tables, the rules and the board."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QStatusBar, QWidget

from lsdesk.files.project import Project, Scenario
from lsdesk.gui.actions import action, button_for
from lsdesk.gui.board.boxes import column
from lsdesk.gui.document import Document
from lsdesk.gui.messages import MessageBar
from lsdesk.gui.planner import Planner
from lsdesk.gui.planning import PlanningControls
from lsdesk.gui.preferences import Preferences
from lsdesk.gui.tables.cell_editor import commit_typing
from lsdesk.gui.toolbar import Toolbar
from lsdesk.gui.workspace import Workspace


class ScenarioEditor(QDialog):
    """However it is closed, the changes are kept: the main window undoes them in one step."""

    def __init__(self, parent: QWidget, scenario: Scenario, preferences: Preferences) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Scenario: {scenario.name.replace('[*]', '[*][*]')}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(parent.window().size() * 0.94)
        self._edited = scenario
        self.document = Document()
        self.document.setParent(self)
        self.planner = Planner(self.document)
        self.planning = PlanningControls(self.document, self.planner, preferences, self)
        self.workspace, messages, status = Workspace(self.document, self.planner), MessageBar(), QStatusBar()
        stack = self.document.undo_stack
        undo = action(self, "Undo", stack.undo, "Ctrl+Z", symbol="undo")
        redo = action(self, "Redo", stack.redo, "Ctrl+Y", "Ctrl+Shift+Z", symbol="redo")
        for command, can_change in ((undo, stack.canUndoChanged), (redo, stack.canRedoChanged)):
            command.setEnabled(False)
            can_change.connect(command.setEnabled)
        self.finish = action(self, "Done", self.accept, "Ctrl+W", symbol="check")
        self.toolbar = Toolbar([[undo, redo]], self.planning, self.finish)
        status.addWidget(self.planning.bar)
        status.addWidget(self.planning.status, stretch=1)
        for reminder in (self.workspace.left_out.reminder, self.workspace.problems.toggle):
            status.addPermanentWidget(button_for(reminder))
        column(self, self.toolbar, self.workspace, status).setStretch(1, 1)
        messages.float_over(self.workspace.page_area)
        self.planning.bar.hide()
        self.planning.told.connect(messages.tell)
        self.workspace.told.connect(messages.tell)
        self.planning.refused.connect(self.workspace.explain_refusal)
        self.document.changed.connect(messages.clear)
        self.document.load(Project(scenario.problem, scenario.result))
        self.workspace.navigation.go_to("orders").setFocus()

    @property
    def scenario(self) -> Scenario:
        return replace(self._edited, problem=self.document.problem, result=self.document.result)

    def done(self, outcome: int) -> None:
        commit_typing(self)
        self.planner.stop_now()
        super().done(outcome)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # Escape and Return belong to the tables, and close nothing
