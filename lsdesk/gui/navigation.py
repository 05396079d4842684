"""The list of pages at the side, and the page that is on show."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from lsdesk.gui.actions import action
from lsdesk.gui.theme import icon, is_on_low_screen

_KEY = Qt.ItemDataRole.UserRole
_SECTION_GREY = QColor("#7a828d")  # legible on light and on dark


class Navigation(QListWidget):
    """A page is made when it is first needed, which keeps the start quick."""

    def __init__(self) -> None:
        super().__init__()
        self.stack = QStackedWidget()
        self._makers: dict[str, Callable[[], QWidget]] = {}
        self._pages: dict[str, QWidget] = {}
        self._items: dict[str, QListWidgetItem] = {}
        self._symbols: dict[str, str] = {}
        self._row_size = QSize(0, self.fontMetrics().height() + (11 if is_on_low_screen(self) else 16))
        self.setAccessibleName("Pages")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setIconSize(QSize(20, 20))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Changeovers") + 72)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentItemChanged.connect(self._show_current)

    @property
    def current(self) -> str | None:
        return self.currentItem().data(_KEY) if self.currentRow() >= 0 else None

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
        """Adds a page to the last section. The first nine get the keys Ctrl+1 to Ctrl+9."""
        item = self._items[key] = QListWidgetItem(title, self)
        item.setData(_KEY, key)
        item.setSizeHint(self._row_size)
        self._makers[key], self._symbols[key] = make, symbol
        self._mark(key, has_errors=False)
        keys = [f"Ctrl+{len(self._items)}"] if len(self._items) <= 9 else []
        self.addAction(action(self, title, lambda: self.go_to(key).setFocus(), *keys))

    def page(self, key: str) -> QWidget:
        if key not in self._pages:
            self._pages[key] = self._makers[key]()
            self.stack.addWidget(self._pages[key])
        return self._pages[key]

    def go_to(self, key: str) -> QWidget:
        self.setCurrentItem(self._items[key])
        return self.page(key)

    def mark_errors(self, keys: set[str]) -> None:
        for key in self._items:
            self._mark(key, has_errors=key in keys)

    def _mark(self, key: str, has_errors: bool) -> None:
        symbol = icon("mdi6.alert-circle", "error") if has_errors else icon(f"mdi6.{self._symbols[key]}")
        self._items[key].setIcon(symbol)

    def _show_current(self) -> None:
        if key := self.current:
            self.stack.setCurrentWidget(self.page(key))
