"""For every rule: a plan that keeps it passes, and one that breaks only that rule is told so."""

import pytest

from lsdesk.model.verify import verify
from tests.model.shops import MONDAY, SPLIT, UNSPLIT, order, plan_of, route, shifts, shop_with

SAWN = SPLIT[:2]
MILL_20 = route("P", "20", "Mill", 2)
ONE_STEP = [route("P", "10", "Saw", 1), route("Q", "10", "Saw", 1)]
TWO_ORDERS = [order(), order("B")]
MINGLED = ("A 10 1 Saw 4 0 4", "B 10 1 Saw 10 4 14", "A 10 2 Saw 6 14 20")
IN_BLOCKS = (*SAWN, "B 10 1 Saw 10 10 20")
WITH_SETUP = [route("P", "10", "Saw", 1), route("P", "20", "Mill", 2, setup_time=5)]
MILL_DOWN = [{"machine": "Mill", "from": 15, "to": 20}]
DAY_SHIFT = {
    "settings": {"start": MONDAY, "time_unit": "h"},
    "machines": [{"machine": "Saw", "calendar": "Day"}],
    "routings": ONE_STEP,
    "shifts": shifts("Day", "Mon Tue", "06:00", "14:00"),
}
ASSEMBLY = {
    "machines": [{"machine": "Saw"}, {"machine": "Mill"}, {"machine": "Bench"}],
    "routings": [ONE_STEP[0], {**MILL_20, "after": []}, route("P", "30", "Bench", 1, after=["10", "20"])],
}
BOTH_PARTS = ("A 10 1 Saw 10 0 10", "A 20 1 Mill 10 0 20")
BOTH_SAWN = ("A 10 1 Saw 10 0 10", "B 10 1 Saw 10 10 20")


def pinned(**pin):
    return {"pins": [{"order": "A", "step": "10", "sublot": 1, **pin}]}


