"""From sheets to a problem, with every finding placed at its cell."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from lsdesk.files.importing import completion, names
from lsdesk.files.importing.alternatives import one_machine_a_row
from lsdesk.files.importing.choices import Choices, is_meant
from lsdesk.files.importing.description import describe
from lsdesk.files.importing.extraction import Extractor, evidence_in
from lsdesk.files.importing.layout.own_layout import newer_table_named
from lsdesk.files.importing.layout.regions import Region, find_regions
from lsdesk.files.importing.layout.selection import select_blocks
from lsdesk.files.importing.notation import Evidence
from lsdesk.files.importing.records import Record, Tables
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.settings import find_entries, holds_settings, read_settings
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.files.importing.steps import add_setups
from lsdesk.files.importing.vocabulary import table_named
from lsdesk.files.progress import OnProgress
from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem


@dataclass(frozen=True)
class Origin:
    """Where a problem's values came from."""

    report: Report
    tables: Tables
    settings: dict[str, Record]

    def placed(self, findings: Iterable[Finding]) -> tuple[Finding, ...]:
        """The importer's own findings and validation's `findings`, errors first, with one error to a cell."""
        faults = list(self._faults())
        explained = {(fault.table, fault.row, fault.column) for fault in faults}
        is_misshapen = any(finding.is_error for finding in self.report.findings)
        others = [
            self._at_its_cell(finding)
            for finding in findings
            if (finding.table, finding.row, finding.column) not in explained
            and not (is_misshapen and finding.row is None and finding.column is None)
        ]
        sheets = {sheet.name: index for index, sheet in enumerate(self.report.sheets)}

        def position(finding: Finding) -> tuple[int, ...]:
            if (record := self._record(finding)) is None:
                return (not finding.is_error,)
            column = record.places.get(finding.column or "", 0)
            return not finding.is_error, sheets.get(record.sheet.name, 0), record.row, column

        distinct = {str(finding): finding for finding in (*self.report.findings, *faults, *others)}
        return tuple(sorted(distinct.values(), key=position))

    def without_settings(self, keys: Collection[str]) -> "Origin":
        """For a problem in which these settings no longer come from the file."""
        findings = [each for each in self.report.findings if "start" not in keys or each.cell != completion.START]
        settings = {key: record for key, record in self.settings.items() if key not in keys}
        return Origin(replace(self.report, findings=findings), self.tables, settings)

    def _faults(self) -> Iterator[Finding]:
        rows: list[tuple[str, int | None, Record]] = [("settings", None, each) for each in self.settings.values()]
        rows += ((table, row, each) for table, records in self.tables.items() for row, each in enumerate(records))
        for table, row, record in rows:
            for key, message in (record.faults or {}).items():
                yield Finding(table, row, key, message, cell=record.address(key))

    def _record(self, finding: Finding) -> Record | None:
        if finding.table == "settings":
            return self.settings.get(finding.column or "")
        return None if finding.row is None else self.tables[finding.table][finding.row]

    def _at_its_cell(self, finding: Finding) -> Finding:
        record = self._record(finding)
        return replace(finding, cell=record.address(finding.column)) if record else finding


def import_sheets(
    sheets: list[Sheet], choices: Choices, base: Problem | None, on_progress: OnProgress
) -> tuple[Problem, Origin]:
    """With a `base`, the sheets are an update to it: they may use its names, its time unit and its start."""
    report = Report(choices.names_options)
    has_machines = bool(base and base.rows("machines")) or any(map(_tells_crews_from_machines, sheets))
    regions = [region for sheet in sheets for region in _regions(sheet, choices, has_machines)]
    blocks = select_blocks(regions, choices, report, needs_routings=base is None)
    entries = find_entries(regions, report)
    on_progress(0.2)

    extractor = Extractor(
        choices, report, evidence_in(blocks) | Evidence.of(entry.cell for entry in entries if entry.key != "name")
    )
    if base is not None:
        extractor.time_unit, extractor.start = base.setting("time_unit"), base.setting("start")
    settings = read_settings(entries, extractor)
    tables: Tables = defaultdict(list)
    read = {}
    for done, block in enumerate(blocks, 1):
        if block.is_supplement:
            read[block] = extractor.records(block)
            add_setups(tables["routings"], read[block])
        else:
            read[block] = completion.complete_block(block, extractor.records(block), extractor.time_unit, report)
            tables[block.table] += read[block]
        on_progress(0.2 + 0.5 * done / len(blocks))

    tables["routings"] = one_machine_a_row(tables, report)
    names.unify_definitions(tables)
    if base is None or not base.rows("machines"):
        completion.complete_machines(tables, report)
    for record in tables["routings"]:
        record.values.pop("group", None)
    if any("step" in block.fixed for block in blocks):
        tables["routings"].sort(key=lambda record: record.row)
    completion.complete_calendars(tables, report)
    completion.complete_absences(tables)
    names.match_references(tables, base or Problem())
    completion.name_orders(tables, report)
    values = {key: record.values.get(key) for key, record in settings.items()}
    if base is not None:
        values = {key: base.settings.get(key) for key in ("time_unit", "start")} | values
    if values.get("start") is None:
        values["start"] = completion.assumed_start(tables, report, date.today())
    describe(regions, read, extractor)

    problem = Problem().with_settings(**values)
    for table, records in tables.items():
        problem = problem.with_rows(table, [record.values for record in records])
    return problem, Origin(report, tables, settings)


def unmatched(choices: Choices, report: Report) -> list[str]:
    """The sheets and titles that `choices` speak of and that the file does not have."""
    sheets = [name for name in choices.sheets if not any(is_meant((name, ""), each.name, "") for each in report.sheets)]
    return sheets + [
        heading[1]
        for heading in (*choices.columns, *choices.units, *choices.omitted, *choices.kept, *choices.lookups)
        if not any(is_meant(heading, sheet.name, column.title) for sheet in report.sheets for column in sheet.columns)
    ]


def _tells_crews_from_machines(sheet: Sheet) -> bool:
    named = newer_table_named(sheet.name) or table_named(sheet.name)[0]
    return named in ("machines", "needs")


def _regions(sheet: Sheet, choices: Choices, has_machines: bool) -> list[Region]:
    regions = find_regions(sheet, choices, has_machines=has_machines)
    for region in regions:
        if region.table is None and holds_settings(sheet):
            region.table, region.titles, region.above = "settings", {}, []
            region.rows = list(sheet.rows.items())
    return regions
