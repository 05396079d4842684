"""A line: orders pass their machines one behind the other, each in one block, so a plan is a ranking and sizes.

Heads and tails between the orders give the makespan with one more order at any rank (Taillard, 1990).
"""

import math
from typing import NamedTuple

from lsdesk.solve.native.kernel import Floats, Ints, inline, kernel
from lsdesk.solve.schedule.data import ProblemData

RANKED, HEADS, TAILS = range(3)  # the orders in the ranking, and how many rows of heads and of tails hold


class Line(NamedTuple):
    """A row has an entry for each machine, and then one for the paths that begin with a later order's release."""

    ranking: Ints
    size: Floats  # by the ops of each order's first task
    run: Floats  # within an order's ops, sublot by sublot; the first one's includes attached setups
    machine: Ints  # per task, like the next two
    lead: Floats  # the detached setup
    transfer: Floats
    heads: Floats  # row n: when the machines are free after the first n orders
    tails: Floats  # row n: how long the last n orders take from when each machine is free
    row: Floats
    counters: Ints  # see the indices above


@kernel
def time_runs(data: ProblemData, line: Line, index: int) -> None:
    """Works out an order's runs from its sizes."""
    order = data.orders[index]
    first, is_set_up = data.tasks[order.first_task].first_op, data.rules.detached
    for slot in range(order.slots):
        size = line.size[first + slot]
        for step in range(order.tasks if size > 0 else 0):
            mode = data.modes[data.tasks[order.first_task + step].first_mode]
            setup = 0.0 if is_set_up else mode.setup_time
            line.run[first + slot * order.tasks + step] = setup + mode.sublot_time + mode.unit_time * size
        is_set_up |= size > 0


@inline
def take_out(line: Line, rank: int) -> None:
    line.counters[RANKED] -= 1
    for later in range(rank, line.counters[RANKED]):
        line.ranking[later] = line.ranking[later + 1]
    _forget(line, rank, line.counters[RANKED] - rank)


@inline
def put_in(line: Line, index: int, rank: int) -> None:
    for later in range(line.counters[RANKED], rank, -1):
        line.ranking[later] = line.ranking[later - 1]
    line.ranking[rank] = index
    _forget(line, rank, line.counters[RANKED] - rank)
    line.counters[RANKED] += 1


@inline
def _forget(line: Line, ahead: int, behind: int) -> None:
    line.counters[HEADS], line.counters[TAILS] = min(line.counters[HEADS], ahead), min(line.counters[TAILS], behind)


@kernel
def time_line(data: ProblemData, line: Line) -> int:
    """Brings heads and tails up to date. Returns the number of rows that this took."""
    width, ranked = len(line.row), line.counters[RANKED]
    for rank in range(line.counters[HEADS], ranked):
        _pass_forward(data, line, line.ranking[rank], rank, line.heads, (rank + 1) * width)
    for count in range(line.counters[TAILS], ranked):
        _pass_backward(data, line, line.ranking[ranked - 1 - count], (count + 1) * width)
    rows: int = 2 * ranked - line.counters[HEADS] - line.counters[TAILS]
    line.counters[HEADS] = line.counters[TAILS] = ranked
    return rows


@kernel
def paths_through(data: ProblemData, line: Line, index: int, rank: int) -> tuple[float, float]:
    """With the order put in at `rank`: the makespan, and the mean over the machines of the longest path out of it."""
    _pass_forward(data, line, index, rank, line.row, 0)
    behind, longest, total = (line.counters[RANKED] - rank) * len(line.row), 0.0, 0.0
    for entry in range(len(line.row)):
        path = line.row[entry] + line.tails[behind + entry]
        longest, total = max(longest, path), total + path
    return longest, total / len(line.row)


@inline
def least_makespan(line: Line, rank: int, work: Floats) -> float:
    """A quick lower bound of the same, from the order's `work` on each machine."""
    ahead, behind, longest = rank * len(line.row), (line.counters[RANKED] - rank) * len(line.row), 0.0
    for entry in range(len(line.row)):
        longest = max(longest, line.heads[ahead + entry] + work[entry] + line.tails[behind + entry])
    return longest


@inline
def add_up_work(data: ProblemData, line: Line, index: int, work: Floats) -> None:
    order = data.orders[index]
    first = data.tasks[order.first_task].first_op
    for entry in range(len(work)):
        work[entry] = 0.0
    for slot in range(order.slots):
        for step in range(order.tasks if line.size[first + slot] > 0 else 0):
            work[line.machine[order.first_task + step]] += line.run[first + slot * order.tasks + step]


@kernel
def _pass_forward(data: ProblemData, line: Line, index: int, rank: int, free: Floats, row: int) -> None:
    order, ahead = data.orders[index], rank * len(line.row)
    first, task, steps = data.tasks[order.first_task].first_op, int(order.first_task), int(order.tasks)
    for entry in range(len(line.row)):
        free[row + entry] = line.heads[ahead + entry]
    for step in range(steps if data.rules.detached else 0):
        free[row + line.machine[task + step]] += line.lead[task + step]
    for slot in range(order.slots):
        moment, runs = order.release, first + slot * steps
        for step in range(steps if line.size[first + slot] > 0 else 0):
            entry = row + line.machine[task + step]
            moment = free[entry] = max(moment, free[entry]) + line.run[runs + step]
            moment += line.transfer[task + step]


@inline
def _pass_backward(data: ProblemData, line: Line, index: int, row: int) -> None:
    order, tails, width = data.orders[index], line.tails, len(line.row)
    first, task, steps = data.tasks[order.first_task].first_op, int(order.first_task), int(order.tasks)
    for entry in range(row, row + width):
        tails[entry] = tails[entry - width]
    for slot in range(order.slots - 1, -1, -1):
        rest, runs = -math.inf, first + slot * steps
        for step in range(steps - 1 if line.size[first + slot] > 0 else -1, -1, -1):
            entry = row + line.machine[task + step]
            rest = tails[entry] = max(rest + line.transfer[task + step], tails[entry]) + line.run[runs + step]
        tails[row + width - 1] = max(tails[row + width - 1], order.release + rest)
    for step in range(steps if data.rules.detached else 0):
        tails[row + line.machine[task + step]] += line.lead[task + step]
