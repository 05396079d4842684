"""One reading of the files under one set of choices. It runs on a background thread and knows nothing of Qt."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from lsdesk.files.importing import saved_mappings
from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.questions import Question
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sense.errors import Group
from lsdesk.files.importing.sense.stock import is_about_stock
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.files.progress import OnProgress, cancellable, portion
from lsdesk.files.reading import FILE_SHARE, Loaded, interpret, open_source
from lsdesk.gui.jobs import Channel
from lsdesk.model.errors import Finding
from lsdesk.model.problem import Problem


@dataclass(frozen=True)
class Attempt:
    paths: list[Path]
    base: Problem | None
    opened: Problem | list[Sheet]
    layouts: saved_mappings.Layouts
    choices: Choices
    loaded: Loaded
    is_remembered: bool

    @property
    def report(self) -> Report:
        return self.loaded.report or Report()

    @property
    def questions(self) -> list[Question]:
        """The open ones first. On the stock, the window assumes nothing."""
        asked = (
            replace(each, text=f"{each.text} Should it?", is_open=True) if is_about_stock(each) else each
            for each in self.report.asked
        )
        return sorted(asked, key=lambda each: not each.is_open)

    @property
    def groups(self) -> list[Group]:
        """The findings that are not questions."""
        asked = set(map(self.report.finding_for, self.report.asked))
        return [group for group in self.loaded.groups if group.findings[0] not in asked]

    @property
    def has_guessed_encoding(self) -> bool:
        return isinstance(self.opened, list) and any(sheet.guessed_encoding for sheet in self.opened)

    @property
    def needs_review(self) -> bool:
        """What the user has accepted once is not put to them again."""
        return not self.is_usable or any(each.is_error or not self.is_remembered for each in self.report.findings)

    @property
    def is_usable(self) -> bool:
        """Errors in the data can be fixed in the tables, but not open questions or rows that are missing."""
        return not self.loaded.is_partial and not any(each.is_open for each in self.questions)

    def again(self, choices: Choices, channel: Channel) -> "Attempt":
        opened = self.opened
        if choices.encoding != self.choices.encoding:
            opened = open_source(self.paths, choices.encoding, _reporter(channel, 0, FILE_SHARE))
        loaded = _load(self.paths, opened, choices, self.base, channel)
        return replace(self, opened=opened, choices=choices, loaded=loaded)


def first_attempt(paths: list[Path], base: Problem | None, given: Choices | None, channel: Channel) -> Attempt:
    opened = open_source(paths, None, _reporter(channel, 0, FILE_SHARE))
    layouts = {} if isinstance(opened, Problem) else saved_mappings.layouts_of(opened)
    remembered = saved_mappings.recall(layouts) if given is None else replace(given, names_options=False)
    choices = remembered or Choices()
    if choices.encoding:
        opened = open_source(paths, choices.encoding, _reporter(channel, 0, FILE_SHARE))
    loaded = _load(paths, opened, choices, base, channel)
    if given is None and choices != Choices():
        note = "read with your choices for the last file that had these titles."
        loaded = replace(loaded, findings=(*loaded.findings, Finding("", None, None, note, False, paths[0].name)))
    return Attempt(paths, base, opened, layouts, choices, loaded, remembered is not None)


def _load(
    paths: list[Path], opened: Problem | list[Sheet], choices: Choices, base: Problem | None, channel: Channel
) -> Loaded:
    loaded = replace(interpret(opened, choices, base, _reporter(channel, FILE_SHARE, 1)), paths=tuple(paths))
    return loaded.for_first_plan(date.today()) if base is None else loaded


def _reporter(channel: Channel, first: float, last: float) -> OnProgress:
    return portion(cancellable(channel.report, channel.stopping.is_set), first, last)
