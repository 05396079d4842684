"""Leaving faulty orders out so that the others can be planned, and keeping them in sight meanwhile."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from lsdesk.gui.actions import action
from lsdesk.gui.document import Document
from lsdesk.gui.messages import Message
from lsdesk.gui.planner import Planner
from lsdesk.gui.theme import icon, plain_tip
from lsdesk.model.left_out import leave_out, left_out, orders_at_fault, supplied_by, take_back, without_faulty_orders
from lsdesk.model.wording import format_count, format_some


class LeftOutOrders(QObject):
    told = Signal(object)  # a Message
    wanted = Signal()  # the user wants to see them

    def __init__(self, document: Document, planner: Planner, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._planner = document, planner
        self._at_fault: list[str] = []
        self._awaits_check = False
        self.offer = action(parent, "Leave out", lambda: self.leave_out(self._at_fault), symbol="playlist-remove")
        self.reminder = action(parent, "Left out", self.wanted.emit)
        self.reminder.setIcon(icon("mdi6.playlist-remove", "error"))
        document.findings_changed.connect(self._follow)
        self._follow()

    def explain_refusal(self) -> None:
        self._awaits_check = self._document.is_checking
        if self._awaits_check:
            return
        errors = format_count(sum(finding.is_error for finding in self._document.findings), "error")
        text = f"Planning needs valid data. Fix the {errors} listed below, then plan."
        if not self._at_fault:
            self.told.emit(Message("error", text))
            return
        offer = f"Plan without {_named(self._at_fault)}".replace("&", "&&")
        self.told.emit(Message("error", text, {offer: self._plan_the_rest}))

    def leave_out(self, orders: Collection[str]) -> None:
        problem = leave_out(self._document.problem, orders)
        self._document.change("Leave out", problem=problem)
        if waiting := supplied_by(problem, orders):
            text = f"Without {_named(list(orders))}, parts are short for {_named(waiting)}."
            self.told.emit(Message("warning", text, {"Leave those out too": lambda: self.leave_out(waiting)}))

    def take_back(self, orders: Collection[str]) -> None:
        self._document.change("Take back", problem=take_back(self._document.problem, orders))

    def _plan_the_rest(self) -> None:
        problem, _ = without_faulty_orders(leave_out(self._document.problem, self._at_fault))  # one error may hide more
        self._document.change("Leave out", problem=problem)
        self._planner.start()

    def _follow(self) -> None:
        problem = self._document.problem
        self._at_fault = list(orders_at_fault(problem, self._document.findings))
        self.offer.setVisible(bool(self._at_fault))
        self.offer.setText(f"Leave out {_named(self._at_fault)}".replace("&", "&&"))
        self.offer.setToolTip("The other orders can then be planned. Nothing is deleted.")
        names = left_out(problem)
        self.reminder.setVisible(bool(names))
        self.reminder.setText(f"Not planned: {_named(names)}".replace("&", "&&"))
        self.reminder.setToolTip(plain_tip(f"Left out of the plan: {format_some(names, 30)}" if names else ""))
        if self._awaits_check:
            self.explain_refusal()


def _named(orders: Sequence[str]) -> str:
    """Short enough for a button."""
    if len(orders) == 1 and len(orders[0]) <= 24:
        return f"order {orders[0]}"
    return format_count(len(orders), "order")
