"""One run of `solve`: starts the methods, watches them, and reports."""

import math
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace

from lsdesk.model.errors import LsdeskError, NoPlanError
from lsdesk.model.problem import Problem
from lsdesk.model.result import Ending, Progress, Result
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.solve import milp
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.bounds.impossible import why_impossible
from lsdesk.solve.bounds.obstacles import obstacles
from lsdesk.solve.context import SolveContext
from lsdesk.solve.just_in_time import just_in_time
from lsdesk.solve.native import engine
from lsdesk.solve.request import Request
from lsdesk.solve.search.driver import Driver, is_done
from lsdesk.solve.search.steadiness import has_to_stay_steady
from lsdesk.solve.search.steady_driver import SteadyDriver
from lsdesk.solve.special import columns, two_stage

_TICK = 0.1
_PROVABLE = 150  # with more binary variables than this, the exact model seldom earns its share of the cores
_HOLDING_BACK = 4e-4  # seconds for each step of an order
_BOUND_SHARE = 0.25  # of the time, at most; it takes that long only with thousands of orders
_SHORT_SEARCH = 5.0  # seconds


def _search_seconds(shop: Shop, request: Request) -> float:
    """Where a proof is wanted and in reach, the search is short, and its core goes to a second run of HiGHS."""
    if request.method != "exact" or request.iterations or milp.refusal(shop) or milp.binaries(shop) > _PROVABLE:
        return math.inf
    return max(_SHORT_SEARCH, request.seconds / 10)


def _holding_back_seconds(shop: Shop, request: Request) -> float:
    """What just in time will take once the search is over."""
    if shop.settings.timing != "just_in_time" or request.is_study:
        return 0.0
    return min(request.seconds / 4, _HOLDING_BACK * sum(len(order.steps) for order in shop.orders_to_make))


def _driver(context: SolveContext, request: Request) -> Driver:
    if request.method in ("exact", "columns"):  # they are asked for the optimum
        request = replace(request, parameters=replace(request.parameters, rounds_sizes=False))
    shop, running = context.shop, request.start_from
    if running and has_to_stay_steady(shop) and not (request.is_study or is_done(shop)):
        return SteadyDriver(context, request, running)
    return Driver(context, request)


class Planning:
    def __init__(self, problem: Problem, request: Request, on_progress: Callable[[Progress], None] | None) -> None:
        self._request, self._on_progress = request, on_progress
        began, shop = time.monotonic(), checked_shop(problem)
        seconds = request.seconds - _holding_back_seconds(shop, request) - (time.monotonic() - began)
        self._context = SolveContext(shop, seconds, request.stop)
        self._driver = _driver(self._context, request)
        self._shown: Result | None = None
        self._obstacles = ""
        self._search_seconds = _search_seconds(self._context.shop, request)

    def run(self) -> Result:
        context, method, second = self._context, self._request.method, self._second_method()
        shared = self._driver.shared
        if reason := why_impossible(context.shop):
            raise NoPlanError(reason, proven=True)
        self._driver.open()
        self._report()
        with ThreadPoolExecutor(thread_name_prefix="lsdesk-solve") as pool:
            try:
                self._watch(pool.submit(self._prepare), [])
                search = pool.submit(self._driver.run, splits=method != "columns", most_seconds=self._search_seconds)
                others = [pool.submit(second, shared)] if second and not shared.is_over else []
                self._watch(search, others)
                is_search_short = self._search_seconds < math.inf
                if is_search_short and self._request.cores > 1 and not shared.is_over:
                    others.append(pool.submit(milp.run, shared, is_cold=True))
                for running in others if is_search_short or method == "columns" else ():
                    self._watch(running, [])
                self._watch(pool.submit(self._driver.finish), [])
            finally:
                context.cancel()
        self._driver.publish()
        if result := self._driver.result(self._ending()):
            result = replace(result, obstacles=self._obstacles)
            return result if self._request.is_study else just_in_time(result, self._request.start_from)
        if context.impossible:
            raise NoPlanError(context.impossible, proven=True)
        raise NoPlanError(f"{self._driver.least_violation()} More time may help.".strip(), proven=False)

    def _second_method(self) -> Callable[[SolveContext], None] | None:
        """The method that runs beside the search."""
        shop, method = self._context.shop, self._request.method
        if method == "heuristic" or not shop.orders_to_make:
            return None
        if method == "auto":
            if self._request.iterations:  # what it finds, and when, depends on the clock
                return None
            if not milp.refusal(shop) and milp.binaries(shop) <= _PROVABLE:
                return milp.run
            return None if columns.refusal(shop) else columns.run
        refusal, run = (milp.refusal, milp.run) if method == "exact" else (columns.refusal, columns.run)
        if reason := refusal(shop):
            raise LsdeskError(reason)
        return run

    def _prepare(self) -> None:
        context = self._driver.shared
        known, until = self._request.known_bound, context.elapsed + max(1.0, _BOUND_SHARE * context.seconds_left)

        def stop() -> bool:
            return context.is_ended or context.elapsed > until

        if not context.is_optimal:
            context.raise_bound(lower_bound(context.shop, stop) if known is None else known)
        if not context.is_over and not two_stage.refusal(context.shop):
            two_stage.run(context)
        if context.shop.settings.objective == "tardiness" and not (context.is_over or self._request.is_study):
            self._obstacles = obstacles(context.shop, stop)

    def _watch(self, awaited: Future[None], others: list[Future[None]]) -> None:
        running, next_report = {awaited, *others}, time.monotonic() + _TICK
        while awaited in running:
            done, running = wait(running, _TICK / 4, FIRST_COMPLETED)
            for future in done:
                future.result()
            if awaited in running and (self._on_progress or others):
                self._driver.publish_if_due()
            if time.monotonic() >= next_report:
                next_report = time.monotonic() + _TICK
                self._report()

    def _report(self) -> None:
        if self._on_progress is None:
            return
        best, shown = self._driver.result(), self._shown
        if not (
            best and shown and best.plan is shown.plan and best.unsplit is shown.unsplit and best.bound == shown.bound
        ):
            self._shown = best
        elapsed = self._context.elapsed
        used = self._driver.used if self._search_seconds == math.inf else min(1.0, elapsed / self._request.seconds)
        self._on_progress(Progress(elapsed, used, engine.is_compiling(), self._shown, engine.failure()))

    def _ending(self) -> Ending:
        context = self._context
        if context.is_optimal:
            return Ending.BOUND_MET
        if context.is_stopped:
            return Ending.STOPPED
        is_early = self._request.iterations or self._request.method == "columns"
        return (
            Ending.ITERATION_LIMIT if is_early and context.seconds_left > 0.05 * context.elapsed else Ending.TIME_LIMIT
        )
