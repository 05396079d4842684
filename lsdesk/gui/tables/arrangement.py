"""Which rows of a table are on show, and in what order. The table itself keeps its order, which has meaning."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from lsdesk.model.columns import Column, Row

_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True)
class Arrangement:
    words: tuple[str, ...] = ()  # a row is shown if it contains each of these, in lower case
    values: tuple[tuple[str, object], ...] = ()  # and has each of these in its column
    sort_by: Column | None = None
    descending: bool = False


class Arranger:
    """Keeps the text of each row, so that typing in the filter stays quick in a long table."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._worded = [column for column in columns if column.choices]
        self._texts: dict[int, tuple[Row, str]] = {}  # by the row's id, which holding the row keeps unique

    def shown(self, rows: Sequence[Row], arrangement: Arrangement) -> list[int]:
        shown = list(range(len(rows)))
        for key, value in arrangement.values:
            shown = [number for number in shown if rows[number].get(key) == value]
        if arrangement.words:
            texts = self._searchable(rows)
            for word in arrangement.words:
                shown = [number for number in shown if word in texts[number]]
        return _sorted(rows, shown, arrangement.sort_by, arrangement.descending) if arrangement.sort_by else shown

    def _searchable(self, rows: Sequence[Row]) -> list[str]:
        known = self._texts
        entries = [known.get(id(row)) or (row, self._text(row)) for row in rows]
        self._texts = dict(zip(map(id, rows), entries, strict=True))
        return [text for _, text in entries]

    def _text(self, row: Row) -> str:
        text = "\n".join(map(str, row.values()))
        for column in self._worded:
            text += "\n" + column.choices.get(str(row.get(column.key)), "")
        return text.casefold().replace(",", ".")


def search_words(text: str) -> tuple[str, ...]:
    """Either decimal mark finds a number."""
    return tuple(text.casefold().replace(",", ".").split())


def _sorted(rows: Sequence[Row], shown: list[int], column: Column, descending: bool) -> list[int]:
    """Empty cells come last, whichever the direction."""
    key, choices = column.key, list(column.choices)

    def rank(value: object) -> tuple[int, float, str]:
        if isinstance(value, int | float):
            return 0, value, ""
        if choices and value in choices:
            return 0, choices.index(str(value)), ""
        return 1, 0, str(value) if isinstance(value, date) else _natural(str(value))

    filled = [number for number in shown if key in rows[number]]
    filled.sort(key=lambda number: rank(rows[number][key]), reverse=descending)
    return filled + [number for number in shown if key not in rows[number]]


@lru_cache(maxsize=20_000)
def _natural(text: str) -> str:
    """Puts M2 before M10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(20), text.casefold())
