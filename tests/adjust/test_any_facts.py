"""Random facts in random shops. None is refused, none is lost, and the rest is planned."""

import random

import pytest

from lsdesk.adjust.floor import finished_units
from lsdesk.adjust.pins import lock_sizes
from lsdesk.adjust.progress import Report
from lsdesk.adjust.replanning import NeedsSearch, News, carry_over, record, replan_after
from lsdesk.model.bookings import take_bookings, with_openings_kept
from lsdesk.model.features import NO_GAPS, Feature
from lsdesk.model.scrap import make_again, open_scrap, shrink_order
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.solve import solve
from tests.adjust.test_any_shop import plan_for

SEEDS = range(0, 80, 2)


def units(dice, result, about):
    amount = dice.choice([about, about, about + 1, about * dice.random(), about * 2, 1])
    return round(amount) if result.shop.settings.whole_units else round(amount, 2)


def recorded(dice, result, op, machine):
    start = dice.choice([op.start, dice.uniform(0, op.end)])
    good, scrap = dice.choice([None, units(dice, result, op.quantity)]), dice.choice([0, 0, 1, op.quantity])
    rest_on = dice.choice([None, None, *result.shop.orders[op.order].steps[op.step].modes])
    end = dice.choice([None, start + 3, start + 3])
    return record(result, op.key, Report(op.key, machine, start, end, good=good, scrap=scrap, rest_on=rest_on))


def booked(dice, result, op, machine):
    problem, now = result.shop.problem, dice.uniform(result.shop.now, max(result.shop.now, op.end))
    rows = []
    for each in [op, *dice.choices(result.plan.operations, k=2)]:
        row = {
            "order": each.order,
            "step": each.step,
            "good": units(dice, result, each.quantity) * dice.choice([1] * 9 + [-1]),
        }
        rows.append(row | dice.choice([{}, {"scrap": 1}, {"machine": machine, "start": now / 2, "end": now}]))
    return replan_after(result, take_bookings(problem, rows).problem, News(now, dice.random() < 0.2))


def listed(dice, result, op, _):
    problem = result.shop.problem
    row = {
        "order": op.order,
        "step": op.step,
        "done": units(dice, result, op.quantity),
        "complete": dice.random() < 0.2,
    }
    others = [each for each in problem.rows("reported") if (each["order"], each["step"]) != op[:2]]
    return carry_over(result, with_openings_kept(problem, problem.with_rows("reported", [*others, row])))


def resized(dice, result, *_):
    problem, begun = result.shop.problem, {key[0] for key in result.shop.begun}
    rows = [
        {**row, "quantity": max(1, units(dice, result, row["quantity"]))} if row["order"] in begun else row
        for row in problem.rows("orders")
    ]
    return carry_over(result, problem.with_rows("orders", rows))


def decided(dice, result, *_):
    problem = result.shop.problem
    for order in open_scrap(result.shop):
        problem = dice.choice([shrink_order, make_again])(problem, result.shop, order)
    assert not open_scrap(checked_shop(problem))
    return carry_over(result, problem)


@pytest.mark.parametrize("seed", SEEDS)
def test_within_the_frozen_span_machines_sizes_and_sequence_stay(seed):
    dice, before = random.Random(seed), plan_for(seed)
    problem, now = before.shop.problem, before.shop.now + 1
    span, order = before.figures.makespan / 2, dice.choice(before.shop.orders_to_make)
    rush = {"order": "R", "product": order.product.name, "quantity": order.quantity, "due": now, "from_stock": 0}
    breakdown = {"machine": dice.choice(before.plan.operations).machine, "from": now, "to": now + span}
    problem = problem.with_settings(frozen=span, total_sublots=None).with_rows("pins", ())
    outcome = replan_after(before, problem, News(now, False, rush_order=rush, breakdown=breakdown))
    if isinstance(outcome, NeedsSearch) or outcome.result.shop.demands:  # the rush order may take parts from others
        return
    for machine, queue in before.plan.by_machine.items():
        frozen = [(op.key, op.quantity) for op in queue if op.start < now + span]
        if before.shop.machines[machine].kind == "single":
            assert [(op.key, op.quantity) for op in outcome.result.plan.by_machine.get(machine, ())][
                : len(frozen)
            ] == frozen


@pytest.mark.parametrize("seed", SEEDS)
def test_no_fact_is_refused_and_the_rest_is_planned(seed):
    dice, result = random.Random(seed), plan_for(seed)
    if dice.random() < 0.3 and len(result.plan.operations) > len(result.shop.begun):
        result = lock_sizes(result, result.shop.orders).result
    for _ in range(8):
        if not result.plan.operations:
            break
        op = dice.choice(result.plan.operations)
        machine = dice.choice([op.machine, op.machine, *result.shop.machines])
        outcome = dice.choice([recorded, recorded, booked, booked, listed, resized, decided])(dice, result, op, machine)
        if isinstance(outcome, NeedsSearch):
            assert checked_shop(outcome.problem).features & {
                Feature.CAPACITIES,
                Feature.PINNED_STARTS,
                Feature.TOTAL_SUBLOTS,
                *NO_GAPS,
            }, outcome.note
            return
        result = outcome.result
        assert verify(checked_shop(result.shop.problem), result.plan) == []
        for order in result.shop.orders.values():
            assert finished_units(result.shop, order.name) + 1e-6 >= 0
    found = solve(result.shop.problem, method="heuristic", iterations=20, threads=1)
    assert found.bound <= min(found.objective, result.objective) + 1e-6
