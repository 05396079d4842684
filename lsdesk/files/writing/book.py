"""A workbook whose sheets are filled row by row."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.writing.cells import PLAIN, CellValue, Style, cell_xml, style_number

ROWS_AT_ONCE = 500  # between two reports of progress

_A4 = 9
_FILLING = 0.8  # the share of the time that goes on the rows, and not on packing them
_MOST_PAGE_BREAKS = 1023  # Excel calls a file with more damaged
_NO_ROWS = re.compile(r"<sheetData */>|<sheetData></sheetData>")


class Sheet:
    def __init__(self, sheet: Any, number_of: Callable[[Style, bool], int], count_row: Callable[[], None]) -> None:
        self._sheet, self._number_of, self._count_row = sheet, number_of, count_row
        self._rows: list[str] = []
        self._columns = 1

    @property
    def row_count(self) -> int:
        return len(self._rows)

    def add_row(self, cells: Iterable[tuple[CellValue, Style]] = (), height: float | None = None) -> None:
        row, filled = self.row_count + 1, []
        for column, (value, style) in enumerate(cells, 1):
            if value is not None or style is not PLAIN:
                filled.append(cell_xml(column, row, self._number_of(style, column % 2 == 1), value))
                self._columns = max(self._columns, column)
        size = f' ht="{height}" customHeight="1"' if height else ""
        self._rows.append(f'<row r="{row}"{size}>{"".join(filled)}</row>')
        self._count_row()

    def colour_tab(self, colour: str) -> None:
        self._sheet.sheet_properties.tabColor = colour

    def freeze(self, rows: int, columns: int = 0) -> None:
        """Keeps the first rows and columns in view, and repeats the rows on every printed page."""
        self._sheet.freeze_panes = f"{get_column_letter(columns + 1)}{rows + 1}"
        self._sheet.print_title_rows = f"1:{rows}"

    def print_across(self, pages: int) -> None:
        """On so many pages side by side, each with the first column."""
        self._sheet.page_setup.fitToWidth = pages
        self._sheet.print_title_cols = "A:A"

    def head_pages(self) -> None:
        """For a sheet that has no title in its cells."""
        self._sheet.oddHeader.left.text, self._sheet.oddHeader.left.size = "&A", 14
        self._sheet.page_margins.header, self._sheet.page_margins.top = 0.4, 0.85

    def style_column(self, number: int, style: Style) -> None:
        """Sets the format and alignment of the cells that the user fills in later."""
        column = self._sheet.column_dimensions[get_column_letter(number)]
        column.number_format = style.format
        column.alignment = Alignment(horizontal=style.align, indent=style.indent)

    def merge_last_row(self, columns: int) -> None:
        self._sheet.merged_cells.add(f"A{self.row_count}:{get_column_letter(columns)}{self.row_count}")

    def reference(self, column: int, first_row: int, last_row: int) -> Reference:
        return Reference(self._sheet, column, first_row, column, last_row)

    def add_chart(self, chart: BarChart) -> None:
        """Its corner lies in the next row."""
        self._sheet.add_chart(chart, f"A{self.row_count + 1}")

    def break_page(self) -> None:
        if len(self._sheet.row_breaks) < _MOST_PAGE_BREAKS:
            self._sheet.row_breaks.append(Break(id=self.row_count))

    def add_filter(self) -> None:
        self._sheet.auto_filter.ref = self._extent

    def add_validation(self, validation: DataValidation, cells: str) -> None:
        validation.add(cells)
        self._sheet.add_data_validation(validation)

    def with_rows(self, empty_xml: str) -> str:
        """The sheet as openpyxl wrote it, with the rows put in."""
        before, after = _NO_ROWS.split(empty_xml)
        before = before.replace('<dimension ref="A1:A1"', f'<dimension ref="{self._extent}"')
        return "".join([before, "<sheetData>", *self._rows, "</sheetData>", after])

    @property
    def _extent(self) -> str:
        return f"A1:{get_column_letter(self._columns)}{self.row_count}"


class Book:
    def __init__(self, expected_rows: int = 1, on_progress: OnProgress = unheard) -> None:
        self._rows, self._expected_rows, self._on_progress = 0, expected_rows, on_progress
        self._book = Workbook()
        self._book.properties.creator = "lsdesk"
        blank = self._book.worksheets[0]
        self._book.remove(blank)
        self._number_of = cache(partial(style_number, blank))
        self._sheets: dict[str, Sheet] = {}  # by their names in the archive

    def add_sheet(self, title: str, widths: Sequence[float], *, grid: bool = True) -> Sheet:
        sheet = self._book.create_sheet(title)
        sheet.sheet_view.showGridLines = sheet.sheet_view.showRowColHeaders = grid
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        _set_up_printing(sheet, landscape=sum(widths) > 100)
        made = self._sheets[f"xl/worksheets/sheet{len(self._sheets) + 1}.xml"] = Sheet(
            sheet, self._number_of, self._count_row
        )
        return made

    def save(self, path: Path) -> None:
        without_rows = BytesIO()
        self._book.save(without_rows)
        with ZipFile(without_rows) as source, ZipFile(path, "w", ZIP_DEFLATED) as target:
            for done, name in enumerate(names := source.namelist()):
                self._on_progress(_FILLING + (1 - _FILLING) * done / len(names))
                part = source.read(name)
                target.writestr(name, self._sheets[name].with_rows(part.decode()) if name in self._sheets else part)

    def _count_row(self) -> None:
        self._rows += 1
        if self._rows % ROWS_AT_ONCE == 0:
            self._on_progress(_FILLING * self._rows / max(self._rows, self._expected_rows))


def _set_up_printing(sheet: Any, *, landscape: bool) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0  # one page wide, and as long as it takes
    sheet.page_setup.paperSize = _A4
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.page_margins.top = sheet.page_margins.bottom = 0.7
    sheet.page_margins.footer = 0.3
    sheet.oddFooter.left.text = "&F: &A"
    sheet.oddFooter.right.text = "Page &P of &N"
