"""The variants of a problem that a study plans, and how far their figures can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lsdesk.model.problem import Problem
from lsdesk.model.report import Report
from lsdesk.model.result import OPTIMAL_GAP, Result

_LEAST_DOUBT = 0.01  # of the objective: two equally long searches easily end this far apart


class Trial(NamedTuple):
    label: str
    problem: Problem
    neighbours: tuple[int, ...] = ()  # the positions of the trials that it trades plans with


@dataclass(frozen=True)
class Point:
    label: str
    result: Result | None = None
    drift: float = 0.0  # how much more searching may still gain, by what it gained last
    refusal: str | None = None  # why there is no result, unless it is still to come

    @property
    def value(self) -> float:
        assert self.result
        return self.result.objective

    @property
    def doubt(self) -> float:
        """How far the objective may lie above what a longer search would find."""
        assert self.result
        # Lateness is a small difference of large times, so it is their size that sets its noise.
        is_lateness = self.result.shop.settings.objective == "tardiness"
        scale = max(self.value, self.result.figures.makespan if is_lateness else 0)
        return min(self.value - self.result.bound, max(self.drift, _LEAST_DOUBT * scale)) + OPTIMAL_GAP * scale

    def beats(self, other: "Point") -> bool:
        """Whether it is better by more than a longer search of `other` is likely to make up."""
        return bool(self.result and other.result) and other.value - self.value > other.doubt


@dataclass(frozen=True)
class Answer:
    report: Report
    points: Sequence[Point]  # one for each row of the report
    chosen: int | None = None  # the row that the sentence points to
