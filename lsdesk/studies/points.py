"""The variants of a problem that a study plans, and how far their figures can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.report import Report
from lsdesk.model.result import OPTIMAL_GAP, Result
from lsdesk.studies.noise import scale_of

_LEAST_DOUBT = 0.01  # of the objective: two searches may agree by chance
_FIRM = 0.9  # of a loss
_FAR = 0.05  # of the objective


class Trial(NamedTuple):
    label: str
    problem: Problem
    neighbours: tuple[int, ...] = ()  # the positions of the trials that it shares plans with
    start_from: Plan | None = None  # in place of the study's


class Lack(StrEnum):
    """Why a point has no plan. Only a proof makes it impossible."""

    REFUSED = "Skipped"
    IMPOSSIBLE = "Impossible"
    NOT_FOUND = "None found"
    UNTRIED = "Not planned"


_EXCUSES = {
    Lack.REFUSED: "Skipped, as the rules do not allow it.",
    Lack.IMPOSSIBLE: "No plan exists.",
    Lack.NOT_FOUND: "No plan was found, though one may exist.",
    Lack.UNTRIED: "The study ended before it had a plan.",
}


@dataclass(frozen=True)
class Point:
    label: str
    result: Result | None = None
    noise: float = 0.0  # how much luck and more searching could take off the objective; infinite if not known
    lack: Lack | None = None  # if there is no result, and none still to come
    reason: str = ""  # for that

    @property
    def excuse(self) -> str:
        return f"{_EXCUSES[self.lack]} {self.reason}".strip() if self.lack else ""

    @property
    def value(self) -> float:
        assert self.result
        return self.result.objective

    @property
    def is_punctual(self) -> bool:
        """Whether it meets the goal of having no order late. A split penalty may still leave it an objective."""
        result = self.result
        return result is not None and result.shop.settings.objective == "tardiness" and not result.figures.tardiness

    @property
    def doubt(self) -> float:
        """How far the objective may lie above what a longer search would find."""
        assert self.result
        scale = scale_of(self.result)
        return min(self.value - self.result.bound, max(self.noise, _LEAST_DOUBT * scale)) + OPTIMAL_GAP * scale

    @property
    def doubt_is_unknown(self) -> bool:
        return self.result is not None and self.result.status != "optimal" and self.noise == math.inf

    @property
    def is_settled(self) -> bool:
        """Whether a longer search is unlikely to find much better."""
        assert self.result
        return self.doubt <= _FAR * scale_of(self.result)

    def beats(self, other: "Point") -> bool:
        """Whether it is better by more than a longer search of `other` is likely to make up."""
        return bool(self.result and other.result) and other.value - self.value > other.doubt

    def is_far_from(self, other: "Point") -> bool:
        return abs(self.value - other.value) > _FAR * max(self.value, other.value)

    def least_loss(self, better: "Point") -> float:
        """How much worse than `better` it stays, however long it is searched."""
        assert self.result
        return max(0.0, self.result.bound - better.value)

    def loses_firmly(self, better: "Point") -> bool:
        """Whether nearly all that it loses is proven to be its own doing, and not that of a loose plan."""
        return self.least_loss(better) >= _FIRM * (self.value - better.value)


def can_be_judged(points: Sequence[Point]) -> bool:
    """Whether each has had the searches that tell its noise."""
    return all(
        not point.doubt_is_unknown if point.result else point.lack not in (None, Lack.UNTRIED) for point in points
    )


def recommended(planned: Sequence[Point], share: float) -> Point | None:
    """The first that has this share of the best one's gain, or leaves only what cannot be told from noise.

    None if no gain is clear, but one is too large to advise against.
    """
    first, best = planned[0], min(planned, key=lambda point: point.value)
    if not best.beats(first):
        return None if best.is_far_from(first) else first
    if best.is_punctual or not best.value:  # nobody would put up with late orders for a simpler plan
        return best
    wanted = first.value - share * (first.value - best.value)
    return next(point for point in planned if point.beats(first) and (point.value <= wanted or not best.beats(point)))


def row_of(points: Sequence[Point], point: Point | None) -> int | None:
    return next((row for row, each in enumerate(points) if each is point), None)


def with_unsplit(points: Sequence[Point]) -> list[Point]:
    """If the first point is unsplit, it tells each plan what splitting gained."""
    first = points[0].result
    if first is None or first.figures.sublots > len(first.shop.orders_to_make):
        return list(points)
    return [replace(point, result=point.result and replace(point.result, unsplit=first.figures)) for point in points]


@dataclass(frozen=True)
class Answer:
    report: Report
    points: Sequence[Point]  # one for each row of the report
    chosen: int | None = None  # the row that the sentence points to
