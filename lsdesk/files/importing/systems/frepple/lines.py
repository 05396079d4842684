"""A sheet whose titles are known in advance, as lines that go by them."""

import math

from lsdesk.files.importing.layout.blocks import figure
from lsdesk.files.importing.parsing.words import words
from lsdesk.files.importing.sources.cells import Cell, Sheet, as_text

Line = dict[str, Cell]  # by `field_name`


def field_name(title: str) -> str:
    return "".join(words(title))


def lines_of(sheet: Sheet) -> list[Line]:
    head, *rows = sheet.rows.values()
    titles = {place: field_name(as_text(cell)) for place, cell in head.items()}
    return [{titles[place]: cell for place, cell in cells.items() if place in titles} for cells in rows]


def text(line: Line, key: str) -> str:
    return as_text(line.get(key, ""))


def number(line: Line, key: str, default: float) -> float:
    value = figure(line.get(key, ""))
    return default if math.isnan(value) else value
