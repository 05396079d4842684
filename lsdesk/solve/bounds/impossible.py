"""Reasons for which no plan can exist, where they are plain to see."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import chain

from lsdesk.model.calendar import Calendar
from lsdesk.model.features import FORMAT_1, WORKS, Feature
from lsdesk.model.shop import Order, Shop
from lsdesk.model.wording import format_duration, format_number
from lsdesk.solve.bounds.heads import open_tasks
from lsdesk.solve.bounds.pools import machine_pools
from lsdesk.solve.bounds.setups import Setups

SUPPORTED = FORMAT_1 | WORKS


def why_impossible(shop: Shop) -> str | None:
    reasons = chain(_overloads(shop), _routes_longer_than_a_shift(shop))
    return next(reasons, None) if shop.features <= SUPPORTED else None


def _overloads(shop: Shop) -> Iterator[str]:
    if Feature.CAPACITIES not in shop.features:
        return
    unit = shop.clock.unit
    for pool in sorted(machine_pools(shop, open_tasks(shop, Setups(shop))), key=lambda pool: len(pool.machines)):
        capacity = sum(shop.machines[name].capacity for name in pool.machines)
        load = sum(
            min(task.work(mode) + task.setups[name] for name, mode in task.step.modes.items()) for task in pool.tasks
        )
        if load > capacity + shop.clock.tolerance:
            needs, its = ("needs", "its") if len(pool.machines) == 1 else ("need", "their")
            yield (
                f"{' and '.join(pool.machines)} {needs} {format_number(load)} {unit}, and {its} capacity is "
                f"{format_number(capacity)}. Raise the capacity, or give some of the work another machine."
            )


def _routes_longer_than_a_shift(shop: Shop) -> Iterator[str]:
    clock, begun, longest_shift = shop.clock, {op.order for op in shop.begun.values()}, cache(_longest_shift)
    for order in shop.orders_to_make if shop.settings.no_wait else ():
        modes = [mode for step in order.steps.values() for mode in step.modes.values()]
        calendars = frozenset(shop.machines[mode.machine].calendar for mode in modes)
        shift = longest_shift(calendars, max(mode.transfer_time for mode in modes) + clock.tolerance)
        size = order.need / order.sizing.counts[-1]  # the largest sublot has at least this
        passage = _passage(order, size)
        if order.name not in begun and passage > shift + (len(order.steps) + 1) * clock.tolerance:
            yield (
                f"With no wait, a sublot has to pass its whole route between two breaks. A sublot of order "
                f"{order.name} takes at least {format_duration(clock, passage)}, and its machines work at most "
                f"{format_duration(clock, shift)} at a stretch. Allow it more sublots, or let sublots wait."
            )


def _passage(order: Order, size: float) -> float:
    ends: dict[str, float] = {}
    for step in order.steps.values():
        own = min(mode.run_time(size) + mode.transfer_time * bool(step.feeds) for mode in step.modes.values())
        ends[step.name] = max((ends[feeder] for feeder in step.after), default=0.0) + own
    return max(ends.values())


def _longest_shift(calendars: frozenset[Calendar], bridged: float) -> float:
    """The longest stretch in which one of the calendars works, but for breaks up to `bridged` long."""
    horizon = max(calendar.steady + 2 * calendar.week for calendar in calendars)
    if horizon == math.inf:
        return math.inf
    longest = opens = closes = 0.0
    for begin, end in sorted(span for calendar in calendars for span in calendar.spans_until(horizon)):
        opens = begin if begin > closes + bridged else opens
        closes = max(closes, end)
        longest = max(longest, closes - opens)
    return longest if longest < min(calendar.week for calendar in calendars) else math.inf
