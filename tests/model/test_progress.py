"""The setting `now` and the table `progress`."""

import pytest

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop, validate
from lsdesk.model.verify import verify

SAWN = {"order": "A", "step": "10", "sublot": 1, "machine": "Saw", "quantity": 100, "start": 0, "end": 90}


def problem(progress=(SAWN,), pins=(), downtime=(), **settings):
    return Problem.from_dict(
        {
            "settings": {"now": 600, **settings},
            "machines": [{"machine": "Saw"}, {"machine": "Mill"}],
            "routings": [
                {"product": "P", "step": "10", "machine": "Saw", "unit_time": 1, "setup_time": 5},
                {"product": "P", "step": "20", "machine": "Mill", "unit_time": 1.2},
            ],
            "orders": [{"order": "A", "product": "P", "quantity": 100}],
            "progress": list(progress),
            "pins": list(pins),
            "downtime": list(downtime),
        }
    )


def violations(shop, *operations):
    return verify(shop, Plan((*shop.begun.values(), *(Operation("A", *each) for each in operations))))


def places(problem):
    return [(finding.table, finding.row, finding.column) for finding in validate(problem)]


def test_done_work_stays_although_it_ran_faster_than_its_routing_and_the_rest_follows_now():
    shop = checked_shop(problem())
    assert violations(shop, ("20", 1, "Mill", 100, 600, 600, 720)) == []
    assert "in the past" in violations(shop, ("20", 1, "Mill", 100, 90, 90, 210))[0]


def test_a_plan_may_not_move_begun_work():
    plan = Plan((Operation("A", "10", 1, "Saw", 100, 0, 5, 105), Operation("A", "20", 1, "Mill", 100, 600, 600, 720)))
    assert "recorded progress" in verify(checked_shop(problem()), plan)[0]


@pytest.mark.parametrize(
    ("cells", "downtime", "end"),
    [
        ({"start": 550}, [], 650),
        ({"start": 0}, [], 600),
        ({"start": 0, "finished": 30}, [], 670),
        ({"start": 0, "finished": 30, "counted_at": 560}, [], 630),
        ({"start": 0, "finished": 30}, [{"machine": "Saw", "from": 590, "to": 700}], 770),
    ],
)
def test_running_work_ends_when_its_rest_is_done_and_never_in_the_past(cells, downtime, end):
    shop = checked_shop(problem([{**SAWN, "end": None, **cells}], downtime=downtime))
    assert shop.begun["A", "10", 1].end == end


@pytest.mark.parametrize("rules", [{}, {"sublots": "variable"}, {"no_wait": True}, {"same_sequence": True}])
def test_running_work_holds_its_machine_and_its_units_and_leaves_its_setup(rules):
    shop = checked_shop(problem([{**SAWN, "quantity": 50, "start": 580, "end": None}], **rules))
    first, second = ("20", 1, "Mill", 50, 640, 640, 700), ("20", 2, "Mill", 50, 700, 700, 760)
    sawing = ("10", 2, "Saw", 50, 650, 650, 700)
    assert violations(shop, sawing, first, second) == []
    assert "begun work on Saw" in violations(shop, ("10", 2, "Saw", 50, 620, 620, 670), first, second)[-1]
    assert "arrived" in violations(shop, sawing, ("20", 1, "Mill", 50, 620, 620, 680), second)[0]


def test_progress_overrules_a_pin():
    shop = checked_shop(problem(pins=[{"order": "A", "step": "10", "sublot": 1, "start": 30}]))
    assert shop.pins == ()


def test_now_may_be_a_date_only_with_a_start():
    assert checked_shop(problem(start="2027-03-01T06:00", now="2027-03-01T10:00")).now == 240
    assert places(problem(now="2027-03-01T10:00")) == [("settings", None, "now")]


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([{"step": "30", "end": None}], (0, "step")),
        ([{"start": 95}], (0, "end")),
        ([{"start": -5}], (0, "start")),
        ([{"setup_start": 5}], (0, "setup_start")),
        ([{"end": None, "finished": 101}], (0, "finished")),
    ],
)
def test_progress_that_cannot_be_placed_is_named(rows, place):
    assert places(problem([{**SAWN, **row} for row in rows])) == [("progress", *place)]


def test_pins_that_progress_has_overtaken_are_named():
    pins = [{"order": "A", "step": "10", "sublot": 1}, {"order": "A", "step": "20", "sublot": 1, "start": 100}]
    assert places(problem(pins=pins)) == [("pins", 1, "start")]
    assert places(problem(pins=[{**pins[1], "start": None, "quantity": 60}])) == [("pins", 0, "sublot")]
