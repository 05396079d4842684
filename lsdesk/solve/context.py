"""What the methods that work on one problem share: the clock, the best plan and the best bound."""

import logging
import math
import threading
import time
from collections.abc import Callable

from lsdesk.model.figures import Figures, measure
from lsdesk.model.plan import Plan
from lsdesk.model.result import Ending, Result, checked_bound, meets
from lsdesk.model.shop import Shop
from lsdesk.model.verify import verify

log = logging.getLogger(__name__)

_SAME = 1e-9  # objectives this close, relatively, are equal


class SolveContext:
    """Any thread may call any method. No plan gets in without passing the verifier."""

    def __init__(self, shop: Shop, seconds: float, stop: Callable[[], bool] | None = None) -> None:
        self.shop = shop
        self.bound = 0.0
        self.impossible: str | None = None  # why no plan exists, once a method has proved that
        self._bounds = {0.0}  # all that stand, to fall back on
        self._lowest = math.inf  # objective of a valid plan, kept or not
        self._best: tuple[Plan, Figures] | None = None
        self._bar = math.inf
        self._began = time.monotonic()
        self._seconds = seconds
        self._stop = stop
        self._is_cancelled = False
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._seconds - self.elapsed)

    @property
    def plan(self) -> Plan | None:
        return self._best[0] if self._best else None

    @property
    def figures(self) -> Figures | None:
        return self._best[1] if self._best else None

    @property
    def objective(self) -> float:
        return self._best[1].objective if self._best else math.inf

    @property
    def is_optimal(self) -> bool:
        return self._best is not None and meets(self.bound, self.objective)

    @property
    def is_stopped(self) -> bool:
        return self._stop is not None and self._stop()

    @property
    def is_ended(self) -> bool:
        """Whether all work has to cease, even that on ties and on the unsplit plan."""
        return self._is_cancelled or bool(self.impossible) or not self.seconds_left or self.is_stopped

    @property
    def is_over(self) -> bool:
        """Whether a method should return now."""
        return self.is_optimal or self.is_ended

    def cancel(self) -> None:
        self._is_cancelled = True

    def offer(self, plan: Plan, *, may_be_invalid: bool = False) -> bool:
        """Keeps `plan` if it is valid and the best so far, and says whether it did. A method's plan must be valid."""
        if violations := verify(self.shop, plan):
            log.log(logging.DEBUG if may_be_invalid else logging.ERROR, "A plan was turned down. %s", violations[0])
            return False
        return self._keep(plan, measure(self.shop, plan))

    def _keep(self, plan: Plan, figures: Figures) -> bool:
        with self._lock:
            self._lowest = min(self._lowest, figures.objective)
            self._drop_disproved()
            if figures.objective >= self._bar or (self._best and not _beats(figures, self._best[1])):
                return False
            self._best = plan, figures
            return True

    def require_gain(self, margin: float) -> None:
        """From now on, a plan has to beat the present one by this share of its objective."""
        self._bar = self.objective * (1 - margin)

    def take_over(self, other: "SolveContext") -> None:
        """Offers the best plan of a context whose shop differs in its size limits alone: only those need verifying."""
        if best := other._best:
            sizes = ((name, [op.quantity for op in ops]) for (name, _), ops in best[0].by_step.items())
            if not any(any(self.shop.orders[name].sizing.violations(each)) for name, each in sizes):
                self._keep(*best)

    def raise_bound(self, bound: float) -> None:
        """`bound` must hold for every plan under the problem's own rules."""
        with self._lock:
            self._bounds.add(bound)
            self._drop_disproved()

    def prove_impossible(self, reason: str) -> None:
        with self._lock:
            self.impossible = reason
            self._drop_disproved()

    def _drop_disproved(self) -> None:
        self._bounds = {checked_bound(bound, self._lowest) for bound in self._bounds}
        self.bound = max(self._bounds)
        if self.impossible and self._lowest < math.inf:
            log.error("A proof that no plan exists was dropped: there is a valid one. %s", self.impossible)
            self.impossible = None

    def result(self, unsplit: Figures | None = None, ending: Ending | None = None) -> Result | None:
        with self._lock:
            return self._best and Result(self.shop, *self._best, self.bound, unsplit, ending, self.elapsed)


def _beats(new: Figures, old: Figures) -> bool:
    if math.isclose(new.objective, old.objective, rel_tol=_SAME, abs_tol=_SAME):
        return (round(new.makespan, 6), new.sublots) < (round(old.makespan, 6), old.sublots)
    return new.objective < old.objective
