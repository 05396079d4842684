"""The best draft that the searchers of one encoding have found."""

import math
import threading

from lsdesk.solve.search.kernels.scoring import Score, is_better
from lsdesk.solve.search.kernels.state import Draft

UNSCORED = Score(math.inf, math.inf, math.inf, math.inf)

Found = tuple[Score, Draft]


class Leader:
    """Any thread may use it. A draft that has been offered is never changed again."""

    def __init__(self, bound: float = 0.0) -> None:
        self.bound = bound  # no draft's objective is lower
        self.found: Found | None = None
        self._lock = threading.Lock()

    @property
    def score(self) -> Score:
        return self.found[0] if self.found else UNSCORED

    def fork(self) -> "Leader":
        other = Leader(self.bound)
        other.found = self.found
        return other

    def replace(self, score: Score, draft: Draft) -> None:
        """Takes a draft that is preferable in some other way, unless it is worse."""
        with self._lock:
            if not is_better(self.score, score):
                self.found = score, draft

    def offer(self, score: Score, draft: Draft) -> bool:
        with self._lock:
            is_best = self.found is None or is_better(score, self.found[0])
            if is_best:
                self.found = score, draft
            return is_best
