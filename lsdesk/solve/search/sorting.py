"""Sorts a sequence by time. Moves work on places, and aim better where neighbours in the sequence are so in time."""

import math

import numpy as np

from lsdesk.solve.native.kernel import NONE, Floats, entry, floats, inline
from lsdesk.solve.schedule.calendars import resume_at
from lsdesk.solve.schedule.data import ProblemData, linked
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.sequencing import with_sequence
from lsdesk.solve.schedule.solution import Solution, Times


def sorted_by_start(decoder: Decoder, solution: Solution) -> Solution:
    """The decoder holds its times. Each machine keeps its order, so only the turns at crews and tools can change."""
    keys = floats(len(solution.size))
    decoder.run(sort_keys, solution, decoder.times, keys)
    return with_sequence(solution, solution.sequence[np.argsort(keys[solution.sequence], kind="stable")])


@entry
def sort_keys(data: ProblemData, solution: Solution, times: Times, keys: Floats) -> None:
    """The ops of a unit or a load share a key: their first start, or the key of anything that they come after."""
    first = 0
    while first < len(solution.sequence):
        stop, key, start = first, 0.0, math.inf
        while stop < len(solution.sequence) and (stop == first or _goes_with_previous(data, solution, stop)):
            op, stop = solution.sequence[stop], stop + 1
            key = max(key, _last_key_before(data, solution, times, keys, op))
            if solution.size[op]:
                machine = data.machines[data.modes[times.mode[op]].machine]
                start = min(start, resume_at(data.spans, machine, times.worked_start[op]))
        for place in range(first, stop):
            keys[solution.sequence[place]] = max(key, start if start < math.inf else 0.0)
        first = stop


@inline
def _goes_with_previous(data: ProblemData, solution: Solution, place: int) -> bool:
    op = solution.sequence[place]
    is_in_load = data.rules.has_loads and (solution.joins[op] != 0 or not solution.size[op])
    return bool(is_in_load or data.ops[op].unit == data.ops[solution.sequence[place - 1]].unit)


@inline
def _last_key_before(data: ProblemData, solution: Solution, times: Times, keys: Floats, op: int) -> float:
    """Of the ops that `op` has to follow; later ones have no key yet. An unused one follows its siblings."""
    row = data.ops[op]
    key: float = keys[times.previous[op]] if solution.size[op] and times.previous[op] != NONE else 0.0
    for index in range(row.first_input, row.first_input + row.inputs):
        first, last = linked(data.arcs[index], op)
        for source in range(first, last):
            key = max(key, keys[source])
    if row.is_pooled or not solution.size[op]:
        for sibling in range(op - row.slot, op - row.slot + data.orders[row.order].slots):
            key = max(key, keys[sibling])
    return key
