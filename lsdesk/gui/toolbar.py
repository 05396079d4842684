"""The commands of every day, in the order in which they are used."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from lsdesk.gui.planning import PlanningControls
from lsdesk.gui.theme import label


class Toolbar(QToolBar):
    def __init__(self, groups: Iterable[Sequence[QAction]], planning: PlanningControls, export: QAction) -> None:
        super().__init__("Main commands")
        self.setMovable(False)
        self.setIconSize(QSize(20, 20))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggleViewAction().setVisible(False)
        for group in groups:
            self.addActions(group)
            self.addSeparator()
        self.addActions([planning.plan, planning.stop])
        for title, choice in (("Goal", planning.goal), ("Search for", planning.time_limit)):
            caption = label(title, quiet=True)
            caption.setContentsMargins(12, 0, 6, 0)
            self.addWidget(caption)
            self.addWidget(choice)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addAction(export)
        for button in self.findChildren(QToolButton):
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)  # for those that have a menu
