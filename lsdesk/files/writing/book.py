"""A workbook whose sheets are filled row by row. XlsxWriter writes it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from io import BytesIO
from math import isfinite
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.writing.cells import PLAIN, CellValue, ExactNumber, Style, format_properties, serial, storable

ROWS_AT_ONCE = 500  # between two reports of progress

Options = Mapping[str, object]  # of a validation or a chart, as XlsxWriter documents them

_A4 = 9
_FILLING = 0.45  # the share of the time that goes on the rows, and not on packing them
_MOST_PAGE_BREAKS = 1023  # Excel calls a file with more damaged
_DIGIT_PIXELS = 7
_MARGINS = {"left": 0.5, "right": 0.5, "top": 0.7, "bottom": 0.7}


class Sheet:
    """Rows and columns count from 0."""

    def __init__(
        self, sheet: Any, widths: Sequence[float], format_of: Callable[[Style, int], Any], count_row: Callable[[], None]
    ) -> None:
        self._sheet, self._format_of, self._count_row = sheet, format_of, count_row
        self._pixels = [round(width * _DIGIT_PIXELS) for width in widths]
        self.widths = widths
        self._breaks: list[int] = []
        self.row_count = 0
        for column, pixels in enumerate(self._pixels):
            sheet.set_column_pixels(column, column, pixels)

    def add_row(self, cells: Iterable[tuple[CellValue, Style]] = (), height: float | None = None) -> None:
        """Text is always written as text. A number that is not finite leaves its cell empty: Excel would reject it."""
        sheet, row, format_of = self._sheet, self.row_count, self._format_of
        for column, (value, style) in enumerate(cells):
            look = format_of(style, column % 2)
            if isinstance(value, str):
                sheet.write_string(row, column, value if value.isascii() else storable(value), look)
            elif isinstance(value, date):
                sheet.write_number(row, column, serial(value), look)
            elif value is not None and isfinite(value):
                sheet.write_number(row, column, value if value == int(value) else ExactNumber(value), look)
            elif style is not PLAIN:
                sheet.write_blank(row, column, None, look)
        if height:
            sheet.set_row(row, height)
        self.row_count += 1
        self._count_row()

    def add_paragraph(self, text: str, style: Style, height: float) -> None:
        """In one cell across all columns."""
        self._sheet.merge_range(self.row_count, 0, self.row_count, len(self._pixels) - 1, "", self._format_of(style, 0))
        self.add_row([(text, style)], height)

    def colour_tab(self, colour: str) -> None:
        self._sheet.set_tab_color(f"#{colour}")

    def freeze(self, rows: int, columns: int = 0) -> None:
        """Keeps the first rows and columns in view, and repeats the rows on every printed page."""
        self._sheet.freeze_panes(rows, columns)
        self._sheet.repeat_rows(0, rows - 1)

    def print_across(self, pages: int) -> None:
        """On so many pages side by side, each with the first column."""
        self._sheet.fit_to_pages(pages, 0)
        self._sheet.repeat_columns(0)

    def head_pages(self) -> None:
        """For a sheet that has no title in its cells."""
        self._sheet.set_header("&L&14&A&RPrinted &D &T", {"margin": 0.4})
        self._sheet.set_margins(**_MARGINS | {"top": 0.85})

    def style_column(self, column: int, style: Style) -> None:
        """Sets the format and alignment of the cells that the user fills in later."""
        self._sheet.set_column_pixels(column, column, self._pixels[column], self._format_of(style, column % 2))

    def reference(self, column: int, first_row: int, last_row: int) -> list[object]:
        return [self._sheet.name, first_row, column, last_row, column]

    def add_chart(self, chart: Any) -> None:
        """Its corner lies in the next row."""
        self._sheet.insert_chart(self.row_count, 0, chart)

    def break_page(self) -> None:
        if len(self._breaks) < _MOST_PAGE_BREAKS:
            self._breaks.append(self.row_count)
            self._sheet.set_h_pagebreaks(self._breaks)

    def add_filter(self) -> None:
        self._sheet.autofilter(0, 0, self.row_count - 1, len(self._pixels) - 1)

    def add_validation(self, options: Options, column: int, first_row: int, last_row: int) -> None:
        self._sheet.data_validation(first_row, column, last_row, column, options)


class Book:
    def __init__(self, expected_rows: int = 1, on_progress: OnProgress = unheard) -> None:
        self._rows, self._expected_rows, self._on_progress = 0, expected_rows, on_progress
        self._content = BytesIO()
        book = self._book = Workbook(self._content, {"in_memory": True})  # quicker, and it leaves no temporary file
        book.set_properties({"author": "lsdesk"})
        self._format_of = cache(lambda style, is_odd_column: book.add_format(format_properties(style, is_odd_column)))

    def add_sheet(self, title: str, widths: Sequence[float], *, grid: bool = True) -> Sheet:
        sheet = self._book.add_worksheet(title)
        if not grid:
            sheet.hide_gridlines(2)
            sheet.hide_row_col_headers()
        _set_up_printing(sheet, landscape=sum(widths) > 100)
        return Sheet(sheet, widths, self._format_of, self._count_row)

    def make_chart(self, options: Options) -> Any:
        return self._book.add_chart(options)

    def save(self, path: Path) -> None:
        self._on_progress(_FILLING)
        self._book.close()
        path.write_bytes(self._content.getvalue())

    def _count_row(self) -> None:
        self._rows += 1
        if self._rows % ROWS_AT_ONCE == 0:
            self._on_progress(_FILLING * self._rows / max(self._rows, self._expected_rows))


def _set_up_printing(sheet: Any, *, landscape: bool) -> None:
    sheet.fit_to_pages(1, 0)  # one page wide, and as long as it takes
    sheet.set_paper(_A4)
    if landscape:
        sheet.set_landscape()
    sheet.set_margins(**_MARGINS)
    sheet.set_footer("&L&F: &A&RPage &P of &N", {"margin": 0.3})
