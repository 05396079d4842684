"""Reading a project's sources again, and newer files in their place or beside them."""

import os
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import filterfalse
from pathlib import Path

from lsdesk.editing.dependents import FACTS
from lsdesk.editing.merge import columns_in
from lsdesk.editing.units import clock_of, on_clock
from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.completion import START
from lsdesk.files.importing.saved_mappings import Layouts, layouts_of
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.files.progress import OnProgress, portion, unheard
from lsdesk.files.reading import FILE_SHARE, Loaded, interpret, open_source
from lsdesk.files.source import Source, full_path
from lsdesk.model.errors import FileError, Finding
from lsdesk.model.problem import Problem
from lsdesk.model.tables import TABLES
from lsdesk.model.wording import format_some
from lsdesk.refresh.placing import Placed, choices_for, placed

Paths = tuple[Path, ...]

# A file lists these in full, so a newer file supplies them alone. The rows of other tables add up over the files.
_LISTS = frozenset({"orders", "deliveries", "reported"})


@dataclass(frozen=True)
class Request:
    sources: tuple[Source, ...]
    given: Paths = ()  # newer files
    flags: Choices = field(default_factory=Choices)  # overrule the mapping of the given files, or else of all
    answers: Mapping[Paths, Choices] = field(default_factory=dict)  # take the place of these files' mapping


@dataclass(frozen=True)
class Reading:
    source: Source  # as it is now, or as it last was if it was not read
    is_given: bool = False
    is_familiar: bool = True
    missing: Paths = ()
    error: str = ""  # why it cannot be opened
    loaded: Loaded | None = None
    base: Problem | None = None  # whose names and clock it was read with
    warnings: tuple[Finding, ...] = ()  # those that the user has not had before

    @property
    def doubts(self) -> list[Finding]:
        """What keeps the importer from saying what the file means. A wrong cell is no doubt: it can be fixed here."""
        if not (self.loaded and (report := self.loaded.report)):
            return []
        return [each for each in (self.loaded.findings if report.questions else report.findings) if each.is_error]

    @property
    def is_unread(self) -> bool:
        return bool(self.missing or self.error or self.doubts)

    @property
    def columns(self) -> dict[str, Set[str]]:
        """By table, the columns that the file has, be they filled or not."""
        if self.loaded is None or self.is_unread:
            return {table: set(columns_in(rows)) for table, rows in self.source.last_read.tables.items()}
        problem, origin = self.loaded.as_read, self.loaded.origin
        columns: dict[str, Set[str]] = {table: set(columns_in(rows)) for table, rows in problem.tables.items()}
        if origin is None:  # a whole problem says all that there is to say
            return {key: table.by_key.keys() for key, table in TABLES.items()} if problem.rows("routings") else columns
        for sheet in origin.report.sheets:
            if sheet.table in TABLES:
                keys = {column.key for column in sheet.columns if column.key}
                columns[sheet.table] = keys | columns.get(sheet.table, set())
        return columns


def first_source(loaded: Loaded) -> Source:
    """For a project that begins with what was `loaded`."""
    return _as_loaded(Source(tuple(map(full_path, loaded.paths)), Problem()), loaded)


def read_again(request: Request, problem: Problem, on_progress: OnProgress = unheard) -> list[Reading]:
    """One for each source that the project has from now on, the oldest first. Raises FileError for a given file."""

    @cache
    def opened(paths: Paths, encoding: str | None) -> tuple[Problem | list[Sheet], Layouts]:
        content = open_source(paths, encoding, portion(on_progress, 0, FILE_SHARE))
        return content, {} if isinstance(content, Problem) else layouts_of(content)

    def read(each: Placed, known: Problem) -> Reading:
        source, reading = each.source, Reading(*each)
        missing = tuple(filterfalse(os.path.exists, source.paths))
        if missing or not source.paths:
            return replace(reading, missing=missing)
        flags = request.flags if not request.given or not set(given).isdisjoint(source.paths) else Choices()
        answers = request.answers.get(source.paths)
        try:
            content, layouts = opened(
                source.paths, flags.encoding or (source.choices if answers is None else answers).encoding
            )
            choices = (choices_for(source, layouts) if answers is None else answers).choosing(flags)
            base = None if source.is_whole else _on_clock_of(source, known)
            choices = replace(choices, names_options=request.flags.names_options)
            loaded = interpret(content, choices, base, portion(on_progress, FILE_SHARE, 1), check=False)
        except FileError as error:
            return replace(reading, error=str(error))
        reading = _taken_in(replace(reading, loaded=loaded, base=base))
        return reading if answers is None else replace(reading, is_familiar=True, warnings=())  # seen in the preview

    sources, given = [Placed(source) for source in request.sources], tuple(dict.fromkeys(map(full_path, request.given)))
    for path in given:
        content, layouts = opened((path,), request.flags.encoding)
        sources = placed(sources, path, content if isinstance(content, Problem) else layouts, given)
    readings: list[Reading] = []
    for each in sources:
        readings.append(read(each, _with_new_names(problem, readings)))
    return _superseded(readings)


