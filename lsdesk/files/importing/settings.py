"""The settings: from their own sheet, or from lines such as "Start | 1 March" above a table."""

from collections.abc import Iterator
from datetime import date, datetime, time
from itertools import islice
from typing import NamedTuple

from lsdesk.files.importing.extraction import Extractor
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Cell, Sheet, as_text
from lsdesk.files.importing.vocabulary import read_title, setting_named
from lsdesk.model.errors import suggestion
from lsdesk.model.settings import SETTINGS

_FOUND_ANYWHERE = ("time_unit", "start")


class Entry(NamedTuple):
    key: str
    cell: Cell
    sheet: Sheet
    row: int
    place: int
    is_listed: bool  # among settings, not just above some table


def holds_settings(sheet: Sheet) -> bool:
    rows = list(islice(sheet.rows.items(), 100))
    return len({entry.key for entry in _entries(sheet, rows, True)} - {"name"}) > 1


def find_entries(regions: list[Region], report: Report) -> list[Entry]:
    entries: dict[str, Entry] = {}
    for region in regions:
        if region.table == "settings":
            rows: Rows = [(region.title_row, dict(region.titles)), *region.rows] if region.titles else region.rows
            entries |= {entry.key: entry for entry in _entries(region.sheet, rows, True)}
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
    value_place = _value_place(rows)
    for number, cells in rows:
        (place, label), *others = cells.items()
        if not isinstance(label, str):
            continue
        if key := setting_named(label):
            place = value_place if value_place is not None else others[0][0] if others else -1
            if place in cells:
                yield Entry(key, cells[place], sheet, number, place, is_listed)
        elif (key := setting_named(label.partition(":")[0])) and not others:
            yield Entry(key, label.partition(":")[2].strip() or "-", sheet, number, place, is_listed)


def _is_across(rows: Rows) -> bool:
    """Titles in one row, and their values in the next."""
    return (
        len(rows) > 1
        and sum(bool(setting_named(as_text(title))) for title in rows[-2][1].values()) > 1
        and not (setting_named(as_text(next(iter(rows[-1][1].values())))))
    )


def _is_heading(cells: dict[int, Cell]) -> bool:
    return len(cells) > 1 and "setting" in read_title(as_text(next(iter(cells.values())))).ranks


def _value_place(rows: Rows) -> int | None:
    """Under titles, an empty value is empty: the explanation beside it is not the value."""
    return next((list(cells)[1] for _, cells in rows if _is_heading(cells)), None)


def _mention_unknown(sheet: Sheet, rows: Rows, report: Report) -> None:
    for number, cells in [] if _is_across(rows) else rows[:100]:
        place, label = next(iter(cells.items()))
        if len(cells) > 1 and not _is_heading(cells) and not setting_named(as_text(label)):
            near = suggestion(as_text(label), [column.title for column in SETTINGS.columns])
            tell = report.refuse if near else report.note
            tell(sheet.address(number, place), f'there is no setting "{as_text(label)}". {near or "It was skipped."}')
