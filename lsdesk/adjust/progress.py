"""Recording what is done and what is running."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from lsdesk.adjust.sharing import load_of, queue_on
from lsdesk.model.clock import Clock
from lsdesk.model.columns import Row
from lsdesk.model.flow import operations_of, part_sources, sources
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.usage import pauses_of
from lsdesk.model.validation import checked_shop


class Report(NamedTuple):
    """What the shop floor says of one operation."""

    key: Key
    machine: str
    start: float
    end: float | None  # None while it runs
    finished: float | None = None  # units, while it runs
    counted_at: float | None = None
    is_in_turn: bool = False  # whether the work that was planned before it on its machine is done


def row_key(row: Row) -> Key:
    return row.get("order", ""), row.get("step", ""), row.get("sublot", 0)


def recorded(result: Result, report: Report) -> Problem:
    """With `report`, which holds for its whole load, and with what must have come before it as done."""
    clock = result.shop.clock
    rows = [_row(clock, op, report.end) for op in _as_reported(result, report)]
    counted_at = None if report.counted_at is None else clock.cell(report.counted_at)
    rows[0] = {**rows[0], "finished": report.finished, "counted_at": counted_at}
    rows += [_row(clock, op, op.end) for op in _implied(result, report)]
    return _with_rows(result.shop.problem, result, rows)


def work_ahead(result: Result, report: Report) -> int:
    """How many more operations are done if the reported one ran in its turn. If it did not, they go behind it."""
    in_turn, out_of_turn = (_implied(result, report._replace(is_in_turn=each)) for each in (True, False))
    return len(in_turn) - len(out_of_turn)


def _as_reported(result: Result, report: Report) -> list[Operation]:
    """The operation, and the rest of its load unless it has run on another machine."""
    op = result.plan.by_key[report.key]
    setup = op.start - op.setup_start if abs(report.start - op.start) <= result.shop.clock.tolerance else 0.0
    load = load_of(result.shop, result.plan, op) if report.machine == op.machine else [op]
    return [
        each._replace(machine=report.machine, setup_start=report.start - setup, start=report.start) for each in load
    ]


def _implied(result: Result, report: Report) -> list[Operation]:
    """The work before the reported one that is not yet recorded as done: as planned, but no later than that began."""
    shop, plan = result.shop, result.plan
    found = _as_reported(result, report)
    settled, reported = shop.begun.keys() - shop.running | {op.key for op in found}, len(found)
    for op in found:  # it grows meanwhile
        planned = plan.by_key[op.key]
        earlier = _all_sources(result, planned) + _all_part_sources(result, planned)
        if report.is_in_turn:
            queue, begin = queue_on(shop, plan, op.machine), min(op.setup_start, planned.setup_start)
            ahead = queue[: bisect_right(queue, begin + shop.clock.tolerance, key=lambda each: each.end)]
            own = [ahead.index(each) for each in load_of(shop, plan, planned) if each in ahead]  # it may take no time
            earlier += ahead[: min(own, default=None)][-1:]
        for each in (member for one in earlier for member in load_of(shop, plan, one)):
            if each.key not in settled:
                settled.add(each.key)
                early = max(0.0, each.end - op.start)
                found.append(Operation(*each[:5], *(max(0.0, moment - early) for moment in each[5:])))
    return found[reported:]


def unrecorded(result: Result, key: Key) -> Problem:
    """Without the progress of one operation, of its load, and of the later steps that took their units."""
    shop, plan, problem = result.shop, result.plan, result.shop.problem
    gone, found = set[Key](), [plan.by_key[key]]
    while found:
        load = [op for op in load_of(shop, plan, found.pop()) if op.key not in gone]
        gone.update(op.key for op in load)
        begun = (op for order in {op.order for op in load} for op in operations_of(shop, plan, order))
        found += [op for op in begun if op.key in shop.begun and not set(load).isdisjoint(_all_sources(result, op))]
    return problem.with_rows("progress", [row for row in problem.rows("progress") if row_key(row) not in gone])


def overdue(problem: Problem, result: Result, now: float) -> list[Operation]:
    """What by the plan has started or ended before `now`, but not by the record."""
    rows = {row_key(row): row for row in problem.rows("progress")}
    orders = {row.get("order") for row in problem.rows("orders")}
    return [
        op
        for op in result.plan.operations
        if op.order in orders
        and (_has_begun(result, op, now) if op.key not in rows else "end" not in rows[op.key] and op.end <= now)
    ]


def _has_begun(result: Result, op: Operation, now: float) -> bool:
    """A detached setup counts only once the units have begun the step before: until then, no record can hold it."""
    if not op.setup_start < now <= op.start or op.key in result.shop.begun:
        return op.setup_start < now or op.key in result.shop.begun
    load = load_of(result.shop, result.plan, op)
    feeders = (source for each in load for source in _all_sources(result, each) if source not in load)
    return all(_has_begun(result, source, now) for source in feeders)


def as_planned(problem: Problem, result: Result, now: float) -> Problem:
    """With everything until `now` recorded as the plan has it."""
    clock = result.shop.clock
    rows = [
        _row(clock, op, op.end) if op.end <= now else {**_row(clock, op, None), **_count(result, op, now)}
        for op in overdue(problem, result, now)
    ]
    return _with_rows(problem, result, rows)


def _count(result: Result, op: Operation, now: float) -> Row:
    """For a run that has paused, the units finished by `now`. Without them it would be expected to end too soon."""
    shop, pauses = result.shop, pauses_of(result.shop, result.plan, op)
    if not (unit_time := shop.mode(op).unit_time) or not any(op.start < begin < now for begin, _ in pauses):
        return {}
    worked = shop.machines[op.machine].calendar.working_time
    left = worked(now, op.end) - sum(worked(max(begin, now), end) for begin, end in pauses if end > now)
    return {"finished": round(max(0.0, op.quantity - left / unit_time), 9), "counted_at": shop.clock.cell(now)}


def with_breakdown(problem: Problem, downtime: Row) -> Problem:
    """A run pauses by itself. A setup that is going on has its end on record, and that is put off."""
    broken = problem.with_rows("downtime", [*problem.rows("downtime"), downtime])
    before, after = (checked_shop(each.with_rows("pins", ())) for each in (problem, broken))

    def put_off(row: Row) -> Row:
        op = before.begun[row_key(row)]
        old, new = (shop.machines[op.machine].calendar for shop in (before, after))
        setup = old.working_time(op.setup_start, op.start)
        if "end" in row or new.working_time(op.setup_start, op.start) > setup - after.clock.tolerance:
            return row
        return {**row, "start": after.clock.cell(new.resume(new.worked(op.setup_start) + setup))}

    return broken.with_rows("progress", map(put_off, problem.rows("progress")))


def _all_sources(result: Result, op: Operation) -> list[Operation]:
    """Variable sublots take units in turn, so a later one rests on all that came before."""
    shop, plan = result.shop, result.plan
    if shop.orders[op.order].sizing.kind != "variable":
        return sources(shop, plan, op)
    takers = (each for each in plan.by_step[op.order, op.step] if each.start <= op.start)
    return [source for taker in takers for source in sources(shop, plan, taker)]


def _all_part_sources(result: Result, op: Operation) -> list[Operation]:
    """Parts are taken in turn too."""
    takers = (each for each in result.plan.by_step[op.order, op.step] if each.start <= op.start)
    return [source for taker in takers for source in part_sources(result.shop, result.plan, taker)]


def _row(clock: Clock, op: Operation, end: float | None) -> Row:
    times = {"setup_start": op.setup_start if op.setup_start < op.start else None, "start": op.start, "end": end}
    return op._asdict() | {name: None if moment is None else clock.cell(moment) for name, moment in times.items()}


def _with_rows(problem: Problem, result: Result, rows: list[Row]) -> Problem:
    keys = set(map(row_key, rows))
    problem = problem.with_rows("progress", [*_without(problem.rows("progress"), keys), *rows])
    return with_stock_kept(problem.with_rows("pins", _without(problem.rows("pins"), keys)), result)


def _without(rows: Iterable[Row], keys: set[Key]) -> list[Row]:
    return [row for row in rows if row_key(row) not in keys]


def with_stock_kept(problem: Problem, result: Result) -> Problem:
    """Begun and pinned orders keep their share of the stock, so that no other order changes what they make."""
    bound = {row.get("order") for table in ("progress", "pins") for row in problem.rows(table)}

    def kept(row: Row) -> Row:
        order = result.shop.orders.get(row.get("order", ""))
        if order is None or order.name not in bound or not order.product.on_hand or "from_stock" in row:
            return row
        return {**row, "from_stock": round(order.from_stock, 9)}

    return problem.with_rows("orders", map(kept, problem.rows("orders")))
