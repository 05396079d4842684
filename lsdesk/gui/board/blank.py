"""What the board shows while there is no plan."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from lsdesk.gui.board.boxes import column
from lsdesk.gui.planner import Planner
from lsdesk.gui.theme import icon, label


class Blank(QWidget):
    def __init__(self, planner: Planner) -> None:
        super().__init__()
        self._planner = planner
        self._title, self._hint = label(scale=1.5, bold=True), label(quiet=True)
        self.button = QPushButton(icon("mdi6.play"), "Plan")
        self.button.setMinimumSize(130, 34)
        self.button.clicked.connect(self._plan)
        symbol = QLabel()
        symbol.setPixmap(icon("mdi6.chart-gantt", "disabled").pixmap(72))
        layout = column(self, spacing=10)
        layout.addStretch(2)
        for widget in (symbol, self._title, self._hint, self.button):
            layout.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
        planner.running_changed.connect(self._show)
        self._show(planner.is_running)

    def _plan(self) -> None:
        self._planner.start()

    def _show(self, is_running: bool) -> None:
        self._title.setText("Planning…" if is_running else "No plan yet")
        self._hint.setText(
            "The first plan shows here as soon as there is one."
            if is_running
            else "Planning splits the orders into sublots, and finds each a machine and a time."
        )
        self.button.setEnabled(not is_running)
