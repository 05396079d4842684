"""Every study, under the name that the command line knows it by."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lsdesk.model.errors import LsdeskError
from lsdesk.model.problem import Problem
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.studies import machines, quote, rules, splitting, sublots
from lsdesk.studies.centres import Change
from lsdesk.studies.lab import Lab
from lsdesk.studies.points import Answer
from lsdesk.studies.promising import Enquiry


@dataclass(frozen=True)
class Options:
    up_to: int = sublots.USUAL_LIMIT
    combinations: Sequence[Sequence[Change]] = ()
    enquiry: Enquiry | None = None


class Study(NamedTuple):
    question: str
    help: str
    answer: Callable[[Shop, Lab, Options], Answer]


def _quote(shop: Shop, lab: Lab, options: Options) -> Answer:
    if options.enquiry is None:
        raise LsdeskError("Give the new order's product and quantity.")
    return quote.quote(shop, lab, options.enquiry)


STUDIES = {
    "sublots": Study(
        sublots.BY_LIMIT,
        "Plans with ever more sublots to an order, and says where more stop paying.",
        lambda shop, lab, options: sublots.by_limit(shop, lab, options.up_to),
    ),
    "orders": Study(
        sublots.BY_ORDER,
        "Keeps each order whole in turn, and ranks the orders by what that costs.",
        lambda shop, lab, _: sublots.by_order(shop, lab),
    ),
    "budget": Study(
        sublots.BY_BUDGET,
        "Plans with ever more sublots to share out among all orders.",
        lambda shop, lab, _: sublots.by_budget(shop, lab),
    ),
    "splitting": Study(
        splitting.BY_SIZES,
        "Compares unsplit orders, a fixed transfer quantity, and equal, consistent and variable sublots.",
        lambda shop, lab, _: splitting.by_sizes(shop, lab),
    ),
    "machines": Study(
        machines.QUESTION,
        "Tries one machine more and one fewer in each work centre, one more shift, and your own combinations.",
        lambda shop, lab, options: machines.by_machines(shop, lab, options.combinations),
    ),
    "rules": Study(
        rules.QUESTION,
        "Changes one rule at a time: intermingling, idling, waiting, overtaking and setups ahead.",
        lambda shop, lab, _: rules.by_rules(shop, lab),
    ),
    "setups": Study(
        splitting.BY_SETUPS,
        "Plans split and unsplit, with setup times from none to four times today's.",
        lambda shop, lab, _: splitting.by_setups(shop, lab),
    ),
    "quote": Study(quote.QUESTION, "Finds the earliest date that makes no other order late, or later.", _quote),
}


def run_study(name: str, problem: Problem, lab: Lab, options: Options | None = None) -> Answer:
    """Raises DataError if the data is wrong, NoPlanError if nothing can be planned, or LsdeskError."""
    shop = checked_shop(problem)
    if not shop.orders_to_make and name != "quote":
        raise LsdeskError("No order has anything to make, so there is nothing to study.")
    return STUDIES[name].answer(shop, lab, options or Options())
