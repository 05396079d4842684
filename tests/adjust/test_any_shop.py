"""Random adjustments under random mixes of all rules."""

import random
from contextlib import suppress

import pytest

from lsdesk.adjust import moving, pins, resizing
from lsdesk.adjust.explaining import explain_finish, explain_order
from lsdesk.adjust.progress import Report
from lsdesk.adjust.repair import carried_over
from lsdesk.adjust.replanning import NeedsSearch, News, record, replan_after
from lsdesk.adjust.retime import RefusalError, timed
from lsdesk.adjust.ripple import Ripple
from lsdesk.model.errors import DataError
from lsdesk.model.plan import Plan
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from tests.model.shops import result_of
from tests.solve.random_problems import random_problem


def plan_for(seed):
    for attempt in range(seed * 100, seed * 100 + 100):
        shop = checked_shop(random_problem(attempt, operations=24))
        with suppress(RefusalError):
            return result_of(shop, timed(shop, carried_over(shop, Plan(()), new_from=0, new_sublots=2)))
    raise AssertionError("no problem had a plan")


def adjust(dice, result):
    op, shop = dice.choice(result.plan.operations), result.shop
    machine = dice.choice(list(shop.orders[op.order].steps[op.step].modes))
    moment = dice.uniform(shop.now, max(shop.now, result.figures.makespan))
    rush = {
        "order": f"R{len(shop.orders)}",
        "product": shop.orders[op.order].product.name,
        "quantity": shop.orders[op.order].need,
    }
    news = dice.choice(
        [{}, {"breakdown": {"machine": machine, "from": moment, "to": moment + 7}}, {"rush_order": rush}]
    )
    return dice.choice(
        [
            lambda: moving.move(result, moving.Move(op.key, machine, moment, whole_order=dice.random() < 0.3)),
            lambda: moving.move(result, moving.past_neighbour(result, op, dice.choice((-1, 1)))),
            lambda: resizing.split(result, op.key),
            lambda: resizing.merge(result, op.key),
            lambda: resizing.resize(result, op.key, op.quantity + 1),
            lambda: pins.pin(result, [op.key]),
            lambda: pins.unpin(result, [op.key]),
            lambda: record(result, op.key, dice.choice([None, Report(op.key, machine, op.start, op.end + 1)])),
            lambda: replan_after(result, shop.problem, News(moment, dice.random() < 0.5, **news)),
        ]
    )()


@pytest.mark.parametrize("seed", range(40))
def test_an_adjustment_gives_a_valid_and_fully_explained_plan_or_a_reason(seed):
    dice, result = random.Random(seed), plan_for(seed)
    for _ in range(12):
        with suppress(RefusalError, DataError):  # a rush order may be over the budget of sublots
            outcome = adjust(dice, result)
            result = result if isinstance(outcome, NeedsSearch) else outcome.result
        assert verify(checked_shop(result.shop.problem), result.plan) == []
        assert result.bound <= result.objective
        if not result.shop.begun:  # recorded times may overlap, and then add up to more
            assert total(explain_finish(result)) == pytest.approx(result.figures.makespan, abs=0.01)
        for name in result.plan.sublot_counts:
            explained = total(explain_order(result, name))
            assert result.shop.begun or explained == pytest.approx(result.figures.orders[name].completion, abs=0.01)


@pytest.mark.parametrize("seed", range(40))
def test_recording_any_operation_as_planned_and_in_its_turn_moves_nothing(seed):
    before = plan_for(seed)
    op = random.Random(seed).choice(before.plan.operations)
    after = record(before, op.key, Report(op.key, op.machine, op.start, op.end, is_in_turn=True)).result
    for each in before.plan.operations:
        assert after.plan.by_key[each.key] == pytest.approx(each, abs=1e-4)


def total(explanation):
    return sum(reason.duration for reason in explanation.reasons)


@pytest.mark.parametrize("seed", range(40))
def test_replanning_a_plan_that_was_kept_to_moves_nothing(seed):
    before = plan_for(seed)
    now = random.Random(seed).uniform(before.shop.now, max(before.shop.now, before.figures.makespan))
    after = replan_after(before, before.shop.problem, News(now, went_as_planned=True)).result
    for op in before.plan.operations:
        assert after.plan.by_key[op.key] == pytest.approx(op, abs=1e-4)


@pytest.mark.parametrize("seed", range(40))
def test_a_ripple_is_timed_as_the_whole_plan_would_be(seed):
    dice, result = random.Random(seed), plan_for(seed)
    shop, plan = result.shop, result.plan
    for op in [op for op in plan.operations if op.key not in shop.begun]:
        machine, by = dice.choice(list(shop.orders[op.order].steps[op.step].modes)), dice.uniform(-20, 20)
        wanted = op._replace(machine=machine, setup_start=op.setup_start + by, start=op.start + by, end=op.end + by)
        ripple = Ripple.of(shop, plan, {op.key: wanted})
        if ripple and (quick := ripple.plan(shop.pins)):
            assert ripple.landing([op.key]) == {op.key: pytest.approx(quick.by_key[op.key])}
            try:
                whole = timed(shop, {**plan.by_key, op.key: wanted}.values())
            except RefusalError:
                assert verify(shop, quick)
            else:
                if whole.by_key[op.key].machine == machine:  # else a pin holds it on its own
                    assert [quick.by_key[x.key] for x in whole.operations] == list(map(pytest.approx, whole.operations))
