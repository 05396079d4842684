"""The problem's settings and tables as sheets to fill in, with drop-down lists and help."""

from dataclasses import replace
from datetime import date
from typing import TypeGuard

from xlsxwriter.utility import xl_col_to_name

from lsdesk.files.writing.book import Book, Options
from lsdesk.files.writing.cells import ACCENT, HEADER, MUTED, NOTE, PLAIN, TINT, CellValue, Style
from lsdesk.files.writing.listing import MOST_ROWS, NUMBER, TEXT, Field, Listing, dated, titled_sheet
from lsdesk.model.columns import Column, Kind, Table
from lsdesk.model.details import is_detail, marked_title, with_detail_columns
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES
from lsdesk.model.values import steps_text

_NUMBERS_AND_DATES = (Kind.NUMBER, Kind.COUNT, Kind.DURATION, Kind.MOMENT, Kind.DATETIME, Kind.DATE)
_LEAST_WIDTHS = {Kind.MOMENT: 23, Kind.DATE: 18, Kind.TEXT: 14}
_OPTIONAL_HEADER = Style(bold=True, colour=ACCENT, fill=TINT)
_LONGEST_HINT, _LARGEST = 255, 1e308  # Excel's limits


def in_format(table: Table, format: int) -> Table:
    """Without the columns of later formats."""
    return replace(table, columns=tuple(column for column in table.columns if column.format <= format))


def tables_in_format(format: int) -> list[Table]:
    """Those of later formats come last, so that a small shop finds its sheets first."""
    tables = sorted(TABLES.values(), key=lambda table: table.format)
    return [in_format(table, format) for table in tables if table.format <= format]


def add_data_sheets(book: Book, problem: Problem, format: int, *, empty_too: bool) -> None:
    tables = [table for table in tables_in_format(format) if empty_too or problem.rows(table.key)]
    _add_settings(book, problem, in_format(SETTINGS, format))
    for table in tables:
        _add_table(book, problem, with_detail_columns(table, problem), {each.key for each in tables})


def _add_settings(book: Book, problem: Problem, settings: Table) -> None:
    sheet = book.add_sheet(SETTINGS.title, (20, 34, 100))
    sheet.colour_tab(MUTED)
    sheet.freeze(rows=1)
    sheet.add_row(((title, HEADER) for title in ("Setting", "Value", "Meaning")), height=22)
    for column in settings.columns:
        # The unit is always stated: every plain number depends on it.
        stated = problem.setting(column.key) if column.key == "time_unit" else problem.settings.get(column.key)
        value = dated(_value(column, stated), Style(_format(column), align="left"))
        meaning = (
            column.help if column.default is None else f"{column.help} Left empty: {_value(column, column.default)}."
        )
        sheet.add_row([(column.title, Style(bold=True)), value, (meaning, NOTE)])
        sheet.add_validation(_validation(column, set()), 1, sheet.row_count - 1, sheet.row_count - 1)


def _add_table(book: Book, problem: Problem, table: Table, written: set[str]) -> None:
    fields = [_field(table, column, problem) for column in table.columns]
    rows = [[_value(column, row.get(column.key)) for column in table.columns] for row in problem.rows(table.key)]
    listing, styles = Listing(table.title, fields, rows), [field.style for field in fields]
    headers = [HEADER if column.required else _OPTIONAL_HEADER for column in table.columns]
    sheet = titled_sheet(book, listing, headers, tab=MUTED)
    for row in rows:
        sheet.add_row(
            (None, PLAIN) if value is None else dated(value, style) for value, style in zip(row, styles, strict=True)
        )
    if rows:
        sheet.add_filter()
    for number, column in enumerate(table.columns):
        sheet.add_validation({"validate": "any", "input_message": column.help[:_LONGEST_HINT]}, number, 0, 0)
        sheet.add_validation(_validation(column, written), number, 1, MOST_ROWS)


def _field(table: Table, column: Column, problem: Problem) -> Field:
    if is_detail(table.key, column.key):
        return Field(marked_title(column.key))
    numbers = (isinstance(row.get(column.key), int | float) for row in problem.rows(table.key))
    has_unit = column.kind is Kind.DURATION or (column.kind is Kind.MOMENT and any(numbers))
    title = f"{column.title} ({problem.setting('time_unit')})" if has_unit else column.title
    return Field(title, _format(column), _LEAST_WIDTHS.get(column.kind, 0), column.kind in (Kind.MOMENT, Kind.DATE))


def _format(column: Column) -> str:
    # Moments have no date format: Excel then formats each as it is typed, which tells a day alone from midnight.
    return NUMBER if column.kind in _NUMBERS_AND_DATES else TEXT


def _value(column: Column, stored: object) -> CellValue:
    if isinstance(stored, bool):
        return "yes" if stored else "no"
    if isinstance(stored, tuple):
        return steps_text(stored)
    if isinstance(stored, str):
        return column.choices.get(stored, stored)
    return stored if stored is None or _fits_a_cell(stored) else str(stored)


def _fits_a_cell(stored: object) -> TypeGuard[float | date]:
    """What does not is wrong data. It is written as text, so that it stays in view."""
    if isinstance(stored, date):
        return stored.year > 1900 and getattr(stored, "tzinfo", None) is None
    return isinstance(stored, int | float) and abs(stored) < _LARGEST


def _validation(column: Column, written: set[str]) -> Options:
    """Lists only offer: a work centre, or a name that is yet to be added, may be typed too."""
    if column.kind in (Kind.CHOICE, Kind.FLAG):
        # A comma would split an entry in two, so such a choice is offered by its short name.
        words = [key if "," in words else words for key, words in column.choices.items()] or ["yes", "no"]
        return {"validate": "list", "source": words, "show_error": False}
    if column.refers_to and column.refers_to[0][0] in written:
        table, key = column.refers_to[0]
        letter = xl_col_to_name(list(TABLES[table].by_key).index(key))
        sheet = TABLES[table].title
        names = f"=OFFSET({sheet}!${letter}$2,0,0,MAX(1,COUNTA({sheet}!${letter}:${letter})-1),1)"
        return {"validate": "list", "source": names, "show_error": False}
    if column.kind in (Kind.NUMBER, Kind.COUNT):
        whole = column.kind is Kind.COUNT
        message = "Type a whole number from 1." if whole else "Type a number from 0."
        kind = "integer" if whole else "decimal"
        return {"validate": kind, "criteria": ">=", "value": int(whole), "error_message": message}
    return {"validate": "any"}
