"""Reading a problem from any kind of file."""

import gc
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from lsdesk.files.folders import TEXTS, WORKBOOKS
from lsdesk.files.importing import classic, sampling
from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.importer import Origin, import_sheets
from lsdesk.files.importing.sense import check_sense
from lsdesk.files.importing.sense.doubts import FRACTIONS, accepted
from lsdesk.files.importing.sense.errors import apply_remedies, without_faulty
from lsdesk.files.importing.sense.stock import withhold_stock
from lsdesk.files.importing.sense.workload import workload_of
from lsdesk.files.importing.sources import MOST_TEXT_BYTES, read_bytes, read_sheets
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.files.importing.sources.decoding import decode
from lsdesk.files.loaded import Loaded
from lsdesk.files.progress import OnProgress, portion, unheard
from lsdesk.files.project import ENDING, read_project
from lsdesk.model.errors import FileError, Finding
from lsdesk.model.problem import Problem
from lsdesk.model.shop import Shop
from lsdesk.model.validation import examine

__all__ = [
    "FILE_SHARE",
    "READABLE",
    "Loaded",
    "by_sheet_names",
    "interpret",
    "open_source",
    "read_problem",
    "without_collecting",
]

READABLE = (*WORKBOOKS, *TEXTS, ".json", ".lsdesk", ".fjs", ".jsp")

FILE_SHARE = 0.4  # of the time that an import takes, about this much goes on the files themselves
_MOST_ROUNDS = 4  # leaving out a routing row may fault its orders, and leaving out those their reported work


def read_problem(
    source: str | Path | Sequence[str | Path],
    choices: Choices | None = None,
    on_progress: OnProgress = unheard,
) -> Loaded:
    """The problem in a file, in several files or in a folder. Raises FileError if it cannot be read at all."""
    choices, paths = choices or Choices(), tuple(_paths(source))
    if len(paths) == 1 and paths[0].suffix.lower() == ENDING and not paths[0].is_dir():
        project = read_project(paths[0])
        loaded = replace(interpret(project.problem, choices), paths=paths, project=project)
        return replace(loaded, findings=(*loaded.findings, *loaded.project_notes))
    opened = open_source(source, choices.encoding, portion(on_progress, 0, FILE_SHARE))
    choices = by_sheet_names(choices, opened) if isinstance(opened, list) else choices
    loaded = interpret(opened, choices, on_progress=portion(on_progress, FILE_SHARE, 1))
    return replace(loaded, paths=paths)


def by_sheet_names(choices: Choices, sheets: list[Sheet]) -> Choices:
    """A choice may still say "Sheet1" for a sheet that is named after its file."""
    names = {sheet.inner_name.casefold(): sheet.name for sheet in sheets if sheet.inner_name}
    moved = [choice for choice in choices if choice.sheet.casefold() in names]
    renamed = (choice._replace(sheet=names[choice.sheet.casefold()]) for choice in moved)
    return choices.choosing([*(choice._replace(value=None) for choice in moved), *renamed])


def _paths(source: str | Path | Sequence[str | Path]) -> list[Path]:
    return [Path(source)] if isinstance(source, str | Path) else list(map(Path, source))


