"""Reading one cell in the problem's own notation, and writing it back.

This is the strict notation of JSON files and `--set`. Spreadsheets and editors first turn local
spellings into these.
"""

import json
import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time

from lsdesk.model.columns import Column, Kind, Value

NO_STEPS = "none"

_LEAST_POSITIVE = 1e-9  # dividing by a size must not overflow
_TEXT, _AMOUNTS = Kind.TEXT, (Kind.NUMBER, Kind.DURATION)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(:00)?", re.ASCII)
_FLAGS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


def is_empty(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and not raw.strip())


def read_value(column: Column, raw: object) -> Value:
    """The value of a filled cell. Raises ValueError with a sentence for the user."""
    # Nearly every cell of a large table is one of these, and is read on loading and on every validation.
    if type(raw) is str and column.kind is _TEXT:
        return raw
    if (type(raw) is float or type(raw) is int) and column.kind in _AMOUNTS and _LEAST_POSITIVE <= raw <= column.most:
        return int(raw) if raw == int(raw) else raw
    return _READERS[column.kind](column, raw)


def json_value(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat(timespec="auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, date):
        return value.isoformat()
    return list(value) if isinstance(value, tuple) else value


def steps_text(steps: tuple[str, ...]) -> str:
    """Such as "10, 20", or a JSON list where a name would be misread in that form."""
    is_plain = all(re.fullmatch(r"\w([^,;]*[^,;\s])?", step) and step.casefold() != NO_STEPS for step in steps)
    return ", ".join(steps) or NO_STEPS if is_plain else json.dumps(steps, ensure_ascii=False)


def _text(_: Column, raw: object) -> str:
    if isinstance(raw, str):
        return raw
    if isinstance(raw, bool) or not isinstance(raw, int | float):
        raise ValueError(f'"{raw}" is not a name. Type it as text.')
    return str(raw).removesuffix(".0")


def _signed_number(raw: object) -> float:
    if isinstance(raw, str) and _NUMBER.fullmatch(raw.strip()):
        raw = float(raw)
    if isinstance(raw, bool) or not isinstance(raw, int | float) or not -math.inf < raw < math.inf:
        raise ValueError(f'"{raw}" is not a number. Type one such as 12 or 0.5.')
    if abs(raw) > 1e15:
        raise ValueError("this number is too large. Check it for a slip.")
    return int(raw) if raw == int(raw) else raw


def _number(column: Column, raw: object) -> float:
    number = _signed_number(raw)
    if column.positive and number < _LEAST_POSITIVE:
        raise ValueError(f"{number} is too small. Type a {'larger number' if number > 0 else 'number above 0'}.")
    if number < 0 and not column.is_signed:
        raise ValueError(f"{number} is negative. Type 0 or more.")
    if number > column.most and column.most < 1:
        raise ValueError(f"{number} is too large. Type a share under 1, such as 0.05 for 5 %.")
    if number > column.most:
        raise ValueError(f"{number} is too large. Type at most {column.most:.0f}.")
    return number


def _count(column: Column, raw: object) -> float:
    number = _signed_number(raw)
    if number < 1 or not isinstance(number, int):
        raise ValueError(f"{number} is not a count. Type a whole number from 1.")
    return _number(column, number)


def _date(raw: object) -> date:
    try:
        if isinstance(raw, str):
            text = raw.strip()
            raw = date.fromisoformat(text) if _DATE.fullmatch(text) else datetime.fromisoformat(text)
    except ValueError:
        pass
    if not isinstance(raw, date):
        raise ValueError(f'"{raw}" is not a date. Type one such as 2027-03-01 or 2027-03-01 06:00.')
    if isinstance(raw, datetime) and raw.tzinfo:
        raise ValueError(f'"{raw}" has a time zone. Give the local time without one.')
    if not 1970 <= raw.year <= 2200:
        raise ValueError(f"the year {raw.year} is out of range. Type a date from 1970 to 2200.")
    return raw


def _datetime(_: Column, raw: object) -> datetime:
    day = _date(raw)
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def _day(_: Column, raw: object) -> date:
    day = _date(raw)
    if isinstance(day, datetime) and day.time() != time():
        raise ValueError(f'"{raw}" has a time of day. Type the date alone.')
    return day.date() if isinstance(day, datetime) else day


def _moment(_: Column, raw: object) -> Value:
    is_number = isinstance(raw, int | float) or (isinstance(raw, str) and _NUMBER.fullmatch(raw.strip()))
    return _signed_number(raw) if is_number else _date(raw)


def _clock(_: Column, raw: object) -> str:
    match = _CLOCK.fullmatch(str(raw).strip())
    if not match or (int(match[1]), int(match[2])) > (24, 0):
        raise ValueError(f'"{raw}" is not a time of day. Type one from 00:00 to 24:00.')
    return f"{match[1]:0>2}:{match[2]}"


def _flag(_: Column, raw: object) -> bool:
    word = str(raw).strip().casefold()
    if word not in _FLAGS:
        raise ValueError(f'"{raw}" is neither yes nor no. Type one of the two.')
    return _FLAGS[word]


def _choice(column: Column, raw: object) -> str:
    word = str(raw).strip().casefold()
    for choice, words in column.choices.items():
        if word in (choice.casefold(), words.casefold()):
            return choice
    raise ValueError(f'"{raw}" is not a choice here. Use one of: {", ".join(column.choices)}.')


def _steps(column: Column, raw: object) -> tuple[str, ...]:
    if isinstance(raw, str) and raw.lstrip().startswith('["'):
        with suppress(ValueError, RecursionError):
            raw = json.loads(raw)
    if isinstance(raw, str):
        named = raw.strip().casefold() not in (NO_STEPS, "[]")
        raw = [part.strip() for part in re.split("[,;]", raw) if named and part.strip()]
    parts = raw if isinstance(raw, list | tuple) else [raw]
    return tuple(dict.fromkeys(_text(column, part) for part in parts))


_READERS: dict[Kind, Callable[[Column, object], Value]] = {
    Kind.TEXT: _text,
    Kind.NUMBER: _number,
    Kind.COUNT: _count,
    Kind.DURATION: _number,
    Kind.MOMENT: _moment,
    Kind.DATETIME: _datetime,
    Kind.DATE: _day,
    Kind.CLOCK: _clock,
    Kind.FLAG: _flag,
    Kind.CHOICE: _choice,
    Kind.STEPS: _steps,
}
