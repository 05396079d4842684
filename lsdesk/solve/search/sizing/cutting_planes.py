"""The best fractional sizes for a solution's machines and sequence, fast enough to follow every move in a small shop.

The objective is convex in the sizes, and each timing gives a plane under it: the one of its critical paths. This is
Kelley's cutting-plane method (1960), with one pivot of the dual simplex method for each plane.
"""

import math
from typing import NamedTuple

from lsdesk.model.features import JOB_SHOP, Feature
from lsdesk.solve.native.kernel import NONE, TINY, Floats, Ints, inline, kernel
from lsdesk.solve.schedule.data import COMPLETION, MAKESPAN, ProblemData
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.objective import Score, evaluate, hopeless
from lsdesk.solve.schedule.solution import Edit, Solution, Times, note_places, touch

SUPPORTED = JOB_SHOP.union(  # under these the objective is convex in the sizes
    {Feature.COMPLETION, Feature.TARDINESS, Feature.SAME_SEQUENCE, Feature.NO_INTERMINGLING, Feature.TOTAL_SUBLOTS}
)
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


def can_cut(encoding: Encoding, most_sizes: int) -> bool:
    is_split, sizes = len(encoding.packed.ops) > len(encoding.tasks), encoding.table("orders")["slots"].sum()
    return encoding.features <= SUPPORTED and not encoding.packed.rules.whole and is_split and bool(sizes <= most_sizes)


@kernel
def best_sizes(
    data: ProblemData, solution: Solution, times: Times, edit: Edit, simplex: Simplex, limit: float
) -> Score:
    """Writes the best sizes into the solution and scores it: an infinite violation if they miss `limit`."""
    evaluate(data, solution, times, 0)
    for op in solution.sequence:
        solution.choice[op] = times.mode[op] if solution.size[op] else solution.choice[op]
        touch(edit, op)
    note_places(edit, 0, len(solution.sequence) - 1)
    count = _first_corner(data, solution, simplex)
    for _ in range(12 * count):
        if simplex.point[0] > limit + TINY:
            break
        shortfall = _broken_limit(data, simplex, count)
        if not shortfall:
            for op in solution.sequence:
                solution.size[op] = max(SMALLEST, simplex.point[simplex.unknown[op]]) if solution.size[op] else 0.0
            score = evaluate(data, solution, times, 0)
            shortfall = score.objective - simplex.point[0]
            if shortfall <= 1e-9 * score.objective:
                return score
            _plane(data, times, simplex, score)
        times.work[0] += count * count // 16
        if not _pivot(simplex, count, shortfall):
            break
    return hopeless()


@inline
def _first_corner(data: ProblemData, solution: Solution, simplex: Simplex) -> int:
    """All sublots at their least but the first of each order, which takes the rest. Returns the number of unknowns."""
    count = 1
    for order in data.orders:
        first = data.tasks[order.first_task].first_op
        for op in range(first, first + order.slots):
            for same in range(op, first + order.tasks * order.slots, order.slots):
                simplex.unknown[same] = count
            simplex.owner[count] = op
            count += solution.size[op] > 0
    for entry in range(count * count):
        simplex.inverse[entry] = 0.0
    simplex.inverse[0], simplex.price[0], simplex.point[0], taker = 1.0, 1.0, 0.0, 0
    for unknown in range(1, count):
        index = data.ops[simplex.owner[unknown]].order
        simplex.inverse[unknown * count + unknown] = 1.0
        if not taker or data.ops[simplex.owner[taker]].order != index:
            taker, simplex.price[unknown], simplex.point[unknown] = (
                unknown,
                math.inf,
                data.tasks[data.orders[index].first_task].need,
            )
        else:
            # Prices that are tiny and all different keep the method from cycling.
            simplex.price[unknown] = 1e-10 * (1 + unknown / count)
            simplex.point[unknown] = max(SMALLEST, data.orders[index].min_size)
            simplex.point[taker] -= simplex.point[unknown]
            simplex.inverse[taker * count + unknown] = -1.0
    return count


@inline
def _broken_limit(data: ProblemData, simplex: Simplex, count: int) -> float:
    """Makes the size limit that is broken most the row to enter, and returns by how much; 0 if none is."""
    worst, culprit, sign = 1e-9, 0, 0.0
    for unknown in range(count):
        simplex.normal[unknown] = 0.0
    for unknown in range(1, count):
        order, size = data.orders[data.ops[simplex.owner[unknown]].order], simplex.point[unknown]
        under, over = max(SMALLEST, order.min_size) - size, size - order.max_size
        if max(under, over) > worst:
            worst, culprit, sign = max(under, over), unknown, 1.0 if under > over else -1.0
    simplex.normal[culprit] = sign
    return worst if culprit else 0.0


@inline
def _plane(data: ProblemData, times: Times, simplex: Simplex, score: Score) -> None:
    """Makes the row to enter say that the objective grows with the sizes on the critical paths."""
    simplex.normal[0], goal = 1.0, data.rules.goal
    for index in range(len(data.orders)):
        order, done = data.orders[index], times.completion[index]
        weight = order.weight / data.rules.total_weight if goal == COMPLETION else order.weight * (done > order.due)
        weight = 1.0 * (done == score.makespan) if goal == MAKESPAN else weight
        op = times.closer[index] if weight else NONE
        while op != NONE:
            simplex.normal[simplex.unknown[op]] -= weight * data.modes[times.mode[op]].unit_time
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
