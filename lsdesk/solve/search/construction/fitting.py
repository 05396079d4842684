"""Between two pinned starts, a machine that may never idle needs work that fits exactly. This fits the sizes to it."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from lsdesk.solve.native.kernel import TINY, Ints, ints
from lsdesk.solve.schedule.data import CONSISTENT, NEVER_IDLE, VARIABLE
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.solution import Solution, copied

_REACH = 100  # grains that a transfer moves, at most
_MOST_TRANSFERS = 12  # that are tried in pairs


class _Transfer(NamedTuple):
    """Of units from one sublot to a sibling, at each step that has to keep their sizes."""

    givers: Ints
    takers: Ints
    slope: float  # the work between the pins that a unit adds
    grain: float
    least: float  # like the next, what the limits allow
    most: float


_NO_TRANSFER = _Transfer(ints(0), ints(0), 0.0, 0.0, 0.0, 0.0)


def is_pinned_twice(decoder: Decoder, solution: Solution) -> bool:
    return any(_windows(decoder, solution))


def fitted_between_pins(decoder: Decoder, solution: Solution) -> Solution:
    """A copy in which the fewest units have moved to another sublot, wherever two such transfers make the work fit."""
    solution = copied(solution)
    for window, missing in list(_windows(decoder, solution)):
        transfers = list(_transfers(decoder, solution, window))[:_MOST_TRANSFERS]
        fits = [
            (abs(first) + abs(second), (one, first), (two, second))
            for one, two in combinations([_NO_TRANSFER, *transfers], 2)
            if not np.intersect1d([one.givers, one.takers], [two.givers, two.takers]).size
            for first, second in _solutions(one, two, missing)
        ]
        for transfer, amount in min(fits, key=lambda fit: fit[0])[1:] if fits else ():
            solution.size[transfer.givers] -= amount
            solution.size[transfer.takers] += amount
    return solution


def _windows(decoder: Decoder, solution: Solution) -> Iterator[tuple[list[int], float]]:
    """The ops from one pinned start up to the next on such a machine, and the work that they lack, if any."""
    encoding, data = decoder.encoding, decoder.encoding.data
    if not data.rules.never_idle or decoder.score(solution).violation == np.inf:
        return
    times, pinned = decoder.times, encoding.table("ops")["pinned_start"]
    used = solution.sequence[solution.size[solution.sequence] > 0]
    machines = encoding.table("modes")["machine"][times.mode[used]]
    for index, machine in enumerate(encoding.shop.machines.values()):
        queue = used[machines == index] if data.machines[index].no_idle == NEVER_IDLE else used[:0]
        for first, last in pairwise(np.flatnonzero(pinned[queue] >= 0)):
            window, room = queue[first:last], machine.calendar.working_time(*pinned[queue[[first, last]]])
            work = times.worked_end[window] - times.worked_start[window] + times.setup[queue[first + 1 : last + 1]]
            if abs(room - work.sum()) > TINY:
                yield window.tolist(), float(room - work.sum())


def _transfers(decoder: Decoder, solution: Solution, window: list[int]) -> Iterator[_Transfer]:
    encoding, data = decoder.encoding, decoder.encoding.data
    rates = np.zeros(len(solution.size))
    rates[window] = encoding.table("modes")["unit_time"][decoder.modes[window]]
    for task in dict.fromkeys(data.ops[op].task for op in window):
        order = data.orders[data.tasks[task].order]
        sublots = [ops for ops in _sublots(encoding, task) if solution.size[ops].all()]
        for givers, takers in combinations(sublots if order.sublots >= CONSISTENT else (), 2):
            giver, taker = solution.size[givers[0]], solution.size[takers[0]]
            least = max(order.min_size - taker, giver - order.max_size)
            most = min(giver - order.min_size, order.max_size - taker)
            if abs(slope := float(rates[takers].sum() - rates[givers].sum())) > TINY:
                yield _Transfer(givers, takers, slope, order.grain, least, most)


def _sublots(encoding: Encoding, task: int) -> list[Ints]:
    """For each slot that is neither begun nor sized by a pin, the ops that share the size of the task's own."""
    data, pinned = encoding.data, encoding.table("ops")["pinned_size"]
    order = data.orders[data.tasks[task].order]
    tasks = [task] if order.sublots == VARIABLE else range(order.first_task, order.first_task + order.tasks)
    firsts = np.array([data.tasks[each].first_op for each in tasks])
    return [firsts + slot for slot in range(order.slots) if (pinned[firsts + slot] < 0).all()]


def _solutions(one: _Transfer, two: _Transfer, missing: float) -> Iterator[tuple[float, float]]:
    """The amounts of both that add the `missing` work."""
    first = np.arange(-_REACH, _REACH + 1.0) * one.grain if one.grain else np.zeros(1)
    second = (missing - one.slope * first) / two.slope
    rounded = (second / two.grain).round() * two.grain if two.grain else second
    fits = (abs(second - rounded) < TINY) & (one.least <= first) & (first <= one.most)
    fits &= (two.least <= rounded) & (rounded <= two.most)
    return zip(first[fits].tolist(), rounded[fits].tolist(), strict=True)
