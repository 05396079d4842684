"""The top of the preview: questions, errors and rules, each with the buttons that settle it."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from lsdesk.files.importing.choices import DETAIL
from lsdesk.files.importing.questions import Option, Question, option
from lsdesk.files.importing.report import quoted
from lsdesk.gui.importing.attempt import Attempt
from lsdesk.gui.importing.columns import Picker
from lsdesk.gui.importing.rules import rule_in_words
from lsdesk.gui.theme import icon, label

LOOKS = {  # icon and tone
    "error": ("mdi6.alert-circle", "error"),
    "open": ("mdi6.help-circle", "warning"),
    "assumed": ("mdi6.help-circle-outline", "info"),
    "settled": ("mdi6.check-circle", "good"),
    "unused": ("mdi6.minus-circle-outline", "disabled"),
    "note": ("mdi6.information-outline", "info"),
}
_MOST_MATTERS = 40
_MOST_LINES = 13  # in height, before it scrolls
_MOST_LETTERS = 70  # on a row's buttons; longer answers go into a list


class Matter(NamedTuple):
    look: str
    text: str
    options: Sequence[Option] = ()


def matters_of(attempt: Attempt) -> Iterator[Matter]:
    """The most pressing first."""
    questions = attempt.questions
    yield from (Matter("open", f"{each.place}: {each.text}", each.options) for each in questions if each.is_open)
    yield from _none_of_them([each for each in questions if each.is_open])
    for group in attempt.groups:
        if group.is_error:
            yield Matter("error", "\n".join(group.shown), [group.remedy] if group.remedy else ())
    for question in questions:
        if not question.is_open:
            yield Matter("assumed", f"{question.place}: {question.text}", question.options[1:])
    for choice in attempt.choices:
        if words := rule_in_words(choice):
            yield Matter("settled", words, [option("Take back", choice._replace(value=None))])


def _none_of_them(questions: list[Question]) -> Iterator[Matter]:
    """An export may have many columns that could matter, and do not."""
    options = (each for question in questions for each in question.options)
    unplanned = [each.choices[0] for each in options if [choice.value for choice in each.choices] == [DETAIL]]
    if len(unplanned) > 1:
        text = f"{quoted([each.title for each in unplanned])} can all be kept as details."
        yield Matter("assumed", text, [option("Plan with none of them", *unplanned)])


class MatterList(QScrollArea):
    picked = Signal(object)  # an Option

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("Questions and errors")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.matters: list[Matter] = []

    def show_matters(self, matters: list[Matter]) -> None:
        self.matters = matters
        rows = QVBoxLayout(page := QWidget())
        page.setBackgroundRole(QPalette.ColorRole.Base)
        rows.setSpacing(6)
        for matter in matters[:_MOST_MATTERS]:
            rows.addLayout(self._row(matter))
        if hidden := len(matters[_MOST_MATTERS:]):
            rows.addWidget(label(f"…and {hidden:,} more.", quiet=True))
        rows.addStretch()
        if earlier := self.takeWidget():
            earlier.deleteLater()  # one of its buttons may be the caller
        self.setWidget(page)
        self.setVisible(bool(matters))
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        page, frame = self.widget(), 2 * self.frameWidth()
        height = page.heightForWidth(self.width() - frame) + frame if page else 0
        return QSize(self.width(), min(height, _MOST_LINES * self.fontMetrics().height()))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, min(self.sizeHint().height(), 4 * self.fontMetrics().height()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def _row(self, matter: Matter) -> QHBoxLayout:
        sign, text = QLabel(), label(matter.text, wrap=True)
        sign.setPixmap(icon(*LOOKS[matter.look]).pixmap(self.fontMetrics().height() + 4))
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        row = QHBoxLayout()
        row.addWidget(sign)
        row.addWidget(text, stretch=1)
        for control in self._controls(matter):
            row.addWidget(control)
        return row

    def _controls(self, matter: Matter) -> Iterator[QWidget]:
        options = matter.options
        if len(options) > 3 or sum(len(each.label) for each in options) > _MOST_LETTERS:
            picker = Picker({"": "Choose…", **{str(n): each.label for n, each in enumerate(options)}}, matter.text)
            picker.setMaximumWidth(24 * self.fontMetrics().height())
            picker.picked.connect(lambda number: self._pick(options[int(number)]) if number else None)
            yield picker
            return
        for each in options:
            button = QPushButton(each.label.replace("&", "&&"), autoDefault=False)
            button.clicked.connect(partial(self._pick, each))
            yield button

    def _pick(self, chosen: Option) -> None:
        self.picked.emit(chosen)
