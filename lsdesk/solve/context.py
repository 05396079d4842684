"""What the methods that work on one problem share: the clock, the best plan and the best bound."""

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from lsdesk.model.figures import Figures, measure
from lsdesk.model.plan import Plan
from lsdesk.model.result import Ending, Method, Result, checked_bound, meets
from lsdesk.model.shop import Shop
from lsdesk.model.verify import verify

log = logging.getLogger(__name__)

_SAME = 1e-9  # objectives this close, relatively, are equal


class _Candidate(NamedTuple):
    plan: Plan
    figures: Figures
    price: float
    method: Method


class SolveContext:
    """Any thread may call any method. No plan gets in without passing the verifier."""

    def __init__(self, shop: Shop, seconds: float, stop: Callable[[], bool] | None = None) -> None:
        self.shop = shop
        self.bound = 0.0
        self.impossible: str | None = None  # why no plan exists, once a method has proved that
        self._bounds: dict[float, Method | None] = {0.0: None}  # all that stand, to fall back on
        self._lowest = math.inf  # objective of a valid plan, kept or not
        self._best: _Candidate | None = None
        self._history: list[tuple[float, float]] = []  # the best plans: when they came, and their objectives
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
        return self._best.plan if self._best else None

    @property
    def figures(self) -> Figures | None:
        return self._best.figures if self._best else None

    @property
    def objective(self) -> float:
        return self._best.figures.objective if self._best else math.inf

    @property
    def is_optimal(self) -> bool:
        return self._best is not None and meets(self.bound, self.objective)

    @property
    def is_solved(self) -> bool:
        """Whether some plan has met the bound. The best one may cost a little more, for rounder sizes."""
        return self._best is not None and meets(self.bound, self._lowest)

    @property
    def bound_method(self) -> Method | None:
        return self._bounds.get(self.bound)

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
        return self.is_solved or self.is_ended

    def cancel(self) -> None:
        self._is_cancelled = True

    def objective_at(self, seconds: float) -> float:
        """That of the best plan at that time; of the first one, if there was none yet."""
        return [objective for index, (at, objective) in enumerate(self._history) if at <= seconds or not index][-1]

    def offer(
        self, plan: Plan, method: Method = Method.SEARCH, *, price: float = 0.0, may_be_invalid: bool = False
    ) -> bool:
        """Keeps `plan` if it is valid and the best so far, and says whether it did. A method's plan must be valid.

        The `price` of its odd sizes, or of its changes to a running plan, counts against it.
        """
        if violations := verify(self.shop, plan):
            log.log(logging.DEBUG if may_be_invalid else logging.ERROR, "A plan was turned down. %s", violations[0])
            return False
        return self._keep(_Candidate(plan, measure(self.shop, plan), price, method))

    def set_price(self, plan: Plan, price: float) -> None:
        """For a plan that was offered by a method that knows no prices."""
        with self._lock:
            if self._best and self._best.plan is plan:
                self._best = self._best._replace(price=price)

    def _keep(self, new: _Candidate) -> bool:
        with self._lock:
            old, is_lowest = self._best, new.figures.objective < self._lowest * (1 - _SAME)
            self._lowest = min(self._lowest, new.figures.objective)
            self._drop_disproved()
            if old and not _beats(new, old):
                return False
            # Breaking its ties does not make a plan the search's own.
            is_tidied = old and not is_lowest and new.method == Method.SEARCH and old.method != Method.GIVEN
            self._best = new._replace(method=old.method) if old and is_tidied else new
            self._history.append((self.elapsed, new.figures.objective))
            return True

    def take_over(self, other: "SolveContext") -> None:
        """Offers the best plan of a context whose shop differs in its size limits alone: only those need verifying."""
        if best := other._best:
            sizes = ((name, [op.quantity for op in ops]) for (name, _), ops in best.plan.by_step.items())
            if not any(any(self.shop.orders[name].sizing.violations(each)) for name, each in sizes):
                self._keep(best)

    def raise_bound(self, bound: float, method: Method | None = Method.RELAXATION) -> None:
        """`bound` must hold for every plan under the problem's own rules."""
        with self._lock:
            self._bounds.setdefault(bound, method)
            self._drop_disproved()

    def prove_impossible(self, reason: str) -> None:
        with self._lock:
            self.impossible = reason
            self._drop_disproved()

    def _drop_disproved(self) -> None:
        self._bounds = {checked_bound(bound, self._lowest): by for bound, by in self._bounds.items()} | {0.0: None}
        self.bound = max(self._bounds)
        if self.impossible and self._lowest < math.inf:
            log.error("A proof that no plan exists was dropped: there is a valid one. %s", self.impossible)
            self.impossible = None

    def result(self, ending: Ending | None = None) -> Result | None:
        with self._lock:
            if not (best := self._best):
                return None
            methods = (best.method, self.bound_method)
            return Result(self.shop, best.plan, best.figures, self.bound, None, ending, self.elapsed, *methods)


def _beats(new: _Candidate, old: _Candidate) -> bool:
    values = [each.figures.objective + each.price for each in (new, old)]
    if math.isclose(*values, rel_tol=_SAME, abs_tol=_SAME):
        return _tie_breaks(new) < _tie_breaks(old)
    return values[0] < values[1]


def _tie_breaks(candidate: _Candidate) -> tuple[float, ...]:
    figures, starts = candidate.figures, float(candidate.plan.arrays.start.sum())
    return figures.sublots, *(round(each, 6) for each in (figures.setup_time, figures.makespan, starts))
