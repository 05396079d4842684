"""The published values of the worked examples in the five sources that docs/methods.md lists."""

import pytest

from lsdesk.solve import milp, solve
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.solve.special import two_stage
from tests.solve.methods import case, context_of

PROVED = [
    (two_stage, "hybrid-1+2-removal", 243.94373),  # Cheng
    (milp, "flow-mingled-2_3_1-4", 242.05),  # Biskup and Feldmann
    (milp, "flow-mingled-3_3_1-2", 540),
    (milp, "flow-mingled-3_4_10-2", 1082.37),
    (milp, "lot-sizing-consistent-blocks", 3665),  # Mortezaei and Zulkifli
    (milp, "lot-sizing-identical-mingled", 3737),
    (milp, "lot-sizing-identical-blocks-no-wait", 3897),
    (milp, "job-shop-unsplit", 3420),  # Buscher and Shen
    (milp, "flow-one-lot-equal-3", 800),  # the thesis on hybrid flow shops
    (milp, "hybrid-heavy-setup-equal-3", 7333.33),
    (milp, "hybrid-heavy-setup-consistent", 5000),
    (milp, "hybrid-heavy-setup-variable", 4000),
]


@pytest.mark.parametrize(("method", "name", "published"), PROVED)
def test_a_published_optimum_is_proved(method, name, published):
    context = context_of(method, case(name))
    assert context.is_optimal
    assert context.objective == pytest.approx(published, abs=0.01)


def test_the_search_reaches_the_published_value_for_unlike_parallel_machines():
    compiled_engine()
    assert solve(case("hybrid-2+1"), method="heuristic", threads=1, iterations=30_000, seconds=60).objective <= 12617.72
