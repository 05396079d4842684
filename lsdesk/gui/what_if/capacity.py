"""The dialog in which machines, hours, people and tools are changed together."""

import math

from PySide6.QtWidgets import QCheckBox, QGridLayout, QSpinBox, QWidget

from lsdesk.gui.document import Document
from lsdesk.gui.forms import Form
from lsdesk.gui.theme import label
from lsdesk.gui.what_if.views import scrolling
from lsdesk.model.errors import DataError, LsdeskError
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.studies.centres import Change, Combination, changed, work_centres
from lsdesk.studies.crews import Team, TeamChange, teams
from lsdesk.studies.hours import can_work_longer, next_saturday, off_on_saturday

_MOST_ADDED = 9
_TALLEST = 480


def is_valid(document: Document) -> bool:
    return not document.is_checking and not any(each.is_error for each in document.findings)


class CapacityDialog(Form):
    def __init__(self, parent: QWidget, problem: Problem, introduction: str, verb: str) -> None:
        super().__init__(parent, "Capacity", introduction, verb)
        self._shop = checked_shop(problem)
        self._machines = work_centres(self._shop)
        self._sizes = {team: math.floor(size) for team, size in teams(self._shop).items()}
        self.centres: dict[str, tuple[QSpinBox, QCheckBox, QCheckBox]] = {}
        self.teams: dict[Team, QSpinBox] = {}
        self._grid = QGridLayout(content := QWidget())
        self._add_centres()
        self._add_teams()
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        area, size = scrolling(content), content.sizeHint()
        area.setMinimumSize(size.width() + 24, min(_TALLEST, size.height() + 4))
        self.rows.addRow(area)

    @property
    def changes(self) -> Combination:
        centres = (
            Change(centre, count.value() - len(self._machines[centre]), shift.isChecked(), saturday.isChecked())
            for centre, (count, shift, saturday) in self.centres.items()
        )
        people = (TeamChange(team, count.value() - self._sizes[team]) for team, count in self.teams.items())
        return [*(each for each in centres if each != Change(each.centre)), *(each for each in people if each.more)]

    def changed_problem(self) -> Problem:
        return changed(self._shop, self.changes)

    def objection(self) -> str | None:
        try:
            checked_shop(self.changed_problem())
        except DataError:
            return "That leaves too few for some of the work. Take fewer away."
        except LsdeskError as error:
            return str(error)
        return None if self.changes else "Change a number, or add a shift or overtime."

    def _add_centres(self) -> None:
        saturday = next_saturday(self._shop)
        day = f"Sat {saturday[0].day} {saturday[0]:%b}" if saturday else "Saturday"
        self._add_row(label("Work centre", quiet=True), label("Machines", quiet=True))
        for centre, machines in self._machines.items():
            count = _count_box(f"Machines in {centre}", 1, len(machines))
            shift, overtime = QCheckBox("One more shift"), QCheckBox(f"Overtime on {day}")
            shift.setEnabled(can_work_longer(self._shop, machines))
            overtime.setEnabled(bool(off_on_saturday(self._shop, machines)))
            self.centres[centre] = count, shift, overtime
            self._add_row(label(centre), count, shift, overtime)

    def _add_teams(self) -> None:
        if self._sizes:
            self._add_row(label("Crew or tool", quiet=True), label("Count", quiet=True))
        for team, size in self._sizes.items():
            self.teams[team] = _count_box(f"Count of {team}", 0, size)
            self._add_row(label(str(team)), self.teams[team])

    def _add_row(self, *widgets: QWidget) -> None:
        number = self._grid.rowCount()
        for place, widget in enumerate(widgets):
            self._grid.addWidget(widget, number, place)


def _count_box(name: str, least: int, today: int) -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=today + _MOST_ADDED, value=today)
    box.setAccessibleName(name)
    return box
