"""LibreOffice workbooks (.ods). Each cell stores its value and the text that shows it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from itertools import chain
from typing import NamedTuple
from xml.etree.ElementTree import Element

from lsdesk.files.importing.sources.archive import Archive, local
from lsdesk.files.importing.sources.cells import (
    UNCALCULATED,
    Budget,
    Cell,
    Cells,
    ErrorValue,
    Sheet,
    Timed,
    days_in,
    days_until,
    tidy,
    truth,
)
from lsdesk.files.importing.sources.formats import as_shown
from lsdesk.files.importing.sources.row_text import CellCache, RowText
from lsdesk.model.limits import MOST_COLUMNS

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_KIND, _VALUE, _PARAGRAPH = f"{_OFFICE}value-type", f"{_OFFICE}value", f"{_TEXT}p"
_FORMULA, _REPEATS, _HEIGHT = f"{_TABLE}formula", f"{_TABLE}number-columns-repeated", f"{_TABLE}number-rows-spanned"
_ROWS = f"{_TABLE}number-rows-repeated"
_HIDING_STYLE = re.compile(rb':style [^>]*?:name="([^"]*)"[^>]*>\s*<[^>]*:table-properties[^>]*:display="false"')
_FILLED = re.compile(rb"<text:p>[-\dA-Za-z][^<]*</text:p></table:table-cell>")

_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_ERROR = re.compile(r"#\S+[!?A]|#NV|#N/D|Err:\d+")


class _Span(NamedTuple):
    cell: Cell
    width: int
    height: int


def read_ods(archive: Archive, budget: Budget) -> list[Sheet]:
    archive.check_cells(["content.xml"], lambda rows: len(_FILLED.findall(rows)))
    text = RowText(archive, "content.xml", (_TABLE.strip("{}").encode(),))
    cut = re.compile(rb"<%s(?=(?:covered-)?table-cell)" % text.prefix).split
    tags_in = re.compile(rb"""<%s(table|table-row)(?=[\s/>])(?:[^>"]++|"[^"]*")*>""" % text.prefix).finditer
    attributes, spans = cache(text.attributes), CellCache(text, b"<" + text.prefix, _span)
    sheets: list[tuple[Sheet, list[tuple[int, int, int]]]] = []
    hidden_styles: list[bytes] = []
    number = repeats = 0
    for batch in text.batches(b"table-row"):
        rows = list(map(cut, batch))
        spans.learn(chain.from_iterable(pieces[1:] for pieces in rows))
        for opening, *cells in rows:
            hidden_styles += [] if sheets else _HIDING_STYLE.findall(opening)
            for tag in tags_in(opening):
                about = attributes(tag[0])
                if tag[1] == b"table":
                    is_hidden = about.get(f"{_TABLE}style-name", "").encode() in hidden_styles
                    sheets.append((Sheet(about.get(f"{_TABLE}name", ""), is_hidden=is_hidden), []))
                    number, repeats = 1, 0
                else:
                    number, repeats = number + repeats, int(about.get(_ROWS, 1))
            sheet, merged = sheets[-1]
            if filled := _cells(map(spans.__getitem__, cells), number, merged):
                budget.spend(len(filled) * repeats, repeats)
                for each in range(number, number + repeats):
                    sheet.rows[each] = filled
    if not text.rest.rstrip().endswith(b"document-content>"):
        raise ValueError("the workbook breaks off")
    for sheet, merged in sheets:
        sheet.spread(merged)
    return [sheet for sheet, _ in sheets]


def _cells(spans: Iterable[_Span], number: int, merged: list[tuple[int, int, int]]) -> Cells:
    cells: Cells = {}
    column = 0
    for cell, width, height in spans:
        if cell != "":
            cells[column] = cell
            if width > 1:
                cells |= dict.fromkeys(range(column, min(column + width, MOST_COLUMNS)), cell)
            if height > 1:
                merged.append((column, number, number + height - 1))
        column += width
    return cells


def _span(element: Element) -> _Span:
    return _Span(_cell(element), int(element.get(_REPEATS, 1)), int(element.get(_HEIGHT, 1)))


def _text(element: Element) -> str:
    if not len(element):
        space = _SPACES.get(local(element.tag))
        return space * min(100, int(element.get(f"{_TEXT}c", 1))) if space else element.text or ""
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


def _cell(element: Element) -> Cell:
    about, paragraphs = element.attrib, element.findall(_PARAGRAPH)
    kind, shown = about.get(_KIND), tidy("\n".join(map(_text, paragraphs)))
    if _FORMULA in about:
        if kind is None and not paragraphs:
            return UNCALCULATED
        if _ERROR.fullmatch(shown) or "error" in about.values():
            return ErrorValue(shown)
    if kind in ("float", "percentage", "currency"):
        return as_shown(float(about[_VALUE]), shown)
    if kind == "date":
        stored = about[f"{_OFFICE}date-value"]
        return Timed(days_until(stored), True, ":" in (shown or stored))
    if kind == "time":
        with suppress(ValueError):
            days = days_in(about[f"{_OFFICE}time-value"])
            return Timed(days, False, True, shown.count(":") > 1 or bool(round(days * 86400) % 60))
    if kind == "boolean":
        return truth(about[f"{_OFFICE}boolean-value"] == "true")
    return shown or tidy(about.get(f"{_OFFICE}string-value", ""))
