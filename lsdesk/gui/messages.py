"""Telling the user something without stopping them, and asking when there is no way round it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMessageBox, QPushButton, QSizePolicy, QWidget

from lsdesk.gui.actions import action, button_for
from lsdesk.gui.theme import icon, label, tone

CANCEL = "Cancel"

_SYMBOLS = {"error": "alert-circle", "warning": "alert", "info": "information", "good": "check-circle"}
_MOST_LINES = 6
_LONGEST_LINE = 500


@dataclass(frozen=True)
class Message:
    tone: str
    text: str
    offers: Mapping[str, Callable[[], object]] = field(default_factory=dict)  # a button for each


class MessageBar(QWidget):
    def __init__(self, *, is_lasting: bool = False) -> None:
        """A lasting message tells of a state: it stays until its owner clears it, whatever the user clicks."""
        super().__init__()
        self._is_lasting = is_lasting
        self.message: Message | None = None
        self.buttons: dict[str, QPushButton] = {}
        self._symbol = QLabel()
        self._text = label(wrap=True)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._offers = QHBoxLayout()
        close = button_for(action(self, "Close", self.clear, symbol="close"))
        close.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        layout = QHBoxLayout(self)
        layout.setSpacing(10)
        layout.setContentsMargins(16, 6, 8, 6)
        layout.addWidget(self._symbol)
        layout.addWidget(self._text, stretch=1)
        layout.addLayout(self._offers)
        layout.addWidget(close)
        close.setHidden(is_lasting)
        self.hide()

    def tell(self, message: Message) -> None:
        self.clear()
        self.message = message
        lines = [
            line if len(line) < _LONGEST_LINE else f"{line[:_LONGEST_LINE]}…" for line in message.text.splitlines()
        ]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1 :] = [f"… and {len(lines) - _MOST_LINES + 1} more."]
        self._text.setText("\n".join(lines))
        self._symbol.setPixmap(icon(f"mdi6.{_SYMBOLS[message.tone]}", message.tone).pixmap(20))
        for title, run in message.offers.items():
            self.buttons[title] = QPushButton(title)
            self.buttons[title].clicked.connect(partial(self._take_offer, run))
            self._offers.addWidget(self.buttons[title])
        self.show()

    def add_remark(self, text: str) -> None:
        """Good news, which joins other good news that is on show."""
        if self.message and self.message.tone == "good":
            self.tell(replace(self.message, text=f"{self.message.text}\n{text}"))
        else:
            self.tell(Message("good", text))

    def clear(self) -> None:
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.message, self.buttons = None, {}
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.message:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), tone(self.message.tone, alpha=36))

    def _take_offer(self, run: Callable[[], object]) -> None:
        if not self._is_lasting:
            self.clear()
        run()


def ask(parent: QWidget, question: str, *answers: str) -> str:
    """One of `answers`, of which the first is the default, or CANCEL."""
    box = QMessageBox(QMessageBox.Icon.Warning, "lsdesk", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {box.addButton(answer, QMessageBox.ButtonRole.AcceptRole): answer for answer in answers}
    box.addButton(CANCEL, QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(next(iter(buttons)))
    box.exec()
    answer = next((answer for button, answer in buttons.items() if button is box.clickedButton()), CANCEL)
    box.deleteLater()
    return answer
