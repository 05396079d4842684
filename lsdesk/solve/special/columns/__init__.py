"""Column generation for two-stage assembly, after chapter 3 of Ming Cheng's dissertation (2012).

It keeps each lot together, in equal sublots, in one sequence for all machines. That may restrict the problem, and
so it reports no bound.
"""

from lsdesk.solve.context import SolveContext
from lsdesk.solve.milp.background import run_in_background
from lsdesk.solve.special.columns.assembly import refusal

__all__ = ["refusal", "run"]


def run(context: SolveContext) -> None:
    """Offers plans until a round brings no better one or the context is over. The shop must have no `refusal`."""
    from lsdesk.solve.special.columns.generation import Generation  # and with it PuLP and HiGHS

    run_in_background(lambda: Generation(context).run(), lambda: context.is_over)
