"""Good solutions that are unlike each other, and new solutions that lie between two of them."""

import threading
from itertools import combinations

import numpy as np

from lsdesk.solve.native.kernel import Ints
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.incumbent import Found


class Population:
    """Any thread may use it."""

    def __init__(self) -> None:
        self._members: list[Found] = []  # the best first
        self._spread = 0.0  # the mean distance between the founders
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._members)

    @property
    def best(self) -> Solution:
        return self._members[0][1]

    def add_founder(self, founder: Found) -> None:
        with self._lock:
            self._members = self._ranked_with(founder)
            distances = [_distance(*pair) for pair in combinations(self._members, 2)]
            self._spread = float(np.mean(distances)) if distances else 0.0

    def admit(self, child: Found, diversity: float) -> None:
        """Drops the worst member in return, or one nearer to a better one than `diversity` times the founders were."""
        with self._lock:
            members = self._ranked_with(child)
            nearest = [
                min(_distance(members[rank], better) for better in members[:rank]) for rank in range(1, len(members))
            ]
            is_crowded = min(nearest) <= diversity * self._spread
            del members[1 + int(np.argmin(nearest)) if is_crowded else -1]
            self._members = members

    def parents(self, random: np.random.Generator, left: float) -> tuple[Solution, Solution]:
        """Two members; once less than half of the search is `left`, from fewer and fewer of the best."""
        members = self._members
        one, two = random.choice(max(2, round(len(members) * min(1, 2 * left))), 2, replace=False)
        return members[one][1], members[two][1]

    def _ranked_with(self, newcomer: Found) -> list[Found]:
        return sorted([*self._members, newcomer], key=lambda member: member[0])


def _distance(one: Found, two: Found) -> float:
    return float(np.abs(one[1].place - two[1].place).mean())


def crossover(
    one: Solution, two: Solution, orders: Ints, random: np.random.Generator, *, mixes_sizes: bool
) -> Solution:
    """Each order runs between its places in the two solutions, with the sizes and machines of the nearer."""
    share = np.clip(random.normal(0.5, 0.1, orders.max() + 1), 0, 1)[orders]
    sequence = np.argsort(share * one.place + (1 - share) * two.place, kind="stable")
    size = np.where(share > 0.5, one.size, two.size) if mixes_sizes else one.size.copy()
    return Solution(
        sequence, np.argsort(sequence), size, np.where(share > 0.5, one.choice, two.choice), one.joins.copy()
    )