@contextmanager
def without_collecting() -> Iterator[None]:
    """An import makes a million objects and no cycles, and looking for cycles would take a quarter of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@without_collecting()
def open_source(
    source: str | Path | Sequence[str | Path], encoding: str | None, on_progress: OnProgress
) -> Problem | list[Sheet]:
    """The first half of `read_problem`. A preview keeps the sheets, to interpret them again with other choices."""
    paths = _paths(source)
    for path in paths:
        if (problem := _whole_problem(path, encoding)) is not None:
            if len(paths) > 1:
                raise FileError(f'"{path.name}" holds a whole problem. Open it without other files.')
            return problem
    return read_sheets(paths, encoding, on_progress, with_results=False)


@without_collecting()
def interpret(
    opened: Problem | list[Sheet],
    choices: Choices,
    base: Problem | None = None,
    on_progress: OnProgress = unheard,
    *,
    check: bool = True,
) -> Loaded:
    """With a `base`, the problem holds only the tables found, and is checked as if the others were those of `base`.

    Without `check`, the findings are only those of reading the cells.
    """
    if isinstance(opened, Problem):
        shop, found = examine(opened) if check else (None, [])
        return Loaded(opened, tuple(found), workload=workload_of(shop) if shop else None, choices=choices)
    if check and without_faulty(choices) == choices and any(len(sheet.rows) > sampling.LONG for sheet in opened):
        trial = _from_sheets(sampling.sampled(opened), choices, base, unheard, check)
        if trial.origin and (findings := sampling.verdict(opened, trial.origin, trial.findings)):
            return replace(trial, findings=findings, is_partial=True, workload=None, sheets=opened)
    return _from_sheets(opened, choices, base, on_progress, check)


def _from_sheets(
    sheets: list[Sheet], choices: Choices, base: Problem | None, on_progress: OnProgress, check: bool
) -> Loaded:
    by_values = without_faulty(choices)
    problem, origin = import_sheets(sheets, by_values, base, on_progress)
    if withhold_stock(origin, choices, base or Problem()):
        problem = _with_tables(problem, origin)
    if FRACTIONS in accepted(choices) and "whole_units" not in origin.settings:
        problem = problem.with_settings(whole_units=False)
    on_progress(0.8)
    has_remedies = by_values != choices or bool(choices.accept)
    shop, findings = _examined(problem, base) if check or has_remedies else (None, [])
    for _ in range(_MOST_ROUNDS * has_remedies):
        if not apply_remedies(origin.placed(findings), origin, choices):
            break
        problem = _with_tables(problem, origin)
        shop, findings = _examined(problem, base)
    workload = None
    if check and shop:
        workload = replace(workload_of(shop), faulty=max(0, len(problem.rows("orders")) - len(shop.orders)))
        check_sense(shop, workload, origin, choices)
    return Loaded(problem, origin.placed(findings * check), origin, workload=workload, choices=choices, sheets=sheets)


def _with_tables(problem: Problem, origin: Origin) -> Problem:
    for table, records in origin.tables.items():
        problem = problem.with_rows(table, [record.values for record in records])
    return problem


def _examined(problem: Problem, base: Problem | None) -> tuple[Shop | None, list[Finding]]:
    if base is None:
        return examine(problem)
    shop, findings = examine(replace(problem, tables={**base.tables, **problem.tables}))
    return shop, [each for each in findings if each.table in problem.tables]


def _whole_problem(path: Path, encoding: str | None) -> Problem | None:
    """None for what has to be read as sheets."""
    ending = path.suffix.lower()
    if path.is_dir() or ending in (*WORKBOOKS, ".csv", ".tsv"):
        return None
    if ending == ENDING:
        return read_project(path).problem
    content = read_bytes(path, MOST_TEXT_BYTES)
    if ending == ".json":
        return _from_json(path.name, decode(path.name, content, encoding)[0])
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    if ending in (".fjs", ".jsp") or classic.is_instance(text):
        return classic.read_instance(path.name, text, flexible=ending == ".fjs")
    if ending not in (*TEXTS, ".xltx", ".xltm", ".xlsb", ".xml", ".htm", ".html", ".mht", ".mhtml", ".tab", ".dat", ""):
        raise FileError(f'lsdesk does not read {ending} files such as "{path.name}". It reads {", ".join(READABLE)}.')
    return None


def _from_json(name: str, text: str) -> Problem:
    try:
        return Problem.from_dict(json.loads(text, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise FileError(f'"{name}" is damaged, or is not JSON: {error.msg.lower()} ({where}).') from error
    except (ValueError, RecursionError, FileError) as error:
        raise FileError(f'"{name}" cannot be read. {error}') from error


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise ValueError(f'It gives "{key}" twice in one object. Keep one.')
            seen.add(key)
    return found
