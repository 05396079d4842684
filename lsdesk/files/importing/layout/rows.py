"""Which rows of a table hold data, and what their empty cells carry over from above."""

import math
import re
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from functools import cache

from lsdesk.files.importing.layout.blocks import is_dash
from lsdesk.files.importing.layout.mapping import TELLING, Columns, columns_of
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.parsing.numbers import parse_number
from lsdesk.files.importing.parsing.words import name_key, squeezed, words
from lsdesk.files.importing.report import Report, listed
from lsdesk.files.importing.sources.cells import UNCALCULATED, Cell, Cells, FormattedNumber, Timed, as_text
from lsdesk.files.importing.vocabulary import word_list
from lsdesk.model.columns import Kind

_CONTINUED = {"routings": "product", "orders": "product", "shifts": "calendar", "components": "product"}
_MOST_SHIFTED = 20
_NOTE = "a note"
_DITTO = ('"', "''", "〃", "″", "”", "dito", "ditto", "idem")


def data_rows(region: Region, table: str, columns: Columns, report: Report, used: Collection[str] = ()) -> Rows:
    """Without totals and notes, and with the product on every row. A row with a mistake stays, to be named.

    A row that begins with one of the names `used` by the routings is no note, however much it looks like one.
    """
    known = columns_of(table)
    places = set(columns.values())
    formatting = {columns[key] for key in TELLING[table] if key in columns}
    names = {place for key, place in columns.items() if known[key].kind is Kind.TEXT and known[key].required}
    rows = [row for row in region.rows if not places.isdisjoint(row[1])]
    carried = columns.get(_CONTINUED.get(table, ""))
    if table == "orders" and (carried != min(places, default=None) or columns.get("order", carried) == carried):
        carried = None  # only a list that is grouped by product leaves it out on purpose
    if carried is not None:
        rows = _with_headings_carried(rows, carried, places)
    sieve = _Sieve(region, rows, names, formatting | names, places)
    kept, skipped = [], defaultdict(list)
    for index, (number, cells) in enumerate(rows):
        reason = sieve.why_not(index)
        if reason and not (reason == _NOTE and name_key(as_text(next(iter(cells.values())))) in used):
            skipped[reason].append(str(number))
        else:
            kept.append((number, cells))
    for reason, numbers in skipped.items():
        report.note(region.sheet.name, f"skipped as {reason}: row{'s' * (len(numbers) > 1)} {listed(numbers)}.")
    _refuse_shifted(region, kept, report)
    return kept if carried is None else _continued(kept, carried, columns, () if region.sheet.is_ours else _DITTO)


def _refuse_shifted(region: Region, rows: Rows, report: Report) -> None:
    """In CSV, a separator inside a value moves every later value one column on."""
    if width := region.sheet.widths.get(region.title_row):
        for number, cells in [row for row in rows if max(row[1]) >= width][:_MOST_SHIFTED]:
            message = "the row has more cells than there are titles. Put quotation marks around a value such as 1,5."
            report.refuse(region.sheet.address(number, max(cells)), message)


