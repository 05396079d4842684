"""What the user has settled about an import, overruling what the importer would make of the file."""

import json
import os
import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from lsdesk.files.atomic import replacing
from lsdesk.files.importing.layout.kinds import KINDS, columns_of
from lsdesk.model.errors import FileError, suggestion

SKIP = "skip"
DETAIL = "detail"
MATRIX = "matrix"
ANY_SHEET = ""
OR = "|"  # between the values of a row filter

DECIMALS = ("comma", "point")
DAY_ORDERS = ("dmy", "mdy")
STOCK_USES = ("use", "keep")

Heading = tuple[str, str]  # a sheet's name and a column's title

_FORMAT = 1
# The kinds of choice go by the names of their flags. These hold for the whole file:
_FOR_FILE = ("decimal", "dates", "encoding", "stock", "accept")
# These hold for one column, and each has a field of Choices:
_FOR_COLUMN = {
    "column": "columns",
    "unit": "units",
    "constant": "constants",
    "omit": "omitted",
    "only": "kept",
    "lookup": "lookups",
}


class Choice(NamedTuple):
    """One thing that is settled, as one flag of the command line says it."""

    kind: str  # the flag's name, such as "column"
    value: str | None  # None takes the choice back
    sheet: str = ANY_SHEET
    title: str = ""

    @property
    def flag(self) -> str:
        if self.kind in _FOR_FILE:
            return f"--{self.kind} {self.value}"
        argument = f"{'!'.join(filter(None, (self.sheet, self.title)))}={self.value}"
        is_special = os.name != "nt" and not set(argument).isdisjoint('!$`"\\')  # to a shell, even in double quotes
        return f"--{self.kind} " + (shlex.quote(argument) if is_special else '"{}"'.format(argument.replace('"', '""')))


