"""Just in time holds work back, and harms nothing by it."""

from dataclasses import replace

import pytest

from lsdesk.model.errors import LsdeskError
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import solve
from lsdesk.solve.just_in_time import just_in_time
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.solve.schedule.timing import Timing
from tests.solve.methods import problem_of
from tests.solve.random_problems import Dice, random_problem

SAW_AND_MILL = [("Saw", 1), ("Mill", 2)]


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    compiled_engine()


def early(problem):
    """The plan as early as possible, for a shop that asks for just in time."""
    result = solve(problem, method="heuristic", threads=1, iterations=10)
    return replace(result, shop=checked_shop(problem.with_settings(timing="just_in_time")))


def shop_of(routes, dues, tables=None, **settings):
    """An order of 10 for each route."""
    orders = [
        {"order": name, "product": name, "quantity": 10, "due": due} for name, due in zip(routes, dues, strict=True)
    ]
    settings = {"objective": "tardiness", "max_sublots": 1} | settings
    return problem_of(routes, [10] * len(routes), {"orders": orders} | (tables or {}), **settings)


def starts(result):
    return {(op.order, op.step): op.start for op in result.plan.operations}


def test_work_ends_the_buffer_before_its_due_date():
    result = just_in_time(early(shop_of({"A": SAW_AND_MILL}, [100], buffer=10)))
    assert starts(result) == {("A", "10"): 60, ("A", "20"): 70}
    assert result.stock_saved == pytest.approx(0.6)


def test_an_early_plan_is_left_alone():
    result = solve(shop_of({"A": SAW_AND_MILL}, [100]), method="heuristic", iterations=30)
    assert just_in_time(result) is result
    assert result.stock_saved is None


@pytest.mark.parametrize(
    ("due", "settings"),
    [(20, {}), (35, {"buffer": 10}), (None, {}), (100, {"objective": "completion"}), (100, {"objective": "makespan"})],
    ids=["late", "inside its buffer", "no due date", "completion", "makespan"],
)
def test_an_order_keeps_its_completion(due, settings):
    result = just_in_time(early(shop_of({"A": SAW_AND_MILL}, [due], **settings)))
    assert (result.figures.makespan, result.stock_saved) == (30, 0)


def test_under_makespan_other_orders_wait_until_the_last_one_ends():
    problem = shop_of({"A": SAW_AND_MILL, "B": [("Drill", 1)]}, [100, 100], objective="makespan")
    assert starts(just_in_time(early(problem)))["B", "10"] == 20


def test_a_last_step_does_not_leave_a_pinned_first_one_behind_where_waiting_costs():
    pins = [{"order": "A", "step": "10", "sublot": 1, "start": 0}]
    free = shop_of({"A": SAW_AND_MILL}, [100], {"pins": pins}, objective="cost", late_cost=1)
    assert starts(just_in_time(early(free))) == {("A", "10"): 0, ("A", "20"): 80}
    assert starts(just_in_time(early(free.with_settings(wip_cost=1))))["A", "20"] == 10


def test_work_that_can_wait_passes_work_that_cannot_unless_the_sequence_is_to_stay():
    result = early(shop_of({"A": [("Saw", 1)], "B": [("Drill", 2), ("Saw", 1)]}, [100, 30]))
    assert starts(just_in_time(result))["A", "10"] == 90
    assert starts(just_in_time(result, keeps_sequence=True))["A", "10"] == 10


def test_orders_share_a_crew():
    tables = {"resources": [{"resource": "Operator", "count": 1}], "needs": [{"resource": "Operator"}]}
    result = just_in_time(early(shop_of({"A": [("Saw", 1)], "B": [("Mill", 1)]}, [100, 100], tables)))
    assert sorted(starts(result).values()) == [80, 90]


def test_each_sublot_of_an_undated_part_comes_when_it_is_needed():
    tables = {"components": [{"product": "Pump", "component": "Shaft"}]}
    routes = {"Pump": [("Bench", 4)], "Shaft": [("Lathe", 1)]}
    result = just_in_time(early(shop_of(routes, [100, None], tables, sublots="equal", min_sublots=2, max_sublots=2)))
    assert sorted(op.end for op in result.plan.by_step["Shaft", "10"]) == [60, 80]


def test_work_ends_with_the_last_shift_before_its_due_date():
    shifts = [{"calendar": "Day", "day": day, "from": "08:00", "to": "16:00"} for day in ("Mon", "Tue", "Wed")]
    tables = {"shifts": shifts, "machines": [{"machine": "Saw", "calendar": "Day"}]}
    problem = shop_of({"A": [("Saw", 1)]}, ["2027-03-05"], tables, time_unit="h", start="2027-03-01T00:00")
    (op,) = just_in_time(early(problem)).plan.operations
    assert (op.start, op.end) == (24 + 14, 48 + 16)


@pytest.mark.parametrize(("rule", "expected"), [({}, 80), ({"no_wait": True}, 10)])
def test_no_wait_ties_a_step_to_the_one_before_it(rule, expected):
    pins = [{"order": "A", "step": "10", "sublot": 1, "start": 0}]
    assert (
        starts(just_in_time(early(shop_of({"A": SAW_AND_MILL}, [100], {"pins": pins}, **rule))))["A", "20"] == expected
    )


def test_frozen_work_is_not_held_back_beyond_its_start():
    result = early(shop_of({"A": SAW_AND_MILL}, [100], now=5, frozen=8))
    assert starts(just_in_time(result, result.plan)) == {("A", "10"): 5, ("A", "20"): 80}


def test_on_random_shops_every_rule_holds_and_nothing_is_worse():
    held_back = planned = 0
    for seed in range(60):
        dice, problem = Dice(seed), random_problem(seed, operations=24, works=seed % 3 > 0)
        rows = [{**row, "due": dice.maybe(0.9, *range(10, 150))} for row in problem.rows("orders")]
        try:
            before = early(problem.with_rows("orders", rows).with_settings(buffer=dice.choice((0, 0, 5))))
        except LsdeskError:
            continue
        shop, after = before.shop, just_in_time(before)
        far = dict.fromkeys(shop.orders, before.figures.makespan + 50)
        for passes in (False, True) if len(before.plan.operations) > len(shop.begun) else ():  # with no fallback
            assert verify(shop, Timing(shop, before.plan).postponed(far, {}, passes=passes)) == [], seed
        assert verify(shop, after.plan) == [], seed
        assert after.objective <= before.objective + 1e-6, seed
        assert after.figures.setup_time <= before.figures.setup_time + 1e-6, seed
        for name, order in shop.orders.items():
            wanted = after.figures.makespan if order.due is None else order.due - shop.settings.buffer
            assert after.figures.orders[name].completion <= max(before.figures.orders[name].completion, wanted) + 1e-6
        again = just_in_time(after, keeps_sequence=True)
        assert again.figures.makespan == pytest.approx(after.figures.makespan), seed
        planned, held_back = planned + 1, held_back + (after.plan.by_key != before.plan.by_key)
    assert held_back > planned / 2 > 20
