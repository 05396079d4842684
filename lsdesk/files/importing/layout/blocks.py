"""A block is a region read as one table. One region can give several, as a matrix gives routings and orders."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from lsdesk.files.importing.layout.kinds import helpers_of
from lsdesk.files.importing.layout.mapping import Columns
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.parsing.numbers import parse_share
from lsdesk.files.importing.parsing.words import squeezed
from lsdesk.files.importing.sources.cells import Cell, FormattedNumber, Timed, as_text
from lsdesk.files.importing.vocabulary import word_list

_SAMPLE = 500


@dataclass(eq=False)
class Block:
    region: Region
    table: str
    columns: Columns
    rows: Rows
    fixed: Mapping[str, tuple[str, int]] = field(default_factory=dict)  # values that a title gives, and its column
    is_aside: bool = False  # its region is mainly another table, so rows repeat or have nothing for this one
    is_supplement: bool = False  # it gives setup times to the routings of other blocks
    order_place: int | None = None  # of routings that are written out again for each order, the orders' column
    unit_columns: Columns = field(default_factory=dict)  # for a duration, the column that names its unit
    qualifiers: dict[int, str] = field(default_factory=dict)  # columns that were folded into another, and as what
    caption_units: Mapping[str, str] = field(default_factory=dict)  # for a duration, the unit that a note gives
    has_components: bool = False  # of routings: they repeat an operation for each of its components
    all_rows: Rows = field(default_factory=list)  # then also those with only a component
    released: set[int] = field(default_factory=set)  # columns that turned out to be of no use

    @property
    def helpers(self) -> frozenset[str]:
        """The keys of its columns that the problem's table does not have."""
        return helpers_of(self.table).intersection(self.columns)

    @property
    def places(self) -> set[int]:
        """Of all the columns that it uses."""
        return {*self.columns.values(), *self.unit_columns.values(), *self.qualifiers}

    @property
    def is_matrix(self) -> bool:
        """Whether its times stand under a name rather than under a title."""
        times = {self.columns.get(key) for key in ("unit_time", "setup_time", "time")}
        return any(place in times for _, place in self.fixed.values())

    def title(self, key: str) -> str:
        return self.region.titles.get(self.columns[key], "")

    def heading(self, key: str) -> str:
        """The cell of a column's title."""
        return self.region.heading(self.columns[key])

    def cells(self, place: int) -> list[Cell]:
        """The first few hundred."""
        return list(islice((cells[place] for _, cells in self.rows if place in cells), _SAMPLE))

    def has_figures(self, place: int, besides: Collection[float] = ()) -> bool:
        """Whether a column is mostly numbers, and not only those of `besides`."""
        figures = [figure(cell) for cell in self.cells(place) if not is_dash(cell)]
        numbers = [each for each in figures if not math.isnan(each)]
        return 2 * len(numbers) > len(figures) and any(each not in besides for each in numbers)


def figure(cell: Cell) -> float:
    """Roughly, and NaN for what is no number."""
    match cell:
        case float(number) | FormattedNumber(number):
            return number
        case Timed(days, shows_date=False):
            return days
        case str():
            with suppress(ValueError):
                return parse_share(cell, "comma" if "," in cell else "point")
    return math.nan


def is_dash(cell: Cell) -> bool:
    """Whether it is one of the ways to write that there is nothing to write."""
    text = as_text(cell)
    return not text.strip("-–—−_./ ") or (len(text) < 9 and text[0] != "#" and squeezed(text) in word_list("nothing"))
