"""Web pages and Excel 2003 XML, which many ERP systems save under the ending .xls."""

from html.parser import HTMLParser

from lsdesk.files.importing.sources.cells import (
    Budget,
    Cell,
    ErrorValue,
    Sheet,
    Timed,
    days_until,
    tidy,
    without_blanks,
)
from lsdesk.files.importing.sources.formats import plain_number


def read_markup(name: str, text: str, budget: Budget) -> list[Sheet]:
    reader = _TableReader(name, budget)
    reader.feed(text)
    reader.close()
    return reader.sheets


class _TableReader(HTMLParser):
    def __init__(self, name: str, budget: Budget) -> None:
        super().__init__()
        self.sheets = [Sheet(name)]
        self._budget = budget
        self._row = self._column = 0
        self._cell: dict[str, str] | None = None
        self._pieces: list[str] = []
        self._spanning: dict[int, tuple[int, Cell]] = {}  # by column: the last row that a cell covers, and the cell

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = {key.rpartition(":")[2]: value or "" for key, value in attrs}
        tag = tag.rpartition(":")[2]
        if tag in ("td", "th", "cell", "tr", "row", "comment"):
            self._end_cell()
        if tag == "worksheet":
            self.sheets.append(Sheet(about.get("name", "")))
            self._row, self._spanning = 0, {}
        elif tag in ("tr", "row"):
            self._row, self._column = int(about.get("index", self._row + 1)), 0
        elif tag in ("td", "th", "cell"):
            self._cell, self._pieces = about, []
            self._column = int(about.get("index", self._column + 1)) - 1
        elif tag == "data" and self._cell is not None:
            self._cell |= about
        elif tag == "br":
            self._pieces.append(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("td", "th", "cell", "tr", "table"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        self._pieces.append(data)

    def _end_cell(self) -> None:
        if self._cell is None:
            return
        about, self._cell = self._cell, None
        covered = {column: cell for column, (last, cell) in self._spanning.items() if last >= self._row}
        while self._column in covered:
            self._column += 1
        cell = _cell(about.get("type"), tidy(" ".join("".join(self._pieces).split())))
        if cell != "":
            rows = self.sheets[-1].rows
            self._budget.spend(1, rows=self._row not in rows)
            rows.setdefault(self._row, {})[self._column] = cell
            if covered:
                rows[self._row] = without_blanks(sorted((covered | rows[self._row]).items()))
        if below := int(about.get("rowspan") or 1) - 1 + int(about.get("mergedown", 0)):
            self._spanning[self._column] = (self._row + below, cell)
        self._column += int(about.get("colspan") or 1) + int(about.get("mergeacross", 0))


def _cell(kind: str | None, text: str) -> Cell:
    if kind == "Number" and text:
        return plain_number(float(text))
    if kind == "DateTime" and text:
        days = days_until(text)
        return Timed(days, True, not days.is_integer()) if days > 61 else Timed(days - 1, False, True, True)
    return ErrorValue(text) if kind == "Error" else text
