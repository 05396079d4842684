"""From one cell to the value that the problem holds. What cannot be read raises ValueError with a sentence."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from lsdesk.files.importing.layout.blocks import is_dash
from lsdesk.files.importing.notation import Notation
from lsdesk.files.importing.parsing.dates import parse_clock, parse_date, parse_weekdays
from lsdesk.files.importing.parsing.durations import seconds_in, seconds_of
from lsdesk.files.importing.parsing.numbers import SHARES, decimal_shown, parse_number, parse_share
from lsdesk.files.importing.parsing.units import PIECES, Unit, parse_unit
from lsdesk.files.importing.parsing.words import Ambiguous, squeezed
from lsdesk.files.importing.sources.cells import (
    EPOCH_1900,
    UNCALCULATED,
    Cell,
    ErrorValue,
    FormattedNumber,
    Timed,
    as_text,
)
from lsdesk.files.importing.vocabulary import word_list
from lsdesk.model.clock import SECONDS
from lsdesk.model.columns import Column, Kind
from lsdesk.model.limits import LONGEST_TEXT
from lsdesk.model.tables import DAYS

_PLAIN = re.compile(r"[\d.,]*\d")
_LABELLED = re.compile(r"[€$£]?\s*(.*?\d[.,]?)\s*(?:[€$£]|([^\W\d]+)\.?)?", re.DOTALL)
_NO_DATE = re.compile(r"0+([./-])0+\1[0: ]+|9999-12-31.*|(31\D12|12\D31)\D9999.*")  # as ERP systems write it
_LAST_SECOND = re.compile(r"([01]?\d|2[0-3]):59:59")
_DAY_NUMBERS = re.compile(r"[0-7](\s*[-,;| ]\s*[0-7])*")
_LAST_DAY = 2_958_465  # 9999-12-31
_WITH_UNIT = re.compile(r"[+-]?\d+(?:[.,]\d+)? ?([^\W\d]+)|[+-]?\d+,\d+|-\d+")
_LABELS = PIECES | {"eur", "usd", "gbp", "chf", "m", "x"}
_LONGEST_SPAN = 1400  # days; a date-formatted number below this is a length of time, since no plan lies in 1903


@dataclass(frozen=True)
class Converter:
    column: Column
    time_unit: str  # the problem's
    notation: Notation
    unit: Unit | None = None  # stated for the column
    numbers_are_dates: bool = False
    is_verbatim: bool = False
    epoch: datetime = EPOCH_1900
    codes_were_floats: bool = False  # a program has written 4711 as 4711.0 throughout
    numbers_are_weeks: bool = False  # of the calendar
    monday: int = 1  # where weekdays are numbers
    is_percentage: bool = False  # a plain number is one

    def __call__(self, cell: Cell) -> object:
        """None for a cell that says there is nothing."""
        if isinstance(cell, ErrorValue):
            if cell == UNCALCULATED:
                raise ValueError("its formula was never calculated. Open the file in Excel and save it again.")
            raise ValueError(f"it shows the error {cell}. Fix the formula, or type the value.")
        if isinstance(cell, str) and self._is_nothing(cell):
            return None
        return _BY_KIND[self.column.kind](self, cell)

    def _is_nothing(self, text: str) -> bool:
        kind = self.column.kind
        if text[0].isdigit():
            return kind in (Kind.MOMENT, Kind.DATE) and not self.column.required and bool(_NO_DATE.fullmatch(text))
        if kind is Kind.STEPS or (kind is Kind.TEXT and (self.is_verbatim or self.column.required)):
            return False
        if kind is Kind.TEXT and self.column.key == "machine" and squeezed(text) in word_list("everywhere"):
            return True
        if kind in (Kind.NUMBER, Kind.DURATION) and squeezed(text) in ("na", "nan", "ka"):
            return False  # "not available" is not 0
        return is_dash(text) and not self.column.required and not (kind is Kind.TEXT and text.isalpha())

    def _text(self, cell: Cell) -> str:
        if isinstance(cell, Timed):
            raise ValueError(f"it holds the date or time {cell}. Format the column as text and type the name again.")
        text = as_text(cell).removesuffix(".0") if self.codes_were_floats else as_text(cell)
        if len(text) > LONGEST_TEXT and not self.is_verbatim:
            raise ValueError(f"it has more than {LONGEST_TEXT} characters. Use a shorter name.")
        if self.column.key == "step" and re.fullmatch(r"\s*\d+([.,]\d+)?\s*", text):
            return text.strip() if self.is_verbatim else text.replace(",", ".")  # so that it still sorts as a number
        if isinstance(cell, str) and re.fullmatch(r"\d[.,]\d+E\+[1-9]\d", text) and not self.is_verbatim:
            raise ValueError(f'Excel has shortened a long code to "{text}". Export it again as text.')
        return text

    def _number(self, cell: Cell) -> float:
        number = self._plain_number(cell)
        return _scaled(number, Fraction(1), 100) if self.is_percentage and not as_text(cell).endswith("%") else number

    def _plain_number(self, cell: Cell) -> float:
        if isinstance(cell, FormattedNumber):
            return cell.number
        if isinstance(cell, Timed):
            raise ValueError(f"it holds the date or time {cell}. Format the cell as a number and type it again.")
        if isinstance(cell, float):
            return cell
        text = str(cell)
        if self.column.key in (*SHARES, "yield"):
            return parse_share(text, self.notation.decimal)
        labelled = _LABELLED.fullmatch(text) if len(text) < 80 else None
        if labelled and (not labelled[2] or squeezed(labelled[2]) in _LABELS) and labelled[2] != "M":
            text = labelled[1]
        return parse_number(text, self.notation.decimal)

    def _duration(self, cell: Cell) -> float:
        length = SECONDS[self.time_unit]
        if isinstance(cell, str) and _PLAIN.fullmatch(cell):
            cell = float(parse_number(cell, self.notation.decimal))
        if isinstance(cell, float) and not (self.unit and self.unit.is_rate):
            return _scaled(cell, self.unit.seconds, length) if self.unit else cell
        seconds = self._seconds(cell, Fraction(length))
        return seconds.numerator / (seconds.denominator * length)

    def _seconds(self, cell: Cell, usual: Fraction) -> Fraction:
        if isinstance(cell, Timed):
            if cell.shows_date and (cell.days > _LONGEST_SPAN or not cell.shows_time):
                raise ValueError(f"it holds the date {cell}. Format the cell as a number and type it again.")
            # Typed as 2:30 under the title "mm:ss", it is still two and a half hours to Excel.
            is_scaled = self.unit is not None and self.unit.is_clock and self.unit.seconds == 60
            seconds = Fraction(f"{cell.days * 86400:.5f}")
            return seconds / 60 if is_scaled and not cell.shows_seconds else seconds
        if isinstance(cell, FormattedNumber):
            with suppress(ValueError):
                return seconds_in(cell.shown, self.unit, usual, "point")
            cell = cell.number
        if isinstance(cell, float):
            return seconds_of(Fraction(repr(cell)), self.unit or Unit(usual))
        return seconds_in(str(cell), self.unit, usual, self.notation.decimal)

    def _moment(self, cell: Cell) -> float | date | None:
        if isinstance(cell, Timed) and cell.days // 1 == _LAST_DAY and not self.column.required:
            return None
        if self.numbers_are_weeks and not isinstance(cell, Timed):
            raise ValueError(f"{as_text(cell)} is a week of the calendar. Type a date such as 2027-03-01.")
        if isinstance(cell, str) and ":" not in cell:
            with suppress(ValueError):
                cell = float(cell) if cell.isdigit() or decimal_shown(cell) == "point" else cell
        if isinstance(cell, FormattedNumber) and cell.shown.isdigit():
            cell = cell.number
        if isinstance(cell, float) and self.numbers_are_dates:
            cell = self._date_from_number(cell)
        if isinstance(cell, Timed) and not cell.shows_date and cell.days < _LONGEST_SPAN:
            raise ValueError(f"{cell} is a time without a date. Type both, such as 2027-03-01 06:00.")
        if isinstance(cell, Timed):
            return self._date(cell)
        if not isinstance(cell, str):
            return self._duration(cell)
        try:
            return parse_date(cell, self.notation.day_order)
        except ValueError as error:
            length = _WITH_UNIT.fullmatch(cell)
            if isinstance(error, Ambiguous) or not length or not parse_unit(length[1] or self.time_unit):
                raise
            return self._duration(cell)

    def _date_from_number(self, number: float) -> Cell:
        """A date that has lost its format: 46455, or 20270309."""
        return as_text(number) if number > 1e5 else Timed(number, True, not number.is_integer(), epoch=self.epoch)

    def _date(self, cell: Timed) -> date:
        if not _LONGEST_SPAN < cell.days < 200_000:
            raise ValueError(f"{as_text(cell.days)} is formatted as a date but is none. Type one such as 2027-03-01.")
        when = cell.when()
        is_day = not cell.shows_time and (self.column.key == "due" or cell.days.is_integer())
        return when.date() if is_day else when

    def _clock(self, cell: Cell) -> str:
        if self.unit and not self.unit.is_clock and _PLAIN.fullmatch(as_text(cell)):  # since midnight
            cell = Timed(self._plain_number(cell) * float(self.unit.seconds) / 86400, False, True)
        if isinstance(cell, Timed):
            minutes = round(cell.days * 1440)
            return "{:02}:{:02}".format(*divmod(minutes if minutes <= 1440 else minutes % 1440, 60))
        if isinstance(cell, float) and not cell.is_integer():
            if not 0 < cell < 1:
                raise ValueError(f"{as_text(cell)} is not clear as a time of day. Type one such as 06:30.")
            return self._clock(Timed(cell, False, True))
        text = as_text(cell)
        if last_second := _LAST_SECOND.fullmatch(text):
            return f"{int(last_second[1]) + 1:02}:00"
        return parse_clock(f"{text[:-2]}:{text[-2:]}" if text.isdigit() and len(text) in (3, 4) else text)

    def _flag(self, cell: Cell) -> object:
        word = squeezed(as_text(cell))
        return {word in word_list("yes"): True, word in word_list("no"): False}.get(True, as_text(cell))

    def _choice(self, cell: Cell) -> object:
        text = as_text(cell)
        if self.column.choices is DAYS and _DAY_NUMBERS.fullmatch(text):
            text = re.sub(r"\d", lambda day: list(DAYS)[(int(day[0]) - self.monday) % 7], text.replace("|", ","))
        if self.column.choices is DAYS:
            return parse_weekdays(text, among_romance=self.notation.has_romance_weekdays)
        if self.column.key == "time_unit" and (unit := parse_unit(text)):
            return next((name for name, length in SECONDS.items() if length == unit.seconds), text)
        return " ".join(text.split())

    def _steps(self, cell: Cell) -> object:
        if isinstance(cell, str) and not cell.strip("-–— "):
            return None
        return self._text(cell) if self.is_verbatim else self._text(cell).replace("|", ",")


def _scaled(number: float, seconds: Fraction, length: int) -> float:
    """In whole numbers, so that 0.1 h is 6 min and not 6.000000000000001."""
    above, below = Decimal(repr(number)).as_integer_ratio()
    return above * seconds.numerator / (below * seconds.denominator * length)


_BY_KIND: dict[Kind, Callable[[Converter, Cell], object]] = {
    Kind.TEXT: Converter._text,
    Kind.NUMBER: Converter._number,
    Kind.COUNT: Converter._number,
    Kind.DURATION: Converter._duration,
    Kind.MOMENT: Converter._moment,
    Kind.DATETIME: Converter._moment,
    Kind.DATE: Converter._moment,
    Kind.CLOCK: Converter._clock,
    Kind.FLAG: Converter._flag,
    Kind.CHOICE: Converter._choice,
    Kind.STEPS: Converter._steps,
}
