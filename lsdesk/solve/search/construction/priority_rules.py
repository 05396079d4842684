"""First solutions: the orders in the sequence of a priority rule."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lsdesk.solve.native.kernel import Floats, Ints, floats, ints
from lsdesk.solve.schedule.data import COMPLETION, MAKESPAN, ProblemData, linked
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.sequencing import make_solution
from lsdesk.solve.schedule.solution import Solution


def task_work(data: ProblemData) -> Floats:
    """What each task takes in one sublot on its quickest machine."""
    return np.array(
        [
            min(
                mode.setup_time + mode.sublot_time + mode.unit_time * task.need
                for mode in data.modes[task.first_mode : task.first_mode + task.modes]
            )
            for task in data.tasks
        ]
    )


def rankings(data: ProblemData) -> list[list[int]]:
    """The orders by each priority rule that suits the goal, the likeliest first."""
    total = np.add.reduceat(task_work(data), [order.first_task for order in data.orders])
    release, due, weight = np.array([(order.release, order.due, order.weight) for order in data.orders]).T
    shortest_first, longest_first = (total / np.maximum(weight, 1e-9), release), (-total, release)
    rules = {MAKESPAN: [longest_first, shortest_first], COMPLETION: [shortest_first]}
    by_due_date = (shortest_first[0], release, due)
    return [np.lexsort(keys).tolist() for keys in rules.get(data.rules.goal, [by_due_date, shortest_first])]


def queue_starts(encoding: Encoding) -> Ints:
    """Where each machine's part begins in a list of all the ops that each could run."""
    data, room = encoding.data, ints(len(encoding.data.machines) + 1)
    for task in data.tasks:
        for mode in data.modes[task.first_mode : task.first_mode + task.modes]:
            room[mode.machine + 1] += data.orders[task.order].slots
    return np.cumsum(room)


def rule_solutions(decoder: Decoder, size: Floats) -> Iterator[Solution]:
    data, ops, work = decoder.encoding.data, decoder.encoding.table("ops"), task_work(decoder.encoding.data)
    for ranking in rankings(data):
        priority = _paced(data, ranking, work.tolist())
        if (pinned := ops["pinned_start"] >= 0).any():  # with all that they need, these go first, in the order of time
            lengths = work[ops["task"]] / decoder.encoding.table("orders")["slots"][ops["order"]]
            deadline = pin_deadlines(data, np.where(pinned, ops["pinned_start"], np.inf), lengths, floats(len(ops)))
            priority = np.where(deadline < np.inf, deadline, priority - priority.min() + ops["pinned_start"].max() + 1)
        yield make_solution(decoder, size.copy(), ops["pinned_mode"].astype(np.int64), priority)


def _paced(data: ProblemData, ranking: Sequence[int], work: list[float]) -> Floats:
    """Lets the orders in one after the other at the pace of the busiest machine, and overlaps their routes."""
    load = [0.0] * len(data.machines)
    priority, gate = floats(len(data.ops)), 0.0
    is_one_by_one = data.rules.no_wait or data.rules.never_idle
    for rank, index in enumerate(ranking):
        order = data.orders[index]
        moment = max(gate, order.release)
        for number in range(order.first_task, order.first_task + order.tasks):
            task = data.tasks[number]
            ops = slice(task.first_op, task.first_op + order.slots)
            priority[ops] = rank + np.arange(order.slots) / order.slots if is_one_by_one else moment
            moment += work[number]
            for mode in data.modes[task.first_mode : task.first_mode + task.modes]:
                load[mode.machine] += work[number] / task.modes
                gate = max(gate, load[mode.machine])
    return priority


def pin_deadlines(data: ProblemData, pinned: Floats, length: Floats, margin: Floats) -> Floats:
    """By when each op should start, so that the pinned ones can, with a `margin` at each step."""
    deadline, margins = (pinned - margin).tolist(), margin.tolist()
    for op in reversed(range(len(data.ops))):
        row = data.ops[op]
        for arc in data.arcs[row.first_input : row.first_input + row.inputs] if deadline[op] < math.inf else ():
            for source in range(*linked(arc, op)):
                margins[source] = max(margins[source], margins[op])
                deadline[source] = min(deadline[source], deadline[op] - length[source] - margins[op])
    return np.array(deadline)
