"""Titles that are ambiguous anywhere else, and have one sense in the export of a known system."""

import tomllib
from collections.abc import Iterator
from functools import cache
from typing import Any

from lsdesk.files.importing.choices import Choice, Choices
from lsdesk.files.importing.layout.regions import Region
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.vocabulary import ERP_FIELDS


@cache
def _systems() -> list[dict[str, Any]]:
    return list(tomllib.loads(ERP_FIELDS.read_text(encoding="utf-8"))["systems"])


def implied_choices(region: Region, choices: Choices, report: Report) -> Iterator[Choice]:
    """Those that the user's own do not contradict."""
    sheet, titles = region.sheet.name, {name_key(title): title for title in region.titles.values()}
    taken = {choices.column_for(sheet, title) for title in titles.values()}
    for system in _systems() if not region.sheet.is_ours else ():
        if all(name_key(mark) in titles for mark in system["marks"]):
            for field, key in system["columns"].items():
                title = titles.get(name_key(field))
                if title and not choices.column_for(sheet, title) and (key == "detail" or key not in taken):
                    report.note(sheet, f"read as an export of {system['name']}.")
                    yield Choice("column", key, sheet, title)
