"""Plans a study's trials side by side, so that the luck of the search does not pass for an effect.

All trials get the same effort. Each is first searched twice over, and how far the two searches end apart measures the
noise. Then neighbours share their plans, and each goes on from the best plan around. A plan also counts for each
neighbour for which it is valid, so a looser rule never comes out worse.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from lsdesk.model.errors import NoPlanError
from lsdesk.model.plan import Plan
from lsdesk.model.report import Report
from lsdesk.solve.request import available_cores
from lsdesk.studies.points import Answer, Lack, Point, Trial, can_be_judged
from lsdesk.studies.searches import SHORTEST_SEARCH, Interim, Search, Searches
from lsdesk.studies.solution_sharing import REPEATS, SolutionPool
from lsdesk.studies.time_budget import OutOfTimeError, TimeBudget

STOPPED = "The study was stopped early."

_ROUNDS = REPEATS + 1
_FOR_START = 0.25  # of the time
_TOO_SHORT = "The time was too short for this study."
_UNJUDGED = "The figures are the best found so far, and too rough to advise on. Run it again, and give it longer."


@dataclass(frozen=True)
class StudyRunner:
    seconds: float | None = None  # for the whole study; None for as long as it needs
    iterations: int | None = None  # for each search; the study then repeats exactly, if the time does not run out
    threads: int = field(default_factory=available_cores)
    seed: int = 0
    start_from: Plan | None = None
    stop: Callable[[], bool] = bool
    on_interim: Callable[[Interim], None] | None = None

    def run(
        self, trials: Sequence[Trial], explain: Callable[[Sequence[Point]], Answer], *, needs_start: bool = False
    ) -> Answer:
        """`explain` also gets the points while some have no result yet. Raises NoPlanError if none can get one.

        With `needs_start`, all start from a plan for the first trial, which is made unless the runner has one.
        """
        points, is_complete = self._plan(trials, lambda points: explain(points).report, needs_start=needs_start)
        answer, is_judged = explain(points), can_be_judged(points)
        sentence = answer.report.sentence
        if not (is_complete and is_judged):
            sentence = f"{STOPPED if self.stop() else _TOO_SHORT} {f'So far: {sentence}' if is_judged else _UNJUDGED}"
        report = replace(answer.report, sentence=sentence)
        return Answer(report, answer.points, answer.chosen if is_judged else None)

    def plan(self, trials: Sequence[Trial]) -> list[Point]:
        """As `run`, without a report. Each plan starts its work as its own settings say, to compare with a live one."""
        from lsdesk.solve.just_in_time import just_in_time

        points = self._plan(trials, lambda _: None, needs_start=False)[0]
        return [replace(point, result=point.result and just_in_time(point.result)) for point in points]

    def _plan(
        self, trials: Sequence[Trial], report: Callable[[Sequence[Point]], Report | None], *, needs_start: bool
    ) -> tuple[list[Point], bool]:
        """And whether the work came to its end."""
        points, is_complete = [Point(trial.label) for trial in trials], False
        with self.searches() as searches, suppress(OutOfTimeError):
            pool = SolutionPool(trials, self.start_from, searches.budget.check)
            for fraction in _steps(pool, searches, needs_start=needs_start):
                points = pool.points()
                searches.report_progress(fraction, partial(report, points))
            is_complete = not searches.budget.is_up()
            if is_complete:
                pool.require_a_plan()
        points = [point if point.result or point.lack else replace(point, lack=Lack.UNTRIED) for point in points]
        return points, is_complete

    def searches(self) -> Searches:
        """Their time runs from now on."""
        self._wait_for_engine()
        budget = TimeBudget(self.seconds or (math.inf if self.iterations else None), self.stop)
        return Searches(budget, self.threads, self.seed, self.iterations, self.on_interim)

    def _wait_for_engine(self) -> None:
        """Or the first trials would get the slow search, and the last ones the quick."""
        from lsdesk.solve.native import engine

        while not engine.is_loaded(0.1) and not self.stop():
            if self.on_interim and engine.is_compiling():
                self.on_interim(Interim(0, None, preparing=True))


def _steps(pool: SolutionPool, searches: Searches, *, needs_start: bool) -> Iterator[float]:
    """Yields the share of the work that is done, whenever the pool's figures agree with each other."""
    budget = searches.budget
    yield 0
    pool.open()
    yield 0
    if entries := pool.open_entries():
        searches.estimate(_ROUNDS * len(entries), Search(entries[-1].problem, entries[-1].start))
    if needs_start and entries and not entries[0].best:
        with suppress(NoPlanError):
            first = Search(entries[0].problem, entries[0].start)
            pool.start_from(searches.one(first, _FOR_START * budget.left).plan)
        yield 0
    took = overrun = sharing = 0.0  # the last round, its part beyond the searches, and the last sharing of plans
    for number in range(_ROUNDS):
        began, entries, time_left = budget.elapsed, pool.open_entries(), budget.left - sharing
        waves = searches.waves(len(entries)) or 1
        seconds = max(SHORTEST_SEARCH, (time_left / (_ROUNDS - number) - overrun) / waves)
        # A round that is broken off would give some trials more effort than others.
        if not entries or (seconds == SHORTEST_SEARCH and not budget.allows(took + sharing)):
            break
        starts = [each.start if number < REPEATS else pool.start_for(each) for each in entries]
        wanted = [Search(each.problem, start, each.bound) for each, start in zip(entries, starts, strict=True)]
        pool.begin_round()
        for done, (entry, outcome) in enumerate(zip(entries, searches.each(wanted, seconds, number), strict=True), 1):
            pool.record(entry, outcome, is_cut_short=budget.is_up() or budget.is_too_little)
            yield (number + done / len(entries)) / _ROUNDS
        took = budget.elapsed - began
        overrun = max(0.0, took - waves * seconds)
        if number + 1 == REPEATS:
            pool.share_plans()
            sharing = budget.elapsed - began - took
            yield REPEATS / _ROUNDS
    pool.share_plans()
    yield 1
