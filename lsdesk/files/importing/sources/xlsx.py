"""Excel workbooks (.xlsx, .xlsm).

Read here and not by a library: openpyxl is too slow for 50,000 rows, and calamine hides number formats,
error values and formulas without a value, each of which would be a silent misread.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cache, partial
from itertools import chain, islice
from xml.etree.ElementTree import Element

from lsdesk.files.importing.sources.archive import Archive, local
from lsdesk.files.importing.sources.cells import (
    EPOCH_1900,
    EPOCH_1904,
    UNCALCULATED,
    Budget,
    Cell,
    ErrorValue,
    Sheet,
    Timed,
    days_in,
    days_until,
    tidy,
    truth,
    without_blanks,
)
from lsdesk.files.importing.sources.formats import BUILT_IN, cell_maker, plain_number
from lsdesk.files.importing.sources.row_text import CellCache, RowText
from lsdesk.files.importing.vocabulary import table_named
from lsdesk.files.sheet_names import NOT_DATA, written_by_lsdesk
from lsdesk.model.limits import MOST_CELLS

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Za-z]{1,3})(\d+):[A-Za-z]+(\d+)""")
_LATE_ADDRESS = re.compile(rb"""[^>]*?\sr=["']\$?([A-Za-z]{1,3})\$?\d""")
_COMMON = re.compile(  # a number or a plain text, as nearly all programs write them
    rb'(?: s="(\d+)")?(?:(?: t="n"|( t="s"))?><v>([-+.\dEe]+)</v>| t="inlineStr"><is><t>([ -%\'-;=-~]+)</t></is>)</c>'
)
_VALUE = re.compile(rb"<[vt]>([-\dA-Za-z][^<]*)</(?:v|t></is)>")
_AREA = re.compile(r"'?(.+?)'?!([A-Z]{1,3})(\d*):([A-Z]{1,3})(\d*)")
_NAMESPACES = (
    b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/spreadsheetml/main",
)
_YES = ("1", "true")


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
    epoch = EPOCH_1904 if is_1904 else EPOCH_1900
    makers = _cell_makers(archive, paths.get("styles", ""), epoch)
    strings = _shared_strings(archive, paths.get("sharedStrings", ""), is_ours)
    blanks = {b"%d" % number for number, text in enumerate(strings) if not text}
    archive.check_cells([path for _, (kind, path) in listed if kind == "worksheet"], partial(_count_filled, blanks))
    reader = _Book(strings, makers, is_ours, any(about.get("fullCalcOnLoad") in _YES for _, about in book))
    sheets = []
    for about, (kind, path) in listed:
        if kind == "worksheet":
            is_hidden = about.get("state", "visible") != "visible"
            sheet = Sheet(about["name"], is_hidden=is_hidden, is_ours=is_ours, epoch=epoch)
            reader.fill(sheet, RowText(archive, path, _NAMESPACES), budget)
            sheets.append(sheet)
    names = ((about["name"], about[""]) for tag, about in book if tag == "definedName")
    return sheets + [each for name, area in names if not is_ours and (each := _holidays(name, area, sheets))]


def _holidays(name: str, area: str, sheets: list[Sheet]) -> Sheet | None:
    """The dates of a range that is named for WORKDAY and NETWORKDAYS, unless its sheet is known for them anyway."""
    if table_named(name.replace("_", " "))[0] != "downtime" or not (match := _AREA.fullmatch(area.replace("$", ""))):
        return None
    source = next((sheet for sheet in sheets if sheet.name == match[1].replace("''", "'")), None)
    if source is None or table_named(source.name)[0] == "downtime":
        return None
    columns = range(_column(match[2].encode()), _column(match[4].encode()) + 1)
    rows = (row for number, row in source.rows.items() if int(match[3] or 1) <= number <= int(match[5] or number))
    dates = [cell for row in rows for at, cell in row.items() if at in columns and isinstance(cell, Timed)]
    cells: list[Cell] = ["Date", *(each._replace(shows_time=False) for each in dates)]
    title = f"{name} ({source.name})"
    return Sheet(title, {number: {0: cell} for number, cell in enumerate(cells, 1)}) if dates else None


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


def _runs(holder: Element) -> str:
    """The text of a string, without the reading aids of Japanese names."""
    if len(holder) == 1 and not len(holder[0]):
        return holder[0].text or ""
    return "".join(each.text or "" for each in (*holder.iterfind("{*}t"), *holder.iterfind("{*}r/{*}t")))


def _shared_strings(archive: Archive, path: str, is_ours: bool) -> list[str]:
    items = archive.children(path) if path in archive else ()
    strings = [_text(_runs(item), is_ours) for item in islice(items, MOST_CELLS + 1)]
    Budget().spend(len(strings))
    return strings


