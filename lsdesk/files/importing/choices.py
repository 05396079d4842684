"""What the user has settled about an import, overruling what the importer would make of the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

SKIP = "skip"
MATRIX = "matrix"
ANY_SHEET = ""

DECIMALS = ("comma", "point")
DAY_ORDERS = ("dmy", "mdy")

Heading = tuple[str, str]  # a sheet's name and a column's title


@dataclass(frozen=True)
class Choices:
    decimal: str | None = None  # one of DECIMALS
    dates: str | None = None  # one of DAY_ORDERS
    encoding: str | None = None
    sheets: Mapping[str, str] = field(default_factory=dict)  # a table's key, MATRIX or SKIP
    columns: Mapping[Heading, str] = field(default_factory=dict)  # a column's key or SKIP
    units: Mapping[Heading, str] = field(default_factory=dict)  # such as "h", "pcs/h" or "m:ss"
    names_options: bool = False  # messages name the command line's option that would settle a matter

    def table_for(self, sheet: str) -> str | None:
        return next((table for name, table in self.sheets.items() if _same(name, sheet)), None)

    def column_for(self, sheet: str, title: str) -> str | None:
        return _look_up(self.columns, sheet, title)

    def unit_for(self, sheet: str, title: str) -> str | None:
        return _look_up(self.units, sheet, title)


def is_meant(heading: Heading, sheet: str, title: str) -> bool:
    return _same(heading[1], title) and (heading[0] == ANY_SHEET or _same(heading[0], sheet))


def _look_up(chosen: Mapping[Heading, str], sheet: str, title: str) -> str | None:
    meant = [heading for heading in chosen if is_meant(heading, sheet, title)]
    return chosen[max(meant)] if meant else None  # one that names its sheet sorts last


def _same(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()
