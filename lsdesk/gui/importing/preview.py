"""The import preview: what each sheet and column became, open to correction."""

from collections import Counter
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from lsdesk.files.importing.choices import MATRIX, SKIP, Choices
from lsdesk.files.importing.report import Report, SheetReport
from lsdesk.gui.importing.attempt import Attempt
from lsdesk.gui.importing.columns import ColumnTable, Picker
from lsdesk.gui.importing.notation import NotationBar
from lsdesk.gui.jobs import Job
from lsdesk.gui.theme import icon, label
from lsdesk.model.errors import LsdeskError
from lsdesk.model.tables import TABLES
from lsdesk.model.wording import format_count

_USES = {
    SKIP: "Not used",
    **{key: table.title for key, table in TABLES.items()},
    MATRIX: "Matrix of times",
    "settings": "Settings",
}
_MOST_FINDINGS = 300
_Button = QDialogButtonBox.StandardButton


class Preview(QDialog):
    def __init__(self, attempt: Attempt, parent: QWidget) -> None:
        super().__init__(parent)
        self.attempt = attempt
        self._wanted = attempt.choices  # ahead of the attempt's while the files are read again
        self._job: Job | None = None
        self.setWindowTitle("Import preview")
        self.status = label(wrap=True)
        self.sheets = _listing("Sheets")
        self.use = Picker(_USES, "Use of the sheet")
        self.columns = ColumnTable()
        self.notation = NotationBar()
        self.findings = _listing("What is wrong, assumed and skipped")
        self.findings.setWordWrap(True)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        self.buttons.button(_Button.RestoreDefaults).setText("Forget my choices")
        self._lay_out()

        self.sheets.currentRowChanged.connect(self._show_sheet)
        self.use.picked.connect(self._use_sheet_as)
        self.columns.meaning_picked.connect(self._read_column_as)
        self.columns.unit_picked.connect(self._set_unit)
        self.notation.picked.connect(lambda topic, value: self._retry(replace(self._wanted, **{topic: value})))
        self.buttons.button(_Button.RestoreDefaults).clicked.connect(lambda: self._retry(Choices()))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._show(attempt)

    def _lay_out(self) -> None:
        line = self.fontMetrics().height()
        self.sheets.setFixedWidth(14 * line)
        use = QHBoxLayout()
        use.addWidget(label("This sheet holds"))
        use.addWidget(self.use)
        use.addStretch()
        sheet = QVBoxLayout()
        sheet.addLayout(use)
        sheet.addWidget(self.columns)
        upper = QHBoxLayout(mapping := QWidget())
        upper.setContentsMargins(0, 0, 0, 4)
        upper.addWidget(self.sheets)
        upper.addLayout(sheet)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(mapping)
        splitter.addWidget(self.findings)
        splitter.setSizes([19 * line, 9 * line])
        first, *others = self.attempt.paths
        name = f"{first.name} and {len(others)} more" if others else first.name
        page = QVBoxLayout(self)
        page.setSpacing(8)
        for widget in (
            label(name, scale=1.3, bold=True, wrap=True),
            self.status,
            self.notation,
            splitter,
            self.buttons,
        ):
            page.addWidget(widget, stretch=widget is splitter)
        room = self.screen().availableSize()
        self.resize(min(82 * line, room.width() - 60), min(47 * line, room.height() - 80))

    @property
    def _report(self) -> Report:
        return self.attempt.loaded.report or Report()

    @property
    def _sheet(self) -> SheetReport:
        return self._report.sheets[self.sheets.currentRow()]

    def _show(self, attempt: Attempt) -> None:
        self.attempt, self._job = attempt, None
        findings, questions = attempt.loaded.findings, self._report.questions
        errors = sum(finding.is_error for finding in findings)
        self.status.setText(self._summary(errors))
        self.notation.show_attempt(attempt, questions)
        self._list_sheets()
        self.findings.clear()
        icons = {True: icon("mdi6.alert-circle", "error"), False: icon("mdi6.information-outline", "info")}
        for finding in findings[:_MOST_FINDINGS]:
            self.findings.addItem(QListWidgetItem(icons[finding.is_error], str(finding)))
        if not findings or len(findings) > _MOST_FINDINGS:
            self.findings.addItem(
                f"…and {len(findings) - _MOST_FINDINGS} more." if findings else "Nothing was assumed."
            )
        self.buttons.button(_Button.Ok).setText("Continue" if errors else "Import")
        self.buttons.button(_Button.Ok).setEnabled(attempt.is_usable)
        self.buttons.button(_Button.RestoreDefaults).setEnabled(attempt.choices != Choices())

    def _summary(self, errors: int) -> str:
        if self._report.questions:
            return "Some values can be read in two ways. Choose which is meant."
        if self.attempt.loaded.is_partial:
            return "Most rows cannot be read. Correct what the columns are read as, or fix the file."
        problem = self.attempt.loaded.problem
        nouns = {"orders": "order", "routings": "routing row", "machines": "machine"}
        found = ", ".join(
            format_count(len(problem.rows(table)), noun) for table, noun in nouns.items() if problem.rows(table)
        )
        verdict = (
            f"{format_count(errors, 'error')} to fix." if errors else "Your choices are kept for the next such file."
        )
        return f"Found {found or 'no tables'}. {verdict}"

    def _list_sheets(self) -> None:
        row, sheets = self.sheets.currentRow(), self._report.sheets
        places = [finding.cell or "" for finding in self.attempt.loaded.findings[:_MOST_FINDINGS] if finding.is_error]
        faulty = [any(f"{place} ".startswith(f"{sheet.name} ") for place in places) for sheet in sheets]
        self.sheets.clear()
        for sheet, is_faulty in zip(sheets, faulty, strict=True):
            use = f"{_USES[sheet.table]}, {format_count(sheet.rows, 'row')}" if sheet.table else _USES[SKIP]
            look = ("check-circle", "good") if sheet.table else ("minus-circle-outline", "disabled")
            name, colour = ("alert-circle", "error") if is_faulty else look
            self.sheets.addItem(QListWidgetItem(icon(f"mdi6.{name}", colour), f"{sheet.name}\n{use}"))
        if row < 0 and sheets:
            row = max(range(len(sheets)), key=lambda n: (faulty[n], bool(sheets[n].table), len(sheets[n].columns)))
        self.sheets.setCurrentRow(min(row, len(sheets) - 1))
        self.use.setEnabled(self.use.isEnabled() and bool(sheets))

    def _show_sheet(self, row: int) -> None:
        if row >= 0:
            self.use.show_value(self._sheet.table)
            # A choice is for a whole sheet, and would undo its division into tables.
            self.use.setEnabled(Counter(each.name for each in self._report.sheets)[self._sheet.name] == 1)
            self.columns.show_sheet(self._sheet, self.attempt.loaded.problem.setting("time_unit"))

    def _use_sheet_as(self, table: str) -> None:
        name = self._sheet.name
        columns = {heading: key for heading, key in self._wanted.columns.items() if heading[0] != name}
        self._retry(replace(self._wanted, sheets={**self._wanted.sheets, name: table}, columns=columns))

    def _read_column_as(self, title: str, key: str) -> None:
        name = self._sheet.name
        is_shared = key == SKIP or (key, self._sheet.table) == ("unit_time", MATRIX)
        kept = {at: each for at, each in self._wanted.columns.items() if is_shared or (at[0], each) != (name, key)}
        self._retry(replace(self._wanted, columns={**kept, (name, title): key}))

    def _set_unit(self, title: str, unit: str) -> None:
        self._retry(replace(self._wanted, units={**self._wanted.units, (self._sheet.name, title): unit}))

    def _retry(self, choices: Choices) -> None:
        if self._job:
            self._job.abandon()
        self._wanted = choices
        self.status.setText("Reading again…")
        self.buttons.button(_Button.Ok).setEnabled(False)
        self._job = Job(partial(self.attempt.again, choices), self)
        self._job.succeeded.connect(self._show)
        self._job.failed.connect(self._fall_back)

    def _fall_back(self, error: LsdeskError) -> None:
        self._wanted = self.attempt.choices
        self._show(self.attempt)
        self.status.setText(str(error))


def _listing(name: str) -> QListWidget:
    listing = QListWidget()
    listing.setAccessibleName(name)
    listing.setSpacing(2)
    listing.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return listing
