from datetime import datetime

from lsdesk.editing.units import clock_of, on_clock
from lsdesk.model.clock import Clock
from tests.editing.shops import column, small_shop, small_works


def test_numbers_keep_their_meaning_on_another_clock():
    problem = on_clock(small_shop().with_settings(late_cost=2, now=30), Clock("h", datetime(2027, 3, 1)))
    assert column(problem, "routings", "unit_time")[2:] == [0.00833333333333333, 0.025]
    assert column(problem, "downtime", "to") == [41]
    assert (problem.setting("late_cost"), problem.setting("now"), problem.setting("time_unit")) == (120, 6.5, "h")
    assert problem.rows("orders") == small_shop().rows("orders")


def test_wrong_settings_give_the_default_clock():
    assert clock_of(small_shop().with_settings(time_unit=["x"], start="soon")) == Clock()


def test_a_works_keeps_its_meaning_and_a_split_penalty_is_a_time_unless_it_is_a_cost():
    problem = on_clock(small_works(), Clock("h"))
    assert (column(problem, "products", "lead_time"), column(problem, "deliveries", "at")) == ([None, 2], [1.5])
    assert (column(problem, "overtime", "to"), problem.setting("split_penalty")) == ([51], 0.5)
    assert on_clock(small_works().with_settings(objective="cost"), Clock("h")).setting("split_penalty") == 30
