"""Taking in what an ERP or a terminal says was made, so that nothing counts twice.

A step's progress rows, its bookings and its reported count are three accounts of the same work, and the fullest one
holds. The first two begin at the opening count: what was reported before they were kept.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple

from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem, make_row
from lsdesk.model.tables import BOOKINGS
from lsdesk.model.wording import format_count, format_some

Task = tuple[str, str]  # an order and one of its steps


class Taken(NamedTuple):
    problem: Problem
    new: Sequence[Row]  # the bookings that were added or corrected
    known: int  # how many the problem had already
    unknown: Sequence[Row]  # those of `new` whose order or step it lacks. They are kept, and count once that exists

    @property
    def summary(self) -> str:
        text = f"Took {format_count(len(self.new), 'booking')}."
        text += f" {self.known} had been counted already." if self.known else ""
        if not self.unknown:
            return text
        names = [f"{order} step {step}" for order, step in dict.fromkeys(map(task_of, self.unknown))]
        return f"{text} No such order or step for {len(self.unknown)}: {format_some(names, 5)}."


def task_of(row: Row) -> Task:
    return str(row.get("order", "")), str(row.get("step", ""))


def take_bookings(problem: Problem, rows: Iterable[Row]) -> Taken:
    """With all the bookings of one file, on the problem's clock. `replan_after` matches them to a plan's sublots."""
    known, rows = problem.rows("bookings"), [make_row(BOOKINGS, row) for row in rows]
    merged = merged_bookings(known, rows)
    new = [row for number, row in enumerate(merged) if number >= len(known) or row != known[number]]
    booked = set(map(task_of, new)) - set(map(task_of, known))
    reported = [
        {**row, "opening": row["done"]} if "opening" not in row and "done" in row and task_of(row) in booked else row
        for row in problem.rows("reported")
    ]
    products = {row.get("order"): row.get("product") for row in problem.rows("orders")}
    steps = {(row.get("product"), row.get("step")) for row in problem.rows("routings")}
    unknown = [row for row in new if (products.get(row.get("order")), row.get("step")) not in steps]
    problem = problem.with_rows("bookings", merged).with_rows("reported", reported)
    return Taken(problem, new, len(rows) - len(new), unknown)


def merged_bookings(known: Sequence[Row], rows: Sequence[Row]) -> list[Row]:
    """Those of two files that may overlap. Twins within one file are two bookings."""
    return list((dict(identified(known)) | dict(identified(rows))).values())


def identified(rows: Iterable[Row]) -> Iterator[tuple[Hashable, Row]]:
    """Each with what tells it from any other: its number or else all its cells, and its place among its twins."""
    seen = Counter[Hashable]()
    for row in rows:
        keys = ("order", "step", "booking") if "booking" in row else BOOKINGS.by_key
        identity = tuple(str(row.get(key) or "") for key in keys)
        seen[identity] += 1
        yield (identity, seen[identity]), row


def with_openings_kept(before: Problem, after: Problem) -> Problem:
    """For an `after` that has newer reported counts. What those have gained may be in progress and bookings as well."""
    if after.rows("reported") == before.rows("reported"):
        return after
    known, old = {row.get("order") for row in before.rows("orders")}, dict[Task, list[Row]]()
    for row in before.rows("reported"):
        old.setdefault(task_of(row), []).append(row)

    def kept(row: Row) -> Row:
        earlier = old.get(task_of(row), [])
        if row.get("order") not in known or any(_count(each) == _count(row) for each in earlier):
            return next((each for each in earlier if _count(each) == _count(row)), row)
        openings = (each.get("opening", each.get("done", 0)) for each in earlier)
        return {**row, "opening": max((each for each in openings if isinstance(each, int | float)), default=0)}

    return after.with_rows("reported", map(kept, after.rows("reported")))


def _count(report: Row) -> tuple[object, object]:
    return report.get("done", 0), report.get("complete", False)


def booked_at(clock: Clock, booking: Row, key: str) -> float | None:
    """Its start or end, if it has one that the clock can place. A date alone is too vague."""
    cell = booking.get(key)
    if not (isinstance(cell, int | float) or (isinstance(cell, datetime) and clock.start)):
        return None
    return moment if abs(moment := clock.moment(cell)) < clock.horizon else None


def is_before_start(clock: Clock, booking: Row) -> bool | None:
    """None if it does not say."""
    cell = booking.get("end", booking.get("start"))
    return None if cell is None or (isinstance(cell, date) and not clock.start) else clock.deadline(cell) <= 0


def last_booked(problem: Problem, clock: Clock) -> float:
    """The latest moment in the bookings, or 0. Now should not lie before it."""
    moments = (booked_at(clock, row, key) for row in problem.rows("bookings") for key in ("start", "end"))
    return max([0.0, *filter(None, moments)])
