"""The middle of the preview: the sheets, and what each column of the selected one was read as."""

from collections import Counter

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QMenu, QPushButton, QVBoxLayout, QWidget

from lsdesk.files.importing.choices import DETAIL, MATRIX, OR, SKIP, Choice
from lsdesk.files.importing.layout.kinds import KINDS
from lsdesk.files.importing.report import SheetReport
from lsdesk.gui.importing.attempt import Attempt
from lsdesk.gui.importing.columns import ColumnTable, Picker
from lsdesk.gui.importing.matters import LOOKS
from lsdesk.gui.importing.rules import ConstantDialog, FilterDialog, LookupDialog, RuleDialog
from lsdesk.gui.theme import icon, label
from lsdesk.model.wording import format_count

_USES = {SKIP: "Not used", **KINDS, MATRIX: "Matrix of times", "settings": "Settings"}
_URGENCY = ("unused", "settled", "assumed", "error", "open")


class SheetPanel(QWidget):
    chosen = Signal(list)  # of Choice

    def __init__(self, attempt: Attempt) -> None:
        super().__init__()
        self._attempt = attempt
        self.looks: list[str] = []
        self.listing = listing("Sheets")
        self.listing.setFixedWidth(15 * self.fontMetrics().height())
        self.use = Picker(_USES, "Use of the sheet")
        self.columns = ColumnTable()
        self.leave_out = QPushButton("Leave out rows…", autoDefault=False)
        self.add = QPushButton("Add a column", autoDefault=False)
        self.add.setMenu(menu := QMenu(self))
        self.constant = menu.addAction("The same value in every row…", self._ask_for_constant)
        self.lookup = menu.addAction("Look up in another sheet…", self._ask_for_lookup)
        self._lay_out()

        self.listing.currentRowChanged.connect(self._show_sheet)
        self.use.picked.connect(self._use_sheet_as)
        self.columns.meaning_picked.connect(self._read_column_as)
        self.columns.unit_picked.connect(self._set_unit)
        self.leave_out.clicked.connect(lambda: self._ask(FilterDialog(self._sheet, self)))

    def _lay_out(self) -> None:
        use = QHBoxLayout()
        use.addWidget(label("This sheet holds"))
        use.addWidget(self.use)
        use.addStretch()
        use.addWidget(self.leave_out)
        use.addWidget(self.add)
        sheet = QVBoxLayout()
        sheet.addLayout(use)
        sheet.addWidget(self.columns)
        whole = QHBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 4)
        whole.addWidget(self.listing)
        whole.addLayout(sheet)

    @property
    def _sheet(self) -> SheetReport:
        return self._attempt.report.sheets[self.listing.currentRow()]

    @property
    def _others(self) -> list[SheetReport]:
        """Those in which a key can be looked up."""
        titled = (each for each in self._attempt.report.sheets if any(column.title for column in each.columns))
        return [each for each in titled if each.name != self._sheet.name]

    def show_attempt(self, attempt: Attempt) -> None:
        self._attempt, row, sheets = attempt, self.listing.currentRow(), attempt.report.sheets
        self.looks = [_look(sheet, attempt) for sheet in sheets]
        self.listing.clear()
        for sheet, look in zip(sheets, self.looks, strict=True):
            use = f"{_USES[sheet.table]}, {format_count(sheet.rows, 'row')}" if sheet.table else _USES[SKIP]
            self.listing.addItem(QListWidgetItem(icon(*LOOKS[look]), f"{sheet.name}\n{use}"))
        if row < 0 and sheets:
            row = max(range(len(sheets)), key=lambda n: (_URGENCY.index(self.looks[n]), len(sheets[n].columns)))
        self.listing.setCurrentRow(min(row, len(sheets) - 1))
        self.setEnabled(bool(sheets))

    def _show_sheet(self, row: int) -> None:
        if row < 0:
            return
        sheet, names = self._sheet, Counter(each.name for each in self._attempt.report.sheets)
        self.use.show_value(sheet.table)
        self.use.setEnabled(names[sheet.name] == 1)  # a choice is for a whole sheet, and would undo its division
        has_titles = any(column.title for column in sheet.columns)
        self.leave_out.setEnabled(has_titles and sheet.table not in (None, "settings"))
        self.add.setEnabled(sheet.table not in (None, "settings"))
        self.lookup.setEnabled(has_titles and bool(self._others))
        asked = {each.title for each in self._attempt.questions if each.is_open and each.sheet == sheet.name}
        self.columns.show_sheet(sheet, self._attempt.loaded.problem.setting("time_unit"), asked)

    def _use_sheet_as(self, table: str) -> None:
        name = self._sheet.name
        earlier = (each for each in self._attempt.choices if each.kind in ("column", "constant") and each.sheet == name)
        self.chosen.emit([*(each._replace(value=None) for each in earlier), Choice("sheet", table, name)])

    def _read_column_as(self, title: str, key: str) -> None:
        name = self._sheet.name
        is_shared = key in (SKIP, DETAIL) or (key, self._sheet.table) == ("unit_time", MATRIX)
        rivals = [] if is_shared else [each for each in self._attempt.choices if each[:3] == ("column", key, name)]
        self.chosen.emit([*(each._replace(value=None) for each in rivals), Choice("column", key, name, title)])

    def _set_unit(self, title: str, unit: str) -> None:
        self.chosen.emit([Choice("unit", unit, self._sheet.name, title)])

    def _ask_for_constant(self) -> None:
        self._ask(ConstantDialog(self._sheet, self))

    def _ask_for_lookup(self) -> None:
        self._ask(LookupDialog(self._sheet, self._others, self))

    def _ask(self, dialog: RuleDialog) -> None:
        dialog.accepted.connect(lambda: self._add_rule(dialog.choice()))
        dialog.open()

    def _add_rule(self, rule: Choice | None) -> None:
        """Rows that are left out stay out."""
        if rule:
            earlier = self._attempt.choices.omitted.get((rule.sheet, rule.title)) if rule.kind == "omit" else None
            self.chosen.emit([rule if earlier is None else rule._replace(value=f"{earlier}{OR}{rule.value}")])


def listing(name: str) -> QListWidget:
    made = QListWidget()
    made.setAccessibleName(name)
    made.setSpacing(2)
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return made


def _look(sheet: SheetReport, attempt: Attempt) -> str:
    """Only a sheet with no error and no question gets the green tick."""
    asked = [each.is_open for each in attempt.questions if each.sheet == sheet.name]
    places = (group.findings[0].cell or "" for group in attempt.groups if group.is_error)
    if any(asked):
        return "open"
    if any(f"{place} ".startswith(f"{sheet.name} ") for place in places):
        return "error"
    return "unused" if not sheet.table else "assumed" if asked else "settled"
