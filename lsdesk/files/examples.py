"""The example shops that come with the program."""

import tomllib
from pathlib import Path
from typing import NamedTuple

from lsdesk.paths import RESOURCES

_FOLDER = RESOURCES / "examples"


class Example(NamedTuple):
    title: str
    description: str
    path: Path


def examples() -> list[Example]:
    """In the order in which to offer them."""
    index = tomllib.loads((_FOLDER / "index.toml").read_text(encoding="utf-8"))
    return [Example(entry["title"], entry["description"], _FOLDER / f"{name}.json") for name, entry in index.items()]
