from datetime import datetime

import pytest

from lsdesk.model.clock import Clock
from lsdesk.model.flow import takers
from lsdesk.model.headline import headline
from lsdesk.model.sublots import sublots_of
from lsdesk.model.wording import format_duration, format_moment, format_share, format_sizes
from tests.model.shops import SPLIT, UNSPLIT, order, plan_of, result_of, route, shop_with

TWO_ORDERS = (*UNSPLIT, "B 10 1 Saw 10 10 20", "B 20 1 Mill 10 30 50")


@pytest.mark.parametrize(("goal", "value"), [("makespan", 50), ("completion", 45), ("tardiness", 3 * 10)])
def test_the_objective_of_each_goal(goal, value):
    shop = shop_with({"objective": goal}, orders=[order(due=30), order("B", due=40, weight=3)])
    figures = result_of(shop, plan_of(*TWO_ORDERS)).figures
    assert (figures.objective, figures.late_orders) == (value, ["B"])


def test_cost_by_kind():
    rates = {"makespan_cost": 2, "late_cost": 3, "transfer_cost": 5, "wip_cost": 0.5}
    shop = shop_with(
        {"objective": "cost", "sublots": "identical", **rates},
        machines=[{"machine": "Saw", "setup_cost": 7, "sublot_cost": 11}, {"machine": "Mill"}],
        routings=[
            route("P", "10", "Saw", 1, setup_time=2, sublot_time=1, transfer_time=1),
            route("P", "20", "Mill", 2, unit_cost=4, transfer_time=99),
        ],
        products=[{"product": "P", "on_hand": 1, "holding_cost": 13}],
        orders=[order(due=20)],
    )
    plan = plan_of("A 10 1 Saw 5 0 2 8", "A 10 2 Saw 5 8 14", "A 20 1 Mill 5 9 19", "A 20 2 Mill 5 19 29")
    figures = result_of(shop, plan).figures
    assert figures.costs == {
        "Makespan": 2 * 29,
        "Lateness": 3 * 9,
        "Setups": 7 * 2,
        "Sublots": 11 * 2,
        "Production": 4 * 10,
        "Transfers": 5 * 2,
        "Work in progress": 0.5 * (5 * 21 + 5 * 15),
        "Holding": 13 * 1,
    }
    assert figures.objective == 274


def test_load_is_measured_against_working_time():
    shop = shop_with(downtime=[{"machine": "Mill", "from": 15, "to": 25}])
    machines = result_of(shop, plan_of(UNSPLIT[0], "A 20 1 Mill 10 10 40")).figures.machines
    assert (machines["Saw"].load, machines["Mill"].load) == (10 / 40, 20 / 30)


def test_an_order_that_stock_covers_is_complete_at_once():
    shop = shop_with(products=[{"product": "P", "on_hand": 12, "holding_cost": 3}])
    result = result_of(shop, plan_of())
    assert (result.objective, result.figures.cost, result.status) == (0, 6, "optimal")


@pytest.mark.parametrize(("bound", "status"), [(24, "optimal"), (23.99999, "optimal"), (23.999, "feasible")])
def test_optimal_needs_a_bound_that_meets_the_objective(bound, status):
    assert result_of(shop_with(), plan_of(*SPLIT), bound).status == status


def test_the_headline():
    result = result_of(shop_with(orders=[order(due=20)]), plan_of(*SPLIT), bound=21, unsplit=plan_of(*UNSPLIT))
    assert [fact.value for fact in headline(result)] == ["24 min", "20 % sooner", "1 of 1", "At most 13 %"]


def test_a_gain_that_ends_all_lateness_is_counted_in_orders():
    shop = shop_with({"objective": "tardiness"}, orders=[order(due=25)])
    assert headline(result_of(shop, plan_of(*SPLIT), unsplit=plan_of(*UNSPLIT)))[1].value == "1 fewer late order"


def test_a_consistent_sublot_travels_the_whole_route():
    first, second = sublots_of(shop_with(), plan_of(*SPLIT))
    assert (first.quantity, first.begins, first.ends, second.number, second.out_of) == (4, 0, 12, 2, 2)


def test_a_variable_sublot_ends_where_its_units_regroup():
    routings = [route("P", "10", "Saw", 1), route("P", "20", "Mill", 2), route("P", "20", "Saw", 2)]
    shop = shop_with({"sublots": "variable"}, routings=routings)
    plan = result_of(shop, plan_of(*SPLIT[:2], "A 20 1 Mill 3 4 10", "A 20 2 Saw 7 10 24")).plan
    assert [(each.quantity, len(each.operations)) for each in sublots_of(shop, plan)] == [
        (4, 1),
        (6, 1),
        (3, 1),
        (7, 1),
    ]
    assert [[each.machine for each in takers(shop, plan, op)] for op in plan.operations] == [
        ["Mill", "Saw"],
        ["Saw"],
        [],
        [],
    ]


@pytest.mark.parametrize(
    ("minutes", "words"), [(0, "0 min"), (0.5, "30 s"), (45, "45 min"), (119.9, "2 h"), (4560, "3 d 4 h")]
)
def test_durations_in_words(minutes, words):
    assert format_duration(Clock(), minutes) == words


def test_moments_shares_and_sizes_in_words():
    clock = Clock("h", datetime(2027, 3, 1, 6))
    assert format_moment(clock, 80.5) == "Thu 4 Mar 14:30"
    assert format_moment(clock, 24e9) == "1000000000 d"
    assert format_share(0.0301, round_up=True) == "3.1 %"
    assert format_sizes([50, 50, 50, 12.5]) == "3 × 50 + 12.5"


def test_a_bound_of_nothing_is_not_sold_as_room_to_improve():
    result = result_of(shop_with(), plan_of(*SPLIT), bound=0)
    assert headline(result)[3].value == "Not known"
