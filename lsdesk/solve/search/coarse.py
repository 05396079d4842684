"""A coarse model of splitting: each step is one op, and the overlap that sublots bring is a negative transfer time.

It has as few ops as the unsplit shop and is as quick to search, yet it wants much the same sequence as the split one.
"""

import math
from dataclasses import replace

import numpy as np

from lsdesk.solve.search.encoding import Encoding, encode
from lsdesk.solve.search.kernels.plant import COMPLETION, MAKESPAN, Plant
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.sequencing import make_draft
from lsdesk.solve.search.starts import even_split
from lsdesk.solve.search.timetable import Timetable


def can_coarsen(fine: Encoding) -> bool:
    plant, rules = fine.plant, fine.plant.rules
    return (
        rules.goal in (MAKESPAN, COMPLETION)
        and not (rules.same_sequence or rules.holds_back or rules.tallies or rules.budget)
        and not any(order.is_pinned for order in plant.orders)
        and all(order.sizing.counts[0] == 1 for order in fine.orders)
        and len(plant.ops) > 1.5 * len(plant.tasks)
    )


def coarsened(fine: Encoding) -> Encoding:
    coarse = encode(fine.shop, most_sublots=1)
    overlaps = _overlaps(fine.plant)
    options = [
        option._replace(transfer_time=option.transfer_time - overlap)
        for option, overlap in zip(coarse.plant.options, overlaps, strict=True)
    ]
    return replace(coarse, plant=coarse.plant._replace(options=options))


def _overlaps(plant: Plant) -> list[float]:
    """For each option, how long the next step can run beside it in even sublots; the least over a product's orders."""
    overlaps = [math.inf] * len(plant.options)
    for task in plant.tasks:
        order = plant.orders[task.order]
        feds = [plant.tasks[fed] for fed in plant.links[task.first_fed : task.first_fed + task.feds]]
        paces = [plant.options[fed.first_option + each].unit_time for fed in feds for each in range(fed.options)]
        for option in range(task.first_option, task.first_option + task.options):
            pace = min(min(paces, default=0.0), plant.options[option].unit_time)
            overlaps[option] = min(overlaps[option], pace * order.need * (1 - 1 / order.slots))
    return overlaps


def refined(coarse: Timetable, draft: Draft, fine: Encoding, count: int) -> Draft:
    """Spreads up to `count` even sublots over the time of each step of a coarse draft."""
    tasks, slots = fine.packed_ops["task"], fine.packed_ops["slot"]
    _, start, end = coarse.moments(draft)[tasks].T
    size = even_split(fine, count)
    counts = np.bincount(tasks, size > 0)[tasks]
    return make_draft(fine, size, coarse.times.option[tasks], start + (end - start) * np.minimum(1, slots / counts))
