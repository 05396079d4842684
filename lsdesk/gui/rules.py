"""The settings as a form in plain words."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QGridLayout, QScrollArea, QWidget

from lsdesk.editing.units import clock_of, on_clock
from lsdesk.files.importing.first_plan import with_goal
from lsdesk.gui.document import Document
from lsdesk.gui.messages import Message
from lsdesk.gui.page import Page
from lsdesk.gui.tables.cell_editor import CellEditor
from lsdesk.gui.tables.notation import Notation
from lsdesk.gui.theme import label, sentence, tone
from lsdesk.model.columns import Column, Kind
from lsdesk.model.problem import Problem
from lsdesk.model.settings import SETTINGS
from lsdesk.model.wording import format_duration

# In the order on screen. A section runs from its first setting to the next that begins one, as they are declared,
# so that a new setting appears by itself.
_SECTIONS = {
    "name": "This plan",
    "sublots": "How orders are split",
    "steadiness": "Once the plan is running",
    "timing": "When work starts",
    "same_sequence": "How work flows",
    "makespan_cost": "Rates for the goal Lowest cost",
}
_FIELD_WIDTH = 270
_PENALTY = "split_penalty"
_SAVED_BY_GOAL = {
    "makespan": "Time off the plan's finish",
    "completion": "Time off the orders' mean finish",
    "tardiness": "Weighted lateness",
    "cost": "Cost",
}


class Choice(QComboBox):
    """One setting's choices."""

    def __init__(self, column: Column) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for value, words in column.choices.items():
            self.addItem(words, value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the page must not change a rule on the way


class RulesPage(Page):
    told = Signal(object)  # a Message

    def __init__(self, document: Document) -> None:
        super().__init__("Rules", "The goal, and what a plan may do. Products and orders can override sublot limits.")
        self._document = document
        self.fields: dict[str, Choice | QCheckBox | CellEditor] = {}
        self.notes = {column.key: label(quiet=True, wrap=True) for column in SETTINGS.columns}
        form = QWidget()
        grid = QGridLayout(form)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(7)
        grid.setContentsMargins(0, 0, 12, 8)
        grid.setColumnStretch(2, 1)
        for heading, columns in _sections().items():
            title = label(heading, scale=1.1, bold=True)
            title.setContentsMargins(0, 10, 0, 2)
            grid.addWidget(title, grid.rowCount(), 0, 1, 3)
            for column in columns:
                self._add_row(grid, column)
        grid.setRowStretch(grid.rowCount(), 1)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setWidget(form)
        self.body.addWidget(self._scroll)
        document.problem_changed.connect(self._show_values)
        document.findings_changed.connect(self._show_notes)
        self._show_values()
        self._show_notes()

    def show_cell(self, row: int | None, column: str | None) -> None:
        if field := self.fields.get(column or ""):
            self._scroll.ensureWidgetVisible(field)
            field.setFocus()

    def _add_row(self, grid: QGridLayout, column: Column) -> None:
        self.fields[column.key] = self._make_field(column)
        caption = label("Split only if it saves at least" if column.key == _PENALTY else column.title)
        row = grid.rowCount()
        for place, widget in enumerate((caption, self.fields[column.key], self.notes[column.key])):
            grid.addWidget(widget, row, place)

    def _make_field(self, column: Column) -> Choice | QCheckBox | CellEditor:
        field: Choice | QCheckBox | CellEditor
        if column.kind is Kind.CHOICE:
            field = Choice(column)
            field.activated.connect(lambda index: self._set(column, list(column.choices)[index]))
        elif column.kind is Kind.FLAG:
            field = QCheckBox()
            field.clicked.connect(lambda checked: self._set(column, checked))
        else:
            field = CellEditor(column, Notation.of(self._document.problem), [])
            for signal in (field.editingFinished, field.entered, field.picked):
                signal.connect(partial(self._set_typed, field))
        field.setFixedWidth(_FIELD_WIDTH)
        field.setAccessibleName(column.title)
        field.setAccessibleDescription(column.help)
        return field

    def _set_typed(self, field: CellEditor) -> None:
        column = field.column
        if field.text() != _text(field, self._document.problem.settings.get(column.key)):
            self._set(column, field.notation.value(column, field.text()))
            self._show_values()  # also where only the spelling has changed

    def _set(self, column: Column, value: object) -> None:
        before = self._document.problem
        if value == before.setting(column.key) and column.choices:
            return
        is_goal = column.key == "objective"  # the split penalty then changes its unit
        after = with_goal(before, str(value)) if is_goal else before.with_settings(**{column.key: value})
        self._document.change(f"Change {column.title}", problem=after)
        if column.key == "time_unit" and before.rows("routings"):
            text = f"The numbers in the tables are unchanged, and now mean {column.choices[str(value)].lower()}."
            self.told.emit(Message("warning", text, {"Convert them instead": partial(self._convert_from, before)}))

    def _convert_from(self, before: Problem) -> None:
        self._document.change("Convert times", problem=on_clock(before, clock_of(self._document.problem)))

    def _show_values(self) -> None:
        problem = self._document.problem
        notation = Notation.of(problem)
        for key, field in self.fields.items():
            if isinstance(field, Choice):
                field.setCurrentIndex(field.findData(problem.setting(key)))
            elif isinstance(field, QCheckBox):
                field.setChecked(problem.setting(key) is True)
                field.setText("Yes" if field.isChecked() else "No")
            else:
                field.notation = notation
                if key == _PENALTY:  # it is in the goal's unit
                    kind = Kind.NUMBER if problem.setting("objective") == "cost" else Kind.DURATION
                    field.column = replace(field.column, kind=kind)
                field.setText(_text(field, problem.settings.get(key)))
                field.setPlaceholderText(_text(field, field.column.default) or "not set")

    def _show_notes(self) -> None:
        findings = {each.column: each for each in reversed(self._document.findings) if each.table == SETTINGS.key}
        for key, note in self.notes.items():
            palette = QPalette()
            if finding := findings.get(key):
                palette.setColor(note.foregroundRole(), tone("error" if finding.is_error else "warning"))
            note.setPalette(palette)
            note.setText(f"⚠ {sentence(finding.message)}" if finding else self._help(key))

    def _help(self, key: str) -> str:
        if key == _PENALTY and (saved := _SAVED_BY_GOAL.get(str(self._document.problem.setting("objective")))):
            return f"{saved} that each further sublot must save. More gives fewer, rounder sublots."
        return SETTINGS.by_key[key].help


def _sections() -> dict[str, list[Column]]:
    """By heading. The split penalty leads its section: it is the rule to try first."""
    sections: dict[str, list[Column]] = {key: [] for key in _SECTIONS}
    section = sections[SETTINGS.columns[0].key]
    for column in SETTINGS.columns:
        section = sections.get(column.key, section)
        section.insert(0 if column.key == _PENALTY else len(section), column)
    return {_SECTIONS[key]: section for key, section in sections.items()}


def _text(field: CellEditor, value: object) -> str:
    """A duration has its unit, and is in hours or days where that is exact."""
    notation, column = field.notation, field.column
    text = notation.text(column, value)
    if column.kind is not Kind.DURATION or not isinstance(value, int | float):
        return text
    worded = format_duration(notation.clock, value) if 0 <= value < notation.clock.horizon else ""
    return worded if notation.value(column, worded) == value else f"{text} {notation.clock.unit}"
