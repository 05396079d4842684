"""Which sublot feeds which, in a plan. Where sublots regroup, units are taken in the order in which they arrive."""

from collections.abc import Iterator, Sequence

from lsdesk.model.plan import Operation, Plan
from lsdesk.model.shop import Shop
from lsdesk.model.sizing import SIZE_TOLERANCE

Units = tuple[Operation, float, float]  # an operation, and the range of its step's units that it holds


def operations_of(shop: Shop, plan: Plan, order: str) -> list[Operation]:
    """Each after those that supply it."""
    return [op for step in shop.orders[order].steps for op in plan.by_step.get((order, step), ())]


def arrival(shop: Shop, operation: Operation) -> float:
    """When its units are at the next step."""
    return operation.end + shop.mode(operation).transfer_time


def sources(shop: Shop, plan: Plan, operation: Operation) -> list[Operation]:
    """The operations at the feeding steps whose units it takes."""
    order = shop.orders[operation.order]
    feeders = order.steps[operation.step].after
    if order.sizing.kind != "variable":
        return [plan.by_step[order.name, step][operation.sublot - 1] for step in feeders]
    _, first, last = _taken_by(shop, plan, operation)
    left = order.sizing_at(operation.step).need
    return [
        source
        for step in feeders
        for source in _within(_brought(shop, plan, order.name, step, left - order.sizing_at(step).need), first, last)
    ]


def takers(shop: Shop, plan: Plan, operation: Operation) -> list[Operation]:
    """The operations at the next steps that take its units."""
    fed = shop.orders[operation.order].steps[operation.step].feeds
    candidates = (op for step in fed for op in plan.by_step.get((operation.order, step), ()))
    return [op for op in candidates if any(source.key == operation.key for source in sources(shop, plan, op))]


def part_sources(shop: Shop, plan: Plan, operation: Operation) -> list[Operation]:
    """The last operations of other orders whose units go into it as parts."""
    found = []
    for demand in shop.demands_by_task.get(operation[:2], ()):
        lots: list[tuple[float, float, Operation | None]] = [
            (peg.at, peg.units, None) for peg in demand.pegs if not peg.order
        ]
        for maker, peg in ((shop.orders[peg.order], peg) for peg in demand.pegs if peg.order):
            last_steps = [step.name for step in maker.steps.values() if not step.feeds]
            step = max(last_steps, key=lambda name: max(op.end for op in plan.by_step[maker.name, name]))
            for op, low, high in _brought(shop, plan, maker.name, step, maker.need - maker.sizing_at(step).need):
                lots.append((arrival(shop, op), max(0, min(high, peg.before + peg.units) - max(low, peg.before)), op))
        _, first, last = _taken_by(shop, plan, operation)
        counted = 0.0
        for _, units, source in sorted(lots, key=lambda lot: lot[0]):
            low, counted = counted, counted + units
            if source and min(last * demand.per_unit, counted) - max(first * demand.per_unit, low) > SIZE_TOLERANCE:
                found.append(source)
    return found


def _taken_by(shop: Shop, plan: Plan, operation: Operation) -> Units:
    """Begun work has taken its units first, and the rest takes them as it begins."""
    is_attached = shop.settings.setups == "attached"

    def turn(op: Operation) -> tuple[bool, float]:
        return op.key not in shop.begun, op.setup_start if is_attached else op.start

    ops = sorted(plan.by_step[operation[:2]], key=turn)
    return next(units for units in _counted(ops, 0.0) if units[0].sublot == operation.sublot)


def _brought(shop: Shop, plan: Plan, order: str, step: str, waiting: float) -> Iterator[Units]:
    """`waiting` units have passed the step already."""
    return _counted(sorted(plan.by_step[order, step], key=lambda op: arrival(shop, op)), waiting)


def _counted(operations: Sequence[Operation], counted: float) -> Iterator[Units]:
    for op in operations:
        yield op, counted, (counted := counted + op.quantity)


def _within(lots: Iterator[Units], first: float, last: float) -> list[Operation]:
    return [op for op, low, high in lots if min(last, high) - max(first, low) > SIZE_TOLERANCE]
