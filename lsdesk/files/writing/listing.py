"""A titled table of values, and its two forms: a worksheet and a CSV file."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from openpyxl import Workbook

from lsdesk.files.writing.sheet import ALARM, HEADER, RULE, CellValue, Sheet, Style
from lsdesk.model.errors import FileError
from lsdesk.model.wording import format_number

TEXT, NUMBER, DECIMAL, SHARE = "@", "General", "#,##0.0", "0%"
DAY, MOMENT = "yyyy-mm-dd", "ddd yyyy-mm-dd hh:mm"

MOST_ROWS = 1_048_575  # of a worksheet, below the titles
FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")

_WIDEST = 50
_FILTER_BUTTON = 4  # characters


class Field(NamedTuple):
    title: str
    format: str = TEXT
    least_width: int = 0


@dataclass(frozen=True)
class Listing:
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[CellValue]]
    alarming: frozenset[int] = frozenset()  # the numbers of the rows to stand out
    page_per_group: bool = False  # a new printed page whenever the first column changes


def add_listing(book: Workbook, listing: Listing) -> Sheet:
    sheet = titled_sheet(book, listing)
    usual = [Style(field.format, align="left" if field.format == TEXT else "right") for field in listing.fields]
    usual = [style._replace(rule_below=RULE, rule_left=RULE) for style in usual]
    alarming = [style._replace(colour=ALARM, bold=True) for style in usual]
    for number, row in enumerate(listing.rows):
        if listing.page_per_group and number and row[0] != listing.rows[number - 1][0]:
            sheet.break_page()
        sheet.add_row(zip(row, alarming if number in listing.alarming else usual, strict=True))
    sheet.add_filter(len(listing.fields))
    return sheet


def titled_sheet(book: Workbook, listing: Listing, headers: Sequence[Style] = (), tab: str | None = None) -> Sheet:
    """A sheet with the listing's titles, frozen, over columns that fit its rows."""
    if len(listing.rows) > MOST_ROWS:
        raise FileError(f"{listing.title} has {len(listing.rows)} rows, more than a sheet holds. Write .csv or .json.")
    sheet = Sheet(book, listing.title, [_width(listing, index) for index in range(len(listing.fields))])
    if tab:
        sheet.colour_tab(tab)
    sheet.freeze(rows=1, columns=1)
    for number, field in enumerate(listing.fields, 1):
        sheet.format_column(number, field.format)
    styles = headers or [HEADER] * len(listing.fields)
    sheet.add_row(((field.title, style) for field, style in zip(listing.fields, styles, strict=True)), height=22)
    return sheet


def _width(listing: Listing, index: int) -> float:
    field = listing.fields[index]
    values = {row[index] for row in listing.rows}
    longest = max((_shown_length(value, field.format) for value in values), default=0)
    return min(_WIDEST, max(len(field.title) + _FILTER_BUTTON, longest * 1.1 + 2, field.least_width))


def _shown_length(value: CellValue, cell_format: str) -> int:
    if value is None:
        return 0
    if isinstance(value, str):
        return len(value)
    if isinstance(value, date):
        return len(MOMENT) - 2
    return len(f"{value:.8g}" if cell_format == NUMBER else f"{value:,.1f}")


def write_csv(listing: Listing, path: Path) -> None:
    """With commas and decimal points, and the mark by which Excel knows UTF-8."""
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(field.title for field in listing.fields)
        writer.writerows(map(_csv_text, row) for row in listing.rows)


def _csv_text(value: CellValue) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        # An apostrophe keeps a spreadsheet from running the name as a formula. Reading takes it off again.
        return f"'{value}" if value.lstrip("'").startswith(FORMULA_SIGNS) else value
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    return format_number(value, 9)
