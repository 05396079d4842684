"""The Load page: where its parts sit, and when they are worked out anew."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLabel, QRadioButton, QSplitter, QWidget

from lsdesk.gui.board import Board
from lsdesk.gui.board.boxes import column
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import Job, chore
from lsdesk.gui.load.grid import LoadGrid
from lsdesk.gui.load.shortages import ShortageList
from lsdesk.gui.load.survey import Basis, Survey, survey
from lsdesk.gui.page import Page
from lsdesk.gui.theme import icon, label
from lsdesk.model.workload.periods import Length
from lsdesk.model.workload.table import Workload

_HELP = {
    Basis.PLAN: "The hours that the plan takes, against the hours that there are, from Now.",
    Basis.DUE_DATES: "The hours needed if all work is done just in time, against the hours that there are.",
}
_HINT = "Each cell is hours needed / available, and ▲ marks an overload. Select one to see its orders."


class LoadPage(Page):
    def __init__(self, document: Document, go_to: Callable[[str], QWidget]) -> None:
        super().__init__("Load", _HELP[Basis.PLAN])
        self._document, self._go_to = document, go_to
        self._basis = Basis.PLAN
        self._length: Length | None = None  # until the user chooses, whichever fits
        self._job: Job | None = None
        self._is_stale = True
        self._workload: Workload | None = None
        self.bases = {basis: QRadioButton(basis.value) for basis in Basis}
        self.lengths = QComboBox()
        self.lengths.setAccessibleName("Length of a period")
        self.lengths.addItems([f"By {length}" for length in Length])
        self.only_overloaded = QCheckBox("Only rows with an overload")
        self.sentence, self._alarm = label(bold=True, wrap=True), QLabel()
        self._alarm.setPixmap(icon("mdi6.alert", "warning").pixmap(18))
        self.grid, self.detail = LoadGrid(), label(_HINT, quiet=True, wrap=True)
        self.shortages, self.material = ShortageList(), label(bold=True)
        self._lay_out()
        self.setFocusProxy(self.grid)

        for basis, button in self.bases.items():
            button.clicked.connect(partial(self._choose_basis, basis))
        self.lengths.activated.connect(self._choose_length)
        self.only_overloaded.toggled.connect(self._show_grid)
        self.grid.told.connect(lambda words: self.detail.setText(words or _HINT))
        self.shortages.order_chosen.connect(self._show_on_board)
        document.problem_changed.connect(self._outdate)
        document.result_changed.connect(self._outdate)
        document.loaded.connect(self._forget_length)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _lay_out(self) -> None:
        choices, summary = QHBoxLayout(), QHBoxLayout()
        choices.setSpacing(14)
        for choice in (*self.bases.values(), self.lengths, self.only_overloaded):
            choices.addWidget(choice)
        choices.addStretch()
        summary.addWidget(self._alarm)
        summary.addWidget(self.sentence, stretch=1)
        upper, self._lower = QWidget(), QWidget()
        column(upper, self.grid, self.detail, spacing=5).setStretchFactor(self.grid, 1)
        column(self._lower, self.material, self.shortages, spacing=5)
        self._splitter = QSplitter(Qt.Orientation.Vertical, handleWidth=8, childrenCollapsible=False)
        self._splitter.addWidget(upper)
        self._splitter.addWidget(self._lower)
        self._splitter.setStretchFactor(0, 1)
        self.body.addLayout(choices)
        self.body.addLayout(summary)
        self.body.addWidget(self._splitter, stretch=1)
        for widget in (self._alarm, self._lower, self.only_overloaded):
            widget.hide()

    def _choose_basis(self, basis: Basis) -> None:
        self._basis = basis
        self._outdate()

    def _choose_length(self, number: int) -> None:
        self._length = list(Length)[number]
        self._outdate()

    def _forget_length(self) -> None:
        self._length = None
        self._outdate()

    def _outdate(self) -> None:
        self._is_stale = True
        self._refresh()

    def _refresh(self) -> None:
        """One survey at a time: when it ends, the next begins."""
        if self._is_stale and self.isVisible() and not self._job:
            document, self._is_stale = self._document, False
            work = partial(
                survey, document.problem, document.result, document.is_out_of_date, self._basis, self._length
            )
            self._job = chore(work, self)
            self._job.ended.connect(self._end)
            self._job.succeeded.connect(self._show)

    def _end(self) -> None:
        self._job = None

    def _show(self, found: Survey) -> None:
        if not self._is_stale:  # else the user may just have chosen something else
            self.bases[found.basis].setChecked(True)
            self.lengths.setCurrentIndex(list(Length).index(found.workload.length if found.workload else Length.DAY))
        self.bases[Basis.PLAN].setEnabled(has_plan := self._document.result is not None)
        self.bases[Basis.PLAN].setToolTip("" if has_plan else "There is no plan yet.")
        self.help.setText(_HELP[found.basis])
        self.sentence.setText(found.sentence)
        self._alarm.setVisible(found.is_alarming)
        self._workload = found.workload
        self.only_overloaded.setVisible(bool(found.workload and found.workload.overloaded()))
        self._show_grid()
        self.shortages.show_shop(found.shop, found.result)
        is_short = self.shortages.topLevelItemCount() > 0
        self.material.setText(
            "Shortages" if is_short else "No shortages: stock, deliveries and orders cover all parts."
        )
        self.shortages.setVisible(is_short)
        self._lower.setMaximumHeight(self.maximumHeight() if is_short else self.material.sizeHint().height())
        self._lower.setVisible(bool(found.shop and found.shop.demands))
        self._refresh()

    def _show_grid(self) -> None:
        box = self.only_overloaded
        self.grid.show_workload(self._workload, only_overloaded=box.isChecked() and not box.isHidden())

    def _show_on_board(self, order: str) -> None:
        if (result := self._document.result) and order in result.shop.orders:
            board = self._go_to("board")
            assert isinstance(board, Board)
            board.state.select(order, reveal=True)
            board.setFocus()
