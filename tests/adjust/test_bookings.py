import pytest

from lsdesk.adjust.floor import as_planned_report, finished_units
from lsdesk.adjust.progress import Report
from lsdesk.adjust.replanning import News, carry_over, record, record_all, replan_after
from lsdesk.adjust.resizing import split
from lsdesk.adjust.retime import RefusalError
from lsdesk.model.bookings import take_bookings, with_openings_kept
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.scrap import open_scrap
from lsdesk.model.validation import checked_shop, validate
from lsdesk.model.verify import verify
from tests.adjust.plans import queue, sizes, workshop

A10, A20, B10 = ("A", "10", 1), ("A", "20", 1), ("B", "10", 1)


def booking(good, step="10", order="A", **cells):
    return {"order": order, "step": step, "good": good, **cells}


def booked(result, *rows, now=60):
    return replan_after(result, take_bookings(result.shop.problem, rows).problem, News(now, went_as_planned=False))


def left(problem, *files):
    for rows in files:
        problem = take_bookings(problem, rows).problem
    return checked_shop(problem).orders["A"].left


def listing(problem, done):
    return with_openings_kept(problem, problem.with_rows("reported", [{"order": "A", "step": "10", "done": done}]))


@pytest.fixture
def problem():
    return workshop().shop.problem


def test_bookings_count_with_no_plan_and_imply_the_steps_before(problem):
    assert left(problem, [booking(10, "20"), booking(15, "20")]) == {"10": 35, "20": 35}


def test_a_file_counts_once_however_often_it_comes_and_twins_within_it_count_twice(problem):
    monday, week = [booking(10), booking(10)], [booking(10), booking(10), booking(10), booking(5)]
    assert left(problem, monday, monday)["10"] == 40
    assert left(problem, monday, week, monday)["10"] == 25


def test_a_numbered_booking_is_corrected_and_a_negative_one_takes_pieces_back(problem):
    assert left(problem, [booking(10, booking="7")], [booking(12, booking="7"), booking(10, booking="8")])["10"] == 38
    assert left(problem, [booking(30)], [booking(-20)])["10"] == 50


def test_a_booking_for_an_unknown_order_or_step_is_named_and_kept(problem):
    taken = take_bookings(problem, [booking(1, order="X"), booking(1, "15"), booking(1)])
    assert taken.summary == "Took 3 bookings. No such order or step for 2: X step 10 and A step 15."
    assert [(each.row, each.is_error) for each in validate(taken.problem)] == [(0, False), (1, False)]


def test_bookings_add_to_the_first_list_and_a_later_list_holds_them_whichever_comes_first(problem):
    monday = problem.with_rows("reported", [{"order": "A", "step": "10", "done": 20}])
    assert left(monday, [booking(30)])["10"] == 10
    assert left(listing(monday, 50), [booking(30)])["10"] == 10
    assert left(listing(take_bookings(monday, [booking(30)]).problem, 50))["10"] == 10


def test_a_list_holds_the_bookings_from_before_start_and_undated_ones_that_came_with_it(problem):
    listed = problem.with_rows("reported", [{"order": "A", "step": "10", "done": 20}])
    assert left(listed, [booking(20, end=-5), booking(10, end=5)])["10"] == 30
    assert left(listed.with_rows("bookings", [booking(20)]))["10"] == 40


def test_a_booking_of_a_sublots_size_becomes_that_sublot_with_its_machine_and_times():
    rows = booking(60, start=5, end=70), booking(60, "20", machine="Mill 2", start=80, end=190)
    after, note = booked(workshop(), *rows, now=190)
    assert (queue(after, "Saw")[:6], queue(after, "Mill 2")) == ("A 5-70", "A 80-190")
    assert note.startswith("The new counts match 2 sublots.")
    assert (after.shop.orders["A"].remarks, finished_units(after.shop, "A")) == ((), 60)


def test_bookings_are_joined_and_cut_to_fill_sublots():
    halves = split(workshop(), A10).result
    joined = booked(halves, booking(10, start=0, end=10), booking(20, start=10, end=32)).result
    cut = booked(halves, booking(60, start=0, end=50)).result
    assert queue(joined, "Saw").startswith("A 0-32, A 60-90")
    assert queue(cut, "Saw").startswith("A 0-25, A 25-50, B 60")


def test_part_of_a_sublot_leaves_it_running_until_its_rest_is_booked():
    begun = booked(workshop(), booking(20, start=0, end=30)).result
    assert (begun.shop.running, queue(begun, "Saw")[:7]) == ({A10}, "A 0-100")
    done = booked(begun, booking(40, start=60, end=110), now=110).result
    assert (done.shop.running, queue(done, "Saw")[:7]) == (set(), "A 0-110")


