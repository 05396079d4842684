"""Settling how a file writes numbers and dates: by the whole column, then the user's choice, then the other columns."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.parsing.dates import order_shown
from lsdesk.files.importing.parsing.numbers import decimal_shown
from lsdesk.files.importing.sources.cells import Cell, Timed, as_text

_FIGURES = re.compile(r"[\d.,]*\d[.,]\d+|^[.,]\d+")
_SAME_DIGITS = str.maketrans("23456789", "1" * 8)  # a column has many numbers but few shapes
_OPEN_NUMBER = re.compile(r"1\d{0,2}[.,]\d{3}")
_DOTTED = re.compile(r"\d\. ?\d\d?\. ?\d\d")
_UNMARKED = re.compile(r"(?!20[1-4]\d[01])\d\d? ?\d\d ?20[1-4]\d")
_DATE = re.compile(r"(?<![\d./-])\d\d? ?([./-]) ?\d\d? ?\1 ?\d{2,4}")
_PATTERN = re.compile(r"\b((?P<day_first>[dtj]+[./-]m+)|m+[./-][dtj]+)[./-][yja]+\b", re.IGNORECASE)


@dataclass(frozen=True)
class Notation:
    decimal: str | None = None
    day_order: str | None = None
    has_romance_weekdays: bool = False


@dataclass(frozen=True)
class Evidence:
    """The notations that some cells give away."""

    decimals: frozenset[str] = frozenset()
    day_orders: frozenset[str] = frozenset()
    has_dotted_dates: bool = False
    has_open_numbers: bool = False  # such as 1,250
    has_open_dates: bool = False  # such as 03/04/2027

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Evidence":
        distinct = {cell for cell in cells if type(cell) is not Timed}
        texts = [cell for cell in distinct if isinstance(cell, str) and not cell.isdigit()]
        dates = {match[0] for match in map(_DATE.search, texts) if match}
        dates.update(filter(_UNMARKED.fullmatch, (as_text(cell) for cell in distinct if isinstance(cell, str | float))))
        shapes = {text.translate(_SAME_DIGITS) for text in texts if ":" not in text}
        numbers = {number for shape in shapes if not _DATE.search(shape) for number in _FIGURES.findall(shape)}
        return cls(
            _shown(decimal_shown, numbers),
            _shown(order_shown, dates),
            has_dotted_dates=any(map(_DOTTED.search, dates)),
            has_open_numbers=any(map(_OPEN_NUMBER.fullmatch, numbers)),
            has_open_dates=any("." not in each for each in dates),
        )

    def __or__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.decimals | other.decimals, self.day_orders | other.day_orders)

    def notation(self, choices: Choices, elsewhere: "Evidence") -> Notation:
        decimal = _only(self.decimals) or choices.decimal or _only(self.decimals | elsewhere.decimals)
        day_order = _only(self.day_orders) or choices.dates or _only(self.day_orders | elsewhere.day_orders)
        if self.has_dotted_dates and not self.day_orders:
            day_order = choices.dates or "dmy"  # no country writes the month first between dots
        return Notation(decimal, day_order)

    def borrowed(self, choices: Choices, notation: Notation) -> Iterator[str]:
        """In words, what only other columns have settled."""
        if self.has_open_numbers and notation.decimal and not (self.decimals or choices.decimal):
            yield f"read with a decimal {notation.decimal}, like the other numbers."
        if self.has_open_dates and notation.day_order and not (self.day_orders or choices.dates):
            yield f"read with the {'day' if notation.day_order == 'dmy' else 'month'} first, like the other dates."


def day_order_in(title: str) -> str | None:
    """Of a title such as "Due (DD/MM/YYYY)" or "Termin TT.MM.JJ"."""
    match = _PATTERN.search(title)
    return match and ("dmy" if match["day_first"] else "mdy")


def _shown(reveal: Callable[[str], str | None], texts: Iterable[str]) -> frozenset[str]:
    return frozenset(filter(None, map(reveal, texts)))


def _only(options: frozenset[str]) -> str | None:
    return min(options) if len(options) == 1 else None
