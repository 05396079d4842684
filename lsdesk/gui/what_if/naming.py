"""The names of scenarios, of which no two are the same."""

from collections.abc import Sequence
from itertools import count

from PySide6.QtWidgets import QLineEdit, QWidget

from lsdesk.files.project import Scenario
from lsdesk.gui.forms import Form

CURRENT = "Current plan"

_LONGEST = 80


def unused_name(wanted: str, scenarios: Sequence[Scenario]) -> str:
    names = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
    return next(name for name in names if not _is_taken(name, scenarios))


def _is_taken(name: str, scenarios: Sequence[Scenario]) -> bool:
    return name == CURRENT or any(scenario.name == name for scenario in scenarios)


class NameDialog(Form):
    def __init__(self, parent: QWidget, verb: str, introduction: str, name: str, others: Sequence[Scenario]) -> None:
        super().__init__(parent, f"{verb} scenario", introduction, verb)
        self._others = others
        self._field = QLineEdit(name, maxLength=_LONGEST)
        self.rows.addRow("&Name", self._field)
        self._field.selectAll()
        self._field.setFocus()

    @property
    def name(self) -> str:
        return self._field.text().strip()

    def objection(self) -> str | None:
        if _is_taken(self.name, self._others):
            return f'There is a "{self.name}" already. Give this one another name.'
        return None if self.name else "Give it a name."
