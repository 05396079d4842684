"""The panel beside the chart: the selected order and why it finishes when it does, or else the whole plan."""

from collections.abc import Iterator, Sequence
from html import escape

from PySide6.QtCore import QEvent, QSize, Qt, QUrl
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QTextBrowser, QToolButton, QWidget

from lsdesk.adjust.explaining import Explanation
from lsdesk.charts.style import Style
from lsdesk.gui.actions import button_for
from lsdesk.gui.board.boxes import column, row
from lsdesk.gui.board.descriptions import fact_table, operation_facts, order_facts, verdict
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.theme import tone
from lsdesk.model.result import Result
from lsdesk.model.wording import format_duration

_MOST_REASONS = 40


class Inspector(QWidget):
    def __init__(self, state: BoardState, buttons: Sequence[QAction], chain: QAction) -> None:
        super().__init__()
        self._state = state
        self.setAutoFillBackground(True)
        self.setBackgroundRole(self.palette().ColorRole.Base)
        self.text = QTextBrowser(openLinks=False)
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.document().setDocumentMargin(12)
        self.text.setAccessibleName("Details and reasons")
        self.text.anchorClicked.connect(self._go_to_reason)
        self._buttons, foot = QWidget(), QWidget()
        row(self._buttons, *(button_for(command) for command in buttons))
        for button in self._buttons.findChildren(QToolButton):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        column(foot, button_for(chain), self._buttons, spacing=6, margins=(8, 4, 8, 6))
        column(self, self.text, foot)
        self._html = ""
        self._shown: tuple[object, object] = (None, None)
        state.focus_changed.connect(self._refresh)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(290, 400)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_shown"):
            self._refresh()

    def _refresh(self) -> None:
        state, bar = self._state, self.text.verticalScrollBar()
        place = bar.value() if self._shown == (state.order, state.key) else 0
        self._shown = (state.order, state.key)
        self._buttons.setVisible(state.order is not None)
        html = "".join(self._parts(state.result)) if state.result else ""
        if html != self._html:
            self._html = html
            self.text.setHtml(html)
            bar.setValue(place)

    def _parts(self, result: Result) -> Iterator[str]:
        state, muted = self._state, f"color:{Style.of(self.palette()).muted.name()}"
        if name := state.order:
            colour = tone("error" if result.figures.orders[name].lateness else "good").name()
            yield f"<div style='font-size:large'><b>Order {escape(name)}</b></div>"
            yield f"<div style='color:{colour}; margin-bottom:4px'><b>{escape(verdict(result, name))}</b></div>"
            yield fact_table(order_facts(result, name, state.key and state.key[1]), muted)
            if op := state.operation:
                yield "<div style='font-size:4px'>&nbsp;</div>"
                yield fact_table(operation_facts(result, op, state.instructions), muted)
            if not result.shop.orders[name].need:
                return
        if explanation := state.explanation:
            size = "margin-top:12px" if name else "font-size:large"
            yield f"<div style='{size}'><b>{explanation.question}</b></div>"
            answer = f"{explanation.lead} {explanation.answer}"
            yield f"<p style='margin-top:3px; '>{escape(answer).replace(' %', '&nbsp;%')}</p>"
            yield from self._reasons(result, explanation, muted)
        else:
            yield f"<p style='{muted}'>What sets the finish is worked out once the plan stands.</p>"

    def _reasons(self, result: Result, explanation: Explanation, muted: str) -> Iterator[str]:
        """The longest of them, in the order of time."""
        reasons, ink = explanation.reasons, Style.of(self.palette()).ink.name()
        longest = sorted(range(len(reasons)), key=lambda number: -reasons[number].duration)[:_MOST_REASONS]
        yield "<table cellspacing='0' cellpadding='2' style='margin-top:6px'>"
        for number in sorted(longest):
            reason = reasons[number]
            duration = format_duration(result.shop.clock, reason.duration)
            look = (
                f"color:{tone('warning').name()}; font-weight:600"
                if reason.wait and reason.wait.is_actionable
                else muted
            )
            yield (
                f"<tr><td align='right' style='white-space:pre; padding-right:5px; {look}'>{duration}</td>"
                f"<td><a href='#{number}' style='color:{ink}; text-decoration:none'>{escape(reason.text)}</a></td></tr>"
            )
        yield "</table>"
        if len(reasons) > len(longest):
            yield f"<p style='{muted}'>{len(reasons) - len(longest)} shorter links are left out.</p>"

    def _go_to_reason(self, link: QUrl) -> None:
        if explanation := self._state.explanation:
            self._state.select_operation(explanation.reasons[int(link.fragment())].operation)
