"""The rows of the progress table, as they relate to a plan's sublots."""

from collections.abc import Iterable, Sequence

from lsdesk.model.columns import Row
from lsdesk.model.pauses import pauses_text
from lsdesk.model.plan import Key, Operation
from lsdesk.model.problem import Problem
from lsdesk.model.resolve import grouped
from lsdesk.model.result import Result
from lsdesk.model.usage import pauses_of


def row_key(row: Row) -> Key:
    return row.get("order", ""), row.get("step", ""), row.get("sublot", 0)


class Records:
    """`problem` may have been edited since `result` was made."""

    def __init__(self, problem: Problem, result: Result) -> None:
        shop, self._result = result.shop, result
        known = {row_key(row) for row in shop.problem.rows("progress") if row.get("order") in shop.orders}
        self._only_counted = known - shop.begun.keys()
        self._rows = {row_key(row): row for row in problem.rows("progress") if not self.is_only_counted(row)}

    def is_only_counted(self, row: Row) -> bool:
        """Its number, if it has one, now stands for another sublot of the plan."""
        return "sublot" not in row or row_key(row) in self._only_counted

    def of(self, key: Key) -> Row:
        """Empty if the sublot has not begun."""
        return self._rows.get(key, {})

    def is_done(self, key: Key) -> bool:
        return "end" in self.of(key)

    def size(self, key: Key) -> float:
        """The units that began it. The plan shows fewer once some are scrapped, here or later."""
        row = self.of(key)
        return row["quantity"] + row.get("scrap", 0) if row else self._result.plan.by_key[key].quantity

    def row(self, op: Operation, *, is_done: bool, now: float = 0.0) -> Row:
        """For a planned sublot, with the machine and times of `op`. Where those are as planned, so are its pauses."""
        shop, plan = self._result.shop, self._result.plan
        planned, old, clock = plan.by_key[op.key], self.of(op.key), shop.clock
        is_as_planned = op.machine == planned.machine and abs(op.start - planned.start) <= clock.tolerance
        pauses = pauses_of(shop, plan, planned) if is_as_planned and (not is_done or op.end > now) else ()
        return {
            **op._asdict(),
            "quantity": old.get("quantity", planned.quantity),
            "setup_start": clock.cell(op.setup_start) if op.setup_start < op.start else None,
            "start": clock.cell(op.start),
            "end": clock.cell(op.end) if is_done else None,
            "scrap": old.get("scrap"),
            "pauses": pauses_text(clock, op.start, pauses),
        }


def open_for_records(problem: Problem, result: Result) -> Problem:
    """With all that `result` only counts as rows with no sublot, so that the rows of its sublots come on top."""
    shop, records, rows = result.shop, Records(problem, result), problem.rows("progress")
    old, new = (grouped(each.rows("progress"), "order") for each in (shop.problem, problem))
    untouched = {name for name, order in shop.orders.items() if order.record and old.get(name) == new.get(name)}
    untouched &= {row.get("order") for row in problem.rows("orders")}
    kept = [
        {**row, "sublot": None}
        if row.get("order") in untouched and "sublot" in row and records.is_only_counted(row)
        else row
        for row in rows
    ]
    now = shop.clock.cell(shop.now)
    for order in (order for order in shop.orders.values() if order.name in untouched):
        for step, units in order.record.unrecorded.items() if order.record else ():
            machine = next(iter(order.product.steps[step].modes))
            kept.append(
                {"order": order.name, "step": step, "machine": machine, "quantity": units, "start": now, "end": now}
            )
    return problem.with_rows("progress", kept)


def with_records(problem: Problem, rows: Sequence[Row]) -> Problem:
    """They replace the progress and the pins of their sublots."""
    keys = set(map(row_key, rows))
    problem = problem.with_rows("progress", [*without(problem.rows("progress"), keys), *rows])
    return problem.with_rows("pins", without(problem.rows("pins"), keys))


def without(rows: Iterable[Row], keys: set[Key]) -> list[Row]:
    return [row for row in rows if row_key(row) not in keys]


def with_stock_kept(problem: Problem, result: Result) -> Problem:
    """Begun and pinned orders keep their share of the stock, so that no other order changes what they make."""
    bound = {row.get("order") for table in ("progress", "pins", "bookings") for row in problem.rows(table)}
    bound |= {row.get("order") for row in problem.rows("reported") if "opening" in row}

    def kept(row: Row) -> Row:
        order = result.shop.orders.get(row.get("order", ""))
        if order is None or order.name not in bound or not order.product.on_hand or "from_stock" in row:
            return row
        return {**row, "from_stock": round(order.from_stock, 9)}

    return problem.with_rows("orders", map(kept, problem.rows("orders")))
