"""The changes of a refresh in words, for the window and the command line alike."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from lsdesk.editing.merge import Change, identity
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
    cells: str
    remark: str

    def __str__(self) -> str:
        text = ": ".join(filter(None, (f"{self.kind:7} {self.table} {self.row}", self.cells)))
        return f"{text} ({self.remark})" if self.remark else text


def line(change: Change, arrow: str = "->") -> Line:
    """Changed cells go from the project's value to the file's."""
    table, row, kind = change.table, change.row, change.kind.capitalize()
    if table == SETTINGS.key:
        title = SETTINGS.by_key[key].title if (key := row["setting"]) in SETTINGS.by_key else key
        values = (_text(each["value"]) if each else "(default)" for each in (change.old, change.new))
        return Line(kind, _title(table), title, f" {arrow} ".join(values), change.remark)
    names, declared, cells = identity(table), TABLES[table].by_key, []
    for key in change.columns or [key for key in row if key not in names]:
        values = (_text(each.get(key)) for each in (change.old, change.new) if each is not None)
        cells.append(f"{declared[key].title if key in declared else detail_title(key)} {f' {arrow} '.join(values)}")
    name = " / ".join(_text(row[key]) for key in names if key in row)
    return Line(kind, _title(table), name, ", ".join(cells), change.remark)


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


def _text(cell: object) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds" if cell.second else "minutes")
    return _EMPTY if cell is None else steps_text(cell) if isinstance(cell, tuple) else detail_text(cell)
