"""A draft as a graph of flows and machine queues, with the longest paths to and from each op."""

import math
from typing import NamedTuple

from lsdesk.solve.search.kernels import NONE, Floats, Ints, inline, kernel
from lsdesk.solve.search.kernels.placing import run_time, setup_between
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.state import Draft


class Graph(NamedTuple):
    """Each machine's queue is a ring, closed by an entry of the machine's own behind those of the ops."""

    previous: Ints
    following: Ints
    option: Ints
    lacking: Ints  # arcs into the op that the pass has not yet come along
    visited: Ints  # the ops in use, in the order of the pass
    run: Floats
    setup: Floats
    ready: Floats
    end: Floats
    flow_tail: Floats  # from its end to the makespan, through what it feeds
    tail: Floats  # the same through its machine too


@kernel
def link_graph(plant: Plant, draft: Draft, graph: Graph) -> None:
    for entry in range(len(plant.ops), len(graph.previous)):
        graph.previous[entry], graph.following[entry], graph.option[entry] = entry, entry, NONE
    for op in draft.sequence:
        if draft.size[op]:
            graph.previous[op] = graph.following[op] = op
            ring = len(plant.ops) + plant.options[draft.choice[op]].machine
            relocate(plant, draft, graph, op, draft.choice[op], graph.previous[ring])


@kernel
def relocate(plant: Plant, draft: Draft, graph: Graph, op: int, option: int, leader: int) -> None:
    graph.following[graph.previous[op]], graph.previous[graph.following[op]] = graph.following[op], graph.previous[op]
    graph.previous[op], graph.following[op] = leader, graph.following[leader]
    graph.previous[graph.following[op]] = graph.following[leader] = op
    draft.choice[op] = graph.option[op] = option
    graph.run[op] = run_time(plant, option, draft.size[op])


@inline
def end_after(plant: Plant, graph: Graph, op: int, option: int, run: float, option_before: int, free: float) -> float:
    setup = setup_between(plant, option_before, option)
    ready: float = graph.ready[op]
    return max(ready + setup * (not plant.rules.detached), free + setup) + run


@kernel
def time_graph(plant: Plant, draft: Draft, graph: Graph) -> float:
    """Finds heads and tails, and returns the makespan; infinity if the graph has a loop."""
    ops, used, count, makespan = len(plant.ops), 0, 0, 0.0
    for op in range(ops):
        if draft.size[op]:
            graph.lacking[op], graph.ready[op] = (
                plant.ops[op].inputs + (graph.previous[op] < ops),
                plant.ops[op].release,
            )
            graph.visited[count] = op
            used, count = used + 1, count + (graph.lacking[op] == 0)
    for index in range(used):
        if index == count:
            return math.inf
        op = graph.visited[index]
        row, option, before = plant.ops[op], graph.option[op], graph.previous[op]
        setup = graph.setup[op] = setup_between(plant, graph.option[before], option)
        end = max(graph.ready[op] + setup * (not plant.rules.detached), graph.end[before] + setup) + graph.run[op]
        graph.end[op], makespan, draft.place[op] = end, max(makespan, end), index
        for flow in range(row.first_output, row.first_output + row.outputs):
            user = plant.flows[flow]
            graph.ready[user] = max(graph.ready[user], end + plant.options[option].transfer_time)
            count = _arrive(graph, user, count)
        if graph.following[op] < ops:
            count = _arrive(graph, graph.following[op], count)
    for index in range(used - 1, -1, -1):
        op = graph.visited[index]
        row, after, tail = plant.ops[op], graph.following[op], 0.0
        for flow in range(row.first_output, row.first_output + row.outputs):
            user = plant.flows[flow]
            rest = graph.setup[user] * (not plant.rules.detached) + graph.run[user] + graph.tail[user]
            tail = max(tail, plant.options[graph.option[op]].transfer_time + rest)
        graph.flow_tail[op] = tail
        graph.tail[op] = max(tail, graph.setup[after] + graph.run[after] + graph.tail[after])
    return makespan


@inline
def _arrive(graph: Graph, op: int, count: int) -> int:
    graph.lacking[op] -= 1
    graph.visited[count] = op  # written in any case, and kept only if it counts: there is no branch to guess
    return count + int(graph.lacking[op] == 0)
