"""When an op's units are there, and which op brings the last of them."""

import math

from lsdesk.solve.native.kernel import NONE, TINY, inline, kernel
from lsdesk.solve.schedule.data import ArcRow, ProblemData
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


@inline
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
        if not arc.is_direct:
            wanted = min(drawn * arc.rate, arc.most) - TINY
            if arc.arcs == 1 and arc.at <= ready and 0 < wanted <= arc.units and wanted + arc.before > 0:
                moment, bringer = _supplied_by_one(solution, times, arc, place, wanted + arc.before)
            else:
                moment, bringer = _supplied(data, solution, times, index, place, wanted, ready)
            if moment > ready:
                ready, cause = moment, bringer
        index += arc.arcs
    return ready, cause


@inline
def _supplied_by_one(solution: Solution, times: Times, arc: ArcRow, place: int, wanted: float) -> tuple[float, int]:
    """As `_supplied`, and quicker, where one task brings all: the usual case with variable sublots."""
    moment, bringer = math.inf, NONE
    for source in range(arc.first_op, arc.first_op + arc.slots):
        if solution.size[source] and solution.place[source] < place and times.arrival[source] < moment:
            units = 0.0
            for other in range(arc.first_op, arc.first_op + arc.slots):
                if solution.place[other] < place and times.arrival[other] <= times.arrival[source]:
                    units += solution.size[other]
            if units >= wanted:
                moment, bringer = times.arrival[source], source
    return moment, bringer


@kernel
def _supplied(
    data: ProblemData, solution: Solution, times: Times, first: int, place: int, wanted: float, moment: float
) -> tuple[float, int]:
    """When, from `moment` on, a demand has so many units; and the op that brings the last."""
    bringer = NONE
    while moment < math.inf:
        units, next_arrival, next_bringer = _arrived(data, solution, times, first, place, moment)
        if units >= wanted:
            break
        moment, bringer = next_arrival, next_bringer
    return moment, bringer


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
            if solution.size[source] and solution.place[source] < place:
                if times.arrival[source] <= moment:
                    made += solution.size[source]
                elif times.arrival[source] < next_arrival:
                    next_arrival, bringer = times.arrival[source], source
        made = min(share if arc.is_joint else arc.units, max(0.0, made))
        total, share = total + made - share * arc.is_joint, made
    return total, next_arrival, bringer
