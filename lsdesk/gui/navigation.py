"""The list of pages at the side, and the page that is on show."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from lsdesk.gui.actions import action
from lsdesk.gui.tabbed_page import Tab, TabbedPage
from lsdesk.gui.theme import icon, is_on_low_screen

_SECTION_GREY = QColor("#7a828d")  # legible on light and on dark


@dataclass
class _Entry:
    item: QListWidgetItem
    keys: Sequence[str]  # the page's own, or those of its tabs
    symbol: str
    make: Callable[[], QWidget]
    page: QWidget | None = None


class Navigation(QListWidget):
    """A page is made when it is first needed, which keeps the start quick. A key names a page, or a tab of one."""

    def __init__(self) -> None:
        super().__init__()
        self.stack = QStackedWidget()
        self._entries: dict[int, _Entry] = {}  # by row
        self._wrong: Collection[str] = ()
        self._row_size = QSize(0, self.fontMetrics().height() + (11 if is_on_low_screen(self) else 16))
        self.setAccessibleName("Pages")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setIconSize(QSize(20, 20))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Shop floor") + 72)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentItemChanged.connect(self._show_current)
        self.itemClicked.connect(lambda item: self._enter(self._entries[self.row(item)]))
        self.itemActivated.connect(self.itemClicked)

    @property
    def keys(self) -> list[str]:
        return [key for entry in self._entries.values() for key in entry.keys]

    @property
    def current(self) -> str | None:
        if (entry := self._entries.get(self.currentRow())) is None:
            return None
        return entry.page.current if isinstance(entry.page, TabbedPage) else entry.keys[0]

    def add_section(self, title: str) -> None:
        item = QListWidgetItem(f"  {title.upper()}", self)
        font = self.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 0.85)
        item.setFont(font)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setForeground(_SECTION_GREY)
        item.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
        item.setSizeHint(self._row_size)

    def add_page(self, key: str, title: str, symbol: str, make: Callable[[], QWidget]) -> None:
        """Adds a page to the last section. The first ten get the keys Ctrl+1 to Ctrl+9, and Ctrl+0."""
        self._add(title, symbol, [key], make)

    def add_tabs(self, title: str, symbol: str, tabs: Sequence[Tab]) -> None:
        self._add(title, symbol, [tab.key for tab in tabs], partial(TabbedPage, tabs))

    def page(self, key: str) -> QWidget:
        page = self._made(self._entry(key))
        return page.tab(key) if isinstance(page, TabbedPage) else page

    def go_to(self, key: str) -> QWidget:
        entry = self._entry(key)
        if isinstance(page := self._made(entry), TabbedPage):
            page.go_to(key)
        self.setCurrentItem(entry.item)
        return self.page(key)

    def keyboardSearch(self, search: str) -> None:
        """Letters that were meant for a page must not turn to another."""

    def mark_errors(self, keys: Collection[str]) -> None:
        self._wrong = keys
        for entry in self._entries.values():
            self._mark(entry)

    def _add(self, title: str, symbol: str, keys: Sequence[str], make: Callable[[], QWidget]) -> None:
        entry = _Entry(QListWidgetItem(title, self), keys, symbol, make)
        entry.item.setSizeHint(self._row_size)
        self._entries[self.row(entry.item)] = entry
        self._mark(entry)
        shortcuts = [f"Ctrl+{len(self._entries) % 10}"] if len(self._entries) <= 10 else []
        self.addAction(action(self, title, partial(self._enter, entry), *shortcuts))

    def _entry(self, key: str) -> _Entry:
        return next(entry for entry in self._entries.values() if key in entry.keys)

    def _made(self, entry: _Entry) -> QWidget:
        if entry.page is None:
            entry.page = entry.make()
            self.stack.addWidget(entry.page)
            self._mark(entry)
        return entry.page

    def _enter(self, entry: _Entry) -> None:
        self.setCurrentItem(entry.item)
        self._made(entry).setFocus()

    def _mark(self, entry: _Entry) -> None:
        is_wrong = any(key in self._wrong for key in entry.keys)
        entry.item.setIcon(icon("mdi6.alert-circle", "error") if is_wrong else icon(f"mdi6.{entry.symbol}"))
        if isinstance(entry.page, TabbedPage):
            entry.page.mark_errors(self._wrong)

    def _show_current(self) -> None:
        if entry := self._entries.get(self.currentRow()):
            if isinstance(page := self._made(entry), TabbedPage):
                page.go_to(page.current)
            self.stack.setCurrentWidget(page)
