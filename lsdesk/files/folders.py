"""Which files of a folder are read as its tables."""

from collections.abc import Sequence
from pathlib import Path

from lsdesk.model.errors import FileError

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
TEXTS = (".csv", ".tsv", ".txt")


def tables_in(folder: Path) -> list[Path]:
    """Raises FileError if there are none."""
    try:
        files = [file for file in sorted(folder.iterdir()) if file.is_file() and file.stat().st_size]
    except OSError as error:
        raise FileError(f'The folder "{folder}" cannot be read: {error.strerror}.') from error
    if not (tables := tables_among(files)):
        raise FileError(f'The folder "{folder}" holds no CSV files and no workbooks.')
    return tables


def tables_among(files: Sequence[Path]) -> list[Path]:
    """The CSV files, or else the workbooks: results tend to be saved beside the data."""
    visible = [file for file in files if file.name[0] not in ".~"]
    for deciding, taken in (((".csv", ".tsv"), TEXTS), (WORKBOOKS, WORKBOOKS), (TEXTS, TEXTS)):
        if any(file.suffix.lower() in deciding for file in visible):
            return [file for file in visible if file.suffix.lower() in taken]
    return []
