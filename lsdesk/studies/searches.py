"""A study's searches on all cores, and their progress."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lsdesk.model.errors import NoPlanError
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.report import Report
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.solve.request import Request
from lsdesk.studies import DEFAULT_SECONDS
from lsdesk.studies.time_budget import OutOfTimeError, TimeBudget, needed_seconds

SHORTEST_SEARCH = 0.05

_TICK = 0.1
_NO_TIME = 1e-6


class Interim(NamedTuple):
    fraction: float
    report: Report | None  # of the figures so far
    seconds_left: float = math.inf
    warning: str | None = None  # that the study needs more time than usual
    preparing: bool = False  # the search is being compiled, as it is once after installing


class Search(NamedTuple):
    problem: Problem | Shop
    start: Plan | None
    bound: float | None = None  # if an earlier search has found it


def run_search(problem: Problem, request: Request) -> Result:
    """Like `solve`, but the bound is not paid for out of the search's time."""
    from lsdesk.solve.bounds import lower_bound  # with numpy, which the command line's parser should not wait for
    from lsdesk.solve.planning import Planning

    if request.known_bound is None:
        request = replace(request, known_bound=lower_bound(checked_shop(problem)))
    return Planning(problem, request, None).run()


def search_shop(shop: Shop, request: Request) -> Result:
    """For a shop that has been altered, and that no problem describes."""
    from lsdesk.solve.bounds import lower_bound
    from lsdesk.solve.context import SolveContext
    from lsdesk.solve.search.driver import Driver

    bound = lower_bound(shop) if request.known_bound is None else request.known_bound
    context = SolveContext(shop, request.seconds, request.stop)
    driver = Driver(context, replace(request, known_bound=bound))
    driver.open()
    context.raise_bound(bound)
    driver.run(splits=True)
    driver.publish()
    if result := context.result():
        return result
    raise NoPlanError(f"{driver.least_violation()} More time may help.".strip(), proven=False)


@dataclass
class Searches:
    """Leaving its `with` block ends them all, and waits for none: a large shop takes seconds to wind down."""

    budget: TimeBudget
    threads: int
    seed: int
    iterations: int | None
    on_interim: Callable[[Interim], None] | None
    _shown: Interim = field(default=Interim(0, None), init=False)

    def __enter__(self) -> "Searches":
        self._pool = ThreadPoolExecutor(self.threads, "lsdesk-study")
        return self

    def __exit__(self, *_: object) -> None:
        self.budget.end()
        self._pool.shutdown(wait=False, cancel_futures=True)

    def waves(self, searches: int) -> int:
        return math.ceil(searches / self.threads)

    def estimate(self, count: int, sample: Search) -> None:
        """Sets in the budget what `count` searches need, from how long `sample` takes with no time to search."""
        least = 0.0 if self.iterations else math.inf
        for _ in range(2):  # the first may have had code to load
            if least > DEFAULT_SECONDS:
                began = self.budget.elapsed
                self._outcome(self._pool.submit(self._solve, sample._replace(bound=0.0), _NO_TIME, 0, 1))
                least = min(least, needed_seconds(count, self.budget.elapsed - began, self.threads))
        self.budget.needed = least
        self._tick()

    def one(self, search: Search, seconds: float) -> Result:
        """On all cores, unless the study is to repeat exactly. Raises NoPlanError or OutOfTimeError."""
        threads = 1 if self.iterations else self.threads
        outcome = self._outcome(self._pool.submit(self._solve, search, seconds, 0, threads))
        if isinstance(outcome, NoPlanError):
            raise outcome
        return outcome

    def each(self, searches: Sequence[Search], seconds: float, attempt: int) -> Iterator[Result | NoPlanError]:
        """In the order given, so that a study can repeat exactly. Raises OutOfTimeError."""
        return map(self._outcome, [self._pool.submit(self._solve, each, seconds, attempt, 1) for each in searches])

    def report_progress(self, fraction: float, report: Callable[[], Report | None]) -> None:
        if self.on_interim:
            self._shown = Interim(fraction, report())
            self._tick()

    def _tick(self) -> None:
        if self.on_interim:
            budget = self.budget
            fraction = max(self._shown.fraction, min(1.0, budget.elapsed / budget.seconds))
            self.on_interim(Interim(fraction, self._shown.report, budget.left, budget.warning))

    def _outcome(self, future: Future[Result | NoPlanError]) -> Result | NoPlanError:
        while not wait([future], _TICK).done:
            self.budget.check()
            self._tick()
        return future.result()

    def _solve(self, search: Search, seconds: float, attempt: int, threads: int) -> Result | NoPlanError:
        if self.budget.is_up():
            raise OutOfTimeError
        seed, stop = self.seed * 100 + attempt, self.budget.is_up
        request = Request(seconds, "heuristic", threads, seed, self.iterations, stop, search.start, search.bound)
        try:
            if isinstance(search.problem, Shop):
                return search_shop(search.problem, request)
            return run_search(search.problem, request)
        except NoPlanError as error:
            if self.budget.is_up() and not error.proven:
                raise OutOfTimeError from error
            return error
