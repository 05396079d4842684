"""How much searching is allowed: by the clock, or by the ops timed where a run has to repeat exactly."""

import math
import time
from collections.abc import Callable
from typing import Self

from lsdesk.solve.native.engine import INTERPRETED, best_engine

_WORK_A_SECOND = 4e7
_IN_PYTHON = 2000  # the most work in one call of a kernel that is not compiled


def slice_of(work: int) -> int:
    return _IN_PYTHON if best_engine() is INTERPRETED else work


class Budget:
    def __init__(self, seconds: float, work: float, is_over: Callable[[], bool], parent: Self | None = None) -> None:
        self.spent = 0
        self._began = time.monotonic()
        self._seconds, self._work = seconds, work
        self._is_over = is_over
        self._parent = parent

    @property
    def used(self) -> float:
        """From 0 to 1."""
        return min(1.0, max((time.monotonic() - self._began) / max(self._seconds, 1e-9), self.spent / self._work))

    @property
    def is_spent(self) -> bool:
        return self.used >= 1 or self._is_over()

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._seconds - (time.monotonic() - self._began))

    @property
    def allowance(self) -> float:
        return max(0.0, self._work - self.spent)

    @property
    def work_left(self) -> float:
        """A guess, if the clock is the limit."""
        return min(self.allowance, self.seconds_left * _WORK_A_SECOND)

    def spend(self, work: int) -> None:
        self.spent += work
        if self._parent:
            self._parent.spend(work)

    def part(self, share: float, most_work: float = math.inf, is_over: Callable[[], bool] = lambda: False) -> Self:
        """A share of what is left."""
        work = max(1, min(share * self.allowance, most_work))
        return type(self)(share * self.seconds_left, work, lambda: is_over() or self.is_spent, self)
