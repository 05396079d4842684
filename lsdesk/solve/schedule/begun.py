"""Times that hold the begun work and nothing else, from which all timing starts."""

import math
from collections.abc import Iterator

import numpy as np

from lsdesk.model.calendar import joined, without
from lsdesk.model.shop import Shop
from lsdesk.solve.costs import begun_loads
from lsdesk.solve.native.kernel import NONE, Ints, allocate, floats, ints
from lsdesk.solve.schedule.encoding import Encoding
from lsdesk.solve.schedule.resources import book
from lsdesk.solve.schedule.solution import Profiles, Shared, Times

_SPARE = 64


def new_times(encoding: Encoding, room: int) -> Times:
    """The profiles have `room` for so many bookings of each need of an op."""
    shop, begun, ops = encoding.shop, list(encoding.shop.begun.values()), encoding.begun
    entries, orders = len(encoding.packed.ops) + len(shop.machines), len(encoding.orders)
    lasts = [encoding.op(op.key) if (op := shop.last_begun.get(name)) else NONE for name in shop.machines]
    times = allocate(
        Times,
        entries,
        **{name: ints(entries, NONE) for name in ("previous", "cause", "last")},
        begun=np.array(lasts, np.int64),
        completion=floats(orders),
        shared=allocate(Shared, entries * encoding.packed.rules.shares),
        profiles=_new_profiles(encoding, room),
    )
    tasks, machines = encoding.table("ops")["task"][ops], [op.machine for op in begun]
    times.mode[ops], times.stamp[ops] = encoding.modes(tasks, machines, np.arange(len(begun))), NONE
    times.end[ops] = [op.end for op in begun]
    times.arrival[ops] = [op.end + shop.mode(op).transfer_time for op in begun]
    times.worked_end[ops] = [shop.machines[op.machine].calendar.worked(op.end) for op in begun]
    return times


def _new_profiles(encoding: Encoding, room: int) -> Profiles:
    names, taken = list(encoding.shop.resources), list(_taken_by_begun_work(encoding.shop))
    bookings = room * _ops_by_resource(encoding) + len(taken) + _SPARE
    first = np.append(0, np.cumsum(2 * bookings))
    profiles = allocate(
        Profiles,
        int(bookings.sum()) + _SPARE,
        first=first,
        last=first[:-1] + 1,
        moment=floats(first[-1]),
        taken=floats(first[-1]),
    )
    profiles.moment[profiles.last] = math.inf
    for resource, amount, begin, end in taken:
        book(profiles, names.index(resource), amount, begin, end, NONE)
    return profiles


def _ops_by_resource(encoding: Encoding) -> Ints:
    """About how many ops need each: a task's ops are shared out evenly over its modes."""
    tasks, modes, needs = map(encoding.table, ("tasks", "modes", "needs"))
    shares = encoding.table("orders")["slots"][tasks["order"]] / tasks["modes"]
    steps = np.bincount(tasks["first_mode"], shares, len(modes) + 1)
    by_mode = np.cumsum(steps - np.bincount(tasks["first_mode"] + tasks["modes"], shares, len(modes) + 1))[:-1]
    steps = np.bincount(modes["first_need"], by_mode, len(needs) + 1)
    by_need = np.cumsum(steps - np.bincount(modes["first_need"] + modes["needs"], by_mode, len(needs) + 1))[:-1]
    return np.bincount(needs["resource"], by_need, len(encoding.shop.resources)).astype(np.int64) + 1


def _taken_by_begun_work(shop: Shop) -> Iterator[tuple[str, float, float, float]]:
    """From Now on: the resource, the amount, from when and until when."""
    for load in (load for load in begun_loads(shop) if load[0].end > shop.now):
        op, needs = load[0], [need for member in load for need in shop.mode(member).needs]
        off = sorted([*shop.machines[op.machine].calendar.breaks(shop.now, op.end), *shop.begun_pauses.get(op.key, ())])
        for name in dict.fromkeys(need.resource for need in needs):
            setup, run = np.max([(need.setup, need.run) for need in needs if need.resource == name], axis=0).tolist()
            for amount, begin, end in ((setup, op.setup_start, op.start), (run, op.start, op.end)):
                spans = without([(max(begin, shop.now), end)], [] if shop.resources[name].is_tool else joined(off))
                yield from ((name, amount, *span) for span in spans if amount and span[1] > span[0])
