"""Sheets that are laid out as lsdesk would write them. There, a column's own title or key is enough to know it."""

import re
from collections.abc import Mapping
from functools import cache

from lsdesk.files.importing.layout.kinds import DECLARED
from lsdesk.files.importing.parsing.units import parse_unit
from lsdesk.files.importing.parsing.words import squeezed, words
from lsdesk.files.importing.vocabulary import is_unused, table_named
from lsdesk.model.columns import Table
from lsdesk.model.details import key_of_marked
from lsdesk.model.tables import TABLES

_WITH_UNIT = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")


def newer_table_named(sheet: str) -> str | None:
    said = words(sheet.partition(" [")[0])
    return next((table.key for table in TABLES.values() if table.format > 1 and table.key in said), None)


def own_columns(table: str, titles: Mapping[int, str]) -> dict[str, int]:
    """The columns that go by their own title or key."""
    keys = {place: _key_of(DECLARED[table], title) for place, title in titles.items()}
    return {key: place for place, key in reversed(keys.items()) if key}


def is_own_layout(table: str, sheet: str, titles: Mapping[int, str]) -> bool:
    """Whether the sheet is named after the table, and more than two in three of its titles are the table's own."""
    if table not in (table_named(sheet)[0], newer_table_named(sheet)):
        return False
    own = own_columns(table, titles).values()
    others = (title for place, title in titles.items() if place not in own)
    return len(own) > 2 * sum(not is_unused(title) and not key_of_marked(title) for title in others)


def _key_of(table: Table, title: str) -> str | None:
    if (match := _WITH_UNIT.fullmatch(title)) and parse_unit(match[2]):
        title = match[1]
    return _spellings(table).get(squeezed(title))


@cache
def _spellings(table: Table) -> dict[str, str]:
    return {squeezed(name): column.key for column in table.columns for name in (column.key, column.title)}
