"""Reading a table's rows."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from lsdesk.model.columns import Row
from lsdesk.model.settings import OVERRIDABLE, Settings
from lsdesk.model.tables import TABLES


def grouped(rows: Iterable[Row], key: str) -> dict[str, list[Row]]:
    """By the cell `key`. Rows in which it is empty are left out."""
    groups = defaultdict(list)
    for row in rows:
        if key in row:
            groups[row[key]].append(row)
    return dict(groups)


def with_defaults(table: str, rows: Iterable[Row]) -> list[Row]:
    defaults = {column.key: column.default for column in TABLES[table].columns}
    return [{**defaults, **row} for row in rows]


def overridden(rules: Settings, row: Row) -> Settings:
    """With the rules that a row of products or orders fills in."""
    overrides = {key: row[key] for key in OVERRIDABLE if row[key] is not None}
    return replace(rules, **overrides) if overrides else rules
