"""The vocabulary in which tables and settings are declared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum, auto
from functools import cached_property
from typing import Any

Value = str | float | bool | datetime | date | tuple[str, ...]

# A row holds only its filled cells. A cell that cannot be read keeps what was typed, for validation to name.
Row = Mapping[str, Any]


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    COUNT = auto()  # a whole number from 1
    DURATION = auto()  # a number in the problem's time unit
    MOMENT = auto()  # a number counted from the start, a datetime, or a date
    DATETIME = auto()
    DATE = auto()  # a day, without a time
    CLOCK = auto()  # "HH:MM", up to "24:00"
    FLAG = auto()
    CHOICE = auto()
    STEPS = auto()  # a tuple of step names; the empty tuple is a value, unlike an empty cell


@dataclass(frozen=True, eq=False)
class Column:
    key: str
    title: str
    kind: Kind
    help: str
    required: bool = False
    default: Value | None = None
    positive: bool = False  # this rules out 0
    is_signed: bool = False  # other numbers are never negative
    most: float = 1e12
    choices: Mapping[str, str] = field(default_factory=dict)  # the stored value -> its words on screen
    refers_to: tuple[tuple[str, str], ...] = ()  # the (table, column) pairs that define its names
    is_open: bool = False  # it may also hold a name that `refers_to` lacks
    is_rare: bool = False  # editors and templates may hide it until it is filled or asked for
    format: int = 1  # the file format that brought it


@dataclass(frozen=True, eq=False)
class Table:
    key: str
    title: str
    help: str
    columns: tuple[Column, ...]
    unique: tuple[str, ...] = ()  # no two rows may agree in all of these
    required: bool = False
    format: int = 1  # the file format that brought it

    @cached_property
    def by_key(self) -> Mapping[str, Column]:
        return {column.key: column for column in self.columns}
