"""The form in which one sublot is booked at one step."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QRadioButton, QWidget

from lsdesk.adjust.progress import Report, work_ahead
from lsdesk.adjust.records import Records
from lsdesk.adjust.replanning import present
from lsdesk.gui.forms import Form, MomentEdit, number_box
from lsdesk.gui.theme import label
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.wording import format_count, format_moment, format_number

_MOST_UNITS = 1e9
_MOST_TAKEN_AS_DONE = 5  # operations ahead of it. A hasty Enter must not record days of other work


class BookingForm(Form):
    """It opens at the first of `route` that is not done, filled in as the plan or the record has it.

    Where `now` is known, it offers no time after that.
    """

    def __init__(
        self, parent: QWidget, result: Result, route: Sequence[Operation], now: float | None, note: str = ""
    ) -> None:
        super().__init__(parent, "Book a sublot", "", "Book")
        self._result, self._route, self._now, self._note = result, route, now, note
        self._is_good_typed = False
        self._records = Records(result.shop.problem, result)
        shop, done = result.shop, {op.key for op in route if self._records.is_done(op.key)}
        self.step = QComboBox()
        self.step.addItems([f"{op.step} on {op.machine}{' (done)' * (op.key in done)}" for op in route])
        self.step.setCurrentIndex(next((n for n, op in enumerate(route) if op.key not in done), len(route) - 1))
        states = ("&Done", "&Running", "Sto&pped", "&Not begun")
        self.is_done, self.running, self.stopped, self.not_begun = map(QRadioButton, states)
        self.stopped.setToolTip("Taken off the machine part of the way through. Its rest is planned again.")
        self.good, self.scrap = (number_box(0, most=_MOST_UNITS, whole=shop.settings.whole_units) for _ in range(2))
        self.after_scrap = QComboBox()
        self.after_scrap.addItems(["Make them again", "Shrink the order"])
        self.machine, self.rest_on = QComboBox(), QComboBox()
        self.start, self.end, self.counted_at = (MomentEdit(shop.clock, 0) for _ in range(3))
        self.is_in_turn = QCheckBox()
        self.is_in_turn.setToolTip("Without the tick it has jumped the queue, and that work runs after it.")
        self._lay_out()
        self._show_step()
        self.step.activated.connect(self._show_step)
        self.good.valueChanged.connect(self._note_typing)
        self.scrap.valueChanged.connect(self._follow_scrap)
        for state in (self.is_done, self.running, self.stopped, self.not_begun):
            state.clicked.connect(self._follow_state)
        self.machine.activated.connect(self._show_fields)
        self.start.changed.connect(self._show_fields)
        self.good.setFocus()
        self.good.selectAll()

    @property
    def operation(self) -> Operation:
        return self._route[self.step.currentIndex()]

    @property
    def report(self) -> Report | None:
        """None if it has not begun."""
        if self.not_begun.isChecked():
            return None
        report = Report(self.operation.key, self.machine.currentText(), self.start.moment, None)
        report = report._replace(is_in_turn=self.is_in_turn.isChecked(), scrap=self.scrap.value())
        good = self.good.value()
        if self.running.isChecked():
            return report._replace(finished=good, counted_at=self.counted_at.moment) if good else report
        if self.stopped.isChecked():
            return report._replace(end=self.end.moment, good=good, rest_on=self.rest_on.currentText())
        return report._replace(end=self.end.moment, good=good if self._is_good_typed or self._recorded else None)

    @property
    def shrinks_order(self) -> bool:
        return self.after_scrap.currentIndex() == 1

    def objection(self) -> str | None:
        if (report := self.report) is None:
            return None
        if report.start < 0:
            return f"It cannot have started before the plan, {format_moment(self._result.shop.clock, 0)}."
        if any(moment is not None and moment < report.start for moment in (report.end, report.counted_at)):
            return "That lies before it started. Correct one of the times."
        if self.stopped.isChecked() and self.good.value() + self.scrap.value() >= self._size:
            return "That leaves no rest. Lower the count, or choose Done."
        return None

    @property
    def _size(self) -> float:
        return self._records.size(self.operation.key)

    def _lay_out(self) -> None:
        states = QHBoxLayout()
        for state in (self.is_done, self.running, self.stopped, self.not_begun):
            states.addWidget(state)
        scrap = QHBoxLayout()
        scrap.addWidget(self.scrap, stretch=1)
        scrap.addWidget(self.after_scrap, stretch=1)
        self.rows.addRow("S&tep", self.step)
        self.rows.addRow("State", states)
        self.rows.addRow("&Good", self.good)
        self.rows.addRow(caption := label("S&crap"), scrap)
        caption.setBuddy(self.scrap)
        self.rows.addRow("&Machine", self.machine)
        self.rows.addRow("&Started", self.start)
        self.rows.addRow("&Ended", self.end)
        self.rows.addRow("Counted &at", self.counted_at)
        self.rows.addRow("Rest g&oes to", self.rest_on)
        self.rows.addRow(self.is_in_turn)
        self.rows.setRowVisible(self.step, len(self._route) > 1)
        self.setTabOrder(self.good, self.scrap)
        self.setTabOrder(self.scrap, self.after_scrap)
        self.setTabOrder(self.after_scrap, self.machine)

    def _show_step(self) -> None:
        shop, op = self._result.shop, self.operation
        order = shop.orders[op.order]
        units = f"{format_number(self._size)} × {order.product.name}"
        self.introduction.setText(f"{op.label}: {units}. Its earlier steps count as done. {self._note}".strip())
        self._recorded = row = self._records.of(op.key)
        routed = list(order.steps[op.step].modes)
        self.machine.clear()
        self.machine.addItems(routed)
        self.machine.insertSeparator(len(routed))
        self.machine.addItems([name for name in shop.machines if name not in routed])
        self.machine.setCurrentText(op.machine)
        self.rest_on.clear()
        self.rest_on.addItems(sorted(routed, key=lambda name: name == op.machine))
        self.scrap.setValue(row.get("scrap", 0))
        self.is_done.setChecked(True)
        self._follow_state()
        is_early = self._now is not None and op.setup_start > self._now
        self.is_in_turn.setChecked(not is_early and self._work_ahead() <= _MOST_TAKEN_AS_DONE)

    def _follow_state(self) -> None:
        """Puts in what is most likely."""
        op, now = self.operation, self._now
        start, end = op.start, op.end
        if now is not None and "end" not in self._recorded:
            end = now if self.stopped.isChecked() else min(end, now)
            if start > now:  # it is early, but no earlier than its setup or the last replanning
                earliest = op.setup_start if op.setup_start <= now else min(self._result.shop.now, now)
                start = now if self.running.isChecked() else max(earliest, now - (op.end - op.start))
        self.start.set_moment(start)
        self.end.set_moment(end)
        counted_at = self._recorded.get("counted_at", max(start, present(self._result))) if now is None else now
        self.counted_at.set_moment(self._result.shop.clock.moment(counted_at))
        self._is_good_typed = False
        self._follow_scrap()

    def _follow_scrap(self) -> None:
        if not self._is_good_typed:
            left = self._size - self.scrap.value()
            self.good.setValue(left if self.is_done.isChecked() else self._recorded.get("finished", 0))
            self._is_good_typed = False
        self._show_fields()

    def _note_typing(self) -> None:
        self._is_good_typed = True

    def _work_ahead(self) -> int:
        return work_ahead(self._result, report) if (report := self.report) else 0

    def _show_fields(self) -> None:
        has_begun, is_running = not self.not_begun.isChecked(), self.running.isChecked()
        for field in (self.good, self.scrap, self.machine, self.start, self.end):
            field.setEnabled(has_begun)
        self.after_scrap.setEnabled(has_begun and self.scrap.value() > 0)
        self.rows.setRowVisible(self.end, not is_running)
        self.rows.setRowVisible(self.counted_at, is_running)
        self.rows.setRowVisible(self.rest_on, self.stopped.isChecked())
        number = self._work_ahead()
        self.is_in_turn.setText(f"The work planned ahead of it is done too ({format_count(number, 'operation')})")
        self.rows.setRowVisible(self.is_in_turn, number > 0)
