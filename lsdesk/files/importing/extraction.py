"""Reading a block's columns into records."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from typing import Any

from lsdesk.files.importing import lengths, moments, shares
from lsdesk.files.importing.choices import Choice, Choices
from lsdesk.files.importing.conversion import Converter
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.mapping import columns_of
from lsdesk.files.importing.layout.matrix import name_and_unit
from lsdesk.files.importing.layout.own_layout import is_own_layout
from lsdesk.files.importing.notation import Evidence, day_order_in
from lsdesk.files.importing.parsing.dates import is_romance
from lsdesk.files.importing.parsing.units import Unit, parse_unit
from lsdesk.files.importing.parsing.words import Ambiguous, squeezed, words
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Cell, Sheet, as_text, column_letters
from lsdesk.files.importing.vocabulary import is_among, read_title
from lsdesk.model.columns import Column, Kind
from lsdesk.model.errors import FileError
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import DAYS

MOST_FAULTS = 100_000

_WITH_NOTATION = (Kind.NUMBER, Kind.COUNT, Kind.DURATION, Kind.MOMENT, Kind.DATETIME, Kind.DATE)
_THOUSANDS = frozenset(["1000", "000", "k", "thousand", "thousands", "tsd", "tausend", "milliers", "miles"])
_LENGTHS = {"min": "Minutes", "h": "Hours", "s": "Seconds"}
_RATES = {"pcs/h": "Pieces an hour", "pcs/min": "Pieces a minute"}
_PER_LOT = {"order_time": "For the whole order", "sublot_time": "For each sublot"}
_WHOLE_FLOAT = re.compile(r"[1-9]\d*\.0")


def evidence_in(blocks: Iterable[Block]) -> Evidence:
    found = Evidence()
    for block in blocks:
        for key, column in columns_of(block.table).items():
            if key in block.columns and column.kind in _WITH_NOTATION:
                found |= Evidence.of(_cells(block, key))
    return found


def _cells(block: Block, key: str) -> list[Cell]:
    place = block.columns[key]
    return [cells[place] for _, cells in block.rows if place in cells]


@dataclass
class Extractor:
    choices: Choices
    report: Report
    evidence: Evidence  # of all columns together
    time_unit: str = "min"
    is_unit_set: bool = False
    start: date | None = None
    faults: int = 0
    share_units: dict[tuple[Block, str], str] = field(default_factory=dict)

    def records(self, block: Block) -> list[Record]:
        sheet, title_row = block.region.sheet, block.region.title_row
        headings = {key: sheet.address(title_row, place) for key, (_, place) in block.fixed.items()}
        fixed = {key: value for key, (value, _) in block.fixed.items()}
        records = [Record(sheet, number, block.columns, dict(fixed), None, headings) for number, _ in block.rows]
        for key, column in columns_of(block.table).items():
            if key in block.columns:
                self._fill(block, column, records)
        return records

    def converter(self, sheet: Sheet, column: Column, cells: list[Cell], place: str, title: str = "") -> Converter:
        choices = replace(self.choices, dates=day_order_in(title) or self.choices.dates)
        evidence = Evidence.of(cells if column.kind in _WITH_NOTATION else ())
        notation = evidence.notation(choices, self.evidence)
        for message in evidence.borrowed(choices, notation):
            self.report.note(place, message)
        if notation.decimal is None and not any("," in cell for cell in cells if isinstance(cell, str)):
            notation = replace(notation, decimal=sheet.decimal)
        if column.choices is DAYS:
            notation = replace(notation, has_romance_weekdays=any(is_romance(as_text(cell)) for cell in cells))
        may_be_dates = column.kind in (Kind.MOMENT, Kind.DATETIME, Kind.DATE) and not sheet.is_ours
        are_dates = may_be_dates and moments.are_date_numbers(cells, sheet.epoch, self.start, self.time_unit)
        if are_dates:
            self.report.note(place, "its plain numbers were read as dates that have lost their format.")
        were_floats = bool(sheet.widths) and all(_WHOLE_FLOAT.fullmatch(str(cell)) for cell in cells)
        return Converter(column, self.time_unit, notation, None, are_dates, sheet.is_ours, sheet.epoch, were_floats)

    def stated_unit(self, block: Block, key: str) -> str:
        title = block.title(key)
        chosen = self.choices.unit_for(block.region.sheet.name, title)
        stated = chosen or (name_and_unit(title)[1] if block.is_matrix else read_title(title, forgiving=True).unit)
        if stated.startswith("/") and not parse_unit(stated):
            return (block.caption_units.get(key) or self.time_unit) + stated
        return stated or block.caption_units.get(key, "") or "day" * self._is_in_days(block, key)

    def _is_in_days(self, block: Block, key: str) -> bool:
        """ERP systems count lead times in days, and seldom say so."""
        sheet = block.region.sheet
        is_own = sheet.is_ours or (self.is_unit_set and is_own_layout(block.table, sheet.name, block.region.titles))
        return key in ("lead_time", "subcontract_time") and not is_own

    @property
    def _unit_name(self) -> str:
        return SETTINGS.by_key["time_unit"].choices[self.time_unit].lower()

    def _fill(self, block: Block, column: Column, records: list[Record]) -> None:
        key, place, cells = column.key, block.columns[column.key], _cells(block, column.key)
        convert = self._column_converter(block, column, cells)
        keys: list[Any] = [row.get(place) for _, row in block.rows]
        if key in block.unit_columns:
            keys = [(row.get(place), row.get(block.unit_columns[key])) for _, row in block.rows]
            known = {pair: _converted(convert, *pair) for pair in set(keys)}
        else:
            known = {cell: _converted(convert, cell) for cell in set(keys)}  # long columns repeat few values
        for record, (_, row), value in zip(records, block.rows, map(known.__getitem__, keys), strict=True):
            if isinstance(value, ValueError):
                record.fail(column, row[place], value, block.title(key), self.report)
                self._count_fault(record, key, value)
            elif value is not None:
                record.values[key] = value
        if column.kind is Kind.NUMBER and not _THOUSANDS.isdisjoint(words(read_title(block.title(key)).unit)):
            self._scale(block, key, records)
        if column.kind is Kind.MOMENT and not block.region.sheet.is_ours:
            for doubt in moments.doubts(key, cells, known.values()):
                self.report.note(block.heading(key), doubt)
            are_counted = any(isinstance(value, int | float) for value in known.values())
            if not (convert.unit or convert.numbers_are_dates or self.is_unit_set) and are_counted:
                self.report.note(block.heading(key), f"its numbers were read as {self._unit_name} from the start.")

    def _column_converter(self, block: Block, column: Column, cells: list[Cell]) -> Converter:
        key = column.key
        convert = self.converter(block.region.sheet, column, cells, block.heading(key), block.title(key))
        if column.kind is Kind.DURATION:
            return replace(convert, unit=self._unit(block, key, set(cells)))
        if column.kind is Kind.MOMENT and is_among(self.stated_unit(block, key), "week_titles"):
            return replace(convert, numbers_are_weeks=True)
        if column.kind in (Kind.MOMENT, Kind.CLOCK) and (unit := parse_unit(self.stated_unit(block, key))):
            return replace(convert, unit=unit, numbers_are_dates=False)
        if column.choices is DAYS and any(as_text(cell)[0].isdigit() for cell in cells):
            monday = int(not any("0" in as_text(cell) for cell in cells))
            self.report.note(block.heading(key), f"day {monday} was read as Monday.")
            return replace(convert, monday=monday)
        if shares.is_share(block.table, key):
            self.share_units[block, key] = shares.share_unit(block, key, cells, self.choices, self.report)
            return replace(convert, is_percentage=self.share_units[block, key] == shares.PERCENT)
        return convert

    def _count_fault(self, record: Record, key: str, error: ValueError) -> None:
        self.faults += not isinstance(error, Ambiguous)
        if self.faults > MOST_FAULTS:
            raise FileError(
                f"More than {MOST_FAULTS:,} cells cannot be read, among them {record.address(key)}: {error}"
            )

    def _unit(self, block: Block, key: str, cells: set[Cell]) -> Unit | None:
        title, stated = block.title(key), self.stated_unit(block, key)
        unit = parse_unit(stated)
        is_chosen = self.choices.unit_for(block.region.sheet.name, title) is not None
        is_rate = key == "unit_time" and "rate" in read_title(title).ranks and not block.is_matrix and not is_chosen
        for doubt in () if block.region.sheet.is_ours else lengths.doubts(key, cells, unit):
            self.report.note(block.heading(key), doubt)
        if (units := block.unit_columns.get(key)) is not None and units < block.columns[key]:
            self.report.note(block.heading(key), f'"{title}" was read in the units of column {column_letters(units)}.')
        if key in block.unit_columns or not any(map(lengths.is_plain_number, cells)):
            return unit
        if is_rate and not (unit and (unit.is_rate or "/" in stated or "per" in words(title))):
            self._ask_unit(block, key, _RATES | _LENGTHS, f'is "{title}" a rate or a time, and in which unit?')
            return unit and unit._replace(is_rate=True)  # until then, the likelier of the two
        if stated and not unit:
            self._ask_unit(block, key, _LENGTHS, f'the unit of "{title}" is not clear.')
        elif unit and unit.is_per_lot and key == "unit_time" and "base_quantity" not in block.columns:
            text = f'"{title}" is a time per lot. Is it for the whole order, or paid by each sublot?'
            self.report.ask(block.region.question(block.columns[key], text, _PER_LOT))
        elif stated == "day" and not is_chosen and not read_title(title, forgiving=True).unit:
            self.report.note(block.heading(key), f'"{title}" names no unit, so days were assumed.')
        elif not unit and not self.is_unit_set:
            what = "the times name" if block.fixed else f'"{title}" names'
            offered = {self.time_unit: self._unit_name.capitalize()} | _LENGTHS
            text = f"{what} no unit, so {self._unit_name} were assumed."
            self._ask_unit(block, key, offered, text, is_open=False)
        elif unit and stated == block.caption_units.get(key):
            self.report.note(block.region.sheet.name, f'times were read in "{stated}", as a note says.')
        return unit

    def _ask_unit(self, block: Block, key: str, units: dict[str, str], doubt: str, *, is_open: bool = True) -> None:
        sheet, title = block.region.sheet.name, block.title(key)
        if block.fixed and not is_open:  # it would be asked for each machine of a matrix
            self.report.note(sheet, doubt)
        else:
            options = tuple(option(label, Choice("unit", unit, sheet, title)) for unit, label in units.items())
            self.report.ask(Question(block.heading(key), doubt, options, sheet, title, is_open))

    def _scale(self, block: Block, key: str, records: list[Record]) -> None:
        self.report.note(block.heading(key), f'"{block.title(key)}" was read as thousands.')
        for record in records:
            if isinstance(value := record.values.get(key), int | float):
                record.values[key] = float(Fraction(repr(value)) * 1000)


def _converted(convert: Converter, cell: Cell | None, unit_cell: Cell | None = None) -> object:
    """The value, or the error in its place."""
    if cell is None:
        return None
    try:
        if unit_cell is not None and squeezed(as_text(unit_cell)):
            unit = parse_unit(as_text(unit_cell))
            if unit is None:
                raise ValueError(f'its unit "{as_text(unit_cell)}" is not one of time. Use s, min, h or day.')
            convert = replace(convert, unit=unit)
        return convert(cell)
    except ValueError as error:
        error.__traceback__ = error.__context__ = None  # they would keep every frame alive
        return error
    except OverflowError:
        return ValueError("this number is too large. Check it for a slip.")
