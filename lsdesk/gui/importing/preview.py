"""The import preview: what the files come to, what they leave open, and what each sheet and column became."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QSizePolicy,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from lsdesk.files.importing.choices import Choice, Choices, read_mapping, write_mapping
from lsdesk.files.importing.first_plan import assumptions
from lsdesk.files.protection import Inputs
from lsdesk.gui.importing.attempt import Attempt
from lsdesk.gui.importing.figures import Figures
from lsdesk.gui.importing.matters import LOOKS, MatterList, matters_of
from lsdesk.gui.importing.notation import NotationBar
from lsdesk.gui.importing.sheets import SheetPanel, listing
from lsdesk.gui.jobs import Job
from lsdesk.gui.messages import CANCEL, ask
from lsdesk.gui.theme import icon, label
from lsdesk.model.errors import LsdeskError
from lsdesk.model.wording import format_count

_MOST_NOTES = 300
_MAPPINGS = "Mappings (*.json)"
_Button = QDialogButtonBox.StandardButton


class Preview(QDialog):
    def __init__(self, attempt: Attempt, parent: QWidget) -> None:
        super().__init__(parent)
        self.attempt = attempt
        self._wanted = attempt.choices  # ahead of the attempt's while the files are read again
        self._earlier: list[Choices] = []
        self._job: Job | None = None
        self.setWindowTitle("Import preview")
        self.figures, self.status, self.matters = Figures(), label(wrap=True), MatterList()
        self.panel, self.notation = SheetPanel(attempt), NotationBar()
        self.sheets, self.use, self.columns = self.panel.listing, self.panel.use, self.panel.columns
        self.findings = listing("What was assumed and skipped")
        self.findings.setWordWrap(True)
        self.findings.setIconSize(QSize(1, 1) * self.fontMetrics().height())
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel | _Button.RestoreDefaults)
        self.buttons.button(_Button.RestoreDefaults).setText("Forget my choices")
        self.undo, self.mapping = (QPushButton(text, autoDefault=False) for text in ("Undo", "Mapping"))
        self.mapping.setMenu(menu := QMenu(self))
        menu.addAction("Load from a file…", self.load_mapping)
        menu.addAction("Save as a file…", self.save_mapping)
        self._lay_out()

        self.matters.picked.connect(lambda option: self._choose(option.choices))
        self.panel.chosen.connect(self._choose)
        self.notation.picked.connect(lambda topic, value: self._choose([Choice(topic, value)]))
        self.undo.clicked.connect(lambda: self._retry(self._earlier.pop()))
        self.buttons.button(_Button.RestoreDefaults).clicked.connect(lambda: self._change_to(Choices()))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._show(attempt)

    def _lay_out(self) -> None:
        line = self.fontMetrics().height()
        for button in (self.undo, self.mapping):
            self.buttons.addButton(button, QDialogButtonBox.ButtonRole.ResetRole)
        self.matters.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.panel)
        splitter.addWidget(self.findings)
        splitter.setSizes([20 * line, 5 * line])
        first, *others = self.attempt.paths
        name = label(f"{first.name} and {len(others)} more" if others else first.name, scale=1.3, bold=True, wrap=True)
        page = QVBoxLayout(self)
        page.setSpacing(8)
        for widget in (name, self.figures, self.status, self.matters, splitter, self.notation, self.buttons):
            page.addWidget(widget, stretch=widget is splitter)
        room = self.screen().availableSize()
        self.resize(min(82 * line, room.width() - 60), min(52 * line, room.height() - 60))

    def load_mapping(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, "Load a mapping", str(self.attempt.paths[0].parent), _MAPPINGS)
        try:
            if name:
                self._change_to(read_mapping(Path(name)))
        except LsdeskError as error:
            self.status.setText(str(error))

    def save_mapping(self) -> None:
        first = self.attempt.paths[0]
        offered = first.with_name(f"{first.stem} mapping.json")
        name, _ = QFileDialog.getSaveFileName(self, "Save the mapping", str(offered), _MAPPINGS)
        path = Path(name if name.lower().endswith(".json") else f"{name}.json")
        is_unasked = str(path) != str(Path(name)) and path.exists()  # the dialog has asked about another name
        if not name or (is_unasked and ask(self, f"{path.name} exists already.", "Replace it") == CANCEL):
            return
        try:
            Inputs().adding(self.attempt.paths).check_output(path)
            write_mapping(path, self._wanted)
            self.status.setText(f"Saved {path.name}. The command line takes it with --mapping.")
        except LsdeskError as error:
            self.status.setText(str(error))

    def _show(self, attempt: Attempt) -> None:
        self.attempt, self._job = attempt, None
        errors = sum(len(group.findings) for group in attempt.groups if group.is_error)
        self.figures.show_workload(attempt.loaded.workload)
        self.status.setText(self._summary(errors))
        self.matters.show_matters(list(matters_of(attempt)))
        self.notation.show_attempt(attempt, attempt.report.questions)
        self.panel.show_attempt(attempt)
        self._list_notes()
        self.buttons.button(_Button.Ok).setText("Continue" if errors and attempt.is_usable else "Import")
        self.buttons.button(_Button.Ok).setEnabled(attempt.is_usable)
        self.buttons.button(_Button.RestoreDefaults).setEnabled(attempt.choices != Choices())
        self.undo.setEnabled(bool(self._earlier))
        if attempt.is_usable:
            self.buttons.button(_Button.Ok).setDefault(True)

    def _summary(self, errors: int) -> str:
        if asked := sum(each.is_open for each in self.attempt.questions):
            return f"{format_count(asked, 'question')} to answer before the import."
        if self.attempt.loaded.is_partial:
            return "Most rows cannot be read. Correct what the columns are read as, or fix the file."
        problem = self.attempt.loaded.problem
        nouns = {"orders": "order", "routings": "routing row", "machines": "machine", "bookings": "booking"}
        found = ", ".join(
            format_count(len(problem.rows(table)), noun) for table, noun in nouns.items() if problem.rows(table)
        )
        verdict = (
            f"{format_count(errors, 'error')} to fix." if errors else "Your choices are kept for the next such file."
        )
        return f"Found {found or 'no tables'}. {verdict}"

    def _list_notes(self) -> None:
        loaded = self.attempt.loaded
        notes = assumptions(loaded.problem, loaded.assumed)
        notes += (line for group in self.attempt.groups if not group.is_error for line in group.shown)
        self.findings.clear()
        for note in notes[:_MOST_NOTES]:
            self.findings.addItem(QListWidgetItem(icon(*LOOKS["note"]), note))
        if hidden := len(notes[_MOST_NOTES:]):
            self.findings.addItem(f"…and {hidden} more.")
        self.findings.setVisible(bool(notes))

    def _choose(self, chosen: Iterable[Choice]) -> None:
        self._change_to(self._wanted.choosing(chosen))

    def _change_to(self, choices: Choices) -> None:
        self._earlier.append(self._wanted)
        self._retry(choices)

    def _retry(self, choices: Choices) -> None:
        if self._job:
            self._job.abandon()
        self._wanted = choices
        self.status.setText("Reading again…")
        self.buttons.button(_Button.Ok).setEnabled(False)
        self.undo.setEnabled(bool(self._earlier))
        self._job = Job(partial(self.attempt.again, choices), self)
        self._job.succeeded.connect(self._show)
        self._job.failed.connect(self._fall_back)

    def _fall_back(self, error: LsdeskError) -> None:
        self._wanted = self.attempt.choices
        self._show(self.attempt)
        self.status.setText(str(error))
