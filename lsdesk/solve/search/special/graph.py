"""A solution as a graph of flows and machine queues, with the longest paths to and from each op."""

from typing import NamedTuple

from lsdesk.solve.native.kernel import NONE, Floats, Ints, inline, kernel
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.setups import run_time, setup_between
from lsdesk.solve.schedule.solution import Solution


class Graph(NamedTuple):
    """Each machine's queue is a ring, closed by an entry of the machine's own behind those of the ops.

    The solution's sequence begins with the ops in use, in an order that no arc runs against.
    """

    previous: Ints
    following: Ints
    mode: Ints
    is_carried: Ints
    carried: Ints
    run: Floats
    setup: Floats
    held: Floats  # the run, and the setup if that needs the sublot there
    transfer: Floats
    ready: Floats
    end: Floats
    flow_tail: Floats  # from its end to the makespan, through what it feeds
    tail: Floats  # the same through its machine too


@kernel
def link_graph(data: ProblemData, solution: Solution, graph: Graph) -> int:
    """Returns the number of ops in use."""
    for entry in range(len(data.ops), len(graph.previous)):
        graph.previous[entry], graph.following[entry], graph.mode[entry] = entry, entry, NONE
    used = 0
    while used < len(solution.sequence) and solution.size[solution.sequence[used]]:
        op, used = solution.sequence[used], used + 1
        graph.previous[op] = graph.following[op] = op
        ring = len(data.ops) + data.modes[solution.choice[op]].machine
        relocate(data, solution, graph, op, solution.choice[op], graph.previous[ring])
    return used


@kernel
def relocate(data: ProblemData, solution: Solution, graph: Graph, op: int, mode: int, leader: int) -> None:
    left = graph.following[op]
    graph.following[graph.previous[op]], graph.previous[left] = left, graph.previous[op]
    graph.previous[op], graph.following[op] = leader, graph.following[leader]
    graph.previous[graph.following[op]] = graph.following[leader] = op
    solution.choice[op] = graph.mode[op] = mode
    graph.run[op], graph.transfer[op] = run_time(data, mode, solution.size[op]), data.modes[mode].transfer_time
    for each in (op, left, graph.following[op]):
        if each < len(data.ops):
            graph.setup[each] = setup_between(data, graph.mode[graph.previous[each]], graph.mode[each])
            graph.held[each] = graph.run[each] + graph.setup[each] * (not data.rules.detached)


@kernel
def resequence(data: ProblemData, solution: Solution, graph: Graph, op: int) -> bool:
    """Carries a relocated op past its new neighbour, with all between them that depends on it. False for a loop."""
    leader, follower, ops = graph.previous[op], graph.following[op], len(data.ops)
    is_later = leader < ops and solution.place[leader] > solution.place[op]
    if not is_later and (follower >= ops or solution.place[follower] > solution.place[op]):
        return True
    goal, step, count = leader if is_later else follower, 1 if is_later else -1, 0
    first, stop = solution.place[op], solution.place[goal] + step
    for place in range(first, stop, step):
        each = solution.sequence[place]
        graph.is_carried[each] = each == op or _is_tied(data, graph, each, is_later)
    is_loop, write = graph.is_carried[goal], first
    for place in range(first, stop, step):
        each = solution.sequence[place]
        if graph.is_carried[each] and not is_loop:
            graph.carried[count], count = each, count + 1
        else:
            solution.sequence[write], solution.place[each], write = each, write, write + step
        graph.is_carried[each] = False
    for index in range(count):
        solution.sequence[write], solution.place[graph.carried[index]], write = (
            graph.carried[index],
            write,
            write + step,
        )
    return not is_loop


@inline
def _is_tied(data: ProblemData, graph: Graph, op: int, is_later: bool) -> bool:
    row = data.ops[op]
    first, count = (row.first_input, row.inputs) if is_later else (row.first_output, row.outputs)
    ties = graph.is_carried[graph.previous[op] if is_later else graph.following[op]]
    for flow in range(first, first + count):
        ties |= graph.is_carried[op + data.arcs[flow].shift]
    return bool(ties)


@inline
def end_after(data: ProblemData, graph: Graph, op: int, mode: int, run: float, mode_before: int, free: float) -> float:
    setup = setup_between(data, mode_before, mode)
    ready: float = graph.ready[op]
    return max(ready + setup * (not data.rules.detached), free + setup) + run


@kernel
def time_graph(data: ProblemData, solution: Solution, graph: Graph, first: int, last: int, used: int) -> float:
    """Finds the heads from the place `first` on and the tails up to `last`, and returns the makespan."""
    for place in range(first, used):
        op = solution.sequence[place]
        row = data.ops[op]
        ready = row.release
        for flow in range(row.first_input, row.first_input + row.inputs):
            source = op + data.arcs[flow].shift
            ready = max(ready, graph.end[source] + graph.transfer[source])
        graph.ready[op] = ready
        graph.end[op] = max(ready + graph.held[op], graph.end[graph.previous[op]] + graph.setup[op] + graph.run[op])
    for place in range(last, -1, -1):
        op = solution.sequence[place]
        row, after, tail = data.ops[op], graph.following[op], 0.0
        for flow in range(row.first_output, row.first_output + row.outputs):
            user = op + data.arcs[flow].shift
            tail = max(tail, graph.transfer[op] + graph.held[user] + graph.tail[user])
        graph.flow_tail[op] = tail
        graph.tail[op] = max(tail, graph.setup[after] + graph.run[after] + graph.tail[after])
    makespan = 0.0
    for ring in range(len(data.ops), len(graph.previous)):
        makespan = max(makespan, graph.end[graph.previous[ring]])
    return makespan
