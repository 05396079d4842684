"""LibreOffice workbooks (.ods). Each cell stores its value and the text that shows it."""

import re
from xml.etree.ElementTree import Element

from lsdesk.files.importing.sources.archive import Archive, local
from lsdesk.files.importing.sources.cells import (
    UNCALCULATED,
    Broken,
    Budget,
    Cell,
    Cells,
    Dressed,
    Sheet,
    Timed,
    as_text,
    days_until,
    tidy,
    truth,
)
from lsdesk.files.importing.sources.formats import plain_number

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_KIND, _VALUE, _PARAGRAPH = f"{_OFFICE}value-type", f"{_OFFICE}value", f"{_TEXT}p"
_FORMULA, _REPEATS, _HEIGHT = f"{_TABLE}formula", f"{_TABLE}number-columns-repeated", f"{_TABLE}number-rows-spanned"
_LAST_COLUMN = 16_384

_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ERROR = re.compile(r"#\S+[!?A]|#NV|#N/D|Err:\d+")
_CODE = re.compile(r"0\d+|\D*\d+(-\d+)+|[^\W\d]+[- ]?\d+")
_LABELLED = re.compile(r"-?\d[\d.,\s]*?(\s*[^\W\d][^\d]*)")


def read_ods(archive: Archive, budget: Budget) -> list[Sheet]:
    sheets: list[Sheet] = []
    merged: list[list[tuple[int, int, int]]] = []
    hidden_styles, number = set(), 1
    for element in archive.stream("content.xml", ["table-row", "style"], opening="table"):
        if local(element.tag) == "table-row":
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if cells := _cells(element, number, merged[-1]):
                budget.spend(len(cells), repeats)
                sheets[-1].rows |= dict.fromkeys(range(number, number + repeats), cells)
            number += repeats
        elif local(element.tag) == "table":
            is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            sheets.append(Sheet(element.get(f"{_TABLE}name", ""), is_hidden=is_hidden))
            merged.append([])
            number = 1
        elif any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
    for sheet, spans in zip(sheets, merged, strict=True):
        sheet.spread(spans)
    return sheets


def _cells(row: Element, number: int, merged: list[tuple[int, int, int]]) -> Cells:
    cells: Cells = {}
    column = 0
    for element in row:
        about = element.attrib
        end = column + int(about.get(_REPEATS, 1))
        if (cell := _cell(element)) != "":
            for each in range(column, min(end, _LAST_COLUMN)):
                cells[each] = cell
            if _HEIGHT in about:
                merged.append((column, number, number + int(about[_HEIGHT]) - 1))
        column = end
    return cells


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
            return Broken(shown)
    if kind in ("float", "percentage", "currency"):
        return _number(plain_number(float(about[_VALUE])), shown)
    if kind == "date":
        stored = about[f"{_OFFICE}date-value"]
        return Timed(days_until(stored), True, ":" in (shown or stored))
    if kind == "time" and (span := _SPAN.fullmatch(about[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        days += hours / 24 + minutes / 1440 + seconds / 86400
        return Timed(-days if span[1] else days, False, True, shown.count(":") > 1 or bool(seconds))
    if kind == "boolean":
        return truth(about[f"{_OFFICE}boolean-value"] == "true")
    return shown or tidy(about.get(f"{_OFFICE}string-value", ""))


def _number(number: Cell, shown: str) -> Cell:
    if not isinstance(number, float):
        return number
    if number.is_integer() and _CODE.fullmatch(shown):
        return Dressed(number, shown)
    label = _LABELLED.fullmatch(shown)
    return Dressed(number, as_text(number) + label[1]) if label else number
