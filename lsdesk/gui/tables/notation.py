"""Between a cell's value and its text, as the user types it, sees it and pastes it."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from typing import Self

from PySide6.QtCore import QLocale

from lsdesk.editing.units import clock_of
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Column, Kind
from lsdesk.model.problem import Problem
from lsdesk.model.values import NO_STEPS

_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
}
_HOURS_MINUTES = re.compile(r"(\d{1,9}) ?[:h] ?([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_AMOUNT = re.compile(r"([\d.,]+) ?([a-z]+) ?", re.ASCII)
_TIME = r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d))? ?(?P<half>[ap]m)?"
_DAY_AND_TIME = re.compile(rf"(?P<day>.*?)(?:(?:,? |t|^){_TIME})?", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@dataclass(frozen=True)
class Notation:
    clock: Clock
    decimal: str = "."
    thousands: str = ","
    day_first: bool = True

    @classmethod
    def of(cls, problem: Problem) -> Self:
        locale = QLocale()
        day_first = locale.dateFormat(QLocale.FormatType.ShortFormat).startswith("d")
        return cls(
            clock_of(problem), locale.decimalPoint(), " ".join(locale.groupSeparator().split()) or " ", day_first
        )

    def text(self, column: Column, value: object) -> str:
        match value:
            case None:
                return ""
            case str():
                return column.choices.get(value, value)
            case bool():
                return "Yes" if value else "No"
            case float():
                return f"{Decimal(f'{value:.15g}'):f}".replace(".", self.decimal)
            case datetime():
                return value.isoformat(" ", "seconds" if value.second else "minutes")
            case tuple():
                return ", ".join(value) or NO_STEPS
        return str(value)

    def value(self, column: Column, text: str) -> object:
        """What `text` stands for. If that is not clear it stays text, for validation to mark."""
        if column.kind in (Kind.TEXT, Kind.STEPS, Kind.CHOICE, Kind.FLAG):
            return text.strip()
        readers = {
            Kind.DURATION: (self._number, self._duration),
            Kind.MOMENT: (self._number, self._date, self._time_from_start),
            Kind.DATETIME: (self._date,),
            Kind.CLOCK: (self._time_of_day,),
        }
        for read in readers.get(column.kind, (self._number,)):
            with suppress(ValueError, OverflowError):
                return read(" ".join(text.casefold().split()))
        return text.strip()

    def _number(self, text: str) -> float:
        point, mark = re.escape(self.decimal), re.escape(self.thousands)
        whole = rf"[1-9]\d{{0,2}}({mark}\d{{3}})+|\d*"
        if not re.fullmatch(rf"[+-]?({whole})({point}\d*)?(e[+-]?\d{{1,2}})?", text, re.ASCII):
            raise ValueError(text)
        return float(text.replace(self.thousands, "").replace(self.decimal, "."))

    def _duration(self, text: str) -> float:
        if match := _HOURS_MINUTES.fullmatch(text):
            seconds = 3600.0 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)
        else:
            parts = _AMOUNT.findall(text)
            if not parts or _AMOUNT.sub("", text) or any(unit not in _UNITS for _, unit in parts):
                raise ValueError(text)
            seconds = sum(self._amount(amount) * _UNITS[unit] for amount, unit in parts)
        return float(f"{seconds / self.clock.unit_seconds:.15g}")

    def _amount(self, text: str) -> float:
        try:
            return self._number(text)
        except ValueError:
            return float(text)  # "1.5 h" is clear also where the comma is the decimal mark

    def _time_from_start(self, text: str) -> float:
        if self.clock.start and _HOURS_MINUTES.fullmatch(text):
            raise ValueError(text)  # "14:00" could as well be a time of day
        return self._duration(text)

    def _date(self, text: str) -> date:
        match = _DAY_AND_TIME.fullmatch(text)
        assert match  # the day takes whatever is not a time
        day = self._day(match["day"])
        return datetime.combine(day, _time(match)) if match["hour"] else day

    def _day(self, text: str) -> date:
        parts = re.split(r"[-./, ]+", text.rstrip("."))
        if len(parts) not in (2, 3):
            raise ValueError(text)
        if len(parts[0]) == 4 and parts[0].isdigit():
            year, month, day = parts
        else:
            day_first = parts[1].isalpha() or (self.day_first and not parts[0].isalpha())
            day, month = parts[:2] if day_first else (parts[1], parts[0])
            year = parts[2] if parts[2:] else str((self.clock.start or date.today()).year)
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        return date(int(year) + (2000 if len(year) == 2 else 0), number, int(day))

    def _time_of_day(self, text: str) -> str:
        if text.isdigit():
            return f"{text}:00"
        match = re.fullmatch(_TIME, text, re.ASCII)
        if not match or int(match["second"] or 0):
            raise ValueError(text)
        return f"{_time(match):%H:%M}"


def _time(match: re.Match[str]) -> time:
    hour = int(match["hour"])
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    return time(hour, int(match["minute"]), int(match["second"] or 0))
