"""A draft as a graph of flows and machine queues, with the longest paths to and from each op."""

from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.placing import run_time, setup_between
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.state import Draft


class Graph(NamedTuple):
    """Each machine's queue is a ring, closed by an entry of the machine's own behind those of the ops.

    The draft's sequence begins with the ops in use, in an order that no arc runs against.
    """

    previous: Ints
    following: Ints
    option: Ints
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
def link_graph(plant: Plant, draft: Draft, graph: Graph) -> int:
    """Returns the number of ops in use."""
    for entry in range(len(plant.ops), len(graph.previous)):
        graph.previous[entry], graph.following[entry], graph.option[entry] = entry, entry, NONE
    used = 0
    while used < len(draft.sequence) and draft.size[draft.sequence[used]]:
        op, used = draft.sequence[used], used + 1
        graph.previous[op] = graph.following[op] = op
        ring = len(plant.ops) + plant.options[draft.choice[op]].machine
        relocate(plant, draft, graph, op, draft.choice[op], graph.previous[ring])
    return used


@kernel
def relocate(plant: Plant, draft: Draft, graph: Graph, op: int, option: int, leader: int) -> None:
    left = graph.following[op]
    graph.following[graph.previous[op]], graph.previous[left] = left, graph.previous[op]
    graph.previous[op], graph.following[op] = leader, graph.following[leader]
    graph.previous[graph.following[op]] = graph.following[leader] = op
    draft.choice[op] = graph.option[op] = option
    graph.run[op], graph.transfer[op] = run_time(plant, option, draft.size[op]), plant.options[option].transfer_time
    for each in (op, left, graph.following[op]):
        if each < len(plant.ops):
            graph.setup[each] = setup_between(plant, graph.option[graph.previous[each]], graph.option[each])
            graph.held[each] = graph.run[each] + graph.setup[each] * (not plant.rules.detached)


@kernel
def resequence(plant: Plant, draft: Draft, graph: Graph, op: int) -> bool:
    """Carries a relocated op past its new neighbour, with all between them that depends on it. False for a loop."""
    leader, follower, ops = graph.previous[op], graph.following[op], len(plant.ops)
    is_later = leader < ops and draft.place[leader] > draft.place[op]
    if not is_later and (follower >= ops or draft.place[follower] > draft.place[op]):
        return True
    goal, step, count = leader if is_later else follower, 1 if is_later else -1, 0
    first, stop = draft.place[op], draft.place[goal] + step
    for place in range(first, stop, step):
        each = draft.sequence[place]
        graph.is_carried[each] = each == op or _is_tied(plant, graph, each, is_later)
    is_loop, write = graph.is_carried[goal], first
    for place in range(first, stop, step):
        each = draft.sequence[place]
        if graph.is_carried[each] and not is_loop:
            graph.carried[count], count = each, count + 1
        else:
            draft.sequence[write], draft.place[each], write = each, write, write + step
        graph.is_carried[each] = False
    for index in range(count):
        draft.sequence[write], draft.place[graph.carried[index]], write = graph.carried[index], write, write + step
    return not is_loop


@inline
def _is_tied(plant: Plant, graph: Graph, op: int, is_later: bool) -> bool:
    row = plant.ops[op]
    first, count = (row.first_input, row.inputs) if is_later else (row.first_output, row.outputs)
    ties = graph.is_carried[graph.previous[op] if is_later else graph.following[op]]
    for flow in range(first, first + count):
        ties |= graph.is_carried[plant.flows[flow]]
    return bool(ties)


@inline
def end_after(plant: Plant, graph: Graph, op: int, option: int, run: float, option_before: int, free: float) -> float:
    setup = setup_between(plant, option_before, option)
    ready: float = graph.ready[op]
    return max(ready + setup * (not plant.rules.detached), free + setup) + run


@kernel
def time_graph(plant: Plant, draft: Draft, graph: Graph, first: int, last: int, used: int) -> float:
    """Finds the heads from the place `first` on and the tails up to `last`, and returns the makespan."""
    for place in range(first, used):
        op = draft.sequence[place]
        row = plant.ops[op]
        ready = row.release
        for flow in range(row.first_input, row.first_input + row.inputs):
            ready = max(ready, graph.end[plant.flows[flow]] + graph.transfer[plant.flows[flow]])
        graph.ready[op] = ready
        graph.end[op] = max(ready + graph.held[op], graph.end[graph.previous[op]] + graph.setup[op] + graph.run[op])
    for place in range(last, -1, -1):
        op = draft.sequence[place]
        row, after, tail = plant.ops[op], graph.following[op], 0.0
        for flow in range(row.first_output, row.first_output + row.outputs):
            tail = max(tail, graph.transfer[op] + graph.held[plant.flows[flow]] + graph.tail[plant.flows[flow]])
        graph.flow_tail[op] = tail
        graph.tail[op] = max(tail, graph.setup[after] + graph.run[after] + graph.tail[after])
    makespan = 0.0
    for ring in range(len(plant.ops), len(graph.previous)):
        makespan = max(makespan, graph.end[graph.previous[ring]])
    return makespan
