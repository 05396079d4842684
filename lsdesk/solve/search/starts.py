"""First drafts: orders in the sequence of a rule, evenly split; or a plan that exists already."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lsdesk.model.errors import NoPlanError
from lsdesk.solve.search.arrays import floats
from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.kernels import Floats, Ints
from lsdesk.solve.search.kernels.plant import COMPLETION, MAKESPAN, VARIABLE, Plant
from lsdesk.solve.search.kernels.state import Draft
from lsdesk.solve.search.sequencing import make_draft


def even_split(encoding: Encoding, count: int) -> Floats:
    """Sizes with up to `count` sublots to an order. Under a budget, the largest orders are split first."""
    plant = encoding.plant
    size, spare = floats(len(plant.ops)), plant.rules.budget or math.inf

    def write(index: int, count: int) -> int:
        order, row, most = encoding.orders[index], plant.orders[index], 0
        sizes: list[float] = []
        for task, step in enumerate(order.steps, row.first_task):
            if not sizes or plant.rules.sublots == VARIABLE:
                sizes = encoding.even_sizes.of(order, step, min(count, row.slots))
            first, most = plant.tasks[task].first_op, max(most, len(sizes))
            size[first : first + row.slots] = sizes + [0] * (row.slots - len(sizes))
        return most

    fewest = [write(index, 1) if plant.rules.budget else 0 for index in range(len(plant.orders))]
    spare -= sum(fewest)
    if spare < 0:
        reason = f"Pinned and begun work needs {sum(fewest)} sublots, and total_sublots allows {plant.rules.budget}."
        raise NoPlanError(reason, proven=True)
    for index in sorted(range(len(plant.orders)), key=lambda index: -plant.orders[index].need):
        spare -= write(index, int(min(count, fewest[index] + spare))) - fewest[index]
    return size


def pinned_choices(plant: Plant) -> Ints:
    return np.array([op.pinned_option for op in plant.ops], dtype=np.int64)


def task_work(plant: Plant) -> Floats:
    """What each task takes in one sublot on its quickest machine."""
    return np.array(
        [
            min(
                option.setup_time + option.sublot_time + option.unit_time * plant.orders[task.order].need
                for option in plant.options[task.first_option : task.first_option + task.options]
            )
            for task in plant.tasks
        ]
    )


def rankings(plant: Plant) -> list[list[int]]:
    """The orders by each priority rule that suits the goal, the likeliest first."""
    total = np.add.reduceat(task_work(plant), [order.first_task for order in plant.orders])
    release, due, weight = np.array([(order.release, order.due, order.weight) for order in plant.orders]).T
    shortest_first, longest_first = (total / np.maximum(weight, 1e-9), release), (-total, release)
    rules = {MAKESPAN: [longest_first, shortest_first], COMPLETION: [shortest_first]}
    by_due_date = (shortest_first[0], release, due)
    return [np.lexsort(keys).tolist() for keys in rules.get(plant.rules.goal, [by_due_date, shortest_first])]


def rule_drafts(encoding: Encoding, size: Floats) -> Iterator[Draft]:
    plant, work = encoding.plant, task_work(encoding.plant).tolist()
    for ranking in rankings(plant):
        wish = _pins_first(plant, _paced(plant, ranking, work))
        yield make_draft(encoding, size.copy(), pinned_choices(plant), wish)


def _paced(plant: Plant, ranking: Sequence[int], work: list[float]) -> Floats:
    """Lets the orders in one after the other at the pace of the busiest machine, and overlaps their routes."""
    load = [0.0] * len(plant.machines)
    wish, gate = floats(len(plant.ops)), 0.0
    is_one_by_one = plant.rules.no_wait or plant.rules.never_idle
    for rank, index in enumerate(ranking):
        order = plant.orders[index]
        moment = max(gate, order.release)
        for number in range(order.first_task, order.first_task + order.tasks):
            task = plant.tasks[number]
            ops = slice(task.first_op, task.first_op + order.slots)
            wish[ops] = rank + np.arange(order.slots) / order.slots if is_one_by_one else moment
            moment += work[number]
            for option in plant.options[task.first_option : task.first_option + task.options]:
                load[option.machine] += work[number] / task.options
                gate = max(gate, load[option.machine])
    return wish


def _pins_first(plant: Plant, wish: Floats) -> Floats:
    """Ops with a pinned start, and all that they need, go before the rest in the order of their pins."""
    deadline = np.array([op.pinned_start if op.pinned_start >= 0 else math.inf for op in plant.ops])
    if np.isinf(deadline).all():
        return wish
    for op in reversed(range(len(plant.ops))):
        row = plant.ops[op]
        for source in plant.flows[row.first_input : row.first_input + row.inputs] if deadline[op] < math.inf else ():
            option = plant.options[plant.tasks[plant.ops[source].task].first_option]
            lead = option.unit_time * plant.orders[row.order].need / plant.orders[row.order].slots
            deadline[source] = min(deadline[source], deadline[op] - lead)
    is_bound = np.isfinite(deadline)
    return np.where(is_bound, deadline, wish - wish.min() + deadline[is_bound].max() + 1)