def _count_filled(blanks: set[bytes], rows: bytes) -> int:
    """At least so many cells are filled. `blanks` are the numbers of the shared strings that show nothing."""
    values = _VALUE.findall(rows) if b"v>" in rows or b"t>" in rows else []
    return len(values) - sum(map(blanks.__contains__, values))


def _holds_only_formats(rows: bytes) -> bool:
    """Such rows can be a million. They may be left out if they are numbered, as the ones after them then are."""
    return rows.startswith(b'<row r="') and not any(sign in rows for sign in (b"v>", b"t>", b"<f"))


@cache
def _column(letters: bytes) -> int:
    return (_column(letters[:-1]) + 1 if letters[:-1] else 0) * 26 + letters.upper()[-1] - 65


def _columns(letters: list[bytes | None], cells: list[bytes]) -> Iterator[int]:
    """For a row in which some cells give their address late or not at all."""
    column = -1
    for first, cell in zip(letters, cells, strict=True):
        given = first or ((late := _LATE_ADDRESS.match(cell)) and late[1])
        column = _column(given) if given else column + 1
        yield column


@dataclass(frozen=True)
class _Book:
    strings: list[str]
    makers: dict[str, Callable[[float], Cell]]
    is_ours: bool
    distrusts_zero: bool  # libraries that cannot calculate store 0 for every formula, and ask Excel to do it

    def fill(self, sheet: Sheet, text: RowText, budget: Budget) -> None:
        cut = re.compile(rb'<%sc(?: r="([A-Z]{1,3})\d+"|(?=[\s/>]))' % text.prefix).split
        numbers_in = re.compile(rb"""<%srow\b(?:[^>]*?\sr=["'](\d+))?""" % text.prefix).findall
        cache, number = CellCache(text, b"<%sc" % text.prefix, self._cell, self._common_cell), 0
        for batch in text.batches(b"row", _holds_only_formats):
            rows = [(pieces[0], pieces[1::2], pieces[2::2]) for pieces in map(cut, batch)]
            cache.learn(chain.from_iterable(cells for *_, cells in rows))
            for opening, letters, cells in rows:
                for given in numbers_in(opening):
                    number = int(given or number + 1)
                columns = _columns(letters, cells) if None in letters else map(_column, letters)
                if filled := without_blanks(zip(columns, map(cache.__getitem__, cells), strict=True)):
                    budget.spend(len(filled), rows=number not in sheet.rows)
                    is_piece = number in sheet.rows  # some programs write a row for each cell
                    sheet.rows[number] = dict(sorted((sheet.rows[number] | filled).items())) if is_piece else filled
        if not text.rest.rstrip().endswith(b"worksheet>"):
            raise ValueError("the sheet breaks off")
        sheet.rows = dict(sorted(sheet.rows.items()))
        sheet.spread((_column(letters), int(first), int(last)) for letters, first, last in _MERGED.findall(text.rest))

    def _common_cell(self, text: bytes) -> Cell | None:
        if not (match := _COMMON.fullmatch(text)):
            return None
        style, is_shared, value, inline = match.groups()
        if inline:
            return _text(inline.decode("ascii"), self.is_ours)
        if is_shared:
            return self.strings[int(value)]
        return self.makers.get((style or b"0").decode(), plain_number)(float(value))

    def _cell(self, element: Element) -> Cell:
        kind = element.get("t", "n")
        parts = {local(part.tag): part for part in element}
        value = parts["v"].text if "v" in parts else _runs(parts["is"]) if "is" in parts else None
        if not value:
            return UNCALCULATED if "f" in parts and not (kind == "str" and "v" in parts) else ""
        if kind == "n" and value == "0" and "f" in parts and self.distrusts_zero:
            return UNCALCULATED
        make = self.makers.get(element.get("s", "0"), plain_number)
        if kind in ("n", "d"):
            return make(float(value)) if kind == "n" else _iso_date(value, make(0))
        if kind in ("e", "b"):
            return ErrorValue(value) if kind == "e" else truth(value in _YES)
        return self.strings[int(value)] if kind == "s" else _text(value, self.is_ours)


def _iso_date(value: str, sample: Cell) -> Timed:
    """Strict Open XML spells dates and durations out."""
    if "P" in value:
        shows_seconds = not isinstance(sample, Timed) or sample.shows_seconds
        return Timed(days_in(value), False, True, shows_seconds)
    days = days_until(value if "-" in value else f"1899-12-30T{value.lstrip('T')}")
    shown = sample if isinstance(sample, Timed) else Timed(0, "-" in value, ":" in value)
    return shown._replace(days=days, epoch=EPOCH_1900)
