"""Asking which part of a plan to print."""

from datetime import date, timedelta

from PySide6.QtCore import QDate, QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QComboBox, QDateEdit, QHBoxLayout, QWidget

from lsdesk.adjust.replanning import present
from lsdesk.charts.printing import paper_warnings
from lsdesk.charts.printing.job import PrintJob, Selection
from lsdesk.gui.date_picker import date_picker
from lsdesk.gui.exporting.checklist import Checklist
from lsdesk.gui.forms import Form
from lsdesk.gui.preferences import Preferences
from lsdesk.gui.theme import label, tone
from lsdesk.model.details import DESCRIBED
from lsdesk.model.result import Result
from lsdesk.model.wording import format_count
from lsdesk.outputs import PAPER_TITLES

_INTRODUCTIONS = {
    "gantt": "The chart shows the chosen days and machines. Orders that are not chosen are pale.",
    "dispatch": "Each machine gets a list of its work on the chosen days.",
    "tickets": "Each sublot with work on the chosen days and machines gets a ticket for its whole route.",
}
_SPANS = {"The whole plan": None, "Today": 1, "Today and tomorrow": 2, "Seven days": 7, "Other days": None}
_OTHER_DAYS = len(_SPANS) - 1


class PaperDialog(Form):
    """`job` is what would be printed as the choices stand."""

    def __init__(self, parent: QWidget, paper: str, job: PrintJob, verb: str, preferences: Preferences) -> None:
        super().__init__(parent, PAPER_TITLES[paper], _INTRODUCTIONS[paper], verb)
        self.job, self._paper, self._preferences, shop = job, paper, preferences, job.result.shop
        self.span = QComboBox()
        self.span.addItems(list(_SPANS))
        self.first_day, self.last_day = _day_edit("First day"), _day_edit("Last day")
        self.machines = Checklist("&Machines", {name: each.group or "" for name, each in shop.machines.items()})
        self.orders = Checklist("&Orders", {order.name: _about(job, order.name) for order in shop.orders_to_make})
        self._titles = dict.fromkeys((title for table in DESCRIBED for title in job.details.titles(table)), "")
        self.details = Checklist("D&etails", self._titles, [*job.hidden_details, *preferences.unprinted_details])
        self.only_new = QCheckBox("Only tickets that are &new or changed")
        self.only_new.setChecked(bool(job.printed))
        self.release = QCheckBox("&Release these orders: lock their sizes, and remember the tickets")
        self.release.setChecked(True)
        self.summary = label(bold=True, wrap=True)
        self.warning = label(" ".join(paper_warnings(job, [paper])), wrap=True)
        self.warning.setStyleSheet(f"color: {tone('warning').name()}")
        self._lay_out()
        self.span.setCurrentIndex(preferences.print_days if 0 <= preferences.print_days < _OTHER_DAYS else 0)
        self._show_span()
        self.span.currentIndexChanged.connect(self._show_span)
        for edit in (self.first_day, self.last_day):
            edit.dateChanged.connect(self._take_day)
        for signal in (self.machines.changed, self.orders.changed, self.details.changed, self.only_new.toggled):
            signal.connect(self._count)

    @property
    def is_releasing(self) -> bool:
        return self._paper == "tickets" and self.release.isChecked()

    def accept(self) -> None:
        """The next day's papers begin with the same days and details."""
        others = [title for title in self._preferences.unprinted_details if title not in self._titles]
        self._preferences.unprinted_details = [*others, *self.job.hidden_details]
        self._preferences.print_days = self.span.currentIndex()
        self._preferences.save()
        super().accept()

    def _lay_out(self) -> None:
        days, lists, has_dates = QHBoxLayout(), QHBoxLayout(), self._has_dates()
        days.setSpacing(8)
        lists.setSpacing(12)
        for widget in (self.span, self.first_day, label("to"), self.last_day):
            days.addWidget(widget)
        days.addStretch()
        self.rows.addRow("&Days", days)
        self.rows.labelForField(days).setBuddy(self.span)  # type: ignore[attr-defined]
        self.rows.setRowVisible(days, has_dates)
        for checklist, share in ((self.machines, 1), (self.orders, 2), (self.details, 1)):
            lists.addWidget(checklist, share)
        self.rows.addRow(lists)
        self.details.setVisible(bool(self._titles) and self._paper != "gantt")
        is_ticket = self._paper == "tickets"
        shown = {self.only_new: is_ticket and self.job.printed, self.release: is_ticket, self.summary: True}
        for row, is_shown in {**shown, self.warning: self.warning.text()}.items():
            self.rows.addRow(row)
            self.rows.setRowVisible(row, bool(is_shown))
        self.resize(880, 520)

    def _has_dates(self) -> bool:
        return self.job.result.shop.clock.has_date(self.job.result.figures.makespan)

    def _show_span(self) -> None:
        if self._has_dates() and self.span.currentIndex() != _OTHER_DAYS:
            days = _days(self.job.result, _SPANS[self.span.currentText()])
            for edit, day in zip((self.first_day, self.last_day), days, strict=True):
                with QSignalBlocker(edit):
                    edit.setDate(QDate(day.year, day.month, day.day))
        self._count()

    def _take_day(self) -> None:
        self.span.setCurrentIndex(_OTHER_DAYS)
        self._count()

    def _count(self) -> None:
        first, last = sorted(date(*edit.date().getDate()) for edit in (self.first_day, self.last_day))
        shown = self.details.chosen
        selection = Selection(
            days=(first, last) if self.span.currentIndex() and self._has_dates() else None,
            machines=self.machines.chosen,
            orders=self.orders.chosen,
            hidden_details=frozenset(() if shown is None else self._titles.keys() - shown),
            only_new_tickets=self.only_new.isChecked(),
        )
        self.job = self.job.with_selection(selection)
        summary = _summary(self.job, self._paper)
        self.summary.setText(summary or _nothing(self.job, self._paper))
        self.confirm.setEnabled(bool(summary))


