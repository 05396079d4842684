"""Which rows of a table are on show, and in what order. The table itself keeps its order, which has meaning."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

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
        self._known: tuple[Sequence[Row], list[str]] = (), []

    def shown(self, rows: Sequence[Row], arrangement: Arrangement) -> list[int]:
        shown = list(range(len(rows)))
        for key, value in arrangement.values:
            shown = [number for number in shown if rows[number].get(key) == value]
        if arrangement.words:
            texts = self.texts(rows)
            for word in arrangement.words:
                shown = [number for number in shown if word in texts[number]]
        return _sorted(rows, shown, arrangement.sort_by, arrangement.descending) if arrangement.sort_by else shown

    def texts(self, rows: Sequence[Row]) -> list[str]:
        """What the filter searches. Any thread may call this, to have it ready."""
        known_rows, texts = self._known
        if rows is not known_rows:
            known = dict(zip(map(id, known_rows), texts, strict=True))
            texts = [known.get(id(row)) or self._text(row) for row in rows]
            self._known = rows, texts
        return texts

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

    alike = defaultdict(list)  # ranking each value once is much quicker than ranking each row
    for number in shown:
        value = rows[number].get(key)
        alike[str(value) if isinstance(value, (list, dict)) else value].append(number)
    empty = alike.pop(None, [])
    return [number for value in sorted(alike, key=rank, reverse=descending) for number in alike[value]] + empty


def _natural(text: str) -> str:
    """Puts M2 before M10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(20), text.casefold())
