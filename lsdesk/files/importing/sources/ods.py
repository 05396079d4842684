"""LibreOffice workbooks (.ods). Each cell stores its value and the text that shows it."""

import math
import re
from datetime import datetime, timedelta

from lsdesk.files.importing.sources.archive import Archive, Attributes
from lsdesk.files.importing.sources.cells import (
    EPOCH_1900,
    UNCALCULATED,
    Broken,
    Budget,
    Cell,
    Cells,
    Dressed,
    Sheet,
    Timed,
    as_text,
    tidy,
)

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ERROR = re.compile(r"#\S+|Err:\d+")
_CODE = re.compile(r"0\d+|\D*\d+(-\d+)+|[^\W\d]+[- ]?\d+")
_LABELLED = re.compile(r"-?\d[\d.,\s]*?(\s*[^\W\d][^\d]*)")


def read_ods(archive: Archive, budget: Budget) -> list[Sheet]:
    reader = _ContentReader(budget)
    archive.parse("content.xml", reader.on_start, reader.on_end, reader.on_text)
    return reader.sheets


class _ContentReader:
    def __init__(self, budget: Budget) -> None:
        self.sheets: list[Sheet] = []
        self._budget = budget
        self._hidden_styles: set[str] = set()
        self._merged: list[tuple[int, int, int]] = []
        self._cells: Cells = {}
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._style = ""
        self._row = self._column = self._repeats = 0
        self._in_text = self._in_comment = False

    def on_start(self, tag: str, about: Attributes) -> None:
        if tag in _CELLS:
            self._cell, self._pieces = about, []
        elif tag == "text:p" and not self._in_comment:
            self._in_text = True
            self.on_text("\n")
        elif tag == "table:table-row":
            self._column, self._repeats = 0, int(about.get("table:number-rows-repeated", 1))
        elif tag in _SPACES:
            self.on_text(_SPACES[tag] * min(100, int(about.get("text:c", 1))))
        elif tag == "office:annotation":
            self._in_comment = True
        elif tag == "table:table":
            is_hidden = about.get("table:style-name") in self._hidden_styles
            self.sheets.append(Sheet(about["table:name"], is_hidden=is_hidden))
            self._row, self._merged = 1, []
        elif tag == "style:style":
            self._style = about.get("style:name", "")
        elif about.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def on_text(self, text: str) -> None:
        if self._in_text:
            self._pieces.append(text)

    def on_end(self, tag: str) -> None:
        if tag == "text:p":
            self._in_text = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            if self._cells:
                self._budget.spend(len(self._cells), self._repeats)
                self.sheets[-1].rows |= dict.fromkeys(range(self._row, self._row + self._repeats), self._cells)
            self._row, self._cells = self._row + self._repeats, {}
        elif tag == "office:annotation":
            self._in_comment = False
        elif tag == "table:table":
            self.sheets[-1].spread(self._merged)

    def _end_cell(self) -> None:
        repeats = min(16_384, int(self._cell.get("table:number-columns-repeated", 1)))
        if (cell := _cell(self._cell, self._pieces)) != "":
            Budget().spend(len(self._cells))
            self._cells |= dict.fromkeys(range(self._column, self._column + repeats), cell)
            if (height := int(self._cell.get("table:number-rows-spanned", 1))) > 1:
                self._merged.append((self._column, self._row, self._row + height - 1))
        self._column += repeats


def _cell(about: Attributes, pieces: list[str]) -> Cell:
    kind, shown = about.get("office:value-type"), tidy("".join(pieces))
    if "table:formula" in about and kind is None and not pieces:
        return UNCALCULATED
    if about.get("calcext:value-type") == "error" or ("table:formula" in about and _ERROR.fullmatch(shown)):
        return Broken(shown)
    if kind in ("float", "percentage", "currency"):
        return _number(float(about["office:value"]), shown)
    if kind == "date":
        when = datetime.fromisoformat(about["office:date-value"]).replace(tzinfo=None)
        shows_time = ":" in (shown or about["office:date-value"])
        return Timed((when - EPOCH_1900) / timedelta(days=1), True, shows_time)
    if kind == "time" and (span := _SPAN.fullmatch(about["office:time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        days += hours / 24 + minutes / 1440 + seconds / 86400
        return Timed(-days if span[1] else days, False, True, shown.count(":") > 1 or bool(seconds))
    if kind == "boolean":
        return about["office:boolean-value"] == "true"
    return shown or tidy(about.get("office:string-value", ""))


def _number(number: float, shown: str) -> Cell:
    if not math.isfinite(number):
        return Broken("#NUM!")
    if number.is_integer() and _CODE.fullmatch(shown):
        return Dressed(number, shown)
    label = _LABELLED.fullmatch(shown)
    return Dressed(number, as_text(number) + label[1]) if label else number
