"""The pages of an open document, with the navigation at their side and the problems below."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.left_out import LeftOutOrders
from lsdesk.gui.messages import Message
from lsdesk.gui.navigation import Navigation
from lsdesk.gui.planner import Planner
from lsdesk.gui.problems import ProblemList
from lsdesk.gui.rules import RulesPage
from lsdesk.gui.search import FindBar
from lsdesk.gui.tabbed_page import Tab
from lsdesk.gui.tables.pages import TablePage, table_page
from lsdesk.model.columns import Table
from lsdesk.model.errors import Finding
from lsdesk.model.left_out import left_out
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES

if TYPE_CHECKING:
    from lsdesk.gui.floor.booking import Booker
    from lsdesk.gui.floor.tickets import TicketDesk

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
        self.left_out = LeftOutOrders(document, planner, self)
        self.problems = ProblemList(document, self.left_out.offer)
        self.floor_imports: list[QAction] = []  # for the Shop floor page, where the window can import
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
        self.left_out.told.connect(self.told)
        self.left_out.wanted.connect(self._show_left_out)

    @cached_property
    def booker(self) -> Booker:
        from lsdesk.gui.board.adjuster import Adjuster  # late, like the board itself
        from lsdesk.gui.floor.booking import Booker

        adjuster = Adjuster(self._document, self._planner, self)
        adjuster.told.connect(lambda text, tone: self.told.emit(Message(tone, text)))
        return Booker(self, self._document, adjuster)

    @cached_property
    def tickets(self) -> TicketDesk:
        from lsdesk.gui.floor.tickets import TicketDesk

        desk = TicketDesk(self.booker)
        desk.told.connect(self.told)
        return desk

    def explain_refusal(self) -> None:
        """For a Plan that the data's errors have stopped."""
        self.problems.go_to_next()
        self.left_out.explain_refusal()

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
        checklist = Tab("shop-floor", "Checklist", "Tick what went as planned, and book the rest.", self._make_floor)
        records = map(self._tab, ("bookings", "progress", "reported", "pins"))
        navigation.add_tabs("Shop floor", "progress-check", [checklist, *records])
        if make_what_if:
            navigation.add_page("what-if", "What if", "flask-outline", make_what_if)

    def _add_tables(self, title: str, symbol: str, *keys: str) -> None:
        self.navigation.add_tabs(title, symbol, list(map(self._tab, keys)))

    def _tab(self, key: str) -> Tab:
        table = TABLES[key]
        return Tab(key, _TAB_TITLES.get(key, table.title), table.help, partial(self._make_table, table))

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

    def _make_floor(self) -> QWidget:
        from lsdesk.gui.floor.page import FloorPage

        page = FloorPage(self._document, self.booker, self.floor_imports)
        page.replanned.connect(lambda: self.navigation.go_to("board").setFocus())
        return page

    def _show_left_out(self) -> None:
        page = self.navigation.go_to("orders")
        assert isinstance(page, TablePage)
        page.editor.show_only("left_out", True)

        def take_back() -> None:
            self.left_out.take_back(left_out(self._document.problem))
            page.editor.show_all()

        text = "These orders are left out of every plan. Fix them, and then take them back."
        self.told.emit(Message("info", text, {"Take all back": take_back}))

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