@dataclass(frozen=True)
class Choices:
    decimal: str | None = None  # one of DECIMALS
    dates: str | None = None  # one of DAY_ORDERS
    encoding: str | None = None
    sheets: Mapping[str, str] = field(default_factory=dict)  # a table's key, "settings", MATRIX or SKIP
    columns: Mapping[Heading, str] = field(default_factory=dict)  # a column's key, DETAIL or SKIP
    units: Mapping[Heading, str] = field(default_factory=dict)  # such as "h", "pcs/h", "min/dozen" or "m:ss"
    constants: Mapping[Heading, str] = field(default_factory=dict)  # by sheet and column's key: what each row has
    omitted: Mapping[Heading, str] = field(default_factory=dict)  # the rows to leave out: "Closed|Cancelled"
    kept: Mapping[Heading, str] = field(default_factory=dict)  # the only rows to read, likewise
    lookups: Mapping[Heading, str] = field(default_factory=dict)  # "SHEET!TITLE", where this column's keys are listed
    stock: str | None = None  # one of STOCK_USES
    accept: str | None = None  # the doubts of the sense check that the user has dismissed, with commas between
    names_options: bool = field(default=False, compare=False)  # messages name the flag that would settle a matter

    def __iter__(self) -> Iterator[Choice]:
        yield from (Choice(kind, value) for kind in _FOR_FILE if (value := getattr(self, kind)))
        yield from (Choice("sheet", table, name) for name, table in self.sheets.items())
        for kind, name in _FOR_COLUMN.items():
            yield from (Choice(kind, value, *heading) for heading, value in getattr(self, name).items())

    def choosing(self, chosen: Iterable[Choice]) -> Self:
        """A copy in which `chosen`, which may be other Choices, overrule these."""
        changes: dict[str, Any] = {}
        for kind, value, sheet, title in chosen:
            if kind in _FOR_FILE:
                changes[kind] = value
                continue
            name, key = ("sheets", sheet) if kind == "sheet" else (_FOR_COLUMN[kind], (sheet, title))
            entries = changes.setdefault(name, dict(getattr(self, name)))
            entries.pop(key, None)
            if value is not None:
                entries[key] = value
        return replace(self, **changes)

    def table_for(self, sheet: str) -> str | None:
        return next((table for name, table in self.sheets.items() if _same(name, sheet)), None)

    def column_for(self, sheet: str, title: str) -> str | None:
        return look_up(self.columns, sheet, title)

    def unit_for(self, sheet: str, title: str) -> str | None:
        return look_up(self.units, sheet, title)

    def to_dict(self) -> dict[str, Any]:
        sheets: dict[str, dict[str, Any]] = {name: {"table": table} for name, table in self.sheets.items()}
        for name in _FOR_COLUMN.values():
            for (sheet, title), value in getattr(self, name).items():
                sheets.setdefault(sheet, {}).setdefault(name, {})[title] = value
        for_file = {kind: value for kind in _FOR_FILE if (value := getattr(self, kind))}
        return {"mapping": _FORMAT, **for_file, "sheets": sheets}

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Raises FileError if `data` is not what `to_dict` gives."""
        if not isinstance(data, Mapping) or "mapping" not in data:
            raise FileError('This is not a mapping: it should be an object with "mapping" and "sheets".')
        if data["mapping"] != _FORMAT:
            raise FileError(f"This mapping has format {data['mapping']}, which needs a newer lsdesk.")
        chosen = [Choice(kind, data.get(kind)) for kind in _FOR_FILE]
        try:
            for sheet, entry in data.get("sheets", {}).items():
                chosen.append(Choice("sheet", entry.get("table"), sheet))
                for kind, name in _FOR_COLUMN.items():
                    chosen += (Choice(kind, value, sheet, title) for title, value in entry.get(name, {}).items())
        except AttributeError:
            raise FileError('In a mapping, "sheets" and each part of a sheet should be objects.') from None
        for choice in chosen:
            allowed = {"decimal": DECIMALS, "dates": DAY_ORDERS, "stock": STOCK_USES}.get(choice.kind, (choice.value,))
            if choice.value is not None and not (isinstance(choice.value, str) and choice.value in allowed):
                raise FileError(f"A mapping cannot have {json.dumps(choice.value)} for --{choice.kind}.")
        return cls().choosing(chosen)


def read_mapping(path: Path) -> Choices:
    try:
        return _checked(Choices.from_dict(json.loads(path.read_bytes())))
    except OSError as error:
        raise FileError(f'The mapping "{path}" cannot be read: {error.strerror}.') from error
    except (ValueError, RecursionError, FileError) as error:
        raise FileError(f'The mapping "{path.name}" cannot be read. {error}') from error


def _checked(choices: Choices) -> Choices:
    """A file may have been written by hand."""
    keys = {key for table in KINDS for key in columns_of(table)}
    allowed = {"sheet": {*KINDS, "settings", MATRIX, SKIP}, "column": {*keys, DETAIL, SKIP}, "constant": keys}
    for choice in (each for each in choices if each.kind in allowed):
        if (key := choice.title if choice.kind == "constant" else choice.value or "") not in allowed[choice.kind]:
            near = suggestion(key, sorted(allowed[choice.kind]))
            raise FileError(f'There is no {"table" if choice.kind == "sheet" else "column"} "{key}". {near}'.strip())
    return choices


def write_mapping(path: Path, choices: Choices) -> None:
    with replacing(path) as draft:
        draft.write_text(json.dumps(choices.to_dict(), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def is_meant(heading: Heading, sheet: str, title: str) -> bool:
    return _same(heading[1], title) and (heading[0] == ANY_SHEET or _same(heading[0], sheet))


def look_up(chosen: Mapping[Heading, str], sheet: str, title: str) -> str | None:
    meant = [heading for heading in chosen if is_meant(heading, sheet, title)]
    return chosen[max(meant)] if meant else None  # one that names its sheet sorts last


def _same(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()
