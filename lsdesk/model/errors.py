"""What can be wrong, in words for the user."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from typing import Any

from lsdesk.model.settings import SETTINGS
from lsdesk.model.tables import TABLES


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong with the data. An error blocks planning; a warning does not."""

    table: str  # a table's key, or "settings"
    row: int | None  # counted from 0
    column: str | None
    message: str
    is_error: bool = True
    cell: str | None = None  # where a file has it, such as "Routings C6"

    @property
    def place(self) -> str:
        table = SETTINGS if self.table == SETTINGS.key else TABLES.get(self.table)
        column = table.by_key.get(self.column or "") if table else None
        title = column.title if column else self.column
        if self.cell:
            return f"{self.cell} ({title})" if title else self.cell
        place = table.title if table else self.table
        if self.row is not None:
            place += f" row {self.row + 1}"
        return f"{place}, {title}" if title else place

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class LsdeskError(Exception):
    """The base of every error whose text is meant for the user."""


class FileError(LsdeskError):
    """A file is missing, damaged, of an unknown kind, or cannot be written."""


class DataError(LsdeskError):
    """The data is wrong whatever the machines do."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__("\n".join(str(finding) for finding in self.findings if finding.is_error))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.findings,)


class NoPlanError(LsdeskError):
    """No plan fits the machines, calendars and pins: `proven` if none exists, else none was found."""

    def __init__(self, reason: str, *, proven: bool) -> None:
        self.reason, self.proven = reason, proven
        super().__init__(f"{'No plan exists' if proven else 'No plan was found in time'}. {reason}")

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), proven=self.proven), (self.reason,)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A question that offers the known name nearest to `name`, or nothing if none is near."""
    spellings = {each.strip().casefold(): each for each in known}
    nearest = get_close_matches(name.strip().casefold(), spellings, n=1, cutoff=0.7)
    return f'Did you mean "{spellings[nearest[0]]}"?' if nearest else ""
