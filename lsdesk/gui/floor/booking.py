"""Booking sublots, from the board, the Shop floor page or a scanned ticket."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from lsdesk.adjust.changes import compare
from lsdesk.adjust.floor import as_planned_report
from lsdesk.adjust.progress import Report, work_ahead
from lsdesk.adjust.replanning import NeedsSearch, carry_over, present, record, record_all, take_back_all
from lsdesk.adjust.retime import Adjusted
from lsdesk.gui.document import Document
from lsdesk.gui.floor.form import BookingForm
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.scrap import make_again, shrink_order
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop

if TYPE_CHECKING:
    from lsdesk.gui.board.adjuster import Adjuster

Outcome = Adjusted | NeedsSearch
ScrapRule = Callable[[Problem, Shop, str], Problem]


class Booker(QObject):
    """Each booking is one step to undo. It is taken even if the data has changed since the plan was made."""

    def __init__(self, parent: QWidget, document: Document, adjuster: Adjuster) -> None:
        super().__init__(parent)
        self._parent, self._document, self._adjuster = parent, document, adjuster

    @property
    def result(self) -> Result | None:
        return self._adjuster.current(may_be_out_of_date=True)

    def ask(self, keys: Sequence[Key], now: float | None = None) -> None:
        """Opens the form for each in turn, until one is cancelled."""
        if (result := self.result) and (known := [key for key in keys if key in result.plan.by_key]):
            route = [result.plan.by_key[known[0]]]
            self.open_form(result, route, lambda is_booked: self.ask(known[1:] if is_booked else [], now), now)

    def open_form(
        self,
        result: Result,
        route: Sequence[Operation],
        then: Callable[[bool], None],
        now: float | None = None,
        note: str = "",
    ) -> None:
        """`then` learns whether anything was booked."""
        if any(each.is_error and each.table != "pins" for each in self._document.findings):  # before any typing
            self._adjuster.told.emit("To book, first fix the data's errors or leave their orders out.", "error")
            then(False)
            return
        form = BookingForm(self._parent.window(), result, route, _wall_clock(result) if now is None else now, note)

        def finish(is_accepted: int) -> None:
            # Booking waits in an event loop, which would delete the closed form under its own handler.
            book = partial(self._book, form.operation.key, form.report, shrinks=form.shrinks_order)
            QTimer.singleShot(0, self, lambda: then(bool(is_accepted) and book()))

        form.finished.connect(finish)
        form.open()

    def mark_done(self, keys: Sequence[Key]) -> None:
        """As planned. A single sublot that may have jumped the queue is asked about."""
        if not keys or not (result := self.result):
            return
        reports = [as_planned_report(result, key) for key in keys]
        if len(reports) == 1 and work_ahead(result, reports[0]):
            self.ask(keys)
        else:
            self.apply("Record progress", partial(record_all, reports=reports))

    def take_back(self, keys: Sequence[Key]) -> None:
        self.apply("Take progress back", partial(take_back_all, keys=keys))

    def settle_scrap(self, orders: Iterable[str], rule: ScrapRule) -> None:
        title = "Shrink order" if rule is shrink_order else "Make scrap again"
        self.apply(title, lambda result, problem: carry_over(result, _settled(problem, orders, rule)))

    def apply(self, title: str, adjust: Callable[..., Outcome]) -> bool:
        """Calls `adjust(result, problem=…)`."""
        return self._adjuster.apply(title, partial(adjust, problem=self._document.problem), may_be_out_of_date=True)

    def _book(self, key: Key, report: Report | None, *, shrinks: bool) -> bool:
        def settle(result: Result, problem: Problem) -> Outcome:
            return carry_over(result, _settled(problem, [key[0]], shrink_order if shrinks else make_again))

        def book(result: Result, problem: Problem) -> Outcome:
            booked = record(result, key, report, problem)
            if not report or not report.scrap:
                return booked
            settled = followed_by(booked, result, settle)
            fate = "The order shrinks by its scrap." if shrinks else "Its scrap is made again."
            moved = compare(result, settled.result).summary if isinstance(settled, Adjusted) else settled.note
            return settled._replace(note=f"{result.plan.by_key[key].label} is booked. {fate} {moved}")

        return self.apply("Record progress", book)


def followed_by(first: Outcome, result: Result, adjust: Callable[[Result, Problem], Outcome]) -> Outcome:
    """Two adjustments as one. `result` is what the first started from."""
    if isinstance(first, NeedsSearch):
        return adjust(result, first.problem)
    return adjust(first.result, first.result.shop.problem)


def _wall_clock(result: Result) -> float | None:
    """None for a plan that is not about the present."""
    clock, now = result.shop.clock, present(result)
    return now if clock.start and abs(clock.when(now) - datetime.now()) < timedelta(minutes=2) else None


def _settled(problem: Problem, orders: Iterable[str], rule: ScrapRule) -> Problem:
    shop = checked_shop(problem)
    for order in orders:
        problem = rule(problem, shop, order)
    return problem
