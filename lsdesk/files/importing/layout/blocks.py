"""A block is a region read as one table. One region can give several, as a matrix gives routings and orders."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lsdesk.files.importing.layout.mapping import Columns
from lsdesk.files.importing.layout.regions import Region, Rows
from lsdesk.files.importing.parsing.words import squeezed
from lsdesk.files.importing.sources.cells import Cell, as_text
from lsdesk.files.importing.vocabulary import word_list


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

    @property
    def is_matrix(self) -> bool:
        """Whether its times stand under a name rather than under a title."""
        times = {self.columns.get(key) for key in ("unit_time", "setup_time", "time")}
        return any(place in times for _, place in self.fixed.values())

    def title(self, key: str) -> str:
        return self.region.titles.get(self.columns[key], "")

    def heading(self, key: str) -> str:
        """The cell of a column's title."""
        return self.region.sheet.address(max(1, self.region.title_row), self.columns[key])


def is_dash(cell: Cell) -> bool:
    """Whether it is one of the ways to write that there is nothing to write."""
    text = as_text(cell)
    return not text.strip("-–—−_./ ") or (len(text) < 9 and text[0] != "#" and squeezed(text) in word_list("nothing"))
