"""Column generation, against the exact method on small assemblies."""

import random
from itertools import permutations

import pytest

from lsdesk.model.validation import checked_shop
from lsdesk.solve import milp
from lsdesk.solve.milp.highs import Listener, Solver
from lsdesk.solve.special import columns
from lsdesk.solve.special.columns.assembly import lots_of
from lsdesk.solve.special.columns.master import Master, sequence_column
from lsdesk.solve.special.columns.pricing import cheap_sequence, price
from tests.solve.methods import context_of, problem_of, slowed


def random_assembly(seed, lots=3, **settings):
    dice = random.Random(seed)

    def step(machine, after):
        cells = {name: dice.randint(0, 4) for name in ("setup_time", "sublot_time", "transfer_time", "unit_cost")}
        return machine, dice.choice((0.5, 1, 2)), {**cells, "after": after}

    routes = {
        f"L{number}": [*(step(name, []) for name in dice.sample("ABC", 2)), step(dice.choice("XY"), ["10", "20"])]
        for number in range(lots)
    }
    orders = [
        {"order": name, "product": name, "quantity": 6 * dice.randint(1, 4), "due": dice.randint(20, 80)}
        for name in routes
    ]
    machines = [{"machine": name, "setup_cost": 1, "sublot_cost": 0.5} for name in "ABCXY"]
    rules = {"sublots": "equal", "max_sublots": 3, "intermingling": False, "same_sequence": True}
    rates = {"makespan_cost": 1, "late_cost": 2, "transfer_cost": 0.5}
    tables = {"orders": orders, "machines": machines}
    return problem_of(
        routes, [1] * lots, tables, setups=dice.choice(("attached", "detached")), **rules | rates | settings
    )


@pytest.mark.parametrize("objective", ["makespan", "completion", "tardiness", "cost"])
@pytest.mark.parametrize("seed", range(2))
def test_it_finds_the_optimum_of_a_small_assembly_and_claims_no_bound(seed, objective):
    problem = random_assembly(seed, objective=objective)
    context = context_of(columns, problem)
    assert context.objective == pytest.approx(context_of(milp, problem).objective)
    assert context.bound == 0


@pytest.mark.parametrize("seed", range(3))
def test_the_master_prices_work_in_progress_as_the_figures_do(seed):
    problem = random_assembly(seed, objective="cost", wip_cost=0.1, no_idle="order")
    shop = checked_shop(problem)
    optimum = Solver(Master(shop, lots_of(shop))).search(60, Listener(lambda: False)).bound
    assert optimum == pytest.approx(context_of(milp, problem).objective)


def test_large_times_change_nothing():
    problem = random_assembly(0, objective="completion")
    expected = 1e5 * context_of(columns, problem).objective
    assert context_of(columns, slowed(problem, 1e5)).objective == pytest.approx(expected)


def test_parts_are_made_just_in_time():
    routes = {"L": [("Press", 1), ("Bench", 5)]}
    context = context_of(columns, problem_of(routes, [20], objective="cost", wip_cost=1, min_sublots=2, max_sublots=2))
    assert [op.end for op in context.plan.by_machine["Press"]] == [op.start for op in context.plan.by_machine["Bench"]]


def test_the_cheapest_sequence_by_the_dual_values_lowers_the_relaxed_master():
    shop = checked_shop(random_assembly(1, lots=4, objective="completion"))
    lots = lots_of(shop)
    everything = [sequence_column(sequence) for sequence in permutations(lots)]
    master = Master(shop, lots, sequences=everything[:1])
    duals = Solver(master).prices(60)
    prices = {choice: duals[row] for choice, row in master.link_rows.items()}
    column = cheap_sequence(lots, prices)
    assert price(column, prices) == pytest.approx(min(price(each, prices) for each in everything))
    with_it = Master(shop, lots, sequences=[everything[0], column])
    assert Solver(with_it).relaxation(60)({}) < Solver(master).relaxation(60)({})


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (problem_of({"P": [("A", 1), ("B", 1), ("C", 1)]}, [9]), "two-stage assembly"),
        (problem_of({"P": [("A", 1), ("B C", 1)]}, [9]), "two-stage assembly"),
        (random_assembly(0, total_sublots=5), "total_sublots"),
        (random_assembly(0, lots=26), "more than 25 orders"),
    ],
)
def test_it_refuses_other_shops(problem, words):
    assert words in columns.refusal(checked_shop(problem))
