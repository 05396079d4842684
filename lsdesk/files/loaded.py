"""A problem as it was read: with its findings, and with where it came from."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Self

from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.completion import START
from lsdesk.files.importing.first_plan import Assumed, with_first_plan
from lsdesk.files.importing.importer import Origin
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.saved_mappings import Layouts, layouts_of
from lsdesk.files.importing.sense.errors import Group, grouped
from lsdesk.files.importing.sense.workload import Workload
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.files.project import Project
from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem
from lsdesk.model.validation import validate


@dataclass(frozen=True)
class Loaded:
    problem: Problem
    findings: tuple[Finding, ...]  # what is wrong, and as warnings what was assumed and skipped
    origin: Origin | None = field(default=None, repr=False, compare=False)
    is_partial: bool = False  # a long sheet was wrong throughout, and the problem holds only its first rows
    workload: Workload | None = None  # of the rows that are valid
    paths: tuple[Path, ...] = ()
    choices: Choices = field(default_factory=Choices)
    assumed: Assumed = field(default_factory=dict)  # the settings that `for_first_plan` has added
    project: Project | None = field(default=None, repr=False, compare=False)  # if it came from one
    sheets: list[Sheet] = field(default_factory=list, repr=False, compare=False)
    _as_read: Problem | None = field(default=None, repr=False, compare=False)

    @property
    def report(self) -> Report | None:
        """What became of each sheet and column, if it came from sheets."""
        return self.origin.report if self.origin else None

    @property
    def as_read(self) -> Problem:
        """The problem before any of its settings were changed."""
        return self._as_read or self.problem

    @property
    def stated(self) -> set[str]:
        """The settings that the sheets give."""
        return (
            {key for key, each in self.origin.settings.items() if each.values.get(key) is not None}
            if self.origin
            else set()
        )

    @property
    def project_notes(self) -> list[Finding]:
        """Such as that its plan was damaged."""
        notes = self.project.notes if self.project else ()
        return [Finding("", None, None, note, is_error=False, cell=self.paths[0].name) for note in notes]

    @cached_property
    def layouts(self) -> Layouts:
        return layouts_of(self.sheets)

    @cached_property
    def groups(self) -> list[Group]:
        return grouped(self.findings, self.origin, self.choices)

    def with_settings(self, **changes: object) -> Self:
        """A copy with other settings, checked again."""
        changed = replace(self, problem=self.problem.with_settings(**changes), _as_read=self.as_read)
        if self.is_partial:
            return changed
        if self.origin is None:
            return replace(changed, findings=(*validate(changed.problem), *self.project_notes))
        origin = self.origin.without_settings(changes)
        return replace(changed, findings=origin.placed(validate(changed.problem)), origin=origin)

    def for_first_plan(self, today: date) -> Self:
        """A copy with the settings that the window assumes for sheets. Other files mean what they always did."""
        if self.origin is None:
            return self
        problem, assumed = with_first_plan(self.problem, self.stated, self.workload or Workload(), today)
        if problem.setting("start") != self.problem.setting("start"):  # due dates may have passed since
            return replace(self.with_settings(**assumed), assumed=assumed)
        findings = tuple(each for each in self.findings if "start" not in assumed or each.cell != START)
        return replace(self, problem=problem, findings=findings, assumed=assumed, _as_read=self.as_read)
