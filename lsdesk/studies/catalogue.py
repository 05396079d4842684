"""Every study, under the name that the command line knows it by."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lsdesk.model.errors import LsdeskError
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from lsdesk.studies import machines, orders, quote, rules, splitting, sublots
from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.centres import Combination
from lsdesk.studies.points import Answer
from lsdesk.studies.runner import StudyRunner
from lsdesk.studies.solution_sharing import carried_over


@dataclass(frozen=True)
class Options:
    up_to: int = sublots.USUAL_LIMIT
    combinations: Sequence[Combination] = ()
    enquiry: Enquiry | None = None


class Study(NamedTuple):
    question: str
    help: str
    answer: Callable[..., Answer]  # takes the shop, the runner and its option
    option: str | None = None  # a field of Options


STUDIES = {
    "sublots": Study(sublots.BY_LIMIT, "Finds where more sublots to an order stop paying.", sublots.by_limit, "up_to"),
    "orders": Study(orders.QUESTION, "Keeps each order whole in turn, and ranks what that costs.", orders.by_order),
    "budget": Study(sublots.BY_BUDGET, "Shares ever more sublots out among all orders.", sublots.by_budget),
    "splitting": Study(splitting.BY_SIZES, "Compares unsplit orders with four ways to split.", splitting.by_sizes),
    "machines": Study(
        machines.QUESTION,
        "Tries one more machine, person, tool or shift, a Saturday's overtime, and your own combinations.",
        machines.by_machines,
        "combinations",
    ),
    "rules": Study(rules.QUESTION, "Loosens or tightens one rule of flow at a time.", rules.by_rules),
    "setups": Study(splitting.BY_SETUPS, "Scales setup times from none to four times today's.", splitting.by_setups),
    "quote": Study(
        quote.QUESTION, "Finds the earliest date, with its parts, that harms no other order.", quote.quote, "enquiry"
    ),
}


def run_study(name: str, problem: Problem, runner: StudyRunner, options: Options | None = None) -> Answer:
    """Raises DataError if the data is wrong, NoPlanError if nothing can be planned, or LsdeskError."""
    shop = checked_shop(problem)
    if not shop.orders_to_make and name != "quote":
        raise LsdeskError("No order has anything to make, so there is nothing to study.")
    if shop.settings.timing == "just_in_time" and runner.start_from:  # dates and figures compare only if all are early
        early = carried_over(shop, runner.start_from, retimed=True)
        runner = replace(runner, start_from=early.plan) if early else runner
    study = STUDIES[name]
    return study.answer(shop, runner, *([getattr(options or Options(), study.option)] if study.option else []))
