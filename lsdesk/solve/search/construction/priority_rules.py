"""First solutions: the orders in the sequence of a priority rule."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lsdesk.solve.native.kernel import NONE, Floats, Ints, floats, ints
from lsdesk.solve.schedule.data import COMPLETION, MAKESPAN, NEVER_IDLE, ProblemData, linked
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


def dispatching_work(encoding: Encoding) -> float:
    """About that of one dispatch, in ops timed, where it is long queues that take the time: each op scans its own."""
    ops, tasks, machines = encoding.table("ops"), encoding.table("tasks"), encoding.table("modes")["machine"]
    is_block = ops["unit"][tasks["first_op"]] < 0
    entries = np.where(is_block, 1, np.maximum(1, encoding.table("orders")["min_count"][tasks["order"]]))
    queues = floats(len(encoding.packed.machines))
    for offset in range(tasks["modes"].max()):
        has = tasks["modes"] > offset
        queues += np.bincount(machines[tasks["first_mode"][has] + offset], entries[has], len(queues))
    return float(queues @ queues) / 20


def rule_solutions(decoder: Decoder, size: Floats) -> Iterator[Solution]:
    data, ops, work = decoder.encoding.data, decoder.encoding.table("ops"), task_work(decoder.encoding.data)
    for ranking in rankings(data):
        priority = _paced(data, ranking, work.tolist())
        if (pinned := ops["pinned_start"] >= 0).any():  # with all that they need, these go first, in the order of time
            lengths = work[ops["task"]] / decoder.encoding.table("orders")["slots"][ops["order"]]
            deadline = pin_deadlines(data, np.where(pinned, ops["pinned_start"], np.inf), lengths, floats(len(ops)))
            priority = np.where(deadline < np.inf, deadline, priority - priority.min() + ops["pinned_start"].max() + 1)
        yield make_solution(decoder, size.copy(), ops["pinned_mode"].astype(np.int64), priority)


def staged_solutions(decoder: Decoder, size: Floats) -> Iterator[Solution]:
    """For machines that may never idle: work avoids them where it can, and else comes to them stage by stage.

    All that feeds such a machine is then ahead of its first op, so it can always open late enough, unless routes
    cross between two of them. The first solution uses as few of them as it can, and the second shares the work out.
    """
    encoding, data = decoder.encoding, decoder.encoding.data
    tasks, pinned = encoding.table("ops")["task"], encoding.table("ops")["pinned_mode"]
    is_strict = [data.machines[mode.machine].no_idle == NEVER_IDLE for mode in data.modes]
    turns = _paced(data, rankings(data)[0], task_work(data).tolist())
    for is_shared_out in (False, True):
        modes = []
        for number, task in enumerate(data.tasks):
            own = range(task.first_mode, task.first_mode + task.modes)
            suited = [mode for mode in own if not is_strict[mode]] or own[: None if is_shared_out else 1]
            modes.append(suited[number % len(suited)])
        choice = np.where(pinned == NONE, np.array(modes)[tasks], pinned)
        stage, depth = _stages(encoding, np.where(np.array(is_strict)[choice] & (size > 0), choice, NONE))
        ranking = np.lexsort((turns, ~np.array(is_strict)[choice], depth[tasks], stage[tasks]))
        yield make_solution(decoder, size.copy(), choice, np.argsort(ranking).astype(np.float64))


def _stages(encoding: Encoding, modes: Ints) -> tuple[Ints, Ints]:
    """Per task, of the `modes` that are not NONE: how many of their machines lead to it, and how many of its steps."""
    data, machines = encoding.data, encoding.table("modes")["machine"]
    is_on, is_fed = (np.zeros((len(data.tasks), len(data.machines)), bool) for _ in range(2))
    is_on[encoding.table("ops")["task"][modes != NONE], machines[modes[modes != NONE]]] = True
    depth: Ints = np.asarray(is_on.any(axis=1), np.int64)
    for number, task in enumerate(data.tasks):
        sources = [arc.task for arc in data.arcs[task.first_input : task.first_input + task.inputs] if arc.task != NONE]
        is_fed[number] = is_on[number] | is_fed[sources].any(axis=0)
        depth[number] += depth[sources].max(initial=0)
    leads_to = is_on.T.astype(np.float32) @ is_fed  # by machine: those that lead to it
    for _ in range(len(data.machines).bit_length()):
        leads_to = np.minimum(1, leads_to @ leads_to)
    return np.count_nonzero(is_fed @ leads_to, axis=1), depth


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
