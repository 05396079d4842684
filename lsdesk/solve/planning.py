"""One run of `solve`: starts the methods, passes their plans through the verifier, and reports."""

import math
import os
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

from lsdesk.model.errors import LsdeskError, NoPlanError
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Ending, Progress, Result
from lsdesk.model.validation import checked_shop
from lsdesk.solve import METHODS
from lsdesk.solve.bounds import lower_bound, overload
from lsdesk.solve.methods import helpers_for
from lsdesk.solve.race import Race
from lsdesk.solve.search import engine
from lsdesk.solve.search.campaign import Campaign

_TICK = 0.1


@dataclass(frozen=True)
class Request:
    seconds: float
    method: str
    threads: int | None
    seed: int
    iterations: int | None
    stop: Callable[[], bool] | None
    start_from: Plan | None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise LsdeskError(f'There is no method "{self.method}". Choose one of: {", ".join(METHODS)}.')
        for name in ("seconds", "threads", "iterations"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise LsdeskError(f"{name} should be more than 0, not {value}.")


class Planning:
    def __init__(self, problem: Problem, request: Request) -> None:
        self._request = request
        self._race = Race(checked_shop(problem), request.seconds, request.stop)
        self._helpers = helpers_for(self._race.shop, request.method, is_repeatable=request.iterations is not None)
        self._campaign = Campaign(
            self._race, request.threads or _cores(), request.seed, request.iterations or math.inf, request.start_from
        )
        self._shown: Result | None = None

    def run(self, on_progress: Callable[[Progress], None] | None) -> Result:
        race = self._race
        if reason := overload(race.shop):
            raise NoPlanError(reason, proven=True)
        with ThreadPoolExecutor(thread_name_prefix="lsdesk-solve") as pool:
            try:
                self._campaign.open()
                self._report(on_progress)
                race.raise_bound(lower_bound(race.shop))
                search = pool.submit(self._campaign.run)
                self._watch(search, [pool.submit(helper, race) for helper in self._helpers], on_progress)
            finally:
                race.call_off()
        self._campaign.close()
        result = race.result(self._campaign.unsplit, self._ending())
        if result is None:
            raise NoPlanError(race.impossible or self._campaign.why_no_plan(), proven=bool(race.impossible))
        return result

    def _watch(
        self, search: Future[None], helpers: list[Future[None]], on_progress: Callable[[Progress], None] | None
    ) -> None:
        running, next_report = {search, *helpers}, 0.0
        while search in running:
            done, running = wait(running, _TICK / 5, FIRST_EXCEPTION)
            for future in done:
                future.result()
            if search in running:
                self._campaign.publish(is_watched=on_progress is not None or len(running) > 1)
            if time.monotonic() >= next_report:
                next_report = time.monotonic() + _TICK
                self._report(on_progress)

    def _report(self, on_progress: Callable[[Progress], None] | None) -> None:
        if on_progress is None:
            return
        best, shown = self._race.result(self._campaign.unsplit), self._shown
        if not (best and shown and (best.plan is shown.plan, best.bound) == (True, shown.bound)) or (
            best.unsplit is not shown.unsplit
        ):
            self._shown = best
        on_progress(Progress(self._race.elapsed, self._campaign.used, engine.is_compiling(), self._shown))

    def _ending(self) -> Ending:
        if self._race.is_won:
            return Ending.BOUND_MET
        if self._race.is_stopped:
            return Ending.STOPPED
        return Ending.ITERATION_LIMIT if self._campaign.is_out_of_tries else Ending.TIME_LIMIT


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
