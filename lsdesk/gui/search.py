"""Ctrl+F: the field that a page searches with, and a floating one for pages that have none."""

from collections.abc import Iterator

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QScrollArea,
    QStackedWidget,
    QWidget,
)

from lsdesk.gui.actions import local_action
from lsdesk.gui.theme import icon, label

_MOST_HITS = 500
_MARGIN = 8
_ANYWHERE = Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive

_Hit = tuple[QAbstractItemView, QModelIndex] | QLabel


class SearchField(QLineEdit):
    """Ctrl+F goes to the one that is in sight."""

    def __init__(self, prompt: str) -> None:
        super().__init__(placeholderText=prompt, clearButtonEnabled=True)
        self.setAccessibleName(prompt)
        self.setToolTip(f"{prompt} (Ctrl+F)")
        self.setMaximumWidth(220)
        self.addAction(icon("mdi6.magnify"), QLineEdit.ActionPosition.LeadingPosition)

    def begin(self) -> None:
        self.setFocus()
        self.selectAll()


class FindBar(QFrame):
    """Steps through the cells and labels of the page on show that contain a text."""

    def __init__(self, pages: QStackedWidget) -> None:
        super().__init__(pages, frameShape=QFrame.Shape.StyledPanel)
        self._pages = pages
        self._number = 0
        self.field, self.count = SearchField("Find on this page"), label(quiet=True)
        self.count.setFixedWidth(self.fontMetrics().horizontalAdvance("000 of 000"))
        self.setAutoFillBackground(True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(_MARGIN, 4, _MARGIN, 4)
        layout.addWidget(self.field)
        layout.addWidget(self.count)
        self.field.textChanged.connect(lambda: self._show_hit(0))
        self.field.returnPressed.connect(lambda: self._show_hit(self._number + 1))
        local_action(self, "Previous", lambda: self._show_hit(self._number - 1), "Shift+Return")
        local_action(self, "Close", self._leave, "Esc")
        pages.currentChanged.connect(self._end)
        self.hide()

    def begin(self) -> None:
        """In the page's own field, if it has one in sight."""
        fields = [each for each in self._page.findChildren(SearchField) if each.isVisible()]
        if not fields:
            self.adjustSize()
            self.move(self._pages.width() - self.width() - _MARGIN, _MARGIN)
            self.show()
            self.raise_()
        (fields[0] if fields else self.field).begin()

    @property
    def _page(self) -> QWidget:
        return self._pages.currentWidget() or self._pages

    def _leave(self) -> None:
        self._end()
        self._page.setFocus()

    def _end(self) -> None:
        self.field.clear()
        self.hide()

    def _show_hit(self, number: int) -> None:
        for marked in self._pages.findChildren(QLabel):
            if marked.hasSelectedText():
                marked.setSelection(0, 0)
        text = self.field.text().strip()
        hits = list(_hits(self._page, text)) if text else []
        self._number = number % len(hits) if hits else 0
        self.count.setText(f"{self._number + 1} of {len(hits)}" if hits else "None" if text else "")
        match hits[self._number] if hits else None:
            case (view, index):
                view.setCurrentIndex(index)
                view.scrollTo(index)
            case QLabel() as found:
                _mark(found, text)


def _hits(page: QWidget, text: str) -> Iterator[_Hit]:
    for widget in filter(QWidget.isVisible, page.findChildren(QWidget)):
        if isinstance(widget, QLabel) and text.lower() in widget.text().lower():
            yield widget
        elif isinstance(widget, QAbstractItemView) and not isinstance(widget, QHeaderView):
            yield from ((widget, index) for index in _cells(widget, text))


def _cells(view: QAbstractItemView, text: str) -> Iterator[QModelIndex]:
    """A row whose title matches is found at its first cell."""
    model, role = view.model(), Qt.ItemDataRole.DisplayRole
    for row in range(model.rowCount()):
        title = model.headerData(row, Qt.Orientation.Vertical, role)
        if isinstance(title, str) and text.lower() in title.lower():
            yield model.index(row, 0)
    column = 0
    while (top := model.index(0, column)).isValid():  # a list keeps its columnCount to itself
        yield from model.match(top, role, text, _MOST_HITS, _ANYWHERE)
        column += 1


def _mark(found: QLabel, text: str) -> None:
    found.setTextInteractionFlags(found.textInteractionFlags() | Qt.TextInteractionFlag.TextSelectableByMouse)
    found.setSelection(found.text().lower().index(text.lower()), len(text))
    for area in found.window().findChildren(QScrollArea):
        if area.isAncestorOf(found):
            area.ensureWidgetVisible(found)
