"""One machine that feeds several alike, or is fed by them: plans and bounds in milliseconds.

After chapters 4 and 5 of Ming Cheng's dissertation (2012), extended from two machines to any number.
"""

from lsdesk.model.result import Method
from lsdesk.solve.context import SolveContext
from lsdesk.solve.special.two_stage.bounds import lower_bound
from lsdesk.solve.special.two_stage.line import line_of, refusal
from lsdesk.solve.special.two_stage.many_lots import constructions

__all__ = ["refusal", "run"]


def run(context: SolveContext) -> None:
    """Raises the bound and offers a few plans. The shop must have no `refusal`."""
    line = line_of(context.shop)
    context.raise_bound(lower_bound(context.shop, line), Method.CLOSED_FORM)
    for plan in constructions(line, context.shop.settings.objective, lambda: context.is_over):
        context.offer(plan, Method.CLOSED_FORM)
