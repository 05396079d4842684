"""Trying each answer before it is offered, so that no hint leads to another error."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from lsdesk.files.importing.choices import DETAIL, SKIP, Choices
from lsdesk.files.importing.layout.kinds import DECLARED
from lsdesk.files.importing.questions import Option, Question
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Sheet
from lsdesk.model.errors import FileError, Finding

_ROWS = 300  # of each sheet
_FEWEST_TRIALS, _MOST_TRIALS = 4, 24
_MOST_CELLS = 100_000  # that all trials together read. What is not tried is offered only where an answer is needed.

Read = Callable[[list[Sheet], Choices], tuple[Report, tuple[Finding, ...]]]


def keep_working_options(report: Report, sheets: list[Sheet], choices: Choices, read: Read) -> None:
    """`read` imports and validates. Only options that give a sheet or a column a new use can fail."""
    doubtful = [
        (question, option)
        for question in sorted(report.asked, key=lambda each: not each.is_open)
        for option in question.options[not question.is_open :]
        if any(each.kind in ("sheet", "column") and each.value not in (SKIP, DETAIL) for each in option.choices)
    ]
    if not doubtful:
        return
    sample = [replace(each, rows=dict(islice(each.rows.items(), _ROWS))) for each in sheets]
    cells = sum(len(row) for sheet in sample for row in sheet.rows.values())
    most = max(_FEWEST_TRIALS, min(_MOST_TRIALS, _MOST_CELLS // cells))
    trial = _Trial(sample, choices, read, is_whole=all(len(sheet.rows) <= _ROWS for sheet in sheets))
    failing = {each for each in doubtful[:most] if not trial.works(*each)}
    failing |= {each for each in doubtful[most:] if not each[0].is_open}
    for question in dict.fromkeys(question for question, _ in doubtful):
        options = tuple(option for option in question.options if (question, option) not in failing)
        if options != question.options:
            report.revise(question, replace(question, options=options))


class _Trial:
    def __init__(self, sheets: list[Sheet], choices: Choices, read: Read, is_whole: bool) -> None:
        self._sheets, self._choices, self._read, self._is_whole = sheets, choices, read, is_whole
        self._before = self._errors(*read(sheets, choices))

    def works(self, question: Question, option: Option) -> bool:
        """It may bring a few wrong rows to light, but not make most of them wrong or leave a column missing."""
        try:
            report, findings = self._read(self._sheets, self._choices.choosing(option.choices))
        except FileError:
            return False
        errors = self._errors(report, findings)
        new = [errors[text] for text in errors.keys() - self._before.keys()]
        own = [sheet for sheet in report.sheets if sheet.name == question.sheet]
        is_used = any(sheet.table for sheet in own)
        is_misshapen = any(each.cell == question.sheet for each in new)
        faulty = {(each.table, each.row) for each in new if (each.cell or "").startswith(f"{question.sheet} ")}
        return is_used and not is_misshapen and 2 * len(faulty) < max(1, sum(sheet.rows for sheet in own))

    def _errors(self, report: Report, findings: tuple[Finding, ...]) -> dict[str, Finding]:
        """Without further questions on columns, and without names that the rest of a long sheet may have."""
        asked = {report.finding_for(each) for each in report.asked if each.title}
        errors = (each for each in findings if each.is_error and each not in asked)
        return {str(each): each for each in errors if self._is_whole or not _is_reference(each)}


def _is_reference(finding: Finding) -> bool:
    column = DECLARED[finding.table].by_key.get(finding.column or "") if finding.table in DECLARED else None
    return bool(column and column.refers_to)
