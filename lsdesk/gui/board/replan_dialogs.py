"""Asking what has happened: time has passed, a rush order has come in, or a machine has broken down."""

from datetime import date
from itertools import count
from statistics import median_high

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QRadioButton, QWidget

from lsdesk.adjust.progress import overdue
from lsdesk.adjust.replanning import News, present
from lsdesk.gui.board.boxes import column
from lsdesk.gui.forms import Form, MomentEdit, number_box
from lsdesk.gui.theme import label
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.wording import format_count, format_moment

_USUAL_REPAIR_HOURS = 4


class ReplanDialog(Form):
    TITLE, VERB = "Replan from now", "Replan"
    INTRODUCTION = "What is done or running stays. The rest keeps its machines and its sequence, from now on."
    SEARCHES = False

    def __init__(self, parent: QWidget, problem: Problem, result: Result) -> None:
        super().__init__(parent, self.TITLE, self.INTRODUCTION, self.VERB)
        self._problem, self._result, self._clock = problem, result, result.shop.clock
        self.now = MomentEdit(self._clock, present(result))
        self.as_planned = QRadioButton("They went as &planned")
        self.as_recorded = QRadioButton("They did &not: only what is recorded has happened")
        self._overdue = label(wrap=True)
        self._question = QWidget()
        column(self._question, self._overdue, self.as_planned, self.as_recorded, spacing=4, margins=(0, 6, 0, 6))
        self.add_fields()
        self.rows.addRow("No&w", self.now)
        self.rows.addRow(self._question)
        self.searches = QCheckBox("If the plan gets worse, &search for a better one (more may move)")
        self.searches.setChecked(self.SEARCHES)
        self.rows.addRow(self.searches)
        # Whoever has recorded work since the last replanning is taken to have recorded all of it.
        starts = (row.get("setup_start", row.get("start")) for row in problem.rows("progress"))
        keeps_records = any(
            isinstance(x, int | float | date) and self._clock.moment(x) >= result.shop.now for x in starts
        )
        (self.as_recorded if keeps_records else self.as_planned).setChecked(True)
        self.now.changed.connect(self._count_overdue)
        self._count_overdue()

    @property
    def news(self) -> News:
        return News(self.now.moment, self.as_planned.isChecked())

    def add_fields(self) -> None:
        """Those above Now."""

    def objection(self) -> str | None:
        return f"Now lies before the plan begins, {format_moment(self._clock, 0)}." if self.now.moment < 0 else None

    def _count_overdue(self) -> None:
        number = len(overdue(self._problem, self._result, self.now.moment))
        planned = f"By the plan, {format_count(number, 'operation')} should have got further than is recorded."
        self._overdue.setText(planned if number else "The recorded progress is level with the plan.")
        self.as_planned.setVisible(number > 0)
        self.as_recorded.setVisible(number > 0)


class RushDialog(ReplanDialog):
    TITLE, VERB = "Rush order", "Add and replan"
    INTRODUCTION = "It takes the first free turn on each machine. Changes then shows which orders it delays."
    SEARCHES = True

    def add_fields(self) -> None:
        shop = self._result.shop
        self._taken = {row.get("order") for row in self._problem.rows("orders")}
        self.name = QLineEdit(next(name for number in count(1) if (name := f"Rush {number}") not in self._taken))
        self.product = QComboBox()
        self.product.addItems(
            list(dict.fromkeys(row["product"] for row in self._problem.rows("routings") if "product" in row))
        )
        quantities, weights = zip(*((order.quantity, order.weight) for order in shop.orders.values()), strict=True)
        self.quantity = number_box(median_high(quantities), most=1e9, whole=shop.settings.whole_units)
        self.due = MomentEdit(self._clock, self.now.moment + self._clock.day)
        self.weight = number_box(max(10, 10 * median_high(weights), *weights), most=1e12, whole=True)
        self.weight.setToolTip("Its importance when you press Plan: 2 counts twice as much as 1.")
        titles = ("&Order", "P&roduct", "&Quantity", "&Due", "W&eight")
        for title, field in zip(titles, (self.name, self.product, self.quantity, self.due, self.weight), strict=True):
            self.rows.addRow(title, field)
        self.name.selectAll()
        self.name.setFocus()

    @property
    def news(self) -> News:
        row = {
            "order": self.name.text().strip(),
            "product": self.product.currentText(),
            "quantity": self.quantity.value(),
            "due": self._clock.cell(self.due.moment),
            "weight": self.weight.value(),
        }
        return super().news._replace(rush_order=row)

    def objection(self) -> str | None:
        name = self.name.text().strip()
        if not name or name in self._taken:
            return f'There is an order "{name}" already. Give this one another name.' if name else "Give it a name."
        if self.due.moment <= self.now.moment:
            return "It would be due before it can begin. Choose a later due date."
        return super().objection() if self.quantity.value() else "Give it a quantity above 0."


class BreakdownDialog(ReplanDialog):
    TITLE, VERB = "Breakdown", "Stop it and replan"
    INTRODUCTION = "The machine stops now. Its work waits, or goes to another machine where that is better."
    SEARCHES = True

    def add_fields(self) -> None:
        self.machine = QComboBox()
        self.machine.addItems([row["machine"] for row in self._problem.rows("machines") if "machine" in row])
        self.hours = number_box(_USUAL_REPAIR_HOURS, most=24 * 365, whole=False)
        self.hours.setDecimals(1)
        self.hours.setSuffix(" h")
        self.rows.addRow("&Machine", self.machine)
        self.rows.addRow("&Down for", self.hours)
        self.machine.setFocus()

    @property
    def news(self) -> News:
        stops = self.now.moment
        resumes = stops + self.hours.value() * self._clock.day / 24
        row = {"machine": self.machine.currentText(), "from": self._clock.cell(stops), "to": self._clock.cell(resumes)}
        return super().news._replace(breakdown=row)

    def objection(self) -> str | None:
        return super().objection() if self.hours.value() else "Say for how long it is down."
