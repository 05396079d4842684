"""One machine feeding many: against Cheng's worked examples, and against the exact method."""

import random

import pytest

from lsdesk.model.validation import checked_shop
from lsdesk.solve import milp
from lsdesk.solve.special import two_stage
from tests.solve.methods import context_of, problem_of


def one_lot(quantity, removal, unit_time, machines="A B", *, mirrored=False, **settings):
    route = [("Feeder", 1, {"sublot_time": removal}), (machines, unit_time)]
    return problem_of({"P": route[::-1] if mirrored else route}, [quantity], **settings)


def random_line(seed, lots):
    dice = random.Random(seed)
    machines, direction = " ".join("ABC"[: dice.choice((1, 2, 2, 3))]), dice.choice((1, -1))

    def step(where):
        cells = {"sublot_time": dice.choice((0, 0, 1, 3)), "transfer_time": dice.choice((0, 0, 2))}
        return where, dice.choice((0.5, 1, 2, 5)), cells

    return problem_of(
        {f"P{number}": [step("Feeder"), step(machines)][::direction] for number in range(lots)},
        [dice.randint(6, 24) for _ in range(lots)],
        objective=dice.choice(("makespan", "completion")),
        whole_units=dice.random() < 0.5,
        intermingling=dice.random() < 0.5,
        sublots=dice.choice(("consistent", "consistent", "consistent", "variable")),
        min_sublots=dice.choice((1, 1, 2)),
        max_sublots=dice.randint(2, 4) if lots == 1 else 2,
        min_sublot_size=dice.choice((None, None, 3)),
        max_sublot_size=dice.choice((None, None, None, 14)),
    )


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(("removal", "unit_time", "count", "makespan"), [(0, 1, 8, 202.29885), (5, 1.5, 6, 243.94373)])
def test_it_proves_the_worked_examples(removal, unit_time, count, makespan, mirrored):
    problem = one_lot(
        200, removal, unit_time, mirrored=mirrored, whole_units=False, min_sublots=count, max_sublots=count
    )
    context = context_of(two_stage, problem)
    assert context.is_optimal
    assert context.objective == pytest.approx(makespan, abs=1e-5)


def test_without_removal_and_at_equal_speeds_the_sizes_are_fibonacci_numbers():
    context = context_of(two_stage, one_lot(87, 0, 1, max_sublots=8))
    assert [op.quantity for op in context.plan.by_machine["Feeder"]] == [34, 21, 13, 8, 5, 3, 2, 1]


def test_the_best_count_beats_every_other():
    def makespan(**counts):
        return context_of(two_stage, one_lot(500, 5, 3, "A B C", whole_units=False, **counts)).objective

    assert makespan(max_sublots=40) == pytest.approx(min(makespan(min_sublots=n, max_sublots=n) for n in range(1, 41)))


@pytest.mark.parametrize("unit_time", [0.001, 1, 50])
@pytest.mark.parametrize("removal", [0, 0.02, 50])
def test_extreme_ratios_and_counts_stay_sound(unit_time, removal):
    context = context_of(two_stage, one_lot(2000, removal, unit_time, whole_units=False, max_sublots=1000))
    assert context.objective == pytest.approx(context.bound, rel=1e-6)


@pytest.mark.parametrize(("seed", "lots"), [(seed, 1 + seed % 2) for seed in range(24)])
def test_the_optimum_lies_between_its_bound_and_its_plan(seed, lots):
    problem = random_line(seed, lots)
    context = context_of(two_stage, problem)
    proof = context_of(milp, problem, start=context.plan)
    assert proof.is_optimal
    assert context.bound - 1e-4 <= proof.objective <= context.objective + 1e-4


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (problem_of({"P": [("A B", 1), ("C D", 1)]}, [9]), "two steps"),
        (problem_of({"P": [("A", 1), ("B", 1), ("C", 1)]}, [9]), "two steps"),
        (problem_of({"P": [("A", 1, {"setup_time": 2}), ("B C", 1)]}, [9]), "setup times"),
        (one_lot(9, 1, 1, no_wait=True), "no_wait"),
        (one_lot(9, 1, 1, objective="cost"), "the goal cost"),
    ],
)
def test_it_refuses_other_shops(problem, words):
    assert words in two_stage.refusal(checked_shop(problem))
