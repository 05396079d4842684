"""What splitting gains, for a plan that no search has made."""

from collections.abc import Callable

from lsdesk.model.figures import Figures
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.solve.context import SolveContext
from lsdesk.solve.request import Request


def best_unsplit(problem: Problem, *, seconds: float, stop: Callable[[], bool]) -> Figures | None:
    """The search without splitting with which a `solve` of that many `seconds` begins. It takes a part of them."""
    from lsdesk.solve.search.driver import Driver

    context = SolveContext(checked_shop(problem), seconds, stop)
    driver = Driver(context, Request(seconds, "heuristic", None, 0, None, stop, None))
    driver.open()
    driver.run(splits=False)
    driver.publish()
    return driver.unsplit
