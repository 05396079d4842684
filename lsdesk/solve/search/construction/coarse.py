"""A coarse model of splitting: each step is one op, and the overlap that sublots bring is a negative transfer time.

It has as few ops as the unsplit shop and is as quick to search, yet it wants much the same sequence as the split one.
"""

import math
from dataclasses import replace

import numpy as np

from lsdesk.solve.schedule.data import COMPLETION, MAKESPAN, ProblemData
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding, encode
from lsdesk.solve.schedule.sequencing import make_solution
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.construction.priority_rules import even_split


def can_coarsen(fine: Encoding) -> bool:
    data, rules = fine.data, fine.data.rules
    return (
        rules.goal in (MAKESPAN, COMPLETION)
        and not (rules.same_sequence or rules.holds_back or rules.tallies or rules.total_sublots)
        and not any(order.is_pinned for order in data.orders)
        and all(order.sizing.counts[0] == 1 for order in fine.orders)
        and len(data.ops) > 1.5 * len(data.tasks)
    )


def coarsened(fine: Encoding) -> Encoding:
    coarse = encode(fine.shop, most_sublots=1)
    overlaps = _overlaps(fine.data)
    modes = [
        mode._replace(transfer_time=mode.transfer_time - overlap)
        for mode, overlap in zip(coarse.data.modes, overlaps, strict=True)
    ]
    return replace(coarse, data=coarse.data._replace(modes=modes))


def _overlaps(data: ProblemData) -> list[float]:
    """For each mode, how long the next step can run beside it in even sublots; the least over a product's orders."""
    overlaps = [math.inf] * len(data.modes)
    for task in data.tasks:
        order = data.orders[task.order]
        feds = [data.tasks[fed] for fed in data.links[task.first_fed : task.first_fed + task.feds]]
        paces = [data.modes[fed.first_mode + each].unit_time for fed in feds for each in range(fed.modes)]
        for mode in range(task.first_mode, task.first_mode + task.modes):
            pace = min(min(paces, default=0.0), data.modes[mode].unit_time)
            overlaps[mode] = min(overlaps[mode], pace * order.need * (1 - 1 / order.slots))
    return overlaps


def refined(coarse: Decoder, solution: Solution, fine: Encoding, count: int) -> Solution:
    """Spreads up to `count` even sublots over the time of each step of a coarse solution."""
    tasks, slots = fine.packed_ops["task"], fine.packed_ops["slot"]
    _, start, end = coarse.moments(solution)[tasks].T
    size = even_split(fine, count)
    counts = np.bincount(tasks, size > 0)[tasks]
    return make_solution(fine, size, coarse.times.mode[tasks], start + (end - start) * np.minimum(1, slots / counts))
