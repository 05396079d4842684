"""Recorded progress as operations. One that is still running gets the end and the pauses that can be expected."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lsdesk.model.calendar import Calendar, Span, joined
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.orders import Order
from lsdesk.model.pauses import read_pauses
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.resources import Availability, Machine, Resource, attended
from lsdesk.model.routes import Mode, load_time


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
    """The rows that are sublots of their orders. The others are counted already."""
    begun, pauses, staffed = {}, {}, cache(attended)
    loads: dict[Hashable, list[_Running]] = defaultdict(list)  # off batch machines, each operation alone
    for row in problem.rows("progress"):
        if (order := orders.get(row["order"])) is None or (size := _size_in_plan(order, row)) is None:
            continue
        op = as_recorded(row, clock, now)
        begun[op.key] = op._replace(quantity=size)
        if "end" in row and op.end > now and (stated := _stated_pauses(row, op, clock)):
            pauses[op.key] = tuple(stated)
        if "end" not in row:
            mode = order.steps[op.step].modes[op.machine]
            loads[(op.machine, op.start, mode.recipe) if mode.load_share else op].append(_Running(op, mode, row))
    for load in loads.values():
        first = load[0].op
        calendar, crews = machines[first.machine].calendar, _crews(load, resources)
        end = _expected_end(load, staffed(calendar, crews, clock), clock, now)
        if end > clock.horizon:  # its crews do not come back, and it is running all the same
            end, crews = _expected_end(load, calendar, clock, now), ()
        absences = joined(span for crew, amount in crews for span in crew.too_few(amount, first.start, end))
        stated = [(begin, min(until, end)) for begin, until in _stated_pauses(load[0].row, first, clock) if begin < end]
        waits = tuple(joined([*stated, *(span for span in absences if calendar.working_time(*span) > 0)]))
        for member in load:
            begun[member.op.key] = begun[member.op.key]._replace(end=end)
            if waits:
                pauses[member.op.key] = waits
    return begun, pauses


def running_outside(
    problem: Problem, orders: Mapping[str, Order], machines: Mapping[str, Machine], clock: Clock, now: float
) -> Iterator[Operation]:
    """Running work that is no sublot of its order. On a machine that the routing lacks, it takes as long as on any."""
    for row in problem.rows("progress"):
        if "end" in row or (order := orders.get(row["order"])) is None or _size_in_plan(order, row) is not None:
            continue
        if (step := order.product.steps.get(row["step"])) and step.modes and row["machine"] in machines:
            op, mode = as_recorded(row, clock, now), step.modes.get(row["machine"]) or next(iter(step.modes.values()))
            yield op._replace(end=_expected_end([_Running(op, mode, row)], machines[op.machine].calendar, clock, now))


def _stated_pauses(row: Row, op: Operation, clock: Clock) -> list[Span]:
    return read_pauses(clock, op.start, row.get("pauses", "")) or []


def _size_in_plan(order: Order, row: Row) -> float | None:
    return order.record.sizes.get(row["step"], {}).get(row.get("sublot", 0)) if order.record else None


def as_recorded(row: Row, clock: Clock, now: float) -> Operation:
    start = clock.moment(row["start"])
    end = clock.moment(row["end"]) if "end" in row else max(now, start)
    times = clock.moment(row.get("setup_start", start)), start, end
    return Operation(row["order"], row["step"], row.get("sublot", 0), row["machine"], row["quantity"], *times)


def _crews(load: Sequence[_Running], resources: Mapping[str, Resource]) -> tuple[tuple[Availability, float], ...]:
    """Each with the amount that the run needs of it."""
    needs = ((resources[need.resource], need.run) for member in load for need in member.mode.needs)
    return tuple((crew.availability, amount) for crew, amount in needs if amount and not crew.is_tool)


def _expected_end(load: Sequence[_Running], calendar: Calendar, clock: Clock, now: float) -> float:
    """A count of finished units says how much is left, but it cannot shorten a batch machine's cycle."""
    first = load[0]
    ends, pauses = [first.op.end], _stated_pauses(first.row, first.op, clock)

    def finish(begin: float, work: float) -> float:
        for pause, until in pauses:
            if until > begin and pause < calendar.finish(begin, work) - clock.tolerance:
                work, begin = work - calendar.working_time(begin, max(begin, pause)), until
        return calendar.finish(begin, work)

    for op, mode, row in load:
        if "finished" in row:
            since = max(op.start, clock.moment(row.get("counted_at", now)))
            ends.append(finish(since, mode.unit_time * max(0, op.quantity - row["finished"])))
    if first.mode.load_share or "finished" not in first.row:
        ends.append(finish(first.op.start, load_time([(each.mode, each.op.quantity) for each in load])))
    return max(ends)
