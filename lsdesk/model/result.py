"""What planning returns: a verified plan, how good it is, and why the search ended."""

import logging
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from lsdesk.model.figures import Figures
from lsdesk.model.plan import Plan
from lsdesk.model.shop import Shop

log = logging.getLogger(__name__)

OPTIMAL_GAP = 1e-6
_ROUNDING = 1e-6  # by which a true bound may exceed an objective near 0


class Ending(StrEnum):
    BOUND_MET = "bound met"
    TIME_LIMIT = "time limit"
    ITERATION_LIMIT = "iteration limit"
    STOPPED = "stopped"


class Method(StrEnum):
    """What has found a plan or proved a bound, in the words on screen."""

    SEARCH = "fast search"
    EXACT = "exact model (PuLP)"
    COLUMNS = "column generation"
    CLOSED_FORM = "closed form"
    RELAXATION = "workload and paths"
    GIVEN = "earlier plan"


@dataclass(frozen=True)
class Result:
    shop: Shop = field(repr=False)
    plan: Plan
    figures: Figures = field(repr=False)
    bound: float  # no plan for this problem has a lower objective
    unsplit: Figures | None = field(default=None, repr=False)  # of the best plan found without splitting
    ending: Ending | None = None  # None while the search goes on
    seconds: float = 0.0
    method: Method | None = None  # that found the plan; None for one that was changed by hand
    bound_method: Method | None = None  # None where the bound is 0
    afresh: float | None = None  # of a running plan: the lowest objective found with no regard to steadiness
    is_improving: bool = False  # still fast, when the time ran out
    noise: float = 0.0  # by how much another search of the same length may well differ, in the objective's unit
    stock_saved: float | None = None  # just in time: the share of the waiting stock that starting late saves
    obstacles: str = ""  # to the due dates, in words, where the bound on lateness may say nothing

    @property
    def objective(self) -> float:
        return self.figures.objective

    @property
    def status(self) -> str:
        return "optimal" if meets(self.bound, self.objective) else "feasible"

    @property
    def gap(self) -> float:
        """The share of the objective that a better plan could save at most."""
        return 0.0 if self.status == "optimal" else 1 - self.bound / self.objective

    @property
    def gain(self) -> float | None:
        """The share of the best unsplit plan's objective that this plan saves."""
        if self.unsplit is None:
            return None
        return 1 - self.objective / self.unsplit.objective if self.unsplit.objective else 0.0

    @property
    def is_gain_noise(self) -> bool:
        """Whether chance could explain what splitting seems to save."""
        return self.unsplit is not None and 0 < abs(self.unsplit.objective - self.objective) <= self.noise

    def to_dict(self) -> dict[str, Any]:
        operations = [operation._asdict() for operation in self.plan.operations]
        if pauses := self.plan.pauses:
            for operation, row in zip(self.plan.operations, operations, strict=True):
                if spans := pauses.get(operation.key):
                    row["pauses"] = [list(span) for span in spans]
        return {
            "format": self.shop.problem.format,
            "status": self.status,
            "objective": self.objective,
            "bound": self.bound,
            "operations": operations,
        }


@dataclass(frozen=True)
class Progress:
    seconds: float
    fraction: float  # of the time or iterations allowed
    preparing: bool  # the search is being compiled, as it is once after installing, and is slow meanwhile
    best: Result | None  # the same object until a better plan or bound is found
    failure: str = ""  # a sentence on why the search could not be compiled, and stays slow


def meets(bound: float, objective: float) -> bool:
    return objective - bound <= OPTIMAL_GAP * abs(objective) + 1e-9


def checked_bound(bound: float, objective: float) -> float:
    """`bound` as it may be shown beside a valid plan with that `objective`: 0 if the plan disproves it."""
    if bound <= objective * (1 + OPTIMAL_GAP) + _ROUNDING:
        return min(bound, objective)
    log.error("The bound %.12g was dropped: a valid plan reaches %.12g.", bound, objective)
    return 0.0
