from datetime import datetime

import pytest

from lsdesk.adjust.changes import compare
from lsdesk.adjust.moving import Move, move
from lsdesk.adjust.pins import pin
from lsdesk.adjust.progress import Report, work_ahead
from lsdesk.adjust.replanning import NeedsSearch, News, record, replan_after
from lsdesk.adjust.resizing import split
from lsdesk.adjust.retime import RefusalError
from tests.adjust.plans import pinned, queue, sizes, workshop

A10, A20, B10, B20, C10, C20 = ((order, step, 1) for order in "ABC" for step in ("10", "20"))


def replanned(result, now, *, as_planned=True, problem=None, **news):
    return replan_after(result, problem or result.shop.problem, News(now, as_planned, **news))


def test_work_that_was_planned_for_yesterday_runs_from_now_in_full():
    routings = [
        {"product": "P", "step": "10", "machine": "Saw", "unit_time": 1},
        {"product": "P", "step": "20", "machine": "Milling", "unit_time": 1.2},
    ]
    orders = [{"order": "A", "product": "P", "quantity": 100}]
    before = workshop({"start": "2027-03-01T06:00"}, routings=routings, orders=orders)
    clock, sawn = before.shop.clock, record(before, A10, Report(A10, "Saw", 0, 100)).result
    after = replanned(sawn, clock.moment(datetime(2027, 3, 2, 10)), as_planned=False).result
    milling = after.plan.by_key[A20]
    assert after.plan.by_key[A10] == before.plan.by_key[A10]
    assert (clock.when(milling.start), clock.when(milling.end)) == (datetime(2027, 3, 2, 10), datetime(2027, 3, 2, 12))
    assert sizes(after, "A", "20") == [100]


def test_when_all_went_as_planned_nothing_moves():
    before = workshop()
    after, note = replanned(before, 100)
    assert (set(after.shop.begun), after.shop.running) == ({A10, B10, A20}, {B10, A20})
    assert after.plan.by_key == before.plan.by_key
    assert note == "Nothing in the plan had to move."
    assert replanned(after, 200).result.shop.running == {B20}


def test_a_low_count_delays_what_follows():
    after = record(workshop(), A20, Report(A20, "Mill 1", 60, None, finished=10, counted_at=140)).result
    assert queue(after, "Mill 1") == "A 60-240, B 240-360, C 360-480"
    assert set(after.shop.begun) == {A10, A20}


def test_work_that_ran_in_its_turn_brings_the_work_ahead_of_it_along_and_moves_nothing():
    before, report = workshop(), Report(B20, "Mill 1", 180, 300, is_in_turn=True)
    after = record(before, B20, report).result
    assert (work_ahead(before, report), set(after.shop.begun)) == (2, {A10, A20, B10, B20})
    assert after.plan.by_key == before.plan.by_key


def test_work_that_jumped_the_queue_puts_the_rest_behind_it():
    early = Report(B10, "Saw", 0, 60, is_in_turn=True)
    assert queue(record(workshop(), B10, early).result, "Saw") == "B 0-60, A 60-120, C 120-180"
    assert queue(record(workshop(), B10, Report(B10, "Saw", 60, 120)).result, "Saw").startswith("B 60-120, A 120-180")


def test_progress_that_is_taken_back_takes_the_later_steps_with_it():
    done = record(workshop(), A20, Report(A20, "Mill 1", 60, 180)).result
    assert record(done, A10, None).result.shop.begun == {}


def test_a_rush_order_goes_ahead_of_all_that_has_not_begun():
    before = workshop({"max_sublots": 1})
    rush = {"order": "R", "product": "P", "quantity": 30, "due": 200}
    after, note = replanned(before, 30, rush_order=rush)
    assert queue(after, "Saw") == "A 0-60, R 60-90, B 90-150, C 150-210"
    assert note.startswith("R finishes 2 h 30 min.")
    assert [each.what for each in compare(before, after).orders] == ["New", "1 moved in time", "1 moved in time"]


def test_a_rush_order_is_split_where_that_pays_and_its_sublots_stay_together():
    after = replanned(
        workshop(), 30, rush_order={"order": "R", "product": "P", "quantity": 80, "due": 0.1, "weight": 9}
    ).result
    assert [op.order for op in after.plan.by_machine["Saw"]] == ["A", "R", "R", "R", "R", "B", "C"]


def test_a_rush_order_takes_no_stock_from_an_order_that_has_begun():
    before = workshop(products=[{"product": "P", "on_hand": 20}])
    after = replanned(before, 10, rush_order={"order": "R", "product": "P", "quantity": 30, "due": 100}).result
    assert (sum(sizes(before, "A")), sum(sizes(after, "A")), sum(sizes(after, "R"))) == (40, 40, 30)


def test_a_breakdown_pauses_running_work_and_sends_waiting_work_elsewhere():
    after = replanned(workshop(), 100, breakdown={"machine": "Mill 1", "from": 100, "to": 500}).result
    assert (queue(after, "Mill 1"), queue(after, "Mill 2")) == ("A 60-580", "B 120-240, C 240-360")


def test_a_breakdown_pauses_a_setup():
    routings = [
        {"product": "P", "step": "10", "machine": "Saw", "unit_time": 1, "setup_time": 30},
        {"product": "P", "step": "20", "machine": "Milling", "unit_time": 2},
    ]
    after = replanned(workshop(routings=routings), 10, breakdown={"machine": "Saw", "from": 10, "to": 110}).result
    assert queue(after, "Saw").startswith("A 130-190")


def test_a_pinned_start_that_has_passed_is_let_go_with_a_word():
    after, note = replanned(pin(workshop(), [B10]).result, 90, as_planned=False)
    assert pinned(after) == {B10: None}
    assert "1 pinned start could no longer be kept" in note


def test_edited_data_is_carried_over_around_what_has_begun():
    halved = record(split(workshop(), A10).result, A10, Report(A10, "Saw", 0, 30)).result
    orders = [{"order": name, "product": "P", "quantity": 80} for name in "ACD"]
    after = replanned(halved, 30, as_planned=False, problem=halved.shop.problem.with_rows("orders", orders)).result
    assert sizes(after, "A") == [30, 50]
    assert list(dict.fromkeys(op.order for op in after.plan.by_machine["Saw"])) == ["A", "C", "D"]


def test_delayed_work_gives_way_to_a_pinned_start():
    after = replanned(pin(workshop(), [C10]).result, 50, as_planned=False).result
    assert queue(after, "Saw") == "A 50-110, C 120-180, B 180-240"


def test_where_the_old_sequence_cannot_hold_the_news_is_kept_for_a_search():
    outcome = replanned(pin(move(workshop(), Move(C20, "Mill 2", 180)).result, [C20]).result, 50, as_planned=False)
    assert isinstance(outcome, NeedsSearch)
    assert outcome.problem.setting("now") == 50


def test_a_plan_for_another_clock_is_not_carried_over():
    before = workshop()
    with pytest.raises(RefusalError, match="Press Plan"):
        replanned(before, 10, problem=before.shop.problem.with_settings(time_unit="h"))
