from dataclasses import replace

import pytest

from lsdesk.model.clock import Clock
from lsdesk.model.headline import headline, provenance_in_words
from lsdesk.model.lateness import late_orders
from lsdesk.model.result import Method
from lsdesk.model.wording import format_duration, format_durations
from tests.adjust.plans import workshop
from tests.model.shops import SPLIT, UNSPLIT, order, plan_of, result_of, shop_with


def gain(settings, plan=SPLIT, unsplit=UNSPLIT, due=10, **known):
    result = result_of(shop_with(settings, orders=[order(due=due)]), plan_of(*plan), unsplit=plan_of(*unsplit))
    return headline(replace(result, **known))[1]


@pytest.mark.parametrize("goal", ["makespan", "completion", "tardiness"])
def test_splitting_is_not_blamed_where_a_fresh_unsplit_plan_is_better(goal):
    fact = gain({"objective": goal}, plan=UNSPLIT, unsplit=SPLIT)
    assert (fact.value, fact.tone) == ("None in this plan", None)
    assert "planned afresh" in fact.detail


def test_the_gain_is_in_the_terms_of_the_goal():
    assert gain({"objective": "tardiness"}).value == "30 % less lateness"
    assert gain({"objective": "tardiness"}, due=100).value == "None needed"


def test_a_gain_within_the_noise_is_not_sold_as_one():
    assert gain({}, noise=5)[1::2] == ("20 % sooner", "good")
    assert gain({}, noise=7)[1::2] == ("Within the noise", None)


def test_the_methods_and_the_cost_of_steadiness_are_named():
    result = replace(workshop(), method=Method.SEARCH, bound_method=Method.EXACT, afresh=400)
    assert provenance_in_words(result) == (
        "Found by fast search. The bound comes from exact model (PuLP). Steadiness costs 20 min of total time (5 %)."
    )
    assert provenance_in_words(workshop()) == ""


def test_a_finished_order_does_not_head_the_late_list():
    orders = [{"order": name, "product": "P", "quantity": 60, "due": due} for name, due in (("A", 10), ("B", 290))]
    progress = [
        {"order": "A", "step": step, "sublot": 1, "machine": machine, "quantity": 60, "start": start, "end": end}
        for step, machine, start, end in (("10", "Saw", 0, 60), ("20", "Mill 1", 60, 180))
    ]
    result = workshop(orders=orders, progress=progress)
    assert late_orders(result) == ["B", "A"]
    assert headline(result)[2].detail == "by up to 10 min; 1 finished"


@pytest.mark.parametrize(
    ("minutes", "words"), [(2.5, "2 min 30 s"), (47.3, "47 min"), (59.7, "1 h"), (89.6, "1 h 30 min")]
)
def test_only_short_times_have_seconds(minutes, words):
    assert format_duration(Clock(), minutes) == words


def test_just_in_time_adds_the_waiting_stock_that_it_saves():
    assert len(headline(workshop())) == 4
    assert headline(replace(workshop(), stock_saved=0.31))[4][:2] == ("Waiting stock", "31 % less")


def test_a_list_with_hours_has_no_seconds():
    assert format_durations(Clock(), [2.6, 68]) == ["3 min", "1 h 8 min"]
    assert format_durations(Clock(), [2.6, 8]) == ["2 min 36 s", "8 min"]
