"""The files, their changes, and the moment to replan from."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QPushButton, QWidget

from lsdesk.adjust.replanning import News
from lsdesk.editing.merge import Author
from lsdesk.editing.units import clock_of
from lsdesk.gui.board.boxes import column, row
from lsdesk.gui.forms import MomentEdit
from lsdesk.gui.messages import CANCEL
from lsdesk.gui.refresh.changes import ChangeList
from lsdesk.gui.refresh.files import FileList
from lsdesk.gui.theme import label
from lsdesk.model.wording import format_count, format_moment
from lsdesk.refresh.review import Review
from lsdesk.refresh.wording import summary

_ROOMY = QSize(1240, 720)


class RefreshDialog(QDialog):
    def __init__(self, parent: QWidget, review: Review) -> None:
        super().__init__(parent)
        self.setWindowTitle("Refresh")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize((parent.size() * 0.92).boundedTo(_ROOMY))
        self._review, self._clock = review, clock_of(review.update.current)
        self.files, self.changes = FileList(review.readings), ChangeList(review.changes)
        self.summary, self.advice = label(scale=1.15, wrap=True), label(quiet=True, wrap=True)
        own = sum(change.author is Author.USER for change in review.changes)
        self.shows_own = QCheckBox(f"Also show my &own changes ({own})")
        self.shows_own.setEnabled(own > 0)
        self.shows_own.setToolTip("Where only you have changed something. A tick puts the file's value back.")
        self.replans = QCheckBox("Re&plan from" if review.project.result else "&Plan from")
        self.replans.setChecked(review.project.result is not None)
        self.now = MomentEdit(self._clock, review.now)
        self.now.editor.setAccessibleName("Now")
        self.as_planned = QCheckBox("Work that is not recorded &went as planned")
        self.as_planned.setChecked(not review.keeps_records)
        self.as_planned.setToolTip("Without the tick, only recorded work has happened, and the rest is planned again.")
        buttons = QDialogButtonBox()
        buttons.addButton(CANCEL, QDialogButtonBox.ButtonRole.RejectRole)
        self.confirm = buttons.addButton("Refresh", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.shows_own.toggled.connect(self.changes.show_own)
        for changed in (self.changes.ticks_changed, self.replans.toggled, self.now.changed):
            changed.connect(self._show_standing)
        self._show_standing()
        self.confirm.setDefault(True)
        self.changes.setFocus()

    @property
    def news(self) -> News | None:
        """None if only the data is to be taken."""
        return News(self.now.moment, self.as_planned.isChecked()) if self.replans.isChecked() else None

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        self.tick_all, self.tick_none = (QPushButton(text, autoDefault=False) for text in ("Tick &all", "&Untick all"))
        self.tick_all.clicked.connect(partial(self.changes.tick_all, is_on=True))
        self.tick_none.clicked.connect(partial(self.changes.tick_all, is_on=False))
        heading, ticking, closing = QWidget(), QWidget(), QWidget()
        row(heading, self.summary, self.files.newer, spacing=12).setStretch(0, 1)
        row(ticking, self.tick_all, self.tick_none, self.shows_own, self.advice, spacing=10).setStretch(3, 1)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        row(closing, self.replans, self.now, self.as_planned, buttons, spacing=12).insertStretch(3)
        parts = (heading, self.files, self.changes, ticking, closing)
        column(self, *parts, spacing=10, margins=(18, 16, 18, 14)).setStretch(2, 1)
        self.as_planned.setVisible(self._review.project.result is not None)

    def _show_standing(self) -> None:
        review, ticked = self._review, self.changes.ticked
        is_any = any(change.author is not Author.USER for change in review.changes)
        read = "the files that were read" if any(each.is_unread for each in review.readings) else "the files"
        self.summary.setText(summary(ticked) or ("Nothing is ticked." if is_any else f"Nothing has changed in {read}."))
        is_early = self.replans.isChecked() and self.now.moment < 0
        held = len(set(review.held_back) - set(ticked))
        if is_early:
            self.advice.setText(f"Now lies before the plan begins, {format_moment(self._clock, 0)}.")
        else:
            self.advice.setText(f"{format_count(held, 'change')} held back: see the note." if held else "")
        self.confirm.setEnabled(not is_early)
        for control in (self.now, self.as_planned):
            control.setEnabled(self.replans.isChecked())
