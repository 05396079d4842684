import pytest

from lsdesk.adjust.floor import as_planned_report, due
from lsdesk.adjust.moving import Move, move
from lsdesk.adjust.pins import lock_sizes, pin
from lsdesk.adjust.progress import Report
from lsdesk.adjust.replanning import News, carry_over, record, record_all, replan_after, take_back_all
from lsdesk.adjust.resizing import split
from lsdesk.adjust.retime import RefusalError
from lsdesk.model.scrap import make_again, open_scrap, shrink_order
from lsdesk.model.validation import validate
from tests.adjust.plans import pinned, queue, sizes, workshop

A10, A20, B10, B20, C10, C20 = ((order, step, 1) for order in "ABC" for step in ("10", "20"))


def warnings(result):
    findings = validate(result.shop.problem)
    assert not any(each.is_error for each in findings)
    return " ".join(each.message for each in findings)


def with_order(result, **cells):
    rows = [{**row, **cells} if row["order"] == cells["order"] else row for row in result.shop.problem.rows("orders")]
    is_new = cells["order"] not in result.shop.orders
    return result.shop.problem.with_rows("orders", [*rows, {"product": "P", **cells}] if is_new else rows)


def test_what_is_due_is_ticked_in_one_step_and_moves_nothing():
    before = workshop()
    listed = due(before, 100)
    assert [(each.operation.key, each.should_have_ended) for each in listed] == [
        (A10, True),
        (B10, False),
        (A20, False),
    ]
    after = record_all(before, [as_planned_report(before, each.operation.key, 100) for each in listed]).result
    assert (after.plan.by_key, after.shop.running, due(after, 100)) == (before.plan.by_key, {B10, A20}, [])
    assert take_back_all(after, [A10, B10]).result.shop.begun == {}


def test_more_than_was_ordered_is_recorded_with_a_warning():
    after, note = record(workshop(), A10, Report(A10, "Saw", 0, 70, good=70))
    assert (after.shop.problem.rows("progress")[0]["quantity"], sizes(after, "A", "20")) == (70, [60])
    assert "step 10 has made 70 units, and 60 are needed" in warnings(after)
    assert note.endswith("Order A: step 10 has made 70 units, and 60 are needed.")


def test_another_size_goes_on_as_it_is_and_the_rest_follows_even_beyond_the_limit_on_sublots():
    assert sizes(record(workshop(), A10, Report(A10, "Saw", 0, 40, good=40)).result, "A", "20") == [40, 20]
    after = record(workshop({"max_sublots": 1}), A10, Report(A10, "Saw", 0, 40, good=40)).result
    assert (sizes(after, "A"), sizes(after, "A", "20")) == ([40, 20], [60])
    assert "do not fit its rules" in warnings(after)


def test_work_on_a_machine_that_the_routing_lacks_counts_and_holds_that_machine_while_it_runs():
    done = record(workshop(), A10, Report(A10, "Mill 2", 0, 60)).result
    assert (queue(done, "Saw"), "step 10 ran on Mill 2" in warnings(done)) == ("B 0-60, C 60-120", True)
    running = record(workshop(), B10, Report(B10, "Mill 1", 50, None)).result
    assert queue(running, "Mill 1").startswith("A 110-230")


def test_the_other_sublots_keep_their_sizes_when_one_has_run_outside_its_routing():
    thirds = split(split(workshop(), A10).result, A10).result
    third = thirds.plan.by_key["A", "10", 3]
    after = record(thirds, third.key, Report(third.key, "Mill 2", 0, 30)).result
    assert (sizes(thirds, "A"), sizes(after, "A"), sizes(after, "A", "20")) == ([15, 15, 30], [15, 15], [15, 15, 30])


def test_overlaps_and_a_step_ahead_of_its_units_are_recorded_with_warnings():
    reports = [Report(A10, "Saw", 30, 90), Report(A20, "Mill 1", 10, 130), Report(B10, "Saw", 60, 120)]
    said = warnings(record_all(workshop(), reports).result)
    assert "step 20 began before step 10" in said
    assert "order B: by the record, step 10 ran on Saw while order A did" in said


def test_scrap_is_made_again_or_shrinks_the_order():
    after = record(split(workshop(), A10).result, A20, Report(A20, "Mill 1", 30, 90, scrap=2)).result
    shop, problem = after.shop, after.shop.problem
    assert (open_scrap(shop), sizes(after, "A"), sizes(after, "A", "20")) == ({"A": 2}, [28, 32], [28, 32])
    for decide, expected in ((make_again, [28, 32]), (shrink_order, [28, 30])):
        decided = carry_over(after, decide(problem, shop, "A")).result
        assert (sizes(decided, "A"), warnings(decided)) == (expected, "")


