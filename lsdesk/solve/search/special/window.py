"""The makespan under a common sequence, from timing only the stretch that a move has changed.

What follows the stretch is summed up by its tails, the longest paths from its ops to the end, as in Taillard's
acceleration (1990). It needs machines that always work, and setups that no other order can save or change.
"""

from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, Floats, Ints, inline, kernel
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.placement import run_time, setup_between
from lsdesk.solve.schedule.solution import Solution, Times


class Tails(NamedTuple):
    edge: Ints  # one number: the place from which the tails are known
    first: Ints  # per machine: its first op from the edge on
    following: Ints
    stamp: Ints
    setup: Floats
    tail: Floats  # from the start of its run
    released: Floats  # per place: the longest path that begins with a release there or later


@kernel
def forget_tails(data: ProblemData, solution: Solution, tails: Tails) -> None:
    tails.edge[0], tails.released[len(solution.sequence)] = len(solution.sequence), 0.0
    for machine in range(len(data.machines)):
        tails.first[machine] = NONE


@inline
def unit_end(data: ProblemData, solution: Solution, place: int) -> int:
    """The place behind the unit that holds `place`."""
    unit = data.ops[solution.sequence[place]].unit
    while place < len(solution.sequence) and data.ops[solution.sequence[place]].unit == unit:
        place += 1
    return place


@kernel
def joined_makespan(data: ProblemData, solution: Solution, times: Times, tails: Tails, edge: int) -> float:
    """The makespan of a solution that is timed up to `edge`, and unchanged and with fixed machines from there on."""
    for machine in range(len(data.machines)):
        op = tails.first[machine]
        while op != NONE and tails.stamp[op] < edge:
            op = tails.following[op]
        tails.first[machine] = op
    for place in range(tails.edge[0] - 1, edge - 1, -1):
        op = solution.sequence[place]
        tails.released[place] = tails.released[place + 1]
        if solution.size[op]:
            tails.released[place] = max(tails.released[place], _add_tail(data, solution, tails, op, place))
    times.work[0] += max(0, tails.edge[0] - edge) // 2
    tails.edge[0] = edge
    makespan: float = tails.released[edge]
    for machine in range(len(data.machines)):
        last, first = times.last[machine], tails.first[machine]
        free = 0.0 if last == NONE else times.end[last]
        makespan = max(makespan, free if first == NONE else free + tails.setup[first] + tails.tail[first])
    return makespan


@inline
def _add_tail(data: ProblemData, solution: Solution, tails: Tails, op: int, place: int) -> float:
    """Returns the longest path from the op's release. If a sibling saves it the setup, that one's is longer."""
    row, mode, is_attached = data.ops[op], data.modes[solution.choice[op]], not data.rules.detached
    after, tail = tails.first[mode.machine], 0.0
    if after != NONE:
        tails.setup[after] = setup_between(data, solution.choice[op], solution.choice[after])
        tail = tails.setup[after] + tails.tail[after]
    for index in range(row.first_output, row.first_output + row.outputs):
        user = data.flows[index]
        tail = max(tail, mode.transfer_time + tails.setup[user] * is_attached + tails.tail[user])
    tail += run_time(data, solution.choice[op], solution.size[op])
    tails.setup[op], tails.tail[op], tails.stamp[op] = mode.setup_time, tail, place
    tails.following[op], tails.first[mode.machine] = after, op
    return float(row.release + mode.setup_time * is_attached + tail)
