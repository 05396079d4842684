"""Matching new bookings and reported counts to a plan's sublots. What fits none stays a count of its step."""

from collections.abc import Iterator, Mapping, Sequence

from lsdesk.adjust.booked_work import Work, last_of, part_of, works_in
from lsdesk.adjust.records import Records, row_key, with_records
from lsdesk.model.bookings import identified
from lsdesk.model.columns import Row
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.resolve.counts import Count, Facts, count_steps, facts_by, facts_by_order
from lsdesk.model.result import Result
from lsdesk.model.routes import Step
from lsdesk.model.shop import Order
from lsdesk.model.sizing import SIZE_TOLERANCE
from lsdesk.model.usage import started_quantity
from lsdesk.model.wording import format_count, format_some


def matched(problem: Problem, result: Result, now: float) -> tuple[Problem, str]:
    """With progress rows for what the counts in a valid `problem` have gained since `result`, and a note on that."""
    shop = result.shop
    if all(problem.rows(table) == shop.problem.rows(table) for table in ("bookings", "reported")):
        return problem, ""
    old, new = facts_by_order(shop.problem), facts_by_order(problem)
    listed = {row["order"]: row for row in problem.rows("orders") if not row.get("left_out")}
    changed = {
        order.name: _Counts(order, listed[order.name]["quantity"], before, after, result)
        for order in shop.orders.values()
        if listed.get(order.name, {}).get("product") == order.product.name
        and (before := old.get(order.name, Facts()))[:2] != (after := new.get(order.name, Facts()))[:2]
    }
    revoked = {id(row) for counts in changed.values() for row in counts.revoke()}
    problem = problem.with_rows("progress", [row for row in problem.rows("progress") if id(row) not in revoked])
    matcher = _Matcher(problem, result, now)
    for counts in changed.values():
        for step in counts.order.steps.values():
            matcher.match(counts, step)
    rows = [*matcher.done.values(), *matcher.running()]
    return with_records(problem, rows), _note(matcher, len(rows), len(revoked))


def _is_counted(row: Row) -> bool:
    """As made. That holds for running work too if it is no sublot of the plan."""
    return "end" in row or "sublot" not in row


class _Counts:
    """One order's facts as the plan knew them, and as they are now."""

    def __init__(self, order: Order, quantity: float, before: Facts, after: Facts, result: Result) -> None:
        self.order, self._clock = order, result.shop.clock
        self._before, self.facts = facts_by("step", before), facts_by("step", after)
        self._need, self._is_unlisted = max(0, quantity - order.from_stock), before.reported and not after.reported
        self.counts = self._counted(self.facts)

    def _counted(self, facts: Mapping[str, Facts]) -> Mapping[str, Count]:
        return count_steps(self.order.product.steps, self._need, facts, self._clock, whole=self.order.sizing.whole)

    def surplus(self, step: str) -> float:
        """The units that have passed the step, beyond those of its rows that are done."""
        rows = self.facts[step].progress if step in self.facts else ()
        done = sum(row["quantity"] + row.get("scrap", 0) for row in rows if _is_counted(row))
        return self.counts[step].passed - self.counts[step].opening - done

    def revoke(self) -> Iterator[Row]:
        """The last progress rows of each step whose count has fallen. A list that states no counts revokes none."""
        for step, count in self._counted(self._before).items() if self._before and not self._is_unlisted else ():
            excess = min(count.passed - self.counts[step].passed, -self.surplus(step))
            rows = list(self.facts[step].progress) if step in self.facts else []
            while excess > SIZE_TOLERANCE and rows:
                yield (row := rows.pop())
                excess -= (row["quantity"] + row.get("scrap", 0)) * _is_counted(row)
                self.facts[step] = self.facts[step]._replace(progress=rows)

    def new_bookings(self, step: str) -> list[Row]:
        known = dict(identified(self._before[step].bookings)) if step in self._before else {}
        return [row for key, row in identified(self.facts[step].bookings) if known.get(key) != row]


