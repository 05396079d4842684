"""Critical paths: back in time, from an operation to what it had to wait for."""

from functools import cache
from typing import NamedTuple

from lsdesk.adjust.retime import replayed
from lsdesk.adjust.sharing import load_of, queue_on
from lsdesk.model.flow import arrival, operations_of, sources
from lsdesk.model.plan import Key, Operation
from lsdesk.model.result import Result


class Link(NamedTuple):
    operation: Operation
    ready: float  # from when it could have begun, but for its machine, its load, its crews and its tools
    cause: Operation | None  # the link before it; None at the head of the chain


def order_critical_path(result: Result, order: str) -> list[Link]:
    """The operations that set its completion, from first to last: its own, and those that make its parts."""
    ops = operations_of(result.shop, result.plan, order)
    return _chain(result, max(ops, key=lambda op: op.end), crosses_orders=False)


def critical_path(result: Result) -> list[Link]:
    """The operations of any order that set the plan's finish, from first to last."""
    ops = result.plan.operations
    return _chain(result, max(ops, key=lambda op: op.end), crosses_orders=True) if ops else []


def ready_time(result: Result, op: Operation) -> tuple[float, Operation | None]:
    """When its units and parts are there, and the operation that brings the last of them."""
    shop, plan = result.shop, result.plan
    if op.key not in shop.begun:
        ready, supplier = replayed(result).ready(op.key)
        return ready, supplier and plan.by_key[supplier]
    arrivals = [(arrival(shop, source), source) for source in sources(shop, plan, op)]
    return max([*arrivals, (shop.orders[op.order].release, None)], key=lambda each: each[0])


def _chain(result: Result, last: Operation, *, crosses_orders: bool) -> list[Link]:
    """Unless it `crosses_orders`, it enters another order only for its parts."""
    shop, plan = result.shop, result.plan

    @cache
    def queue(machine: str, order: str | None) -> tuple[list[Operation], dict[Key, int]]:
        ops = [op for op in queue_on(shop, plan, machine) if order in (None, op.order)]
        return ops, {op.key: place for place, op in enumerate(ops)}

    links, seen = [], set[Key]()
    op: Operation | None = last
    while op is not None and op.key not in seen:  # operations of no length can wait for each other
        order = None if crosses_orders else op.order
        load = [each for each in load_of(shop, plan, op) if order in (None, each.order)]
        seen.update(each.key for each in load)
        op = max(load, key=lambda each: ready_time(result, each)[0])
        (ready, cause), (ops, places) = ready_time(result, op), queue(op.machine, order)
        place = min(places.get(each.key, 0) for each in load)
        if place and (before := ops[place - 1]).end > ready - (0 if cause else shop.clock.tolerance):
            ready, cause = max(ready, before.end), before
        links.append(Link(op, ready, cause))
        op = cause
    return links[::-1]
