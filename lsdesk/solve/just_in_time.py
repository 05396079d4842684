"""Just in time: the same sublots on the same machines, with all work as late as the due dates allow."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from lsdesk.model.features import Feature
from lsdesk.model.figures import Figures, measure
from lsdesk.model.plan import Key, Plan
from lsdesk.model.result import Result, checked_bound
from lsdesk.model.shop import Shop
from lsdesk.model.verify import verify
from lsdesk.solve.native.engine import compiled_engine
from lsdesk.solve.native.kernel import TINY
from lsdesk.solve.schedule.timing import Timing, by_beginnings
from lsdesk.solve.search.steadiness import has_to_stay_steady

AnyResult = TypeVar("AnyResult", bound=Result)

_SAME = 1e-9  # objectives this close, relatively, are equal
_SMALL = 100  # operations, which need not wait for the compiled kernels


def just_in_time(result: AnyResult, running: Plan | None = None, *, keeps_sequence: bool = False) -> AnyResult:
    """`result` with its work held back, if its settings ask for that. No order is later, and the goal no worse.

    Work may pass other work on its machine, unless the sequence is to be kept or a plan is `running`. What that plan
    starts within the frozen span is not held back beyond that start.
    """
    shop = result.shop
    if shop.settings.timing != "just_in_time" or len(result.plan.operations) == len(shop.begun):
        return result
    if len(result.plan.operations) > _SMALL:
        compiled_engine()
    if not has_to_stay_steady(shop):
        running = None
    timing = Timing(shop, result.plan)
    if timing.score.violation:
        return replace(result, stock_saved=0.0)
    early = timing.plan()
    frozen, orders = _frozen(shop, running, early), [order.name for order in timing.encoding.orders]
    for deadlines in _deadlines(shop, measure(shop, early), orders):
        for each in [timing] if keeps_sequence or running else _sequences(timing, deadlines):
            plan = each.postponed(deadlines, frozen, passes=False)
            if plan and not verify(shop, plan) and _is_no_worse(figures := measure(shop, plan), result):
                bound, saved = checked_bound(result.bound, figures.objective), _saved(shop, deadlines, early, plan)
                return replace(result, plan=plan, figures=figures, bound=bound, stock_saved=saved)
    return replace(result, stock_saved=0.0)


def _sequences(timing: Timing, deadlines: Mapping[str, float]) -> Iterator[Timing]:
    """With work that can wait behind work that cannot, and then as it is.

    Every later change to a plan starts from its sequence timed early, so that has to meet the deadlines too.
    """
    if passed := timing.postponed(deadlines, {}, passes=True):
        for other in (Timing(timing.encoding.shop, plan) for plan in by_beginnings(passed)):
            completions = zip(other.encoding.orders, other.decoder.times.completion, strict=True)
            if not other.score.violation and all(end <= deadlines[order.name] + TINY for order, end in completions):
                yield other
    yield timing


def _deadlines(shop: Shop, early: Figures, suppliers_first: list[str]) -> Iterator[dict[str, float]]:
    """For each order. The later ones come first, but they raise wip_cost where a first step cannot follow the last."""
    settings, completions = shop.settings, {name: early.orders[name].completion for name in suppliers_first}
    if settings.objective == "completion":
        yield completions
        return
    minds_makespan = settings.objective == "makespan" or (settings.objective == "cost" and settings.makespan_cost)
    wanted, deadlines = _wanted(shop, completions, settings.buffer), {}
    for name, completion in completions.items():
        deadlines[name] = max(completion, min(wanted[name], early.makespan if minds_makespan else math.inf))
    yield deadlines
    if Feature.WIP_COST in shop.features:
        yield completions


def _wanted(shop: Shop, completions: Mapping[str, float], buffer: float) -> dict[str, float]:
    """When each order is wanted: `buffer` before it is due, else with the last order that it feeds, else at once."""
    parents: dict[str, list[str]] = {name: [] for name in completions}
    for demand in shop.demands:
        for supplier in {peg.order for peg in demand.pegs if peg.order}:
            parents[supplier].append(demand.order)
    wanted: dict[str, float] = {}
    for name in reversed(list(completions)):
        due = shop.orders[name].due
        moments = [wanted[parent] for parent in parents[name]] if due is None else [due - buffer]
        wanted[name] = max([completions[name], *moments])
    return wanted


def _frozen(shop: Shop, running: Plan | None, plan: Plan) -> dict[Key, float]:
    """The begin in the `running` plan of each operation of `plan` that is frozen."""
    if running is None or not shop.settings.frozen:
        return {}
    ops = (op for op in running.operations if op.setup_start < shop.now + shop.settings.frozen)
    is_attached = shop.settings.setups == "attached"
    return {op.key: op.setup_start if is_attached else op.start for op in ops if op.key in plan.by_key}


def _is_no_worse(figures: Figures, result: Result) -> bool:
    slack = result.shop.clock.tolerance / 100
    return figures.objective <= result.objective * (1 + _SAME) + slack and all(
        figures.orders[name].lateness <= (order.lateness and order.lateness + slack)
        for name, order in result.figures.orders.items()
    )


def _saved(shop: Shop, deadlines: Mapping[str, float], early: Plan, late: Plan) -> float:
    """The share of stock that starting late saves: units times the time from their first step to their due date."""
    before, after = (
        sum(
            op.quantity * (max(deadlines[op.order], shop.orders[op.order].due or 0) - max(op.start, shop.now))
            for op in plan.operations
            if not shop.orders[op.order].steps[op.step].after
        )
        for plan in (early, late)
    )
    return max(0.0, 1 - after / before) if before > 0 else 0.0
