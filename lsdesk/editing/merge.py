"""The three-way merge of one table: the project's rows, the file's rows, and the file's rows as they last were."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from lsdesk.model.bookings import identified
from lsdesk.model.columns import Row
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES

Key = Hashable  # the cells that tell a row from the others, and how many before it have the same
Keyed = Mapping[Key, Row]

# For the tables that declare nothing unique.
_IDENTITIES = {
    SETTINGS.key: ("setting",),
    "components": ("product", "component", "step"),
    "resources": ("resource", "calendar"),
    "needs": ("resource", "machine", "product", "step", "during"),
    "shifts": ("calendar", "day", "from", "first_day"),
    "downtime": ("machine", "resource", "from"),
    "overtime": ("machine", "resource", "from"),
    "deliveries": ("product", "at"),
    "reported": ("order", "step"),
    "bookings": ("order", "step"),
}
_KEPT_HERE = ("opening", "left_out", "scrap_settled")  # columns that only lsdesk fills
_ALSO_SET_HERE = ("from_stock", "feeds")  # a change in these is no sign that the user cares for the row


class Author(Enum):
    """Whose doing it is that the project and the file differ."""

    FILE = auto()
    USER = auto()
    BOTH = auto()


@dataclass(frozen=True, eq=False)
class Change:
    """What taking one row, or some of its cells, from the file would do to the project."""

    table: str
    key: Key
    old: Row | None  # None if the row is new
    new: Row | None  # None if it is gone
    author: Author
    is_proposed: bool  # it is taken unless the user says otherwise
    columns: tuple[str, ...] = ()  # of a row that both have, the cells to take
    remark: str = ""

    @property
    def kind(self) -> str:
        return "new" if self.old is None else "gone" if self.new is None else "changed"

    @property
    def is_held_back(self) -> bool:
        """The file has changed, but the project stays as it is unless the user says otherwise."""
        return not self.is_proposed and self.author is not Author.USER

    @property
    def row(self) -> Row:
        return self.old or self.new or {}


def identity(table: str) -> tuple[str, ...]:
    """The columns that name a row."""
    return _IDENTITIES.get(table) or TABLES[table].unique


def keyed(table: str, rows: Iterable[Row]) -> dict[Key, Row]:
    if table == "bookings":
        return dict(identified(rows))
    columns, seen, found = identity(table), Counter[Key](), dict[Key, Row]()
    for row in rows:
        name = tuple(map(row.get, columns))
        try:
            twins = seen[name]
        except TypeError:  # a cell that could not be read may hold a list
            twins = seen[name := tuple(map(repr, name))]
        seen[name] += 1
        found[name, twins] = row
    return found


def columns_in(rows: Iterable[Row]) -> list[str]:
    return list(dict.fromkeys(key for shape in dict.fromkeys(map(tuple, rows)) for key in shape))


def in_columns(row: Row, columns: Collection[str]) -> Row:
    return {key: cell for key, cell in row.items() if key in columns}


def differences(table: str, base: Keyed, ours: Keyed, theirs: Keyed) -> Iterator[Change]:
    """Only the file's own changes are proposed. A column that the file has never filled is not compared."""
    columns = [key for key in columns_in([*theirs.values(), *base.values()]) if key not in _KEPT_HERE]
    for key, new in theirs.items():
        old, was = ours.get(key), base.get(key)
        if old is None:
            author = Author.FILE if was is None else Author.BOTH if _unlike(was, new, columns) else Author.USER
            yield _change(table, key, None, new, author)
        elif old != new:
            by_author = defaultdict(list)
            for column in _unlike(old, new, columns):
                by_author[_author_of(column, was, old, new)].append(column)
            yield from (_change(table, key, old, new, author, tuple(cells)) for author, cells in by_author.items())
    typed = [key for key in columns if key not in _ALSO_SET_HERE]
    for key, old in ours.items():
        if key not in theirs:
            was = base.get(key)
            author = Author.USER if was is None else Author.BOTH if _unlike(was, old, typed) else Author.FILE
            yield _change(table, key, old, None, author)


def merged(base: Keyed, ours: Keyed, theirs: Keyed, taken: Iterable[Change]) -> list[Row]:
    """In the file's order unless the user has rearranged the rows, as that order can be the sequence of steps."""
    rows = dict(ours)
    for change in taken:
        if change.new is None:
            del rows[change.key]
        elif change.old is None:
            rows[change.key] = change.new
        else:
            rows[change.key] = {**rows[change.key], **{key: change.new.get(key) for key in change.columns}}
    is_rearranged = [key for key in ours if key in base] != [key for key in base if key in ours]
    order = _interleaved(ours, theirs) if is_rearranged else _interleaved(theirs, ours)
    return [rows[key] for key in order if key in rows]


def _change(
    table: str, key: Key, old: Row | None, new: Row | None, author: Author, columns: tuple[str, ...] = ()
) -> Change:
    verb = "deleted" if old is None else "added" if new is None and author is Author.USER else "changed"
    remark = {Author.FILE: "", Author.USER: f"You {verb} this.", Author.BOTH: f"You {verb} this by hand."}[author]
    return Change(table, key, old, new, author, author is Author.FILE, columns, remark)


def _author_of(column: str, was: Row | None, old: Row, new: Row) -> Author:
    if not _unlike(was or {}, old, [column]):
        return Author.FILE
    return Author.BOTH if _unlike(was or {}, new, [column]) else Author.USER


def _unlike(one: Row, other: Row, columns: Iterable[str]) -> list[str]:
    return [key for key in columns if not _is_same(one.get(key), other.get(key))]


def _is_same(one: object, other: object) -> bool:
    """A change of the time unit rounds numbers."""
    if one == other:
        return True
    return isinstance(one, int | float) and isinstance(other, int | float) and math.isclose(one, other, rel_tol=1e-12)


def _interleaved(leading: Collection[Key], other: Collection[Key]) -> list[Key]:
    """The keys of `leading`, with each further one of `other` before the next that they share."""
    before: dict[Key, list[Key]] = {}
    waiting: list[Key] = []
    for key in other:
        if key in leading:
            before[key], waiting = waiting, []
        else:
            waiting.append(key)
    return [each for key in leading for each in (*before.get(key, ()), key)] + waiting
