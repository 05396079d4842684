"""Reading a problem from any kind of file."""

import gc
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from lsdesk.files.folders import TEXTS, WORKBOOKS
from lsdesk.files.importing import classic, sampling
from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.importer import Origin, import_sheets
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources import MOST_TEXT_BYTES, read_bytes, read_sheets
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.files.importing.sources.decoding import decode
from lsdesk.files.progress import OnProgress, portion, unheard
from lsdesk.files.project import read_project
from lsdesk.model.errors import FileError, Finding
from lsdesk.model.problem import Problem
from lsdesk.model.validation import validate

READABLE = (*WORKBOOKS, *TEXTS, ".json", ".lsdesk", ".fjs", ".jsp")

FILE_SHARE = 0.4  # of the time that an import takes, about this much goes on the files themselves


@dataclass(frozen=True)
class Loaded:
    problem: Problem
    findings: tuple[Finding, ...]  # what is wrong, and as warnings what was assumed and skipped
    origin: Origin | None = field(default=None, repr=False, compare=False)
    is_partial: bool = False  # a long sheet was wrong throughout, and the problem holds only its first rows

    @property
    def report(self) -> Report | None:
        """What became of each sheet and column, if it came from sheets."""
        return self.origin.report if self.origin else None

    def with_settings(self, **changes: object) -> Self:
        """A copy with other settings, checked again."""
        problem = self.problem.with_settings(**changes)
        if self.is_partial:
            return replace(self, problem=problem)
        if self.origin is None:
            return replace(self, problem=problem, findings=tuple(validate(problem)))
        origin = self.origin.without_settings(changes)
        return replace(self, problem=problem, findings=origin.placed(validate(problem)), origin=origin)


def read_problem(
    source: str | Path | Sequence[str | Path],
    choices: Choices | None = None,
    on_progress: OnProgress = unheard,
) -> Loaded:
    """The problem in a file, in several files or in a folder. Raises FileError if it cannot be read at all."""
    choices = choices or Choices()
    opened = open_source(source, choices.encoding, portion(on_progress, 0, FILE_SHARE))
    return interpret(opened, choices, on_progress=portion(on_progress, FILE_SHARE, 1))


@contextmanager
def _without_collecting() -> Iterator[None]:
    """An import makes a million objects and no cycles, and looking for cycles would take a quarter of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def open_source(
    source: str | Path | Sequence[str | Path], encoding: str | None, on_progress: OnProgress
) -> Problem | list[Sheet]:
    """The first half of `read_problem`. A preview keeps the sheets, to interpret them again with other choices."""
    paths = [Path(source)] if isinstance(source, str | Path) else list(map(Path, source))
    for path in paths:
        if (problem := _whole_problem(path, encoding)) is not None:
            if len(paths) > 1:
                raise FileError(f'"{path.name}" holds a whole problem. Open it without other files.')
            return problem
    return read_sheets(paths, encoding, on_progress, with_results=False)


@_without_collecting()
def interpret(
    opened: Problem | list[Sheet],
    choices: Choices,
    base: Problem | None = None,
    on_progress: OnProgress = unheard,
) -> Loaded:
    """With a `base`, the problem holds only the tables found, and is checked as if the others were those of `base`."""
    if isinstance(opened, Problem):
        return Loaded(opened, tuple(validate(opened)))
    if any(len(sheet.rows) > sampling.LONG for sheet in opened):
        trial = _from_sheets(sampling.sampled(opened), choices, base, unheard)
        if trial.origin and (findings := sampling.verdict(opened, trial.origin, trial.findings)):
            return replace(trial, findings=findings, is_partial=True)
    return _from_sheets(opened, choices, base, on_progress)


def _from_sheets(sheets: list[Sheet], choices: Choices, base: Problem | None, on_progress: OnProgress) -> Loaded:
    problem, origin = import_sheets(sheets, choices, base, on_progress)
    on_progress(0.8)
    if base is None:
        return Loaded(problem, origin.placed(validate(problem)), origin)
    findings = validate(replace(problem, tables={**base.tables, **problem.tables}))
    return Loaded(problem, origin.placed(each for each in findings if each.table in problem.tables), origin)


def _whole_problem(path: Path, encoding: str | None) -> Problem | None:
    """None for what has to be read as sheets."""
    ending = path.suffix.lower()
    if path.is_dir() or ending in (*WORKBOOKS, ".csv", ".tsv"):
        return None
    if ending == ".lsdesk":
        return read_project(path).problem
    content = read_bytes(path, MOST_TEXT_BYTES)
    if ending == ".json":
        return _from_json(path.name, decode(path.name, content, encoding)[0])
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    if ending in (".fjs", ".jsp") or classic.is_instance(text):
        return classic.read_instance(path.name, text, flexible=ending == ".fjs")
    if ending not in (*TEXTS, ".xltx", ".xltm", ".xlsb", ".xml", ".htm", ".html", ".tab", ".dat", ""):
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
