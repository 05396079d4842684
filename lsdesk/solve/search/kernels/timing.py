"""From a draft to times: each op in turn, as early as it can run.

No-wait and no-idle rules also bind an op to later ones. Where such a gap opens, the earlier op is held back
and timing resumes from it, which is Bellman and Ford's longest path with the work done near the fault.
"""

import math

from lsdesk.solve.search.kernels import NONE, TINY, inline, kernel
from lsdesk.solve.search.kernels.placing import best_option, place_op, supply, worked_begin
from lsdesk.solve.search.kernels.plant import MAY_IDLE, NEVER_IDLE, NO_IDLE_IN_ORDER, Plant
from lsdesk.solve.search.kernels.state import Draft, Times
from lsdesk.solve.search.kernels.worktime import finish_at, resume_at

_PASSES = 24  # a gap that timing cannot get past with this many times the work of one pass is taken to be for good


@kernel
def time_draft(plant: Plant, draft: Draft, times: Times, first: int, stop: int) -> float:
    """Times the places from `first` to before `stop`. Returns the length of the forbidden gaps that remain."""
    if not plant.rules.holds_back:
        times.work[0] += stop - first
        return 0.0 if _advance(plant, draft, times, first, stop, False) == stop else math.inf
    for op in draft.sequence:
        times.hold[op] = NONE
    place, farthest, effort = 0, NONE, 1
    while True:
        reached = _advance(plant, draft, times, place, len(draft.sequence), effort > 0)
        effort = _PASSES * (len(draft.sequence) + 20) if reached > farthest and effort > 0 else effort
        effort, farthest = effort - (reached - place + 1), max(farthest, reached)
        times.work[0] += 2 * max(0, reached - place) + len(plant.machines)
        if reached == NONE:
            return math.inf
        if reached < len(draft.sequence):
            place = _hold_for(plant, draft, times, draft.sequence[reached])
            continue
        place = _close_idle_gaps(plant, draft, times) if plant.rules.never_idle and effort > 0 else reached
        if place == reached:
            return _gaps(plant, draft, times)


@kernel
def _advance(plant: Plant, draft: Draft, times: Times, first: int, stop: int, heeds_gaps: bool) -> int:
    """Returns the place of the first gap to heed, else `stop`; NONE if an op lacks its units."""
    for machine in range(len(plant.machines)):
        op = times.last[machine] if first else times.begun[machine]
        while op != NONE and times.stamp[op] >= first:
            op = times.previous[op]
        times.last[machine] = op
    for place in range(first, stop):
        op = draft.sequence[place]
        size = draft.size[op]
        if not size:
            continue
        ready, cause = supply(plant, draft, times, op)
        if ready == math.inf:
            return NONE
        option = draft.choice[op]
        if plant.rules.holds_back:
            # An op that is timed again keeps its machine, or the holds would chase a moving target.
            option = option if times.hold[op] == NONE else times.option[op]
            times.hold[op] = max(0.0, times.hold[op])
        if option == NONE:
            option = best_option(plant, times, op, size, ready)
        place_op(plant, times, op, option, size, ready, cause)
        times.stamp[op] = place
        if heeds_gaps and _wait(plant, times, op) + _idle(plant, times, op, NO_IDLE_IN_ORDER) > TINY:
            return place
    return stop


@inline
def _wait(plant: Plant, times: Times, op: int) -> float:
    """The longest that an input of `op` waits against the rules."""
    row, longest = plant.ops[op], 0.0
    if plant.rules.no_wait and row.inputs:
        begin = resume_at(
            plant.spans, plant.machines[plant.options[times.option[op]].machine], worked_begin(plant, times, op)
        )
        for index in range(row.first_input, row.first_input + row.inputs):
            if times.stamp[plant.flows[index]] != NONE:
                longest = max(longest, begin - times.arrival[plant.flows[index]])
    return longest


@inline
def _idle(plant: Plant, times: Times, op: int, strictest: int) -> float:
    """How long the machine idles before `op` against a rule up to `strictest`."""
    rule, previous = plant.machines[plant.options[times.option[op]].machine].no_idle, times.previous[op]
    if rule == MAY_IDLE or rule > strictest or previous == NONE or times.stamp[previous] == NONE:
        return 0.0
    if rule == NO_IDLE_IN_ORDER and plant.ops[previous].task != plant.ops[op].task:
        return 0.0
    idle: float = times.worked_start[op] - times.setup[op] - times.worked_end[previous]
    return idle


@inline
def _hold_for(plant: Plant, draft: Draft, times: Times, op: int) -> int:
    """Holds back the ops that end too early for `op`, and returns the first place that this affects."""
    machine = plant.machines[plant.options[times.option[op]].machine]
    first: int = draft.place[op]
    idle, earlier = _idle(plant, times, op, NO_IDLE_IN_ORDER), times.previous[op]
    while idle > TINY and earlier != NONE and plant.ops[earlier].task == plant.ops[op].task:
        if times.stamp[earlier] != NONE:
            times.hold[earlier] = finish_at(plant.spans, machine, times.worked_end[earlier] + idle)
            first = draft.place[earlier]
        earlier = times.previous[earlier]
    if not plant.rules.no_wait:
        return first
    row, begin = plant.ops[op], resume_at(plant.spans, machine, worked_begin(plant, times, op))
    for index in range(row.first_input, row.first_input + row.inputs):
        source = plant.flows[index]
        wait = begin - times.arrival[source]
        while wait > TINY and times.stamp[source] != NONE:  # the steps before it have to move as well
            times.hold[source] = max(times.hold[source], times.end[source] + wait)
            first = min(first, draft.place[source])
            if not plant.ops[source].inputs:
                break
            source = plant.flows[plant.ops[source].first_input]
    return first


@inline
def _close_idle_gaps(plant: Plant, draft: Draft, times: Times) -> int:
    """Holds back all that runs before a gap on a machine that may never idle; returns the first place affected."""
    first = len(draft.sequence)
    for index in range(len(plant.machines)):
        op, idle = times.last[index], 0.0
        while plant.machines[index].no_idle == NEVER_IDLE and op != NONE and times.stamp[op] != NONE:
            if idle > TINY:
                times.hold[op] = finish_at(plant.spans, plant.machines[index], times.worked_end[op] + idle)
                first = min(first, draft.place[op])
            idle += _idle(plant, times, op, NEVER_IDLE)
            op = times.previous[op]
    return first


@inline
def _gaps(plant: Plant, draft: Draft, times: Times) -> float:
    total = 0.0
    for op in draft.sequence:
        if not draft.size[op]:
            continue
        gap = _wait(plant, times, op) + _idle(plant, times, op, NEVER_IDLE)
        if plant.rules.no_wait:
            machine, begin = plant.machines[plant.options[times.option[op]].machine], worked_begin(plant, times, op)
            gap += times.end[op] - resume_at(plant.spans, machine, begin) - (times.worked_end[op] - begin)
        total += gap if gap > TINY else 0.0
    return total
