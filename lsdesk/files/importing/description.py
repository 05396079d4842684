"""Telling what became of each sheet and column."""

from lsdesk.files.importing.choices import MATRIX, SKIP, Choices
from lsdesk.files.importing.extraction import Extractor
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.mapping import columns_of
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.report import ColumnReport, Report, SheetReport, listed, quoted
from lsdesk.files.importing.sources.cells import as_text, column_letters
from lsdesk.files.importing.vocabulary import read_title
from lsdesk.model.columns import Kind
from lsdesk.model.tables import TABLES

_SAMPLES = 3
_MOST_COLUMNS = 300


def describe(regions: list[Region], blocks: list[Block], extractor: Extractor) -> None:
    report = extractor.report
    used = {block.region.sheet.name for block in blocks}
    used |= {region.sheet.name for region in regions if region.table == "settings"}
    refused = {finding.cell for finding in report.findings if finding.is_error}
    for region in regions:
        own = [block for block in blocks if block.region is region]
        places = sorted({*region.titles, *(place for block in own for place in block.columns.values())})
        columns = tuple(_column(region, own, place, extractor) for place in places[:_MOST_COLUMNS])
        table = region.table if region.table == "settings" or region.sheet.name in refused else None
        if own:
            table = MATRIX if "machine" in own[0].fixed else own[0].table
            _mention_columns(region.sheet.name, columns, extractor.choices, report)
        elif table is None and region.table != SKIP:
            report.note(region.sheet.name, _why_skipped(region, region.sheet.name in used))
        rows = len({number for block in own for number, _ in block.rows} or region.rows)
        report.sheets.append(SheetReport(region.sheet.name, table, rows, columns))
    _mention_sources(blocks, report)


def _why_skipped(region: Region, is_sheet_used: bool) -> str:
    if is_sheet_used:
        return f"skipped the table that begins in row {region.title_row}."
    if region.table in TABLES:
        return f'skipped this sheet. To read it as {region.table}, use --sheet "{region.sheet.name}={region.table}".'
    return "skipped this sheet."


def _column(region: Region, own: list[Block], place: int, extractor: Extractor) -> ColumnReport:
    filled = (as_text(cells[place]) for _, cells in region.rows[:200] if place in cells)
    samples = tuple(dict.fromkeys(filled))[:_SAMPLES]
    letter, title = column_letters(place), region.titles.get(place, "")
    for block in own:
        if place in block.unit_columns.values():
            return ColumnReport(letter, title, "time_unit", "Unit of the times", None, samples)
        if key := next((key for key, each in block.columns.items() if each == place), None):
            column = columns_of(block.table)[key]
            if column.kind is not Kind.DURATION:
                return ColumnReport(letter, title, key, column.title, None, samples)
            meaning = f"{column.title} on {block.fixed['machine'][0]}" if "machine" in block.fixed else column.title
            return ColumnReport(letter, title, key, meaning, extractor.stated_unit(block, key), samples)
    return ColumnReport(letter, title, None, "", None, samples)


def _mention_columns(sheet: str, columns: tuple[ColumnReport, ...], choices: Choices, report: Report) -> None:
    undecided = [column for column in columns if not choices.column_for(sheet, column.title)]
    if skipped := [column.title for column in undecided if column.key is None and column.samples]:
        report.note(sheet, f"skipped the column{'s' * (len(skipped) > 1)} {quoted(skipped)}.")
    for column in undecided:
        if not read_title(column.title).ranks and column.key in read_title(column.title, forgiving=True).ranks:
            report.note(sheet, f'"{column.title}" was taken to mean {column.meaning}.')


def _mention_sources(blocks: list[Block], report: Report) -> None:
    sheets = {block.region.sheet.name: block.region.sheet for block in blocks}
    for encoding in dict.fromkeys(sheet.guessed_encoding for sheet in sheets.values() if sheet.guessed_encoding):
        names = [name for name, sheet in sheets.items() if sheet.guessed_encoding == encoding]
        report.note(listed(names), f"read as {encoding} text. If letters look wrong, set another with --encoding.")
    for table in TABLES.values():
        names = list(dict.fromkeys(block.region.sheet.name for block in blocks if block.table == table.key))
        if len(names) > 1:
            report.note(listed(names), f"read together as the {table.title.lower()}.")
