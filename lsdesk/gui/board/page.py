"""The board's page: where its parts sit and how they are wired."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QStackedLayout, QWidget

from lsdesk.gui.actions import separator
from lsdesk.gui.board.adjuster import Adjuster
from lsdesk.gui.board.blank import Blank
from lsdesk.gui.board.boxes import column
from lsdesk.gui.board.chart import Chart
from lsdesk.gui.board.commands import Commands
from lsdesk.gui.board.controls import Controls
from lsdesk.gui.board.gain import GainFinder
from lsdesk.gui.board.headline import Headline
from lsdesk.gui.board.inspector import Inspector
from lsdesk.gui.board.keyboard import Keyboard
from lsdesk.gui.board.notes import Notes
from lsdesk.gui.board.notice import Notice
from lsdesk.gui.board.overview import Overview
from lsdesk.gui.board.pointer import Pointer
from lsdesk.gui.board.state import BoardState
from lsdesk.gui.board.tabs import Tabs
from lsdesk.gui.document import Document
from lsdesk.gui.messages import Message, MessageBar
from lsdesk.gui.planner import Planner


class Board(QWidget):
    def __init__(self, document: Document, planner: Planner) -> None:
        super().__init__()
        self._document, self._planner = document, planner
        self.state = BoardState(document, self)
        self.chart = Chart(self.state)
        self.adjuster = Adjuster(document, planner, self)
        self.commands = commands = Commands(self, self.chart, self.state, self.adjuster)
        self.controls = Controls(self.chart, commands.events)
        self.gain, self.banner = GainFinder(document, planner, self), MessageBar(is_lasting=True)
        self.inspector = Inspector(
            self.state, commands, Notes(self.state, self.adjuster, self.gain), self.controls.chain
        )
        self.headline = Headline(self.state, self.gain, self.banner)
        self.overview, self.tabs = Overview(self.chart), Tabs(self.chart)
        self._sheet = _stacked(self.chart, self.overview, stretching=self.chart)
        self.notice, self.blank = Notice(self._sheet), Blank(planner)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.blank)
        self._pages.addWidget(self._laid_out())
        self.setFocusProxy(self.chart)
        self._wire()
        self._show_standing()

    @property
    def view_actions(self) -> list[QAction]:
        return self.controls.view_actions

    @property
    def plan_actions(self) -> list[QAction]:
        each = self.commands
        groups = (each.events, *each.on_selection, (each.unpin_all,))
        return [action for group in groups for action in (separator(self), *group)][1:]

    def _laid_out(self) -> QWidget:
        rows = _split(Qt.Orientation.Vertical, self._sheet, self.tabs)
        columns = _split(Qt.Orientation.Horizontal, rows, self.inspector)
        return _stacked(self.headline, self.controls, columns, stretching=columns)

    def _wire(self) -> None:
        pointer = Pointer(self.chart)
        pointer.dropped.connect(self.commands.move)
        pointer.menu_wanted.connect(self.commands.show_menu)
        keyboard = Keyboard(self.chart, pointer)
        keyboard.moved.connect(self.commands.move)
        keyboard.menu_wanted.connect(self.commands.show_menu)
        for table in (self.tabs.orders, self.tabs.sublots, self.tabs.changes):
            table.addActions([command for group in self.commands.on_selection for command in group])
            table.menu_wanted.connect(self.commands.show_menu)
        self.gain.changed.connect(self.inspector.refresh)
        self.adjuster.told.connect(self.notice.tell)
        self.commands.replanned.connect(self._show_changes)
        self.state.plan_changed.connect(self._show_standing)
        self._document.changed.connect(self.notice.hide)
        self._document.problem_changed.connect(self._show_standing)
        self._document.loaded.connect(self.controls.search.clear)
        self._document.loaded.connect(self.chart.open)
        self._planner.finished.connect(self._sum_up_search)
        self._planner.failed.connect(self.notice.hide)

    def _show_changes(self, may_search: bool) -> None:
        self.tabs.setCurrentWidget(self.tabs.changes)
        changes = self.state.changes
        if may_search and changes and changes.is_worse and not self._planner.is_running:
            self.state.compare_with_last_step()
            self._planner.start()
            self.notice.tell(f"{self.notice.text()} Searching for a better plan…")

    def _sum_up_search(self) -> None:
        self.chart.keep_range()
        if self.state.shows_changes and (changes := self.state.changes):
            self.notice.tell(changes.summary)

    def _show_standing(self) -> None:
        self._pages.setCurrentIndex(self.state.result is not None)
        if not self._document.is_out_of_date:
            self.banner.clear()
        elif self.banner.message is None:
            offers = {"Plan": self._planner.start, "Replan from now…": self.commands.replan.trigger}
            self.banner.tell(Message("warning", "This plan is out of date: the data has changed since.", offers))
        self.headline.refresh()


def _stacked(*widgets: QWidget, stretching: QWidget) -> QWidget:
    stack = QWidget()
    column(stack, *widgets).setStretchFactor(stretching, 1)
    return stack


def _split(orientation: Qt.Orientation, main: QWidget, side: QWidget) -> QSplitter:
    splitter = QSplitter(orientation, handleWidth=4)
    splitter.addWidget(main)
    splitter.addWidget(side)
    splitter.setStretchFactor(0, 1)
    splitter.setCollapsible(0, False)
    return splitter
