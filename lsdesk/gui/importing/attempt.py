"""One reading of the files under one set of choices. It runs on a background thread and knows nothing of Qt."""

from dataclasses import dataclass, replace
from pathlib import Path

from lsdesk.files.importing import saved_mappings
from lsdesk.files.importing.choices import Choices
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
    def has_guessed_encoding(self) -> bool:
        return isinstance(self.opened, list) and any(sheet.guessed_encoding for sheet in self.opened)

    @property
    def needs_review(self) -> bool:
        """What the user has accepted once is not put to them again."""
        report = self.loaded.report
        if report is None:
            return False
        return not self.is_usable or any(each.is_error or not self.is_remembered for each in report.findings)

    @property
    def is_usable(self) -> bool:
        """Errors in the data can be fixed in the tables, but not open questions or rows that are missing."""
        report = self.loaded.report
        return not self.loaded.is_partial and not (report and report.questions)

    def again(self, choices: Choices, channel: Channel) -> "Attempt":
        opened = self.opened
        if choices.encoding != self.choices.encoding:
            opened = open_source(self.paths, choices.encoding, _reporter(channel, 0, FILE_SHARE))
        loaded = interpret(opened, choices, self.base, _reporter(channel, FILE_SHARE, 1))
        return replace(self, opened=opened, choices=choices, loaded=loaded)


def first_attempt(paths: list[Path], base: Problem | None, channel: Channel) -> Attempt:
    opened = open_source(paths, None, _reporter(channel, 0, FILE_SHARE))
    layouts = {} if isinstance(opened, Problem) else saved_mappings.layouts_of(opened)
    remembered = saved_mappings.recall(layouts)
    choices = remembered or Choices()
    if choices.encoding:
        opened = open_source(paths, choices.encoding, _reporter(channel, 0, FILE_SHARE))
    loaded = interpret(opened, choices, base, _reporter(channel, FILE_SHARE, 1))
    if choices != Choices():
        note = "read with your choices for the last file that had these titles."
        loaded = replace(loaded, findings=(*loaded.findings, Finding("", None, None, note, False, paths[0].name)))
    return Attempt(paths, base, opened, layouts, choices, loaded, remembered is not None)


def _reporter(channel: Channel, first: float, last: float) -> OnProgress:
    return portion(cancellable(channel.report, channel.stopping.is_set), first, last)
