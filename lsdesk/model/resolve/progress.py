"""Recorded progress as operations. One that is still running gets the end and the pauses that can be expected."""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lsdesk.model.calendar import ROUNDING, Calendar, Span, joined
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.orders import Order
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.resources import Availability, Machine, Resource
from lsdesk.model.routes import Mode, load_time

_Crews = Sequence[tuple[Availability, float]]  # each with the amount that a run needs of it


class _Running(NamedTuple):
    op: Operation
    mode: Mode
    row: Row


def begun_work(
    problem: Problem,
    orders: Mapping[str, Order],
    machines: Mapping[str, Machine],
    resources: Mapping[str, Resource],
    clock: Clock,
    now: float,
) -> tuple[dict[Key, Operation], dict[Key, tuple[Span, ...]]]:
    begun, pauses = {}, {}
    loads: dict[Hashable, list[_Running]] = defaultdict(list)  # off batch machines, each operation alone
    for row in problem.rows("progress"):
        op = _as_recorded(row, clock, now)
        begun[op.key] = op
        step = orders[op.order].steps.get(op.step) if op.order in orders else None
        mode = step.modes.get(op.machine) if step else None  # validation names a row that has none
        if mode and "end" not in row:
            loads[(op.machine, op.start, mode.recipe) if mode.load_share else op].append(_Running(op, mode, row))
    for load in loads.values():
        first = load[0].op
        needs = (need for member in load for need in member.mode.needs if not resources[need.resource].is_tool)
        crews = [(resources[need.resource].availability, need.run) for need in needs if need.run]
        calendar = machines[first.machine].calendar
        ends = (_finish(calendar, crews, since, work, clock.horizon) for since, work in _work_left(load, clock, now))
        end = max(first.end, *ends)
        waits = tuple(span for span in joined(_too_few(crews, first.start, end)) if calendar.working_time(*span) > 0)
        for member in load:
            begun[member.op.key] = member.op._replace(end=end)
            if waits:
                pauses[member.op.key] = waits
    return begun, pauses


def _as_recorded(row: Row, clock: Clock, now: float) -> Operation:
    start = clock.moment(row["start"])
    end = clock.moment(row["end"]) if "end" in row else max(now, start)
    setup_start = clock.moment(row.get("setup_start", start))
    return Operation(row["order"], row["step"], row["sublot"], row["machine"], row["quantity"], setup_start, start, end)


def _work_left(load: Sequence[_Running], clock: Clock, now: float) -> Iterator[tuple[float, float]]:
    """Moments, each with run time that was still ahead then. A count of finished units does not shorten a load."""
    for op, mode, row in load:
        if "finished" in row:
            since = max(op.start, clock.moment(row.get("counted_at", now)))
            yield since, mode.unit_time * (op.quantity - row["finished"])
    if load[0].mode.load_share or "finished" not in load[0].row:
        yield load[0].op.start, load_time([(member.mode, member.op.quantity) for member in load])


def _finish(calendar: Calendar, crews: _Crews, since: float, work: float, horizon: float) -> float:
    """When `work` is done, if it makes headway only while its crews are there. If they never return, without them."""
    moment, left = since, work
    for leaves, returns in _too_few(crews, since, horizon):
        if calendar.finish(moment, left) <= leaves + ROUNDING:
            break
        if returns >= horizon:
            return calendar.finish(since, work)
        left -= calendar.working_time(moment, max(moment, leaves))
        moment = max(moment, returns)
    return calendar.finish(moment, left)


def _too_few(crews: _Crews, begin: float, end: float) -> Iterator[Span]:
    return heapq.merge(*(availability.too_few(amount, begin, end) for availability, amount in crews))
