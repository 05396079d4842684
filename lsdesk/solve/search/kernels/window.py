"""The makespan under a common sequence, from timing only the stretch that a move has changed.

What follows the stretch is summed up by its tails, the longest paths from its ops to the end, as in Taillard's
acceleration (1990). It needs machines that always work, and setups that no other order can save or change.
"""

from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.placing import run_time, setup_between
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.state import Draft, Times


class Tails(NamedTuple):
    edge: Ints  # one number: the place from which the tails are known
    first: Ints  # per machine: its first op from the edge on
    following: Ints
    stamp: Ints
    setup: Floats
    tail: Floats  # from the start of its run
    released: Floats  # per place: the longest path that begins with a release there or later


@kernel
def forget_tails(plant: Plant, draft: Draft, tails: Tails) -> None:
    tails.edge[0], tails.released[len(draft.sequence)] = len(draft.sequence), 0.0
    for machine in range(len(plant.machines)):
        tails.first[machine] = NONE


@inline
def unit_end(plant: Plant, draft: Draft, place: int) -> int:
    """The place behind the unit that holds `place`."""
    unit = plant.ops[draft.sequence[place]].unit
    while place < len(draft.sequence) and plant.ops[draft.sequence[place]].unit == unit:
        place += 1
    return place


@kernel
def joined_makespan(plant: Plant, draft: Draft, times: Times, tails: Tails, edge: int) -> float:
    """The makespan of a draft that is timed up to `edge`, and unchanged and with fixed machines from there on."""
    for machine in range(len(plant.machines)):
        op = tails.first[machine]
        while op != NONE and tails.stamp[op] < edge:
            op = tails.following[op]
        tails.first[machine] = op
    for place in range(tails.edge[0] - 1, edge - 1, -1):
        op = draft.sequence[place]
        tails.released[place] = tails.released[place + 1]
        if draft.size[op]:
            tails.released[place] = max(tails.released[place], _add_tail(plant, draft, tails, op, place))
    times.work[0] += max(0, tails.edge[0] - edge) // 2
    tails.edge[0] = edge
    makespan: float = tails.released[edge]
    for machine in range(len(plant.machines)):
        last, first = times.last[machine], tails.first[machine]
        free = 0.0 if last == NONE else times.end[last]
        makespan = max(makespan, free if first == NONE else free + tails.setup[first] + tails.tail[first])
    return makespan


@inline
def _add_tail(plant: Plant, draft: Draft, tails: Tails, op: int, place: int) -> float:
    """Returns the longest path from the op's release. If a sibling saves it the setup, that one's is longer."""
    row, option, is_attached = plant.ops[op], plant.options[draft.choice[op]], not plant.rules.detached
    after, tail = tails.first[option.machine], 0.0
    if after != NONE:
        tails.setup[after] = setup_between(plant, draft.choice[op], draft.choice[after])
        tail = tails.setup[after] + tails.tail[after]
    for index in range(row.first_output, row.first_output + row.outputs):
        user = plant.flows[index]
        tail = max(tail, option.transfer_time + tails.setup[user] * is_attached + tails.tail[user])
    tail += run_time(plant, draft.choice[op], draft.size[op])
    tails.setup[op], tails.tail[op], tails.stamp[op] = option.setup_time, tail, place
    tails.following[op], tails.first[option.machine] = after, op
    return float(row.release + option.setup_time * is_attached + tail)
