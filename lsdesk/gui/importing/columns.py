"""The preview's table of one sheet's columns: what each holds, what it became, and in which unit."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from lsdesk.files.importing.choices import DETAIL, MATRIX, SKIP
from lsdesk.files.importing.layout.kinds import columns_of
from lsdesk.files.importing.parsing.units import parse_unit
from lsdesk.files.importing.report import ColumnReport, SheetReport
from lsdesk.gui.theme import icon, plain_tip, tone
from lsdesk.model.details import DESCRIBED
from lsdesk.model.settings import SETTINGS

TITLE, SAMPLES, MEANING, UNIT, RESULTS = range(5)

_UNITS = {
    **SETTINGS.by_key["time_unit"].choices,
    "h:mm": "Hours:minutes",
    "m:ss": "Minutes:seconds",
}
_PER_PIECE = {
    "min/order": "Minutes per order",
    "h/order": "Hours per order",
    "min/sublot": "Minutes per sublot",
    "min/dozen": "Minutes per dozen",
    "h/dozen": "Hours per dozen",
    "min/100": "Minutes per 100",
    "h/100": "Hours per 100",
    "min/1000": "Minutes per 1000",
    "h/1000": "Hours per 1000",
    "pcs/min": "Pieces a minute",
    "pcs/h": "Pieces an hour",
    "pcs/day": "Pieces a day",
}
_RUN_TIMES = ("unit_time", "order_time", "sublot_time")
_SHARES = {"%": "Per cent: 5 is 5 %", "share": "Share: 0.05 is 5 %"}
_BETWEEN = "  |  "


class Picker(QComboBox):
    """Tells of the user's choices only, and is not changed by scrolling past it."""

    picked = Signal(object)  # the option's value, or None for ""

    def __init__(self, options: Mapping[str, str], name: str) -> None:
        super().__init__(maxVisibleItems=20)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for value, words in options.items():
            self.addItem(words, value)
        self.activated.connect(self._tell)

    def show_value(self, value: str | None) -> None:
        self.setCurrentIndex(max(0, self.findData(value or "")))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _tell(self, index: int) -> None:
        self.picked.emit(self.itemData(index) or None)


def meanings_for(sheet: SheetReport) -> dict[str, str]:
    """What its columns can be, by key. One list may hold both the orders and their steps."""
    if sheet.table in (None, "settings"):
        return {}
    if sheet.table == MATRIX:
        return {"unit_time": "Machine times", **{key: each.title for key, each in columns_of("orders").items()}}
    beside = {"routings": ("orders",), "orders": ("routings",)}.get(sheet.table or "", ())
    meanings: dict[str, str] = {}
    for table in (sheet.table or "", *beside):
        meanings |= {key: each.title for key, each in columns_of(table).items() if key not in meanings}
    return meanings


class ColumnTable(QTableWidget):
    meaning_picked = Signal(str, str)  # a title, and a column's key or SKIP
    unit_picked = Signal(str, str)

    def __init__(self) -> None:
        super().__init__(0, 5)
        self.setAccessibleName("Columns")
        self.setHorizontalHeaderLabels(["Title", "In the file", "Read as", "Unit", "Becomes"])
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        line = self.fontMetrics().height()
        self.verticalHeader().setDefaultSectionSize(2 * line)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setDefaultSectionSize(round(9.5 * line))
        for column in (SAMPLES, RESULTS):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)

    def show_sheet(self, sheet: SheetReport, time_unit: str, asked: Collection[str]) -> None:
        """`asked` are the titles on which a question is open."""
        focused = next((cell for cell in self._picker_cells() if self.cellWidget(*cell).hasFocus()), None)
        scrolled = self.verticalScrollBar().value()
        self.setRowCount(0)
        self.setRowCount(len(sheet.columns))
        self.setVerticalHeaderLabels([f" {column.letter} " for column in sheet.columns])
        meanings = meanings_for(sheet)
        if meanings and sheet.table in (*DESCRIBED, MATRIX):
            meanings = {DETAIL: "Keep as a detail", **meanings}
        for row, column in enumerate(sheet.columns):
            self._put(row, TITLE, column.title, column)
            self._put(row, SAMPLES, _BETWEEN.join(column.samples), column)
            self._put(row, RESULTS, _BETWEEN.join(column.results), column)
            if column.title and column.title in asked and (title := self.item(row, TITLE)):
                title.setIcon(icon("mdi6.help-circle", "warning"))
            if meanings:
                self.setCellWidget(row, MEANING, self._meaning_picker(meanings, column))
            if column.unit is not None:
                self.setCellWidget(row, UNIT, self._unit_picker(column, time_unit))
        self.verticalScrollBar().setValue(scrolled)
        if focused in self._picker_cells():
            self.cellWidget(*focused).setFocus()

    def _picker_cells(self) -> list[tuple[int, int]]:
        cells = ((row, column) for row in range(self.rowCount()) for column in (MEANING, UNIT))
        return [cell for cell in cells if self.cellWidget(*cell)]

    def _put(self, row: int, place: int, text: str, column: ColumnReport) -> None:
        item = QTableWidgetItem(text)
        item.setToolTip(plain_tip(text) if text else "")
        if column.key in (None, DETAIL):
            item.setForeground(self.palette().placeholderText())
        elif place == RESULTS and "?" in column.results:
            item.setForeground(tone("error"))
        self.setItem(row, place, item)

    def _meaning_picker(self, meanings: dict[str, str], column: ColumnReport) -> Picker:
        options = dict(meanings)
        if column.key:
            options.setdefault(column.key, column.meaning)
        picker = Picker({SKIP: "Not used", **options}, f"Meaning of {column.title}")
        picker.show_value(column.key)
        picker.picked.connect(lambda key: self.meaning_picked.emit(column.title, key))
        return picker

    def _unit_picker(self, column: ColumnReport, time_unit: str) -> Picker:
        stated = column.unit or time_unit
        units = _SHARES if stated in _SHARES else _UNITS | _PER_PIECE if column.key in _RUN_TIMES else _UNITS
        alike = (unit for unit in units if parse_unit(stated) and parse_unit(unit) == parse_unit(stated))
        current = stated if stated in units else next(alike, stated)
        options = units if current in units else {current: current if parse_unit(current) else "Choose…", **units}
        picker = Picker(options, f"Unit of {column.title}")
        picker.show_value(current)
        picker.picked.connect(lambda unit: self.unit_picked.emit(column.title, unit))
        return picker
