"""First solutions: orders in the sequence of a rule, evenly split; or a plan that exists already."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lsdesk.model.errors import NoPlanError
from lsdesk.solve.native.kernel import Floats, Ints
from lsdesk.solve.schedule.data import COMPLETION, MAKESPAN, VARIABLE, ProblemData
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.sequencing import make_solution
from lsdesk.solve.schedule.solution import Solution
from lsdesk.solve.search.arrays import floats


def even_split(encoding: Encoding, count: int) -> Floats:
    """Sizes with up to `count` sublots to an order. Under a budget, the largest orders are split first."""
    data = encoding.data
    size, spare = floats(len(data.ops)), data.rules.total_sublots or math.inf

    def write(index: int, count: int) -> int:
        order, row, most = encoding.orders[index], data.orders[index], 0
        sizes: list[float] = []
        for task, step in enumerate(order.steps, row.first_task):
            if not sizes or data.rules.sublots == VARIABLE:
                sizes = encoding.even_sizes.of(order, step, min(count, row.slots))
            first, most = data.tasks[task].first_op, max(most, len(sizes))
            size[first : first + row.slots] = sizes + [0] * (row.slots - len(sizes))
        return most

    fewest = [write(index, 1) if data.rules.total_sublots else 0 for index in range(len(data.orders))]
    spare -= sum(fewest)
    if spare < 0:
        reason = (
            f"Pinned and begun work needs {sum(fewest)} sublots, and total_sublots allows {data.rules.total_sublots}."
        )
        raise NoPlanError(reason, proven=True)
    for index in sorted(range(len(data.orders)), key=lambda index: -data.orders[index].need):
        spare -= write(index, int(min(count, fewest[index] + spare))) - fewest[index]
    return size


def pinned_choices(data: ProblemData) -> Ints:
    return np.array([op.pinned_mode for op in data.ops], dtype=np.int64)


def task_work(data: ProblemData) -> Floats:
    """What each task takes in one sublot on its quickest machine."""
    return np.array(
        [
            min(
                mode.setup_time + mode.sublot_time + mode.unit_time * data.orders[task.order].need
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


def rule_solutions(encoding: Encoding, size: Floats) -> Iterator[Solution]:
    data, work = encoding.data, task_work(encoding.data).tolist()
    for ranking in rankings(data):
        priority = _pins_first(data, _paced(data, ranking, work))
        yield make_solution(encoding, size.copy(), pinned_choices(data), priority)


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


def _pins_first(data: ProblemData, priority: Floats) -> Floats:
    """Ops with a pinned start, and all that they need, go before the rest in the order of their pins."""
    deadline = np.array([op.pinned_start if op.pinned_start >= 0 else math.inf for op in data.ops])
    if np.isinf(deadline).all():
        return priority
    for op in reversed(range(len(data.ops))):
        row = data.ops[op]
        for source in data.flows[row.first_input : row.first_input + row.inputs] if deadline[op] < math.inf else ():
            mode = data.modes[data.tasks[data.ops[source].task].first_mode]
            lead = mode.unit_time * data.orders[row.order].need / data.orders[row.order].slots
            deadline[source] = min(deadline[source], deadline[op] - lead)
    is_bound = np.isfinite(deadline)
    return np.where(is_bound, deadline, priority - priority.min() + deadline[is_bound].max() + 1)