class _Matcher:
    def __init__(self, problem: Problem, result: Result, now: float) -> None:
        self._result, self._records, self._now = result, Records(problem, result), now
        self._in_use = {row.get("machine"): row_key(row) for row in problem.rows("progress") if "end" not in row}
        self._last_booked: dict[str, float] = {}  # by machine
        self._begun: list[tuple[Operation, Work]] = []  # sublots that are made in part
        self.done: dict[Key, Row] = {}
        self.counted: dict[str, None] = {}  # orders with units that fit no sublot
        self.skipped: dict[str, None] = {}  # orders that were booked at a later step only

    def match(self, counts: _Counts, step: Step) -> None:
        """Each booking takes an open sublot of its size. What is left fills the others in their planned sequence."""
        surplus, is_booked = counts.surplus(step.name), step.name in counts.facts and counts.facts[step.name].bookings
        works = works_in(self._result.shop, counts.new_bookings(step.name)) if is_booked else []
        for work in works:
            if work.machine and work.last is not None:
                self._last_booked[work.machine] = max(work.last, self._last_booked.get(work.machine, work.last))
        if surplus <= SIZE_TOLERANCE and not works:
            return
        planned = self._result.plan.by_step.get((counts.order.name, step.name), ())
        waiting = [op for op in planned if not self._records.is_done(op.key)]
        waiting.sort(key=lambda op: (not self._records.of(op.key), op.start))
        count = counts.counts[step.name]
        if surplus > SIZE_TOLERANCE and not is_booked and count.passed > count.stated:
            self.skipped[counts.order.name] = None
        allowance = (count.passed + 1) * (step.started - 1)  # a floor may book its sizes with or without that
        is_continued = any(self._records.of(op.key).get("finished") for op in waiting)
        for work in () if is_continued else last_of(works, surplus + allowance):
            if op := self._of_its_size(work, waiting, step):
                waiting.remove(op)
                works.remove(work)
                surplus -= self._finish(op, work, count.scrap)
        self._fill(waiting, works, surplus, step, count.scrap)

    def _of_its_size(self, work: Work, waiting: Sequence[Operation], step: Step) -> Operation | None:
        def fits(op: Operation) -> bool:
            most = max(size := self._records.size(op.key), started_quantity(self._result.shop, op))
            return size - SIZE_TOLERANCE <= work.units <= most + SIZE_TOLERANCE

        fitting = [op for op in waiting if fits(op) and (op is waiting[0] or self._is_fed(op, step))]
        return next((op for op in fitting if op.machine == work.machine), fitting[0]) if fitting else None

    def _is_fed(self, op: Operation, step: Step) -> bool:
        """Whether the sublots of its number are done at the steps before."""
        keys = ((op.order, feeder, op.sublot) for feeder in step.after)
        return all(key in self.done or self._records.is_done(key) for key in keys)

    def _fill(
        self, waiting: Sequence[Operation], works: Sequence[Work], units: float, step: Step, scrap: float
    ) -> None:
        """The last of the `units` are those of `works`."""
        works, clocked_on = [work for work in works if work.units], works[-1] if works and not works[-1].units else None
        low = sum(work.units for work in works) - units
        for op in waiting:
            if (size := self._records.size(op.key)) <= units + SIZE_TOLERANCE:
                self._finish(op, part_of(works, low, low + size), scrap)
                low, units = low + size, units - size
                continue
            part = part_of(works, low, low + units) if units > SIZE_TOLERANCE else clocked_on
            if part and (self._records.of(op.key) or self._is_fed(op, step)):
                self._begun.append((op, part._replace(scrap=min(part.scrap, scrap))))
            elif units > SIZE_TOLERANCE:
                self.counted[op.order] = None
            return

    def _finish(self, op: Operation, work: Work, most_scrap: float) -> float:
        """Without times, it ran as planned but ended by now."""
        size, length = self._records.size(op.key), op.end - op.start
        start = op.start if self._records.of(op.key) else work.start
        end = work.end if work.end is not None else min(op.end if start is None else start + length, self._now)
        start = max(0.0, end - length if start is None else start)
        ran = op._replace(machine=work.machine or op.machine, setup_start=start, start=start, end=max(start, end))
        self.done[op.key] = self._row(ran, min(work.scrap, most_scrap, size), is_done=True)
        return size

    def _row(self, op: Operation, scrap: float, *, is_done: bool) -> Row:
        row = {**self._records.row(op, is_done=is_done), "pauses": None}
        scrap = min(self._records.size(op.key), scrap + (row["scrap"] or 0))
        return {**row, "quantity": round(self._records.size(op.key) - scrap, 9), "scrap": scrap or None}

    def running(self) -> Iterator[Row]:
        """A sublot that is made in part is still running, unless its machine has gone on to other work."""
        shop = self._result.shop
        in_use = {machine: key for machine, key in self._in_use.items() if key not in self.done}
        for op, work in sorted(self._begun, key=lambda each: -(each[1].last or 0)):
            machine, at, old = work.machine or op.machine, work.last, self._records.of(op.key)
            has_gone_on = at is not None and at < self._last_booked.get(machine, at)
            is_plausible = bool(old) or (op.start < self._now if at is None else not has_gone_on)
            is_free = shop.machines[machine].kind == "unlimited" or in_use.get(machine, op.key) == op.key
            if not (is_plausible and (is_free or old) and machine in shop.orders[op.order].steps[op.step].modes):
                self.counted |= {op.order: None} if work.units else {}
                continue
            in_use[machine] = op.key
            start = op.start if old else max(0.0, min(op.start, self._now) if work.start is None else work.start)
            row = self._row(op._replace(machine=machine, setup_start=start, start=start), work.scrap, is_done=False)
            count = max(0, min(row["quantity"], round(work.units - (row["scrap"] or 0), 9)))
            counted_at = shop.clock.cell(max(self._now, at or 0))
            yield {**row, "finished": count, "counted_at": counted_at} if work.units else row


def _note(matcher: _Matcher, rows: int, revoked: int) -> str:
    sentences = (
        rows and f"The new counts match {format_count(rows, 'sublot')}.",
        matcher.counted and f"Some units of {format_some(list(matcher.counted))} fit no sublot, and are counted.",
        matcher.skipped and f"Earlier steps of {format_some(list(matcher.skipped))} had no booking, and count as done.",
        revoked and f"Lower counts took back {format_count(revoked, 'progress row')}.",
    )
    return " ".join(each for each in sentences if isinstance(each, str))
