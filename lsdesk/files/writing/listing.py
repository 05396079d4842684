"""A titled table of values, and its two forms: a worksheet and a CSV file."""

import csv
import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.writing.book import ROWS_AT_ONCE, Book, Sheet
from lsdesk.files.writing.cells import ALARM, HEADER, RULE, CellValue, Style
from lsdesk.model.errors import FileError
from lsdesk.model.wording import format_number

TEXT, NUMBER, DECIMAL, SHARE = "@", "General", "#,##0.0", "0%"
DAY, MOMENT = "ddd yyyy-mm-dd", "ddd yyyy-mm-dd hh:mm"

MOST_ROWS = 1_048_575  # of a worksheet, below the titles
FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")

_WIDEST, _WIDEST_WRAPPED, _WIDEST_PAGE = 60, 46, 220  # characters; a wider page would print too small
_FILTER_BUTTON = 5  # characters
_LINE = 15  # points


class Field(NamedTuple):
    title: str
    format: str = TEXT
    least_width: int = 0
    may_be_date: bool = False
    wraps: bool = False

    @property
    def style(self) -> Style:
        """Numbers stand to the right, clear of the filter's button, and all else to the left."""
        if self.format in (TEXT, MOMENT) or self.may_be_date:
            return Style(self.format, align="left", indent=1, wrap=self.wraps)
        return Style(self.format, align="right", indent=2)


@dataclass(frozen=True)
class Listing:
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[CellValue]]
    alarming: frozenset[int] = frozenset()  # the numbers of the rows to stand out
    page_per_group: bool = False  # a new printed page whenever the first column changes


def add_listing(book: Book, listing: Listing) -> Sheet:
    sheet = titled_sheet(book, listing)
    usual = [field.style._replace(rule_below=RULE) for field in listing.fields]
    alarming = [style._replace(colour=ALARM, bold=True) for style in usual]
    wrapping = [index for index, field in enumerate(listing.fields) if field.wraps]
    for number, row in enumerate(listing.rows):
        if listing.page_per_group and number and row[0] != listing.rows[number - 1][0]:
            sheet.break_page()
        lines = max((_lines(row[index]) for index in wrapping), default=1)  # LibreOffice does not fit rows to them
        cells = map(dated, row, alarming if number in listing.alarming else usual)
        sheet.add_row(cells, height=lines * _LINE if lines > 1 else None)
    sheet.add_filter()
    if not listing.page_per_group:
        sheet.print_across(math.ceil(sum(sheet.widths) / _WIDEST_PAGE))
    return sheet


def dated(value: CellValue, style: Style) -> tuple[CellValue, Style]:
    """A date shows its time of day only if it has one: readers tell a day alone from midnight by that."""
    if isinstance(value, date) and style.format != (wanted := MOMENT if isinstance(value, datetime) else DAY):
        return value, style._replace(format=wanted)
    return value, style


def titled_sheet(book: Book, listing: Listing, headers: Sequence[Style] = (), tab: str | None = None) -> Sheet:
    """A sheet with the listing's titles, frozen, over columns that fit its rows."""
    if len(listing.rows) > MOST_ROWS:
        raise FileError(f"{listing.title} has {len(listing.rows)} rows, more than a sheet holds. Write .csv or .json.")
    sheet = book.add_sheet(listing.title, [_width(listing, index) for index in range(len(listing.fields))])
    if tab:
        sheet.colour_tab(tab)
    sheet.freeze(rows=1, columns=1)
    sheet.head_pages()
    for number, field in enumerate(listing.fields):
        sheet.style_column(number, field.style)
    styles = headers or [HEADER] * len(listing.fields)
    titles = (
        (field.title, style._replace(align=field.style.align, indent=field.style.indent))
        for field, style in zip(listing.fields, styles, strict=True)
    )
    sheet.add_row(titles, height=22)
    return sheet


def _width(listing: Listing, index: int) -> float:
    field = listing.fields[index]
    values = {row[index] for row in listing.rows}
    longest = max((_shown_length(value, field.format) for value in values), default=0)
    widest = _WIDEST_WRAPPED if field.wraps else _WIDEST
    return min(widest, max(len(field.title) + _FILTER_BUTTON, longest * 1.1 + 4, field.least_width))


def _lines(value: CellValue) -> int:
    room = _WIDEST_WRAPPED - 4
    return len(textwrap.wrap(value, room)) if isinstance(value, str) and len(value) > room else 1


def _shown_length(value: CellValue, cell_format: str) -> int:
    if value is None:
        return 0
    if isinstance(value, str):
        return len(value)
    if isinstance(value, date):
        return len(MOMENT) - 3
    return len(f"{value:.8g}" if cell_format == NUMBER else f"{value:,.1f}")


def write_csv(listing: Listing, path: Path, on_progress: OnProgress = unheard) -> None:
    """With commas and decimal points, and the mark by which Excel knows UTF-8."""
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(field.title for field in listing.fields)
        for first in range(0, len(listing.rows), ROWS_AT_ONCE):
            on_progress(first / len(listing.rows))
            writer.writerows(map(as_text, row) for row in listing.rows[first : first + ROWS_AT_ONCE])


def as_text(value: CellValue) -> str:
    """As a CSV file holds it."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, str):
        # An apostrophe keeps a spreadsheet from running the name as a formula. Reading takes it off again.
        return f"'{value}" if value.lstrip("'").startswith(FORMULA_SIGNS) else value
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    return format_number(value, 9)
