"""What a project remembers of the files that its tables came from."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from lsdesk.files.importing.choices import Choices
from lsdesk.model.problem import Problem
from lsdesk.model.wording import format_some


@dataclass(frozen=True)
class Source:
    """A file, a folder, or several files that are read together."""

    paths: tuple[Path, ...]  # absolute
    last_read: Problem  # the tables that it supplies, as it had them: the base of the next three-way merge
    choices: Choices = field(default_factory=Choices)
    layouts: Mapping[str, str] = field(default_factory=dict)  # by which the choices follow a sheet to another name
    is_whole: bool = True  # it was read as a problem of its own, not as an update that uses the project's names
    superseded: frozenset[str] = frozenset()  # tables that it may still hold, but that a newer file supplies
    warned: frozenset[str] = frozenset()  # what the importer had to say of it, so that only news is told

    @property
    def name(self) -> str:
        return format_some([path.name for path in self.paths])

    def to_dict(self, folder: Path) -> dict[str, Any]:
        """For a project file in `folder`."""
        return {
            "paths": [{"relative": _relative(path, folder), "absolute": str(path)} for path in self.paths],
            "mapping": self.choices.to_dict(),
            "layouts": dict(self.layouts),
            "whole": self.is_whole,
            "superseded": sorted(self.superseded),
            "warned": sorted(self.warned),
            "last_read": self.last_read.to_dict(),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], folder: Path) -> Self:
        """Raises FileError, ValueError, TypeError or KeyError if `data` is damaged."""
        paths = tuple(_found(each["relative"], each["absolute"], folder) for each in data["paths"])
        if not paths or any("\0" in str(path) for path in paths):
            raise ValueError("a source needs a path")
        return cls(
            paths,
            Problem.from_dict(data["last_read"]),
            Choices.from_dict(data["mapping"]),
            {str(sheet): str(layout) for sheet, layout in dict(data["layouts"]).items()},
            bool(data["whole"]),
            frozenset(map(str, data["superseded"])),
            frozenset(map(str, data.get("warned", ()))),
        )


def full_path(path: Path) -> Path:
    """Links stay links: one called `latest.xlsx` may point at another file tomorrow."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def _relative(path: Path, folder: Path) -> str | None:
    with suppress(ValueError):  # it is on another drive
        return Path(os.path.relpath(path, folder)).as_posix()
    return None


def _found(relative: str | None, absolute: str, folder: Path) -> Path:
    """Beside the project if it has moved with it, and else where it was."""
    places = [*([full_path(folder / relative)] if relative else []), Path(absolute)]
    return next(filter(os.path.exists, places), places[-1] if places[-1].is_absolute() else places[0])
