"""A page with several tabs, whose titles take the place of the page's own."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPaintEvent
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from lsdesk.gui.actions import local_action
from lsdesk.gui.page import Page
from lsdesk.gui.theme import icon

_GAP, _MARK, _UNDERLINE = 22, 18, 3


class Tab(NamedTuple):
    key: str
    title: str
    help: str
    make: Callable[[], QWidget]  # called when the tab is first needed


class TabbedPage(Page):
    def __init__(self, tabs: Sequence[Tab]) -> None:
        super().__init__(tabs[0].title, tabs[0].help)
        self._tabs = tabs
        self._made: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        self.body.addWidget(self._stack, stretch=1)
        self.bar = _TitleBar()
        for tab in tabs:
            self.bar.addTab(tab.title)
        self.heading.insertWidget(0, self.bar)
        (self.title if len(tabs) > 1 else self.bar).hide()
        self.bar.currentChanged.connect(self._show_current)
        self.bar.tabBarClicked.connect(lambda number: self.go_to(tabs[number].key).setFocus())
        local_action(self, "Next tab", lambda: self._turn(1), "Ctrl+PgDown", "Ctrl+Tab")
        local_action(self, "Previous tab", lambda: self._turn(-1), "Ctrl+PgUp", "Ctrl+Shift+Tab")

    @property
    def current(self) -> str:
        return self._tabs[self.bar.currentIndex()].key

    def tab(self, key: str) -> QWidget:
        if key not in self._made:
            self._made[key] = next(tab for tab in self._tabs if tab.key == key).make()
            self._stack.addWidget(self._made[key])
        return self._made[key]

    def go_to(self, key: str) -> QWidget:
        self.bar.setCurrentIndex([tab.key for tab in self._tabs].index(key))
        self._show_current()
        return self.tab(key)

    def mark_errors(self, keys: Collection[str]) -> None:
        for number, tab in enumerate(self._tabs):
            self.bar.setTabIcon(number, icon("mdi6.alert-circle", "error") if tab.key in keys else QIcon())

    def _show_current(self) -> None:
        self.help.setText(self._tabs[self.bar.currentIndex()].help)
        self._stack.setCurrentWidget(self.tab(self.current))
        self.setFocusProxy(self.tab(self.current))

    def _turn(self, by: int) -> None:
        self.go_to(self._tabs[(self.bar.currentIndex() + by) % len(self._tabs)].key).setFocus()


class _TitleBar(QTabBar):
    """Tabs that look like headings. A style sheet could do that too, but would not follow light and dark."""

    def __init__(self) -> None:
        super().__init__(drawBase=False, expanding=False, usesScrollButtons=False)
        self.setAccessibleName("Tabs")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.25)
        font.setBold(True)
        self.setFont(font)

    def tabSizeHint(self, number: int) -> QSize:
        mark = 0 if self.tabIcon(number).isNull() else _MARK + 4
        size = self.fontMetrics().size(0, self.tabText(number))
        return size + QSize(mark + _GAP, 2 * _UNDERLINE)

    def minimumTabSizeHint(self, number: int) -> QSize:
        return self.tabSizeHint(number)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = self.palette()
        with QPainter(self) as painter:
            for number in range(self.count()):
                place, is_current = self.tabRect(number).adjusted(0, 0, -_GAP, 0), number == self.currentIndex()
                painter.setPen((palette.windowText() if is_current else palette.placeholderText()).color())
                painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, self.tabText(number))
                self.tabIcon(number).paint(painter, QRect(place.right() - _MARK, 0, _MARK, place.height()))
                thickness = (_UNDERLINE if self.hasFocus() else 2) if is_current else 1
                line = place.adjusted(0, place.height() - thickness, 0, 0)
                painter.fillRect(line, palette.link() if is_current else palette.mid())
