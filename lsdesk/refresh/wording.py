"""The changes of a refresh in words, for the window and the command line alike."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from lsdesk.editing.merge import Change, identity
from lsdesk.model.columns import Row
from lsdesk.model.details import detail_text, detail_title
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES
from lsdesk.model.values import steps_text
from lsdesk.refresh.reading import Reading

_EMPTY = "(empty)"
_KINDS = ("new", "changed", "gone")


class Line(NamedTuple):
    kind: str
    table: str
    row: str
    old: str
    new: str
    remark: str

    def __str__(self) -> str:
        cells = " -> ".join(filter(None, (self.old, self.new)))
        return f"{self.kind:7} {self.table} {self.row}{': ' * bool(cells)}{cells}" + f" ({self.remark})" * bool(
            self.remark
        )


def line(change: Change) -> Line:
    table, row = change.table, change.row
    if table == SETTINGS.key:
        title = SETTINGS.by_key[key].title if (key := row["setting"]) in SETTINGS.by_key else key
        old, new = (_text(each["value"]) if each else "(default)" for each in (change.old, change.new))
        return Line(change.kind.capitalize(), _title(table), title, old, new, change.remark)
    names = identity(table)
    columns = change.columns or [key for key in row if key not in names]
    old, new = (_cells(table, each, columns) if each else "" for each in (change.old, change.new))
    name = " / ".join(_text(row[key]) for key in names if key in row)
    return Line(change.kind.capitalize(), _title(table), name, old, new, change.remark)


def summary(changes: Iterable[Change]) -> str:
    """Such as "Orders: 2 new, 1 gone. Bookings: 25 new."."""
    counts: dict[str, Counter[str]] = {}
    for table, _, kind in dict.fromkeys((each.table, each.key, each.kind) for each in changes):
        counts.setdefault(table, Counter())[kind] += 1
    return " ".join(
        f"{_title(table)}: {', '.join(f'{count[kind]} {kind}' for kind in _KINDS if count[kind])}."
        for table, count in counts.items()
    )


def supplied(reading: Reading) -> str:
    return ", ".join(table.title for key, table in TABLES.items() if reading.source.last_read.rows(key))


def _title(table: str) -> str:
    return "Rules" if table == SETTINGS.key else TABLES[table].title


def _cells(table: str, row: Row, columns: Iterable[str]) -> str:
    declared = TABLES[table].by_key
    titles = {key: declared[key].title if key in declared else detail_title(key) for key in columns}
    return ", ".join(f"{title} {_text(row.get(key))}" for key, title in titles.items())


def _text(cell: object) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds" if cell.second else "minutes")
    return _EMPTY if cell is None else steps_text(cell) if isinstance(cell, tuple) else detail_text(cell)
