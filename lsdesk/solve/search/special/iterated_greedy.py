"""Iterated greedy on a line (Ruiz and Stützle, 2007), which also fits each order's sizes to the rank that it takes.

A round takes a few orders out and puts each back where it does least harm. Then all orders in turn are moved
likewise, until none gains. The result is kept or dropped as in annealing.
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import TINY, Floats, Ints, entry, inline, kernel
from lsdesk.solve.schedule.data import OrderRow, ProblemData
from lsdesk.solve.search.rng import chance, pick
from lsdesk.solve.search.special.flow_line import (
    HEADS,
    RANKED,
    TAILS,
    Line,
    add_up_work,
    least_makespan,
    paths_through,
    put_in,
    take_out,
    time_line,
    time_runs,
)

TURN, IDLE = range(2)  # the turns of this round, and those since the last gain
PRESENT, KEPT = range(2)

_TILT = 0.3  # what the other paths through an order count beside the longest


class Choices(NamedTuple):
    ranking: Ints
    size: Floats


class Greedy(NamedTuple):
    kept: Choices
    best: Choices
    turns: Ints  # the orders, shuffled for each round
    work: Floats  # a row
    counters: Ints  # see the indices above
    makespans: Floats
    rng: Ints
    temperature: float
    resizings: int  # tries in each turn


@entry
def iterate(data: ProblemData, line: Line, greedy: Greedy, rows: int, best: float) -> float:
    """Goes on until so many rows are timed. Returns the makespan of `greedy.best`, which was `best`."""
    orders = len(data.orders)
    for index in range(orders):
        time_runs(data, line, index)
    while rows > 0:
        index, is_missing = greedy.turns[greedy.counters[TURN] % orders], line.counters[RANKED] < orders
        for rank in range(0 if is_missing else orders):
            if line.ranking[rank] == index:
                take_out(line, rank)
                break
        rows -= time_line(data, line) + orders // 2 + 2 * greedy.resizings + 1
        rank = _best_rank(data, line, greedy, index)
        makespan = _fit_sizes(data, line, greedy, index, rank)
        put_in(line, index, rank)
        has_gained = is_missing or makespan < greedy.makespans[PRESENT] * (1 - 1e-6)
        greedy.counters[IDLE] = 0 if has_gained else greedy.counters[IDLE] + 1
        greedy.counters[TURN], greedy.makespans[PRESENT] = greedy.counters[TURN] + 1, makespan
        if line.counters[RANKED] == orders and makespan < best - TINY:
            best = makespan
            _copy(line.ranking, line.size, greedy.best.ranking, greedy.best.size)
        if greedy.counters[IDLE] >= orders:
            _next_round(data, line, greedy)
    return best


@inline
def _best_rank(data: ProblemData, line: Line, greedy: Greedy, index: int) -> int:
    add_up_work(data, line, index, greedy.work)
    ranks = line.counters[RANKED] + 1
    best, lowest, ties, start = 0, math.inf, 0, pick(greedy.rng, ranks)
    for turn in range(start, start + ranks):
        rank = turn if turn < ranks else turn - ranks
        if least_makespan(line, rank, greedy.work) <= lowest + TINY:
            value = paths_through(data, line, index, rank)[0]
            ties = 1 if value < lowest - TINY else ties + (value <= lowest + TINY)
            if value <= lowest + TINY and pick(greedy.rng, ties) == 0:
                best, lowest = rank, value
    return best


@inline
def _fit_sizes(data: ProblemData, line: Line, greedy: Greedy, index: int, rank: int) -> float:
    """Moves units between sublots where that shortens the makespan, or at least other paths. Returns the makespan."""
    order, (makespan, mean) = data.orders[index], paths_through(data, line, index, rank)
    first, size = data.tasks[order.first_task].first_op, line.size
    for _ in range(greedy.resizings if order.slots > 1 else 0):
        giver = pick(greedy.rng, order.slots)
        giver, taker = first + giver, first + (giver + 1 + pick(greedy.rng, order.slots - 1)) % order.slots
        given, taken = size[giver], size[taker]
        amount = _amount(order, greedy.rng, given)
        size[giver], size[taker] = given - amount, taken + amount
        if amount > 0 and _fits(order, size[giver], size[taker]):
            time_runs(data, line, index)
            longest, others = paths_through(data, line, index, rank)
            if longest <= makespan and longest + _TILT * others <= makespan + _TILT * mean:
                makespan, mean = longest, others
                continue
        size[giver], size[taker] = given, taken
    time_runs(data, line, index)
    return makespan


@inline
def _amount(order: OrderRow, rng: Ints, size: float) -> float:
    """Whole grains, which leave a broken pack as it is."""
    amount = size * min(1.0, 1.1 * chance(rng) ** 4)
    return math.ceil(amount / order.grain) * order.grain if order.grain else amount


@inline
def _fits(order: OrderRow, giver: float, taker: float) -> bool:
    smallest = max(order.min_size, 10 * TINY)
    return (giver >= smallest or (giver == 0 and order.min_count <= 1)) and smallest <= taker <= order.max_size


@inline
def _next_round(data: ProblemData, line: Line, greedy: Greedy) -> None:
    orders, makespans, turns = len(data.orders), greedy.makespans, greedy.turns
    if makespans[PRESENT] <= makespans[KEPT] - greedy.temperature * math.log(chance(greedy.rng)):
        makespans[KEPT] = makespans[PRESENT]
        _copy(line.ranking, line.size, greedy.kept.ranking, greedy.kept.size)
    else:
        _copy(greedy.kept.ranking, greedy.kept.size, line.ranking, line.size)
        line.counters[HEADS] = line.counters[TAILS] = 0
        for index in range(orders):
            time_runs(data, line, index)
    for turn in range(orders):
        other = turn + pick(greedy.rng, orders - turn)
        turns[turn], turns[other] = turns[other], turns[turn]
    for turn in range(min(orders, 2 + pick(greedy.rng, 3))):
        rank = 0
        while line.ranking[rank] != turns[turn]:
            rank += 1
        take_out(line, rank)
    greedy.counters[TURN] = greedy.counters[IDLE] = 0


@kernel
def _copy(ranking: Ints, size: Floats, to_ranking: Ints, to_size: Floats) -> None:
    for rank in range(len(ranking)):
        to_ranking[rank] = ranking[rank]
    for op in range(len(size)):
        to_size[op] = size[op]
