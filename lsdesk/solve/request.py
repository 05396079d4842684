"""What a call of `solve` asks for."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral

from lsdesk.model.errors import LsdeskError
from lsdesk.model.plan import Plan
from lsdesk.solve.search.parameters import Parameters

METHODS = ("auto", "heuristic", "exact", "columns")


@dataclass(frozen=True)
class Request:
    seconds: float
    method: str
    threads: int | None
    seed: int
    iterations: int | None
    stop: Callable[[], bool] | None
    start_from: Plan | None
    known_bound: float | None = None  # for a series of runs: none is computed, nor with a start an unsplit plan
    parameters: Parameters = field(default_factory=Parameters)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise LsdeskError(f'There is no method "{self.method}". Choose one of: {", ".join(METHODS)}.')
        for name in ("seconds", "threads", "iterations"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise LsdeskError(f"{name} should be more than 0, not {value}.")
        for name, value in (("seed", self.seed), ("threads", self.threads or 1)):
            if not isinstance(value, Integral):
                raise LsdeskError(f"{name} should be a whole number, not {value!r}.")
        object.__setattr__(self, "seed", abs(int(self.seed)))  # the generators take no negative one

    @property
    def is_study(self) -> bool:
        """One of a series, which compares goals: neither steadiness nor just in time applies."""
        return self.known_bound is not None

    @property
    def cores(self) -> int:
        return self.threads or available_cores()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
