"""Keeping outputs from replacing inputs.

A command or a window names what it has read. Every file is written through `atomic`, which asks here first.
"""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from lsdesk.files.folders import tables_among, tables_in
from lsdesk.model.errors import FileError


@dataclass(frozen=True)
class Inputs:
    """Links are resolved on reading, so that writing elsewhere never waits for a network share that has gone."""

    files: tuple[Path, ...] = ()
    folders: tuple[Path, ...] = ()  # read as a whole
    project: Path | None = None  # open in the window, so it may be saved again

    def adding(self, paths: Iterable[Path]) -> Self:
        files, folders = list(self.files), list(self.folders)
        for path in map(_real, paths):
            if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an impossible name)
                folders.append(path)
                with suppress(FileError):
                    files += map(_real, tables_in(path))
            else:
                files.append(path)
        return replace(self, files=tuple(dict.fromkeys(files)), folders=tuple(dict.fromkeys(folders)))

    def with_project(self, path: Path) -> Self:
        return replace(self, project=_real(path))

    def is_project(self, path: Path) -> bool:
        return self.project is not None and _is_same(_real(path), self.project)

    def check_output(self, path: Path) -> None:
        """Raises FileError if writing `path` would replace an input, or change what a folder is read as."""
        target = _real(path)
        if self.is_project(path) and path.suffix.lower() == target.suffix.lower():
            return
        if any(_is_same(target, file) for file in self.files):
            raise FileError(f"Cannot write {path}: it is the input, which would be lost. Choose another name.")
        for entry in (target, _real(path.parent) / path.name):  # a link and its file may be in different folders
            if any(_is_same(entry.parent, folder) for folder in self.folders) and _would_be_read(entry):
                raise FileError(
                    f"Cannot write {path}: it would be read as data the next time that its folder is opened. "
                    "Choose another folder."
                )


_protected = Inputs()


def protect(inputs: Inputs) -> None:
    """From now on, and in place of those named before, this process writes over none of `inputs`."""
    global _protected
    _protected = inputs


def check_unprotected(path: Path | str) -> None:
    _protected.check_output(Path(path))


def _real(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except OSError:  # as Windows answers for a share that has gone
        return path.absolute()


def _is_same(target: Path, known: Path) -> bool:
    """Also under another case, another mount or a hard link."""
    with suppress(OSError):
        is_linked = target.is_file() and target.stat().st_nlink > 1
        return (is_linked or target.name.casefold() == known.name.casefold()) and target.samefile(known)
    return False


def _would_be_read(entry: Path) -> bool:
    with suppress(FileError):
        return entry in tables_among([*tables_in(entry.parent), entry])
    return False
