"""The table of needed against available hours, with a gauge in each cell."""

import math
from itertools import groupby

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QFontMetrics, QGuiApplication, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from lsdesk.charts.style import Style, faded
from lsdesk.gui.actions import local_action
from lsdesk.gui.load.survey import cell_in_words, format_hours, in_hours
from lsdesk.gui.tables.clipboard import block_text
from lsdesk.gui.tables.grid import ALIGNMENT, DISPLAY, FOREGROUND, LEFT, TOOLTIP, Index
from lsdesk.gui.theme import plain_tip
from lsdesk.model.workload.providers import Kind
from lsdesk.model.workload.table import Cell, Workload

_PADDING, _GAUGE = 8, 5
_WIDEST_NAMES, _WIDEST_COLUMN = 220, 150


class _Model(QAbstractTableModel):
    """Each kind of provider has a heading, unless there are only work centres."""

    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self._view = view
        self.workload: Workload | None = None
        self.lines: list[int | Kind] = []

    def show(self, workload: Workload | None, only_overloaded: bool) -> None:
        self.beginResetModel()
        self.workload, self.lines = workload, []
        if workload:
            providers = workload.providers
            rows = workload.overloaded() if only_overloaded else range(len(providers))
            for kind, own in groupby(rows, lambda row: providers[row].kind):
                self.lines += [kind] * (providers[-1].kind is not Kind.CENTRE)
                self.lines += own
        self.endResetModel()

    def cell(self, index: Index) -> Cell | None:
        row = self.lines[index.row()]
        return self.workload.cell(row, index.column()) if self.workload and isinstance(row, int) else None

    def words(self, index: Index) -> str:
        row = self.lines[index.row()] if index.isValid() else None
        return cell_in_words(self.workload, row, index.column()) if self.workload and isinstance(row, int) else ""

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.workload.columns) if self.workload else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if self.workload is None or role == ALIGNMENT:
            return LEFT if role == ALIGNMENT else None
        if orientation == Qt.Orientation.Horizontal:
            return f" {self.workload.columns[section].title}" if role == DISPLAY else None
        if isinstance(line := self.lines[section], int):
            name = self.workload.providers[line].name
            return f" {name} " if role == DISPLAY else plain_tip(name) if role == TOOLTIP else None
        font = self._view.font()
        font.setBold(True)
        looks = {Qt.ItemDataRole.FontRole.value: font, FOREGROUND: self._view.palette().placeholderText()}
        return {DISPLAY: f" {line} ", **looks}.get(role)

    def data(self, index: Index, role: int = DISPLAY) -> object:
        if role == TOOLTIP and (words := self.words(index)):
            return plain_tip(words)
        if role != DISPLAY or not self.workload or (cell := self.cell(index)) is None:
            return None
        clock, (needed, available, is_over) = self.workload.shop.clock, cell
        text = "▲ " * is_over + format_hours(clock, needed, is_fine=is_over and needed < 1.05 * (available or 0))
        if available is None or available == math.inf:
            return text if needed else ""
        return f"{text} / {format_hours(clock, available)}" if needed or available else "off"


class _Gauges(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, style, rect = index.model(), Style.of(option.palette), QRectF(option.rect)
        assert isinstance(model, _Model)
        if (cell := model.cell(index)) is None:
            painter.fillRect(rect, style.tint(0.05))
            return
        painter.fillRect(rect, style.paper if index.column() else style.tint(0.03))
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, faded(style.accent, 0.2))
        font = option.font
        font.setBold(cell.is_over)
        painter.setFont(font)
        painter.setPen(style.alarm if cell.is_over else style.ink if cell.needed else style.tint(0.5))
        painter.drawText(rect.adjusted(_PADDING, 0, 0, -_GAUGE - 1), LEFT, index.data())
        if cell.available is not None and cell.available < math.inf and (whole := max(cell.needed, cell.available)):
            gauge = QRectF(rect.left() + _PADDING, rect.bottom() - _GAUGE - 3, rect.width() - 2 * _PADDING, _GAUGE)
            painter.fillRect(gauge, style.tint(0.12))
            if cell.is_over:
                painter.fillRect(gauge, QBrush(style.alarm, Qt.BrushStyle.Dense3Pattern))
            gauge.setWidth(gauge.width() * min(cell.needed, cell.available) / whole)
            painter.fillRect(gauge, style.series[0])


class LoadGrid(QTableView):
    told = Signal(str)  # the current cell in words

    def __init__(self) -> None:
        super().__init__(showGrid=False)
        self.setAccessibleName("Hours needed and available")
        self.setTabKeyNavigation(False)
        self._model = _Model(self)
        self.setModel(self._model)
        self.setItemDelegate(_Gauges(self))
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            header.setSectionResizeMode(header.ResizeMode.Fixed)
        self.verticalHeader().setMaximumWidth(_WIDEST_NAMES)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _GAUGE + 7)
        self.selectionModel().currentChanged.connect(self._tell)
        local_action(self, "Copy", self._copy, "Ctrl+C")

    def show_workload(self, workload: Workload | None, *, only_overloaded: bool) -> None:
        """The current cell and the part in sight stay."""
        current, bars = self.currentIndex(), (self.horizontalScrollBar(), self.verticalScrollBar())
        row, column, scrolled = current.row(), current.column(), [bar.value() for bar in bars]
        self._model.show(workload, only_overloaded)
        if workload:
            self._fit_columns(workload)
        self.setCurrentIndex(self._model.index(row, column))
        self.updateGeometries()
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)
        self._tell(self.currentIndex())

    def _fit_columns(self, workload: Workload) -> None:
        font = self.font()
        font.setBold(True)
        metrics, clock = QFontMetrics(font), workload.shop.clock
        totals = (self._model.index(row, 0).data() or "" for row in range(len(self._model.lines)))
        most = max(format_hours(clock, workload.most_in_a_period), "00", key=len)
        title = max((self.fontMetrics().horizontalAdvance(column.title) for column in workload.columns), default=0)
        figures = metrics.horizontalAdvance(f"▲ {most}.0 / {most}")
        shared = min(_WIDEST_COLUMN, (self.width() - _WIDEST_NAMES) // len(workload.columns))
        self.horizontalHeader().setDefaultSectionSize(width := max(shared, max(title, figures) + 2 * _PADDING))
        self.setColumnWidth(0, max(width, max(map(metrics.horizontalAdvance, totals), default=0) + 2 * _PADDING))

    def _tell(self, index: QModelIndex) -> None:
        self.told.emit(self._model.words(index))

    def _copy(self) -> None:
        """The selected rows and columns, with a line each for needed and available hours."""
        if (workload := self._model.workload) is None:
            return
        chosen, clock = self.selectedIndexes(), workload.shop.clock
        columns = sorted({index.column() for index in chosen})
        lines = [["", "Hours", *(workload.columns[column].title for column in columns)]]
        for row in (self._model.lines[line] for line in sorted({index.row() for index in chosen})):
            if isinstance(row, int):
                cells = [workload.cell(row, column)[:2] for column in columns]
                for title, times in zip(("Needed", "Available"), zip(*cells, strict=True), strict=True):
                    hours = ("" if time in (None, math.inf) else _number(in_hours(clock, time)) for time in times)
                    lines.append([workload.providers[row].name, title, *hours])
        QGuiApplication.clipboard().setText(block_text(lines))


def _number(value: float) -> str:
    """As a spreadsheet of this region reads it."""
    return f"{round(value, 3):.10g}".replace(".", QLocale().decimalPoint())
