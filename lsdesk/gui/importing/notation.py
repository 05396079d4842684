"""The preview's row of questions on how the file writes numbers, dates and letters."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QWidget

from lsdesk.gui.importing.attempt import Attempt
from lsdesk.gui.importing.columns import Picker
from lsdesk.gui.theme import label, tone

_TOPICS: dict[str, tuple[str, dict[str, str]]] = {
    "decimal": ("Numbers", {"comma": "Decimal comma: 1.234,5", "point": "Decimal point: 1,234.5"}),
    "dates": ("Dates", {"dmy": "Day first: 31/12/2027", "mdy": "Month first: 12/31/2027"}),
    "encoding": (
        "Letters",
        {
            "cp1252": "Western (Windows)",
            "cp850": "Western (DOS)",
            "mac_roman": "Western (Mac)",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1253": "Greek",
            "cp1254": "Turkish",
            "cp932": "Japanese",
            "gbk": "Simplified Chinese",
        },
    ),
}


class NotationBar(QWidget):
    picked = Signal(str, object)  # a field of Choices, and its value

    def __init__(self) -> None:
        super().__init__()
        self.pickers = {topic: Picker({"": "", **options}, title) for topic, (title, options) in _TOPICS.items()}
        self._labels = {topic: label(title) for topic, (title, _) in _TOPICS.items()}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for topic, picker in self.pickers.items():
            picker.picked.connect(partial(self.picked.emit, topic))
            row.addWidget(self._labels[topic])
            row.addWidget(picker)
            row.addSpacing(12)
        row.addStretch()

    def show_attempt(self, attempt: Attempt, questions: set[str]) -> None:
        for topic, picker in self.pickers.items():
            is_asked, caption = topic in questions, self._labels[topic]
            picker.setItemText(0, "Choose…" if is_asked else "As the file shows")
            picker.show_value(getattr(attempt.choices, topic))
            palette, font = self.palette(), self.font()
            if is_asked:
                palette.setColor(QPalette.ColorRole.WindowText, tone("error"))
                font.setBold(True)
            caption.setPalette(palette)
            caption.setFont(font)
        for widget in (self._labels["encoding"], self.pickers["encoding"]):
            widget.setVisible(attempt.has_guessed_encoding or attempt.choices.encoding is not None)
