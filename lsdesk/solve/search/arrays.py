"""Makes the arrays that the kernels work in."""

import numpy as np

from lsdesk.solve.search.encoding import Encoding
from lsdesk.solve.search.kernels import NONE, Floats, Ints
from lsdesk.solve.search.kernels.cuts import Simplex
from lsdesk.solve.search.kernels.dispatching import Floor
from lsdesk.solve.search.kernels.gaps import Bookings
from lsdesk.solve.search.kernels.graph import Graph
from lsdesk.solve.search.kernels.plant import Plant
from lsdesk.solve.search.kernels.ripple import Ripple
from lsdesk.solve.search.kernels.state import Draft, Edit, Times
from lsdesk.solve.search.kernels.window import Tails


def ints(length: int, value: int = 0) -> Ints:
    return np.full(length, value, dtype=np.int64)


def floats(length: int, value: float = 0.0) -> Floats:
    return np.full(length, value, dtype=np.float64)


def copied(draft: Draft) -> Draft:
    return Draft(draft.sequence.copy(), draft.place.copy(), draft.size.copy(), draft.choice.copy())


def new_dice(seed: int) -> Ints:
    return np.random.default_rng(abs(seed)).integers(1, 2**31 - 1, size=1)


def new_edit(plant: Plant, seed: int) -> Edit:
    ops = len(plant.ops)
    return Edit(
        extent=np.array([ops, -1, 0], np.int64),
        touched=ints(8 * ops),  # no move passes over an op more often
        marked=ints(ops),
        queue=ints(ops),
        due=ints(ops),
        dice=new_dice(seed),
    )


def new_ripple(plant: Plant) -> Ripple:
    entries = len(plant.ops) + len(plant.machines)
    return Ripple(
        following=ints(entries),
        is_due=ints(entries),
        is_saved=ints(entries),
        saved=ints(entries),
        old_links=ints(4 * entries),
        old_times=floats(5 * entries),
        counters=ints(3),
        doubt=floats(1),
    )


def new_tails(plant: Plant) -> Tails:
    ops = len(plant.ops)
    return Tails(
        edge=ints(1),
        first=ints(len(plant.machines)),
        following=ints(ops),
        stamp=ints(ops),
        setup=floats(ops),
        tail=floats(ops),
        released=floats(ops + 1),
    )


def new_simplex(plant: Plant, most_sizes: int) -> Simplex:
    unknowns = most_sizes + 2
    return Simplex(
        unknown=ints(len(plant.ops)),
        owner=ints(unknowns),
        inverse=floats(unknowns**2),
        price=floats(unknowns),
        point=floats(unknowns),
        normal=floats(unknowns),
        share=floats(unknowns),
    )


def new_graph(plant: Plant) -> Graph:
    entries = len(plant.ops) + len(plant.machines)
    return Graph._make((ints if hint == Ints else floats)(entries) for hint in Graph.__annotations__.values())


def new_floor(plant: Plant) -> Floor:
    room = _most_ops_by_machine(plant)
    return Floor(
        rank=floats(len(plant.tasks)),
        latest_start=floats(len(plant.tasks)),
        opens=floats(len(plant.machines)),
        first_waiting=np.cumsum([0, *room], dtype=np.int64),
        waiting_count=ints(len(plant.machines)),
        waiting=ints(2 * sum(room)),
        wake=floats(len(plant.machines)),
        ready=floats(len(plant.ops)),
        quickest=floats(len(plant.ops)),
        lacking=ints(len(plant.ops)),
    )


def new_bookings(plant: Plant) -> Bookings:
    room = _most_ops_by_machine(plant)
    sublots = [plant.tasks[order.first_task].first_op + slot for order in plant.orders for slot in range(order.slots)]
    return Bookings(
        ranking=np.array(sublots, np.int64),
        first=np.cumsum([0, *room], dtype=np.int64),
        booked=ints(len(plant.machines)),
        ops=ints(sum(room)),
        steady=max(machine.steady for machine in plant.machines),
        week=min(machine.week for machine in plant.machines),
    )


def _most_ops_by_machine(plant: Plant) -> list[int]:
    room = [0] * len(plant.machines)
    for task in plant.tasks:
        for option in plant.options[task.first_option : task.first_option + task.options]:
            room[option.machine] += plant.orders[task.order].slots
    return room


def new_times(encoding: Encoding) -> Times:
    """Times that hold the begun work and nothing else."""
    shop, plant = encoding.shop, encoding.plant
    ops, machines, orders = len(plant.ops), len(plant.machines), len(plant.orders)
    times = Times(
        option=ints(ops),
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
        times.option[op], times.stamp[op] = encoding.option(plant.ops[op].task, begun.machine), NONE
        times.end[op], times.arrival[op] = begun.end, begun.end + shop.option(begun).transfer_time
        times.worked_end[op] = shop.machines[begun.machine].calendar.worked(begun.end)
    for index, name in enumerate(shop.machines):
        if name in shop.last_begun:
            times.begun[index] = encoding.op(shop.last_begun[name].key)
    return times
