"""Settling how a file writes numbers and dates: by the whole column, then the user's choice, then the other columns."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.parsing.dates import order_shown
from lsdesk.files.importing.parsing.numbers import decimal_shown
from lsdesk.files.importing.sources.cells import Cell

_FIGURES = re.compile(r"[\d.,]*\d[.,]\d+|^[.,]\d+")
_SAME_DIGITS = str.maketrans("23456789", "1" * 8)  # a column has many numbers but few shapes
_DOTTED = re.compile(r"\d\. ?\d\d?\. ?\d\d")
_DATE = re.compile(r"\b\d\d? ?([./-]) ?\d\d? ?\1 ?\d{2,4}")


@dataclass(frozen=True)
class Notation:
    decimal: str | None = None
    day_order: str | None = None


@dataclass(frozen=True)
class Evidence:
    """The notations that some cells give away."""

    decimals: frozenset[str] = frozenset()
    day_orders: frozenset[str] = frozenset()
    has_dotted_dates: bool = False

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Evidence":
        texts = [cell for cell in set(cells) if isinstance(cell, str) and not cell.isdigit()]
        dates = {match[0] for match in map(_DATE.search, texts) if match}
        shapes = {text.translate(_SAME_DIGITS) for text in texts if ":" not in text}
        numbers = {number for shape in shapes if not _DATE.search(shape) for number in _FIGURES.findall(shape)}
        return cls(_shown(decimal_shown, numbers), _shown(order_shown, dates), any(map(_DOTTED.search, dates)))

    def __or__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.decimals | other.decimals, self.day_orders | other.day_orders)

    def notation(self, choices: Choices, elsewhere: "Evidence") -> Notation:
        decimal = _only(self.decimals) or choices.decimal or _only(self.decimals | elsewhere.decimals)
        day_order = _only(self.day_orders) or choices.dates or _only(self.day_orders | elsewhere.day_orders)
        if self.has_dotted_dates and not self.day_orders:
            day_order = choices.dates or "dmy"  # no country writes the month first between dots
        return Notation(decimal, day_order)


def _shown(reveal: Callable[[str], str | None], texts: Iterable[str]) -> frozenset[str]:
    return frozenset(filter(None, map(reveal, texts)))


def _only(options: frozenset[str]) -> str | None:
    return min(options) if len(options) == 1 else None
