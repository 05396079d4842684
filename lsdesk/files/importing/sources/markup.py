"""Web pages, web archives and Excel 2003 XML, which many ERP systems save under the ending .xls."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from email import message_from_bytes
from html import escape, unescape
from html.parser import HTMLParser

from lsdesk.files.importing.sources.cells import (
    EPOCH_1900,
    Budget,
    Cell,
    ErrorValue,
    Sheet,
    Timed,
    days_until,
    tidy,
    truth,
    without_blanks,
)
from lsdesk.files.importing.sources.formats import as_shown, cell_maker, plain_number
from lsdesk.files.importing.vocabulary import is_title

_OPENING = re.compile(r"\s*<(\?xml|!doctype|!--|html|table|head|meta|style|body|div|(\w+:)?workbook)", re.IGNORECASE)
_TABLE = re.compile(r"<table\b", re.IGNORECASE)
_WORKBOOK = re.compile(r"<(\w+:)?Workbook\b")
_CDATA = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)
_STYLE = re.compile(r"""<(?:\w+:)?(?:Style\s[^>]*?\bID|NumberFormat\s[^>]*?\bFormat)=["']([^"'<]*)""")
_CHARSET = re.compile(rb"""<(?:meta|\?xml)\s[^>]*?(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_ARCHIVE = re.compile(
    rb"\s*(?:[\w-]+:.*\n(?:[ \t].*\n)*){0,20}?(?:MIME-Version:|Content-Type: *multipart/)", re.IGNORECASE
)
_SHEET_PAGE = re.compile(r"""<x:Name>([^<]*)</x:Name>\s*<x:WorksheetSource\s+HRef=["']?([^"'>]*)""", re.IGNORECASE)
_NAMED_FORMAT = re.compile(r"[A-Z][a-z]{2,}([ /][A-Z][a-z]+)?")  # such as "Standard" or "Short Date"
_UNSEEN = ("script", "style", "title", "xml", "noframes", "comment")
_BLOCKS = ("p", "div", "br", "caption", "h1", "h2", "h3", "h4", "table")


def is_markup(text: str, *, may_have_preamble: bool) -> bool:
    """A server may print anything before the page. But titles in the first line mean text with a tag in some cell."""
    if _OPENING.match(text):
        return True
    table = _TABLE.search(text, 0, 1_000_000) if may_have_preamble or text.lstrip()[:1] == "<" else None
    first_line = text[: table.start()].lstrip().partition("\n")[0] if table else ""
    return bool(table) and sum(map(is_title, re.split("[\t;,]", first_line)[:100])) < 2


def declared_encoding(content: bytes) -> str | None:
    """Unicode is known by its bytes, and is often declared falsely."""
    if declared := _CHARSET.search(content, 0, 4000):
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            return None if name.startswith("utf") else {"iso8859-1": "cp1252", "gb2312": "gbk"}.get(name, name)
    return None


def is_web_archive(content: bytes) -> bool:
    return bool(_ARCHIVE.match(content[:4000].removeprefix(codecs.BOM_UTF8)))


def pages_of(name: str, content: bytes) -> Iterator[tuple[str, bytes, str | None]]:
    """Of a web archive (MHTML): each sheet's name, its page, and the encoding that the archive gives for it."""
    parts = message_from_bytes(content.removeprefix(codecs.BOM_UTF8).lstrip()).walk()
    pages = [
        (str(part["Content-Location"]), page, part.get_content_charset())
        for part in parts
        if part.get_content_subtype() in ("html", "xml") and isinstance(page := part.get_payload(decode=True), bytes)
    ]
    index = pages[0][1].decode(pages[0][2] or "utf-8", "replace") if pages else ""
    sheets = {link.rpartition("/")[2]: unescape(title) for title, link in _SHEET_PAGE.findall(index)}
    for number, (place, page, encoding) in enumerate(pages):
        unnamed = None if sheets else f"{name} {number + 1}" if number else name
        if title := sheets.get(place.rpartition("/")[2], unnamed):
            yield title, page, encoding


def read_markup(name: str, text: str, budget: Budget) -> list[Sheet]:
    is_page = not _WORKBOOK.search(text, 0, 4000)
    reader = _TableReader(name, budget, is_page, {} if is_page else _formats(text))
    reader.feed(_CDATA.sub(lambda match: escape(match[1]), text))
    reader.close()
    return reader.sheets


def _formats(text: str) -> dict[str, str]:
    """By style. The parser of web pages passes over whatever is called a style."""
    formats, style = {}, ""
    for match in _STYLE.finditer(text):
        if "NumberFormat" not in match[0]:
            style = match[1]
        elif match[1] == "Percent" or not _NAMED_FORMAT.fullmatch(match[1]):
            formats[style] = unescape(match[1]).replace("Percent", "0%")
    return formats


class _TableReader(HTMLParser):
    def __init__(self, name: str, budget: Budget, is_page: bool, formats: dict[str, str]) -> None:
        super().__init__()
        self.sheets = [Sheet(name)]
        self._budget, self._is_page = budget, is_page
        self._makers = {style: cell_maker(code, EPOCH_1900) for style, code in formats.items()}
        self._row = self._column = self._first_row = 0
        self._cell: dict[str, str] | None = None
        self._pieces: list[str] = []
        self._is_unseen = False
        self._spanning: dict[int, tuple[int, Cell]] = {}  # by column: the last row that a cell covers, and the cell

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = {key.rpartition(":")[2]: value or "" for key, value in attrs}
        tag = tag.rpartition(":")[2]
        self._is_unseen |= tag in _UNSEEN
        if tag in ("td", "th", "cell", "tr", "row", "table"):
            self._end_cell()
        if tag in _BLOCKS:
            self._end_line()
        if tag == "worksheet":
            self.sheets.append(Sheet(about.get("name", "")))
            self._row, self._spanning = 0, {}
        elif tag in ("tr", "row"):
            self._row, self._column = int(about.get("index", self._row + 1)), 0
        elif tag in ("td", "th", "cell"):
            self._cell, self._pieces = about, []
            self._column = int(about.get("index", self._column + 1)) - 1
        elif tag == "data" and self._cell is not None and not self._is_unseen:
            self._cell |= about
        elif tag == "table":
            self._first_row = self._row

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self._is_unseen &= tag not in (*_UNSEEN, "head")
        if tag in ("td", "th", "cell", "tr", "table"):
            self._end_cell()
        if tag in _BLOCKS:
            self._end_line()
        if tag == "table" and self._row > self._first_row + 1:  # titles alone belong to the table that follows
            self._row += 1

    def handle_data(self, data: str) -> None:
        if not self._is_unseen:
            self._pieces.append(data)

    def _text(self) -> str:
        text, self._pieces = tidy(" ".join("".join(self._pieces).split())), []
        return text

    def _end_line(self) -> None:
        """Between tables, it is a row of its own: it may name the table or its unit."""
        if self._cell is not None:
            self._pieces.append(" ")
        elif (text := self._text()) and self._is_page:
            self._row += 1
            self._budget.spend(1)
            self.sheets[-1].rows[self._row] = {0: text}

    def _end_cell(self) -> None:
        if self._cell is None:
            return
        about, self._cell = self._cell, None
        covered = {column: cell for column, (last, cell) in self._spanning.items() if last >= self._row}
        while self._column in covered:
            self._column += 1
        cell = _page_cell(about, self._text()) if self._is_page else self._typed_cell(about, self._text())
        if cell != "":
            rows = self.sheets[-1].rows
            self._budget.spend(1, rows=self._row not in rows)
            rows.setdefault(self._row, {})[self._column] = cell
            if covered:
                rows[self._row] = without_blanks(sorted((covered | rows[self._row]).items()))
        if below := _span(about, "rowspan") - 1 + int(about.get("mergedown", 0)):
            self._spanning[self._column] = (self._row + below, cell)
        self._column += _span(about, "colspan") + int(about.get("mergeacross", 0))

    def _typed_cell(self, about: dict[str, str], text: str) -> Cell:
        kind = about.get("type")
        with suppress(ValueError):  # programs that write these by hand put anything into a number
            if kind == "Number":
                return self._makers.get(about.get("styleid", ""), plain_number)(float(text))
            if kind == "DateTime":
                days = days_until(text)
                return Timed(days, True, not days.is_integer()) if days > 61 else Timed(days - 1, False, True, True)
        return ErrorValue(text) if kind == "Error" else truth(text == "1") if kind == "Boolean" else text


def _span(about: dict[str, str], key: str) -> int:
    return max(1, int(about[key])) if about.get(key, "").isdecimal() else 1


def _page_cell(about: dict[str, str], text: str) -> Cell:
    """The text is rounded and in the writer's language. Excel gives the number in x:num, and LibreOffice in sdval."""
    if "num" in about or "sdval" in about:
        with suppress(ValueError):
            return as_shown(float(about.get("num") or about.get("sdval") or text), text)
    return ErrorValue(text) if "err" in about else text or tidy(about.get("str", ""))
