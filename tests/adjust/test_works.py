"""Changes by hand, and their reasons, under crews, tools, parts and loads."""

import pytest

from lsdesk.adjust import pins, resizing
from lsdesk.adjust.explaining import explain_finish, explain_order
from lsdesk.adjust.moving import Move, move, past_neighbour
from lsdesk.adjust.progress import Report
from lsdesk.adjust.replanning import News, record, replan_after
from lsdesk.adjust.retime import RefusalError, timed
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from tests.adjust.plans import pinned, queue, workshop
from tests.adjust.test_explaining import told
from tests.model.shops import crew, order, plan_of, problem_with, result_of, route, tool, two_orders

A, B, C = ((name, "10", 1) for name in "ABC")


def planned(problem, *turns):
    """Each turn is "order step sublot machine quantity moment". At one moment, they share a load."""
    shop = checked_shop(problem)
    return result_of(shop, timed(shop, plan_of(*(f"{turn} {turn.split()[-1]}" for turn in turns))))


def sharing(**tables):
    """A is on the Saw 0-10, and B on the Mill as soon as it may."""
    return planned(two_orders(**tables), "A 10 1 Saw 10 0", "B 10 1 Mill 10 0")


def baking(recipe="Hot", quantity=10, **tables):
    """A and B share the Oven 0-60, and C has it 60-120. It takes 30 units."""
    routings = [
        route(name, "10", "Oven", 0, sublot_time=60, load_size=30, recipe=each)
        for name, each in (("P", "Hot"), ("Q", recipe))
    ]
    orders = [order(), order("B"), order("C", "Q", quantity)]
    usual = {"machines": [{"machine": "Oven", "kind": "batch"}], "routings": routings, "orders": orders}
    return planned(problem_with(**usual | tables), "A 10 1 Oven 10 0", "B 10 1 Oven 10 0", f"C 10 1 Oven {quantity} 60")


def assembling(**tables):
    """B makes parts on the Mill 0-10 for A, which is on the Saw 10-20. C follows it there."""
    orders, components = [order(), order("B", "Q"), order("C", "R")], [{"product": "P", "component": "Q"}]
    routings = [route("P", "10", "Saw", 1), route("Q", "10", "Mill", 1), route("R", "10", "Saw", 1)]
    problem = problem_with(**{"routings": routings, "orders": orders, "components": components} | tables)
    return planned(problem, "B 10 1 Mill 10 0", "A 10 1 Saw 10 10", "C 10 1 Saw 10 20")


def from_bar(**tables):
    return assembling(components=[{"product": "P", "component": "Q"}, {"product": "Q", "component": "Bar"}], **tables)


@pytest.mark.parametrize(("tables", "name"), [(crew(), "Operator"), (tool(), "Die")])
def test_a_wait_for_a_crew_or_tool_names_it_and_who_has_it(tables, name):
    result = sharing(**tables)
    why = explain_order(result, "B")
    assert told(why) == [(10, f"waiting for {name}, taken by order A"), (10, "step 10 on Mill")]
    assert (why.bottleneck, [op.key for op in why.blockers]) == (name, [A])
    assert explain_finish(result).answer.endswith(f"The chain waits 10 min for {name}.")


def test_a_pause_is_a_wait_and_not_work():
    why = explain_order(sharing(**crew(), downtime=[{"resource": "Operator", "from": 4, "to": 7}]), "A")
    assert told(why) == [(10, "step 10 on Saw"), (3, "paused, waiting while Operator is away")]


def test_the_chain_leads_through_the_supplying_order_to_its_delivery():
    result = from_bar(products=[{"product": "Bar"}], deliveries=[{"product": "Bar", "quantity": 10, "at": 30}])
    why = explain_order(result, "A")
    assert told(why) == [
        (30, "waiting for the delivery of Bar, until 30 min"),
        (10, "Q (order B): step 10 on Mill"),
        (10, "step 10 on Saw"),
    ]
    assert "It needs Q from order B, which needs the delivery of Bar." in why.answer
    with pytest.raises(RefusalError, match="the delivery of Bar does not come until 30 min"):
        move(result, Move(B, "Mill", 0))
    with pytest.raises(RefusalError, match="Q does not come from order B until 40 min"):
        move(result, Move(A, "Saw", 0))


def test_a_shortage_is_not_called_a_delivery():
    why = explain_order(from_bar(products=[{"product": "Bar", "lead_time": 45}]), "B")
    assert told(why)[0] == (45, "waiting for the missing Bar, until 45 min")


