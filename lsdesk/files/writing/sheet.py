"""One worksheet, written row by row. Every cell passes through here, so text always stays text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, Literal, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.dimensions import ColumnDimension
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

CellValue = str | float | date | None

INK, MUTED, ACCENT, ALARM = "1F2933", "616E7C", "1F4E79", "B3261E"
WHITE, TINT, RULE = "FFFFFF", "E8EFF7", "CBD2D9"

_A4 = 9
_MOST_PAGE_BREAKS = 1023  # Excel calls a file with more damaged
# What XML cannot hold, and the underscore of text that only looks like such an escape.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Style(NamedTuple):
    format: str = "General"
    bold: bool = False
    size: int = 11
    colour: str = INK
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    indent: int = 0
    wrap: bool = False
    rule_below: str | None = None  # the colours of the borders
    rule_left: str | None = None


PLAIN = Style()
TITLE = Style(bold=True, size=18, colour=ACCENT)
HEADING = Style(bold=True, size=13, colour=ACCENT)
NOTE = Style(colour=MUTED)
HEADER = Style(bold=True, colour=WHITE, fill=ACCENT)


class Sheet:
    """Set widths, frozen panes and column formats before the first row: the file has them first."""

    def __init__(self, book: Workbook, title: str, widths: Sequence[float], *, grid: bool = True) -> None:
        self.row_count = 0
        self._sheet: Any = book.create_sheet(title)
        self._cells: dict[Style, Cell] = {}
        self._sheet.sheet_view.showGridLines = grid
        for number, width in enumerate(widths, 1):
            self._column(number).width = width
        self._set_up_printing(landscape=sum(widths) > 100)

    def colour_tab(self, colour: str) -> None:
        self._sheet.sheet_properties.tabColor = colour

    def freeze(self, rows: int, columns: int = 0) -> None:
        """Keeps the first rows and columns in view, and repeats the rows on every printed page."""
        self._sheet.freeze_panes = f"{get_column_letter(columns + 1)}{rows + 1}"
        self._sheet.print_title_rows = f"1:{rows}"

    def style_column(self, number: int, style: Style) -> None:
        """Sets the format and alignment of the cells that the user fills in later."""
        column = self._column(number)
        column.number_format = style.format
        column.alignment = Alignment(horizontal=style.align, indent=style.indent)

    def add_row(self, cells: Iterable[tuple[CellValue, Style]] = (), height: float | None = None) -> None:
        self.row_count += 1
        if height:
            self._sheet.row_dimensions[self.row_count].height = height
        self._sheet.append(self._filled(cells))

    def merge_last_row(self, first: int, last: int) -> None:
        row = self.row_count
        self._sheet.merged_cells.add(f"{get_column_letter(first)}{row}:{get_column_letter(last)}{row}")

    def break_page(self) -> None:
        if len(self._sheet.row_breaks) < _MOST_PAGE_BREAKS:
            self._sheet.row_breaks.append(Break(id=self.row_count))

    def add_filter(self, columns: int) -> None:
        self._sheet.auto_filter.ref = f"A1:{get_column_letter(columns)}{self.row_count}"

    def add_validation(self, validation: DataValidation, cells: str) -> None:
        validation.add(cells)
        self._sheet.data_validations.append(validation)

    def _column(self, number: int) -> ColumnDimension:
        column: ColumnDimension = self._sheet.column_dimensions[get_column_letter(number)]
        return column

    def _set_up_printing(self, *, landscape: bool) -> None:
        sheet = self._sheet
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0  # one page wide, and as long as it takes
        sheet.page_setup.paperSize = _A4
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        sheet.page_margins.top = sheet.page_margins.bottom = 0.7
        sheet.page_margins.footer = 0.3
        sheet.oddFooter.left.text = "&F: &A"
        sheet.oddFooter.right.text = "Page &P of &N"

    def _filled(self, cells: Iterable[tuple[CellValue, Style]]) -> Iterator[Cell | None]:
        # Styling a cell is slow, and each is written before the next is asked for: one cell per style serves all.
        for value, style in cells:
            if value is None and style is PLAIN:
                yield None
                continue
            if style not in self._cells:
                self._cells[style] = _styled(WriteOnlyCell(self._sheet), style)
            yield _holding(self._cells[style], value)


def _styled(cell: Cell, style: Style) -> Cell:
    below, left = (Side("thin", colour) if colour else Side() for colour in (style.rule_below, style.rule_left))
    cell.number_format = style.format
    cell.font = Font(name="Calibri", size=style.size, bold=style.bold, color=style.colour)
    cell.alignment = Alignment(horizontal=style.align, vertical="center", indent=style.indent, wrap_text=style.wrap)
    cell.border = Border(left=left, bottom=below)
    if style.fill:
        cell.fill = PatternFill("solid", fgColor=style.fill)
    return cell


def _holding(cell: Cell, value: CellValue) -> Cell:
    if isinstance(value, str):
        cell.value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
        cell.data_type = "s"  # openpyxl takes "=1+1" for a formula and "#N/A" for an error
    elif isinstance(value, float):
        cell.value = repr(value)  # openpyxl writes 16 digits, and a float can need 17
        cell.data_type = "n"
    else:
        cell.value = value
    return cell
