"""How many units each step of an order has made, by its reported count, its bookings and its progress rows.

These are three accounts of the same work, so the fullest one holds. All figures are in finished units.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lsdesk.model.bookings import is_before_start
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.rows import grouped
from lsdesk.model.routes import Step
from lsdesk.model.sizing import SMALLEST


class Facts(NamedTuple):
    """The rows of one order, or of one of its steps."""

    reported: Sequence[Row] = ()
    bookings: Sequence[Row] = ()
    progress: Sequence[Row] = ()


class Count(NamedTuple):
    """Of one step. What a later step has done, this one has done too."""

    opening: float  # made before its progress rows and bookings were kept
    stated: float  # made, as reported
    passed: float  # made or scrapped, as reported or booked
    scrap: float  # lost at this step, beyond the routing's allowance
    lost: float  # made here, and scrapped at a later step
    own: float  # made or running, and not scrapped, by this step's rows alone
    total: float  # the same, with what later steps imply


def facts_by(key: str, facts: Facts) -> dict[str, Facts]:
    tables = [grouped(rows, key) for rows in facts]
    return {name: Facts(*(table.get(name, ()) for table in tables)) for table in tables for name in table}


def facts_by_order(problem: Problem) -> dict[str, Facts]:
    reported = [row for row in problem.rows("reported") if row.get("done") or row.get("complete")]
    return facts_by("order", Facts(reported, problem.rows("bookings"), problem.rows("progress")))


def count_steps(
    steps: Mapping[str, Step], need: float, facts: Mapping[str, Facts], clock: Clock, *, whole: bool
) -> dict[str, Count]:
    """`facts` are by step, and `need` is what the order had to make before any of them."""
    counts: dict[str, Count] = {}
    for step in reversed(list(steps.values())):
        later = [counts[name] for name in step.feeds]
        opening, stated, passed, _, _, _, total = map(max, zip(_NOTHING, *later, strict=True)) if later else _NOTHING
        lost = max((each.lost + each.scrap for each in later), default=0)
        if step.name not in facts:
            counts[step.name] = Count(opening, stated, passed, 0, lost, max(0, opening - lost), total)
            continue
        reported, bookings, progress = facts[step.name]
        yields = _Yields(step.started, max((steps[name].started for name in step.feeds), default=1), need, whole)
        stated = max([stated, *map(yields.stated, reported)])
        opening = max([opening, *map(yields.opening, reported)])
        recorded_scrap = sum(row.get("scrap", 0) for row in progress)
        recorded = opening + recorded_scrap + sum(row["quantity"] for row in progress)
        booked, booked_scrap = yields.booked(bookings, opening, _are_in_opening(reported), clock)
        if step.started > 1 and 0 < booked + booked_scrap - recorded <= len(bookings):
            booked = recorded - booked_scrap  # papers round each sublot's allowance up
        scrap = max(recorded_scrap, booked_scrap)
        own = yields.rounded(max(0, max(stated, booked + booked_scrap - scrap, recorded - scrap) - lost))
        passed = max(max(passed, stated) + scrap, booked + booked_scrap)
        counts[step.name] = Count(opening, stated, passed, scrap, lost, own, max(own, total))
    return counts


_NOTHING = Count(0, 0, 0, 0, 0, 0, 0)


def _are_in_opening(reported: Sequence[Row]) -> bool:
    """Whether bookings with no time may be part of the reported count: they are, if both came in together."""
    return any("opening" not in row for row in reported)


class _Yields(NamedTuple):
    """From one step's pieces to finished units."""

    started: float  # the pieces that it takes for one
    passed_on: float  # and those that it must hand on
    need: float
    whole: bool

    def rounded(self, units: float) -> float:
        return math.floor(units + SMALLEST) if self.whole else round(units, 9)

    def stated(self, report: Row) -> float:
        return self.need if report.get("complete") else self.rounded(report["done"] / self.passed_on)

    def opening(self, report: Row) -> float:
        if "opening" not in report:
            return self.stated(report)
        pieces = report["opening"] if report.get("complete") else min(report["opening"], report["done"])
        return self.rounded(pieces / self.passed_on)

    def booked(self, bookings: Sequence[Row], opening: float, may_overlap: bool, clock: Clock) -> tuple[float, float]:
        """The good units with the opening count, which holds what was booked before Start; and the scrap."""
        if not bookings:
            return opening, 0

        def is_early(row: Row) -> bool:
            is_before = is_before_start(clock, row)
            return may_overlap if is_before is None else is_before

        good, scrap = (max(0, sum(row.get(key, 0) for row in bookings)) for key in ("good", "scrap"))
        early = sum(row.get("good", 0) for row in bookings if is_early(row)) if opening else 0
        pieces = max(opening * self.passed_on, early) + good - early
        units = max(pieces / self.passed_on, self.need if pieces >= self.need else 0)  # the allowance is no target
        loss = max(0, (good + scrap) / self.started - good / self.passed_on) if scrap else 0
        return self.rounded(units), round(loss) if self.whole else loss
