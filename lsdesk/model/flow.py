"""Which operations of an order supply which."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE


def operations_of(shop: Shop, plan: Plan, order: str) -> list[Operation]:
    """Each after those that supply it."""
    return [op for step in shop.orders[order].steps for op in plan.by_step.get((order, step), ())]


def arrival(shop: Shop, operation: Operation) -> float:
    """When its units are at the next step."""
    return operation.end + shop.mode(operation).transfer_time


def needs_units_from(shop: Shop, operation: Operation) -> float:
    return operation.setup_start if shop.settings.setups == "attached" else operation.start


def sources(shop: Shop, plan: Plan, operation: Operation) -> list[Operation]:
    """The operations at the feeding steps whose units it takes."""
    order = shop.orders[operation.order]
    feeders = [plan.by_step[order.name, step] for step in order.steps[operation.step].after]
    if order.sizing.kind != "variable":
        return [ops[operation.sublot - 1] for ops in feeders]
    takers = sorted(plan.by_step[order.name, operation.step], key=lambda op: needs_units_from(shop, op))
    first, last = next((first, last) for op, first, last in _counted(takers) if op.sublot == operation.sublot)
    return [
        source
        for ops in feeders
        for source, low, high in _counted(sorted(ops, key=lambda op: arrival(shop, op)))
        if min(last, high) - max(first, low) > SIZE_TOLERANCE
    ]


def last_source(shop: Shop, plan: Plan, operation: Operation) -> Operation | None:
    return max(sources(shop, plan, operation), key=lambda op: arrival(shop, op), default=None)


def _counted(operations: Sequence[Operation]) -> Iterator[tuple[Operation, float, float]]:
    """Each with the range of the order's units that it holds, first come, first served."""
    for op, total in zip(operations, accumulate(op.quantity for op in operations), strict=True):
        yield op, total - op.quantity, total
