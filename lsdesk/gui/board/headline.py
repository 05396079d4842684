"""The figures that are always on show above the chart."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from lsdesk.charts.gantt.frame import LEFT
from lsdesk.charts.style import Style, font
from lsdesk.gui.board.boxes import row
from lsdesk.gui.board.gain import GainFinder
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.messages import MessageBar
from lsdesk.gui.theme import plain_tip, tone
from lsdesk.model.headline import Fact, headline, objective_name

_PADDING, _HEIGHT = 14, 66
_SHARES = (6, 7, 5, 8, 6, 6)  # of the width, by how much each fact has to say
_LASTING = (0, 2)  # the facts that still mean something when the plan is out of date


class Headline(QWidget):
    """The `banner` takes the place of some of its facts, so that nothing below shifts."""

    def __init__(self, state: BoardState, gain: GainFinder, banner: MessageBar) -> None:
        super().__init__()
        self._state, self._gain, self._banner = state, gain, banner
        self.setFixedHeight(_HEIGHT)
        self.cards = [_Card(is_first=number == 0) for number in range(len(_SHARES))]
        layout = row(self)
        for card, share in zip(self.cards, _SHARES, strict=True):
            layout.addWidget(card, stretch=share)
        layout.addWidget(banner, stretch=sum(_SHARES[1:4]))
        state.result_changed.connect(self.refresh)
        gain.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        if not (result := self._state.result):
            return
        facts = headline(result)
        if result.unsplit is None and self._gain.is_busy:
            facts[1] = facts[1]._replace(value="Comparing…", detail="with the best unsplit plan")
        elif self._gain.is_searching:
            facts[1] = facts[1]._replace(title=f"{facts[1].title}, still comparing…")
        for card, fact in zip(self.cards, facts, strict=False):
            card.show_fact(fact, fact.detail.removeprefix(f"{objective_name(result.shop)} "))
        for number, card in enumerate(self.cards):
            card.setVisible(number in _LASTING if self._banner.message else number < len(facts))


class _Card(QWidget):
    def __init__(self, *, is_first: bool) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.fact = Fact("", "", "")
        self._is_first, self._brief_detail = is_first, ""

    @property
    def _room(self) -> int:
        return self.width() - _PADDING - 4

    def show_fact(self, fact: Fact, brief_detail: str) -> None:
        self.fact, self._brief_detail = fact, brief_detail
        self.setAccessibleName(f"{fact.title}: {fact.value}, {fact.detail}")
        self.setToolTip(plain_tip(f"{fact.value}: {fact.detail}"))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def minimumSizeHint(self) -> QSize:
        """The figure itself is never cut short."""
        return QSize(QFontMetrics(font(17, bold=True)).horizontalAdvance(self.fact.value) + _PADDING + 6, _HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        style = Style.of(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), style.paper)
            painter.fillRect(0, self.height() - 1, self.width(), 1, style.tint(0.16))
            if not self._is_first:
                painter.fillRect(0, 10, 1, self.height() - 20, style.tint(0.12))
            self._write(painter, self.fact.title, font(11), style.muted, 14)
            self._write(
                painter, self.fact.value, font(17, bold=True), tone(self.fact.tone) if self.fact.tone else style.ink, 32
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
