import pytest

from lsdesk.model.validation import checked_shop
from lsdesk.studies.centres import CannotChangeError, Change, changed, work_centres
from tests.model.shops import MONDAY, crew, route, shifts, shop_with

TWO_MILLS = [{"machine": "Saw"}, {"machine": "Old"}, {"machine": "New"}]


def after(shop, *changes):
    return checked_shop(changed(shop, changes))


def test_a_new_machine_has_the_times_and_changeovers_of_its_model_but_not_its_downtime():
    shop = shop_with(
        changeovers=[{"machine": "Mill", "from": "P", "to": "P", "time": 7}],
        downtime=[{"machine": "Mill", "from": 0, "to": 5}],
    )
    grown = after(shop, Change("Mill", +2))
    modes = grown.products["P"].steps["20"].modes
    assert {name: mode.unit_time for name, mode in modes.items()} == {"Mill": 2, "Mill new": 2, "Mill new 2": 2}
    assert grown.changeover("Mill new", "P", "P") == 7
    assert grown.machines["Mill new"].calendar.always_works


def test_machines_that_do_the_same_steps_are_one_centre_and_the_slowest_goes_first():
    routings = [route("P", "mill", "Old", 3), route("P", "saw", "Saw", 1), route("P", "mill", "New", 2)]
    shop = shop_with(machines=TWO_MILLS, routings=routings)
    assert work_centres(shop) == {"Old": ["New", "Old"], "Saw": ["Saw"]}
    steps = after(shop, Change("Old", -1)).products["P"].steps
    assert [(step.name, step.after, list(step.modes)) for step in steps.values()] == [
        ("mill", (), ["New"]),
        ("saw", ("mill",), ["Saw"]),
    ]


def test_a_machine_with_a_step_of_its_own_or_a_pin_stays():
    machines = [{"machine": name, "group": "Cell"} for name in ("Saw", "Mill")]
    with pytest.raises(CannotChangeError, match="cannot spare"):
        after(shop_with(machines=machines), Change("Cell", -1))
    pins = [{"order": "A", "step": "10", "sublot": 1, "machine": "Mill"}]
    shop = shop_with(machines=machines, routings=[route("P", "10", "Cell", 1)], pins=pins)
    assert list(after(shop, Change("Cell", -1)).machines) == ["Mill"]


@pytest.mark.parametrize(
    ("opens", "closes", "hours"),
    [("06:00", "14:00", (6, 22)), ("22:00", "06:00", (22, 38)), ("02:00", "22:00", (2, 26))],
)
def test_a_further_shift_follows_the_last_and_leaves_other_centres_alone(opens, closes, hours):
    shop = shop_with(
        {"start": MONDAY, "time_unit": "h"},
        machines=[{"machine": name, "calendar": "Days"} for name in ("Saw", "Mill")],
        shifts=shifts("Days", "Mon", opens, closes),
    )
    machines = after(shop, Change("Mill", shift=True)).machines
    assert machines["Mill"].calendar.spans == (hours,)
    assert machines["Saw"].calendar == shop.machines["Saw"].calendar


@pytest.mark.parametrize(
    ("change", "words"), [(Change("Mil", 1), 'mean "Mill"'), (Change("Mill", shift=True), "clock")]
)
def test_a_change_that_cannot_be_made_says_why(change, words):
    with pytest.raises(CannotChangeError, match=words):
        after(shop_with(), change)


def test_needs_and_overtime_go_with_a_machine_that_is_added_or_taken_away():
    shop = shop_with(
        {"start": MONDAY, "time_unit": "h"},
        machines=[{"machine": name, "group": "Cell", "calendar": "Days"} for name in ("Saw", "Mill")],
        routings=[route("P", "10", "Cell", 1)],
        shifts=shifts("Days", "Mon", "00:00", "08:00"),
        overtime=[{"machine": name, "from": 8, "to": 9} for name in ("Saw", "Mill")],
        resources=crew()["resources"],
        needs=[{"resource": "Operator", "machine": name} for name in ("Saw", "Mill")],
    )
    grown = after(shop, Change("Cell", +1))
    assert grown.products["P"].steps["10"].modes["Saw new"].needs == (("Operator", 1, 1),)
    assert grown.machines["Saw new"].calendar.worked(24) == 9
    assert list(after(shop, Change("Cell", -1)).machines) == ["Saw"]


def test_an_unlimited_machine_is_no_work_centre():
    assert list(work_centres(shop_with(machines=[{"machine": "Saw"}, {"machine": "Mill", "kind": "unlimited"}]))) == [
        "Saw"
    ]


def test_a_further_shift_follows_dated_shifts():
    early = shifts("Days", "Mon", "06:00", "14:00")[0] | {"last_day": "2027-03-01"}
    night = shifts("Days", "Mon", "20:00", "02:00")[0] | {"first_day": "2027-03-08", "last_day": "2027-03-08"}
    machines = [{"machine": "Saw"}, {"machine": "Mill", "calendar": "Days"}]
    shop = shop_with({"start": MONDAY, "time_unit": "min"}, machines=machines, shifts=[early, night])
    spans = after(shop, Change("Mill", shift=True)).machines["Mill"].calendar.spans_until(1e6)
    assert [(begin / 60, end / 60) for begin, end in spans] == [(6, 22), (168 + 20, 168 + 34)]


@pytest.fixture
def staffed():
    """Both machines and three operators work from 6 to 14, and one more operator at night."""
    return shop_with(
        {"start": MONDAY, "time_unit": "h"},
        machines=[{"machine": name, "calendar": "Early"} for name in ("Saw", "Mill")],
        shifts=[*shifts("Early", "Mon", "06:00", "14:00"), *shifts("Night", "Mon", "22:00", "06:00")],
        resources=[{"resource": "Operator", "count": n, "calendar": name} for n, name in ((3, "Early"), (1, "Night"))],
        needs=[{"resource": "Operator"}],
    )


def operators(shop, *hours):
    return [shop.resources["Operator"].availability.count_at(hour) for hour in hours]


def test_further_hours_come_with_people_but_only_once(staffed):
    longer = after(staffed, Change("Mill", shift=True), Change("Saw", shift=True))
    assert operators(longer, 7, 15, 23) == [3, 1, 1]
    saturday = after(staffed, Change("Mill", saturday=True), Change("Saw", saturday=True))
    assert operators(saturday, 125, 127, 135) == [0, 1, 0]
    assert saturday.machines["Mill"].calendar.working_time(120, 144) == 8


def test_a_typed_change_may_name_a_team(staffed):
    assert operators(after(staffed, Change("Operator on Night", +2)), 7, 23) == [3, 3]
    with pytest.raises(CannotChangeError, match="up to 1 to take away"):
        after(staffed, Change("Operator on Night", -2))
