"""One machine that feeds several alike, or is fed by them: plans and bounds in milliseconds.

After chapters 4 and 5 of Ming Cheng's dissertation (2012), extended from two machines to any number.
"""

from lsdesk.solve.one_feeds_many.bounds import lower_bound
from lsdesk.solve.one_feeds_many.line import line_of, refusal
from lsdesk.solve.one_feeds_many.many_lots import constructions
from lsdesk.solve.race import Race

__all__ = ["refusal", "run"]


def run(race: Race) -> None:
    """Raises the bound and offers a few plans. The shop must have no `refusal`."""
    line = line_of(race.shop)
    race.raise_bound(lower_bound(race.shop, line))
    for plan in constructions(line, race.shop.settings.objective, lambda: race.is_over):
        race.offer(plan)
