"""Asking for a sublot's size, and for its progress."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QRadioButton, QWidget

from lsdesk.adjust.progress import Report, row_key, work_ahead
from lsdesk.adjust.replanning import present
from lsdesk.gui.board.descriptions import sizes
from lsdesk.gui.forms import Form, MomentEdit, number_box
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.wording import format_count, format_moment, format_number


class ResizeDialog(Form):
    def __init__(self, parent: QWidget, result: Result, op: Operation) -> None:
        runs = f"Order {op.order} runs as {sizes(result, op.order, op.step)}."
        super().__init__(parent, "Resize sublot", f"{runs} The sublot beside it makes up the difference.", "Resize")
        order = result.shop.orders[op.order]
        self.units = number_box(op.quantity, most=order.sizing_at(op.step).need, whole=order.sizing.whole)
        self.units.setSingleStep(order.sizing.grain or 1)
        self.units.selectAll()
        self.rows.addRow(f"&Units in sublot {op.sublot}", self.units)
        self.units.setFocus()


class ProgressDialog(Form):
    def __init__(self, parent: QWidget, result: Result, op: Operation) -> None:
        shop = result.shop
        introduction = f"{op.label}: {format_number(op.quantity)} units. Its earlier steps count as done."
        super().__init__(parent, "Record progress", introduction, "Record")
        self._op, self._result = op, result
        row = next((row for row in shop.problem.rows("progress") if row_key(row) == op.key), {})
        self.not_begun, self.running, self.is_done = map(QRadioButton, ("&Not begun", "&Running", "&Done"))
        self.machine = QComboBox()
        self.machine.addItems(list(shop.orders[op.order].steps[op.step].modes))
        self.machine.setCurrentText(op.machine)
        self.start, self.end = MomentEdit(shop.clock, op.start), MomentEdit(shop.clock, op.end)
        self.is_counted = QCheckBox("&Finished so far")
        self.is_counted.setChecked("finished" in row)
        self.units = number_box(row.get("finished", 0), most=op.quantity, whole=shop.settings.whole_units)
        self.counted_at = MomentEdit(
            shop.clock, shop.clock.moment(row.get("counted_at", max(op.start, present(result))))
        )
        self.is_in_turn = QCheckBox()
        self.is_in_turn.setChecked(True)
        self.is_in_turn.setToolTip("Clear this if it jumped the queue. The work that it passed then runs after it.")
        choices = QHBoxLayout()
        for button in (self.not_begun, self.running, self.is_done):
            choices.addWidget(button)
            button.toggled.connect(self._enable)
        self.is_counted.toggled.connect(self._enable)
        self.rows.addRow("State", choices)
        self.rows.addRow("&Machine", self.machine)
        self.rows.addRow("&Started", self.start)
        self.rows.addRow("&Ended", self.end)
        self.rows.addRow(self.is_counted, self.units)
        self.rows.addRow("Counted &at", self.counted_at)
        self.rows.addRow(self.is_in_turn)
        self.machine.activated.connect(self._count_work_ahead)
        self.start.changed.connect(self._count_work_ahead)
        (self.running if row and "end" not in row else self.is_done).setChecked(True)

    @property
    def report(self) -> Report | None:
        """None if it has not begun."""
        if self.not_begun.isChecked():
            return None
        end = self.end.moment if self.is_done.isChecked() else None
        finished, counted_at = (self.units.value(), self.counted_at.moment) if self.units.isEnabled() else (None, None)
        machine, is_in_turn = self.machine.currentText(), self.is_in_turn.isChecked()
        return Report(self._op.key, machine, self.start.moment, end, finished, counted_at, is_in_turn)

    def objection(self) -> str | None:
        report = self.report
        if report and report.start < 0:
            return f"It cannot have started before the plan, {format_moment(self._result.shop.clock, 0)}."
        if report and any(moment is not None and moment < report.start for moment in (report.end, report.counted_at)):
            return "That lies before it started. Correct one of the times."
        return None

    def _enable(self) -> None:
        for field in (self.machine, self.start):
            field.setEnabled(not self.not_begun.isChecked())
        self.end.setEnabled(self.is_done.isChecked())
        self.is_counted.setEnabled(self.running.isChecked())
        for part in (self.units, self.counted_at):
            part.setEnabled(self.running.isChecked() and self.is_counted.isChecked())
        self._count_work_ahead()

    def _count_work_ahead(self) -> None:
        number = work_ahead(self._result, report) if (report := self.report) else 0
        self.is_in_turn.setText(f"The work planned ahead of it is done &too ({format_count(number, 'operation')})")
        self.is_in_turn.setVisible(number > 0)
