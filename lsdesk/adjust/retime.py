"""From the plan that a scheduler wants to a valid one."""

from collections import deque
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from lsdesk.adjust.sharing import load_of, queue_on
from lsdesk.model.errors import LsdeskError, NoPlanError
from lsdesk.model.figures import measure
from lsdesk.model.plan import Key, Operation, Plan
from lsdesk.model.result import Method, Result, checked_bound
from lsdesk.model.shop import Pin, Shop
from lsdesk.model.verify import verify
from lsdesk.solve.bounds import lower_bound
from lsdesk.solve.just_in_time import just_in_time
from lsdesk.solve.schedule.retime import retime
from lsdesk.solve.schedule.timing import Replay, Timing
from lsdesk.solve.schedule.warm_start import ops_of

HAIR = 1e-3  # of time: enough to decide a sequence
_MOST_BOUNDED = 5_000  # operations. Beyond that a new bound takes too long, and is left to the next search

_replayed: deque[tuple[Result, Replay]] = deque(maxlen=1)


class RefusalError(LsdeskError):
    """An adjustment cannot work. The text says why."""


@dataclass(frozen=True)
class AdjustedResult(Result):
    bound_pins: frozenset[Pin] = frozenset()  # those that there were when the bound was found


class Adjusted(NamedTuple):
    result: Result  # its shop's problem has the pins and progress that go with it
    note: str  # what happened, for the scheduler


class Wish(NamedTuple):
    plan: Plan  # its starts give the sequence
    floating: Collection[Key] = ()  # these take their turns once their units arrive
    moved: Collection[Key] = ()  # these get crews and tools in their turn, and the rest in the order of the rows


def replayed(result: Result) -> Replay:
    """One question about a plan follows another."""
    for known, replay in tuple(_replayed):
        if known.plan is result.plan and known.shop is result.shop:
            return replay
    _replayed.append((result, replay := Replay(result.shop, result.plan)))
    return replay


def timed(shop: Shop, plan: Plan, floating: Collection[Key] = (), moved: Collection[Key] = ()) -> Plan:
    """The machines, sizes and sequence of `plan`, with everything as early as the rules allow."""
    budget, sublots = shop.settings.total_sublots, sum(plan.sublot_counts.values())
    if budget is not None and sublots > budget:
        raise RefusalError(f"That makes {sublots} sublots, and Total sublots allows {budget}.")
    try:
        return retime(shop, plan, floating, moved)
    except NoPlanError as error:
        if any(pin.start is not None for pin in shop.pins):
            with suppress(NoPlanError):
                return retime(shop, _giving_way_to_pins(shop, Wish(plan, floating, moved)))
        raise RefusalError(error.reason) from error


def least_disturbing(old: Plan, shop: Shop, wish: Wish, first: Key) -> Wish:
    """`wish`, or the same with fewer turns changed: whichever starts `first` soonest, then shifts the rest least."""

    def upset(each: Wish) -> tuple[bool, float, float]:
        timing = Timing(shop, *each)
        (rows, ops), start = ops_of(timing.encoding, old), timing.operations([first])[first].start
        shifts = abs(timing.moments[ops, 2] - old.arrays.end[rows])
        return timing.score.violation > 0, round(start, 6), float(shifts.sum())

    floating, moved = ([(), keys] if keys else [()] for keys in (wish.floating, wish.moved))
    return min((Wish(wish.plan, *keys) for keys in product(floating, moved)), key=upset)


def _giving_way_to_pins(shop: Shop, wish: Wish) -> Plan:
    """Work that would run into a pinned start goes behind it, on its machine and for its crews and tools."""
    loose = retime(replace(shop, pins=tuple(replace(pin, start=None) for pin in shop.pins)), *wish)
    turns: dict[Key, Operation] = {}
    starts = sorted((pin.start, pin.key) for pin in shop.pins if pin.start is not None)
    for number, (start, key) in enumerate(starts):
        op, queue = loose.by_key[key], queue_on(shop, loose, loose.by_key[key].machine)
        load = load_of(shop, loose, op)
        if queue and op.start > start:
            mode, calendar = shop.mode(op), shop.machines[op.machine].calendar
            setup = max(mode.setup_time, calendar.working_time(op.setup_start, op.start))
            ahead = (each for each in queue if each.key not in shop.begun)
            blocker = next(x for x in ahead if x in load or calendar.working_time(x.end, start) < setup)
            turn = blocker.setup_start - HAIR + HAIR * number / len(starts)
            load = [each._replace(setup_start=turn, start=turn) for each in load]
        turns |= {each.key: each for each in load}
    first = turns if shop.resources else {}
    return Plan(tuple({**first, **loose.by_key, **turns}.values()), loose.pauses)


def verified(before: Result, shop: Shop, plan: Plan) -> Result:
    """Like `verified_as_it_is`, but a new plan is held back where the settings ask for just in time."""
    return held_back(before, verified_as_it_is(before, shop, plan))


def held_back(before: Result, result: Result) -> Result:
    return result if result.plan is before.plan else just_in_time(result, before.plan, keeps_sequence=True)


def verified_as_it_is(before: Result, shop: Shop, plan: Plan) -> Result:
    """The verified result of `plan`, with as much of what was known `before` as is still true."""
    same_data = shop.problem.with_rows("pins", ()) == before.shop.problem.with_rows("pins", ())
    if violations := verify(shop, plan):
        raise RefusalError(violations[0])
    figures = measure(shop, plan)
    plan.build_indices()
    # More pins leave fewer plans, so a bound holds for as long as the pins stay on which it may rest.
    pins = before.bound_pins if isinstance(before, AdjustedResult) else frozenset(before.shop.pins)
    bound, bound_method = before.bound, before.bound_method
    if not same_data or not pins <= set(shop.pins):
        bound = lower_bound(shop) if len(plan.operations) <= _MOST_BOUNDED else 0.0
        bound_method, pins = Method.RELAXATION, frozenset(shop.pins)
    bound, is_same = checked_bound(bound, figures.objective), same_data and plan is before.plan
    return AdjustedResult(
        *(shop, plan, figures, bound, before.unsplit if same_data else None, before.ending, before.seconds),
        method=before.method if is_same else None,
        bound_method=bound_method if bound else None,
        afresh=before.afresh if is_same else None,
        noise=before.noise,
        stock_saved=before.stock_saved if plan is before.plan else None,
        obstacles=before.obstacles if same_data else "",
        bound_pins=pins,
    )


def best_of(before: Result, shop: Shop, wishes: list[Wish]) -> Result:
    return held_back(before, best_timed(before, shop, wishes))


def best_timed(before: Result, shop: Shop, wishes: list[Wish]) -> Result:
    """The best that comes of `wishes`, with all work early. Among equals the first."""
    results, refusals = list[Result](), []
    for wish in wishes:
        try:
            results.append(verified_as_it_is(results[-1] if results else before, shop, timed(shop, *wish)))
        except RefusalError as refusal:
            refusals.append(refusal)
    if not results:
        raise refusals[-1]
    return min(results, key=lambda result: round(result.objective, 6))
