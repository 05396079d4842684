"""Routings as a report prints them: a line such as "Part: 4711", and under it that product's steps."""

from dataclasses import replace
from itertools import islice

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.headers import is_all_words, titles_in
from lsdesk.files.importing.layout.mapping import map_columns, missing_columns
from lsdesk.files.importing.sources.cells import Cell, Cells, Sheet
from lsdesk.files.importing.vocabulary import read_title

_TOP = 40


def with_product_column(sheet: Sheet, choices: Choices) -> Sheet:
    """The sheet with those lines turned into a column on the right, or as it is if it is no such report."""
    top = list(islice(sheet.rows.values(), _TOP))
    if sheet.is_ours or not any(map(_product_in, top)):
        return sheet
    titles = next((cells for cells in top if is_all_words(cells) and _lacks_only_product(sheet, cells, choices)), None)
    if titles is None:
        return sheet
    place = max(max(cells) for cells in sheet.rows.values()) + 1
    rows: dict[int, Cells] = {}
    product: Cell | None = None
    for number, cells in sheet.rows.items():
        if cells == titles:
            rows[number] = {**cells, place: "Product"}
        elif named := _product_in(cells):
            product = named
        else:
            is_step = product is not None and len(cells.keys() & titles.keys()) > 1 and not is_all_words(cells)
            rows[number] = {**cells, place: product} if product and is_step else cells
    return replace(sheet, rows=rows, widths={})


def _lacks_only_product(sheet: Sheet, cells: Cells, choices: Choices) -> bool:
    return missing_columns("routings", map_columns("routings", sheet.name, titles_in(cells), choices)) == ["product"]


def _product_in(cells: Cells) -> Cell | None:
    first, *others = cells.values()
    if not isinstance(first, str):
        return None
    label, colon, name = first.partition(":")
    if (colon or len(others) == 1) and "product" in read_title(label).ranks:
        return name.strip() or next(iter(others), None)
    return None
