"""The work that the due dates ask for: each order scheduled backward from its date, with infinite capacity."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from lsdesk.model.arrays.calendars import Calendars
from lsdesk.model.arrays.spans import Spans
from lsdesk.model.calendar import Calendar
from lsdesk.model.routes import Mode, Step
from lsdesk.model.shop import Order, Shop
from lsdesk.model.workload.providers import Providers
from lsdesk.model.workload.work import Work


class _Booking(NamedTuple):
    """Setup and run time on one machine. It is spread evenly over a stretch of that machine's working time."""

    order: str
    mode: Mode
    setup: float
    run: float
    deadline: float  # infinite if no due date asks for it
    length: float


def undated_from(shop: Shop) -> float:
    """Work that no due date asks for is put after this moment, which no other work reaches."""
    return 2 * shop.clock.horizon


def required_work(shop: Shop) -> Work:
    """What should have been done already lies before Now, and may lie before moment 0."""
    providers, numbers = Providers(shop), {name: number for number, name in enumerate(shop.orders)}
    bookings = [each for each in (*_running(shop), *_open(shop)) if each.length > 0]
    always, rows = len(shop.arrays.calendars), []
    for each in bookings:
        machine, order = each.mode.machine, numbers[each.order]
        if each.deadline == math.inf:
            calendar, begin, end = always, undated_from(shop), undated_from(shop) + each.length
        else:
            calendar = shop.arrays.calendar[shop.arrays.machine_numbers[machine]]
            begin, end = _back(shop.machines[machine].calendar, each.deadline, each.length), each.deadline
        rows.append((providers.of_machine[machine], order, begin, end, (each.setup + each.run) / each.length, calendar))
        for name, setup, run in each.mode.needs:
            amount = (setup * each.setup + run * each.run) / each.length
            rows.append((providers.of_resource[name], order, begin, end, amount, calendar))
    return _in_working_time(shop, rows)


def _in_working_time(shop: Shop, rows: Sequence[Sequence[float]]) -> Work:
    provider, order, begin, end, amount, followed = np.array(rows, dtype=float).reshape(-1, 6).T
    calendars = Calendars([*shop.arrays.calendars, Calendar()], followed.astype(np.intp))
    since_start = calendars.working_parts(Spans(np.arange(len(rows)), begin.clip(min=0), end.clip(min=0)))
    early = np.flatnonzero(begin < 0)
    return Work.joined(
        Work(provider[row].astype(np.intp), order[row].astype(np.intp), since, until, amount[row])
        for row, since, until in (since_start, Spans(early, begin[early], end[early].clip(max=0)))
    )


def _back(calendar: Calendar, moment: float, work: float) -> float:
    """The latest start of `work` that is to be done by `moment`. All time before moment 0 is working time."""
    if moment == math.inf:
        return moment
    worked = (calendar.worked(moment) if moment > 0 else moment) - work
    return calendar.resume(worked) if worked >= 0 else worked


def _running(shop: Shop) -> Iterator[_Booking]:
    """What is left of begun work goes on from Now. A load counts once."""
    going_on = (op for op in shop.begun.values() if op.end > shop.now)
    loads = {(op.machine, op.start, op.end) if shop.mode(op).load_share else op.key: op for op in going_on}
    for op in loads.values():
        calendar, since = shop.machines[op.machine].calendar, max(shop.now, op.setup_start)
        length = calendar.working_time(since, op.end)
        paused = sum(
            calendar.working_time(*(max(since, at) for at in span)) for span in shop.begun_pauses.get(op.key, ())
        )
        setup = calendar.working_time(since, max(since, op.start))
        yield _Booking(op.order, shop.mode(op), setup, max(0.0, length - paused - setup), op.end, length)


def _open(shop: Shop) -> Iterator[_Booking]:
    """Orders overlap their steps as far as their sublots allow, and a part is due when its parent takes it."""
    begun, takers = defaultdict[tuple[str, str], float](float), defaultdict(list)
    for op in shop.begun.values():
        begun[op.order, op.step] += op.quantity
    for demand in shop.demands:
        for peg in demand.pegs:
            takers[peg.order].append((demand.order, demand.step))
    parents = {order.name: {name for name, _ in takers[order.name]} for order in shop.orders_to_make}
    last_taken: dict[tuple[str, str], float] = {}  # when each step has to begin its last sublot
    for order in map(shop.orders.__getitem__, TopologicalSorter(parents).static_order()):
        for step in reversed(list(order.steps.values())):
            fed = [(order.name, name) for name in step.feeds] or takers[order.name]
            transfer = min(mode.transfer_time for mode in step.modes.values())
            dates = [last_taken.get(task, math.inf) - transfer for task in fed]
            deadline = min([*dates, math.inf if order.due is None else min(order.due, shop.clock.horizon)])
            left, sizing = order.sizing_at(step.name).need - begun[order.name, step.name], order.sizing_at(step.name)
            sublots = max(1, min(sizing.max_count, int(left / max(sizing.min_size, sizing.grain))))
            if left > sizing.need * 1e-9:
                yield from _shared_out(shop, order, step, left, sublots, deadline)
                last_taken[order.name, step.name] = max(
                    _back(shop.machines[name].calendar, deadline, mode.run_time(left / sublots))
                    for name, mode in step.modes.items()
                )


def _shared_out(
    shop: Shop, order: Order, step: Step, units: float, sublots: int, deadline: float
) -> Iterator[_Booking]:
    """Among the step's machines, by their speed. It pays one setup, and its share of full loads."""
    times = []
    for mode in step.modes.values():
        loads = units * mode.load_share or 1
        times.append((mode.setup_time * min(1, loads), mode.sublot_time * loads + mode.unit_time * units))
    speeds = [1 / max(setup + run, shop.clock.tolerance) for setup, run in times]
    at_once = 1 if order.rules.one_machine else min(sublots, len(times))
    for mode, (setup, run), speed in zip(step.modes.values(), times, speeds, strict=True):
        share = speed / sum(speeds)
        yield _Booking(order.name, mode, setup * share, run * share, deadline, (setup + run) / at_once)
