"""Makes the arrays that the kernels work in."""

import numpy as np

from lsdesk.solve.native.kernel import NONE, Floats, Ints
from lsdesk.solve.schedule.data import ProblemData
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.incremental import Incremental
from lsdesk.solve.schedule.solution import Edit, Solution, Times
from lsdesk.solve.search.construction.dispatching import Queues
from lsdesk.solve.search.sizing.cutting_planes import Simplex
from lsdesk.solve.search.special.gap_filling import Bookings
from lsdesk.solve.search.special.graph import Graph
from lsdesk.solve.search.special.window import Tails


def ints(length: int, value: int = 0) -> Ints:
    return np.full(length, value, dtype=np.int64)


def floats(length: int, value: float = 0.0) -> Floats:
    return np.full(length, value, dtype=np.float64)


def copied(solution: Solution) -> Solution:
    return Solution(solution.sequence.copy(), solution.place.copy(), solution.size.copy(), solution.choice.copy())


def new_rng(seed: int) -> Ints:
    return np.random.default_rng(abs(seed)).integers(1, 2**31 - 1, size=1)


def new_edit(data: ProblemData, seed: int) -> Edit:
    ops = len(data.ops)
    return Edit(
        extent=np.array([ops, -1, 0], np.int64),
        touched=ints(8 * ops),  # no move passes over an op more often
        marked=ints(ops),
        queue=ints(ops),
        due=ints(ops),
        rng=new_rng(seed),
    )


def new_incremental(data: ProblemData) -> Incremental:
    entries = len(data.ops) + len(data.machines)
    return Incremental(
        following=ints(entries),
        is_due=ints(entries),
        is_saved=ints(entries),
        saved=ints(entries),
        old_links=ints(4 * entries),
        old_times=floats(5 * entries),
        counters=ints(3),
        doubt=floats(1),
    )


def new_tails(data: ProblemData) -> Tails:
    ops = len(data.ops)
    return Tails(
        edge=ints(1),
        first=ints(len(data.machines)),
        following=ints(ops),
        stamp=ints(ops),
        setup=floats(ops),
        tail=floats(ops),
        released=floats(ops + 1),
    )


def new_simplex(data: ProblemData, most_sizes: int) -> Simplex:
    unknowns = most_sizes + 2
    return Simplex(
        unknown=ints(len(data.ops)),
        owner=ints(unknowns),
        inverse=floats(unknowns**2),
        price=floats(unknowns),
        point=floats(unknowns),
        normal=floats(unknowns),
        share=floats(unknowns),
    )


def new_graph(data: ProblemData) -> Graph:
    entries = len(data.ops) + len(data.machines)
    return Graph._make((ints if hint == Ints else floats)(entries) for hint in Graph.__annotations__.values())


def new_queues(data: ProblemData) -> Queues:
    room = _most_ops_by_machine(data)
    return Queues(
        rank=floats(len(data.tasks)),
        latest_start=floats(len(data.tasks)),
        opens=floats(len(data.machines)),
        first_waiting=np.cumsum([0, *room], dtype=np.int64),
        waiting_count=ints(len(data.machines)),
        waiting=ints(2 * sum(room)),
        wake=floats(len(data.machines)),
        ready=floats(len(data.ops)),
        quickest=floats(len(data.ops)),
        lacking=ints(len(data.ops)),
    )


def new_bookings(data: ProblemData) -> Bookings:
    room = _most_ops_by_machine(data)
    sublots = [data.tasks[order.first_task].first_op + slot for order in data.orders for slot in range(order.slots)]
    return Bookings(
        ranking=np.array(sublots, np.int64),
        first=np.cumsum([0, *room], dtype=np.int64),
        booked=ints(len(data.machines)),
        ops=ints(sum(room)),
        steady=max(machine.steady for machine in data.machines),
        week=min(machine.week for machine in data.machines),
    )


def _most_ops_by_machine(data: ProblemData) -> list[int]:
    room = [0] * len(data.machines)
    for task in data.tasks:
        for mode in data.modes[task.first_mode : task.first_mode + task.modes]:
            room[mode.machine] += data.orders[task.order].slots
    return room


def new_times(encoding: Encoding) -> Times:
    """Times that hold the begun work and nothing else."""
    shop, data = encoding.shop, encoding.data
    ops, machines, orders = len(data.ops), len(data.machines), len(data.orders)
    times = Times(
        mode=ints(ops),
        previous=ints(ops, NONE),
        cause=ints(ops, NONE),
        stamp=ints(ops),
        setup=floats(ops),
        worked_start=floats(ops),
        worked_end=floats(ops),
        end=floats(ops),
        arrival=floats(ops),
        hold=floats(ops),
        delay=floats(ops),
        latest_begin=floats(ops),
        last=ints(machines, NONE),
        begun=ints(machines, NONE),
        machine_sum=floats(machines),
        completion=floats(orders),
        closer=ints(orders),
        work=ints(1),
    )
    for key, begun in shop.begun.items():
        op = encoding.op(key)
        times.mode[op], times.stamp[op] = encoding.mode(data.ops[op].task, begun.machine), NONE
        times.end[op], times.arrival[op] = begun.end, begun.end + shop.mode(begun).transfer_time
        times.worked_end[op] = shop.machines[begun.machine].calendar.worked(begun.end)
    for index, name in enumerate(shop.machines):
        if name in shop.last_begun:
            times.begun[index] = encoding.op(shop.last_begun[name].key)
    return times
