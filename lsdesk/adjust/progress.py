"""Recording what is done and what is running."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from typing import NamedTuple

from lsdesk.adjust.records import Records, row_key, with_records, without
from lsdesk.adjust.retime import RefusalError
from lsdesk.adjust.sharing import load_of, queue_on
from lsdesk.model.columns import Row
from lsdesk.model.flow import operations_of, part_sources, sources
from lsdesk.model.left_out import left_out
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE

__all__ = ["Report", "as_planned", "overdue", "recorded", "row_key", "unrecorded", "with_breakdown", "work_ahead"]


class Report(NamedTuple):
    """What the shop floor says of one operation."""

    key: Key
    machine: str  # any, whatever the routing says
    start: float
    end: float | None  # None while it runs
    finished: float | None = None  # units, while it runs
    counted_at: float | None = None
    is_in_turn: bool = False  # whether the work that was planned before it on its machine is done
    good: float | None = None  # None for its size, less the scrap
    scrap: float = 0
    rest_on: str | None = None  # it was stopped at `good` units, and this machine makes the rest


def recorded(problem: Problem, result: Result, reports: Sequence[Report]) -> Problem:
    """With the reports, each of which holds for its whole load, and with what must have come before them as done."""
    records, now = Records(problem, result), result.shop.now
    rows = {report.key: _own_row(records, result, report) for report in reports}
    for report in reports:
        for op in _as_reported(result, report)[1:]:
            rows.setdefault(op.key, records.row(op, is_done=report.end is not None, now=now))
    rows |= {op.key: records.row(op, is_done=True, now=now) for op in _implied(result, reports)}
    stops = [report for report in reports if rest_of(records, report)]
    for report in stops:
        problem = _stopped(problem, result, report, rows.pop(report.key), rest_of(records, report))
    return with_records(problem, list(rows.values()))


def _own_row(records: Records, result: Result, report: Report) -> Row:
    """Scrap that was made up for at once, by starting more, is no loss to the order."""
    shop, size = result.shop, records.size(report.key)
    row = records.row(_as_reported(result, report)[0], is_done=report.end is not None, now=shop.now)
    if report.good is not None or report.scrap:
        good = max(0, size - report.scrap) if report.good is None else report.good
        row = {**row, "quantity": good, "scrap": min(report.scrap, max(0, size - good)) or None}
    counted_at = None if report.counted_at is None else shop.clock.cell(report.counted_at)
    return {
        **row,
        "quantity": max(row["quantity"], report.finished or 0),
        "finished": report.finished,
        "counted_at": counted_at,
    }


def rest_of(records: Records, report: Report) -> float:
    """The units that a stopped job has yet to make."""
    if report.rest_on is None or report.end is None or report.good is None:
        return 0
    rest = round(records.size(report.key) - report.good - report.scrap, 9)
    return rest if rest >= SIZE_TOLERANCE else 0


def _stopped(problem: Problem, result: Result, report: Report, made: Row, rest: float) -> Problem:
    """What was made becomes a further sublot. The rest keeps the number that its ticket has, pinned to its machine."""
    (name, step, number), order = report.key, result.shop.orders[report.key[0]]
    if report.rest_on not in (modes := order.steps[step].modes):
        raise RefusalError(f"{report.rest_on} cannot do step {step}. Move the rest to one of: {', '.join(modes)}.")
    rows = without(problem.rows("progress"), {report.key})
    numbers = (row.get("sublot", 0) for row in rows if row_key(row)[:2] == (name, step))
    further = 1 + max([len(result.plan.by_step[name, step]), *numbers]) if made["quantity"] else None
    rows.append({**made, "sublot": further, "stopped": True})
    is_locked = any(pin.order == name and pin.quantity is not None for pin in result.shop.pins)
    pin = {
        "order": name,
        "step": step,
        "sublot": number,
        "machine": report.rest_on,
        "quantity": rest if is_locked else None,
    }
    if order.rules.one_machine and report.rest_on != report.machine:
        orders = ({**row, "one_machine": False} if row.get("order") == name else row for row in problem.rows("orders"))
        problem = problem.with_rows("orders", orders)
    return problem.with_rows("progress", rows).with_rows("pins", [*without(problem.rows("pins"), {report.key}), pin])


def work_ahead(result: Result, report: Report) -> int:
    """How many more operations are done if the reported one ran in its turn. If it did not, they go behind it."""
    in_turn, out_of_turn = (_implied(result, [report._replace(is_in_turn=each)]) for each in (True, False))
    return len(in_turn) - len(out_of_turn)


def _as_reported(result: Result, report: Report) -> list[Operation]:
    """The operation, and the rest of its load unless it has run on another machine or was stopped."""
    op = result.plan.by_key[report.key]
    setup = op.start - op.setup_start if abs(report.start - op.start) <= result.shop.clock.tolerance else 0.0
    load = load_of(result.shop, result.plan, op) if report.machine == op.machine and not report.rest_on else [op]
    times = max(0.0, report.start - setup), report.start, report.start if report.end is None else report.end
    return [Operation(*each.key, report.machine, each.quantity, *times) for each in load]


def _implied(result: Result, reports: Sequence[Report]) -> list[Operation]:
    """The work before the reported that is not yet recorded as done: as planned, but no later than that began."""
    shop, plan = result.shop, result.plan
    found = [(op, report.is_in_turn) for report in reports for op in _as_reported(result, report)]
    settled, reported = shop.begun.keys() - shop.running | {op.key for op, _ in found}, len(found)
    for op, is_in_turn in found:  # it grows meanwhile
        planned = plan.by_key[op.key]
        earlier = _all_sources(result, planned) + _all_part_sources(result, planned)
        if is_in_turn:
            queue, begin = queue_on(shop, plan, op.machine), min(op.setup_start, planned.setup_start)
            ahead = queue[: bisect_right(queue, begin + shop.clock.tolerance, key=lambda each: each.end)]
            if ahead and planned.end <= ahead[-1].end + shop.clock.tolerance:  # it may take no time
                own = [ahead.index(each) for each in load_of(shop, plan, planned) if each in ahead]
                ahead = ahead[: min(own, default=None)]
            earlier += ahead[-1:]
        for each in (member for one in earlier if one.key not in settled for member in load_of(shop, plan, one)):
            if each.key not in settled:
                settled.add(each.key)
                early = max(0.0, each.end - op.start)
                found.append((Operation(*each[:5], *(max(0.0, at - early) for at in each[5:])), is_in_turn))
    return [op for op, _ in found[reported:]]


def unrecorded(problem: Problem, result: Result, keys: Collection[Key]) -> Problem:
    """Without the progress of these operations, of their loads, and of the later steps that took their units."""
    shop, plan = result.shop, result.plan
    gone, found = set[Key](), [plan.by_key[key] for key in keys]
    while found:
        load = [op for op in load_of(shop, plan, found.pop()) if op.key not in gone]
        gone.update(op.key for op in load)
        begun = (op for order in {op.order for op in load} for op in operations_of(shop, plan, order))
        found += [op for op in begun if op.key in shop.begun and not set(load).isdisjoint(_all_sources(result, op))]
    return problem.with_rows("progress", without(problem.rows("progress"), gone))


def overdue(problem: Problem, result: Result, now: float) -> list[Operation]:
    """What by the plan has started or ended before `now`, but not by the record."""
    records, orders = Records(problem, result), {row.get("order") for row in problem.rows("orders")}
    orders -= set(left_out(problem))

    def is_overdue(op: Operation) -> bool:
        return not records.is_done(op.key) and op.end <= now if records.of(op.key) else _has_begun(result, op, now)

    return [op for op in result.plan.operations if op.order in orders and is_overdue(op)]


def _has_begun(result: Result, op: Operation, now: float) -> bool:
    """A detached setup counts only once the units have begun the step before: until then, no record can hold it."""
    if not op.setup_start < now <= op.start or op.key in result.shop.begun:
        return op.setup_start < now or op.key in result.shop.begun
    load = load_of(result.shop, result.plan, op)
    feeders = (source for each in load for source in _all_sources(result, each) if source not in load)
    return all(_has_begun(result, source, now) for source in feeders)


def as_planned(problem: Problem, result: Result, now: float) -> Problem:
    """With everything until `now` recorded as the plan has it."""
    records = Records(problem, result)
    rows = [records.row(op, is_done=op.end <= now, now=now) for op in overdue(problem, result, now)]
    return with_records(problem, rows)


def with_breakdown(problem: Problem, before: Shop, after: Shop) -> Problem:
    """`after` has more downtime. A run pauses by itself. A setup has its end on record, and that is put off."""

    def put_off(row: Row) -> Row:
        if "end" in row or (op := before.begun.get(row_key(row))) is None:
            return row
        old, new = (shop.machines[op.machine].calendar for shop in (before, after))
        setup = old.working_time(op.setup_start, op.start)
        if new.working_time(op.setup_start, op.start) > setup - after.clock.tolerance:
            return row
        return {**row, "start": after.clock.cell(new.resume(new.worked(op.setup_start) + setup)), "pauses": None}

    return problem.with_rows("progress", map(put_off, problem.rows("progress")))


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
