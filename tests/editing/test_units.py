from datetime import datetime

from lsdesk.editing.units import clock_of, on_clock
from lsdesk.model.clock import Clock
from tests.editing.shops import column, small_shop


def test_numbers_keep_their_meaning_on_another_clock():
    problem = on_clock(small_shop().with_settings(late_cost=2, now=30), Clock("h", datetime(2027, 3, 1)))
    assert column(problem, "routings", "unit_time")[2:] == [0.00833333333333333, 0.025]
    assert column(problem, "downtime", "to") == [41]
    assert (problem.setting("late_cost"), problem.setting("now"), problem.setting("time_unit")) == (120, 6.5, "h")
    assert problem.rows("orders") == small_shop().rows("orders")


def test_wrong_settings_give_the_default_clock():
    assert clock_of(small_shop().with_settings(time_unit=["x"], start="soon")) == Clock()
