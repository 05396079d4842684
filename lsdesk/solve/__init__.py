"""Planning. `solve` is the one door; importing it is cheap, and the methods load when they are first needed."""

from collections.abc import Callable

from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Progress, Result
from lsdesk.solve.request import METHODS, Request

__all__ = ["DEFAULT_SECONDS", "METHODS", "prepare", "solve"]

DEFAULT_SECONDS = 10.0


def solve(
    problem: Problem,
    *,
    seconds: float = DEFAULT_SECONDS,
    method: str = "auto",
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    stop: Callable[[], bool] | None = None,
    start_from: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best plan found within `seconds`, verified, with a bound on how good any plan can be.

    `iterations` limits each thread's work, in units of a thousand operations timed. Such a run repeats exactly for
    one `seed` and number of `threads`, as long as the time does not run out first. What still fits of `start_from` is
    the first plan, and stays unless a better one is found. `on_progress` is called about ten times a second, on the
    calling thread.

    Raises DataError if the data is wrong, and NoPlanError if no plan exists or none was found.
    """
    prepare()
    from lsdesk.solve.planning import Planning

    return Planning(problem, Request(seconds, method, threads, seed, iterations, stop, start_from), on_progress).run()


def prepare() -> None:
    """Gets the compiled search ready in the background, so that `solve` need not start slowly."""
    from lsdesk.solve.native import engine

    engine.prepare()
