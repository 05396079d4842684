"""Telling what became of each sheet and column."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date, datetime
from itertools import chain

from lsdesk.files.importing.choices import DETAIL, MATRIX, SKIP, Choices
from lsdesk.files.importing.extraction import Extractor
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.kinds import KINDS
from lsdesk.files.importing.layout.mapping import columns_of
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import QUALIFIER, ColumnReport, Report, SheetReport, listed, quoted
from lsdesk.files.importing.sources.cells import Cell, as_text, column_letters
from lsdesk.files.importing.vocabulary import read_title, table_named
from lsdesk.model.columns import Column, Kind
from lsdesk.model.details import key_of_marked
from lsdesk.model.tables import TABLES

_SAMPLES = 3
_FEW = 30
_MOST_SEARCHED = 1000
_MOST_COLUMNS = 300


def describe(
    regions: list[Region],
    blocks: Mapping[Block, list[Record]],
    details: Mapping[Region, set[int]],
    extractor: Extractor,
) -> None:
    report = extractor.report
    used = {block.region.sheet.name for block in blocks}
    used |= {region.sheet.name for region in regions if region.table == "settings"}
    refused = {finding.cell for finding in report.findings if finding.is_error}
    for region in regions:
        name = region.sheet.name
        own = {block: records for block, records in blocks.items() if block.region is region}
        places = sorted({*region.titles, *(place for block in own for place in block.columns.values())})
        columns = [_column(region, own, place, extractor) for place in places[:_MOST_COLUMNS]]
        for index, column in enumerate(columns):
            if column.key is None and places[index] in details.get(region, ()):
                columns[index] = replace(column, key=DETAIL, meaning="Detail", results=column.samples)
        table = region.table if region.table == "settings" or name in refused else None
        if own:
            is_matrix = any(block.is_matrix and block.table == "routings" for block in own)
            table = MATRIX if is_matrix else next(iter(own)).table
            _mention_columns(name, columns, extractor.choices, report)
        elif region.table not in (SKIP, "settings") and name not in refused and not region.is_looked_up:
            _mention_skipped(region, name in used, report)
        rows = len({number for block in own for number, _ in block.rows} or region.rows)
        judged = tuple(replace(each, confidence=report.confidence(name, each.title)) for each in columns)
        report.sheets.append(SheetReport(name, table, rows, judged, report.confidence(name)))
    _mention_sources(blocks, report)


def _mention_skipped(region: Region, is_sheet_used: bool, report: Report) -> None:
    name, table = region.sheet.name, region.table
    if is_sheet_used:
        report.note(name, f"skipped the table that begins in row {region.title_row}.")
    elif table and (table_named(name)[0] == table or (table in ("orders", "routings") and not table_named(name)[0])):
        tables = {SKIP: "Do not use it", table: f"Read it as {KINDS[table].lower()}"}
        report.ask(region.sheet_question("skipped this sheet.", tables, is_open=False))
    else:
        report.note(name, "skipped this sheet.")


def _column(region: Region, own: Mapping[Block, list[Record]], place: int, extractor: Extractor) -> ColumnReport:
    first_rows: dict[str, int] = {}
    user = next((block for block in own if place in block.columns.values()), None)
    for number, cells in (user.rows if user else region.rows)[:200]:
        if place in cells and len(first_rows) < _SAMPLES:
            first_rows.setdefault(as_text(cells[place]), number)
    unused = ColumnReport(column_letters(place), region.titles.get(place, ""), None, "", None, tuple(first_rows))
    unused = replace(unused, values=_few_values(region, place))
    for block, records in own.items():
        if place in block.unit_columns.values():
            return replace(unused, key=QUALIFIER, meaning="Unit of the times")
        if place in block.qualifiers:
            return replace(unused, key=QUALIFIER, meaning=block.qualifiers[place])
        if key := next((key for key, each in block.columns.items() if each == place), None):
            column = columns_of(block.table)[key]
            results = tuple(_results(records, number, column, extractor.time_unit) for number in first_rows.values())
            has_unit = column.kind is Kind.DURATION and key not in block.unit_columns
            unit = extractor.stated_unit(block, key) if has_unit else extractor.share_units.get((block, key))
            if key == "base_quantity":
                results = tuple(f"time ÷ {sample}" for sample in first_rows)
            return replace(unused, key=key, meaning=column.title, unit=unit, results=results)
    return unused


def _few_values(region: Region, place: int) -> tuple[str, ...]:
    values: set[Cell] = set()
    for _, cells in chain(region.rows, region.left_out):
        values.add(cells.get(place, ""))
        if len(values) > _FEW:
            return ()
    return tuple(sorted(map(as_text, values)))


def _results(records: list[Record], row: int, column: Column, time_unit: str) -> str:
    """A row such as "Mon-Fri" has become several."""
    own = (record for record in records[:_MOST_SEARCHED] if record.row == row)
    return ", ".join(dict.fromkeys(_result(record, column, time_unit) for record in own)) or "–"


def _result(record: Record, column: Column, time_unit: str) -> str:
    value = record.values.get(column.key, "–")
    if column.key in (record.faults or ()):
        return "?"
    if isinstance(value, date):
        clock = f" {value:%H:%M}" if isinstance(value, datetime) else " 24:00" * (column.key == "due")
        return f"{value.day} {value:%b %Y}{clock}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.7g} {time_unit}" if column.kind in (Kind.DURATION, Kind.MOMENT) else f"{value:.10g}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(value) if isinstance(value, list | tuple) else str(value or "–")


def _mention_columns(sheet: str, columns: list[ColumnReport], choices: Choices, report: Report) -> None:
    undecided = [column for column in columns if not choices.column_for(sheet, column.title)]
    if skipped := [column.title for column in undecided if column.key is None and column.samples]:
        report.note(sheet, f"skipped the column{'s' * (len(skipped) > 1)} {quoted(skipped)}.")
    carried = [
        each.title for each in undecided if each.key == DETAIL and each.samples and not key_of_marked(each.title)
    ]
    if carried:
        report.note(sheet, f"kept as details, which do not change the plan: {quoted(carried)}.")
    for column in undecided:
        if not read_title(column.title).ranks and column.key in read_title(column.title, forgiving=True).ranks:
            report.note(sheet, f'"{column.title}" was taken to mean {column.meaning}.')


def _mention_sources(blocks: Collection[Block], report: Report) -> None:
    sheets = {block.region.sheet.name: block.region.sheet for block in blocks}
    for encoding in dict.fromkeys(sheet.guessed_encoding for sheet in sheets.values() if sheet.guessed_encoding):
        names = [name for name, sheet in sheets.items() if sheet.guessed_encoding == encoding]
        report.note(listed(names), f"read as {encoding} text.", "If letters look wrong, set another with --encoding.")
    wholes = [block for block in blocks if not block.is_supplement]
    for table in TABLES.values():
        names = list(dict.fromkeys(block.region.sheet.name for block in wholes if block.table == table.key))
        if len(names) > 1:
            report.note(listed(names), f"read together as the {table.title.lower()}.")
