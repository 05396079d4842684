"""The manual, read from the pages that ship with the program."""

from itertools import product
from pathlib import Path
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
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from lsdesk.paths import DOCS

FIRST_PAGE = "first-plan.md"
_WIDEST_IMAGE = 760
_FOR_SCHEDULERS = (
    "first-plan installing importing workbook tables rules board replanning what-if exports project-file limits"
    " glossary command-line python-api"
)
_FOR_DEVELOPERS = ("architecture", "releasing")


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
        self._pages = sorted(DOCS.glob("*.md"), key=_rank)
        self.contents = QListWidget()
        self.contents.setMaximumWidth(230)
        self.contents.setSpacing(3)
        self.contents.setWordWrap(True)
        self.contents.setAccessibleName("Contents")
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.addItems([_title(page) for page in self._pages])
        self.browser = _Browser(openLinks=False)
        self.browser.document().setDocumentMargin(16)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.browser, stretch=1)
        self.contents.currentRowChanged.connect(self._show_row)
        self.browser.anchorClicked.connect(self._follow)

    def go_to(self, name: str, anchor: str = "") -> None:
        names = [page.name for page in self._pages]
        self.contents.setCurrentRow(names.index(name) if name in names else 0)
        block = self.browser.document().begin()
        while anchor and block.isValid():
            if block.blockFormat().headingLevel() and _slug(block.text()) == anchor:
                top = self.browser.document().documentLayout().blockBoundingRect(block).top()
                self.browser.verticalScrollBar().setValue(round(top))
            block = block.next()
        self.show()
        self.raise_()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif not link.path() or link.path().endswith(".md"):
            self.go_to(link.fileName() or self._pages[self.contents.currentRow()].name, link.fragment())
        else:
            QDesktopServices.openUrl(QUrl.fromLocalFile((DOCS / link.path()).resolve()))

    def _show_row(self, row: int) -> None:
        self.browser.setSource(QUrl.fromLocalFile(self._pages[row]))
        self._space_out()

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


def _rank(page: Path) -> tuple[int, bool, str]:
    """In the order in which a new user needs them."""
    first = _FOR_SCHEDULERS.split()
    return first.index(page.stem) if page.stem in first else len(first), page.stem in _FOR_DEVELOPERS, _title(page)


def _title(page: Path) -> str:
    return page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _slug(heading: str) -> str:
    return "".join(letter for letter in heading.lower().replace(" ", "-") if letter.isalnum() or letter in "-_")
