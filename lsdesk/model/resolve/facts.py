"""An order as the shop floor has left it. No rule refuses a fact.

A progress row stays a sublot of the plan wherever it can, and all else is only counted. If anything is only counted,
or the sublots break the order's rules, the order is planned from its counts: each step makes its rest, in any sizes.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lsdesk.model.clock import Clock
from lsdesk.model.orders import Order, Record
from lsdesk.model.resolve.counts import Count, Facts, count_steps, facts_by
from lsdesk.model.settings import MOST_SUBLOTS
from lsdesk.model.sizing import SIZE_TOLERANCE, SMALLEST
from lsdesk.model.wording import format_number, format_some

Sizes = Mapping[str, Mapping[int, float]]  # of the begun sublots, by step and number


class _Account(NamedTuple):
    sizes: Sizes
    counted: Mapping[str, float]  # by step: the units that it has made outside those sublots


def with_facts(order: Order, facts: Facts, clock: Clock) -> Order:
    """`order` has all its need, and the steps of its product."""
    by_step, sizing = facts_by("step", facts), order.sizing
    counts = count_steps(order.product.steps, order.need, by_step, clock, whole=sizing.whole)
    most = max(map(sizing.made, sizing.counts), default=order.need) if sizing.kind == "identical" else order.need
    account = _account(order, by_step, counts, most)
    is_counted, has_begun = any(account.counted.values()), bool(facts.progress or facts.bookings)
    fits = not is_counted and _fit_the_rules(order, account.sizes, has_begun=has_begun)
    if not fits and most != order.need:
        account = _account(order, by_step, counts, most := order.need)
    record = _record(order, by_step, counts, account)
    remarks = [*_remarks(order, by_step, counts, most)]
    if not (fits or is_counted or record.scrap or any(row.get("stopped") for row in facts.progress)):
        remarks.append("its begun sublots do not fit its rules on sizes, so each step makes its rest in any sizes.")
    if not fits and order.rules.no_wait:
        remarks.append("it is planned from its counts, so its units may wait between steps although No wait is on.")
    stops = (clock.moment(row["end"]) for row in facts.progress if row.get("stopped") and "end" in row)
    order = order if fits else _from_counts(order, account, has_begun=has_begun)
    return replace(order.held_until(max(stops, default=0)), record=record, remarks=tuple(remarks))


def _account(order: Order, facts: Mapping[str, Facts], counts: Mapping[str, Count], most: float) -> _Account:
    """No step holds more than `most` units. A sublot is as large as what scrap at later steps has left of it."""
    sizes, counted, losses = {}, {}, dict[str, Counter[int]]()
    for name, count in counts.items():  # the last step first
        step, rows = order.product.steps[name], facts[name].progress if name in facts else ()
        lost = losses[name] = Counter()
        for taker in step.feeds if count.lost else ():
            lost |= losses[taker] + _scrap_by_sublot(facts.get(taker, Facts()))
        total = min(count.total, most)
        room = total - min(most, max(0, count.opening - count.lost))
        held: dict[int, float] = {}
        for row in sorted((row for row in rows if "sublot" in row), key=lambda row: row["sublot"]):
            size = round(min(room, row["quantity"] - lost[row["sublot"]]), 9)
            if row["machine"] in step.modes and row["sublot"] <= MOST_SUBLOTS and _is_a_size(order, size):
                held[row["sublot"]], room = size, room - size
        while held and (max(held) - len(held)) * (order.sizing.whole or 2 * SMALLEST) > most - total:
            del held[max(held)]  # too little is left for the sublots before it
        rest = round(total - sum(held.values()), 9)
        sizes[name], counted[name] = held, rest if rest >= SIZE_TOLERANCE or not held else 0
    return _Account(sizes, counted)


def _scrap_by_sublot(facts: Facts) -> Counter[int]:
    return Counter({row["sublot"]: row["scrap"] for row in facts.progress if "sublot" in row and "scrap" in row})


def _is_a_size(order: Order, size: float) -> bool:
    return SMALLEST <= size <= order.sizing.max_size + SIZE_TOLERANCE and (not order.sizing.whole or size == int(size))


def _fit_the_rules(order: Order, sizes: Sizes, *, has_begun: bool) -> bool:
    if not any(sizes.values()):
        return not (has_begun and order.need and not order.sizing.counts)
    if order.sizing.kind == "variable":
        return all(order.sizing.around(given) for given in sizes.values() if given)
    given = {number: size for each in sizes.values() for number, size in each.items()}
    return bool(order.sizing.around(given)) and all(
        abs(size - given[number]) <= SIZE_TOLERANCE and all(number in sizes[feeder] for feeder in step.after)
        for step in order.steps.values()
        for number, size in sizes[step.name].items()
    )


def _from_counts(order: Order, account: _Account, *, has_begun: bool) -> Order:
    """One that has begun gets as many sublots as it takes."""
    left = {name: rest for name in order.steps if (rest := order.need - account.counted[name]) >= SMALLEST}
    steps = {
        name: replace(step, after=_among(step.after, left), feeds=_among(step.feeds, left))
        for name, step in order.steps.items()
        if name in left
    }
    sizing, need = order.sizing, max(left.values(), default=0)
    largest = max(1, math.floor(sizing.max_size)) if sizing.whole and sizing.max_size < math.inf else sizing.max_size

    def fewest(name: str) -> int:
        rest = left[name] - sum(account.sizes[name].values())
        more = max(1, math.ceil(rest / largest)) if rest >= SIZE_TOLERANCE else 0
        return max([len(account.sizes[name]) + more, *account.sizes[name]])

    most = max([sizing.max_count, *(fewest(name) for name in left if has_begun)])
    sizing = replace(sizing, need=need, kind="variable", min_count=1, max_count=most, min_size=SMALLEST, pack=0)
    return replace(order, sizing=sizing, steps=steps, finished=order.need - need, left=left)


def _among(steps: Sequence[str], left: Mapping[str, float]) -> tuple[str, ...]:
    return tuple(step for step in steps if step in left)


def _record(order: Order, facts: Mapping[str, Facts], counts: Mapping[str, Count], account: _Account) -> Record:
    unrecorded, unstated = {}, {}
    for name, count in counts.items():
        rows = facts[name].progress if name in facts else ()
        recorded = count.opening + sum(row["quantity"] + row.get("scrap", 0) for row in rows)
        if (units := min(count.total, order.need) + count.lost + count.scrap - recorded) >= SIZE_TOLERANCE:
            unrecorded[name] = round(units, 9)
        unstated[name] = max(0, account.counted[name] - count.stated)
    scrap = {name: count.lost + count.scrap for name, count in counts.items() if count.lost or count.scrap}
    missing = max((order.need - counts[name].total for name in scrap), default=0)
    return Record(account.sizes, unrecorded, unstated, scrap, max(0, missing))


def _remarks(order: Order, facts: Mapping[str, Facts], counts: Mapping[str, Count], most: float) -> Iterator[str]:
    if not any(each.bookings or each.progress for each in facts.values()):
        return
    made = {name: count.own for name, count in counts.items() if count.own > max(most, count.stated) + SIZE_TOLERANCE}
    if made:
        name = max(made, key=made.__getitem__)
        yield f"step {name} has made {format_number(made[name])} units, and {format_number(order.need)} are needed."
    skipped = [name for name in order.steps if min(counts[name].total, most) > counts[name].own + SIZE_TOLERANCE]
    if skipped := [name for name in skipped if counts[name].total > counts[name].stated]:
        yield f"a later step has more units than step {format_some(skipped)} has on record. They count as done there."
    for name, step in order.product.steps.items():
        for machine in dict.fromkeys(row["machine"] for row in facts.get(name, Facts()).progress):
            if machine not in step.modes:
                yield f"step {name} ran on {machine}, which its routing lacks. That work counts, but has no bar."
