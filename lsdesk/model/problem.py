"""The problem as the user gave it: settings and tables, right or wrong."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, compress, count, repeat
from operator import is_not
from types import MappingProxyType
from typing import Any, Self

from lsdesk.model.columns import Row, Table
from lsdesk.model.details import DETAILS_FORMAT, detail_text, is_detail
from lsdesk.model.errors import FileError
from lsdesk.model.limits import MOST_CELLS
from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES
from lsdesk.model.values import is_empty, json_value, read_value

FORMAT = 2  # the newest that can be read


@dataclass(frozen=True)
class Problem:
    """Immutable, so that a worker thread or an undo stack can keep one. Build it with `from_dict`."""

    settings: Row = field(default_factory=lambda: MappingProxyType({}))
    tables: Mapping[str, tuple[Row, ...]] = field(default_factory=lambda: MappingProxyType({}))

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """A problem from the JSON layout. Only the layout is checked here; `validate` checks the content."""
        if not isinstance(data, Mapping):
            raise FileError('This is not a problem: it should be an object with "orders" and other tables.')
        check_format(data)
        settings = data.get("settings") or {}
        if not isinstance(settings, Mapping):
            raise FileError('"settings" should be an object, such as {"max_sublots": 3}.')
        tables, cells = {}, len(settings)
        for key, rows in data.items():
            if key in ("format", "settings") or rows is None:
                continue
            if not isinstance(rows, list | tuple) or not all(isinstance(row, Mapping) for row in rows):
                raise FileError(f'"{key}" should be a table: a list with one object for each row.')
            cells += sum(len(row) or 1 for row in rows)
            if cells > MOST_CELLS:
                raise FileError(
                    f"It has more than the limit of {MOST_CELLS:,} cells. Remove what the plan does not need."
                )
            if rows:
                tables[key] = tuple(make_row(TABLES.get(key), row) for row in rows)
        return cls(make_row(SETTINGS, settings), MappingProxyType(tables))

    def to_dict(self) -> dict[str, Any]:
        tables = {key: [_json_row(row) for row in rows] for key, rows in self.tables.items()}
        settings = {key: value for key, value in self.settings.items() if _format_of(SETTINGS, key) <= self.format}
        return {"format": self.format, "settings": _json_row(settings), **tables}

    @cached_property
    def format(self) -> int:
        """The oldest file format that holds it. A setting at its default needs none, and can be left out."""
        stated = (key for key, value in self.settings.items() if key in SETTINGS.by_key and not _is_default(key, value))
        formats = [1, *(_format_of(SETTINGS, key) for key in stated)]
        for name, rows in self.tables.items():
            if rows and (table := TABLES.get(name)):
                formats += [table.format, *(_format_of(table, key) for key in set().union(*rows))]
        if any("sublot" not in row for row in self.rows("progress")):
            formats.append(2)
        return max(formats)

    def rows(self, table: str) -> tuple[Row, ...]:
        return self.tables.get(table, ())

    def setting(self, key: str) -> Any:
        return self.settings.get(key, SETTINGS.by_key[key].default)

    def with_settings(self, **changes: object) -> Self:
        """A copy with other settings. None restores a setting's default."""
        return replace(self, settings=make_row(SETTINGS, {**self.settings, **changes}))

    def with_rows(self, table: str, rows: Iterable[Row]) -> Self:
        """A copy in which `table` holds `rows`."""
        # Rows that are kept are shared, not read again: an edit costs little however long the table is.
        old, made = self.rows(table), list(rows)
        kept = {id(old[number]) for number in rows_unlike(old, made)}
        for number in rows_unlike(made, old):
            if id(made[number]) not in kept:
                made[number] = make_row(TABLES.get(table), made[number])
        tables = {key: value for key, value in {**self.tables, table: tuple(made)}.items() if value}
        return replace(self, tables=MappingProxyType(tables))


def rows_unlike(these: Sequence[Row], those: Sequence[Row]) -> list[int]:
    """The numbers of `these` rows that are not the very rows which `those` have in the same place."""
    return list(compress(count(), map(is_not, these, chain(those, repeat(None)))))


def check_format(data: Mapping[str, object]) -> None:
    version = data.get("format", FORMAT)
    if not any(version in (known, str(known)) for known in range(1, FORMAT + 1)):
        raise FileError(f"This file has format {version}, and this lsdesk reads up to format {FORMAT}. Update lsdesk.")


def make_row(table: Table | None, cells: Row) -> Row:
    row = {}
    for key, raw in cells.items():
        if is_empty(raw):
            continue
        try:
            if table and key in table.by_key:
                row[key] = read_value(table.by_key[key], raw)
            else:
                row[key] = detail_text(raw) if table and is_detail(table.key, key) else raw
        except ValueError:
            row[key] = raw
    return MappingProxyType(row)


def _format_of(table: Table, key: str) -> int:
    if key in table.by_key:
        return table.by_key[key].format
    return DETAILS_FORMAT if is_detail(table.key, key) else 1


def _is_default(setting: str, value: object) -> bool:
    return value == SETTINGS.by_key[setting].default


def _json_row(row: Row) -> dict[str, object]:
    return {key: json_value(value) for key, value in row.items()}
