"""From the plan that a scheduler wants to one that holds."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lsdesk.model.errors import LsdeskError, NoPlanError
from lsdesk.model.figures import measure
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.verify import verify
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.retime import retime


class RefusalError(LsdeskError):
    """An adjustment cannot work. The text says why."""


class Adjusted(NamedTuple):
    result: Result  # its shop's problem has the pins and progress that go with it
    note: str  # what happened, for the scheduler


def timed(shop: Shop, wanted: Iterable[Operation]) -> Plan:
    """The wanted machines, sizes and sequence, with everything as early as the rules allow."""
    try:
        return retime(shop, Plan(tuple(wanted)))
    except NoPlanError as error:
        raise RefusalError(error.reason) from error


def settled(before: Result, shop: Shop, plan: Plan) -> Result:
    """The verified result of `plan`, with as much of what was known `before` as is still true."""
    if faults := verify(shop, plan):
        raise RefusalError(faults[0])
    figures = measure(shop, plan)
    same_data = shop.problem.with_rows("pins", ()) == before.shop.problem.with_rows("pins", ())
    # More pins leave fewer plans, so a bound outlives them. It may have rested on a pin that is gone.
    bound = before.bound if same_data and set(before.shop.pins) <= set(shop.pins) else lower_bound(shop)
    unsplit = before.unsplit if same_data else None
    return replace(before, shop=shop, plan=plan, figures=figures, bound=min(bound, figures.objective), unsplit=unsplit)


def best_of(before: Result, shop: Shop, wanted: list[list[Operation]]) -> Result:
    """The best that comes of several wishes; among equals the first, whose refusal counts if none holds."""
    results = []
    for operations in wanted[1:]:
        with suppress(RefusalError):
            results.append(settled(before, shop, timed(shop, operations)))
    try:
        results.insert(0, settled(before, shop, timed(shop, wanted[0])))
    except RefusalError:
        if not results:
            raise
    return min(results, key=lambda result: round(result.objective, 6))
