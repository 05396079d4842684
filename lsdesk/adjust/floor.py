"""What the shop floor should have done by now."""

from typing import NamedTuple

from lsdesk.adjust.progress import Report, overdue
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop


class Due(NamedTuple):
    operation: Operation
    should_have_ended: bool  # or else only have begun
    is_running: bool  # by the record


def due(result: Result, now: float) -> list[Due]:
    """What by the plan has begun or ended before `now`, but not by the record. The earliest comes first."""
    operations = sorted(overdue(result.shop.problem, result, now), key=lambda op: (op.setup_start, op.end))
    return [Due(op, op.end <= now, op.key in result.shop.running) for op in operations]


def as_planned_report(result: Result, key: Key, now: float | None = None) -> Report:
    """That it is done as planned, or is running if it ends after `now`."""
    op = result.plan.by_key[key]
    return Report(key, op.machine, op.start, op.end if now is None or op.end <= now else None)


def finished_units(shop: Shop, order: str) -> float:
    """Those that every step has made, by any record."""
    known = shop.orders[order]
    sizes = known.record.sizes if known.record else {}

    def to_come(step: str) -> float:
        done = (size for number, size in sizes.get(step, {}).items() if (order, step, number) not in shop.running)
        return known.sizing_at(step).need - sum(done)

    return known.finished + known.need - max([0, *map(to_come, known.steps)])
