"""Finding out from its first rows that a long sheet is wrong throughout, in place of listing 200,000 errors slowly."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import islice

from lsdesk.files.importing.importer import Origin
from lsdesk.files.importing.notation import Evidence
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.model.errors import Finding
from lsdesk.model.tables import TABLES

LONG = 20_000  # rows
SAMPLE = 1000


def sampled(sheets: list[Sheet]) -> list[Sheet]:
    return [
        replace(sheet, rows=dict(islice(sheet.rows.items(), SAMPLE))) if len(sheet.rows) > LONG else sheet
        for sheet in sheets
    ]


def verdict(sheets: list[Sheet], origin: Origin, findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """What there is to say of `sheets` if their sample, which gave `findings`, condemns them. Else nothing."""
    long = {sheet.name: sheet for sheet in sheets if len(sheet.rows) > LONG}
    whole = {
        table
        for table, records in origin.tables.items()
        if records and all(each.sheet.name not in long for each in records)
    }
    certain = [finding for finding in findings if _holds_for_all_rows(finding, whole)]
    faulty = {(each.table, each.row) for each in certain if each.is_error and each.row is not None}
    counts = Counter(origin.tables[table][row].sheet.name for table, row in faulty)
    condemned = [name for name in long if counts[name] > SAMPLE / 4]
    if not condemned or _may_settle(long.values(), origin.report.questions):
        return ()
    message = (
        f"so many of its first {SAMPLE:,} rows are wrong that the others were not read. Fix these, and their like."
    )
    return *(Finding(name, None, None, message, cell=name) for name in condemned), *certain


def _holds_for_all_rows(finding: Finding, whole: Collection[str]) -> bool:
    """A name that seems unknown may stand further down."""
    column = TABLES[finding.table].by_key.get(finding.column or "") if finding.table in TABLES else None
    return column is None or all(table in whole for table, _ in column.refers_to[:1])


def _may_settle(sheets: Iterable[Sheet], questions: Collection[str]) -> bool:
    if "decimal" not in questions and "dates" not in questions:
        return False
    evidence = Evidence.of(cell for sheet in sheets for cells in sheet.rows.values() for cell in cells.values())
    return bool(("decimal" in questions and evidence.decimals) or ("dates" in questions and evidence.day_orders))
