import random
from datetime import datetime

import pytest

from lsdesk.editing.bill import is_part_order, with_part_orders
from lsdesk.model.errors import DataError
from lsdesk.model.problem import Problem
from lsdesk.model.validation import checked_shop
from tests.editing.shops import rows, small_works


def added(before, after):
    new = after.rows("orders")[len(before.rows("orders")) :]
    assert all(map(is_part_order, new))
    return [(row["order"], row["product"], row["quantity"], row["feeds"]) for row in new]


def short_of_made_parts(problem):
    shop = checked_shop(problem)
    return {
        (each.order, each.component): each.short
        for each in shop.demands
        if each.short and shop.products[each.component].steps
    }


def test_parts_are_ordered_through_all_levels_less_stock_and_with_scrap():
    problem = with_part_orders(small_works())
    # 20 pumps take 20 rotors, less 5 in stock. 15 good rotors start 18.75, which take two blades each.
    assert added(small_works(), problem) == [("P1-1", "Rotor", 15, "P1"), ("P1-1-1", "Blade", 38, "P1-1")]
    assert with_part_orders(problem) == problem


def test_a_part_is_due_when_the_last_sublot_of_its_parent_must_begin():
    problem = small_works().with_rows("orders", rows("order product quantity due", ("P1", "Pump", 20, 1460)))
    # Tuesday 06:20, less a setup of 10 and a run of 5 x 6 minutes, over the night.
    assert with_part_orders(problem).rows("orders")[1]["due"] == datetime(2027, 3, 1, 13, 40)
    assert with_part_orders(problem.with_settings(now=470)).rows("orders")[1]["due"] == datetime(2027, 3, 1, 13, 50)


def test_a_new_order_does_not_take_the_parts_of_the_others():
    planned = with_part_orders(small_works())
    rush = {"order": "Rush", "product": "Pump", "quantity": 8, "due": 60}
    problem = planned.with_rows("orders", [*planned.rows("orders"), rush])
    assert short_of_made_parts(problem) == {("Rush", "Rotor"): 3, ("P1", "Rotor"): 5}
    quoted = with_part_orders(problem, ["Rush"])
    assert added(problem, quoted) == [("Rush-1", "Rotor", 8, "Rush"), ("Rush-1-1", "Blade", 20, "Rush-1")]
    assert short_of_made_parts(quoted) == {}


def test_only_the_given_orders_get_parts_and_under_names_that_are_free():
    problem = small_works().with_rows(
        "orders", rows("order product quantity", ("P1", "Rotor", 4), ("B", "Rotor", 4), ("B-1", "Pump", 1))
    )
    assert added(problem, with_part_orders(problem, ["B"])) == [("B-2", "Blade", 10, "B")]


def test_a_bill_that_loops_is_refused():
    loop = [*small_works().rows("components"), {"product": "Blade", "component": "Pump"}]
    with pytest.raises(DataError, match="loop"):
        with_part_orders(small_works().with_rows("components", loop))


@pytest.mark.parametrize("seed", range(30))
def test_no_made_part_is_left_short_and_none_is_ordered_twice(seed):
    draw, names = random.Random(seed), "ABCDE"
    pairs = [(one, other) for one in names for other in names if one < other]
    bill = [(*pair, draw.randint(1, 3)) for pair in draw.sample(pairs, 6)]
    problem = Problem.from_dict(
        {
            "settings": {"whole_units": seed % 3 > 0},
            "machines": [{"machine": "M"}],
            "products": [{"product": name, "on_hand": draw.choice([0, 9])} for name in names],
            "routings": rows(
                "product step machine unit_time scrap", *((name, "1", "M", 1, draw.choice([0, 0.1])) for name in names)
            ),
            "components": rows("product component quantity", *bill),
            "orders": rows(
                "order product quantity due",
                *((str(n), draw.choice(names), draw.randint(10, 30), draw.choice([None, 50, 500])) for n in range(4)),
            ),
        }
    )
    complete = with_part_orders(problem)
    assert short_of_made_parts(complete) == {}
    parts = [(product, parent) for _, product, _, parent in added(problem, complete)]
    assert len(parts) == len(set(parts))
