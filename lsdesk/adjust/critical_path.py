"""Following a plan back in time, from an operation to what it had to wait for."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from lsdesk.model.flow import arrival, last_source, operations_of
from lsdesk.model.plan import Operation
from lsdesk.model.result import Result


class Link(NamedTuple):
    operation: Operation
    ready: float  # from when it could have begun, but for its machine
    cause: Operation | None  # the link before it; None at the head of the chain


def order_critical_path(result: Result, order: str) -> list[Link]:
    """The order's own operations that set its completion, from first to last."""
    ops = operations_of(result.shop, result.plan, order)
    return _chain(result, ops, max(ops, key=lambda op: op.end))


def critical_path(result: Result) -> list[Link]:
    """The operations of any order that set the plan's finish, from first to last."""
    ops = list(result.plan.operations)
    return _chain(result, ops, max(ops, key=lambda op: op.end)) if ops else []


def _chain(result: Result, ops: list[Operation], last: Operation) -> list[Link]:
    ahead = {id(later): earlier for earlier, later in _neighbours(result, ops)}
    shop, links, seen = result.shop, [], set()
    op: Operation | None = last
    while op is not None and op.key not in seen:  # operations of no length can wait for each other
        seen.add(op.key)
        floor = max(shop.orders[op.order].release, 0.0 if op.key in shop.begun else shop.now)
        causes: list[tuple[float, Operation | None]] = []
        if source := last_source(shop, result.plan, op):
            causes.append((arrival(shop, source), source))
        if id(op) in ahead:
            causes.append((ahead[id(op)].end, ahead[id(op)]))
        ready, cause = max([*causes, (floor - shop.clock.tolerance, None)], key=lambda each: each[0])
        links.append(Link(op, max(ready, floor), cause))
        op = cause
    return links[::-1]


def _neighbours(result: Result, ops: list[Operation]) -> Iterator[tuple[Operation, Operation]]:
    """Those of `ops` that follow each other on a machine, whatever else runs between."""
    orders = {op.order for op in ops}
    for machine in {op.machine for op in ops}:
        yield from pairwise(op for op in result.plan.by_machine[machine] if op.order in orders)
