"""The exact method on its own. tests/solve/test_properties.py holds it against brute force on all rules."""

import subprocess
import sys
from functools import partial

import highspy
import pytest

from lsdesk.model.errors import LsdeskError
from lsdesk.model.figures import measure
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.validation import checked_shop
from lsdesk.solve import milp, planning, solve
from lsdesk.solve.context import SolveContext
from lsdesk.solve.milp.building import build
from lsdesk.solve.milp.highs import Solver
from lsdesk.solve.milp.plans import decisions_of
from tests.solve.brute_force import best_objective
from tests.solve.methods import case, context_of, problem_of, slowed
from tests.solve.random_problems import random_problem

saw_and_mill = partial(problem_of, {"A": [("Saw", 1), ("Mill", 2)]}, [99])

JOB_SHOP = {
    "A": [("M1", 30), ("M2", 30, {"setup_time": 15}), ("M3", 20)],
    "B": [("M2", 20, {"setup_time": 10}), ("M3", 30), ("M1", 30)],
    "C": [("M2", 40, {"setup_time": 20}), ("M1", 30), ("M3", 10)],
}


def pin(sublot=1, step="10", order="A", **cells):
    return {"order": order, "step": step, "sublot": sublot, **cells}


def test_it_proves_a_published_optimum():
    """Biskup and Feldmann's instance 2_6_4, in four sublots."""
    times = {"P1": (1, 12, 3, 7, 5, 10), "P2": (10, 1, 12, 4, 5, 4)}
    routes = {name: [(f"M{n}", time) for n, time in enumerate(row)] for name, row in times.items()}
    context = context_of(milp, problem_of(routes, [24, 24], whole_units=False, same_sequence=True))
    assert context.is_optimal
    assert context.objective == pytest.approx(510.16, abs=0.01)


def test_large_times_prove_no_false_optimum():
    context = context_of(milp, case("large-times"))
    assert context.is_optimal
    assert context.objective == pytest.approx(30_071_823, abs=1)


def test_the_tolerance_is_not_so_tight_that_highs_cuts_off_the_optimum():
    context = context_of(milp, case("tight-tolerance"))
    assert (context.objective, context.is_optimal) == (pytest.approx(best_objective(context.shop)), True)


@pytest.mark.parametrize("objective", ["makespan", "completion", "tardiness"])
@pytest.mark.parametrize("factor", [1e-3, 1e5])
def test_the_optimum_does_not_depend_on_the_unit_of_time(objective, factor):
    orders = [{"order": name, "product": name, "quantity": 3, "due": 250} for name in JOB_SHOP]
    problem = problem_of(JOB_SHOP, [3] * 3, {"orders": orders}, objective=objective, max_sublots=2, intermingling=False)
    context = context_of(milp, slowed(problem, factor))
    assert context.is_optimal
    assert context.objective == pytest.approx(factor * context_of(milp, problem).objective)


def test_sublots_of_one_order_may_overtake_each_other():
    routes = {"A": [("M1", 1), ("M2", 0, {"sublot_time": 1}), ("M3", 1)]}
    pins = [pin(1, start=0), pin(2, step="20", start=4), pin(1, step="20", start=5)]
    context = context_of(milp, problem_of(routes, [4], {"pins": pins}, max_sublots=2))
    assert context.is_optimal
    assert [op.sublot for op in context.plan.by_machine["M2"]] == [2, 1]


def test_sublots_that_one_machine_keeps_together_still_each_follow_the_common_sequence():
    routes = {
        "A": [("M2", 3, {"setup_time": 1}), ("M1", 0, {"setup_time": 6})],
        "B": [("M1", 2), ("M2", 3, {"setup_time": 6})],
    }
    machines = [{"machine": "M1"}, {"machine": "M2", "no_idle": "order"}]
    problem = problem_of(routes, [2, 1], {"machines": machines}, same_sequence=True, setups="detached", min_sublots=2)
    context = context_of(milp, problem)
    assert context.is_optimal
    assert context.objective == best_objective(context.shop)


def test_a_plan_numbered_any_way_is_a_start():
    shop = checked_shop(saw_and_mill(max_sublots=3))
    runs = [("10", 2, "Saw", 33, 0, 33), ("10", 1, "Saw", 66, 33, 99)]
    runs += [("20", 2, "Mill", 33, 33, 99), ("20", 1, "Mill", 66, 99, 231)]
    plan = Plan(tuple(Operation("A", *what, start, start, end) for *what, start, end in runs))
    model = build(shop, measure(shop, plan))
    values = Solver(model).complete(decisions_of(model, plan), 10)
    assert [model.value(slot.sublot.size, values) for slot in model.tasks["A", "10"]] == pytest.approx([33, 66, 0])


@pytest.mark.parametrize("works", [False, True])
def test_its_own_plans_are_starts(works):
    problems = (random_problem(seed, operations=7, calendars=False, works=works) for seed in range(25))
    contexts = (context_of(milp, problem) for problem in problems if not milp.refusal(checked_shop(problem)))
    for context in [context for context in contexts if context.plan]:
        model = build(context.shop, measure(context.shop, context.plan))
        values = Solver(model).complete(decisions_of(model, context.plan), 10)
        assert model.value(model.lp.objective, values) == pytest.approx(context.objective, abs=1e-4)


