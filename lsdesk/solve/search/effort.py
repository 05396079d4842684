"""How much searching is allowed: by the clock, or by a count of tries where a run has to repeat exactly."""

import math
import time
from collections.abc import Callable
from typing import Self


class Effort:
    def __init__(self, seconds: float, tries: float, is_over: Callable[[], bool], parent: Self | None = None) -> None:
        self.tried = 0
        self._began = time.monotonic()
        self._seconds, self._tries = seconds, tries
        self._is_over = is_over
        self._parent = parent

    @property
    def used(self) -> float:
        """From 0 to 1."""
        return min(1.0, max((time.monotonic() - self._began) / max(self._seconds, 1e-9), self.tried / self._tries))

    @property
    def is_spent(self) -> bool:
        return self.used >= 1 or self._is_over()

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._seconds - (time.monotonic() - self._began))

    @property
    def tries_left(self) -> float:
        return max(0.0, self._tries - self.tried)

    def spend(self, tries: int) -> None:
        self.tried += tries
        if self._parent:
            self._parent.spend(tries)

    def part(self, share: float, most_tries: float = math.inf, is_over: Callable[[], bool] = lambda: False) -> Self:
        """A share of what is left."""
        tries = max(1, min(share * self.tries_left, most_tries))
        return type(self)(share * self.seconds_left, tries, lambda: is_over() or self.is_spent, self)
