"""Puts new operations into the gaps of a plan: where a machine and its crews and tools are all free."""

import math
from bisect import insort
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from lsdesk.model.plan import Key, Plan
from lsdesk.model.shop import Pin, Shop
from lsdesk.solve.native.kernel import NONE
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.postponing import Window, before, fits, keeps_setup, place_again
from lsdesk.solve.schedule.precedence import ready_time
from lsdesk.solve.schedule.setups import run_time
from lsdesk.solve.schedule.solution import Solution, Times
from lsdesk.solve.schedule.timing import Timing

_ANY_TIME = Window(math.inf, math.inf, math.inf, 0.0, 0.0)


def in_gaps(
    shop: Shop, plan: Plan, new: Sequence[Key], deadlines: Mapping[str, float], kept: Collection[Key], *, passes: bool
) -> Plan | None:
    """`plan` has the `new` operations behind all others, in turn. The result may break a rule on sequence.

    The others, but for the `kept` ones, are first held back as far as the `deadlines` allow, which opens gaps.
    """
    far = 2 * max([*deadlines.values(), *(op.end for op in plan.operations)])
    pins = (*shop.pins, *(Pin(*key, None, None, far) for key in new))  # out of everyone's way
    timing = Timing(shop.with_pins(shop.problem, pins), plan)
    if not (decoder := timing.postponing(deadlines, dict.fromkeys(kept, 0.0), passes=passes)):
        return None
    data, solution, times = timing.encoding.data, timing.solution, decoder.times
    waiting, queues = set(map(timing.encoding.op, new)), defaultdict(list)
    rows = [row._replace(pinned_start=-1) if op in waiting else row for op, row in enumerate(data.ops)]
    data, ops = data._replace(ops=rows), solution.sequence[solution.size[solution.sequence] > 0].tolist()
    for op in sorted((op for op in ops if op not in waiting), key=times.end.__getitem__):
        queues[data.modes[times.mode[op]].machine].append(op)
    if not all(_insert(data, solution, times, queues, op) for op in ops if op in waiting):
        return None
    return decoder.plan(solution, renumbers=False, moments=decoder.moments(solution, is_timed=True))


def _insert(data: ProblemData, solution: Solution, times: Times, queues: Mapping[int, list[int]], op: int) -> bool:
    """Into the gap, on any of its machines, in which it ends first."""
    task, ready = data.tasks[data.ops[op].task], ready_time(data, solution, times, op)[0]
    best = math.inf, NONE, NONE, NONE
    for mode in range(task.first_mode, task.first_mode + task.modes):
        times.mode[op], machine = mode, data.modes[mode].machine
        queue = [] if data.machines[machine].is_unlimited else queues[machine]
        run = run_time(data, mode, solution.size[op])
        for ahead, behind in zip([times.begun[machine], *queue], [*queue, NONE], strict=True):
            gap, times.previous[op] = before(data, times, behind, _ANY_TIME._replace(end=best[0])), ahead
            has_room = max(ready, 0.0 if ahead == NONE else times.end[ahead]) + run <= gap.end
            is_open = has_room and (behind == NONE or keeps_setup(data, times, behind, op))
            if is_open and fits(data, solution, times, op, ready, gap):
                best = times.end[op], mode, ahead, behind
                break
    end, mode, ahead, behind = best
    if end < math.inf:
        times.mode[op], times.previous[op] = mode, ahead
        place_again(data, solution, times, op, ready)
        insort(queues[data.modes[mode].machine], op, key=times.end.__getitem__)
        if behind != NONE:
            times.previous[behind] = op
    return end < math.inf
