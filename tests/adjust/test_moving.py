from dataclasses import replace

import pytest

from lsdesk.adjust.moving import Move, move, past_neighbour, to_next_machine
from lsdesk.adjust.pins import pin, unpin
from lsdesk.adjust.retime import RefusalError
from lsdesk.model.validation import checked_shop
from tests.adjust.plans import pinned, queue, workshop

A10, A20, B10, B20, C10, C20 = ((order, step, 1) for order in "ABC" for step in ("10", "20"))


def test_on_another_machine_it_runs_as_soon_as_it_arrives_and_the_figures_follow():
    before = workshop()
    after = move(before, Move(B20, "Mill 2", 122, reach=5)).result
    assert (queue(after, "Mill 1"), queue(after, "Mill 2")) == ("A 60-180, C 180-300", "B 120-240")
    assert (before.figures.late_orders, after.figures.late_orders, pinned(after)) == (["C"], [], {})


@pytest.mark.parametrize(("begin", "saw"), [(20, "C 0-60, A 60-120, B 120-180"), (40, "A 0-60, C 60-120, B 120-180")])
def test_the_half_of_a_bar_on_which_it_is_dropped_decides_who_goes_first(begin, saw):
    assert queue(move(workshop(), Move(C10, "Saw", begin)).result, "Saw") == saw


def test_work_that_is_to_wait_is_pinned_and_its_next_step_lets_others_pass():
    after, note = move(workshop(), Move(A10, "Saw", 500))
    assert queue(after, "Saw") == "B 0-60, C 60-120, A 500-560"
    assert queue(after, "Mill 1") == "B 60-180, C 180-300, A 560-680"
    assert pinned(after) == {A10: 500}
    assert "pinned" in note
    assert checked_shop(after.shop.problem).pins == after.shop.pins


def test_what_follows_moves_around_downtime():
    before = workshop(downtime=[{"machine": "Mill 2", "from": 100, "to": 400}])
    assert queue(move(before, Move(A20, "Mill 2", 60)).result, "Mill 2") == "A 60-480"
    assert queue(move(before, Move(B20, "Mill 2", 200)).result, "Mill 2") == "B 400-520"


def test_a_whole_order_takes_all_its_steps_along():
    after = move(workshop(), Move(C20, "Mill 1", 0, whole_order=True)).result
    assert queue(after, "Saw") == "C 0-60, A 60-120, B 120-180"
    assert queue(after, "Mill 1") == "C 60-180, A 180-300, B 300-420"


def test_dropped_before_it_arrives_it_goes_as_early_as_it_can_and_says_so():
    after, note = move(workshop(), Move(C20, "Mill 2", 0))
    assert queue(after, "Mill 2") == "C 180-300"
    assert "does not arrive from step 10 until 3 h" in note


@pytest.mark.parametrize(
    ("tables", "wish", "reason"),
    [
        ({}, Move(A20, "Saw", 0), "Saw cannot do step 20 of P. Its routing allows Mill 1, Mill 2"),
        ({}, Move(A20, "Mill 1", 0), "does not arrive from step 10 until 1 h"),
        ({}, Move(B20, "Mill 1", 150), "Mill 1 is busy with order A"),
        ({"pins": [{"order": "A", "step": "10", "sublot": 1, "start": 0}]}, Move(B10, "Saw", 0), "A.* is pinned"),
        (
            {"progress": [{"order": "A", "step": "10", "sublot": 1, "machine": "Saw", "quantity": 60, "start": 0}]},
            Move(A10, "Saw", 300),
            "has begun",
        ),
        (
            {
                "machines": [
                    {"machine": "Saw"},
                    {"machine": "Mill 1", "group": "Milling"},
                    {"machine": "Mill 2", "group": "Milling", "capacity": 100},
                ]
            },
            Move(B20, "Mill 2", 120),
            "its capacity is 100",
        ),
    ],
)
def test_a_drop_that_cannot_work_says_why(tables, wish, reason):
    with pytest.raises(RefusalError, match=reason):
        move(workshop(**tables), wish)


def test_dropped_on_pinned_work_it_goes_behind_that_and_says_so():
    after, note = move(pin(workshop(), [A10]).result, Move(C10, "Saw", 0))
    assert queue(after, "Saw") == "A 0-60, C 60-120, B 120-180"
    assert "order A is ahead of it" in note


def test_keys_move_it_one_place_or_one_machine():
    before = workshop()
    ops = before.plan.by_key
    assert queue(move(before, past_neighbour(before, ops[A10], 1)).result, "Saw").startswith("B 0-60, A 60-120")
    assert queue(move(before, past_neighbour(before, ops[C10], -1)).result, "Saw").endswith("C 60-120, B 120-180")
    assert queue(move(before, to_next_machine(before, ops[C20], 1)).result, "Mill 2") == "C 180-300"


def test_a_pin_goes_along_with_its_sublot():
    after = move(pin(workshop(), [C20]).result, Move(C20, "Mill 2", 180)).result
    assert [(pin.machine, pin.quantity, pin.start) for pin in after.shop.pins] == [("Mill 2", 60, 180)]


def test_a_bound_holds_for_as_long_as_the_pins_on_which_it_may_rest():
    pins = [{"order": name, "step": "20", "sublot": 1, "machine": "Mill 1"} for name in "ABC"]
    proven = replace(workshop(pins=pins), bound=420)
    assert unpin(pin(proven, [A10]).result, [A10]).result.status == "optimal"
    assert unpin(proven, [C20]).result.bound <= 300  # what the plan with C on Mill 2 reaches