def _days(result: Result, length: int | None) -> tuple[date, date]:
    """The first and last of so many days from today, or else of what is left of the plan."""
    when = result.shop.clock.when
    if length is None:
        return when(result.shop.now).date(), when(result.figures.makespan).date()
    today = when(present(result)).date()
    return today, today + timedelta(days=length - 1)


def _day_edit(name: str) -> QDateEdit:
    edit = QDateEdit()
    edit.setAccessibleName(name)
    edit.setDisplayFormat("ddd d MMM yyyy")
    edit.setCalendarPopup(True)
    edit.setCalendarWidget(date_picker())
    return edit


def _about(job: PrintJob, order: str) -> str:
    product = job.result.shop.orders[order].product.name
    return "  ·  ".join([product, *job.details.of_order(order).values(), *job.details.of_product(product).values()])


def _summary(job: PrintJob, paper: str) -> str:
    """Empty if there is nothing to print."""
    chosen = job.selection
    if paper == "gantt" and (chosen.days, chosen.machines, chosen.orders) == (None, None, None):
        return "The whole plan."  # even if all of it is done
    if paper != "tickets":
        machines = format_count(len({op.machine for op in job.operations}), "machine")
        return f"{format_count(len(job.operations), 'operation')} on {machines}." if job.operations else ""
    orders = format_count(len({each.order.name for each in job.tickets}), "order")
    tickets = f"{format_count(len(job.tickets), 'ticket')} for {orders}. " if job.tickets else ""
    void = f"A list names {format_count(len(job.void_tickets), 'void ticket')} to take off the floor."
    return (tickets + void * bool(job.void_tickets)).strip()


def _nothing(job: PrintJob, paper: str) -> str:
    if paper == "tickets" and job.operations:
        return "All of these tickets are printed, and still valid."
    return "No work is planned within what is chosen."
