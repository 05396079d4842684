"""Remembering the user's choices for the next file that has the same titles, whatever it is called."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from lsdesk.files.atomic import replacing
from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout.regions import find_regions
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.model.errors import FileError
from lsdesk.paths import settings_folder

_MOST_LAYOUTS = 200

Layouts = Mapping[str, str]  # for each sheet's name, what identifies its layout


def layouts_of(sheets: list[Sheet]) -> Layouts:
    """Its titles, and a count where several sheets have the same ones."""
    layouts: dict[str, str] = {}
    for sheet in sheets:
        titles = "|".join(map(name_key, find_regions(replace(sheet, name=""), Choices())[0].titles.values()))[:2000]
        twins = sum(layout.partition(":")[2] == titles for layout in layouts.values())
        layouts[sheet.name] = f"{twins}:{titles}"
    return layouts


def recall(layouts: Layouts) -> Choices | None:
    """None unless the user has accepted this very set of sheets before."""
    try:
        entry = _stored()[_key(layouts)]
        sheets = {name: entry["sheets"][layout] for name, layout in layouts.items()}
        return Choices.from_dict({"mapping": 1, **entry, "sheets": sheets})  # the first release stored no format
    except (KeyError, TypeError, FileError):
        return None


def remember(layouts: Layouts, choices: Choices) -> None:
    entry = choices.to_dict()
    entry["sheets"] = {layout: entry["sheets"].get(name, {}) for name, layout in layouts.items()}
    others = [item for item in _stored().items() if item[0] != _key(layouts)]
    with suppress(OSError, FileError):  # the import itself has succeeded, and at worst asks again
        _path().parent.mkdir(parents=True, exist_ok=True)
        with replacing(_path()) as draft:
            draft.write_text(json.dumps(dict([*others[1 - _MOST_LAYOUTS :], (_key(layouts), entry)])), encoding="utf-8")


def carried_over(choices: Choices, old: Layouts, new: Layouts) -> Choices:
    """The same choices for a newer file. A sheet is known by its name, or else by its titles."""
    by_layout = {layout: name for name, layout in new.items() if name not in old}
    names = {name: name if name in new else by_layout.get(layout) for name, layout in old.items()}
    carried = []
    for choice in choices:
        if choice.kind == "lookup" and choice.value:
            other, _, title = choice.value.partition("!")
            choice = choice._replace(value=f"{names.get(other) or other}!{title}")
        if (sheet := names.get(choice.sheet, choice.sheet)) is not None:
            carried.append(choice._replace(sheet=sheet))
    return Choices(names_options=choices.names_options).choosing(carried)


def _key(layouts: Layouts) -> str:
    return "\n".join(sorted(layouts.values()))


def _path() -> Path:
    return settings_folder() / "imports.json"


def _stored() -> dict[str, Any]:
    try:
        return dict(json.loads(_path().read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
