"""The panel beside the chart: the selected order and why it finishes when it does, or else the whole plan."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain

from PySide6.QtCore import QEvent, QSize, Qt, QUrl
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QTextBrowser, QToolButton, QWidget

from lsdesk.adjust.explaining import Explanation
from lsdesk.charts.style import Style
from lsdesk.gui.actions import button_for
from lsdesk.gui.board.boxes import column, row
from lsdesk.gui.board.commands import Commands
from lsdesk.gui.board.descriptions import operation_facts, order_facts, selection_facts, verdict
from lsdesk.gui.board.markup import Markup
from lsdesk.gui.board.notes import Notes
from lsdesk.gui.board.order_gain import OrderGain
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.messages import Message
from lsdesk.model.headline import provenance
from lsdesk.model.result import Result
from lsdesk.model.wording import format_count, format_durations

_MOST_REASONS = _MOST_WARNED = 40


class Inspector(QWidget):
    def __init__(self, state: BoardState, commands: Commands, notes: Notes, show_chain: QAction) -> None:
        super().__init__()
        self._state, self._commands, self._notes, self._gain = state, commands, notes, OrderGain(state, self)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(self.palette().ColorRole.Base)
        self.text = QTextBrowser(openLinks=False)
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.document().setDocumentMargin(12)
        self.text.setAccessibleName("Details and reasons")
        self.text.anchorClicked.connect(self._follow_link)
        self._for_sublots = _buttons((commands.pin, commands.split, commands.merge, commands.resize, commands.progress))
        self._for_many = _buttons((commands.pin, commands.split, commands.merge, commands.release, commands.done))
        self._for_orders = _buttons((commands.pin, commands.make_whole, commands.release, commands.done))
        foot = QWidget()
        buttons = (self._for_sublots, self._for_many, self._for_orders)
        column(foot, button_for(show_chain), *buttons, spacing=6, margins=(8, 4, 8, 6))
        column(self, self.text, foot)
        self._html = ""
        self._links: list[Callable[[], object]] = []
        self._shown: object = None
        for signal in (state.focus_changed, state.document.changed, self._gain.found):
            signal.connect(self.refresh)
        self.refresh()

    def sizeHint(self) -> QSize:
        return QSize(300, 400)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_shown"):
            self.refresh()

    def refresh(self) -> None:
        state, bar, page = self._state, self.text.verticalScrollBar(), Markup(Style.of(self.palette()))
        place = bar.value() if self._shown == (state.orders, state.keys) else 0
        self._shown = (state.orders, state.keys)
        self._for_sublots.setVisible(len(state.keys) == 1)
        self._for_many.setVisible(len(state.keys) > 1)
        self._for_orders.setVisible(bool(state.orders and not state.keys))
        if state.result:
            self._write(page, state.result)
        self._links = page.links
        if (html := page.html) != self._html:
            self._html = html
            self.text.setHtml(html)
            bar.setValue(place)

    def _write(self, page: Markup, result: Result) -> None:
        """The notes on the plan come first, or last while something is selected."""
        state = self._state
        if state.order:
            self._write_order(page, result, state.order)
        elif state.orders:
            noun, count = ("sublot", len(state.keys)) if state.keys else ("order", len(state.orders))
            page.heading(f"{format_count(count, noun)} selected", is_large=True)
            page.facts(selection_facts(result, state.orders, state.operations, state.released))
        warned = [name for name in state.orders if result.shop.orders[name].remarks] if not state.order else []
        for note in chain(
            *(self._notes.of_order(result, name) for name in warned[:_MOST_WARNED]), self._notes.of_plan(result)
        ):
            page.note(note)
        if not state.orders:
            page.facts((fact.title, fact.value) for fact in provenance(result))
            self._write_explanation(page, result, state.explanation)

    def _write_order(self, page: Markup, result: Result, name: str) -> None:
        state, is_late = self._state, result.figures.orders[name].lateness > 0
        page.heading(f"Order {name}", is_large=True)
        page.verdict(verdict(result, name), "error" if is_late else "good")
        for note in self._notes.of_order(result, name):
            page.note(note)
        explanation = state.explanation if result.shop.orders[name].need else None
        if explanation and is_late:  # in sight without scrolling
            self._write_answer(page, explanation)
        released = [("Released", "its sizes are locked")] * (name in state.released)
        page.facts([*order_facts(result, name, state.key and state.key[1]), *released, *state.details.of_order(name)])
        if self._gain.applies and not released:
            gain = self._gain.gain
            offers = {"Make it whole": self._commands.make_whole.trigger} if gain and gain.can_be_whole else {}
            page.note(Message("info", gain.text if gain else "Working out what its split gains…", offers))
        if op := state.operation:
            page.facts([*operation_facts(result, op, state.instructions), *state.details.of_operation(op)])
        if explanation and is_late:
            page.heading("Where its time goes")
            page.paragraph(explanation.answer if explanation.lead else "")
            self._write_reasons(page, result, explanation)
        elif explanation:
            self._write_explanation(page, result, explanation)

    def _write_answer(self, page: Markup, explanation: Explanation) -> None:
        page.heading(explanation.question)
        page.paragraph(explanation.lead or explanation.answer)
        page.paragraph(explanation.advice, is_quiet=True)

    def _write_explanation(self, page: Markup, result: Result, explanation: Explanation | None) -> None:
        if explanation is None:
            page.paragraph("What sets the finish is worked out once the plan stands.", is_quiet=True)
            return
        page.heading(explanation.question, is_large=not self._state.order)
        page.paragraph(f"{explanation.lead} {explanation.answer}")
        self._write_reasons(page, result, explanation)

    def _write_reasons(self, page: Markup, result: Result, explanation: Explanation) -> None:
        """The longest of them, in the order of time."""
        reasons = explanation.reasons
        longest = sorted(range(len(reasons)), key=lambda number: -reasons[number].duration)[:_MOST_REASONS]
        shown = [reasons[number] for number in sorted(longest)]
        durations = format_durations(result.shop.clock, [reason.duration for reason in shown])
        page.durations(
            (duration, bool(wait and wait.is_actionable), text, partial(self._state.select_operation, op))
            for duration, (_, text, op, wait) in zip(durations, shown, strict=True)
        )
        if len(reasons) > len(longest):
            page.paragraph(f"{len(reasons) - len(longest)} shorter links are left out.", is_quiet=True)

    def _follow_link(self, link: QUrl) -> None:
        self._links[int(link.fragment())]()


def _buttons(commands: Sequence[QAction]) -> QWidget:
    bar = QWidget()
    row(bar, *map(button_for, commands))
    for button in bar.findChildren(QToolButton):
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
    return bar
