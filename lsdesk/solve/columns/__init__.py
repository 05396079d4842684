"""Column generation for two-stage assembly, after chapter 3 of Ming Cheng's dissertation (2012).

It keeps each lot together, in equal sublots, in one sequence for all machines. That may restrict the problem, and
so it reports no bound.
"""

from lsdesk.solve.columns.assembly import refusal
from lsdesk.solve.exact.aside import run_aside
from lsdesk.solve.race import Race

__all__ = ["refusal", "run"]


def run(race: Race) -> None:
    """Offers plans until a round brings no better one or the race is over. The shop must have no `refusal`."""
    run_aside(_generate, race)


def _generate(race: Race) -> None:
    from lsdesk.solve.columns.generation import generate  # with it PuLP and HiGHS, which a refusal does not need

    generate(race)