def _taken_in(reading: Reading) -> Reading:
    """A table that the file no longer has at all is left as it was: a lost sheet must not empty it."""
    source, loaded = reading.source, reading.loaded
    if loaded is None or reading.doubts:
        return reading
    if not (present := reading.columns):
        return replace(reading, error=f"{source.name} has no table that lsdesk knows.")
    warnings = [each for each in _warnings(loaded) if _gist(each) not in source.warned]
    lost = [table for table in source.last_read.tables if table in TABLES and table not in present]
    if titles := [TABLES[table].title for table in lost if table not in FACTS]:
        message = f"it no longer has {format_some(titles, 5)}. Those rows stay as they are."
        warnings.insert(0, Finding("", None, None, message, is_error=False, cell=source.name))
    newer = _as_loaded(source, loaded)
    before = on_clock(source.last_read, clock_of(newer.last_read))
    tables = {**newer.last_read.tables, **{table: before.rows(table) for table in lost}}
    newer = replace(newer, last_read=replace(newer.last_read, tables=tables))
    return replace(reading, source=_without(newer, source.superseded), warnings=tuple(warnings))


def _superseded(readings: Sequence[Reading]) -> list[Reading]:
    """A source that has nothing left to supply is forgotten."""
    taken = {table for each in readings if each.is_given and not each.doubts for table in _LISTS & each.columns.keys()}
    left = (each if each.is_given else replace(each, source=_without(each.source, taken)) for each in readings)
    return [each for each in left if each.source.last_read.tables or not each.source.superseded]


def _without(source: Source, tables: Set[str]) -> Source:
    kept = {table: rows for table, rows in source.last_read.tables.items() if table not in tables}
    superseded = source.superseded | tables if len(kept) < len(source.last_read.tables) else source.superseded
    return replace(source, last_read=replace(source.last_read, tables=kept), superseded=superseded)


def _as_loaded(source: Source, loaded: Loaded) -> Source:
    """A start that the importer has assumed may be another tomorrow, and would shift the times that count from it."""
    is_stated = loaded.origin is None or "start" in loaded.stated
    return replace(
        source,
        last_read=loaded.as_read if is_stated else loaded.as_read.with_settings(start=None),
        choices=replace(loaded.choices, names_options=False),
        layouts=loaded.layouts,
        warned=frozenset(map(_gist, _warnings(loaded))),
    )


def _warnings(loaded: Loaded) -> list[Finding]:
    findings = loaded.report.findings if loaded.report else ()
    return [each for each in findings if not each.is_error and each.cell != START]


def _gist(warning: Finding) -> str:
    """Its first sentence: on the command line, flags follow."""
    return warning.message.splitlines()[0].partition(". ")[0].removesuffix(".")


def _on_clock_of(source: Source, problem: Problem) -> Problem:
    """A plain number in the file keeps its meaning when the project's time unit changes."""
    unit = source.last_read.settings.get("time_unit")
    return on_clock(problem, replace(clock_of(problem), unit=clock_of(source.last_read).unit)) if unit else problem


def _with_new_names(problem: Problem, readings: Sequence[Reading]) -> Problem:
    """So that a file can speak of the orders and products that an earlier one has just brought."""
    for newer in (each.source.last_read for each in readings):
        for table, key in (("orders", "order"), ("routings", "product")):
            known = {str(row.get(key)) for row in problem.rows(table)}
            if added := [row for row in newer.rows(table) if str(row.get(key)) not in known]:
                problem = replace(problem, tables={**problem.tables, table: (*problem.rows(table), *added)})
    return problem
