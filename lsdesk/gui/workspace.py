"""The pages of an open document, with the navigation at their side and the problems below."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.navigation import Navigation
from lsdesk.gui.planner import Planner
from lsdesk.gui.problems import ProblemList
from lsdesk.gui.rules import RulesPage
from lsdesk.gui.search import FindBar
from lsdesk.gui.tabbed_page import Tab
from lsdesk.gui.tables.pages import TablePage, table_page
from lsdesk.model.columns import Table
from lsdesk.model.errors import Finding
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES

_TAB_TITLES = {"resources": "Crews and tools", "reported": "Reported work"}


class Workspace(QWidget):
    told = Signal(object)  # a Message
    board_made = Signal(object)

    def __init__(self, document: Document, planner: Planner, make_what_if: Callable[[], QWidget] | None = None) -> None:
        """A scenario's workspace has no What if page of its own."""
        super().__init__()
        self._document = document
        self._planner = planner
        self.navigation = Navigation()
        self.problems = ProblemList(document)
        self.find_bar = FindBar(self.navigation.stack)
        self.find_action = action(self, "&Find", self.find_bar.begin, "Ctrl+F", symbol="magnify")
        self.addAction(self.find_action)
        self._add_pages(make_what_if)
        self.page_area = QWidget()  # for messages to float over: the stack itself would raise each page above them
        QStackedLayout(self.page_area).addWidget(self.navigation.stack)
        beside = QVBoxLayout()
        beside.setSpacing(0)
        beside.addWidget(self.page_area, stretch=1)
        beside.addWidget(self.problems)
        layout = QHBoxLayout(self)
        layout.setSpacing(0)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.navigation)
        layout.addLayout(beside, stretch=1)
        self.problems.chosen.connect(self._go_to_finding)
        document.findings_changed.connect(self._mark_pages)
        document.loaded.connect(self._show_loaded)
        planner.running_changed.connect(self._show_planning)

    def _add_pages(self, make_what_if: Callable[[], QWidget] | None) -> None:
        navigation = self.navigation
        navigation.add_section("Data")
        self._add_tables("Orders", "clipboard-list-outline", "orders")
        self._add_tables("Products", "cube-outline", "routings", "components", "products")
        self._add_tables("Resources", "robot-industrial-outline", "machines", "resources", "needs", "changeovers")
        self._add_tables("Calendar", "calendar-clock-outline", "shifts", "downtime", "overtime")
        self._add_tables("Material", "truck-outline", "deliveries")
        navigation.add_page(SETTINGS.key, "Rules", "tune-variant", self._make_rules)
        navigation.add_section("Plan")
        navigation.add_page("board", "Board", "chart-gantt", self._make_board)
        navigation.add_page("load", "Load", "chart-bar", self._make_load)
        self._add_tables("Shop floor", "progress-check", "bookings", "progress", "reported", "pins")
        if make_what_if:
            navigation.add_page("what-if", "What if", "flask-outline", make_what_if)

    def _add_tables(self, title: str, symbol: str, *keys: str) -> None:
        tabs = [
            Tab(table.key, _TAB_TITLES.get(table.key, table.title), table.help, partial(self._make_table, table))
            for table in map(TABLES.__getitem__, keys)
        ]
        self.navigation.add_tabs(title, symbol, tabs)

    def _make_table(self, table: Table) -> QWidget:
        page = table_page(self._document, table)
        page.told.connect(self.told)
        return page

    def _make_rules(self) -> QWidget:
        page = RulesPage(self._document)
        page.told.connect(self.told)
        return page

    def _make_board(self) -> QWidget:
        from lsdesk.gui.board import Board  # with pyqtgraph and numpy, which the start page should not wait for

        board = Board(self._document, self._planner)
        board.adjuster.told.connect(lambda: self.navigation.go_to("board"))  # a menu works from any page
        self.board_made.emit(board)
        return board

    def _make_load(self) -> QWidget:
        from lsdesk.gui.load import LoadPage

        return LoadPage(self._document, self.navigation.go_to)

    def _go_to_finding(self, finding: Finding) -> None:
        if finding.table in (SETTINGS.key, *TABLES):
            page = self.navigation.go_to(finding.table)
            assert isinstance(page, TablePage | RulesPage)
            page.show_cell(finding.row, finding.column)

    def _mark_pages(self) -> None:
        self.navigation.mark_errors({finding.table for finding in self._document.findings if finding.is_error})

    def _show_loaded(self) -> None:
        self.navigation.page("board")  # its commands belong in the menus from now on
        self.navigation.go_to("board" if self._document.result else "orders").setFocus()
        self._mark_pages()

    def _show_planning(self, is_running: bool) -> None:
        if is_running:
            self.navigation.go_to("board").setFocus()
