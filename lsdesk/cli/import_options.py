"""The options that settle what a spreadsheet leaves open, and the findings that call for them."""

import argparse
import codecs
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from lsdesk.files.importing.choices import (
    ANY_SHEET,
    DAY_ORDERS,
    DECIMALS,
    DETAIL,
    MATRIX,
    OR,
    SKIP,
    STOCK_USES,
    Choice,
    Choices,
    read_mapping,
    write_mapping,
)
from lsdesk.files.importing.first_plan import cautions
from lsdesk.files.importing.importer import unmatched
from lsdesk.files.importing.layout.kinds import KINDS, columns_of
from lsdesk.files.importing.parsing.units import parse_unit
from lsdesk.files.importing.report import quoted
from lsdesk.files.importing.sense.doubts import ACCEPTABLE, accepting
from lsdesk.files.protection import Inputs
from lsdesk.files.reading import Loaded, by_sheet_names, read_problem
from lsdesk.files.writing import checked_ending
from lsdesk.model.errors import FileError, suggestion

_Check = Callable[[str], str]

_SHARES = ("%", "share")


def add_import_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading spreadsheets and CSV")
    group.add_argument("--decimal", choices=DECIMALS, help="the decimal mark, where 1,250 could be either")
    group.add_argument("--dates", choices=DAY_ORDERS, help="day or month first, where 03/04/2027 could be either")
    group.add_argument("--encoding", type=_encoding, metavar="NAME", help="of text that is not Unicode, such as cp1250")
    group.add_argument("--stock", choices=STOCK_USES, help="use the stock on hand for the orders, or keep it")
    for kind, metavar, check, help in (
        ("sheet", "NAME=TABLE", _one_of([*KINDS, "settings", MATRIX, SKIP]), "what a sheet holds, or skip"),
        ("column", "[SHEET!]TITLE=COLUMN", _one_of([*_keys(), DETAIL, SKIP]), "what a column means, or detail or skip"),
        ("unit", "[SHEET!]TITLE=UNIT", _unit, "a column's unit, such as h, pcs/h, min/100, min/dozen or m:ss"),
        ("constant", "[SHEET!]COLUMN=VALUE", str, "what every row has for a missing column, such as quantity=1"),
        ("omit", "[SHEET!]TITLE=A|B", str, "leave out the rows that have one of these values"),
        ("only", "[SHEET!]TITLE=A|B", str, "read only the rows that have one of these values"),
        ("lookup", "[SHEET!]TITLE=SHEET!TITLE", _heading, "add the columns of the row that has the same key there"),
    ):
        parse = partial(_choice, kind, check)
        group.add_argument(f"--{kind}", action="append", dest="chosen", type=parse, metavar=metavar, help=help)
    doubts = "; ".join(f"{key}: {meaning}" for key, meaning in ACCEPTABLE.items())
    group.add_argument("--accept", action="extend", type=_doubts, metavar="WHAT", help=f"take as right ({doubts})")
    group.add_argument("--mapping", type=Path, metavar="FILE", help="choices that were saved; the other options win")
    group.add_argument("--save-mapping", type=Path, metavar="FILE", help="save all these choices as a .json file")


def choices_of(args: argparse.Namespace, earlier: Choices | None = None) -> Choices:
    """The flags overrule the mapping file, and that overrules `earlier`."""
    choices = Choices(names_options=True).choosing(earlier or ())
    choices = choices.choosing(read_mapping(args.mapping) if args.mapping else ()).choosing(_flagged(args))
    for doubt in args.accept or ():
        choices = choices.choosing([accepting(choices, doubt)])
    return choices


def read_input(source: str | Path | Sequence[str | Path], args: argparse.Namespace) -> Loaded:
    loaded = read_problem(source, choices_of(args))
    flagged = by_sheet_names(_flagged(args), loaded.sheets)  # not the mapping, which may serve several files
    if loaded.report and (unknown := unmatched(flagged, loaded.report)):
        sheets = loaded.report.sheets
        known = [name for sheet in sheets for name in (sheet.name, *(column.title for column in sheet.columns))]
        raise FileError(f"The file has no sheet or title {quoted(unknown)}. {suggestion(unknown[0], known)}".strip())
    if args.save_mapping:
        checked_ending(args.save_mapping, (".json",))
        Inputs().adding(loaded.paths).check_output(args.save_mapping)
        write_mapping(args.save_mapping, loaded.choices)
    return loaded


def loaded_lines(loaded: Loaded, changed: Collection[str] = (), *, in_full: bool = False) -> list[str]:
    """Errors first, each kind with the flag that does away with it. `changed` are the settings that --set gave."""
    errors = list(_lines(loaded, "Error", in_full))
    found = cautions(loaded.problem, {*loaded.stated, *changed}, date.today()) if loaded.report and not errors else ()
    return [*errors, *(f"Warning: {place}: {text}" for place, text in found), *_lines(loaded, "Warning", in_full)]


def _lines(loaded: Loaded, label: str, in_full: bool) -> Iterator[str]:
    for group in loaded.groups:
        if group.is_error == (label == "Error"):
            lines = [f"{label}: {each}" for each in (group.findings if in_full else group.shown)]
            yield from lines[:-1]
            yield lines[-1] + (f"\n    {group.remedy.label}: {group.remedy.flags}" if group.remedy else "")


def _flagged(args: argparse.Namespace) -> Choices:
    choices = Choices(args.decimal, args.dates, args.encoding, stock=args.stock)
    for choice in args.chosen or ():
        filters = {"omit": choices.omitted, "only": choices.kept}.get(choice.kind, {})
        earlier = filters.get((choice.sheet, choice.title))
        choices = choices.choosing(
            [choice if earlier is None else choice._replace(value=f"{earlier}{OR}{choice.value}")]
        )
    return choices


def _keys() -> list[str]:
    return list(dict.fromkeys(key for table in KINDS for key in columns_of(table)))


def _choice(kind: str, check: _Check, text: str) -> Choice:
    name, equals, value = text.rpartition("=") if check is not str else text.partition("=")
    if not (equals and name.strip()):
        raise argparse.ArgumentTypeError(f'"{text}" should have a name, then =, then what it is')
    if kind == "sheet":
        return Choice(kind, check(value.strip()), name.strip())
    sheet, _, title = name.strip().partition("!")
    sheet, title = (sheet, title) if title else (ANY_SHEET, name.strip())
    return Choice(kind, check(value.strip()), sheet, _one_of(_keys())(title) if kind == "constant" else title)


def _one_of(allowed: Collection[str]) -> _Check:
    def check(text: str) -> str:
        key = text.lower().replace(" ", "_")
        if key not in allowed:
            raise argparse.ArgumentTypeError(f'"{text}" is not one of: {", ".join(allowed)}')
        return key

    return check


def _doubts(text: str) -> list[str]:
    return list(map(_one_of(ACCEPTABLE), text.replace(",", " ").split()))


def _unit(text: str) -> str:
    if text not in _SHARES and parse_unit(text) is None:
        raise argparse.ArgumentTypeError(f'"{text}" is not a unit such as s, min, h, day, pcs/h, min/100 or m:ss')
    return text


def _heading(text: str) -> str:
    if not all(text.partition("!")):
        raise argparse.ArgumentTypeError(f'"{text}" should be a sheet, then !, then the title of its key')
    return text


def _encoding(text: str) -> str:
    try:
        return codecs.lookup(text).name
    except LookupError:
        raise argparse.ArgumentTypeError(f'"{text}" is not an encoding such as cp1252, cp850 or latin2') from None
