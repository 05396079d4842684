"""A report's chart and table on screen."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QGuiApplication, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QScrollArea, QTableView, QWidget

from lsdesk.charts.bars import least_height, paint_chart, slots
from lsdesk.charts.style import Style
from lsdesk.gui.actions import local_action
from lsdesk.gui.tables.clipboard import block_text
from lsdesk.gui.theme import plain_tip
from lsdesk.model.report import Cell, Chart, Heading

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_MARGIN = 10
_WIDEST_COLUMN = 280
_LONG_TITLE = 10  # letters


class ChartView(QWidget):
    clicked = Signal(int)  # a row of the table

    def __init__(self) -> None:
        super().__init__()
        self.hint = ""  # shown while there is no chart
        self.chart: Chart | None = None
        self._selected: int | None = None

    @property
    def frame(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)

    def show_chart(self, chart: Chart | None, selected: int | None = None) -> None:
        self.chart, self._selected = chart, selected
        self.setAccessibleName(chart.title if chart else "")
        self.setMinimumHeight(least_height(chart) + 2 * _MARGIN if chart else 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        style = Style.of(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), style.paper)
            if self.chart:
                paint_chart(painter, self.chart, self.frame, style, self._selected)
            else:
                painter.setPen(style.muted)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.hint)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for area, row in slots(self.chart, self.frame) if self.chart else ():
            if area.contains(event.position()):
                self.clicked.emit(row)


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    return area


def _two_lines(title: str) -> str:
    """A long title is broken near its middle, or a study's columns would not fit a small screen."""
    spaces = [index for index, letter in enumerate(title) if letter == " "]
    if len(title) <= _LONG_TITLE or not spaces:
        return title
    at = min(spaces, key=lambda index: abs(2 * index - len(title)))
    return f"{title[:at]}\N{NO-BREAK SPACE}\n {title[at + 1 :]}"


class _Cells(QAbstractTableModel):
    headings: Sequence[Heading] = ()
    rows: Sequence[Sequence[Cell]] = ()

    def rowCount(self, parent: _Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        if orientation != Qt.Orientation.Horizontal:
            return None
        title = self.headings[section].title
        return self._aspect(_two_lines(title) if role == _Role.DisplayRole else title, section, role)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        return self._aspect(self.rows[index.row()][index.column()].text, index.column(), role)

    def _aspect(self, text: str, column: int, role: int) -> object:
        if role == _Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignLeft if self.headings[column].unit is None else Qt.AlignmentFlag.AlignRight
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.ToolTipRole and text and self.headings[column].unit is None:
            return plain_tip(text)
        return f" {text} " if role == _Role.DisplayRole else None


class CellTable(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.cells = _Cells(self)
        self.setModel(self.cells)
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(50)
        local_action(self, "Copy", self._copy, "Ctrl+C")

    def show_cells(self, headings: Sequence[Heading], rows: Sequence[Sequence[Cell]]) -> None:
        self.cells.beginResetModel()
        self.cells.headings, self.cells.rows = headings, rows
        self.cells.endResetModel()
        self.horizontalHeader().setStretchLastSection(False)
        for column in range(len(headings)):
            needed = max(self.sizeHintForColumn(column), self.horizontalHeader().sectionSizeHint(column))
            self.setColumnWidth(column, min(_WIDEST_COLUMN, needed + 4))
        self.horizontalHeader().setStretchLastSection(bool(headings) and headings[-1].unit is None)

    def _copy(self) -> None:
        lines = [
            [each.title for each in self.cells.headings],
            *([cell.text for cell in row] for row in self.cells.rows),
        ]
        QGuiApplication.clipboard().setText(block_text(lines))
