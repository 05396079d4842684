"""The options that settle what a spreadsheet leaves open."""

import argparse
import codecs
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from lsdesk.files.importing.choices import ANY_SHEET, DAY_ORDERS, DECIMALS, MATRIX, SKIP, Choices, Heading
from lsdesk.files.importing.importer import unmatched
from lsdesk.files.importing.layout.mapping import columns_of
from lsdesk.files.importing.parsing.units import parse_unit
from lsdesk.files.importing.report import quoted
from lsdesk.files.reading import Loaded, read_problem
from lsdesk.model.errors import FileError, suggestion
from lsdesk.model.tables import TABLES


def add_import_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading spreadsheets and CSV")
    group.add_argument("--decimal", choices=DECIMALS, help="the decimal mark, where 1,250 could be either")
    group.add_argument("--dates", choices=DAY_ORDERS, help="day or month first, where 03/04/2027 could be either")
    group.add_argument("--encoding", type=_encoding, metavar="NAME", help="of text that is not Unicode, such as cp1250")
    columns = dict.fromkeys(key for table in TABLES for key in columns_of(table))
    for flag, metavar, check, help in (
        ("--sheet", "NAME=TABLE", _one_of([*TABLES, "settings", MATRIX, SKIP]), "what a sheet holds, or skip"),
        ("--column", "[SHEET!]TITLE=COLUMN", _one_of([*columns, SKIP]), "what a column means, or skip"),
        ("--unit", "[SHEET!]TITLE=UNIT", _unit, "a column's unit, such as h, pcs/h, min/100 or m:ss"),
    ):
        group.add_argument(flag, action="append", default=[], type=_assignment(check), metavar=metavar, help=help)


def read_input(source: str | Path | Sequence[str | Path], args: argparse.Namespace) -> Loaded:
    choices = Choices(
        args.decimal,
        args.dates,
        args.encoding,
        dict(args.sheet),
        {_heading(title): key for title, key in args.column},
        {_heading(title): unit for title, unit in args.unit},
        names_options=True,
    )
    loaded = read_problem(source, choices)
    if loaded.report and (unknown := unmatched(choices, loaded.report)):
        sheets = loaded.report.sheets
        known = [name for sheet in sheets for name in (sheet.name, *(column.title for column in sheet.columns))]
        raise FileError(f"The file has no sheet or title {quoted(unknown)}. {suggestion(unknown[0], known)}".strip())
    return loaded


def _heading(text: str) -> Heading:
    sheet, _, title = text.partition("!")
    return (sheet, title) if title else (ANY_SHEET, text)


def _assignment(check: Callable[[str], str]) -> Callable[[str], tuple[str, str]]:
    def parse(text: str) -> tuple[str, str]:
        name, _, value = text.rpartition("=")
        if not name.strip():
            raise argparse.ArgumentTypeError(f'"{text}" should have a name, then =, then what it is')
        return name.strip(), check(value.strip())

    return parse


def _one_of(allowed: Collection[str]) -> Callable[[str], str]:
    def check(text: str) -> str:
        key = text.lower().replace(" ", "_")
        if key not in allowed:
            raise argparse.ArgumentTypeError(f'"{text}" is not one of: {", ".join(allowed)}')
        return key

    return check


def _unit(text: str) -> str:
    if parse_unit(text) is None:
        raise argparse.ArgumentTypeError(f'"{text}" is not a unit such as s, min, h, day, pcs/h, min/100 or m:ss')
    return text


def _encoding(text: str) -> str:
    try:
        return codecs.lookup(text).name
    except LookupError:
        raise argparse.ArgumentTypeError(f'"{text}" is not an encoding such as cp1252, cp850 or latin2') from None
