"""The best sublots for one lot alone.

It is worked out for the mirrored shop, in which the parallel machines come first; the other is the same backwards.
The single machine starts after a *head* and then never waits, so the makespan is the head plus its work. Each
sublot is as large as a parallel machine can finish by the time the single machine wants it.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from lsdesk.solve.special.two_stage.line import Lot

_ROUNDING = 1e-10
_NEAR_COUNTS = 3  # on either side of the best count for fractional sizes
_HALVINGS = 48


class Sublot(NamedTuple):
    size: float
    lane: int  # which of the parallel machines


def closed_form_heads(lot: Lot) -> dict[int, float]:
    """For each allowed count, the least head with fractional sizes. No plan with consistent sublots has less.

    The first i sublots lie on at most m machines, each done by the time its last one is wanted. So their work is
    at most the sum of the last m such times, and taking the machines in rotation attains that. The units done are
    thus `slope * head + offset`, and the head follows from the lot's size.
    """
    sizing, single, parallel = lot.order.sizing, lot.single, lot.parallel
    slope, offset = 0.0, 0.0
    wanted: list[tuple[float, float]] = []  # the slope and offset of each sublot's time
    heads = dict.fromkeys(sizing.counts, _shortest_head(lot))
    for count in range(1, sizing.counts[-1] + 1):
        wanted.append((1 + single.unit_time * slope, single.unit_time * offset + single.sublot_time * (count - 1)))
        slopes, offsets = zip(*wanted[-lot.lanes :], strict=True)
        slope, offset = (
            sum(slopes) / parallel.unit_time,
            (sum(offsets) - count * parallel.sublot_time) / parallel.unit_time,
        )
        if not math.isfinite(slope + offset):
            break
        if count in heads:
            heads[count] = max(heads[count], (sizing.need - offset) / slope)
    return heads


def best_split(lot: Lot) -> list[Sublot]:
    """Tries the count that is best for fractional sizes, then those near it."""
    heads = closed_form_heads(lot)
    best = min(heads, key=lambda count: heads[count] + lot.single_work(count))
    near = sorted((count for count in heads if abs(count - best) <= _NEAR_COUNTS), key=lambda count: abs(count - best))
    splits = [split(lot, count) for count in near]
    return min(splits, key=lambda each: round(each[0] + lot.single_work(len(each[1])), 9))[1]


def split(lot: Lot, count: int) -> tuple[float, list[Sublot]]:
    """The head and the sublots, in the mirrored shop's order.

    Sizes are rounded down to whole units and into their limits. The repair lengthens the head until all units fit.
    """

    def fits(head: float) -> bool:
        return len(list(_fill(lot, count, head))) == count

    head = _least(fits, closed_form_heads(lot)[count], _longest_head(lot, count))[1]
    return head, list(_fill(lot, count, head))


def least_makespan(lot: Lot) -> float:
    """No plan for this lot alone, with consistent sublots, is shorter."""
    heads = closed_form_heads(lot)
    least = math.inf
    for count in sorted(heads, key=lambda count: heads[count] + lot.single_work(count)):
        if heads[count] + lot.single_work(count) < least:
            least = min(least, _least_head(lot, count, heads[count]) + lot.single_work(count))
    return least + lot.transfer


def least_tail(lot: Lot) -> float:
    """The least time that any of its sublots needs away from the single machine."""
    return _shortest_head(lot) + lot.transfer


def _least_head(lot: Lot, count: int, at_least: float) -> float:
    """The argument of the closed form once more, with whole units and the largest size."""
    sizing = lot.order.sizing

    def may_fit(head: float) -> bool:
        units, wanted = 0.0, []
        for done in range(count):
            wanted.append(head + done * lot.single.sublot_time + units * lot.single.unit_time)
            room = (sum(wanted[-lot.lanes :]) - (done + 1) * lot.parallel.sublot_time) / lot.parallel.unit_time
            units = _round_down(lot, max(0.0, min(room, units + sizing.max_size, sizing.need)))
        return units >= sizing.need * (1 - _ROUNDING)

    return _least(may_fit, at_least, _longest_head(lot, count))[0]


def _fill(lot: Lot, count: int, head: float) -> Iterator[Sublot]:
    """Stops short of `count` sublots if the head is too short."""
    sizing, smallest = lot.order.sizing, _smallest(lot)
    free, wanted, left = [0.0] * lot.lanes, head, float(sizing.need)
    for to_come in reversed(range(count)):
        lane = free.index(min(free))
        room = (wanted - free[lane] - lot.parallel.sublot_time) / lot.parallel.unit_time
        size = _round_down(lot, min(room, sizing.max_size, left - to_come * smallest))
        if size < (smallest if to_come else left) - _ROUNDING * sizing.need / count:
            return
        size = max(smallest, size if to_come else _round_down(lot, left))
        yield Sublot(size, lane)
        free[lane] += lot.parallel.run_time(size)
        wanted += lot.single.run_time(size)
        left -= size


def _least(suffices: Callable[[float], bool], low: float, high: float) -> tuple[float, float]:
    """Two close values between which `suffices` turns true."""
    if suffices(low):
        return low, low
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return low, high


def _round_down(lot: Lot, units: float) -> float:
    return math.floor(units + _ROUNDING) if lot.order.sizing.whole else units


def _smallest(lot: Lot) -> float:
    sizing = lot.order.sizing
    return math.ceil(sizing.min_size) if sizing.whole else sizing.min_size


def _shortest_head(lot: Lot) -> float:
    return lot.parallel.run_time(_smallest(lot))


def _longest_head(lot: Lot, count: int) -> float:
    """Time enough for one parallel machine to make the whole lot first."""
    return (count + 1) * lot.parallel.sublot_time + (lot.order.need + 1) * lot.parallel.unit_time
