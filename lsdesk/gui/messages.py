"""Telling the user something without stopping them, and asking when there is no way round it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QLabel, QMessageBox, QPushButton, QSizePolicy, QWidget

from lsdesk.gui.actions import action, button_for
from lsdesk.gui.theme import icon, label, tone

CANCEL = "Cancel"

_SYMBOLS = {"error": "alert-circle", "warning": "alert", "info": "information", "good": "check-circle"}
_MOST_LINES = 6
_LONGEST_LINE = 500
_NEWS_MS = 20_000  # mere news goes by itself, as it covers part of the page
_WIDEST, _MARGIN = 980, 18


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
        self._room: QWidget | None = None
        self._is_at_top = False
        self.message: Message | None = None
        self.buttons: dict[str, QPushButton] = {}
        self._expiry = QTimer(self, singleShot=True, interval=_NEWS_MS)
        self._expiry.timeout.connect(self.clear)
        self._symbol = QLabel()
        self._text = label(wrap=True)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._offers = QHBoxLayout()
        close = button_for(action(self, "Close", self.clear, symbol="close"))
        close.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self._layout = layout = QHBoxLayout(self)
        layout.setSpacing(10)
        layout.setContentsMargins(16, 6, 8, 6)
        layout.addWidget(self._symbol)
        layout.addWidget(self._text, stretch=1)
        layout.addLayout(self._offers)
        layout.addWidget(close)
        close.setHidden(is_lasting)
        self.hide()

    def float_over(self, room: QWidget, *, at_top: bool = False) -> None:
        """From now on it lies over the foot of `room`, and so shifts nothing when it comes and goes."""
        if self._room:
            self._room.removeEventFilter(self)
        self._room, self._is_at_top = room, at_top
        self.setParent(room)
        room.installEventFilter(self)
        if self.message:
            self.tell(self.message)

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
            self.buttons[title].show()  # now, so that it is measured
        self.show()
        self.place()
        if message.tone == "info" and not (message.offers or self._is_lasting):
            self._expiry.start()

    def add_remark(self, text: str) -> None:
        """Good news, which joins what is on show unless that is an error."""
        if self.message and self.message.tone != "error":
            self.tell(replace(self.message, text=f"{self.message.text}\n{text}"))
        else:
            self.tell(Message("good", text))

    def clear(self) -> None:
        self._expiry.stop()
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.message, self.buttons = None, {}
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self.place()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.message:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(tone(self.message.tone))
                for brush in (self.palette().base(), tone(self.message.tone, alpha=36)):
                    painter.setBrush(brush)
                    painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)

    def place(self) -> None:
        if not (room := self._room) or not self.message:
            return
        self._layout.invalidate()
        needed = self._layout.minimumSize().width() + self.fontMetrics().size(0, self._text.text()).width() + _MARGIN
        width = min(needed, _WIDEST, room.width() - 2 * _MARGIN)
        head = QRect((room.width() - width) // 2, _MARGIN // 3, width, self._layout.heightForWidth(width))
        footers = (each.mapTo(room, QPoint()).y() for each in room.findChildren(Footer) if each.isVisible())
        foot = head.translated(0, min(footers, default=room.height()) - _MARGIN - head.bottom())
        self.setGeometry(head if self._is_at_top or foot.intersects(_cursor_in(room)) else foot)
        self.raise_()

    def _take_offer(self, run: Callable[[], object]) -> None:
        if not self._is_lasting:
            self.clear()
        run()


class Footer(QWidget):
    """What stands at the foot of a page and is too important to be covered. Messages float above it."""

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide, QEvent.Type.Move):
            for bar in self.window().findChildren(MessageBar):
                QTimer.singleShot(0, bar, bar.place)
        return super().event(event)


def _cursor_in(room: QWidget) -> QRect:
    """The row in which the user is working, which a message must not cover."""
    view = room.focusWidget()
    if not isinstance(view, QAbstractItemView) or not view.isVisible():
        return QRect()
    cell = view.visualRect(view.currentIndex()).translated(view.viewport().mapTo(room, QPoint()))
    return QRect(0, cell.top(), room.width(), cell.height())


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
