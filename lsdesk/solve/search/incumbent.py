"""The best solution that the searchers of one encoding have found."""

import threading

from lsdesk.solve.schedule.objective import Score, hopeless, is_better
from lsdesk.solve.schedule.solution import Solution

UNSCORED = hopeless()

Found = tuple[Score, Solution]


class Incumbent:
    """Any thread may use it. A solution that has been offered is never changed again."""

    def __init__(self, bound: float = 0.0) -> None:
        self.bound = bound  # no solution's objective is lower
        self.found: Found | None = None
        self._lock = threading.Lock()

    @property
    def score(self) -> Score:
        return self.found[0] if self.found else UNSCORED

    def fork(self) -> "Incumbent":
        other = Incumbent(self.bound)
        other.found = self.found
        return other

    def offer(self, score: Score, solution: Solution) -> bool:
        with self._lock:
            is_best = self.found is None or is_better(score, self.found[0])
            if is_best:
                self.found = score, solution
            return is_best
