"""What the window assumes where a workbook is silent."""

from datetime import date, datetime

import pytest

from lsdesk.files.importing.first_plan import assumptions, sensible_split_penalty, with_first_plan, with_goal
from lsdesk.files.importing.sense.workload import Workload
from lsdesk.model.problem import Problem
from tests.model.shops import MONDAY, order, problem_with

TODAY = date(2027, 4, 1)


def plant(weight=1, **settings):
    return problem_with(settings, orders=[order(f"A{n}", quantity=200, due=900, weight=weight) for n in range(10)])


@pytest.mark.parametrize(
    ("problem", "penalty"),
    [
        (Problem(), 30),
        (plant(), 30),
        (plant(time_unit="h"), 0.5),
        (plant(objective="tardiness"), 30),
        (plant(100, objective="tardiness"), 3000),
        (plant(objective="completion"), 3),
        (plant(objective="cost", makespan_cost=2, wip_cost=0.01), 120),
        (plant(objective="cost"), 0),
        (problem_with(), 0.6),  # half an hour of work in all
        (plant("heavy", time_unit="weeks", objective="tardiness"), 30),
    ],
)
def test_a_split_must_save_what_half_an_hour_is_worth(problem, penalty):
    assert sensible_split_penalty(problem) == pytest.approx(penalty)


def test_the_penalty_follows_the_goal_into_its_unit():
    mean = with_goal(plant(split_penalty=40), "completion")
    assert (mean.setting("split_penalty"), with_goal(mean, "tardiness").setting("split_penalty")) == (4, 40)
    assert "split_penalty" not in with_goal(plant(), "completion").settings


def test_what_was_assumed_is_told_until_it_is_changed():
    problem, assumed = with_first_plan(plant(start=MONDAY), (), Workload(), TODAY)
    assert dict(problem.settings) == {"start": datetime(2027, 4, 1), "objective": "tardiness", "split_penalty": 30}
    assert len(assumptions(problem, assumed)) == 3
    changed = problem.with_settings(start=MONDAY, objective=None)
    assert assumptions(changed, assumed) == ["An order is split only if that saves at least 30 min."]


def test_what_the_file_states_is_kept():
    problem = plant(start=MONDAY, objective="makespan", split_penalty=0)
    assert with_first_plan(problem, problem.settings, Workload(), TODAY) == (problem, {})


def test_a_plan_without_dates_gets_none():
    assert set(with_first_plan(problem_with(), (), Workload(), TODAY)[1]) == {"split_penalty"}
