"""From sheets to a problem, with every finding placed at its cell."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from lsdesk.files.importing import completion
from lsdesk.files.importing.choices import DETAIL, MATRIX, Choice, Choices, is_meant
from lsdesk.files.importing.description import describe
from lsdesk.files.importing.extraction import Extractor, evidence_in
from lsdesk.files.importing.folding.assembly import add_block, assemble
from lsdesk.files.importing.folding.draft import Draft
from lsdesk.files.importing.layout.blocks import Block
from lsdesk.files.importing.layout.kinds import helpers_of
from lsdesk.files.importing.layout.links import find_links
from lsdesk.files.importing.layout.matrix import name_and_unit
from lsdesk.files.importing.layout.own_layout import newer_table_named
from lsdesk.files.importing.layout.regions import Region, find_regions
from lsdesk.files.importing.layout.selection import select_blocks
from lsdesk.files.importing.layout.shaping import shape
from lsdesk.files.importing.leftovers import take_leftovers
from lsdesk.files.importing.notation import Evidence
from lsdesk.files.importing.parsing.words import name_key
from lsdesk.files.importing.records import Record, Tables
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.settings import find_entries, holds_settings, read_settings
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.files.importing.systems.frepple import is_frepple, rearranged
from lsdesk.files.importing.trials import keep_working_options
from lsdesk.files.importing.vocabulary import is_title, table_named
from lsdesk.files.progress import OnProgress, unheard
from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem
from lsdesk.model.tables import TABLES
from lsdesk.model.validation import validate

_MOST_LISTED = 20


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
    problem, origin = _import(sheets, choices, base, on_progress)

    def read(sample: list[Sheet], tried: Choices) -> tuple[Report, tuple[Finding, ...]]:
        problem, origin = _import(sample, tried, base, unheard)
        findings = validate(replace(problem, tables={**(base.tables if base else {}), **problem.tables}))
        return origin.report, origin.placed(each for each in findings if each.table in problem.tables)

    keep_working_options(origin.report, sheets, choices, read)
    return problem, origin


def _import(
    sheets: list[Sheet], choices: Choices, base: Problem | None, on_progress: OnProgress
) -> tuple[Problem, Origin]:
    report = Report(choices.names_options)
    if is_frepple(sheets, choices):
        sheets, choices = rearranged(sheets, choices, report)
    regions, blocks, choices = _lay_out(sheets, choices, base, report)
    entries = find_entries(regions, report)
    on_progress(0.2)

    extractor = Extractor(
        choices, report, evidence_in(blocks) | Evidence.of(entry.cell for entry in entries if entry.key != "name")
    )
    if base is not None:
        extractor.time_unit, extractor.start = base.setting("time_unit"), base.setting("start")
    settings = read_settings(entries, extractor)
    draft = Draft(base or Problem(), choices, report, extractor.time_unit)
    for done, block in enumerate(blocks, 1):
        add_block(draft, block, extractor.records(block))
        on_progress(0.2 + 0.5 * done / len(blocks))
    assemble(draft)
    details = take_leftovers(draft)
    _refuse_unread_helpers(draft)

    tables: Tables = defaultdict(list, {key: records for key, records in draft.tables.items() if key in TABLES})
    values = {key: record.values.get(key) for key, record in settings.items()}
    if base is not None:
        values = {key: base.settings.get(key) for key in ("time_unit", "start")} | values
    if values.get("start") is None:
        values["start"] = completion.assumed_start(tables, report, date.today())
    describe(regions, draft.blocks, details, extractor)

    problem = Problem().with_settings(**values)
    for table, records in tables.items():
        _drop_helpers(table, records)
        problem = problem.with_rows(table, [record.values for record in records])
    return problem, Origin(report, tables, settings)


def _lay_out(
    sheets: list[Sheet], choices: Choices, base: Problem | None, report: Report, *, may_link: bool = True
) -> tuple[list[Region], list[Block], Choices]:
    """Also returns the choices, with those that the sheets themselves imply."""
    trial = Report(choices.names_options)
    has_machines = bool(base and base.rows("machines")) or any(map(_tells_crews_from_machines, sheets))
    regions = [region for sheet in sheets for region in _regions(sheet, choices, has_machines)]
    shaped = shape(regions, choices.choosing(_known_matrices(regions, choices, base or Problem())), trial)
    blocks = select_blocks(regions, shaped, trial, needs_routings=base is None)
    if may_link and (links := list(find_links(blocks, regions, shaped))):
        for link in links:
            report.ask(link)
        linked = choices.choosing(choice for link in links for choice in link.options[0].choices)
        return _lay_out(sheets, linked, base, report, may_link=False)
    report.findings += trial.findings
    report.asked += trial.asked
    return regions, blocks, shaped


def _known_matrices(regions: list[Region], choices: Choices, base: Problem) -> Iterator[Choice]:
    """An update need not have routings, so a matrix is known only by the machines of the problem that it is for."""
    machines = {name_key(row.get("machine", "")) for row in base.rows("machines")}
    for region in (each for each in regions if each.table in (None, "orders", "products", "routings")):
        named = [each for each in region.titles.values() if machines and name_key(name_and_unit(each)[0]) in machines]
        if not all(map(is_title, named)) and not choices.table_for(region.sheet.name):
            yield Choice("sheet", MATRIX, region.sheet.name)


def _drop_helpers(table: str, records: list[Record]) -> None:
    folded = helpers_of(table) | {"order"} if table == "routings" else helpers_of(table)
    for record in (each for each in records if not folded.isdisjoint(each.values)):
        record.values = {key: value for key, value in record.values.items() if key not in folded}


def _refuse_unread_helpers(draft: Draft) -> None:
    """They are not in the problem, where validation would find them again."""
    for block, records in draft.blocks.items():
        for key in sorted(block.helpers):
            faults = [(each, each.faults.pop(key)) for each in records if each.faults and key in each.faults]
            for record, message in faults[: _MOST_LISTED * draft.is_chosen(block, key)]:
                draft.report.refuse(f"{record.address(key)} ({block.title(key)})", message)
            for record, message in faults[:1]:
                others = f" Likewise in {len(faults) - 1:,} more rows." if len(faults) > 1 else ""
                text = f"in row {record.row}, {message}{others}"
                draft.ask(block, key, text, {DETAIL: f'Do not plan with "{block.title(key)}"'})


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
