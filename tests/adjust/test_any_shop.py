"""Random adjustments under random mixes of all rules."""

import json
import random
from contextlib import suppress

import pytest

from lsdesk.adjust import moving, pins, resizing
from lsdesk.adjust.explaining import explain_finish, explain_order
from lsdesk.adjust.progress import Report
from lsdesk.adjust.repair import carried_over
from lsdesk.adjust.replanning import NeedsSearch, News, record, replan_after
from lsdesk.adjust.retime import RefusalError, replayed, timed
from lsdesk.files.json_plan import plan_from_json
from lsdesk.model.errors import DataError
from lsdesk.model.features import Feature
from lsdesk.model.flow import arrival, sources
from lsdesk.model.plan import Plan
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import solve
from tests.model.shops import result_of
from tests.solve.random_problems import random_problem


def plan_for(seed):
    """From seed 40 on, with the rules of format 2."""
    for attempt in range(seed * 100, seed * 100 + 100):
        shop = checked_shop(random_problem(attempt, operations=24, works=seed >= 40))
        with suppress(RefusalError):
            return result_of(shop, timed(shop, *carried_over(shop, Plan(()), new_from=0, new_sublots=2)))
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
            lambda: moving.move(result, moving.Move(op.key, machine, moment, whole_load=True)),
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


@pytest.mark.parametrize("seed", range(80))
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


@pytest.mark.parametrize("seed", range(80))
def test_recording_any_operation_as_planned_and_in_its_turn_moves_nothing(seed):
    before = plan_for(seed)
    op = random.Random(seed).choice(before.plan.operations)
    after = record(before, op.key, Report(op.key, op.machine, op.start, op.end, is_in_turn=True)).result
    assert not shifted(before, after)


def shifted(before, after):
    return [op for op in before.plan.operations if after.plan.by_key[op.key] != pytest.approx(op, abs=1e-4)]


@pytest.mark.parametrize("seed", range(40, 60))
def test_retiming_gives_back_a_searched_plan_also_from_its_file(seed):
    before = plan_for(seed)
    problem = before.shop.problem
    found = solve(problem, method="heuristic", iterations=100, threads=1, start_from=before.plan)
    again = timed(found.shop, plan_from_json(json.loads(json.dumps(found.to_dict()))["operations"], "The plan"))
    if Feature.WIP_COST not in found.shop.features:  # for which the search holds work back
        assert [again.by_key[op.key] for op in found.plan.operations] == list(map(pytest.approx, found.plan.operations))
        assert again.pauses == found.plan.pauses
    assert verify(found.shop, again) == []


def total(explanation):
    return sum(reason.duration for reason in explanation.reasons)


@pytest.mark.parametrize("seed", range(80))
def test_replanning_a_plan_that_was_kept_to_moves_nothing(seed):
    before = plan_for(seed)
    now = random.Random(seed).uniform(before.shop.now, max(before.shop.now, before.figures.makespan))
    after = replan_after(before, before.shop.problem, News(now, went_as_planned=True)).result
    is_short = any(demand.short for demand in after.shop.demands)  # its lead time counts from Now
    assert not shifted(before, after) or is_short


@pytest.mark.parametrize("seed", range(80))
def test_the_core_replays_any_plan_as_it_is_and_agrees_on_which_sublot_feeds_which(seed):
    result = plan_for(seed)
    shop, plan, replay = result.shop, result.plan, replayed(result)
    assert [replay.plan().by_key[op.key] for op in plan.operations] == list(map(pytest.approx, plan.operations))
    for op in (op for op in plan.operations if op.key not in shop.begun):
        arrivals = [arrival(shop, source) for source in sources(shop, plan, op)]
        assert max(shop.now, shop.orders[op.order].release, *arrivals) <= replay.ready(op.key)[0] + 1e-6


def test_a_move_lands_on_its_machine_and_leaves_the_work_of_other_orders_in_its_sequence():
    def others(plan, order):
        queues = plan.by_machine.items()
        return {name: keys for name, ops in queues if (keys := [op.key for op in ops if op.order != order])}

    made = 0
    for seed in range(40):
        dice, before = random.Random(seed), plan_for(seed)
        for op in dice.choices(before.plan.operations, k=5):
            machine = dice.choice(list(before.shop.orders[op.order].steps[op.step].modes))
            wish = moving.Move(op.key, machine, op.start + dice.uniform(-20, 20), may_wait=False)
            with suppress(RefusalError):
                after = moving.move(before, wish).result
                made += 1
                assert after.plan.by_key[op.key].machine == machine
                is_free = not (before.shop.features & {Feature.PINNED_STARTS, Feature.SAME_SEQUENCE})
                assert not is_free or others(after.plan, op.order) == others(before.plan, op.order)
    assert made > 50
