"""Between a cell's value and its text, as the user types it, sees it and pastes it."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Self

from PySide6.QtCore import QLocale

from lsdesk.editing.units import clock_of
from lsdesk.files.importing.parsing.dates import parse_clock, parse_date
from lsdesk.files.importing.parsing.durations import parse_duration
from lsdesk.files.importing.parsing.numbers import SHARES, parse_number, parse_share
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Column, Kind
from lsdesk.model.problem import Problem
from lsdesk.model.values import steps_text
from lsdesk.model.wording import format_moment


@dataclass(frozen=True)
class Notation:
    """The computer's regional settings, which Excel follows too, decide what could be read in two ways."""

    clock: Clock
    decimal: str = "point"
    day_order: str = "dmy"

    @classmethod
    def of(cls, problem: Problem) -> Self:
        locale = QLocale()
        month_first = locale.dateFormat(QLocale.FormatType.ShortFormat).startswith("M")
        return cls(
            clock_of(problem), "comma" if locale.decimalPoint() == "," else "point", "mdy" if month_first else "dmy"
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
                return f"{Decimal(f'{value:.15g}'):f}".replace(".", "," if self.decimal == "comma" else ".")
            case datetime():
                return value.isoformat(" ", "seconds" if value.second else "minutes")
            case tuple():
                return steps_text(value)
        return str(value)

    def shown(self, column: Column, value: object) -> str:
        """Like `text`, but a number that counts from the start also says when that is, and a date has no seconds."""
        if isinstance(value, datetime) and self.clock.unit != "s":
            return value.isoformat(" ", "minutes")
        text = self.text(column, value)
        if column.kind is Kind.MOMENT and isinstance(value, int | float) and self.clock.has_date(value):
            return f"{text} ({format_moment(self.clock, value)})"
        return text

    def value(self, column: Column, text: str) -> object:
        """What `text` stands for. If that is not clear it stays text, for validation to mark."""
        text = text.strip()
        with suppress(ValueError):
            match column.kind:
                case Kind.NUMBER if column.key in SHARES:
                    return parse_share(text, self.decimal)
                case Kind.NUMBER | Kind.COUNT:
                    return parse_number(text, self.decimal)
                case Kind.DURATION:
                    return parse_duration(text, self.clock.unit, self.decimal)
                case Kind.MOMENT:
                    return self._moment(text)
                case Kind.DATETIME | Kind.DATE:
                    return parse_date(text, self.day_order)
                case Kind.CLOCK:
                    return parse_clock(text)
        return text

    def _moment(self, text: str) -> date | float:
        try:
            return parse_date(text, self.day_order)
        except ValueError:
            if self.clock.start and ":" in text:
                raise  # "14:00" is more likely a time of day than 14 hours from the start
            return parse_duration(text, self.clock.unit, self.decimal)
