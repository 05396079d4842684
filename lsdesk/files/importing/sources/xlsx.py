"""Excel workbooks (.xlsx, .xlsm).

Read here and not by a library: openpyxl is too slow for 50,000 rows, and calamine hides number formats,
error values and formulas without a value, each of which would be a silent misread.
"""

import posixpath
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache

from lsdesk.files.importing.sources.archive import Archive, Attributes, local
from lsdesk.files.importing.sources.cells import (
    EPOCH_1900,
    EPOCH_1904,
    UNCALCULATED,
    Broken,
    Budget,
    Cell,
    Cells,
    Sheet,
    Timed,
    tidy,
)
from lsdesk.files.importing.sources.formats import BUILT_IN, cell_maker
from lsdesk.files.sheet_names import NOT_DATA, written_by_lsdesk

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]+)(\d+):[A-Z]+(\d+)")
_YES = ("1", "true")
_MOST_STRINGS = 4_000_000


def read_xlsx(archive: Archive, budget: Budget, *, with_results: bool) -> list[Sheet]:
    book_path = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
    links = _links(archive, book_path)
    paths = dict(links.values())
    book = archive.elements(book_path)
    listed = [(about, links[about["id"]]) for tag, about in book if tag == "sheet" and about.get("id")]
    is_ours = written_by_lsdesk(about["name"] for about, _ in listed)
    if is_ours and not with_results:
        listed = [(about, link) for about, link in listed if about["name"] not in NOT_DATA]
    archive.check_size([paths.get("sharedStrings", ""), *(path for _, (_, path) in listed)])

    is_1904 = any(about.get("date1904") in _YES for _, about in book)
    makers = _cell_makers(archive, paths.get("styles", ""), EPOCH_1904 if is_1904 else EPOCH_1900)
    strings = _shared_strings(archive, paths.get("sharedStrings", ""), is_ours)
    # Libraries that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
    distrusts_zero = any(about.get("fullCalcOnLoad") in _YES for _, about in book)
    sheets = []
    for about, (kind, path) in listed:
        if kind == "worksheet":
            sheet = Sheet(about["name"], is_hidden=about.get("state", "visible") != "visible", is_ours=is_ours)
            _SheetReader(sheet, strings, makers, budget, distrusts_zero).read(archive, path)
            sheets.append(sheet)
    return sheets


def _links(archive: Archive, path: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that `path` refers to."""
    folder, name = posixpath.split(path)
    return {
        link["Id"]: (
            posixpath.basename(link["Type"]),
            posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
        )
        for tag, link in archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        if tag == "Relationship"
    }


def _cell_makers(archive: Archive, path: str, epoch: datetime) -> dict[str, Callable[[float], Cell]]:
    """For each style, by its number as the cells give it."""
    codes, section = dict(BUILT_IN), ""
    makers: dict[str, Callable[[float], Cell]] = {}
    maker = cache(cell_maker)
    for tag, about in archive.elements(path):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(about["numFmtId"])] = about.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            makers[str(len(makers))] = maker(codes.get(int(about.get("numFmtId", 0)), ""), epoch)
    return {"0": maker("", epoch)} | makers


def _text(raw: str, is_ours: bool) -> str:
    if "_x" in raw:
        raw = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), raw)
        raw = raw.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return raw if is_ours and raw.strip() else tidy(raw)


def _shared_strings(archive: Archive, path: str, is_ours: bool) -> list[str]:
    strings: list[str] = []
    pieces: list[str] = []
    runs: list[str] = []

    def on_end(tag: str) -> None:
        tag = local(tag)
        if tag == "t":
            runs.append("".join(pieces))
        elif tag == "rPh" and runs:
            runs.pop()  # a reading aid, not a part of the text
        elif tag == "si":
            strings.append(_text("".join(runs), is_ours))
            runs.clear()
            if len(strings) > _MOST_STRINGS:
                Budget().spend(len(strings))

    if path in archive:
        archive.parse(path, lambda *_: pieces.clear(), on_end, pieces.append)
    return strings


@cache
def _column(letters: str) -> int:
    return (_column(letters[:-1]) + 1 if letters[:-1] else 0) * 26 + ord(letters[-1]) - 65


class _SheetReader:
    def __init__(
        self,
        sheet: Sheet,
        strings: list[str],
        makers: dict[str, Callable[[float], Cell]],
        budget: Budget,
        distrusts_zero: bool,
    ) -> None:
        self._sheet, self._strings, self._makers, self._budget = sheet, strings, makers, budget
        self._distrusts_zero = distrusts_zero
        self._merged: list[tuple[int, int, int]] = []
        self._pieces: list[str] = []
        self._cells: Cells = {}
        self._cell: Attributes = {}
        self._row, self._column = 0, -1
        self._value: str | None = None
        self._has_formula = False

    def read(self, archive: Archive, path: str) -> None:
        archive.parse(path, self._on_start, self._on_end, self._pieces.append)
        self._sheet.spread(self._merged)

    def _on_start(self, tag: str, about: Attributes) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self._cell, self._value, self._has_formula = about, None, False
            self._column = _column(about["r"].rstrip("0123456789")) if "r" in about else self._column + 1
        elif tag in ("v", "t"):
            self._pieces.clear()
        elif tag == "row":
            self._row, self._column = int(about.get("r", self._row + 1)), -1
        elif tag == "f":
            self._has_formula = True
        elif tag == "mergeCell" and (match := _RANGE.fullmatch(about["ref"])):
            self._merged.append((_column(match[1]), int(match[2]), int(match[3])))

    def _on_end(self, tag: str) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag in ("v", "t"):
            self._value = (self._value or "") + "".join(self._pieces)
        elif tag == "c":
            if (self._value or self._has_formula) and (cell := self._finished_cell()) != "":
                self._cells[self._column] = cell
        elif tag == "row" and self._cells:
            self._budget.spend(len(self._cells))
            self._sheet.rows[self._row], self._cells = self._cells, {}

    def _finished_cell(self) -> Cell:
        kind, value = self._cell.get("t", "n"), self._value
        if not value:
            return "" if kind == "str" and value is not None else UNCALCULATED
        if kind == "s":
            return self._strings[int(value)]
        if kind == "e":
            return Broken(value)
        if kind == "b":
            return value in _YES
        if kind not in ("n", "d"):
            return _text(value, self._sheet.is_ours)
        if self._has_formula and self._distrusts_zero and value == "0":
            return UNCALCULATED
        make = self._makers.get(self._cell.get("s", "0"), float)
        return make(float(value)) if kind == "n" else _iso_date(value, make(0))


def _iso_date(value: str, sample: Cell) -> Timed:
    """Strict Open XML spells dates out."""
    when = datetime.fromisoformat(value if "-" in value else f"1899-12-30T{value.lstrip('T')}")
    days = (when.replace(tzinfo=None) - EPOCH_1900) / timedelta(days=1)
    shown = sample if isinstance(sample, Timed) else Timed(0, "-" in value, ":" in value)
    return shown._replace(days=days, epoch=EPOCH_1900)
