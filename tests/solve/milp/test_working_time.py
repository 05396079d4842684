"""The exact model, where all machines share one calendar."""

import math

import pytest

from lsdesk.model.errors import NoPlanError
from lsdesk.model.validation import checked_shop, validate
from lsdesk.solve import milp, solve
from lsdesk.solve.native.engine import compiled_engine
from tests.solve.methods import context_of, problem_of
from tests.solve.random_problems import DAYS, Dice, random_problem

MONDAY = {"time_unit": "h", "start": "2027-03-01T00:00"}


def shifts(*hours, days=5, **cells):
    return [{"calendar": "Day", "day": day, "from": a, "to": b, **cells} for day in DAYS[:days] for a, b in hours]


def with_shifts(problem, rows):
    machines = [{**row, "calendar": "Day"} for row in problem.rows("machines")]
    return problem.with_settings(**MONDAY).with_rows("shifts", rows).with_rows("machines", machines)


def day_shop(tables=None, cells=None, rows=None, **settings):
    """10 units take 5 h on the saw and 10 h on the mill, which work from 08:00 to 16:00."""
    problem = problem_of({"A": [("Saw", 0.5, cells or {}), ("Mill", 1)]}, [10], tables, **{"max_sublots": 1} | settings)
    return with_shifts(problem, rows or shifts(("08:00", "16:00")))


def on_one_calendar(seed):
    dice, problem = Dice(seed), random_problem(seed, operations=6, calendars=False, works=seed % 2 == 1)
    hours = dice.choice(([("06:00", "22:00")], [("00:00", "05:00"), ("07:00", "19:00")], [("20:00", "08:30")]))
    problem = with_shifts(problem, shifts(*hours, days=dice.choice((5, 7)), last_day=dice.maybe(0.15, "2027-03-04")))
    problem = problem.with_rows("routings", [{**row, "transfer_time": 0} for row in problem.rows("routings")])
    return problem.with_rows("downtime", [{"from": 9, "to": 12}] * dice.chance(0.3))


def test_work_pauses_overnight_and_ends_with_a_shift():
    context = context_of(milp, day_shop(cells={"setup_time": 1}))
    assert [op[-3:] for op in context.plan.operations] == [(8, 9, 14), (14, 14, 40)]
    assert (context.is_optimal, context.bound) == (True, pytest.approx(40))


def test_lateness_counts_the_night():
    orders = [{"order": "A", "product": "A", "quantity": 10, "due": 20, "release": 5}]
    assert context_of(milp, day_shop({"orders": orders}, objective="tardiness")).bound == pytest.approx(39 - 20)


def test_a_split_that_saves_a_night_is_worth_more_than_its_hours():
    orders = [{"order": "A", "product": "A", "quantity": 6}]
    context = context_of(milp, day_shop({"orders": orders}, max_sublots=2, split_penalty=5))
    assert (context.figures.sublots, context.figures.makespan, context.is_optimal) == (2, 15, True)


def test_it_says_that_the_shifts_run_out():
    rows = shifts(("08:00", "16:00"), last_day="2027-03-01")
    orders = [{"order": name, "product": "A", "quantity": 4} for name in "AB"]
    assert "without the last day of the shifts" in context_of(milp, day_shop({"orders": orders}, rows=rows)).impossible


def test_nothing_starts_in_a_break():
    pins = [{"order": "A", "step": "10", "sublot": 1, "start": 18}]
    assert "without the pins" in context_of(milp, day_shop({"pins": pins})).impossible


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (day_shop({"downtime": [{"machine": "Mill", "from": 9, "to": 11}]}), "differ in shifts or downtime, as Mill"),
        (day_shop(cells={"transfer_time": 1}), "transfer times together with shifts or downtime, as at step 10 of A"),
        (day_shop(cells={"unit_time": 0}), "runs that take no time together with shifts"),
        (day_shop(no_wait=True), "no_wait together with shifts"),
        (day_shop(objective="cost", wip_cost=1), "wip_cost together with shifts"),
        (
            day_shop({"resources": [{"resource": "Hand", "count": 1}], "needs": [{"resource": "Hand"}]}),
            "crews together",
        ),
    ],
)
def test_it_refuses_by_name_what_runs_on_the_clock(problem, words):
    assert words in milp.refusal(checked_shop(problem))


def test_overtime_on_a_machine_that_always_works_is_no_calendar():
    overtime = [{"machine": "Saw", "from": 0, "to": 5}]
    assert (
        milp.refusal(checked_shop(problem_of({"A": [("Saw", 1), ("Mill", 1)]}, [10], {"overtime": overtime}))) is None
    )


def test_on_random_shops_it_proves_an_optimum_that_the_search_does_not_beat():
    compiled_engine()
    problems = [each for each in map(on_one_calendar, range(40)) if not any(f.is_error for f in validate(each))]
    proved = 0
    for problem in (each for each in problems if not milp.refusal(checked_shop(each))):
        context = context_of(milp, problem)
        try:
            found = solve(problem, method="heuristic", threads=1, iterations=300).objective
        except NoPlanError:
            found = math.inf
        assert context.is_optimal or context.impossible
        assert context.objective <= found + 1e-4
        proved += context.is_optimal
    assert proved > 15
