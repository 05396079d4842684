"""The search without splitting, at full length, to know what splitting gains."""

from collections.abc import Callable

from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.validation import checked_shop
from lsdesk.solve.context import SolveContext
from lsdesk.solve.request import Request


def search_unsplit(
    problem: Problem, *, seconds: float, stop: Callable[[], bool], start_from: Plan | None = None
) -> Result | None:
    """The sequence of `start_from` is one of its starts. Limits that force a split are lifted, as in `Result.shop`."""
    from lsdesk.solve.bounds import lower_bound
    from lsdesk.solve.search.driver import Driver, without_splitting

    context = SolveContext(without_splitting(checked_shop(problem)), seconds, stop)
    driver = Driver(context, Request(seconds, "heuristic", None, 0, None, stop, start_from))
    driver.open()
    context.raise_bound(lower_bound(context.shop, stop=lambda: context.is_ended))
    driver.run(splits=True)
    driver.publish()
    return context.result()