def test_an_order_that_shrinks_for_scrap_does_not_reopen_a_complete_step():
    before = workshop(reported=[{"order": "A", "step": "10", "complete": True}])
    after = record(before, A20, Report(A20, "Mill 1", 0, 120, scrap=2)).result
    assert sizes(after, "A") == [2]
    shrunk = carry_over(after, shrink_order(after.shop.problem, after.shop, "A")).result
    assert [op.key for op in shrunk.plan.operations if op.order == "A"] == [A20]


def test_a_sublot_that_is_scrapped_altogether_is_made_anew_under_its_number():
    after = record(workshop(), A20, Report(A20, "Mill 1", 60, 180, scrap=60)).result
    assert (after.shop.begun, sizes(after, "A")) == ({}, [60])
    again = record(after, A20, as_planned_report(after, A20)).result
    assert (set(again.shop.begun), len(again.shop.problem.rows("progress")), open_scrap(again.shop)) == (
        {A10, A20},
        4,
        {},
    )


def test_a_smaller_order_keeps_what_was_made_and_lets_go_of_only_the_locks_that_no_longer_add_up():
    locked = lock_sizes(split(workshop(), A10).result, ["A"]).result
    sawn = record(locked, A10, as_planned_report(locked, A10)).result
    after, note = carry_over(sawn, with_order(sawn, order="A", quantity=40))
    assert (sizes(after, "A", "20"), list(pinned(after))) == ([30, 10], [A20])
    assert "Pinned or locked sublots of A no longer fit" in note
    assert sizes(carry_over(sawn, with_order(sawn, order="A", quantity=20)).result, "A", "20") == [20]


def test_a_running_job_is_stopped_at_a_count_and_its_rest_moves():
    before = workshop({"one_machine": True, "max_sublots": 1})
    after, note = record(before, A20, Report(A20, "Mill 1", 60, 130, good=35, rest_on="Mill 2"))
    assert (queue(after, "Mill 1"), queue(after, "Mill 2")) == ("A 60-130, B 130-250, C 250-370", "A 130-180")
    assert (after.plan.by_key[A20].quantity, warnings(after)) == (25, "")
    assert "was stopped at 35 units, and Mill 2 makes the rest" in note
    with pytest.raises(RefusalError, match="Saw cannot do step 20"):
        record(before, A20, Report(A20, "Mill 1", 60, 130, good=35, rest_on="Saw"))


def test_a_pinned_start_that_late_material_overtakes_is_let_go():
    before = pin(workshop(components=[{"product": "P", "component": "Bar"}]), [B20]).result
    late = before.shop.problem.with_rows("deliveries", [{"product": "Bar", "quantity": 180, "at": 500}])
    after, note = carry_over(before, late)
    assert pinned(after) == {B20: None}
    assert "1 pinned start could no longer be kept" in note


def test_a_new_order_goes_where_it_does_least_harm_and_stays_whole_unless_a_split_helps():
    before = workshop(
        {"objective": "tardiness"}, orders=[{"order": n, "product": "P", "quantity": 60, "due": 900} for n in "ABC"]
    )

    def sawn(due):
        after = carry_over(before, with_order(before, order="N", quantity=40, due=due)).result
        assert after.objective == 0
        return "".join(op.order for op in after.plan.by_machine["Saw"])

    assert [sawn(due) for due in (900, 190, 130, 100)] == ["ABCN", "ANBC", "NABC", "NNABC"]


def test_within_the_frozen_span_work_only_slides():
    def replanned(frozen, **news):
        before = workshop({"frozen": frozen, "max_sublots": 1})
        return replan_after(before, before.shop.problem, News(10, went_as_planned=True, **news)).result

    rush = {"order": "R", "product": "P", "quantity": 30, "due": 100}
    assert [op.order for op in replanned(60, rush_order=rush).plan.by_machine["Saw"]] == ["A", "B", "R", "C"]
    broken = replanned(100, breakdown={"machine": "Mill 1", "from": 10, "to": 500})
    assert (queue(broken, "Mill 1"), queue(broken, "Mill 2")) == ("A 500-620", "B 120-240, C 240-360")


def test_just_in_time_holds_after_a_change_and_a_dropped_bar_stays_where_it_lands():
    before = workshop(
        {"timing": "just_in_time", "objective": "tardiness"},
        orders=[{"order": "A", "product": "P", "quantity": 60, "due": 900}],
    )
    later = replan_after(before, before.shop.problem, News(10, went_as_planned=False)).result
    assert (queue(later, "Saw"), queue(later, "Mill 1")) == ("A 720-780", "A 780-900")
    moved = move(later, Move(A10, "Saw", 10)).result
    assert (queue(moved, "Saw"), queue(moved, "Mill 1")) == ("A 10-70", "A 780-900")
