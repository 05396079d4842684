"""Cutting a sheet into regions: a row of titles and the rows under it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lsdesk.files.importing.choices import MATRIX, Choice, Choices
from lsdesk.files.importing.layout.headers import is_all_words, side_by_side, titles_in, with_second_row
from lsdesk.files.importing.layout.kinds import is_newer
from lsdesk.files.importing.layout.mapping import Titles, missing_columns
from lsdesk.files.importing.layout.own_layout import is_own_layout, newer_table_named, own_columns
from lsdesk.files.importing.layout.recognition import table_headed_by
from lsdesk.files.importing.layout.sections import with_product_column
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.sources.cells import Cells, Sheet, column_letters
from lsdesk.files.importing.vocabulary import is_title, table_named

Rows = list[tuple[int, Cells]]

_TOP = 40  # filled rows among which titles may be anything, even numbers
_ALL_COLUMNS = range(1 << 20)
_MOST_REGIONS = 5000


@dataclass(eq=False)
class Region:
    sheet: Sheet
    table: str | None
    title_row: int
    titles: dict[int, str]
    above: Rows = field(default_factory=list)  # captions and notes
    rows: Rows = field(default_factory=list)
    span: range = _ALL_COLUMNS  # the columns that are its own
    is_captioned: bool = False
    is_looked_up: bool = False  # another region has taken columns from it
    left_out: Rows = field(default_factory=list)  # by the user

    def __post_init__(self) -> None:
        """Tell equal titles apart, so that a choice can name either."""
        seen: set[str] = set()
        self.titles = dict(self.titles)
        for place, title in self.titles.items():
            if name_key(title) in seen:
                self.titles[place] = f"{title} #{column_letters(place)}"
            seen.add(name_key(title))

    def heading(self, place: int) -> str:
        """The cell of a column's title."""
        return self.sheet.address(max(1, self.title_row), place)

    def question(self, place: int, text: str, meanings: Mapping[str, str], *, is_open: bool = True) -> Question:
        """On what a column means. `meanings` gives the words for each key that it may have."""
        name, title = self.sheet.name, self.titles.get(place, "")
        options = tuple(option(label, Choice("column", key, name, title)) for key, label in meanings.items())
        return Question(self.heading(place), text, options, name, title, is_open)

    def sheet_question(self, text: str, tables: Mapping[str, str], *, is_open: bool = True) -> Question:
        name = self.sheet.name
        options = tuple(option(label, Choice("sheet", table, name)) for table, label in tables.items())
        return Question(name, text, options, name, is_open=is_open)

    def take(self, number: int, cells: Cells) -> None:
        if self.span != _ALL_COLUMNS:
            cells = {place: cell for place, cell in cells.items() if place in self.span}
        if cells:
            self.rows.append((number, cells))


def find_regions(sheet: Sheet, choices: Choices, *, has_machines: bool = False) -> list[Region]:
    """At least one. Where no row has the titles of a whole table, it is the best guess, and its table may be None.

    `has_machines` says that they are listed elsewhere. Only then can "Resources" be crews and tools.
    """
    chosen = choices.table_for(sheet.name)
    if chosen:
        sheet = with_product_column(sheet, choices) if chosen == "routings" else sheet
        return [_best_guess(sheet, "routings" if chosen == MATRIX else chosen, choices)]
    newer = newer_table_named(sheet.name)
    if newer and (newer != "resources" or has_machines or sheet.is_ours) and (region := _own(sheet, newer, choices)):
        return [region]
    named, is_exact = table_named(sheet.name)
    if newer == "resources" and has_machines:
        named = newer
    if named == "settings" and is_exact:
        return [Region(sheet, named, 0, {}, rows=list(sheet.rows.items()))]
    sheet = with_product_column(sheet, choices)
    regions = _Cutter(sheet, named, choices).cut()
    if not regions and newer == "resources" and not is_newer(table_named(sheet.name)[0]):
        named = "machines"
        regions = _Cutter(sheet, named, choices).cut()
    return regions or [_best_guess(sheet, named if is_exact or is_newer(named) else None, choices)]


