"""The questions at the side, and the answer to the chosen one."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QStackedWidget

from lsdesk.gui.document import Document
from lsdesk.gui.page import Page
from lsdesk.gui.planner import Planner
from lsdesk.gui.preferences import Preferences
from lsdesk.gui.what_if.running import Runner
from lsdesk.gui.what_if.scenarios import ScenarioPane
from lsdesk.gui.what_if.study import StudyPane
from lsdesk.studies.catalogue import STUDIES

_LIST_WIDTH = 190


class WhatIfPage(Page):
    told = Signal(object)  # a Message

    def __init__(self, document: Document, planner: Planner, preferences: Preferences) -> None:
        super().__init__("What if", "Click a question. Your data and plan stay as they are until you adopt an answer.")
        self.runner = Runner(document, planner, self)
        self.studies = {name: StudyPane(name, document, self.runner) for name in STUDIES}
        self.scenarios = ScenarioPane(document, self.runner, preferences)
        self.questions = QListWidget()
        self.questions.setAccessibleName("Questions")
        self.questions.setWordWrap(True)
        self.questions.setFixedWidth(_LIST_WIDTH)
        self.questions.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.questions.setStyleSheet("QListWidget::item { padding-left: 6px; padding-right: 4px; }")
        self._panes = QStackedWidget()
        titles = [*(study.question for study in STUDIES.values()), "Compare scenarios"]
        panes: list[StudyPane | ScenarioPane] = [*self.studies.values(), self.scenarios]
        for title, pane in zip(titles, panes, strict=True):
            QListWidgetItem(title, self.questions).setSizeHint(QSize(0, 2 * self.fontMetrics().height() + 16))
            self._panes.addWidget(pane)
            pane.told.connect(self.told)
        beside = QHBoxLayout()
        beside.setSpacing(14)
        beside.addWidget(self.questions)
        beside.addWidget(self._panes, stretch=1)
        self.body.addLayout(beside, stretch=1)
        self.setFocusProxy(self.questions)
        self.questions.currentRowChanged.connect(self._panes.setCurrentIndex)
        self.questions.itemClicked.connect(self._ask)
        self.questions.itemActivated.connect(self._ask)
        self.questions.setCurrentRow(0)

    def _ask(self) -> None:
        if isinstance(pane := self._panes.currentWidget(), StudyPane):
            pane.ask_if_open()
