"""The first tab of the Shop floor page: tick off what went as planned, book the rest, and replan."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QTableView, QVBoxLayout, QWidget

from lsdesk.adjust.floor import as_planned_report
from lsdesk.adjust.replanning import News, present, record_all, replan_after
from lsdesk.gui.actions import button_for, local_action
from lsdesk.gui.document import Document
from lsdesk.gui.floor.attention import Attention
from lsdesk.gui.floor.booking import Booker, Outcome, followed_by
from lsdesk.gui.floor.checklist import Checklist
from lsdesk.gui.forms import MomentEdit
from lsdesk.gui.search import SearchField
from lsdesk.gui.theme import icon, label
from lsdesk.model.clock import Clock
from lsdesk.model.plan import Key
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.wording import format_count

_WIDEST_COLUMN = 220


class FloorPage(QWidget):
    replanned = Signal()

    def __init__(self, document: Document, booker: Booker, imports: list[QAction]) -> None:
        super().__init__()
        self._document, self._booker = document, booker
        self._clock: Clock | None = None
        self._is_now_chosen = False
        self.now = MomentEdit(Clock(), 0)
        self.checklist = Checklist(self)
        self.view = self._make_view()
        self.tick_all = QCheckBox()
        self.record = QPushButton(icon("mdi6.check", "good"), "&Record")
        self.record.setToolTip("Records the ticked work with the plan's machines, sizes and times")
        self.replan = QPushButton(icon("mdi6.update"), "Record and replan")
        self.replan.setToolTip("Records the ticked work. The rest has not happened, and is planned from this moment.")
        self.search = SearchField("Find any sublot")
        self.empty = label(quiet=True, wrap=True)
        self.attention = Attention(booker)
        self.book = local_action(self.view, "&Book…", self._book, "Return", "Shift+D", symbol="progress-check")
        self.done = local_action(self.view, "&Done as planned", lambda: booker.mark_done(self._selected()), "D")
        self.not_begun = local_action(self.view, "&Not begun", lambda: booker.take_back(self._selected()))
        local_action(self.view, "&Tick or untick", self._toggle_selected, "Space")
        self._lay_out(imports)
        self._connect()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_plan()

    def _make_view(self) -> QTableView:
        view = QTableView(wordWrap=False)
        view.setAccessibleName("Work that should have begun or ended")
        view.setModel(self.checklist)
        view.setAlternatingRowColors(True)
        view.setTabKeyNavigation(False)
        view.setSelectionBehavior(view.SelectionBehavior.SelectRows)
        view.setHorizontalScrollMode(view.ScrollMode.ScrollPerPixel)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 10)
        header = view.horizontalHeader()
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setResizeContentsPrecision(50)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        view.setSortingEnabled(True)
        return view

    def _lay_out(self, imports: list[QAction]) -> None:
        self._bar = QHBoxLayout()
        for widget in (label("Now"), self.now, self.tick_all, self.record, self.replan, button_for(self.book)):
            self._bar.addWidget(widget)
        self._bar.addStretch()
        for command in imports:
            self._bar.addWidget(button_for(command))
        self._bar.addWidget(self.search)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        QVBoxLayout(self.view.viewport()).addWidget(self.empty)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self._bar)
        layout.addWidget(self.view, stretch=1)
        layout.addWidget(self.attention)
        self.setFocusProxy(self.view)

    def _connect(self) -> None:
        self._document.changed.connect(self._follow_plan)
        self._document.loaded.connect(self._start_afresh)
        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self._enter_list)
        self.checklist.ticks_changed.connect(self._enable)
        self.view.selectionModel().selectionChanged.connect(self._enable)
        self.view.doubleClicked.connect(lambda index: self._book() if index.column() else None)
        self.tick_all.clicked.connect(self._toggle_all)
        self.record.clicked.connect(self._record)
        self.replan.clicked.connect(self._replan)
        minutes = QTimer(self, interval=60_000)
        minutes.timeout.connect(self._keep_time)
        minutes.start()

    def _start_afresh(self) -> None:
        self._is_now_chosen = False
        self.checklist.ticked.clear()
        self.search.clear()
        self._follow_plan()

    def _follow_plan(self) -> None:
        if not self.isVisible():
            return
        result = self._document.result
        clock, now = (result.shop.clock, present(result)) if result else (Clock(), 0.0)
        if result and self._is_now_chosen and clock == self._clock:
            now = max(self.now.moment, result.shop.now)
        if clock != self._clock:
            self._renew_now(clock)
        is_chosen = self._is_now_chosen
        self.now.set_moment(now)  # which lists the work
        self._is_now_chosen = is_chosen
        self.attention.show_shop(result.shop if result else None)

    def _keep_time(self) -> None:
        """While the page is left open. Not under the hands of someone who is working in the list."""
        if not (self._is_now_chosen or self.checklist.ticked or self._selected() or self.now.editor.hasFocus()):
            self._follow_plan()

    def _renew_now(self, clock: Clock) -> None:
        """A field of its own for each clock: one has dates, another plain numbers."""
        old, self.now, self._clock = self.now, MomentEdit(clock, 0), clock
        self._bar.replaceWidget(old, self.now)
        old.hide()
        old.deleteLater()
        self.now.editor.setAccessibleName("Now")
        self.now.changed.connect(self._choose_now)
        self.setTabOrder(self.view, self.now)

    def _choose_now(self) -> None:
        self._is_now_chosen = True
        self._list()

    def _list(self) -> None:
        result, words = self._document.result, self.search.text().casefold().split()
        scrolled = self.view.verticalScrollBar().value()
        self.checklist.fill(result, self.now.moment, words)
        for column in range(self.checklist.columnCount() - 1):
            needed = max(self.view.sizeHintForColumn(column), self.view.horizontalHeader().sectionSizeHint(column))
            self.view.setColumnWidth(column, min(needed + 10, _WIDEST_COLUMN))
        self.view.verticalScrollBar().setValue(scrolled)
        level = "The record is level with the plan at this moment.\nTo book other work, find it or scan its ticket."
        self.empty.setText("Press Plan first." if not result else "No sublot has these words." if words else level)
        self.empty.setHidden(bool(self.checklist.operations))

    def _enable(self) -> None:
        tickable, ticked, result = self.checklist.tickable, self.checklist.ticked, self._document.result
        on_show = tickable & ticked
        states = Qt.CheckState
        self.tick_all.setCheckState(
            states.Unchecked if not on_show else states.Checked if on_show == tickable else states.PartiallyChecked
        )
        self.tick_all.setText(f"&All {len(tickable)}")
        self.tick_all.setEnabled(bool(tickable))
        self.record.setEnabled(bool(ticked))
        for widget in (self.now, self.search, self.replan):
            widget.setEnabled(result is not None)
        selected = self._selected()
        for command in (self.book, self.done):
            command.setEnabled(bool(selected))
        self.not_begun.setEnabled(bool(result and not result.shop.begun.keys().isdisjoint(selected)))

    def _selected(self) -> list[Key]:
        rows = {row for part in self.view.selectionModel().selection() for row in range(part.top(), part.bottom() + 1)}  # type: ignore[attr-defined]
        return [self.checklist.operations[row].key for row in sorted(rows)]

    def _enter_list(self) -> None:
        self.view.setFocus()
        self.view.selectRow(0)

    def _toggle_all(self) -> None:
        self._toggle(self.checklist.tickable)

    def _toggle_selected(self) -> None:
        self._toggle(self.checklist.tickable.intersection(self._selected()))

    def _toggle(self, keys: set[Key]) -> None:
        self.checklist.tick(keys, not keys <= self.checklist.ticked)

    def _book(self) -> None:
        self._booker.ask(self._selected(), self.now.moment if self._is_now_chosen else None)

    def _record(self) -> None:
        self._apply("Record progress", _recorded)

    def _replan(self) -> None:
        if self._apply("Replan from now", _replanned):
            self._is_now_chosen = False  # the project has it now
            self.replanned.emit()

    def _apply(self, title: str, adjust: Callable[..., Outcome]) -> bool:
        keys = [key for key in self.checklist.due if key in self.checklist.ticked]
        return self._booker.apply(title, partial(adjust, keys=keys, now=max(0.0, self.now.moment)))


def _recorded(result: Result, problem: Problem, keys: list[Key], now: float) -> Outcome:
    return record_all(result, [as_planned_report(result, key, now) for key in keys], problem)


def _replanned(result: Result, problem: Problem, keys: list[Key], now: float) -> Outcome:
    replan = partial(replan_after, news=News(now, went_as_planned=False))
    if not keys:
        return replan(result, problem)
    outcome = followed_by(_recorded(result, problem, keys, now), result, replan)
    return outcome._replace(note=f"Recorded {format_count(len(keys), 'operation')}. {outcome.note}")