def test_a_load_waits_for_its_last_member():
    result = baking(orders=[order(), order("B", release=15), order("C", "Q")])
    assert told(explain_order(result, "A"))[0] == (15, "waiting on Oven for the rest of its load, order B")
    assert told(explain_finish(result))[0] == (15, "until order B is released, 15 min")


def test_an_unlimited_machine_has_no_queue():
    machines = [{"machine": "Saw", "kind": "unlimited"}]
    problem = problem_with(machines=machines, routings=[route("P", "10", "Saw", 1)], orders=[order(), order("B")])
    result = planned(problem, "A 10 1 Saw 10 0", "B 10 1 Saw 10 0")
    assert told(explain_order(result, "B")) == [(10, "step 10 on Saw")]
    assert queue(move(result, Move(A, "Saw", 3)).result, "Saw") == "B 0-10, A 3-13"
    with pytest.raises(RefusalError, match="Saw has no queue"):
        move(result, past_neighbour(result, result.plan.by_key[A], 1))


@pytest.mark.parametrize("tables", [crew(), tool()])
def test_work_that_is_dragged_earlier_gets_its_crew_or_tool_first(tables):
    after = move(sharing(**tables), Move(B, "Mill", 0.5, reach=1)).result
    assert (queue(after, "Mill"), queue(after, "Saw"), pinned(after)) == ("B 0-10", "A 10-20", {})


def test_work_that_is_dragged_later_gives_up_its_crew():
    after = move(sharing(**crew()), Move(A, "Saw", 25)).result
    assert (queue(after, "Mill"), queue(after, "Saw")) == ("B 0-10", "A 25-35")


def test_a_drag_that_a_crew_holds_up_says_so():
    with pytest.raises(RefusalError, match="it is waiting for Operator, taken by order A"):
        move(sharing(**crew()), Move(B, "Mill", 7))


def test_a_split_keeps_its_turn_for_the_crew():
    after = resizing.split(sharing(**crew()), A).result
    assert (queue(after, "Saw"), queue(after, "Mill")) == ("A 0-5, A 5-10", "B 10-20")


def test_a_sublot_that_is_dropped_on_a_load_joins_it():
    after, note = move(baking(), Move(C, "Oven", 10))
    assert {(op.start, op.end) for op in after.plan.operations} == {(0, 60)}
    assert "in one load with A and B" in note


@pytest.mark.parametrize(("other", "why"), [({"recipe": "Cold"}, "another recipe"), ({"quantity": 25}, "150 % full")])
def test_a_sublot_that_does_not_fit_a_load_goes_before_it_and_says_why(other, why):
    after, note = move(baking(**other), Move(C, "Oven", 10))
    assert queue(after, "Oven") == "C 0-60, A 60-120, B 60-120"
    assert why in note


def test_a_sublot_leaves_its_load_alone_or_takes_it_along():
    assert queue(move(baking(), Move(A, "Oven", 120)).result, "Oven") == "B 0-60, C 60-120, A 120-180"
    after = move(baking(), Move(A, "Oven", 150, whole_order=True)).result
    assert queue(after, "Oven") == "C 0-60, A 150-210, B 150-210"


def test_the_halves_of_a_split_stay_in_their_load():
    assert queue(resizing.split(baking(), A).result, "Oven") == "A 0-60, A 0-60, B 0-60, C 60-120"


@pytest.mark.parametrize(("begin", "loads"), [(20, "B 30-90, A 30-90"), (200, "B 0-60, A 210-270")])
def test_a_load_waits_for_a_delayed_member_only_as_long_as_it_would_run(begin, loads):
    oven = {"sublot_time": 60, "load_size": 30, "recipe": "Hot"}
    problem = problem_with(
        machines=[{"machine": "Saw"}, {"machine": "Oven", "kind": "batch"}],
        routings=[route("P", "10", "Saw", 1), route("P", "20", "Oven", 0, **oven), route("Q", "10", "Oven", 0, **oven)],
        orders=[order(), order("B", "Q")],
    )
    before = planned(problem, "A 10 1 Saw 10 0", "A 20 1 Oven 10 10", "B 10 1 Oven 10 10")
    assert queue(move(before, Move(A, "Saw", begin)).result, "Oven") == loads


