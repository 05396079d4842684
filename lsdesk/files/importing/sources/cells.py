"""What every kind of file is turned into: sheets of cells that still know how they were shown."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from lsdesk.model.errors import FileError
from lsdesk.model.limits import LONGEST_TEXT, MOST_CELLS, MOST_ROWS

MOST_BYTES = 250_000_000  # of one file, as it is stored

EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)


class Timed(NamedTuple):
    """A number of days that is shown as a date, as a time or as both."""

    days: float
    shows_date: bool
    shows_time: bool
    shows_seconds: bool = False
    epoch: datetime = EPOCH_1900

    def when(self) -> datetime:
        return self.epoch + timedelta(seconds=round(self.days * 86400))

    def __str__(self) -> str:
        if self.shows_date and 0 < self.days < 2e6:
            return f"{self.when():%Y-%m-%d %H:%M}" if self.shows_time else f"{self.when():%Y-%m-%d}"
        minutes, seconds = divmod(round(abs(self.days) * 86400), 60)
        return f"{'-' * (self.days < 0)}{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


class FormattedNumber(NamedTuple):
    """A number whose format adds to it: the zeros of 000036, the unit of 1.5 h, or the sign of 2%."""

    number: float
    shown: str

    def __str__(self) -> str:
        return self.shown


class ErrorValue(NamedTuple):
    """An error value such as #N/A, or a formula that has no value."""

    shown: str

    def __str__(self) -> str:
        return self.shown


UNCALCULATED = ErrorValue("#FORMULA")

Cell = str | float | Timed | FormattedNumber | ErrorValue
Cells = dict[int, Cell]  # the filled cells of a row, by column from 0


@dataclass
class Sheet:
    name: str
    rows: dict[int, Cells] = field(default_factory=dict)  # the filled rows, by number from 1, in order
    is_hidden: bool = False
    is_ours: bool = False  # lsdesk wrote the file, so a cell means what FORMAT says and nothing else
    decimal: str | None = None  # what the kind of file implies where its numbers do not tell
    guessed_encoding: str | None = None
    epoch: datetime = EPOCH_1900
    widths: dict[int, int] = field(default_factory=dict)  # in CSV, how many cells each row has, filled or not
    inner_name: str | None = None  # such as "Sheet1", where `name` is that of its file

    def address(self, row: int, column: int) -> str:
        return f"{self.name} {column_letters(column)}{row}"

    def spread(self, merged: Iterable[tuple[int, int, int]]) -> None:
        """Repeat each merged cell, given as column, first row and last row, in the filled rows that it covers."""
        for column, first, last in merged:
            if column in self.rows.get(first, ()):
                for row in range(first + 1, min(last, first + 10_000) + 1):
                    if row in self.rows:
                        self.rows[row] = dict(sorted({**self.rows[row], column: self.rows[first][column]}.items()))


class Budget:
    """Counts what one import holds, to refuse an outsize file before it fills the memory."""

    def __init__(self) -> None:
        self._rows = self._cells = 0

    def spend(self, cells: int, rows: int = 1) -> None:
        self._rows += rows
        self._cells += cells
        if self._rows > MOST_ROWS or self._cells > MOST_CELLS:
            raise FileError(
                f"The limit for one import is {MOST_ROWS:,} filled rows and {MOST_CELLS:,} filled cells, and this "
                "is more. Remove the sheets, columns or orders that the plan does not need."
            )


def locked(name: str) -> FileError:
    return FileError(f'The workbook "{name}" is locked with a password. Open it in Excel, and save a copy without one.')


def check_size(name: str, size: int, limit: int = MOST_BYTES) -> None:
    if size > limit:
        raise FileError(
            f'"{name}" holds {size // 10**6:,} MB, and the limit is {limit // 10**6:,} MB. '
            "Save only what the plan needs in a new file."
        )


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


_SPAN = re.compile(r"(-?)P(?:0+Y)?(?:0+M(?=[\dT]))?(?:([\d.]+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")


def tidy(text: str) -> str:
    """`text` without the spaces around it and the characters that nobody can see."""
    if len(text) > LONGEST_TEXT:
        text = f"{text.strip()[:LONGEST_TEXT]}…" if text.strip() else ""  # remarks can be pages, and are not used
    return (text if text.isascii() else _INVISIBLE.sub("", text)).strip()


def without_blanks(placed: Iterable[tuple[int, Cell]]) -> Cells:
    cells = dict(placed)
    return {column: cell for column, cell in cells.items() if cell != ""} if "" in cells.values() else cells


def truth(value: bool) -> str:
    return "TRUE" if value else "FALSE"


def days_until(iso_date: str) -> float:
    return (datetime.fromisoformat(iso_date).replace(tzinfo=None) - EPOCH_1900) / timedelta(days=1)


def days_in(iso_duration: str) -> float:
    """Such as "PT26H30M" or "-P1DT2H"."""
    if not (span := _SPAN.fullmatch(iso_duration)):
        raise ValueError(f"{iso_duration} is no duration")
    days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
    return (-1 if span[1] else 1) * (days + hours / 24 + minutes / 1440 + seconds / 86400)


def as_text(cell: Cell) -> str:
    """A cell as the user sees it: 4711, never 4711.0."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    return str(cell)
