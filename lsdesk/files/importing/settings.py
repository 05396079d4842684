"""The settings: from their own sheet, or from lines such as "Start | 1 March" above a table."""

from collections.abc import Iterator
from datetime import date, datetime, time
from itertools import islice
from typing import NamedTuple

from lsdesk.files.importing.extraction import Extractor
from lsdesk.files.importing.layout.qualifiers import at_time_of_day
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Cell, Sheet, as_text
from lsdesk.files.importing.vocabulary import read_title, setting_named
from lsdesk.model.errors import suggestion
from lsdesk.model.settings import SETTINGS

_MOST_ROWS = 200
_FOUND_ANYWHERE = ("time_unit", "start")


class Entry(NamedTuple):
    key: str
    cell: Cell
    sheet: Sheet
    row: int
    place: int
    is_listed: bool  # among settings, not just above some table


def holds_settings(sheet: Sheet) -> bool:
    rows = list(islice(sheet.rows.items(), _MOST_ROWS))
    return len({entry.key for entry in _entries(sheet, rows, True)} - {"name"}) > 1


def find_entries(regions: list[Region], report: Report) -> list[Entry]:
    entries: dict[str, Entry] = {}
    for region in regions:
        if region.table == "settings":
            rows: Rows = [(region.title_row, dict(region.titles)), *region.rows] if region.titles else region.rows
            for entry in _entries(region.sheet, rows, True):
                joined = entry.key in entries and at_time_of_day(entries[entry.key].cell, entry.cell)
                entries[entry.key] = entries[entry.key]._replace(cell=joined) if joined else entry
            _mention_unknown(region.sheet, rows, report)
    for region in regions:
        for entry in _entries(region.sheet, region.above, False):
            if region.table and entry.key in _FOUND_ANYWHERE:
                entries.setdefault(entry.key, entry)
    return sorted(entries.values(), key=lambda entry: entry.key != "time_unit")  # the others may be given in it


def read_settings(entries: list[Entry], extractor: Extractor) -> dict[str, Record]:
    """A record for each setting. `extractor` learns the time unit and the start."""
    records = {}
    for key, cell, sheet, row, place, is_listed in entries:
        column, record = SETTINGS.by_key[key], Record(sheet, row, {key: place})
        try:
            value = record.values[key] = extractor.converter(sheet, column, [cell], record.address(key))(cell)
        except ValueError as error:
            value = None
            record.fail(column, cell, error, column.title, extractor.report)
        if key == "time_unit" and value in column.choices:
            extractor.time_unit, extractor.is_unit_set = str(value), True
        elif key == "start" and isinstance(value, date):
            extractor.start = value if isinstance(value, datetime) else datetime.combine(value, time())
        elif not is_listed:
            continue
        if not is_listed:
            extractor.report.note(record.address(key), f"taken as the plan's {column.title.lower()}.")
        records[key] = record
    return records


def _entries(sheet: Sheet, rows: Rows, is_listed: bool) -> Iterator[Entry]:
    if is_listed and _is_across(rows):
        (_, titles), (number, cells) = rows[-2:]
        for place, title in titles.items():
            if (key := setting_named(as_text(title))) and place in cells:
                yield Entry(key, cells[place], sheet, number, place, is_listed)
        return
    for number, label, place, cell in _pairs(rows):
        if key := setting_named(label):
            if cell is not None:
                yield Entry(key, cell, sheet, number, place, is_listed)
        elif cell is None and (key := setting_named(label.partition(":")[0])):
            yield Entry(key, label.partition(":")[2].strip() or "-", sheet, number, min(sheet.rows[number]), is_listed)


def _pairs(rows: Rows) -> Iterator[tuple[int, str, int, Cell | None]]:
    """Each row's number and label, and the column and cell of its value."""
    heading: tuple[int, int] | None = None  # under titles, an empty value is empty: its explanation is not the value
    for number, cells in rows[:_MOST_ROWS]:
        titled = [place for place, cell in cells.items() if "setting" in read_title(as_text(cell)).ranks]
        if heading is None and titled and len(cells) > 1:
            after = [place for place in cells if place > titled[0]]
            heading = titled[0], after[0] if after else list(cells)[-2]
            continue
        label, place, *_ = heading or (*cells, -1)
        if label in cells:
            yield number, as_text(cells[label]), place, cells.get(place)


def _is_across(rows: Rows) -> bool:
    """Titles in one row, and their values in the next."""
    named = [[bool(setting_named(as_text(cell))) for cell in cells.values()] for _, cells in rows[-2:]]
    return len(named) == 2 and sum(named[0]) > 1 and not any(named[1])


def _mention_unknown(sheet: Sheet, rows: Rows, report: Report) -> None:
    for number, label, _, cell in [] if _is_across(rows) else _pairs(rows):
        if cell is not None and not setting_named(label):
            near = suggestion(label, [column.title for column in SETTINGS.columns])
            place = next(place for place, each in sheet.rows[number].items() if as_text(each) == label)
            tell = report.refuse if near else report.note
            tell(sheet.address(number, place), f'there is no setting "{label}". {near or "It was skipped."}')
