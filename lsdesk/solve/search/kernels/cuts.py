"""The best fractional sizes for a draft's machines and sequence, fast enough to follow every move in a small shop.

The objective is convex in the sizes, and each timing gives a plane under it: the one of its critical paths. This is
Kelley's cutting-plane method (1960), with one pivot of the dual simplex method for each plane.
"""

import math
from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.plant import COMPLETION, MAKESPAN, Plant
from lsdesk.solve.search.kernels.scoring import Score, evaluate
from lsdesk.solve.search.kernels.state import Draft, Edit, Times, note_places, touch

SMALLEST = 2e-6  # a sublot that is left with next to nothing still has a size


class Simplex(NamedTuple):
    """Unknown 0 is the objective, and the others are the sizes in use. As many rows as that are binding."""

    unknown: Ints  # per op
    owner: Ints  # per unknown: its op at the first step
    inverse: Floats  # of the binding rows, row by row
    price: Floats  # per binding row; infinite for an equation, which never gives way
    point: Floats
    normal: Floats  # of the row that enters
    share: Floats  # that row in terms of the binding ones


@kernel
def best_sizes(plant: Plant, draft: Draft, times: Times, edit: Edit, simplex: Simplex, limit: float) -> Score:
    """Writes the best sizes into the draft, and scores it; an infinite fault if they cannot get under `limit`."""
    evaluate(plant, draft, times, 0)
    for op in draft.sequence:
        draft.choice[op] = times.option[op] if draft.size[op] else draft.choice[op]
        touch(edit, op)
    note_places(edit, 0, len(draft.sequence) - 1)
    count = _first_corner(plant, draft, simplex)
    for _ in range(12 * count):
        if simplex.point[0] > limit + TINY:
            break
        shortfall = _broken_limit(plant, simplex, count)
        if not shortfall:
            for op in draft.sequence:
                draft.size[op] = max(SMALLEST, simplex.point[simplex.unknown[op]]) if draft.size[op] else 0.0
            score = evaluate(plant, draft, times, 0)
            shortfall = score.objective - simplex.point[0]
            if shortfall <= 1e-9 * score.objective:
                return score
            _plane(plant, times, simplex, score)
        times.work[0] += count * count // 16
        if not _pivot(simplex, count, shortfall):
            break
    return Score(math.inf, math.inf, math.inf, math.inf)


@inline
def _first_corner(plant: Plant, draft: Draft, simplex: Simplex) -> int:
    """All sublots at their least but the first of each order, which takes the rest. Returns the number of unknowns."""
    count = 1
    for order in plant.orders:
        first = plant.tasks[order.first_task].first_op
        for op in range(first, first + order.slots):
            for same in range(op, first + order.tasks * order.slots, order.slots):
                simplex.unknown[same] = count
            simplex.owner[count] = op
            count += draft.size[op] > 0
    for entry in range(count * count):
        simplex.inverse[entry] = 0.0
    simplex.inverse[0], simplex.price[0], simplex.point[0], taker = 1.0, 1.0, 0.0, 0
    for unknown in range(1, count):
        index = plant.ops[simplex.owner[unknown]].order
        simplex.inverse[unknown * count + unknown] = 1.0
        if not taker or plant.ops[simplex.owner[taker]].order != index:
            taker, simplex.price[unknown], simplex.point[unknown] = unknown, math.inf, plant.orders[index].need
        else:
            # Prices that are tiny and all different keep the method from cycling.
            simplex.price[unknown] = 1e-10 * (1 + unknown / count)
            simplex.point[unknown] = max(SMALLEST, plant.orders[index].min_size)
            simplex.point[taker] -= simplex.point[unknown]
            simplex.inverse[taker * count + unknown] = -1.0
    return count


@inline
def _broken_limit(plant: Plant, simplex: Simplex, count: int) -> float:
    """Makes the size limit that is broken most the row to enter, and returns by how much; 0 if none is."""
    worst, culprit, sign = 1e-9, 0, 0.0
    for unknown in range(count):
        simplex.normal[unknown] = 0.0
    for unknown in range(1, count):
        order, size = plant.orders[plant.ops[simplex.owner[unknown]].order], simplex.point[unknown]
        under, over = max(SMALLEST, order.min_size) - size, size - order.max_size
        if max(under, over) > worst:
            worst, culprit, sign = max(under, over), unknown, 1.0 if under > over else -1.0
    simplex.normal[culprit] = sign
    return worst if culprit else 0.0


@inline
def _plane(plant: Plant, times: Times, simplex: Simplex, score: Score) -> None:
    """Makes the row to enter say that the objective grows with the sizes on the critical paths."""
    simplex.normal[0], goal = 1.0, plant.rules.goal
    for index in range(len(plant.orders)):
        order, done = plant.orders[index], times.completion[index]
        weight = order.weight / plant.rules.total_weight if goal == COMPLETION else order.weight * (done > order.due)
        weight = 1.0 * (done == score.makespan) if goal == MAKESPAN else weight
        op = times.closer[index] if weight else NONE
        while op != NONE:
            simplex.normal[simplex.unknown[op]] -= weight * plant.options[times.option[op]].unit_time
            op = times.cause[op]
        if weight and goal == MAKESPAN:
            return


@inline
def _pivot(simplex: Simplex, count: int, shortfall: float) -> bool:
    inverse, share = simplex.inverse, simplex.share
    for row in range(count):
        share[row] = 0.0
    for unknown in range(count):
        if simplex.normal[unknown]:
            for row in range(count):
                share[row] += simplex.normal[unknown] * inverse[unknown * count + row]
    leaving, ratio = NONE, math.inf
    for row in range(count):
        if share[row] > 1e-8 and simplex.price[row] < ratio * share[row]:
            leaving, ratio = row, simplex.price[row] / share[row]
    if leaving == NONE:
        return False
    for row in range(count):
        simplex.price[row] = max(0.0, simplex.price[row] - ratio * share[row])
    simplex.price[leaving] = ratio
    for unknown in range(count):
        step = inverse[unknown * count + leaving] / share[leaving]
        simplex.point[unknown] += step * shortfall
        for row in range(count):
            inverse[unknown * count + row] -= step * share[row]
        inverse[unknown * count + leaving] = step
    return True
