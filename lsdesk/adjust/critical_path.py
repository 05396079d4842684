"""Critical paths: back in time, from an operation to what it had to wait for."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from lsdesk.adjust.retime import replayed
from lsdesk.model.flow import arrival, operations_of, sources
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


def ready_time(result: Result, op: Operation) -> tuple[float, Operation | None]:
    """When its units are there, and the operation that brings the last of them."""
    shop, plan = result.shop, result.plan
    if op.key not in shop.begun:
        ready, supplier = replayed(result).ready(op.key)
        return ready, supplier and plan.by_key[supplier]
    arrivals = [(arrival(shop, source), source) for source in sources(shop, plan, op)]
    return max([*arrivals, (shop.orders[op.order].release, None)], key=lambda each: each[0])


def _chain(result: Result, ops: list[Operation], last: Operation) -> list[Link]:
    ahead = {id(later): earlier for earlier, later in _neighbours(result, ops)}
    shop, links, seen = result.shop, [], set()
    op: Operation | None = last
    while op is not None and op.key not in seen:  # operations of no length can wait for each other
        seen.add(op.key)
        ready, cause = ready_time(result, op)
        if (before := ahead.get(id(op))) and before.end > ready - (0 if cause else shop.clock.tolerance):
            ready, cause = max(ready, before.end), before
        links.append(Link(op, ready, cause))
        op = cause
    return links[::-1]


def _neighbours(result: Result, ops: list[Operation]) -> Iterator[tuple[Operation, Operation]]:
    """Those of `ops` that follow each other on a machine, whatever else runs between."""
    orders = {op.order for op in ops}
    for machine in {op.machine for op in ops}:
        yield from pairwise(op for op in result.plan.by_machine[machine] if op.order in orders)