# fmt: off
RULES = {
    "known order": ({}, UNSPLIT, (*UNSPLIT, "Z 10 1 Saw 1 40 41"), "no such order"),
    "eligible machine": ({}, UNSPLIT, (UNSPLIT[0], "A 20 1 Saw 10 10 30"), "does not allow Saw"),
    "numbers": ({}, UNSPLIT, (UNSPLIT[0], "A 20 1 Mill 10 10 nan"), "must be numbers"),
    "every step": ({}, UNSPLIT, UNSPLIT[:1], "missing"),
    "numbering": ({}, UNSPLIT, (UNSPLIT[0], "A 20 2 Mill 10 10 30"), "not numbered"),
    "need": ({}, UNSPLIT, ("A 10 1 Saw 9 0 9", "A 20 1 Mill 9 9 27"), "makes 9 units instead of 10"),
    "stock": ({"products": [{"product": "P", "on_hand": 10}]}, (), UNSPLIT[:1], "nothing to make"),
    "size limits": ({"settings": {"min_sublot_size": 5}}, UNSPLIT, SPLIT, "below the minimum"),
    "a product's own limit": ({"products": [{"product": "P", "max_sublots": 1}]}, UNSPLIT, SPLIT, "allow 1 to 1"),
    "consistent": ({}, SPLIT, (*SAWN, UNSPLIT[1]), "differ from those of the first step"),
    "variable": ({"settings": {"sublots": "variable"}}, (*SAWN, UNSPLIT[1]), (*SAWN, "A 20 1 Mill 10 4 24"),
                 "not yet arrived"),
    "budget": ({"settings": {"total_sublots": 1}}, UNSPLIT, SPLIT, "total_sublots"),
    "run time": ({}, UNSPLIT, (UNSPLIT[0], "A 20 1 Mill 10 10 29.999"), "should take 20 min"),
    "sublot time": ({"routings": [route("P", "10", "Saw", 1, sublot_time=3)]},
                    ("A 10 1 Saw 4 0 7", "A 10 2 Saw 6 7 16"), ("A 10 1 Saw 4 0 7", "A 10 2 Saw 6 7 13"), "take 9 min"),
    "no time": ({"routings": [route("P", "10", "Saw", 0)], "downtime": [{"from": 0, "to": 9}]},
                ("A 10 1 Saw 10 0 0",), ("A 10 1 Saw 10 0 9",), "takes no time"),
    "after moment 0": ({"settings": {"setups": "detached"}, "routings": [route("P", "10", "Saw", 1, setup_time=5)]},
                       ("A 10 1 Saw 10 0 5 15",), ("A 10 1 Saw 10 -5 0 10",), "before the plan begins"),
    "one at a time": ({}, SPLIT, (*SPLIT[:3], "A 20 2 Mill 6 11 23"), "overlaps"),
    "arrival": ({}, UNSPLIT, (UNSPLIT[0], "A 20 1 Mill 10 9 29"), "before it has arrived"),
    "transfer": ({"routings": [route("P", "10", "Saw", 1, transfer_time=3), MILL_20]},
                 (UNSPLIT[0], "A 20 1 Mill 10 13 33"), UNSPLIT, "before it has arrived"),
    "release": ({"orders": [order(release=2)]}, ("A 10 1 Saw 10 2 12", "A 20 1 Mill 10 12 32"), UNSPLIT, "released"),
    "assembly": (ASSEMBLY, (*BOTH_PARTS, "A 30 1 Bench 10 20 30"), (*BOTH_PARTS, "A 30 1 Bench 10 10 20"),
                 "from step 20"),
    "setup": ({"routings": WITH_SETUP}, (UNSPLIT[0], "A 20 1 Mill 10 10 15 35"), UNSPLIT, "setup on Mill"),
    "one setup for one product": ({"routings": WITH_SETUP}, (*SAWN, "A 20 1 Mill 4 4 9 17", "A 20 2 Mill 6 17 29"),
                                  (*SAWN, "A 20 1 Mill 4 4 9 17", "A 20 2 Mill 6 17 22 34"), "should take 0 min"),
    "attached": ({"routings": WITH_SETUP}, (UNSPLIT[0], "A 20 1 Mill 10 10 15 35"),
                 (UNSPLIT[0], "A 20 1 Mill 10 5 10 30"), "before it has arrived"),
    "detached": ({"routings": WITH_SETUP, "settings": {"setups": "detached"}}, (UNSPLIT[0], "A 20 1 Mill 10 5 10 30"),
                 (UNSPLIT[0], "A 20 1 Mill 10 4 9 29"), "before it has arrived"),
    "changeover": ({"routings": ONE_STEP, "orders": [order(), order("B", "Q")],
                    "changeovers": [{"from": "P", "to": "Q", "time": 7}]},
                   (UNSPLIT[0], "B 10 1 Saw 10 10 17 27"), BOTH_SAWN, "should take 7 min"),
    "downtime": ({"downtime": MILL_DOWN}, (UNSPLIT[0], "A 20 1 Mill 10 10 35"), UNSPLIT, "should take 20 min"),
    "begins in a shift": (DAY_SHIFT, ("A 10 1 Saw 10 6 32",), ("A 10 1 Saw 10 5 32",), "begins while Saw is off"),
    "ends in a shift": ({**DAY_SHIFT, "orders": [order(quantity=8)]}, ("A 10 1 Saw 8 6 14",), ("A 10 1 Saw 8 6 30",),
                        "ends while Saw is off"),
    "capacity": ({"machines": [{"machine": "Saw", "capacity": 9}, {"machine": "Mill"}],
                  "routings": [ONE_STEP[0], route("P", "10", "Mill", 1)]},
                 ("A 10 1 Saw 9 0 9", "A 10 2 Mill 1 0 1"), UNSPLIT[:1], "capacity is 9"),
    "intermingling": ({"settings": {"intermingling": False}, "routings": ONE_STEP, "orders": TWO_ORDERS},
                      IN_BLOCKS, MINGLED, "between the order's sublots"),
    "no wait": ({"settings": {"no_wait": True}}, UNSPLIT, SPLIT, "it waits"),
    "no pause": ({"settings": {"no_wait": True}, "downtime": MILL_DOWN},
                 ("A 10 1 Saw 10 10 20", "A 20 1 Mill 10 20 40"),
                 (UNSPLIT[0], "A 20 1 Mill 10 10 35"), "it pauses"),
    "no idle in an order": ({"settings": {"no_idle": "order"}}, SPLIT, (*SPLIT[:3], "A 20 2 Mill 6 13 25"), "idle"),
    "no other work in an order": ({"settings": {"no_idle": "order"}, "routings": ONE_STEP, "orders": TWO_ORDERS},
                                  (*SAWN, "B 10 1 Saw 10 15 25"), MINGLED, "between the order's sublots"),
    "no idle on a machine": ({"machines": [{"machine": "Saw", "no_idle": "machine"}], "routings": ONE_STEP,
                              "orders": TWO_ORDERS}, IN_BLOCKS, (*SAWN, "B 10 1 Saw 10 15 25"), "idle"),
    "same sequence": ({"settings": {"same_sequence": True}, "orders": TWO_ORDERS},
                      (*BOTH_SAWN, UNSPLIT[1], "B 20 1 Mill 10 30 50"),
                      (*BOTH_SAWN, "B 20 1 Mill 10 20 40", "A 20 1 Mill 10 40 60"), "common sequence"),
    "pinned start": (pinned(start=2), ("A 10 1 Saw 10 2 12", "A 20 1 Mill 10 12 32"), UNSPLIT, "pin"),
    "pinned size": (pinned(quantity=4), SPLIT, UNSPLIT, "pin"),
    "pinned sublot": (pinned(sublot=2), SPLIT, UNSPLIT, "pin"),
    "pinned machine": ({**pinned(machine="Mill"), "routings": [ONE_STEP[0], route("P", "10", "Mill", 1)]},
                       ("A 10 1 Mill 10 0 10",), UNSPLIT[:1], "pin"),
}
# fmt: on


@pytest.mark.parametrize(("data", "keeping", "breaking", "words"), RULES.values(), ids=RULES)
def test_rule(data, keeping, breaking, words):
    shop = shop_with(**data)
    assert verify(shop, plan_of(*keeping)) == []
    violations = verify(shop, plan_of(*breaking))
    assert violations
    assert [violation for violation in violations if words not in violation] == []


def test_orders_may_mingle_unless_forbidden():
    assert verify(shop_with(routings=ONE_STEP, orders=TWO_ORDERS), plan_of(*MINGLED)) == []


def test_the_order_of_the_rows_does_not_matter():
    assert verify(shop_with(), plan_of(*reversed(SPLIT))) == []


def test_rounding_within_the_tolerance_passes():
    assert verify(shop_with(), plan_of(UNSPLIT[0], "A 20 1 Mill 10 9.99997 30.00003")) == []