class _Sieve:
    def __init__(self, region: Region, rows: Rows, names: set[int], needed: set[int], places: set[int]) -> None:
        self._region, self._rows, self._names, self._needed, self._places = region, rows, names, needed, places
        self._captions = {name_key(as_text(next(iter(cells.values())))) for _, cells in region.above}
        self._first_name, self._sums_tried = min(names, default=0), 0

    def why_not(self, index: int) -> str | None:
        cells = self._rows[index][1]
        is_whole = self._needed <= cells.keys()
        if is_whole and self._region.sheet.is_ours:
            return None
        if is_whole and len(self._names) > 1:
            return self._why_not_whole(cells)
        texts = [cell for cell in cells.values() if isinstance(cell, str)]
        if _is_ruled(cells):
            return "a ruled line"
        named = [cells[place] for place in self._names if place in cells]
        if is_whole:
            if any(map(_is_only_total, named)) or (named and self._is_subtotal(index, named[0])):
                return "a total"
            return _NOTE if len(cells) <= 2 and self._is_note(cells, is_sure=True) else None
        if any(map(_is_only_total, texts)) or (len(named) <= 1 and any(map(_speaks_of_total, texts))):
            return "a total"
        if not named and self._names and self._is_sum(index):
            return "a total"
        return _NOTE if self._is_note(cells, is_sure=False) else None

    def _why_not_whole(self, cells: Cells) -> str | None:
        """Nearly every row comes this way, so it looks at little."""
        first = cells[self._first_name]
        if isinstance(first, str) and first[0] in "-=_" and _is_ruled(cells):
            return "a ruled line"
        if _is_only_total(first) and all(_is_filler(as_text(cells[place])) for place in self._names):
            return "a total"  # such as "Total | 4 products | 1490"
        return None

    def _is_subtotal(self, index: int, name: Cell) -> bool:
        return _speaks_of_total(name) and self._is_sum(index)

    def _is_sum(self, index: int) -> bool:
        """Whether each figure in the row is 0, or the sum of some rows that end just above it."""
        cells = self._rows[index][1]
        figures = {place: cells[place] for place in self._places - self._names if place in cells}
        return bool(figures) and all(
            cell == UNCALCULATED or is_dash(cell) or _figure(cell) == 0 or self._adds_up(index, place, _figure(cell))
            for place, cell in figures.items()
        )

    def _adds_up(self, index: int, place: int, total: float) -> bool:
        self._sums_tried += 1
        running, count = 0.0, 0
        for _, cells in reversed(
            self._rows[:index] if self._sums_tried < 200 else self._rows[max(0, index - 50) : index]
        ):
            if not self._names.isdisjoint(cells) and not math.isnan(figure := _figure(cells.get(place, 0.0))):
                running, count = running + figure, count + 1
                if (count > 1 or index == 1) and math.isclose(running, total, rel_tol=1e-6):
                    return True
        return False

    def _is_note(self, cells: Cells, *, is_sure: bool) -> bool:
        first = next(iter(cells.values()))
        if not isinstance(first, str):
            return len(cells) == 1 and isinstance(first, Timed) and min(cells) in self._names
        said = words(first)
        is_footer = any(squeezed(" ".join(said[:length])) in word_list("footers") for length in (1, 2))
        if is_sure and len(said) > 1 and any(_is_count(cell) for cell in cells.values()):
            return False  # such as "Note pad | 80"
        if is_sure:
            return (is_footer and len(said) + len(cells) > 2) or first.startswith(("# ", "* ")) or len(said) > 7
        is_code = len(said) <= 2 and any(letter.isdigit() for letter in first) and " " not in first
        is_alone = len(cells) == 1 and not is_code and (len(said) > 1 or not self._region.sheet.is_ours)
        return is_footer or is_alone or first.endswith(":") or name_key(first) in self._captions


def _is_ruled(cells: Cells) -> bool:
    """Or the fence that a table pasted from Markdown has."""
    texts = list(map(as_text, cells.values()))
    return not any(text.strip("-–—=_*.:+ ") for text in texts) or (
        len(texts) == 1 and texts[0].startswith(("```", "~~~"))
    )


def _is_count(cell: Cell) -> bool:
    return not isinstance(cell, Timed) and not math.isnan(_figure(cell))


def _figure(cell: Cell) -> float:
    match cell:
        case float(number) | FormattedNumber(number) | Timed(number):
            return number
        case str():
            with suppress(ValueError):
                return parse_number(cell, "comma" if "." in cell else "point")  # a total's 1,490 is thousands
    return math.nan


@cache
def _any_total() -> re.Pattern[str]:
    """Rules out nearly every name at a glance."""
    return re.compile("|".join(word_list("totals")), re.IGNORECASE)


def _speaks_of_total(cell: Cell) -> bool:
    if not isinstance(cell, str) or not _any_total().search(cell):
        return False
    said = words(cell)
    return not word_list("totals").isdisjoint(map(squeezed, said[:2] + said[-1:]))


def _is_filler(text: str) -> bool:
    allowed = word_list("totals") | word_list("beside_totals") | word_list("fillers")
    return all(word.isdigit() or squeezed(word) in allowed for word in words(text))


def _is_only_total(cell: Cell) -> bool:
    """ "Grand total" and "Total: 4 orders", but not the products "Total Care" and "Sum 41"."""
    if not isinstance(cell, str) or not _speaks_of_total(cell):
        return False
    said = words(cell)
    return _is_filler(cell) and not (len(said) == 2 and said[1].isdigit() and not set(cell) & set(":("))


def _with_headings_carried(rows: Rows, carried: int, places: set[int]) -> Rows:
    """A product on a row of its own heads the rows under it that name none."""
    result: Rows = []
    for number, cells in rows:
        if carried not in cells and result and places.intersection(result[-1][1]) == {carried}:
            cells = {carried: result.pop()[1][carried], **cells}
        result.append((number, cells))
    return result


def _continued(rows: Rows, carried: int, columns: Columns, dittos: tuple[str, ...]) -> Rows:
    """A base quantity belongs to its product, and is carried with it."""
    result: Rows = []
    step, base = (columns.get(key, -1) for key in ("step", "base_quantity"))
    above: Cell | None = None
    first: Cells = {}
    steps: list[Cell] = []
    for number, cells in rows:
        this_step = cells.get(step)
        if carried in cells and cells[carried] not in dittos:
            steps = steps if cells[carried] == above else []
            above, first = cells[carried], cells
        elif steps and this_step == steps[0] != steps[-1]:
            above = None  # the steps begin again, so this is another product whose name was forgotten
        elif above is not None:
            cells = ({base: first[base]} if base in first else {}) | cells | {carried: above}
        if this_step is not None:
            steps.append(this_step)
        result.append((number, cells))
    return result
