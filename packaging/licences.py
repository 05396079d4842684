"""Gathers the licences of all that an installer holds into one file."""

import re
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path

from bundle import HERE

FILE_NAME = "THIRD-PARTY-LICENCES.txt"

_LICENCE_FILE = re.compile(r"\.dist-info/.*(licen[cs]e|copying|notice)", re.IGNORECASE)
_NOT_OURS = "LicenseRef-Qt-Commercial.txt"  # Qt is used under the LGPL, whose text its wheels lack
_COMMON = Path("/usr/share/common-licenses")


def write_licences(home: Path, packages: Path, others: dict[str, Path]) -> None:
    """`others` gives the licence file of each part that is no Python package."""
    libraries = sorted(distributions(path=[str(packages)]), key=lambda library: library.name.lower())
    qt_version = next(library.version for library in libraries if library.name == "shiboken6")
    sections = [
        *((name, _COMMON / name) for name in ("LGPL-3", "GPL-3", "Apache-2.0")),
        *others.items(),
        *(section for library in libraries for section in _sections(library)),
    ]
    parts = [
        (HERE / "notice.txt").read_text(encoding="utf-8").format(qt_version=qt_version),
        *(f"{'=' * 100}\n{title}\n{'=' * 100}\n\n{file.read_text('utf-8', 'replace')}" for title, file in sections),
    ]
    (home / FILE_NAME).write_text("\n\n".join(parts), encoding="utf-8")


def _sections(library: Distribution) -> Iterator[tuple[str, Path]]:
    for file in library.files or ():
        if _LICENCE_FILE.search(file.as_posix()) and file.name != _NOT_OURS:
            yield f"{library.name} {library.version}: {file.name}", Path(file.locate())
