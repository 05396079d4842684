"""The window in which the manual is read and searched."""

from itertools import product
from typing import Any

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QTextEdit, QVBoxLayout, QWidget

from lsdesk.gui.actions import local_action
from lsdesk.gui.manual import Section, contents, search, slug
from lsdesk.gui.search import SearchField
from lsdesk.gui.theme import tone
from lsdesk.paths import DOCS

FIRST_PAGE = "first-plan.md"
_WIDEST_IMAGE = 760
_MOST_MARKS = 300


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Fits pictures to the page, and more smoothly than Qt would."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image, sharpness = QImage(str(DOCS / "images" / QUrl(name).fileName())), self.devicePixelRatio()
        if image.width() > _WIDEST_IMAGE:
            image = image.scaledToWidth(round(_WIDEST_IMAGE * sharpness), Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(sharpness)
        return image


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("lsdesk manual")
        self.resize(parent.screen().availableSize().boundedTo(QSize(1140, 720)) * 0.95)
        self._listed: list[Section] = []
        self._page = FIRST_PAGE
        self.contents = QListWidget()
        self.contents.setMaximumWidth(230)
        self.contents.setSpacing(3)
        self.contents.setWordWrap(True)
        self.contents.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.contents.setAccessibleName("Contents")
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.search = SearchField("Search the manual")
        self.search.setMaximumWidth(230)
        self.browser = _Browser(openLinks=False)
        self.browser.document().setDocumentMargin(16)
        side = QVBoxLayout()
        side.addWidget(self.search)
        side.addWidget(self.contents)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addWidget(self.browser, stretch=1)
        self.contents.currentRowChanged.connect(self._show_row)
        self.browser.anchorClicked.connect(self._follow)
        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self._show_next)
        local_action(self, "Search", self.search.begin, "Ctrl+F")
        self._list()

    def go_to(self, name: str, anchor: str = "") -> None:
        self.search.clear()
        names = [section.page for section in self._listed]
        self.contents.setCurrentRow(names.index(name) if name in names else 0)
        self.show()
        self.raise_()
        self._scroll_to(anchor)

    def _list(self) -> None:
        """The sections that have the words searched for, or else all pages."""
        is_searching = bool(self.search.text().strip())
        self._listed = search(self.search.text()) if is_searching else contents()
        self.contents.clear()
        self.contents.addItems([section.label for section in self._listed] or ["Nothing has all of these words."])
        self.contents.setEnabled(bool(self._listed))
        if self._listed:
            self.contents.setCurrentRow(0 if is_searching else [each.page for each in self._listed].index(self._page))

    def _show_next(self) -> None:
        self.contents.setCurrentRow((self.contents.currentRow() + 1) % self.contents.count())

    def _scroll_to(self, anchor: str) -> None:
        document = self.browser.document()
        block, top = document.begin(), 0.0
        while anchor and block.isValid():
            if block.blockFormat().headingLevel() and slug(block.text()) == anchor:
                top = document.documentLayout().blockBoundingRect(block).top()
            block = block.next()
        document.documentLayout().documentSize()  # lays the rest out, or the scroll bar may be too short yet
        self.browser.verticalScrollBar().setValue(round(top))

    def _highlight(self, words: list[str]) -> None:
        marks: list[QTextEdit.ExtraSelection] = []
        for word in words:
            found = self.browser.document().find(word)
            while not found.isNull() and len(marks) < _MOST_MARKS:
                marks.append(mark := QTextEdit.ExtraSelection())
                mark.cursor = found
                mark.format.setBackground(tone("warning", alpha=90))
                found = self.browser.document().find(word, found)
        self.browser.setExtraSelections(marks)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif not link.path() or link.path().endswith(".md"):
            self.go_to(link.fileName() or self._page, link.fragment())
        else:
            QDesktopServices.openUrl(QUrl.fromLocalFile((DOCS / link.path()).resolve()))

    def _show_row(self, row: int) -> None:
        if not 0 <= row < len(self._listed):
            return
        section = self._listed[row]
        self._page = section.page
        if self.browser.source() != (source := QUrl.fromLocalFile(DOCS / section.page)):
            self.browser.setSource(source)
            self._space_out()
        self._scroll_to(slug(section.heading))
        self._highlight(self.search.text().split())

    def _space_out(self) -> None:
        """Qt sets Markdown with no room above headings or inside tables."""
        document = self.browser.document()
        edit = QTextCursor(document)
        edit.beginEditBlock()  # or the page is laid out anew for each cell
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                self._rule(table)
        block = document.begin().next()
        while block.isValid():
            spacing = block.blockFormat()
            if spacing.hasProperty(QTextFormat.Property.HeadingLevel):
                spacing.setTopMargin(18)
                QTextCursor(block).setBlockFormat(spacing)
            block = block.next()
        edit.endEditBlock()

    def _rule(self, table: QTextTable) -> None:
        style = table.format()
        style.setCellPadding(5)
        style.setBorder(0)
        style.setBorderCollapse(True)
        style.setTopMargin(6)
        style.setBottomMargin(8)
        table.setFormat(style)
        for row, column in product(range(table.rows()), range(table.columns())):
            cell = table.cellAt(row, column)
            line = cell.format().toTableCellFormat()
            line.setBottomBorder(1)
            line.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            line.setBottomBorderBrush(self.palette().mid())
            cell.setFormat(line)
