"""CSV and its relatives, with whatever separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from lsdesk.files.importing.sources.cells import Budget, Cell, ErrorValue, Sheet, tidy, without_blanks
from lsdesk.files.importing.vocabulary import is_title
from lsdesk.files.progress import OnProgress
from lsdesk.model.errors import FileError
from lsdesk.model.limits import MOST_COLUMNS

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[^\S\r\n]*(\r\n|\r|\n)', re.IGNORECASE)
_PROTECTED = re.compile(r"""="(.*)"|'([\d=+@-].*)""")  # ways to keep Excel from reading a code as a number
_ERROR = re.compile(
    r"#(N/[AD]|NV|NA|¡?(DIV/0|REF|BEZUG|VALUE|VALEUR|VALOR|WERT|NUM|NOMBRE|ZAHL|NULL?|NULO|SPILL|CALC)!"
    r"|¿?(NAME|NOM|NOMBRE)\?|##+)|Err:\d{3}"
)


def read_delimited(name: str, text: str, budget: Budget, on_progress: OnProgress) -> Sheet:
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda each: _fit(text[:50_000], each))
    sheet = Sheet(name, decimal="point" if separator == "," else None)
    rows = csv.reader(_lines(name, text, separator, on_progress), delimiter=separator, skipinitialspace=True)
    as_cell, number = lru_cache(maxsize=10_000)(_cell), 0  # repeated cells also share their memory
    try:
        for number, row in enumerate(rows, 1):
            if any(row) and (cells := without_blanks(enumerate(map(as_cell, row)))):
                if "\n" in "".join(row):
                    _check_quotes(row, separator)
                budget.spend(len(cells))
                sheet.rows[number], sheet.widths[number] = cells, len(row)
    except csv.Error as error:
        raise FileError(f'"{name}" has a quotation mark near row {number} that is never closed. Fix it.') from error
    return sheet


def _lines(name: str, text: str, separator: str, on_progress: OnProgress) -> Iterator[str]:
    content = text.encode()  # a StringIO would take four bytes a letter
    with io.TextIOWrapper(io.BytesIO(content), "utf-8") as stream:
        while lines := stream.readlines(MOST_COLUMNS):  # so only the last can be too long
            if lines[-1].count(separator) >= MOST_COLUMNS:
                raise FileError(
                    f'"{name}" has a row of more than the limit of {MOST_COLUMNS:,} cells. Export it again.'
                )
            on_progress(stream.buffer.tell() / len(content))
            yield from lines


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many known titles `separator` sets free, and how many rows it cuts into the same number of cells."""
    rows = list(islice(csv.reader(io.StringIO(sample, newline=None), delimiter=separator), 100))
    titles = max((sum(map(is_title, row[:100])) for row in rows if len(row) > 1), default=0)
    if not titles and any(len(row) == 1 and is_title(row[0]) and not set(row[0]) & set(_SEPARATORS) for row in rows):
        return 0, -sum(len(row) > 1 for row in rows)  # a single column, whose names may hold commas
    return titles, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _check_quotes(row: list[str], separator: str) -> None:
    """An open quotation mark swallows the rows after it, which would then be missing without a word."""
    for text in row:
        if "\n" in text and len(row) > 1:
            swallowed = text.splitlines()[1:]
            if swallowed and all(line.count(separator) >= max(2, len(row) - 1) for line in swallowed):
                raise csv.Error
    if row[-1].endswith("\n") and separator in row[-1]:
        raise csv.Error


def _cell(text: str) -> Cell:
    if not (text := tidy(text)):
        return text
    if text[0] in "='" and (protected := _PROTECTED.fullmatch(text)):
        return protected[1] or protected[2] or "-"
    return ErrorValue(text) if text[0] in "#E" and _ERROR.fullmatch(text) else text