def test_a_step_that_keeps_to_one_machine_changes_it_as_a_whole():
    before = resizing.split(workshop({"one_machine": True}), A).result
    after = move(before, Move(("A", "20", 2), "Mill 2", 90, may_wait=False)).result
    assert queue(after, "Mill 2") == "A 30-90, A 90-150"
    begun = record(before, ("A", "20", 1), Report(("A", "20", 1), "Mill 1", 30, None)).result
    with pytest.raises(RefusalError, match="keeps to one machine a step, and step 20 has begun on Mill 1"):
        move(begun, Move(("A", "20", 2), "Mill 2", 90))


def test_an_order_follows_its_parts_and_keeps_no_machine_waiting():
    assert queue(move(assembling(), Move(B, "Mill", 100)).result, "Saw") == "C 0-10, A 110-120"


def test_progress_holds_for_a_whole_load():
    done = record(baking(), A, Report(A, "Oven", 5, 70)).result
    assert (queue(done, "Oven"), set(done.shop.begun)) == ("A 5-70, B 5-70, C 70-130", {A, B})
    assert not record(done, B, None).result.shop.begun


def test_the_parts_of_recorded_work_are_done_too():
    assert set(record(assembling(), A, Report(A, "Saw", 10, 20)).result.shop.begun) == {A, B}


def test_recorded_work_may_overbook_a_crew():
    first = record(sharing(**crew()), A, Report(A, "Saw", 0, 10)).result
    assert queue(record(first, B, Report(B, "Mill", 2, 12)).result, "Mill") == "B 2-12"


def test_a_run_that_has_waited_for_its_crew_still_ends_as_planned():
    """B takes over the operator who is left, and A goes on after it."""
    tables = crew(2) | {"downtime": [{"resource": "Operator", "from": 4, "to": 30, "count": 1}]}
    before = planned(two_orders(**tables), "B 10 1 Mill 10 0", "A 10 1 Saw 10 0")
    after = replan_after(before, before.shop.problem, News(12, went_as_planned=True)).result
    assert queue(before, "Saw") == queue(after, "Saw") == "A 0-16"


def test_a_new_order_for_missing_parts_goes_in_at_once():
    shortage = {"orders": [order(), order("C", "R")], "products": [{"product": "Q", "lead_time": 10}]}
    full = assembling().shop.problem
    before = planned(Problem.from_dict(full.to_dict() | shortage), "A 10 1 Saw 10 10", "C 10 1 Saw 10 20")
    after = replan_after(before, full.with_settings(max_sublots=1), News(0, went_as_planned=False)).result
    assert (queue(after, "Mill"), queue(after, "Saw")) == ("B 0-10", "A 10-20, C 20-30")


def test_a_rush_order_gets_its_crew_before_the_work_that_it_passes():
    before, rush = sharing(**crew()), order("R", "Q", 1, due=1, weight=10)
    after = replan_after(before, before.shop.problem, News(0, False, rush_order=rush)).result
    assert after.figures.orders["R"].completion == 1


def test_progress_on_an_order_with_reported_work_takes_no_stock():
    tables = {"products": [{"product": "P", "on_hand": 4}], "reported": [{"order": "A", "step": "20", "done": 4}]}
    before = planned(problem_with(**tables), "A 10 1 Saw 6 0", "A 20 1 Mill 6 6")
    assert record(before, A, Report(A, "Saw", 0, 6)).result.plan.operations == before.plan.operations


def test_work_that_would_take_the_crew_of_a_pinned_start_gives_way():
    before = pins.pin(move(sharing(**crew()), Move(B, "Mill", 15)).result, [B]).result
    after, note = move(before, Move(A, "Saw", 8))
    assert (queue(after, "Mill"), queue(after, "Saw")) == ("B 15-25", "A 25-35")
    assert "it is waiting for Operator, taken by order B" in note


def test_a_pinned_load_stays_whole_when_other_work_gives_way_to_it():
    before = pins.pin(baking("Cold"), [A]).result
    with pytest.raises(RefusalError, match="order A is ahead of it"):
        move(before, Move(C, "Oven", 0))


def test_a_pinned_start_is_let_go_when_its_crew_is_away():
    before, absence = pins.pin(sharing(**crew()), [B]).result, {"resource": "Operator", "from": 10, "to": 30}
    after, note = replan_after(before, before.shop.problem, News(0, went_as_planned=False, breakdown=absence))
    assert (queue(after, "Mill"), pinned(after)) == ("B 30-40", {B: None})
    assert "1 pinned start could no longer be kept" in note
