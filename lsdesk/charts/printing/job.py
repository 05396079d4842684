"""What is to be printed: a plan, the part of it that the user chose, and the tickets that are out already."""

import math
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property, lru_cache

from lsdesk.model.calendar import Span
from lsdesk.model.details import Details, Texts
from lsdesk.model.instructions import Description, Instructions, describe, money_titles
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result
from lsdesk.model.sublots import Sublot, done_keys
from lsdesk.model.tickets import PrintedTicket, TicketReview, VoidTicket


@dataclass(frozen=True)
class Selection:
    """None stands for all."""

    days: tuple[date, date] | None = None  # the first and the last
    machines: frozenset[str] | None = None
    orders: frozenset[str] | None = None
    hidden_details: frozenset[str] | None = None  # by title; None hides those that look like prices
    only_new_tickets: bool = False


@dataclass(frozen=True)
class PrintJob:
    result: Result
    selection: Selection = field(default_factory=Selection)
    printed: tuple[PrintedTicket, ...] = ()
    printed_at: datetime = field(default_factory=lambda: datetime.now().replace(microsecond=0))

    @cached_property
    def instructions(self) -> Instructions:
        return Instructions(self.result.shop, self.result.plan)

    @cached_property
    def details(self) -> Details:
        return Details(self.result.shop.problem)

    @cached_property
    def hidden_details(self) -> frozenset[str]:
        chosen = self.selection.hidden_details
        return money_titles(self.details) if chosen is None else chosen

    @cached_property
    def review(self) -> TicketReview:
        return TicketReview(self.result.shop, self.result.plan, self.printed)

    @cached_property
    def span(self) -> Span:
        """The moments that the chosen days cover."""
        clock, days = self.result.shop.clock, self.selection.days
        return (clock.moment(days[0]), clock.deadline(days[1])) if days and clock.start else (-math.inf, math.inf)

    @cached_property
    def operations(self) -> frozenset[Operation]:
        """Those that are chosen and not done."""
        (begin, end), chosen, done = self.span, self.selection, done_keys(self.result.shop)
        return frozenset(
            op
            for op in self.result.plan.operations
            if (op.end > begin or op.setup_start >= begin)
            and op.setup_start < end
            and (chosen.machines is None or op.machine in chosen.machines)
            and (chosen.orders is None or op.order in chosen.orders)
            and op.key not in done
        )

    @cached_property
    def tickets(self) -> list[Sublot]:
        """The sublots with a chosen operation. A ticket always shows its whole route."""
        sublots = (each for each in self.review.unfinished if not self.operations.isdisjoint(each.operations))
        return [each for each in sublots if not (self.selection.only_new_tickets and self.review.has_ticket(each))]

    @cached_property
    def void_tickets(self) -> list[VoidTicket]:
        """Those to recall with this job: the others wait until their orders get new tickets."""
        waiting = {each.order.name for each in self.review.unfinished if not self.review.has_ticket(each)}
        waiting -= {each.order.name for each in self.tickets}
        return [each for each in self.review.void if each.ticket.order not in waiting]

    def with_selection(self, selection: Selection) -> "PrintJob":
        """It shares what does not depend on the selection, so that a dialog can count as the user ticks."""
        job = PrintJob(self.result, selection, self.printed)
        vars(job).update(review=self.review, details=self.details)
        return job

    def remembered(self) -> tuple[PrintedTicket, ...]:
        """What is on the floor once this job's tickets are."""
        return self.review.after_printing(self.tickets, set(self.void_tickets), self.printed_at)

    def describe(self, *details: Texts) -> Description:
        return describe(details, self.hidden_details)


@lru_cache(maxsize=100)
def format_printed(when: datetime) -> str:
    return f"{when:%a} {when.day} {when:%b %Y %H:%M}"


@lru_cache(maxsize=100)
def format_day(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B}"
