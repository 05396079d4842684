"""Rows of the problem that remember the cells they came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lsdesk.files.importing.choices import Choice
from lsdesk.files.importing.parsing.words import Ambiguous
from lsdesk.files.importing.questions import Question, option
from lsdesk.files.importing.report import Report
from lsdesk.files.importing.sources.cells import Cell, Sheet, as_text
from lsdesk.model.columns import Column, Kind
from lsdesk.model.values import read_value

_SETTLED_BY = {
    "decimal": "Say which with --decimal comma or --decimal point.",
    "dates": "Say which with --dates dmy (day first) or --dates mdy (month first).",
    "units": 'Say which with --unit "{title}=h:mm" or --unit "{title}=m:ss".',
}
_NOTATIONS = {
    "decimal": ("Numbers", "what is 1,250?", {"comma": "1.25, with a decimal comma", "point": "1250"}),
    "dates": ("Dates", "what is 03/04/2027?", {"dmy": "3 April", "mdy": "4 March"}),
}


@dataclass(slots=True, eq=False)
class Record:
    sheet: Sheet
    row: int
    places: Mapping[str, int]  # the sheet's column for each key
    values: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, str] | None = None  # why a cell could not be read
    headings: Mapping[str, str] | None = None  # for the values that a title gives, its cell

    def address(self, key: str | None) -> str:
        if key and self.headings and key in self.headings:
            return self.headings[key]
        if key is None or key not in self.places:
            return f"{self.sheet.name} row {self.row}"
        return self.sheet.address(self.row, self.places[key])

    def fail(self, column: Column, cell: Cell, error: ValueError, title: str, report: Report) -> None:
        """Keep what was typed, in a form that validation goes on refusing until someone fixes it."""
        message = str(error)
        if isinstance(error, Ambiguous):
            report.ask(_question(error.topic, self.sheet.name, title), is_listed=False)
            message = report.worded(message, _SETTLED_BY[error.topic].replace("{title}", title))
        self.faults = {**(self.faults or {}), column.key: message}
        typed = as_text(cell)
        try:
            read_value(column, typed)
        except ValueError:
            self.values[column.key] = typed
        else:
            if column.kind is not Kind.TEXT or not column.required:
                self.values[column.key] = f"{typed} ?"


def _question(topic: str, sheet: str, title: str) -> Question:
    if topic == "units":
        clocks = {"Hours and minutes": "h:mm", "Minutes and seconds": "m:ss"}
        options = tuple(option(label, Choice("unit", unit, sheet, title)) for label, unit in clocks.items())
        return Question(sheet, f'what is a time such as 2:30 under "{title}"?', options, sheet, title)
    place, text, labels = _NOTATIONS[topic]
    return Question(place, text, tuple(option(label, Choice(topic, value)) for value, label in labels.items()))


Tables = dict[str, list[Record]]
