"""Blocks of cells in the form in which spreadsheets copy and paste them: lines of text with tabs."""

import csv
import io
from collections.abc import Iterable, Sequence

from lsdesk.model.columns import Column


def block_text(block: Iterable[Sequence[str]]) -> str:
    return "".join("\t".join(map(_quoted, line)) + "\n" for line in block)


def text_block(text: str) -> list[list[str]]:
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), dialect="excel-tab", strict=True))
    except csv.Error:  # a quote that is part of a name, which Excel copies as it is
        lines = [line.split("\t") for line in text.splitlines()]
    return [line or [""] for line in lines]


def titled_columns(titles: Sequence[str], columns: Sequence[Column]) -> list[int | None] | None:
    """If the first line of a block holds column titles, the column that each stands for."""
    known = {name.casefold(): number for number, each in enumerate(columns) for name in (each.key, each.title)}
    found = [known.get(title.strip().casefold()) for title in titles]
    return found if 2 * len(set(found) - {None}) > max(len(titles), 2) else None


def _quoted(cell: str) -> str:
    needs_quotes = cell.startswith('"') or any(mark in cell for mark in "\t\r\n")
    return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell
