"""Plans a study's trials side by side, so that the luck of the search does not pass for an effect.

All trials get the same effort. Each is first searched twice over, and how far the two searches end apart measures the
noise. Then neighbours trade plans, and each goes on from the best that it has. A plan also counts for each
neighbour for which it is valid, so a looser rule never comes out worse.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from lsdesk.model.errors import NoPlanError
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.solve import solve
from lsdesk.solve.request import available_cores
from lsdesk.studies import DEFAULT_SECONDS
from lsdesk.studies.points import Answer, Point, Trial
from lsdesk.studies.trading import REPEATS, Market

SHORTEST_SEARCH = 0.05

_ROUNDS = REPEATS + 1
_GRACE = 0.1  # of the time, by which the last trade may overrun it
_STOPPED = "The study was stopped early."
_TOO_SHORT = "The time was too short to tell an effect from the luck of the search: allow more."


class Interim(NamedTuple):
    fraction: float
    answer: Answer | None
    preparing: bool = False  # the search is being compiled, as it is once after installing


@dataclass(frozen=True)
class Lab:
    seconds: float = DEFAULT_SECONDS  # for the whole study
    iterations: int | None = None  # for each search; the study then repeats exactly, if the time does not run out
    threads: int = field(default_factory=available_cores)
    seed: int = 0
    start_from: Plan | None = None
    stop: Callable[[], bool] = bool
    on_interim: Callable[[Interim], None] | None = None

    def run(self, trials: Sequence[Trial], explain: Callable[[Sequence[Point]], Answer]) -> Answer:
        """`explain` also gets the points while some have no result yet. Raises NoPlanError if none gets one."""
        points = self.plan(trials, explain)
        answer, is_unsure = explain(points), any(point.doubt_is_unknown for point in points)
        if note := _STOPPED if self.stop() else _TOO_SHORT if is_unsure else None:
            return replace(answer, report=replace(answer.report, sentence=f"{note} So far: {answer.report.sentence}"))
        return answer

    def plan(self, trials: Sequence[Trial], explain: Callable[[Sequence[Point]], Answer | None]) -> list[Point]:
        self.wait_for_engine()
        deadline, market = time.monotonic() + self.seconds, Market(trials, self.start_from)
        self.tell(0, lambda: explain(market.points()))
        overrun = 0.0  # what a round takes beyond its searches
        with self.pool() as (pool, lab):
            for number in range(_ROUNDS):
                began, entries, rounds_left = time.monotonic(), market.open_entries(), _ROUNDS - number
                if self.stop() or not entries or (number and began > deadline):
                    break
                waves = math.ceil(len(entries) / self.threads)
                seconds = max(SHORTEST_SEARCH, ((deadline - began) / rounds_left - overrun) / waves)
                starts = [entry.start if number < REPEATS else market.start_for(entry) for entry in entries]
                search = partial(lab.try_search, seconds=seconds, attempt=number)
                found = pool.map(search, [entry.problem for entry in entries], starts)
                market.begin_round()
                for done, (entry, outcome) in enumerate(zip(entries, found, strict=True), 1):
                    market.record(entry, outcome, is_cut_short=self.stop())
                    self.tell((number + done / len(entries)) / _ROUNDS, lambda: explain(market.points()))
                overrun = max(0.0, time.monotonic() - began - waves * seconds)
                if number + 1 >= REPEATS or time.monotonic() > deadline:
                    market.trade(self.stop, lambda: time.monotonic() > deadline + _GRACE * self.seconds)
        if not self.stop():
            market.require_a_plan()
        return market.points(is_final=True)

    def search(self, problem: Problem, start: Plan | None, seconds: float, attempt: int, threads: int = 1) -> Result:
        return solve(
            problem,
            seconds=seconds,
            method="heuristic",
            threads=threads,
            seed=self.seed * 100 + attempt,
            iterations=self.iterations,
            stop=self.stop,
            start_from=start,
        )

    def try_search(
        self, problem: Problem, start: Plan | None, seconds: float, attempt: int
    ) -> Result | NoPlanError | None:
        """None if the study was stopped first."""
        try:
            return None if self.stop() else self.search(problem, start, seconds, attempt)
        except NoPlanError as error:
            return error if error.proven or not self.stop() else None

    @contextmanager
    def pool(self) -> Iterator[tuple[ThreadPoolExecutor, "Lab"]]:
        """With the lab to use on it, whose searches end when the block is left, be it by an exception."""
        is_left = False
        with ThreadPoolExecutor(self.threads, "lsdesk-study") as pool:
            try:
                yield pool, replace(self, stop=lambda: is_left or self.stop())
            finally:
                is_left = True

    def tell(self, fraction: float, answer: Callable[[], Answer | None]) -> None:
        if self.on_interim:
            self.on_interim(Interim(fraction, answer()))

    def wait_for_engine(self) -> None:
        """Or the first trials would get the slow search, and the last ones the quick."""
        from lsdesk.solve.search import engine

        while not engine.is_loaded(0.1) and not self.stop():
            if self.on_interim and engine.is_compiling():
                self.on_interim(Interim(0, None, preparing=True))
