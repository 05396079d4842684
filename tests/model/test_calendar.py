from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lsdesk.model.calendar import make_calendar
from lsdesk.model.clock import Clock
from lsdesk.model.tables import DAYS
from tests.model.shops import shifts

MONDAY = datetime(2027, 3, 1)
HOURS = Clock("h", MONDAY)
WEEKDAYS = "Mon Tue Wed Thu Fri"


def test_a_machine_without_shifts_always_works():
    calendar = make_calendar(HOURS, [], [])
    assert calendar.always_works
    assert calendar.finish(5, 1000) == 1005
    assert list(calendar.breaks(0, 1000)) == []


def test_work_that_fills_a_shift_ends_with_it_and_the_next_begins_in_the_morning():
    calendar = make_calendar(HOURS, shifts("Day", WEEKDAYS, "06:00", "14:00"), [])
    assert (calendar.finish(6, 8), calendar.resume(8)) == (14, 30)


def test_work_pauses_over_the_weekend():
    calendar = make_calendar(HOURS, shifts("Day", WEEKDAYS, "06:00", "14:00"), [])
    friday_noon = 4 * 24 + 12
    assert calendar.finish(friday_noon, 3) == 7 * 24 + 7


def test_the_week_repeats_without_a_horizon():
    calendar = make_calendar(HOURS, shifts("Day", WEEKDAYS, "06:00", "14:00"), [])
    assert calendar.finish(0, 40 * 520 + 1) == 168 * 520 + 7


def test_sundays_night_shift_is_still_running_at_the_start():
    calendar = make_calendar(HOURS, shifts("Night", "Sun", "22:00", "06:00"), [])
    assert list(calendar.breaks(0, 170)) == [(6, 166)]


def test_shifts_round_the_clock_lose_nothing_at_midnight():
    assert make_calendar(HOURS, shifts("All", " ".join(DAYS), "00:00", "00:00"), []).always_works


def test_overlapping_downtime_counts_once_and_does_not_repeat():
    calendar = make_calendar(HOURS, shifts("Day", "Mon", "06:00", "14:00"), [(7, 9), (8, 10), (-5, 1)])
    assert (calendar.working_time(0, 168), calendar.working_time(168, 336)) == (5, 8)


@given(
    hours=st.lists(st.tuples(st.integers(0, 6), st.integers(0, 23), st.integers(0, 23)), min_size=1, max_size=5),
    stops=st.lists(st.tuples(st.integers(-20, 300), st.integers(1, 80)), max_size=3),
    offset=st.integers(0, 167),
    begin=st.integers(0, 400),
    work=st.integers(1, 6),
)
def test_it_agrees_with_counting_hour_by_hour(hours, stops, offset, begin, work):
    rows = [{"day": list(DAYS)[day], "from": f"{a:02}:00", "to": f"{b:02}:00"} for day, a, b in hours]
    downtime = [(first, first + length) for first, length in stops]
    calendar = make_calendar(Clock("h", MONDAY + timedelta(hours=offset)), rows, downtime)
    weekly = {(24 * day + a + n) % 168 for day, a, b in hours for n in range((b - a) % 24 or 24)}
    working = [h for h in range(1700) if (h + offset) % 168 in weekly and not any(a <= h < b for a, b in downtime)]
    ahead = [hour for hour in working if hour >= begin]

    assert calendar.worked(begin) == pytest.approx(len(working) - len(ahead))
    assert calendar.resume(calendar.worked(begin)) == pytest.approx(ahead[0])
    assert calendar.finish(begin, work) == pytest.approx(ahead[work - 1] + 1)
    off = {hour for a, b in calendar.breaks(begin, begin + 200) for hour in range(round(a), round(b))}
    assert off == set(range(begin, begin + 200)) - set(working)
