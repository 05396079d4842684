"""What the window shows while nothing is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QFrame, QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from lsdesk.files.examples import examples
from lsdesk.gui.theme import icon, label

_COLUMN_WIDTH = 470
_RECENT_SHOWN = 4


class Card(QAbstractButton):
    """A large button with a title and a line of explanation."""

    def __init__(self, title: str, detail: str, symbol: str, run: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setAccessibleDescription(detail)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.clicked.connect(lambda: run())
        self._icon = icon(f"mdi6.{symbol}", "info")
        texts = QVBoxLayout(self)
        texts.setSpacing(1)
        texts.setContentsMargins(56, 9, 12, 9)
        texts.addWidget(label(title, bold=True, wrap=True))
        texts.addWidget(label(detail, quiet=True, wrap=True))

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = self.palette()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(palette.link() if self.underMouse() or self.hasFocus() else palette.mid(), 1))
            painter.setBrush(palette.base())
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            self._icon.paint(painter, 14, self.height() // 2 - 14, 28, 28)


class StartPage(QScrollArea):
    example_chosen = Signal(object)  # its Path
    recent_chosen = Signal(object)

    def __init__(self, open_file: QAction, template: QAction, new: QAction, recent: list[str]) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        own = _column(
            "Your shop",
            Card(
                "Open a workbook or project",
                "Or drop the file on this window.",
                "folder-open-outline",
                open_file.trigger,
            ),
            Card(
                "Get the template",
                "A workbook to fill in, with help in each column.",
                "microsoft-excel",
                template.trigger,
            ),
            Card("Start with empty tables", "Type the data here, or paste it from Excel.", "table-edit", new.trigger),
        )
        if recent:
            own.addWidget(_heading("Recent"))
        for path in map(Path, recent[:_RECENT_SHOWN]):
            folder = self.fontMetrics().elidedText(str(path.parent), Qt.TextElideMode.ElideMiddle, _COLUMN_WIDTH - 110)
            own.addWidget(Card(path.name, folder, "history", partial(self.recent_chosen.emit, path)))
        samples = _column(
            "Examples",
            *(
                Card(each.title, each.description, "chart-gantt", partial(self.example_chosen.emit, each.path))
                for each in examples()
            ),
        )
        columns = QHBoxLayout()
        columns.setSpacing(28)
        for column in (own, samples):
            column.addStretch()
            columns.addLayout(column, stretch=1)
        sheet = QWidget()
        sheet.setMaximumWidth(2 * _COLUMN_WIDTH + 60)
        layout = QVBoxLayout(sheet)
        layout.setContentsMargins(16, 24, 16, 12)
        layout.addWidget(label("lsdesk", scale=2.4, bold=True))
        layout.addWidget(
            label("Split orders into sublots, so that their steps overlap and they finish sooner.", quiet=True)
        )
        layout.addLayout(columns, stretch=1)
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setWidget(sheet)


def _heading(text: str) -> QLabel:
    heading = label(text, scale=1.15, bold=True)
    heading.setContentsMargins(0, 14, 0, 0)
    return heading


def _column(title: str, *cards: Card) -> QVBoxLayout:
    column = QVBoxLayout()
    column.setSpacing(8)
    for widget in (_heading(title), *cards):
        column.addWidget(widget)
    return column
