"""The user's changes to a region before it is read: columns looked up elsewhere, constants, and rows left out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from lsdesk.files.importing.choices import OR, Choice, Choices, is_meant, look_up
from lsdesk.files.importing.layout.kinds import DECLARED, columns_of
from lsdesk.files.importing.layout.mapping import map_columns
from lsdesk.files.importing.layout.recognition import table_headed_by
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.report import Report, quoted
from lsdesk.files.importing.sources.cells import Cell, Cells, as_text
from lsdesk.files.importing.systems.fields import implied_choices
from lsdesk.files.importing.vocabulary import table_named
from lsdesk.model.errors import FileError, suggestion
from lsdesk.model.limits import MOST_ROWS
from lsdesk.model.wording import format_count


def shape(regions: list[Region], choices: Choices, report: Report) -> Choices:
    """Returns the choices, with those that a known system's titles imply and the meaning of each constant."""
    tabular = [region for region in regions if region.titles and region.table != "settings"]
    for region in tabular:
        _filter(region, region.titles, choices, report)
    widths = {region: len(region.titles) for region in tabular}
    implied = {region: list(implied_choices(region, choices, report)) for region in tabular}
    choices = choices.choosing(chain.from_iterable(implied.values()))
    for (sheet, title), target in choices.lookups.items():  # in turn, so that one can use what another has brought
        for region, place in list(_columns_named(tabular, sheet, title)):
            _filter(region, _join(region, place, *_target(tabular, target), report), choices, report)
    for (sheet, key), value in choices.constants.items():
        for region in _lacking(tabular, sheet, key, choices) if value.strip() else ():
            choices = choices.choosing([Choice("column", key, region.sheet.name, _add_constant(region, key, value))])
    for region in tabular:
        name = region.sheet.name
        if (len(region.titles) > widths[region] or implied[region]) and not choices.table_for(name):
            region.table = table_headed_by(name, region.titles, table_named(name)[0], choices) or region.table
    return choices


def _key(cell: Cell | None) -> str:
    return "" if cell is None else name_key(as_text(cell))


def _filter(region: Region, titles: dict[int, str], choices: Choices, report: Report) -> None:
    for place, title in titles.items():
        for chosen, is_kept in ((choices.omitted, False), (choices.kept, True)):
            if (listed := look_up(chosen, region.sheet.name, title)) is None:
                continue
            values, rows, region.rows = set(map(name_key, listed.split(OR))), region.rows, []
            first, stays = min(region.titles), True
            for row in rows:
                if place in row[1] or first in row[1]:  # else it continues the row above, and goes with it
                    stays = (_key(row[1].get(place)) in values) == is_kept
                (region.rows if stays else region.left_out).append(row)
            count = format_count(len(rows) - len(region.rows), "row")
            report.note(region.heading(place), f'left out {count} by "{title}", as you chose.')


def _columns_named(regions: list[Region], sheet: str, title: str) -> Iterator[tuple[Region, int]]:
    for region in regions:
        for place, each in region.titles.items():
            if is_meant((sheet, title), region.sheet.name, each):
                yield region, place


def _target(regions: list[Region], target: str) -> tuple[Region, int]:
    sheet, _, title = target.partition("!")
    for found in _columns_named(regions, sheet, title):
        return found
    near = suggestion(target, (f"{each.sheet.name}!{title}" for each in regions for title in each.titles.values()))
    raise FileError(f'There is no column "{target}" to look up in. {near or "Name it as SHEET!TITLE."}')


def _join(region: Region, place: int, other: Region, key: int, report: Report) -> dict[int, str]:
    """Returns the new titles. A row with several matches is repeated for each."""
    first = _next_place(region)
    places = {theirs: first + count for count, theirs in enumerate(each for each in other.titles if each != key)}
    matches: dict[str, list[Cells]] = defaultdict(list)
    for _, cells in other.rows:
        added = {places[theirs]: cell for theirs, cell in cells.items() if theirs in places}
        if key in cells and added not in matches[_key(cells[key])][-20:]:
            matches[_key(cells[key])].append(added)
    rows: Rows = []
    found: list[Cells] = [{}]
    for number, cells in region.rows:
        if place in cells or min(region.titles) in cells:  # else it continues the row above
            found = matches.get(_key(cells.get(place)), [{}])
        rows += ((number, cells | added) for added in found)
        if len(rows) > MOST_ROWS:
            raise FileError(f'Looking up in "{other.sheet.name}" gives over {MOST_ROWS:,} rows. Choose another key.')
    if unknown := [
        as_text(cells[place]) for _, cells in region.rows if place in cells and _key(cells[place]) not in matches
    ]:
        report.note(
            region.heading(place), f"{other.sheet.name} has no match for {quoted(list(dict.fromkeys(unknown)))}."
        )
    titles = {ours: f"{other.sheet.name}.{other.titles[theirs]}" for theirs, ours in places.items()}
    _extend(region, titles, rows)
    other.is_looked_up = True
    return titles


def _lacking(regions: list[Region], sheet: str, key: str, choices: Choices) -> list[Region]:
    """Those that a constant is for. With no sheet named, it is for the tables that have such a column."""
    if sheet:
        found = [region for region in regions if is_meant((sheet, ""), region.sheet.name, "")]
    else:
        tables = {region: region.table for region in regions if region.table in DECLARED and region.table}
        found = [
            region
            for region, table in tables.items()
            if key in columns_of(table) and key not in map_columns(table, region.sheet.name, region.titles, choices)
        ] or regions * (len(regions) == 1)
    if not found:
        raise FileError(f'No sheet takes a constant for "{key}". Name the sheet, as in Orders!{key}.')
    return found


def _add_constant(region: Region, key: str, value: str) -> str:
    """Returns its title. A lone cell is a note, and stays one."""
    place, title, least = _next_place(region), f"{key} = {value}", min(2, len(region.titles))
    filled = {place: value.strip()}
    _extend(
        region, {place: title}, [(row, cells | filled if len(cells) >= least else cells) for row, cells in region.rows]
    )
    return title


def _next_place(region: Region) -> int:
    return max(*region.titles, 0, *(max(cells) for _, cells in region.rows)) + 1


def _extend(region: Region, titles: dict[int, str], rows: Rows) -> None:
    region.titles, region.rows = region.titles | titles, rows
    region.sheet = replace(region.sheet, widths={})