def test_a_cold_run_takes_no_start_and_proves_the_same_optimum(monkeypatch):
    problem = problem_of({"A": [("Saw", 1), ("Mill", 2)], "B": [("Saw", 3), ("Mill", 1)]}, [9, 8], max_sublots=2)
    warm = context_of(milp, problem)
    cold = SolveContext(warm.shop, 60)
    cold.offer(warm.plan)
    monkeypatch.delattr(Solver, "complete")
    milp.run(cold, is_cold=True)
    assert cold.is_optimal
    assert cold.bound == pytest.approx(warm.objective)


@pytest.mark.parametrize(("threads", "expected"), [(1, [False]), (2, [False, True])])
def test_a_core_that_the_search_leaves_goes_to_a_cold_run(threads, expected, monkeypatch):
    runs = []
    monkeypatch.setattr(milp, "run", lambda context, is_cold=False: runs.append(is_cold))
    monkeypatch.setattr(planning, "_search_seconds", lambda *_: 0.1)
    solve(problem_of(JOB_SHOP, [12, 24, 36], max_sublots=3), method="exact", seconds=60, threads=threads)
    assert runs == expected


def test_a_stop_leaves_a_plan_and_a_true_bound_and_claims_nothing():
    context = SolveContext(
        checked_shop(problem_of(JOB_SHOP, [12, 24, 36], max_sublots=3)), 60, lambda: context.plan is not None
    )
    milp.run(context)
    assert context.bound < context.objective
    assert context.result().status == "feasible"


def test_out_of_time_is_not_impossible():
    context = context_of(milp, problem_of(JOB_SHOP, [12, 24, 36], max_sublots=6), seconds=0.01)
    assert context.impossible is None


def test_time_that_the_goal_leaves_free_is_not_wasted():
    orders = [{"order": "A", "product": "A", "quantity": 99, "due": 1000}]
    context = context_of(milp, saw_and_mill({"orders": orders}, objective="tardiness", max_sublots=1))
    assert context.result().figures.makespan == 297


def test_among_optimal_plans_it_takes_fewer_sublots_and_then_less_setup_time():
    routes = {"A": [("Saw", 1, {"setup_time": 2}), ("Mill", 2)], "B": [("Saw", 1, {"setup_time": 2})]}
    orders = [{"order": name, "product": name[0], "quantity": 10, "due": 100} for name in ("A1", "B", "A2")]
    problem = problem_of(routes, [10, 10], {"orders": orders}, objective="tardiness", max_sublots=2)
    runs = [
        ("A1", "10", 1, "Saw", 5, 0, 2, 7),
        ("A1", "10", 2, "Saw", 5, 7, 7, 12),
        ("B", "10", 1, "Saw", 10, 12, 14, 24),
    ]
    runs += [("A1", "20", 1, "Mill", 5, 7, 7, 17), ("A1", "20", 2, "Mill", 5, 17, 17, 27)]
    runs += [("A2", "10", 1, "Saw", 10, 24, 26, 36), ("A2", "20", 1, "Mill", 10, 36, 36, 56)]
    figures = context_of(milp, problem, start=Plan(tuple(map(Operation._make, runs)))).figures
    assert (figures.objective, figures.sublots, figures.setup_time) == (0, 3, 4)


def test_a_rounded_pin_does_not_rule_out_what_it_was_rounded_from():
    pins = [pin(quantity=33.3333), pin(2, start=33.3333)]
    routes = {"A": [("Saw", 1), ("Mill", 2)]}
    context = context_of(milp, problem_of(routes, [100], {"pins": pins}, sublots="equal", whole_units=False))
    assert context.objective == pytest.approx(233.3333, abs=1e-3)


@pytest.mark.parametrize(
    ("tables", "settings", "reason"),
    [
        (
            {"machines": [{"machine": "Saw"}, {"machine": "Mill", "capacity": 150}]},
            {},
            "Mill needs 198 min, and its capacity is 150.",
        ),
        ({"pins": [pin(start=50), pin(step="20", start=10)]}, {}, "There would be one without the pins on order A."),
        (
            {"pins": [pin(start=0), pin(step="20", start=200)]},
            {"no_wait": True},
            "There would be one without the pins on order A, or without the rule no_wait.",
        ),
    ],
)
def test_it_says_why_no_plan_exists(tables, settings, reason):
    assert context_of(milp, saw_and_mill(tables, **settings)).impossible == reason


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (
            saw_and_mill({"downtime": [{"machine": "Mill", "from": 5, "to": 9}]}),
            "differ in shifts or downtime, as Mill and Saw",
        ),
        (saw_and_mill(objective="cost", wip_cost=1, whole_units=False), "wip_cost with free sizes"),
        (problem_of(JOB_SHOP, [99] * 3, max_sublots=30), "too large"),
        (problem_of({f"P{n}": [("Saw", 1), ("Mill", 1)] for n in range(400)}, [9] * 400), "3,200 operations"),
    ],
)
def test_it_refuses_by_name(problem, words, tmp_path):
    assert words in milp.refusal(checked_shop(problem))
    with pytest.raises(LsdeskError, match=words):
        milp.export_model(checked_shop(problem), tmp_path / "model.lp")


def test_a_refusal_loads_no_solver():
    code = "import sys, lsdesk.solve.milp, lsdesk.solve.special.columns; sys.exit('pulp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_another_solver_gets_the_same_optimum_from_the_export(name, tmp_path):
    routes = {"A": [("Saw", 1, {"unit_cost": 2, "setup_time": 3}), ("Mill Lathe", 2)], "B": [("Saw", 3), ("Mill", 1)]}
    problem = problem_of(routes, [70_001, 50_000], objective="cost", makespan_cost=2, max_sublots=2, sublots="equal")
    milp.export_model(checked_shop(problem), tmp_path / name)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / name))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(context_of(milp, problem).objective)