class _Cutter:
    def __init__(self, sheet: Sheet, named: str | None, choices: Choices) -> None:
        self._sheet, self._named, self._choices = sheet, named, choices
        self._regions: list[Region] = []
        self._open: list[Region] = []
        self._above: Rows = []
        self._title_rows: list[list[str]] = []

    def cut(self) -> list[Region]:
        second_row = 0
        for count, (number, cells) in enumerate(self._sheet.rows.items()):
            if number == second_row:
                continue
            may_head = is_all_words(cells) or (count < _TOP and not self._is_reading())
            if may_head and self._is_repeated(cells):
                continue
            if may_head and (taken := self._begin(number, cells)):
                second_row = number + taken - 1
            elif not self._open:
                self._above.append((number, cells))
            else:
                for region in self._open:
                    region.take(number, cells)
        filled = [region for region in self._regions if region.rows]
        return filled or self._regions[-1:]

    def _is_reading(self) -> bool:
        return any(region.rows and region.table != "settings" and len(region.titles) > 1 for region in self._open)

    def _is_repeated(self, cells: Cells) -> bool:
        return not self._sheet.is_ours and [name_key(str(cell)) for cell in cells.values()] in self._title_rows

    def _begin(self, number: int, cells: Cells) -> int:
        """Opens the regions that this row heads, and says how many rows their titles take."""
        titles = titles_in(cells)
        if not self._may_begin(number, titles):
            return 0
        above = self._above or self._caption(number)
        captions = (table_named(str(next(iter(row.values())))) for _, row in reversed(above[-3:]) if len(row) == 1)
        captioned = next((table for table, is_exact in captions if is_exact), None)

        def table_of(part: Titles) -> str | None:
            return table_headed_by(self._sheet.name, part, captioned or self._named, self._choices)

        below = {} if self._sheet.is_ours else self._sheet.rows.get(number + 1, {})
        joined = with_second_row(titles, below)
        joined = joined if joined and table_of(joined) else None
        parts = [(table, part) for part in side_by_side(joined or titles, table_of) if (table := table_of(part))]
        if not parts or (parts[0][0] == "machines" and not is_all_words(cells)):
            return 0
        for region in self._open:
            region.rows = [row for row in region.rows if not above or row[0] < above[0][0]]
        if not any(region.rows for region in self._open):
            above = [*(row for region in self._open[:1] for row in region.above), *above]
        edges = [0, *(min(part) for _, part in parts[1:]), _ALL_COLUMNS.stop]
        self._open = [
            Region(self._sheet, table, number, part, above, [], range(*edges[index : index + 2]), table == captioned)
            for index, (table, part) in enumerate(parts)
        ]
        self._regions += self._open
        self._above = []
        self._title_rows = [
            [name_key(str(cell)) for cell in row.values()] for row in (cells, below)[: 2 if joined else 1]
        ]
        return 2 if joined else 1

    def _may_begin(self, number: int, titles: Titles) -> bool:
        if not any(region.rows for region in self._open):
            # Under titles that are still waiting for rows, only better titles take over.
            waiting = sum(is_title(title) for region in self._open for title in region.titles.values())
            return not self._open or (not self._sheet.is_ours and sum(map(is_title, titles.values())) > waiting)
        if self._sheet.is_ours or len(self._regions) >= _MOST_REGIONS:
            return False
        known = sum(map(is_title, titles.values()))
        stands_apart = number - 1 not in self._sheet.rows or bool(self._caption(number))
        return known >= 3 or (stands_apart and (known >= 2 or known == len(titles) or not self._is_reading()))

    def _caption(self, number: int) -> Rows:
        """The lone texts between the last table, which an empty row ends, and the titles in row `number`."""
        rows = self._sheet.rows
        for first in range(number - 1, number - 6, -1):
            if first in rows and (len(rows[first]) > 1 or not is_all_words(rows[first])):
                break
            if first in rows and first - 1 not in rows:
                return [(each, rows[each]) for each in range(first, number) if each in rows]
        return []


def _own(sheet: Sheet, table: str, choices: Choices) -> Region | None:
    region = _best_guess(sheet, table, choices)
    if not is_own_layout(table, sheet.name, region.titles):
        return None
    own = own_columns(table, region.titles)  # with three of its titles it is meant, and what it lacks is named
    return region if sheet.is_ours or len(own) >= 3 or not missing_columns(table, own) else None


def _best_guess(sheet: Sheet, table: str | None, choices: Choices) -> Region:
    rows = list(sheet.rows.items())
    if table == "settings":
        return Region(sheet, table, 0, {}, rows=rows)

    def likeness(index: int) -> tuple[int, int]:
        titles = titles_in(rows[index][1]).values()
        known = sum(is_title(title) or bool(choices.column_for(sheet.name, title)) for title in titles)
        if table and is_newer(table) and (own := own_columns(table, dict(enumerate(titles)))):
            return max(known, len(own)), len(titles)
        return known if len(titles) > 1 or table == "machines" else 0, sum(not title[0].isdigit() for title in titles)

    index = max(range(min(_TOP, len(rows))), key=likeness)
    number, cells = rows[index]
    joined = with_second_row(titles_in(cells), sheet.rows.get(number + 1, {}))
    return Region(sheet, table, number, joined or titles_in(cells), rows[:index], rows[index + 1 + bool(joined) :])
