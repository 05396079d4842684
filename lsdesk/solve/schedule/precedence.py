"""When an op's units are there, and which op brings the last of them."""

import math

from lsdesk.solve.native.kernel import NONE, TINY, inline, kernel
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.solution import Solution, Times


@inline
def ready_time(data: ProblemData, solution: Solution, times: Times, op: int) -> tuple[float, int]:
    """Infinite if the ops before it in the sequence do not make enough."""
    row = data.ops[op]
    if row.is_pooled:
        return _pooled_ready_time(data, solution, times, op)
    ready, cause = row.release, NONE
    for index in range(row.first_input, row.first_input + row.inputs):
        source = op + data.arcs[index].shift
        if times.arrival[source] >= ready:
            ready, cause = times.arrival[source], source
    return ready, cause


@kernel
def _pooled_ready_time(data: ProblemData, solution: Solution, times: Times, op: int) -> tuple[float, int]:
    """Sublots draw their units in the order of the sequence, and take those that arrive first."""
    row, place = data.ops[op], solution.place[op]
    slots, drawn = data.orders[row.order].slots, solution.size[op]
    times.work[0] += slots * slots // 8
    for sibling in range(op - row.slot, op - row.slot + slots):
        drawn += solution.size[sibling] * (solution.place[sibling] < place)
    ready, cause, index = row.release, NONE, int(row.first_input)
    while index < row.first_input + row.inputs:
        arc = data.arcs[index]
        if arc.is_direct and times.arrival[op + arc.shift] >= ready:
            ready, cause = times.arrival[op + arc.shift], op + arc.shift
        while not arc.is_direct and ready < math.inf:
            units, next_arrival, bringer = _arrived(data, solution, times, index, place, ready)
            if units >= min(drawn * arc.rate, arc.most) - TINY:
                break
            ready, cause = next_arrival, bringer
        index += arc.arcs
    return ready, cause


@inline
def _arrived(
    data: ProblemData, solution: Solution, times: Times, first: int, place: int, moment: float
) -> tuple[float, float, int]:
    """What the ops before `place` have brought a demand by `moment`; and the next arrival, with its op."""
    total, share, next_arrival, bringer = 0.0, 0.0, math.inf, NONE
    for index in range(first, first + data.arcs[first].arcs):
        arc = data.arcs[index]
        made = -arc.before if arc.at <= moment else 0.0
        if moment < arc.at < next_arrival:
            next_arrival, bringer = arc.at, NONE
        for source in range(arc.first_op, arc.first_op + arc.slots):
            size, arrival = solution.size[source] * (solution.place[source] < place), times.arrival[source]
            is_next = (size > 0) & (moment < arrival) & (arrival < next_arrival)  # branches here would be mispredicted
            made += size * (arrival <= moment)
            next_arrival, bringer = arrival if is_next else next_arrival, source if is_next else bringer
        made = min(share if arc.is_joint else arc.units, max(0.0, made))
        total, share = total + made - share * arc.is_joint, made
    return total, next_arrival, bringer