def test_part_of_a_sublot_is_counted_once_its_machine_has_gone_on_and_later_records_come_on_top():
    rows = booking(20, machine="Saw", start=0, end=20), booking(60, order="B", machine="Saw", start=20, end=80)
    after, note = booked(workshop(), *rows, now=80)
    assert (sizes(after, "A"), sizes(after, "A", "20"), set(after.shop.begun)) == ([40], [60], {B10})
    assert "Some units of A fit no sublot" in note
    ticked = record(after, A10, as_planned_report(after, A10)).result
    assert (sizes(ticked, "A"), A10 in ticked.shop.begun) == ([40], True)


def test_work_that_was_ticked_and_then_booked_or_listed_counts_once():
    halves = split(workshop(), A10).result
    ticked = record_all(halves, [as_planned_report(halves, A10)]).result
    for after in (booked(ticked, booking(30)).result, carry_over(ticked, listing(ticked.shop.problem, 30)).result):
        assert (set(after.shop.begun), sizes(after, "A")) == ({A10}, [30, 30])


def test_work_that_runs_outside_its_routing_counts_once_when_it_is_booked():
    halves = split(workshop(), A10).result
    outside = record(halves, A10, Report(A10, "Mill 2", 0, None)).result
    after = booked(outside, booking(30, machine="Mill 2")).result
    assert (after.shop.begun, sizes(after, "A")) == ({}, [30])


def test_a_step_with_no_booking_is_done_with_the_next():
    after, note = booked(workshop(), booking(60, "20"), now=200)
    assert set(after.shop.begun) == {A10, A20}
    assert "Earlier steps of A had no booking" in note


def test_booked_scrap_is_made_again():
    after = booked(workshop(), booking(60), booking(58, "20", scrap=2), now=180).result
    assert (sizes(after, "A"), sizes(after, "A", "20"), open_scrap(after.shop)) == ([58, 2], [58, 2], {"A": 2})


def test_sizes_may_be_booked_with_or_without_their_allowance_for_scrap():
    routings = [
        {"product": "P", "step": "10", "machine": "Saw", "unit_time": 1},
        {"product": "P", "step": "20", "machine": "Milling", "unit_time": 2, "scrap": 0.05},
    ]
    halves = split(workshop(routings=routings), A10).result
    for pieces in (30, 32):
        after = booked(halves, booking(pieces), booking(pieces)).result
        assert (len(after.shop.begun), after.shop.orders["A"].left, after.shop.orders["A"].remarks) == (2, {}, ())


def test_booked_work_is_taken_back_by_a_booking_and_not_by_hand():
    done = booked(workshop(), booking(60)).result
    with pytest.raises(RefusalError, match="Correct it there"):
        record(done, A10, None)
    after, note = booked(done, booking(-60))
    assert (after.shop.begun, sizes(after, "A")) == ({}, [60])
    assert "took back 1 progress row" in note


def test_booked_parts_supply_their_order_and_are_used_up_by_it(problem):
    routings = [*problem.rows("routings"), {"product": "Q", "step": "10", "machine": "Saw", "unit_time": 1}]
    orders = [{"order": "A", "product": "P", "quantity": 60}, {"order": "B", "product": "Q", "quantity": 60}]
    problem = problem.with_rows("routings", routings).with_rows("orders", orders)
    problem = problem.with_rows("components", [{"product": "P", "component": "Q"}])
    (demand,) = checked_shop(take_bookings(problem, [booking(40, order="B"), booking(25)]).problem).demands
    assert ([(peg.units, peg.order) for peg in demand.pegs], demand.short) == ([(15, None), (20, "B")], 0)


def test_parts_that_only_their_last_step_counts_are_there_at_once(problem):
    routings = [*problem.rows("routings"), {"product": "G", "step": "10", "machine": "Saw", "unit_time": 1}]
    sawn = {"order": "A", "step": "10", "sublot": 1, "machine": "Saw", "quantity": 60, "start": 0, "end": 60}
    orders = [{"order": "A", "product": "P", "quantity": 60}, {"order": "B", "product": "G", "quantity": 20}]
    tables = {"routings": routings, "orders": orders, "components": [{"product": "G", "component": "P"}]}
    shop = checked_shop(
        Problem.from_dict(problem.to_dict() | tables | {"progress": [sawn], "bookings": [booking(20, "20")]})
    )
    rest = Operation(*A20, "Mill 1", 40, 60, 60, 140), Operation(*B10, "Saw", 20, 60, 60, 80)
    assert verify(shop, Plan((*shop.begun.values(), *rest))) == []
