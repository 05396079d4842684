"""A start for shops in which nothing may wait: each sublot's whole route goes into the first gaps that hold it."""

import math
from bisect import bisect_right, insort
from collections.abc import Sequence
from typing import NamedTuple

from lsdesk.solve.search.arrays import floats
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.kernels import NONE, TINY, Floats
from lsdesk.solve.search.kernels.plant import OrderRow, Plant
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.sequencing import make_draft
from lsdesk.solve.search.starts import pinned_choices

Busy = list[tuple[float, float]]


class _Visit(NamedTuple):
    op: int
    options: list[int]  # all as quick as each other
    offset: float  # of its setup, from the end of the route
    length: float


def can_fill_gaps(encoding: Encoding) -> bool:
    plant, rules = encoding.plant, encoding.plant.rules
    has_pins = any(order.is_pinned for order in plant.orders)
    return rules.no_wait and not (rules.same_sequence or rules.never_idle or encoding.has_calendars or has_pins)


def gap_filled(encoding: Encoding, size: Floats, ranking: Sequence[int]) -> Draft:
    plant = encoding.plant
    wish, choice = floats(len(plant.ops)), pinned_choices(plant)
    busy: list[Busy] = [[(math.inf, math.inf)] for _ in plant.machines]
    for order in map(plant.orders.__getitem__, ranking):
        first = plant.tasks[order.first_task].first_op
        for slot in (slot for slot in range(order.slots) if size[first + slot]):
            route = _route(plant, order, slot, float(size[first + slot]))
            end = order.release - min(visit.offset for visit in route)
            while (delay := max(_first_gap(plant, busy, visit, end)[0] for visit in route)) > TINY:
                end += delay
            for visit in route:
                option, begin = _first_gap(plant, busy, visit, end)[1], end + visit.offset
                wish[visit.op], choice[visit.op] = begin, option
                insort(busy[plant.options[option].machine], (begin, begin + visit.length))
    return make_draft(encoding, size, choice, wish)


def _route(plant: Plant, order: OrderRow, slot: int, size: float) -> list[_Visit]:
    visits: dict[int, _Visit] = {}
    for index in reversed(range(order.first_task, order.first_task + order.tasks)):
        task = plant.tasks[index]
        rows = {each: plant.options[each] for each in range(task.first_option, task.first_option + task.options)}
        lengths = {each: row.setup_time + row.sublot_time + row.unit_time * size for each, row in rows.items()}
        quickest = [each for each in rows if lengths[each] <= min(lengths.values())]
        feds = plant.links[task.first_fed : task.first_fed + task.feds]
        end = min((visits[fed].offset - rows[quickest[0]].transfer_time for fed in feds), default=0.0)
        visits[index] = _Visit(task.first_op + slot, quickest, end - lengths[quickest[0]], lengths[quickest[0]])
    return list(visits.values())


def _first_gap(plant: Plant, busy: list[Busy], visit: _Visit, end: float) -> tuple[float, int]:
    """By how much the visit has to be put off, and the option that has room then."""
    wanted, best = end + visit.offset, (math.inf, NONE)
    for option in visit.options:
        spans, begin = busy[plant.options[option].machine], wanted
        index = max(0, bisect_right(spans, (begin, math.inf)) - 1)
        while spans[index][0] < begin + visit.length - TINY:
            begin, index = max(begin, spans[index][1]), index + 1
        best = min(best, (begin - wanted, option))
    return best
