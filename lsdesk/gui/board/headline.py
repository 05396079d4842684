"""The figures that are always on show above the chart."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from lsdesk.charts.gantt.frame import LEFT
from lsdesk.charts.style import Style, font
from lsdesk.gui.board.boxes import row
from lsdesk.gui.board.gain import GainFinder
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.theme import tone
from lsdesk.model.headline import Fact, headline, objective_name

_PADDING = 14
_SHARES = (6, 7, 5, 9)  # of the width, by how much each fact has to say


class Headline(QWidget):
    def __init__(self, state: BoardState, gain: GainFinder) -> None:
        super().__init__()
        self._state, self._gain = state, gain
        self.cards = [_Card(is_first=number == 0) for number in range(4)]
        layout = row(self)
        for card, share in zip(self.cards, _SHARES, strict=True):
            layout.addWidget(card, stretch=share)
        state.result_changed.connect(self._refresh)
        gain.busy_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if result := self._state.result:
            tones = (
                None,
                "good" if (result.gain or 0) > 0.0005 else None,
                "error" if result.figures.late_orders else None,
                "good" if result.status == "optimal" else None,
            )
            facts = headline(result)
            if result.unsplit is None and self._gain.is_busy:
                facts[1] = facts[1]._replace(value="Comparing…", detail="with the best unsplit plan")
            elif result.unsplit is None and self._state.document.is_out_of_date:
                facts[1] = facts[1]._replace(detail="the plan is out of date")
            for card, fact, tone_name in zip(self.cards, facts, tones, strict=True):
                card.show_fact(fact, tone_name, fact.detail.removeprefix(f"{objective_name(result.shop)} "))


class _Card(QWidget):
    def __init__(self, *, is_first: bool) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.fact = Fact("", "", "")
        self._tone: str | None = None
        self._is_first, self._brief_detail = is_first, ""

    @property
    def _room(self) -> int:
        return self.width() - _PADDING - 4

    def show_fact(self, fact: Fact, tone_name: str | None, brief_detail: str) -> None:
        self.fact, self._tone, self._brief_detail = fact, tone_name, brief_detail
        self.setAccessibleName(f"{fact.title}: {fact.value}, {fact.detail}")
        self.setToolTip(f"{fact.value}: {fact.detail}")
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def minimumSizeHint(self) -> QSize:
        """The figure itself is never cut short."""
        return QSize(QFontMetrics(font(17, bold=True)).horizontalAdvance(self.fact.value) + _PADDING + 6, 66)

    def paintEvent(self, event: QPaintEvent) -> None:
        style = Style.of(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), style.paper)
            painter.fillRect(0, self.height() - 1, self.width(), 1, style.tint(0.16))
            if not self._is_first:
                painter.fillRect(0, 10, 1, self.height() - 20, style.tint(0.12))
            self._write(painter, self.fact.title, font(11), style.muted, 14)
            self._write(
                painter, self.fact.value, font(17, bold=True), tone(self._tone) if self._tone else style.ink, 32
            )
            fits = QFontMetricsF(font(11)).horizontalAdvance(self.fact.detail) <= self._room
            self._write(painter, self.fact.detail if fits else self._brief_detail, font(11), style.muted, 51)

    def _write(self, painter: QPainter, text: str, typeface: QFont, colour: QColor, middle: float) -> None:
        rect = QRectF(_PADDING, middle - 12, self._room, 24)
        painter.setFont(typeface)
        painter.setPen(colour)
        painter.drawText(
            rect, LEFT, QFontMetricsF(typeface).elidedText(text, Qt.TextElideMode.ElideRight, rect.width())
        )
