import random
from contextlib import suppress

import pytest

from lsdesk.adjust.pins import pin
from lsdesk.adjust.progress import Report
from lsdesk.adjust.replanning import record
from lsdesk.adjust.resizing import make_whole, merge, resize, split
from lsdesk.adjust.retime import RefusalError
from lsdesk.adjust.split_gain import split_gain
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from tests.adjust.plans import pinned, queue, sizes, workshop
from tests.adjust.test_any_shop import plan_for
from tests.model.shops import result_of

FIRST, SECOND = ("A", "10", 1), ("A", "10", 2)


def test_a_split_lets_the_steps_overlap_and_a_merge_takes_it_back():
    before = workshop()
    halved = split(before, FIRST).result
    assert queue(halved, "Mill 1") == "A 30-90, A 90-150, B 150-270, C 270-390"
    assert merge(halved, SECOND).result.plan.by_key == before.plan.by_key


def test_the_neighbour_makes_up_for_a_new_size_at_every_step():
    after = resize(split(workshop(), FIRST).result, FIRST, 20).result
    assert sizes(after, "A") == sizes(after, "A", "20") == [20, 40]


@pytest.mark.parametrize(
    ("rules", "first", "second"),
    [
        ({}, [15, 15, 30], [15, 15, 30]),
        ({"pack_size": 8}, [16, 16, 28], [16, 16, 28]),
        ({"sublots": "equal"}, [20, 20, 20], [20, 20, 20]),
        ({"sublots": "variable"}, [15, 15, 30], [60]),
    ],
)
def test_splitting_follows_the_rules_on_sizes(rules, first, second):
    after = split(split(workshop(rules), FIRST).result, FIRST).result
    assert (sizes(after, "A"), sizes(after, "A", "20")) == (first, second)


def test_a_pin_stays_with_its_sublot_when_the_numbers_change():
    halved = split(workshop(), FIRST).result
    assert pinned(split(pin(halved, [SECOND]).result, FIRST).result) == {("A", "10", 3): 30}


@pytest.mark.parametrize(
    ("rules", "adjust", "reason"),
    [
        ({"max_sublots": 2}, lambda r: split(r, FIRST), "3 sublots, and the rules allow 1 to 2"),
        ({"min_sublot_size": 20}, lambda r: resize(r, FIRST, 10), "below the minimum size"),
        ({"sublots": "equal"}, lambda r: resize(r, FIRST, 10), "not equal"),
        ({"total_sublots": 4}, lambda r: split(r, FIRST), "Total sublots allows 4"),
        ({}, lambda r: resize(r, FIRST, 60), "between 0 and 60"),
        ({}, lambda r: merge(r, ("B", "10", 1)), "no other sublot"),
        ({}, lambda r: split(record(r, FIRST, Report(FIRST, "Saw", 0, 30)).result, ("A", "20", 1)), "has begun"),
    ],
)
def test_sizes_that_cannot_work_say_why(rules, adjust, reason):
    with pytest.raises(RefusalError, match=reason):
        adjust(split(workshop(rules), FIRST).result)


def test_several_sublots_are_split_and_merged_in_one_step():
    result = split(workshop(), ("A", "10", 1), ("A", "20", 1), ("C", "20", 1)).result
    assert [sizes(result, name) for name in "ABC"] == [[30, 30], [60], [30, 30]]
    result = split(result, ("A", "10", 1), ("A", "10", 2)).result
    result = merge(result, ("A", "10", 1), ("A", "20", 3), ("A", "10", 4), ("C", "10", 2)).result
    assert [sizes(result, name, "20") for name in "ABC"] == [[45, 15], [60], [60]]


def test_a_split_is_worth_what_the_plan_loses_with_the_order_whole():
    result = split(workshop(), ("A", "10", 1), ("C", "10", 1)).result
    whole = "Whole, with the rest in the same sequence, it would finish"
    assert split_gain(result, "A").text == f"Its split saves 30 min of total time. {whole} 30 min later."
    assert split_gain(result, "C").text == f"Its split saves no total time. {whole} at the same time."
    assert make_whole(result, "A", "C").result.plan.by_key == workshop().plan.by_key


def test_an_order_that_the_rules_split_cannot_be_whole():
    result = split(workshop(orders=[{"order": "A", "product": "P", "quantity": 60}]), ("A", "10", 1)).result
    shop = checked_shop(result.shop.problem.with_settings(max_sublot_size=40))
    assert not split_gain(result_of(shop, result.plan), "A").can_be_whole


@pytest.mark.parametrize("seed", range(0, 80, 4))
def test_new_sizes_for_many_give_a_valid_plan_or_a_reason(seed):
    dice, result = random.Random(seed), plan_for(seed)
    for _ in range(8):
        keys = [op.key for op in dice.sample(result.plan.operations, min(3, len(result.plan.operations)))]
        orders = {key[0] for key in keys}
        with suppress(RefusalError):
            if (change := dice.choice([split, merge, make_whole, pin])) is make_whole:
                result = make_whole(result, *orders).result
                assert {result.plan.sublot_counts[name] for name in orders} == {1}
            else:
                result = (pin(result, keys[:1]) if change is pin else change(result, *keys)).result
        assert verify(checked_shop(result.shop.problem), result.plan) == []
