"""A sentence that floats over the foot of the chart for a while, so that nothing shifts under the pointer."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLabel, QWidget

from lsdesk.charts.style import Style, mix
from lsdesk.gui.theme import tone

_MS_PER_LETTER, _LEAST_MS = 70, 4000


class Notice(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setMargin(6)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._tone = "info"
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        self._room = parent
        parent.installEventFilter(self)
        self.hide()

    def tell(self, text: str, tone_name: str = "info") -> None:
        self._tone = tone_name
        self.setText(text)
        self._place()
        self.show()
        self.raise_()
        self._timer.start(max(_LEAST_MS, _MS_PER_LETTER * len(text)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(tone(self._tone), 1))
            painter.setBrush(mix(Style.of(self.palette()).paper, tone(self._tone), 0.12))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
        super().paintEvent(event)

    def _place(self) -> None:
        width = min(self.fontMetrics().horizontalAdvance(self.text()) + 30, self._room.width() - 16)
        height = self.heightForWidth(width)
        self.setGeometry((self._room.width() - width) // 2, self._room.height() - height - 3, width, height)
