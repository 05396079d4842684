import numpy as np
import pytest

from lsdesk.model.arrays.calendars import Calendars
from lsdesk.model.figures import measure
from lsdesk.model.plan import Plan
from lsdesk.model.verify import verify
from tests.model.shops import MONDAY, SPLIT, UNSPLIT, plan_of, route, shifts, shop_with


def test_calendars_answer_for_many_moments_as_each_does_for_one():
    shop = shop_with(
        settings={"start": MONDAY, "time_unit": "h"},
        machines=[{"machine": "Saw", "calendar": "Day"}, {"machine": "Mill"}, {"machine": "Bench"}],
        shifts=shifts("Day", "Mon Tue Sun", "22:00", "06:00"),
        downtime=[{"machine": "Saw", "from": 24, "to": 200}, {"machine": "Mill", "from": 0, "to": 7}],
    )
    each = [machine.calendar for machine in shop.machines.values()]
    machine, moments = np.tile([0, 1, 2], 2000), np.repeat(np.arange(2000) / 2, 3)
    calendars, pairs = Calendars(each, machine), list(zip(machine, moments, strict=True))
    assert calendars.worked(moments).tolist() == [each[number].worked(moment) for number, moment in pairs]
    assert calendars.resume(moments).tolist() == [each[number].resume(worked) for number, worked in pairs]


def test_a_revised_plan_is_indexed_and_measured_as_a_new_one_would_be():
    routings = [route("P", "10", "Saw", 1), route("P", "20", "Saw", 2)]
    shop = shop_with(machines=[{"machine": "Saw"}], routings=routings)
    revised = plan_of(*SPLIT).revised(
        [3, 2], machine=["Saw", "Saw"], setup_start=[10, 22], start=[10, 22], end=[22, 30]
    )
    new = Plan(revised.operations)
    assert (revised.by_key, revised.by_step, revised.by_machine) == (new.by_key, new.by_step, new.by_machine)
    assert verify(shop, revised) == []
    assert measure(shop, revised) == measure(shop, new)


def test_text_is_not_taken_for_a_time():
    first, second = plan_of(*UNSPLIT).operations
    with pytest.raises(TypeError):
        verify(shop_with(), Plan((first, second._replace(end="30"))))
