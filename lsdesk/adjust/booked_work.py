"""One step's bookings as a run of units, from which any part can be cut with its machine and times."""

from collections.abc import Sequence
from typing import NamedTuple

from lsdesk.model.bookings import booked_at
from lsdesk.model.columns import Row
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE


class Work(NamedTuple):
    """What a booking says of some units. It may lack a machine and times."""

    units: float  # good or scrapped
    scrap: float = 0
    machine: str | None = None
    start: float | None = None
    end: float | None = None

    @property
    def last(self) -> float | None:
        """Its latest known moment."""
        return self.start if self.end is None else self.end

    def at(self, units: float) -> float | None:
        """When it had made so many."""
        if self.start is None or self.end is None:
            return self.start if units <= 0 else self.end if units >= self.units else None
        return self.start + (self.end - self.start) * min(1.0, max(0.0, units / self.units))


def works_in(shop: Shop, bookings: Sequence[Row]) -> list[Work]:
    """By their times, if all have one. A booking with only a start has no units, and says that work has begun."""
    works = []
    for row in bookings:
        start, end = (booked_at(shop.clock, row, key) for key in ("start", "end"))
        start = None if start is not None and end is not None and start > end else start
        machine, scrap = row.get("machine") if row.get("machine") in shop.machines else None, row.get("scrap", 0)
        if (units := row.get("good", 0) + scrap) > 0 or (not units and start is not None and end is None):
            works.append(Work(units, max(0, scrap), machine, start, end))
    return sorted(works, key=lambda work: work.last or 0) if all(work.last is not None for work in works) else works


def last_of(works: Sequence[Work], units: float) -> list[Work]:
    """As many of the last as hold at most so many units."""
    first = len(works)
    while first and (units := units - works[first - 1].units) >= -SIZE_TOLERANCE:
        first -= 1
    return [work for work in works[first:] if work.units]


def part_of(works: Sequence[Work], low: float, high: float) -> Work:
    """The units from `low` to `high` of these works in a row. Scrap counts where its booking ends."""
    part, begin = Work(high - low), 0.0
    for work in works:
        first, last, begin = low - begin, high - begin, begin + work.units
        if last > SIZE_TOLERANCE and first < work.units - SIZE_TOLERANCE:
            start = work.at(first) if part.start is None else part.start
            scrap = work.scrap if last >= work.units - SIZE_TOLERANCE else 0
            part = Work(part.units, part.scrap + scrap, work.machine or part.machine, start, work.at(last))
    return part
