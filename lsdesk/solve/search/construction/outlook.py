"""Judges a solution that is dispatched only up to a horizon."""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, Floats, entry, inline
from lsdesk.solve.schedule.calendars import worked_at
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.objective import complete
from lsdesk.solve.schedule.solution import Solution, Times


class Outlook(NamedTuple):
    latest_start: Floats  # per task, in the working time of the next
    pacemaker: int
    unit_work: Floats  # per task: what one unit takes of crews, at least
    behind: Floats  # per order, written here: by how much it is late, or behind its latest starts
    doubt: float  # by so much an order that is not complete may be off
    work_cost: float  # of the crews' work that is left: it makes the orders beyond the horizon late


@entry
def expected_lateness(data: ProblemData, solution: Solution, times: Times, outlook: Outlook, horizon: float) -> float:
    total, pacemaker = 0.0, data.machines[outlook.pacemaker]
    for index in range(len(data.orders)):
        order, behind = data.orders[index], -math.inf
        first = data.tasks[order.first_task].first_op
        for op in range(first, first + order.tasks * order.slots):
            if not solution.size[op] or solution.place[op] == NONE:
                continue
            work = outlook.work_cost * outlook.unit_work[data.ops[op].task] * solution.size[op]
            total += work * _share_left(data, solution, times, op, horizon)
            if solution.place[op] == len(solution.sequence):
                source = op - order.slots
                is_fed = source >= first and solution.size[source] and solution.place[source] < solution.place[op]
                start = max(horizon, order.release, times.arrival[source] if is_fed else 0.0)
                behind = max(behind, worked_at(data.spans, pacemaker, start) - outlook.latest_start[data.ops[op].task])
        if behind == -math.inf:
            behind = complete(data, solution, times, index) - order.due
        else:
            total += order.weight * outlook.doubt * math.log(1 + math.exp(-abs(behind) / outlook.doubt))
        outlook.behind[index] = max(0.0, behind)
        total += order.weight * outlook.behind[index]
    return total


@inline
def _share_left(data: ProblemData, solution: Solution, times: Times, op: int, horizon: float) -> float:
    if solution.place[op] == len(solution.sequence):
        return 1.0
    if times.end[op] <= horizon:
        return 0.0
    left = times.worked_end[op] - worked_at(data.spans, data.machines[data.modes[times.mode[op]].machine], horizon)
    return float(min(1.0, left / max(1e-9, times.worked_end[op] - times.worked_start[op])))
