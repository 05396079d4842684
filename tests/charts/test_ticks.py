from datetime import datetime

from hypothesis import given
from hypothesis import strategies as st

from lsdesk.charts.ticks import time_ticks
from lsdesk.model.clock import SECONDS, Clock

MONDAY = Clock("min", datetime(2027, 3, 1, 6))


def labels(ticks):
    return [tick.label for tick in ticks]


def test_hours_stand_under_days_and_days_under_months():
    major, minor = time_ticks(MONDAY, 0, 1440, 200)
    assert labels(major) == ["Mon 1 Mar", "Tue 2 Mar"]
    assert minor[:4] == [(0, "06:00"), (360, "12:00"), (720, "18:00"), (1080, "00:00")]
    major, minor = time_ticks(MONDAY, 29 * 1440, 32 * 1440, 80)
    assert (labels(major), labels(minor)) == (["March 2027", "April 2027"], ["30", "31", "1", "2"])


def test_a_plan_without_dates_counts_from_0_and_rounds_no_label():
    assert labels(time_ticks(Clock(), -5, 60, 200).minor) == ["0 min", "30 min", "1 h"]
    assert labels(time_ticks(Clock(), 1440, 1500, 200).minor) == ["1 d", "1470 min", "1 d 1 h"]


@given(st.sampled_from(list(SECONDS)), st.booleans(), st.floats(0, 1e9), st.floats(1, 1e9), st.integers(50, 4000))
def test_ticks_rise_and_never_crowd(unit, is_dated, begin, seconds, width):
    clock = Clock(unit, MONDAY.start if is_dated else None)
    first, last = begin / clock.unit_seconds, (begin + seconds) / clock.unit_seconds
    moments = [tick.moment for tick in time_ticks(clock, first, last, width).minor]
    assert moments == sorted(set(moments))
    assert 1 <= len(moments) <= max(width / 20, 32) + 2
