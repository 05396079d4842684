"""The least time in which a lot can stream along steps in line, whatever its sizes and the order of its sublots."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

from lsdesk.model.routes import Mode
from lsdesk.model.sizing import Sizing


class Path(NamedTuple):
    fixed: float = 0.0  # what every sublot spends on it, whatever its size
    unit_time: float = 0.0  # of all its steps, each on its fastest machine
    neck: float = 0.0  # the time per unit at its bottleneck, with as many machines at work as can be
    neck_alone: float = 0.0  # the same on the bottleneck's fastest machine

    @classmethod
    def of(cls, modes: Sequence[Mode], lanes: int) -> Self:
        """The run of one step, on at most `lanes` of these at a time."""
        times = sorted([mode.unit_time for mode in modes])[:lanes]
        together = times[0] and 1 / sum([1 / time for time in times])
        return cls(min([mode.sublot_time for mode in modes]), times[0], together, times[0])

    def joined(self, other: "Path") -> "Path":
        narrower = self if self.neck >= other.neck else other
        return Path(self.fixed + other.fixed, self.unit_time + other.unit_time, narrower.neck, narrower.neck_alone)

    def delayed(self, time: float) -> "Path":
        return Path(self.fixed + time, self.unit_time, self.neck, self.neck_alone)

    def pace(self, sizing: Sizing) -> float:
        """Any x units of the order take at least `fixed + pace * x`.

        Let q be the j-th largest of their sublots. None of the j largest gets to the bottleneck and away from it in
        less than `rest * q`, and all pass through it. So the time is at least `rest * q + neck * (their sum)` for
        every j, which is least with sizes in geometric progression. Variable sublots regroup, and leave only the neck.
        """
        if sizing.kind == "variable":
            return self.neck
        most, rest = sizing.counts[-1], self.unit_time - self.neck_alone
        if self.neck <= 1e-9 * rest:
            return self.unit_time / most
        return max(self.unit_time / most, self.neck / (1 - (rest / (rest + self.neck)) ** most))


NOWHERE = Path()


def smallest_sublot(sizing: Sizing, most: int) -> float:
    """No sublot is smaller, where there are at most `most`."""
    if sizing.spread < math.inf:
        return min(sizing.even_sizes(most))
    others = (most - 1) * sizing.max_size if most > 1 else 0
    return max(sizing.min_size, float(sizing.whole), sizing.need - others)


def largest_sublot(sizing: Sizing, fewest: int) -> float:
    """No sublot holds more of the need, where there are at least `fewest`."""
    return min(sizing.max_size, sizing.need - (fewest - 1) * sizing.min_size, sizing.need / fewest + sizing.spread)
