"""Errors of one kind as one, with one choice that does away with them all."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from lsdesk.files.importing.choices import OR, SKIP, Choice, Choices, Heading, look_up
from lsdesk.files.importing.importer import Origin
from lsdesk.files.importing.questions import Option, option
from lsdesk.files.importing.records import Record
from lsdesk.files.importing.report import listed
from lsdesk.files.importing.sense.doubts import FRACTIONS, MACHINES, accepted, accepting, column_behind
from lsdesk.model.errors import Finding
from lsdesk.model.tables import TABLES

FAULTY = "#errors"  # among the values of a row filter, it stands for the rows that have an error in that column

_FEW = 3
_SCOPES = ("machine", "resource", "product", "step")  # without one of these, a row would hold for all
_QUOTED = re.compile(r'"[^"]*"')
_NO_MACHINE, _NOT_WHOLE = "no machine", "Whole units"  # in the messages of validation


@dataclass(frozen=True)
class Group:
    findings: tuple[Finding, ...]
    remedy: Option | None = None

    @property
    def is_error(self) -> bool:
        return self.findings[0].is_error

    @property
    def shown(self) -> list[str]:
        """A few in full, or else the first for all."""
        first, *others = self.findings
        if len(self.findings) <= _FEW:
            return list(map(str, self.findings))
        places = [each.cell.rpartition(" ")[2] if each.cell else f"{(each.row or 0) + 1}" for each in others]
        return [f"{first} Likewise in {len(others):,} more rows: {listed(places)}."]


def grouped(findings: Iterable[Finding], origin: Origin | None, choices: Choices) -> list[Group]:
    """In the order of their first members. Warnings are grouped too, and have no remedy."""
    kinds: dict[object, list[Finding]] = defaultdict(list)
    for finding in findings:
        sheet = record.sheet.name if origin and (record := _record(origin, finding)) else None
        kind = (finding.is_error, finding.table, finding.column, sheet, _gist(finding.message))
        kinds[finding if finding.row is None else kind].append(finding)
    return [Group(tuple(each), _remedy(each, origin, choices) if origin else None) for each in kinds.values()]


def without_faulty(choices: Choices) -> Choices:
    """As the row filters take them, which go by what the cells hold."""
    marked = {at: text.split(OR) for at, text in choices.omitted.items() if FAULTY in text.split(OR)}
    others = {at: [each for each in values if each != FAULTY] for at, values in marked.items()}
    return choices.choosing(Choice("omit", OR.join(values) if values else None, *at) for at, values in others.items())


def apply_remedies(findings: Iterable[Finding], origin: Origin, choices: Choices) -> bool:
    """Changes the origin's tables as the user has chosen, and tells whether there was anything to change."""
    dropped: dict[Heading, set[int]] = defaultdict(set)
    added: dict[str, Record] = {}
    for finding in findings:
        if not finding.is_error or not (record := _record(origin, finding)):
            continue
        if MACHINES in accepted(choices) and _lacks_machine(finding, origin):
            name = record.values["machine"]
            added.setdefault(name, replace(record, values={"machine": name}, faults=None))
        elif (at := _heading(origin, finding)) and FAULTY in (look_up(choices.omitted, *at) or "").split(OR):
            dropped[at].add(record.row)
    if added:
        origin.tables["machines"] += added.values()
        origin.report.note("Machines", f"added {listed(list(added))}, which only the routings name.")
    for (sheet, title), rows in dropped.items():
        for records in origin.tables.values():
            records[:] = [each for each in records if not _is_among(each, sheet, rows)]
        numbers = listed(list(map(str, sorted(rows))))
        origin.report.note(sheet, f'left out row{"s" * (len(rows) > 1)} {numbers}, for an error under "{title}".')
    return bool(added or dropped)


def _is_among(record: Record, sheet: str, rows: set[int]) -> bool:
    """A machine that is known only from such a row stays: other rows may name it."""
    return record.sheet.name == sheet and record.row in rows and record.values.keys() - {"group"} != {"machine"}


def _record(origin: Origin, finding: Finding) -> Record | None:
    records = origin.tables.get(finding.table, ())
    return records[finding.row] if finding.row is not None and finding.row < len(records) else None


def _gist(message: str) -> tuple[str, ...]:
    """Its first sentence, without the names and numbers."""
    sentence = _QUOTED.sub("", message).partition(". ")[0]
    return tuple(word for word in sentence.split() if word.isalpha() and word.islower())


def _heading(origin: Origin, finding: Finding) -> Heading | None:
    """The error's own column, or else the first of its row."""
    if record := _record(origin, finding):
        for key in (finding.column, *record.places):
            if column := column_behind(origin.report, record, key):
                return record.sheet.name, column.title
    return None


def _lacks_machine(finding: Finding, origin: Origin) -> bool:
    is_unknown = (finding.table, finding.column) == ("routings", "machine") and finding.message.startswith(_NO_MACHINE)
    return is_unknown and bool(origin.tables.get("machines"))


def _remedy(findings: list[Finding], origin: Origin, choices: Choices) -> Option | None:
    first, count = findings[0], len(findings)
    if not first.is_error or not (at := _heading(origin, first)):
        return None
    if any(each.faults for each in origin.settings.values()):
        return None  # they may be its cause
    asked = (each for each in origin.report.asked if each.is_open)
    if any(each.title == at[1] or (not each.sheet and "can mean" in first.message) for each in asked):
        return None  # the answer will do away with them
    if _lacks_machine(first, origin):
        is_slip = any("Did you mean" in each.message for each in findings)
        return None if is_slip and count == 1 else option("Add the machines", accepting(choices, MACHINES))
    if first.column == "quantity" and _NOT_WHOLE in first.message and "whole_units" not in origin.settings:
        return option("Allow fractions", accepting(choices, FRACTIONS))
    record, rows = _record(origin, first), sum(each.sheet.name == at[0] for each in origin.tables[first.table])
    column = TABLES[first.table].by_key.get(first.column or "") if first.table in TABLES else None
    is_optional = bool(record and column and not column.required and column.key in record.places)
    if is_optional and first.column not in _SCOPES and count > rows / 2:
        return option(f'Leave out the column "{at[1]}"', Choice("column", SKIP, *at))
    if not is_optional and count > (rows - 1 if first.table == "orders" else rows / 2):
        return None  # the sheet was misread
    omitted = OR.join(filter(None, (look_up(choices.omitted, *at), FAULTY)))
    return option(f"Leave out {'this row' if count == 1 else f'these {count:,} rows'}", Choice("omit", omitted, *at))
