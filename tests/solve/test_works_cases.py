"""One tiny case for each rule of format 2, with an optimum that follows by hand."""

import csv

import pytest

from lsdesk.model.features import Feature
from lsdesk.model.validation import checked_shop
from lsdesk.solve import milp
from lsdesk.solve.bounds import lower_bound
from tests.solve.methods import CASES, case, context_of

OPTIMA = {
    row["file"].removesuffix(".json"): float(row["value"])
    for row in csv.DictReader((CASES / "works" / "expected.csv").read_text().splitlines())
}
# Here the optimum hangs on work that cannot be interrupted or shared out, or on the count of sublots.
BEYOND_THE_BOUNDS = {
    *("absence", "crew-tends-two", "largest-need-counts", "setter-then-operator"),
    *("tool-held-overnight", "tool-taken-off", "longest-sets-the-load", "split-must-pay"),
}


@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_the_bound_meets_the_optimum_or_stays_below(name, optimum):
    bound = lower_bound(checked_shop(case(f"works/{name}")))
    assert bound <= optimum if name in BEYOND_THE_BOUNDS else bound == pytest.approx(optimum)


@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_the_exact_model_proves_the_optimum_unless_it_refuses_the_calendars(name, optimum):
    problem = case(f"works/{name}")
    if milp.refusal(shop := checked_shop(problem)):
        assert shop.features & {Feature.CALENDARS, Feature.RESOURCE_CALENDARS}
    else:
        context = context_of(milp, problem)
        assert (context.objective, context.is_optimal) == (pytest.approx(optimum), True)
